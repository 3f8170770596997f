package system

import (
	"math"
	"sync"

	"example.com/shadowlab/core/internal/codegen/stencil"
	"example.com/shadowlab/core/internal/dynamics/grid"
)

func ksEntry() Entry {
	return Entry{
		Description: Description{
			Name: "ks", Title: "Kuramoto–Sivashinsky", PeriodicTwin: "ks-periodic",
			Equation: []string{"u_t = -(u + c) u_x - a u_xx - b u_xxxx"},
			Source: "# Kuramoto–Sivashinsky\nu_t = -(u + c) u_x - a u_xx - b u_xxxx\nc = 0.5 in [0, 3]; a = 1; b = 1\n" +
				"L = 128; dx = 1\nwalls u = 0, u_x = 0\naverage u\naverage u2 = u^2",
			Layout: Layout{Shape: Walls, Fields: []string{"u"}, Nodes: 127, Spacing: 1},
			Parameters: []ParameterRange{
				{Name: "c", Meaning: "advection speed", Min: -20, Max: 20, Slider: [3]float64{0, 3, 0.01}, Sweep: "0:1.2:7"},
				{
					Name: "a", Meaning: "strength of u_xx, which feeds the flow", Min: -10, Max: 10,
					Slider: [3]float64{0.2, 1.5, 0.01},
				},
				{
					Name: "b", Meaning: "strength of u_xxxx, which damps it", Min: 0.01, Max: 100,
					Slider: [3]float64{0.7, 3, 0.01},
				},
			},
			Symbols: map[string]string{"u2": "u²"},
			Captions: []Caption{
				{
					Of: "methods-mean", Wrt: "c",
					Text: "Away from the walls, raising c just lowers u by as much, so v averages near −1.",
				},
				{
					Of: "seeds", Wrt: "c", Methods: []string{"rbs"}, Runs: 5,
					Text: "RbS as published matches the harmonic method in the median of d⟨u⟩/dc, but is wild for d⟨u²⟩/dc, " +
						"where one seed says nothing{spread}. Damped RbS tames it. That variant is ours, not the " +
						"paper's, and its eddy viscosity is a model.",
				},
			},
			// The outer diagonals are constant, so their blocks are multiples of the identity.
			Cost: Cost{
				Varying: 2, Blocks: [2]float64{5, 9}, Products: [2]float64{9, 24}, Drift: "c",
				UnstableLength: 7, DimensionLength: 4,
			},
		},
		Build: func(layout Layout, window [2]float64) (System, error) {
			return KS(layout.Length(), layout.Spacing, window[0], window[1])
		},
	}
}

// KS returns the Kuramoto–Sivashinsky equation
//
//	u_t = −(u + c) u_x − a u_xx − b u_xxxx   on [0, length],
//
// with u = u_x = 0 at both walls, in second-order central differences of
// spacing dx and with the nonlinear term in conservative form. The state is
// the length/dx − 1 interior nodes. The parameters are c, a and b. The
// objectives u and u2 are the averages of u and u² over [from, to], or
// over the whole domain if both are zero.
func KS(length, dx, from, to float64) (Gridded, error) {
	if from == 0 && to == 0 {
		to = length
	}
	cells, err := grid.Cells(length, dx, from, to)
	if err != nil {
		return nil, err
	}
	dx2 := dx * dx
	s := &ks{dx: dx, d1: 1 / (2 * dx), d2: 1 / dx2, d4: 1 / (dx2 * dx2)}
	s.weights, s.stepping = grid.Weights(cells, dx, from, to)[1:cells], sync.OnceValue(s.compile)
	return s, nil
}

type ks struct {
	dx         float64
	d1, d2, d4 float64 // the scales of the first, second and fourth differences
	weights    []float64
	stepping   func() *stencil.Stepping
}

func (s *ks) Info() Info {
	return Info{
		Name:       "ks",
		Size:       len(s.weights),
		Bandwidth:  2,
		Parameters: []Parameter{{"c", 0.5}, {"a", 1}, {"b", 1}},
		Objectives: []string{"u", "u2"},
		Times:      Times{T: 100, Spinup: 500, Sample: 0.5, Cutoff: 0.3, Segment: 10, Average: 30000},
	}
}

// terms holds the coefficients of
//
//	f_i = centre u_i + near S + far (u_(i−2) + u_(i+2)) + (u_(i+1) − u_(i−1)) (drift + square S),
//
// where S = u_(i−1) + u_(i+1).
type terms struct{ centre, near, far, drift, square float64 }

// Every product on the way to a trajectory is wrapped in float64, which
// forbids fusing it with a sum. Otherwise a seed would give another trajectory
// on processors with fused multiply-add.
func (s *ks) terms(c, a, b, nonlinear float64) terms {
	second, fourth := float64(a*s.d2), float64(b*s.d4)
	return terms{
		centre: float64(2*second) - float64(6*fourth),
		near:   float64(4*fourth) - second,
		far:    -fourth,
		drift:  float64(-c * s.d1),
		square: float64(-nonlinear * s.d1 / 2),
	}
}

func (k terms) at(l2, l1, u, r1, r2 float64) float64 {
	sum := l1 + r1
	return float64(k.centre*u) + float64(k.near*sum) + float64(k.far*(l2+r2)) +
		float64((r1-l1)*(k.drift+float64(k.square*sum)))
}

// apply evaluates the stencil at every node. The walls are zero, and the ghost
// node behind each mirrors the first interior node.
func (k terms) apply(dst, u []float64) {
	centre, near, far, drift, square := k.centre, k.near, k.far, k.drift, k.square
	l2, l1, mid, r1 := u[0], 0.0, u[0], u[1]
	ahead := u[2:]
	inner := dst[:len(ahead)]
	// This is k.at written out, which keeps the coefficients in registers.
	for i, r2 := range ahead {
		sum := l1 + r1
		inner[i] = float64(centre*mid) + float64(near*sum) + float64(far*(l2+r2)) +
			float64((r1-l1)*(drift+float64(square*sum)))
		l2, l1, mid, r1 = l1, mid, r1, r2
	}
	dst[len(u)-2] = k.at(l2, l1, mid, r1, 0)
	dst[len(u)-1] = k.at(l1, mid, r1, 0, r1)
}

func (s *ks) RHS(dst, u, p []float64) { s.terms(p[0], p[1], p[2], 1).apply(dst, u) }

// Forcing uses that f is linear in each parameter.
func (s *ks) Forcing(dst, u, _ []float64, parameter int) {
	var unit [3]float64
	unit[parameter] = 1
	s.terms(unit[0], unit[1], unit[2], 0).apply(dst, u)
}

func (s *ks) Jacobian(dst *Band, u, p []float64) {
	k, n := s.terms(p[0], p[1], p[2], 1), len(u)
	fill(dst.Diagonal(-2)[2:], k.far)
	fill(dst.Diagonal(2)[:n-2], k.far)
	main := dst.Diagonal(0)
	fill(main, k.centre)
	main[0] += k.far
	main[n-1] += k.far
	left, right := u[:n-1], u[1:n]
	below, above := dst.Diagonal(-1)[1:][:len(left)], dst.Diagonal(1)[:len(left)]
	lower, upper, slope := k.near-k.drift, k.near+k.drift, 2*k.square
	for i, ul := range left {
		below[i] = lower - slope*ul
		above[i] = upper + slope*right[i]
	}
}

func (s *ks) Objective(u, _ []float64, objective int) float64 {
	u = u[:len(s.weights)]
	sum := 0.0
	if objective == 0 {
		for i, w := range s.weights {
			sum += w * u[i]
		}
		return sum
	}
	for i, w := range s.weights {
		sum += w * u[i] * u[i]
	}
	return sum
}

func (s *ks) Gradient(du, dp, u, _ []float64, objective int) {
	clear(dp)
	if objective == 0 {
		copy(du, s.weights)
		return
	}
	du, u = du[:len(s.weights)], u[:len(s.weights)]
	for i, w := range s.weights {
		du[i] = 2 * w * u[i]
	}
}

// MaxStep bounds the Jacobian's spectral radius by the sum of its terms', with
// |u| at four times its natural scale a^(3/2)/b^(1/2). RK4 is stable to 2.78.
func (s *ks) MaxStep(p []float64) float64 {
	c, a, b := math.Abs(p[0]), p[1], p[2]
	speed := c + 4
	if a > 0 && b > 0 {
		speed = c + max(4, float64(4*a*math.Sqrt(a/b)))
	}
	radius := float64(16*math.Abs(b)*s.d4) + float64(4*max(-a, 0)*s.d2) + speed/s.dx
	return min(0.1, 2.5/radius)
}

func (s *ks) Spacing() float64 { return s.dx }

func (s *ks) Diffusion(dst *Band) {
	fill(dst.Diagonal(-1)[1:], s.d2)
	fill(dst.Diagonal(0), -2*s.d2)
	fill(dst.Diagonal(1)[:len(s.weights)-1], s.d2)
}

func (s *ks) Density(dst, u, _ []float64, objective int) {
	for i, w := range s.weights {
		dst[i] = w * u[i]
		if objective == 1 {
			dst[i] *= u[i]
		}
	}
}

// fill sets every element of a non-empty slice, doubling the part that is done.
func fill(dst []float64, v float64) {
	dst[0] = v
	for done := 1; done < len(dst); done *= 2 {
		copy(dst[done:], dst[:done])
	}
}
