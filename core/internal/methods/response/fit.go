package response

import (
	"math"
	"slices"
)

// Every product in this file is wrapped in float64, which forbids fusing it with a
// sum, so that each platform takes the same decisions. gonum's regressions give no
// such promise, and no errors for points of unequal noise.

// highestDegree is that of the last term that is looked at.
const highestDegree = 7

// basis holds the polynomials that are orthonormal over some points, from degree 0 up.
type basis struct {
	x []float64
	// values[j][k] is polynomial j at point k, and powers[j][i] its coefficient of x^i.
	values, powers [][]float64
}

// newBasis runs Gram–Schmidt on x times the polynomial before. With weights, the
// values at each point are multiplied by its weight.
func newBasis(x, weights []float64) basis {
	b := basis{x: x}
	for j := 0; j <= highestDegree && j < len(x); j++ {
		values, powers := make([]float64, len(x)), make([]float64, highestDegree+1)
		for k := range x {
			switch {
			case j > 0:
				values[k] = float64(x[k] * b.values[j-1][k])
			case weights != nil:
				values[k] = weights[k]
			default:
				values[k] = 1
			}
		}
		if j == 0 {
			powers[0] = 1
		} else {
			copy(powers[1:], b.powers[j-1])
		}
		for i := range j {
			along := dot(values, b.values[i])
			addScaled(values, -along, b.values[i])
			addScaled(powers, -along, b.powers[i])
		}
		norm := math.Sqrt(dot(values, values))
		for _, list := range [][]float64{values, powers} {
			for i := range list {
				list[i] /= norm
			}
		}
		b.values, b.powers = append(b.values, values), append(b.powers, powers)
	}
	return b
}

func dot(x, y []float64) (sum float64) {
	for i := range x {
		sum += float64(x[i] * y[i])
	}
	return sum
}

func addScaled(y []float64, alpha float64, x []float64) {
	for i := range y {
		y[i] += float64(alpha * x[i])
	}
}

// points holds one objective's averages over a basis, and their variances.
//
// The fits for a slope are unweighted. Variances that are themselves estimates would bias a
// weighted fit, and at a steady state they are zero.
type points struct {
	basis
	mean, variance []float64
	// size is what the means' rounding errors are relative to.
	size float64
}

// deviation returns the standard deviation of Σ weights[k] mean[k].
func (p points) deviation(weights []float64) float64 {
	sum := 0.0
	for k, w := range weights {
		sum += float64(float64(w*w) * p.variance[k])
	}
	return math.Sqrt(sum)
}

// score returns the size of the term of a degree, in standard errors.
func (p points) score(degree int) float64 {
	return math.Abs(dot(p.values[degree], p.mean)) / p.deviation(p.values[degree])
}

// misfit returns by how much the fit of a degree misses the points: as a root mean
// square, and as a multiple of what their noise alone would leave.
func (p points) misfit(degree int) (size, ratio float64) {
	residuals, expected := append([]float64{}, p.mean...), 0.0
	for k, variance := range p.variance {
		leverage := 0.0
		for _, values := range p.values[:degree+1] {
			leverage += float64(values[k] * values[k])
		}
		expected += float64(variance * (1 - leverage))
	}
	for _, values := range p.values[:degree+1] {
		addScaled(residuals, -dot(values, p.mean), values)
	}
	squares := dot(residuals, residuals)
	return math.Sqrt(squares / float64(len(residuals))), math.Sqrt(squares / expected)
}

// standardized returns the points in units of their own noise, for a weighted fit.
// A few noisy points then cannot hide that the fit misses the others. Each variance
// is raised by a tenth of the median one, since it may be low by chance.
func (p points) standardized() points {
	median := slices.Sorted(slices.Values(p.variance))[len(p.variance)/2]
	var s points
	var weights []float64
	for k, variance := range p.variance {
		weight := math.Sqrt(1.1 / (variance + median/10))
		weights, s.mean, s.variance = append(weights, weight), append(s.mean, weight*p.mean[k]), append(s.variance, 1)
	}
	s.basis = newBasis(p.x, weights)
	return s
}

// polynomial returns the coefficients of the fit of a degree, from x⁰ up, and the
// standard error of its slope at x = 0.
func (p points) polynomial(degree int) (coefficients []float64, slopeError float64) {
	coefficients, weights := make([]float64, degree+1), make([]float64, len(p.mean))
	for j, values := range p.values[:degree+1] {
		addScaled(coefficients, dot(values, p.mean), p.powers[j])
		addScaled(weights, p.powers[j][1], values)
	}
	return coefficients, p.deviation(weights)
}
