package system

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// These central differences scale their step with each variable and use the
// band, neither of which gonum's diff/fd does.

// unitStep is the cube root of the rounding unit, which balances truncation and
// rounding errors in a variable near 1.
const unitStep = 6e-6

// nudge returns the step for component i of the state. A large value may be a large
// scale or a large offset, and its cube root serves for both.
func nudge(sys System, u []float64, i int) float64 {
	size := unit(sys, i)
	if math.Abs(u[i]) <= size {
		return unitStep * size
	}
	return unitStep * size * math.Cbrt(math.Abs(u[i])/size)
}

// differenceJacobian moves together all the columns that share no row of dst's band.
func differenceJacobian(sys System, dst *Band, u, p []float64) {
	n, w := len(u), dst.width
	moved, above, below := slices.Clone(u), make([]float64, n), make([]float64, n)
	for first := range min(n, 2*w+1) {
		evaluate := func(f []float64, side float64) {
			for j := first; j < n; j += 2*w + 1 {
				moved[j] = u[j] + side*nudge(sys, u, j)
			}
			sys.RHS(f, moved, p)
		}
		evaluate(above, 1)
		evaluate(below, -1)
		for j := first; j < n; j += 2*w + 1 {
			moved[j] = u[j]
			for i := max(0, j-w); i <= min(n-1, j+w); i++ {
				dst.Set(i, j, (above[i]-below[i])/(2*nudge(sys, u, j)))
			}
		}
	}
}

// byParameter sets dst to the derivative of a function of the parameters. The
// step is relative, since a small parameter may be a divisor, and grows while
// the change is lost in the rounding of terms the size of u.
func byParameter(dst, u, p []float64, parameter int, f func(dst, p []float64)) {
	moved, below := slices.Clone(p), make([]float64, len(dst))
	h := unitStep * math.Abs(p[parameter])
	if h == 0 {
		h = unitStep
	}
	largest := math.Inf(1)
	for ; ; h = min(100*h, unitStep) {
		moved[parameter] = p[parameter] + h
		f(dst, moved)
		moved[parameter] = p[parameter] - h
		f(below, moved)
		floats.Sub(dst, below)
		change := floats.Norm(dst, largest)
		if h >= unitStep || !(change < 1e-9*(floats.Norm(below, largest)+floats.Norm(u, largest))) {
			break
		}
	}
	floats.Scale(1/(2*h), dst)
}

func differenceForcing(sys System, dst, u, p []float64, parameter int) {
	byParameter(dst, u, p, parameter, func(dst, p []float64) { sys.RHS(dst, u, p) })
}

func differenceGradient(sys System, du, dp, u, p []float64, objective int) {
	moved := slices.Clone(u)
	for i, x := range u {
		h := nudge(sys, u, i)
		moved[i] = x + h
		above := sys.Objective(moved, p, objective)
		moved[i] = x - h
		du[i] = (above - sys.Objective(moved, p, objective)) / (2 * h)
		moved[i] = x
	}
	for i := range p {
		byParameter(dp[i:i+1], nil, p, i, func(dst, p []float64) { dst[0] = sys.Objective(u, p, objective) })
	}
}
