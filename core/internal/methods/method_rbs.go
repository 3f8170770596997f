package methods

import (
	"context"

	"example.com/shadowlab/core/internal/methods/linear"
	"example.com/shadowlab/core/internal/methods/resolvent"
)

// This file holds resolvent-based shadowing (RbS) and its variants.

var rbsMethod = &Method{
	Name: "rbs", Title: "Resolvent (RbS)", Color: "#d55e00", Kind: approximate,
	Help:    "resolvent-based shadowing as published",
	Caption: "One cheap pass about the mean flow.",
	Adjoint: true, HasFields: true, Quick: true, ByDefault: true,
	factor: rbsVariant{}.factor, Cost: rbsCost,
}

var coupledMethod = &Method{
	Name: "rbs-coupled", Title: "Coupled RbS", Color: "#cc79a7", Kind: approximate,
	Help:    "RbS with the mean response fed to the other frequencies",
	Adjoint: true, HasFields: true, Quick: true,
	factor: rbsVariant{coupled: true}.factor, Cost: rbsCost,
}

var dampedMethod = &Method{
	Name: "rbs-damped", Title: "Damped RbS", Color: "#009e73", Kind: approximate,
	Help:    "rbs-coupled with eddy viscosity: Shadowlab's own variant, and a model",
	Caption: "The same pass with eddy viscosity, which is our own variant and a model.",
	Adjoint: true, HasFields: true, Quick: true, Damped: true, ByDefault: true,
	Repairs: rbsMethod.Name, Undamped: coupledMethod.Name,
	factor: rbsVariant{coupled: true, damped: true}.factor, Cost: rbsCost,
}

var gmresMethod = &Method{
	Name: "rbs-gmres", Title: "RbS by GMRES", Color: "#e69f00", Kind: exact,
	Help:    "the system that RbS approximates, solved by GMRES",
	Adjoint: true, HasFields: true, iterative: true,
	factor: factorGMRES, Cost: gmresCost,
}

// rbsVariant says how a method departs from RbS as published.
type rbsVariant struct{ coupled, damped bool }

func (v rbsVariant) factor(ctx context.Context, s Setup, p *linear.Problem) (_ linear.Solver, err error) {
	variant := resolvent.Variant{Coupled: v.coupled, Rank: s.Rank}
	if v.damped {
		variant.Nu = s.Nu
		if variant.Diffusion, err = s.diffusion(); err != nil {
			return nil, err
		}
	}
	solver, err := resolvent.New(ctx, p, variant)
	if err != nil || s.Iterations == 1 {
		return solver, err
	}
	return s.iterated(solver, solver.Target()), nil
}

// iterated repeats an approximate solver of the target as often as the case says.
func (s Setup) iterated(step linear.Solver, target *linear.Operator) linear.Solver {
	return linear.Iterated{
		Step: step, Operator: target, Iterations: s.Iterations,
		Remedy: "use iterations=1, or rbs-gmres, which converges",
	}
}

func factorGMRES(ctx context.Context, s Setup, p *linear.Problem) (linear.Solver, error) {
	return resolvent.NewGMRES(ctx, p, s.Coupled, s.Krylov)
}

// steadyMethod stands in for every shadowing method at a steady state.
var steadyMethod = &Method{Name: "steady", factor: factorSteady}

func factorSteady(ctx context.Context, _ Setup, p *linear.Problem) (linear.Solver, error) {
	solver, err := resolvent.New(ctx, p, resolvent.Variant{})
	return resolvent.Steady{RbS: solver}, err
}

func rbsCost(s Setup) Cost {
	n, w, frequencies, rank := float64(s.Info.Size), float64(s.Info.Bandwidth), float64(s.Q+1), float64(s.Rank)
	steps := min(n, 3*rank+40)
	c := Cost{
		Bytes:   s.operatorBytes() + frequencies*n*(16*(3*w+1)+4),
		Seconds: float64(s.Iterations) * n * (50e-9*s.Plan.Samples + 20e-9*frequencies*w*w),
		remedy:  "T, q, L or rank",
	}
	if rank > 0 {
		c.Bytes += 32*n*rank*frequencies + 64*n*steps
		c.Seconds += frequencies * steps * steps * (n*30*secondsPerFlop + steps*10e-9)
	}
	return c
}

func gmresCost(s Setup) Cost {
	w := float64(s.Info.Bandwidth)
	s.Rank, s.Iterations = 0, 1
	c, low := rbsCost(s), s.blockCost(s.Coupled, 3*w+1, 2*w*(w+1)+1)
	return Cost{
		Bytes:   c.Bytes + low.Bytes + float64(s.Krylov)*s.seriesBytes(),
		Seconds: low.Seconds + float64(s.Krylov)*(c.Seconds+(low.Bytes+float64(s.Krylov)*s.seriesBytes())/1e10),
		remedy:  "krylov, coupled, q or L",
	}
}
