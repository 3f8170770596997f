package methods

import (
	"context"
	"math"
	"slices"

	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/methods/harmonic"
	"example.com/shadowlab/core/internal/methods/linear"
	"example.com/shadowlab/core/system"
)

var harmonicMethod = &Method{
	Name: diagnosis.Harmonic, Title: "Harmonic", Color: "#2b7bba", Kind: exact,
	Help:    "full harmonic method: every frequency coupled, solved directly",
	Caption: "v points from u to its shadow, per unit change of the parameter. Every frequency is coupled.",
	Adjoint: true, HasFields: true, Quick: true, ByDefault: true, kept: true,
	factor: factorHarmonic, Cost: harmonicCost,
}

func factorHarmonic(ctx context.Context, s Setup, p *linear.Problem) (linear.Solver, error) {
	solver, err := harmonic.New(ctx, p, s.Diagonals)
	if err != nil || s.Iterations == 1 || s.Diagonals >= s.Q {
		return solver, err
	}
	return s.iterated(solver, linear.NewOperator(p, p.Coefficients(s.Q), false)), nil
}

func harmonicCost(s Setup) Cost {
	w, known := float64(s.Info.Bandwidth), s.Cost
	stored, products := 2*w+3, (w+2)*(w+1)+1
	if known.Blocks[0] > 0 {
		pivoted := 0.04 // the share of the nodes that need pivoting across blocks
		drift := slices.IndexFunc(s.Info.Parameters, func(p system.Parameter) bool { return p.Name == known.Drift })
		if drift >= 0 {
			pivoted = max(pivoted, 1-math.Sqrt(200/(math.Abs(s.P[drift])*s.Layout.Length())))
		}
		stored = known.Blocks[0] + pivoted*(known.Blocks[1]-known.Blocks[0])
		products = known.Products[0] + pivoted*(known.Products[1]-known.Products[0])
	}
	c := s.blockCost(s.Q, stored, products)
	c.Bytes += s.operatorBytes()
	c.Seconds *= 1 + 0.1*float64(s.Iterations-1)
	c.remedy = "q, T or L (harmonic's memory grows like L q²), or use harmonic-ls, whose memory does not grow with T"
	return c
}
