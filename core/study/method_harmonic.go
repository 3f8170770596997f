package study

import (
	"context"
	"math"
	"slices"

	"example.com/shadowlab/core/internal/methods/harmonic"
	"example.com/shadowlab/core/internal/methods/linear"
)

var harmonicMethod = Method{
	Name: "harmonic", Title: "Harmonic", Color: "#2b7bba", Kind: Exact,
	Help:    "full harmonic method: every frequency coupled, solved directly",
	Caption: "v points from u to its shadow, per unit change of the parameter. Every frequency is coupled.",
	Adjoint: true, HasFields: true, Quick: true, byDefault: true, kept: true,
	factor: factorHarmonic, cost: harmonicCost,
}

var diagonalsSetting = number(Setting{
	Name: "diagonals", Label: "Diagonals kept",
	Help: "diagonals of the Hill matrix kept on each side, up to 2q",
	Max:  2 * maxHarmonic, auto: "q", unset: -1,
}, func(c *Case) *int { return &c.Diagonals })

func factorHarmonic(ctx context.Context, s setup, p *linear.Problem) (linear.Solver, error) {
	solver, err := harmonic.New(ctx, p, s.Diagonals)
	if err != nil || s.Iterations == 1 || s.Diagonals >= s.Q {
		return solver, err
	}
	return s.iterated(solver, linear.NewOperator(p, p.Coefficients(s.Q), false)), nil
}

func harmonicCost(s setup) cost {
	w, known := float64(s.info.Bandwidth), s.model().Cost
	stored, products := 2*w+3, (w+2)*(w+1)+1
	if known.Blocks[0] > 0 {
		pivoted := 0.04 // the share of the nodes that need pivoting across blocks
		if drift := slices.Index(parameterNames(s.info), known.Drift); drift >= 0 {
			pivoted = max(pivoted, 1-math.Sqrt(200/(math.Abs(s.Parameters[drift])*s.L)))
		}
		stored = known.Blocks[0] + pivoted*(known.Blocks[1]-known.Blocks[0])
		products = known.Products[0] + pivoted*(known.Products[1]-known.Products[0])
	}
	c := s.blockCost(s.Q, stored, products)
	c.bytes += s.operatorBytes()
	c.seconds *= 1 + 0.1*float64(s.Iterations-1)
	c.remedy = "q, T or L (harmonic's memory grows like L q²), or use harmonic-ls, whose memory does not grow with T"
	return c
}
