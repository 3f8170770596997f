package expr

import (
	"math"

	"example.com/shadowlab/core/internal/codegen/vm"
)

// This file writes the elementary functions in exactly rounded arithmetic. Package math
// has assembly and fused operations on some processors, so its last bits differ between
// them, and chaos would turn that into another trajectory. These are good to a few
// units in the last place: sin and cos in absolute terms, for |x| up to about 10⁹.

// Function is an elementary function of one argument.
type Function int

// The functions.
const (
	Sin Function = iota
	Cos
	// Exp is held between 3e-308 and 8e307. [Graph.Exponential] overflows instead.
	Exp
	Log
	Tanh
	Sqrt
	Abs
	// Step is 1 for a positive argument, and otherwise 0.
	Step
	Floor
	Atan
	// The rest are for power.go and for derivatives.
	raised   // its argument to the node's exponent
	overflow // its argument, or an infinity where that was held
	pole     // its argument, which is a slope that may be infinite
)

// Call returns a function of a.
func (g *Graph) Call(f Function, a *Node) *Node { return g.call(f, a, nil, g.expand(f, a)) }

func (g *Graph) call(f Function, a, exponent, arithmetic *Node) *Node {
	if arithmetic.Kind == Number {
		return arithmetic
	}
	return g.node(key{Kind: Call, Index: int(f), A: a, B: arithmetic, exponent: exponent})
}

// Calls says whether the formula is a call of that function.
func (n *Node) Calls(f Function) bool { return n.Kind == Call && Function(n.Index) == f }

func (g *Graph) expand(f Function, x *Node) *Node {
	switch f {
	case Sin:
		return g.sine(x, 0)
	case Cos:
		return g.sine(x, 0.5)
	case Exp:
		power, rest := g.exponential(g.clamp(x, -708, 709))
		return g.Mul(power, g.Plus(rest, 1))
	case Log:
		return g.logarithm(x)
	case Tanh: // with m = e^(2x) − 1 it is m/(m + 2)
		power, rest := g.exponential(g.Scale(2, g.clamp(x, -25, 25)))
		m := g.Add(g.Mul(power, rest), g.Plus(power, -1))
		return g.Div(m, g.Plus(m, 2))
	case Sqrt:
		return g.Apply(vm.Sqrt, x, x)
	case Abs:
		return g.Apply(vm.Max, g.Scale(-1, x), x)
	case Floor:
		return g.Sub(g.round(x), g.below(x, g.round(x), g.Number(1)))
	case Atan:
		return g.arctangent(x)
	case overflow:
		return g.Mul(x, g.infiniteAbove(held, x))
	case pole:
		return x
	}
	return g.below(g.Number(0), x, g.Number(1))
}

// below returns the value where a < b, and otherwise 0.
func (g *Graph) below(a, b, value *Node) *Node { return g.Apply(vm.And, g.Apply(vm.Less, a, b), value) }

// clamp keeps x between two bounds, and lets a NaN through.
func (g *Graph) clamp(x *Node, low, high float64) *Node {
	return g.Apply(vm.Min, g.Number(high), g.Apply(vm.Max, g.Number(low), x))
}

// magic has no bits for a fraction, so adding it rounds to a whole number.
const magic = 3 << 51

func (g *Graph) round(x *Node) *Node { return g.Plus(g.Plus(x, magic), -magic) }

// series returns Σ c_k x^k over so many terms.
func (g *Graph) series(x *Node, terms int, c func(k int) float64) *Node {
	sum := g.Number(0)
	for k := terms - 1; k >= 0; k-- {
		sum = g.Plus(g.Mul(x, sum), c(k))
	}
	return sum
}

func factorial(n int) float64 {
	product := 1.0
	for k := 2; k <= n; k++ {
		product *= float64(k)
	}
	return product
}

// sine returns sin(x + shift π), which is ±sin r for r = x − (k − shift) π in [−π/2, π/2].
func (g *Graph) sine(x *Node, shift float64) *Node {
	// π in three parts, of which the first two are so short that their multiples are exact.
	const high, middle = 0x3.243f4p0, 0x2.a8884p-20
	k := g.round(g.Plus(g.Scale(1/math.Pi, x), shift))
	turns, r := g.Plus(k, -shift), x
	for _, part := range []float64{high, middle, math.Pi - high - middle} {
		r = g.Sub(r, g.Scale(part, turns))
	}
	odd := g.Sub(k, g.Scale(2, g.round(g.Scale(0.5, k)))) // 0 or ±1
	r = g.Mul(r, g.Plus(g.Scale(-2, g.Mul(odd, odd)), 1))
	square := g.Mul(r, r)
	rest := g.series(square, 10, func(k int) float64 { return float64(2*(k%2)-1) / factorial(2*k+3) })
	return g.Add(r, g.Mul(g.Mul(r, square), rest))
}

// ln2High is so short that its multiples are exact.
const ln2High = 0x0.b17217f7p0

// exponential returns 2^k and e^r − 1, where x = k log 2 + r.
func (g *Graph) exponential(x *Node) (power, rest *Node) {
	k := g.round(g.Scale(1/math.Ln2, x))
	r := g.Sub(g.Sub(x, g.Scale(ln2High, k)), g.Scale(math.Ln2-ln2High, k))
	biased := g.Plus(k, magic+1023) // its lowest bits are the exponent of 2^k
	tail := g.series(r, 12, func(k int) float64 { return 1 / factorial(k+2) })
	return g.Apply(vm.ShiftUp, biased, biased), g.Add(r, g.Mul(g.Mul(r, r), tail))
}

// logarithm writes x as 2^k m with m near 1, and sums the series of 2 artanh((m−1)/(m+1)).
func (g *Graph) logarithm(x *Node) *Node {
	scaled := g.Scale(math.Sqrt2, x)
	exponent := g.Apply(vm.ShiftDown, scaled, scaled)
	k := g.Plus(g.Apply(vm.Or, exponent, g.Number(1<<52)), -(1<<52 + 1023))
	m := g.Div(x, g.Apply(vm.ShiftUp, exponent, exponent))
	z := g.Div(g.Plus(m, -1), g.Plus(m, 1))
	rest := g.Mul(z, g.series(g.Mul(z, z), 11, func(k int) float64 { return 2 / float64(2*k+1) }))
	outside := g.Apply(vm.Less, x, g.Number(0)) // all ones, which is a NaN
	return g.Apply(vm.Or, outside, g.Add(g.Scale(ln2High, k), g.Add(g.Scale(math.Ln2-ln2High, k), rest)))
}

// arctangent halves the angle three times, by tan(θ/2) = tan θ/(1 + √(1 + tan²θ)), and sums the series.
func (g *Graph) arctangent(x *Node) *Node {
	x = g.clamp(x, -1e100, 1e100)
	for range 3 {
		x = g.Div(x, g.Plus(g.Call(Sqrt, g.Plus(g.Mul(x, x), 1)), 1))
	}
	return g.Mul(x, g.series(g.Mul(x, x), 12, func(k int) float64 { return float64(8-16*(k%2)) / float64(2*k+1) }))
}
