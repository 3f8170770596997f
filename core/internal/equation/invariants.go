package equation

import (
	"math"
	"slices"

	"example.com/shadowlab/core/internal/dynamics/probe"
	"example.com/shadowlab/core/system"
)

func (s *typed) Invariants() [][]float64 { return s.invariants() }

// findInvariants looks for sums of the fields' totals that never change, such as the mean of
// periodic KS or the population of an epidemic. It takes each total's rate at random states
// and parameters, and finds the combinations that vanish at all of them. A seed's start
// depends on the result, so this avoids gonum, whose last bits differ between platforms.
func (s *typed) findInvariants() (invariants [][]float64) {
	fields, n := s.grid.Fields, s.info.Size
	weights := s.totalWeights()
	rates, sizes, f := make([][]float64, fields), make([]float64, fields), make([]float64, n)
	for trial := range uint64(2*fields + 8) {
		u, p := probe.Noise(n, trial), probe.Noise(len(s.info.Parameters), ^trial)
		for i := range u {
			u[i] = 1 + u[i]/2
		}
		for i, parameter := range s.info.Parameters {
			p[i] = float64(parameter.Value*(1+p[i]/8)) + (1+p[i])/1024
		}
		s.RHS(f, u, p)
		for field := range fields {
			total := 0.0
			for i := field; i < n; i += fields {
				total, sizes[field] = total+float64(weights[i]*f[i]), max(sizes[field], math.Abs(f[i]))
			}
			rates[field] = append(rates[field], total)
		}
	}
	for _, mix := range vanishing(rates, sizes) {
		invariant := slices.Clone(weights)
		for i := range invariant {
			invariant[i] *= mix[i%fields]
		}
		for _, other := range invariants {
			reject(invariant, other)
		}
		invariants = append(invariants, scaled(invariant, 1/math.Sqrt(dot(invariant, invariant))))
	}
	return invariants
}

// totalWeights returns each component's weight in its field's total. The node beside a
// wall that lets nothing through has the half cell at the wall as well.
func (s *typed) totalWeights() []float64 {
	weights := slices.Repeat([]float64{1}, s.info.Size)
	for field, walls := range s.model.walls {
		for side, w := range walls {
			if s.layout.Shape == system.Walls && w.sets[1] && (w.count == 1 || w.sets[3]) {
				weights[s.index(field, side*(s.grid.Nodes-1))] = 1.5
			}
		}
	}
	return weights
}

// vanishing returns the combinations of some vectors that are zero, against the sizes of
// their terms. It is the method of Gram and Schmidt, and changes the vectors.
func vanishing(vectors [][]float64, sizes []float64) (combinations [][]float64) {
	var basis, mixes [][]float64
	for i, vector := range vectors {
		mix := make([]float64, len(vectors))
		mix[i] = 1
		for k, unit := range basis {
			along := dot(vector, unit)
			reject(vector, unit)
			for j, v := range mixes[k] {
				mix[j] -= float64(along * v)
			}
		}
		switch norm := math.Sqrt(dot(vector, vector)); {
		case math.IsNaN(norm - norm):
		case norm <= 1e-10*sizes[i]:
			combinations = append(combinations, mix)
		default:
			basis, mixes = append(basis, scaled(vector, 1/norm)), append(mixes, scaled(mix, 1/norm))
		}
	}
	return combinations
}

func scaled(vector []float64, factor float64) []float64 {
	for i := range vector {
		vector[i] *= factor
	}
	return vector
}
