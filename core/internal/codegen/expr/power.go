package expr

import (
	"math"

	"example.com/shadowlab/core/internal/codegen/vm"
)

// This file holds powers, and says what becomes of those that are too large for a number.
// They are infinite, so that no result can rest on them unnoticed. Only in a divisor are
// they held at a finite size, where that gives the right limit: e^x/(1 + e^x) tends to 1.

const (
	// held is less than the size at which Exp is held, and than one over its least value.
	held = 1e307
	// steepest bounds the slope of Exp, to leave room for the factors of the chain rule.
	steepest = 1e290
	// smallestNormal is the least number whose logarithm can be taken.
	smallestNormal = 0x1p-1022
	// mostFactors bounds the exponents that are multiplied out.
	mostFactors = 1000
)

// Exponential returns e to the power a.
func (g *Graph) Exponential(a *Node) *Node { return g.Call(overflow, g.Call(Exp, a)) }

// infiniteAbove returns 1 where x is within a limit, and otherwise infinity.
func (g *Graph) infiniteAbove(limit float64, x *Node) *Node {
	return g.Plus(g.below(g.Number(limit), g.Call(Abs, x), g.Number(math.Inf(1))), 1)
}

// Quotient returns a / b, where the powers that make up b do not overflow, in b or in a.
func (g *Graph) Quotient(a, b *Node) *Node {
	isTerm := func(n *Node) bool { return n.Kind != Arithmetic || !n.Has(Call) }
	powers := map[*Node]bool{}
	Walk([]*Node{b}, isTerm, func(n *Node) {
		if n.Calls(overflow) {
			powers[n] = true
		}
	})
	if len(powers) == 0 {
		return g.Div(a, b)
	}
	hold := g.Rewrite(func(n *Node) *Node {
		switch {
		case powers[n]:
			return n.A
		case isTerm(n):
			return n
		}
		return nil
	})
	quotient := g.Div(hold(a), hold(b))
	if powers[b] && a.Uniform() { // one over a power that is too small is too large
		return g.Call(overflow, quotient)
	}
	return quotient
}

// Power returns a to the power b. As on paper, a may be zero, and negative if b is whole.
func (g *Graph) Power(a, b *Node) *Node {
	power := b.Value()
	switch {
	case a.Uniform() && b.Has(Time): // t log a is then one phase
		return g.Exponential(g.Mul(b, g.Call(Log, a)))
	case b.Kind != Number || math.Mod(power, 0.5) != 0 || math.Abs(power) > mostFactors:
		return g.Call(overflow, g.raise(a, b))
	case power < 0:
		return g.Quotient(g.Number(1), g.Power(a, g.Number(-power)))
	case power == 0:
		return g.Number(1)
	case power == 0.5:
		return g.Call(Sqrt, a)
	case math.Mod(power, 2) == 0:
		half := g.Power(a, g.Number(power/2))
		return g.Mul(half, half)
	}
	return g.Mul(a, g.Power(a, g.Number(power-1)))
}

// raise returns exp(b log |a|), times a factor for a base that is zero or negative.
func (g *Graph) raise(a, b *Node) *Node {
	zero, one, least := g.Number(0), g.Number(1), g.Number(math.SmallestNonzeroFloat64)
	atZero := g.Add(g.below(b, least, one), g.below(b, zero, g.Number(math.Inf(1))))
	odd := g.Sub(b, g.Scale(2, g.round(g.Scale(0.5, b))))                 // 0 or ±1
	fraction := g.Apply(vm.Less, zero, g.Call(Abs, g.Sub(b, g.round(b)))) // all ones, which is a NaN
	sign := g.Apply(vm.Or, fraction, g.Plus(g.Scale(-2, g.Mul(odd, odd)), 1))
	factor := g.Add(g.Add(g.below(zero, a, one), g.below(a, zero, sign)), g.below(g.Call(Abs, a), least, atZero))
	return g.call(raised, a, b, g.Mul(g.Call(Exp, g.Mul(b, g.logOfSize(a))), factor))
}

func (g *Graph) logOfSize(a *Node) *Node {
	return g.Call(Log, g.Apply(vm.Max, g.Number(smallestNormal), g.Call(Abs, a)))
}

// slopeByExponent returns a^b log a. A negative base has none, since its power is real only for a whole b.
func (g *Graph) slopeByExponent(power *Node) *Node {
	return g.Apply(vm.Or, g.Apply(vm.Less, power.A, g.Number(0)), g.Mul(power, g.logOfSize(power.A)))
}
