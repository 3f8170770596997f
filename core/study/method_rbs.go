package study

import (
	"context"

	"example.com/shadowlab/core/internal/methods/linear"
	"example.com/shadowlab/core/internal/methods/resolvent"
)

// This file holds resolvent-based shadowing (RbS) and its variants.

var rbsMethod = Method{
	Name: "rbs", Title: "Resolvent (RbS)", Color: "#d55e00", Kind: Approximate,
	Help:    "resolvent-based shadowing as published",
	Caption: "One cheap pass about the mean flow.",
	Adjoint: true, HasFields: true, Quick: true, byDefault: true,
	factor: rbsVariant{}.factor, cost: rbsCost,
}

var coupledMethod = Method{
	Name: "rbs-coupled", Title: "Coupled RbS", Color: "#cc79a7", Kind: Approximate,
	Help:    "RbS with the mean response fed to the other frequencies",
	Adjoint: true, HasFields: true, Quick: true,
	factor: rbsVariant{coupled: true}.factor, cost: rbsCost,
}

var dampedMethod = Method{
	Name: "rbs-damped", Title: "Damped RbS", Color: "#009e73", Kind: Approximate,
	Help:    "rbs-coupled with eddy viscosity: Shadowlab's own variant, and a model",
	Caption: "The same pass with eddy viscosity, which is our own variant and a model.",
	Adjoint: true, HasFields: true, Quick: true, Damped: true, byDefault: true,
	Repairs: rbsMethod.Name, undamped: coupledMethod.Name,
	factor: rbsVariant{coupled: true, damped: true}.factor, cost: rbsCost,
}

var gmresMethod = Method{
	Name: "rbs-gmres", Title: "RbS by GMRES", Color: "#e69f00", Kind: Exact,
	Help:    "the system that RbS approximates, solved by GMRES",
	Adjoint: true, HasFields: true, iterative: true,
	factor: factorGMRES, cost: gmresCost,
}

// The settings of these methods.
var (
	nuSetting = number(Setting{
		Name: "nu", Label: "Eddy viscosity, ν",
		Help: "eddy viscosity of rbs-damped", Max: 1000,
	}, func(c *Case) *float64 { return &c.Nu })

	iterationsSetting = number(Setting{
		Name: "iterations", Label: "Iterations",
		Help: "stationary iterations of RbS, or of harmonic with fewer diagonals", Min: 1, Max: 1000,
	}, func(c *Case) *int { return &c.Iterations })

	rankSetting = number(Setting{
		Name: "rank", Label: "RbS: rank",
		Help: "singular modes of each resolvent that RbS keeps", Min: 1, Max: 1e6, auto: "all",
	}, func(c *Case) *int { return &c.Rank })

	krylovSetting = number(Setting{
		Name: "krylov", Label: "GMRES: Krylov vectors",
		Help: "Krylov vectors that rbs-gmres keeps", Min: 2, Max: 5000,
	}, func(c *Case) *int { return &c.Krylov })

	coupledSetting = number(Setting{
		Name: "coupled", Label: "GMRES: coupled harmonics",
		Help: "highest harmonic that the preconditioner of rbs-gmres couples fully",
		Max:  maxHarmonic, auto: "auto", unset: -1,
	}, func(c *Case) *int { return &c.Coupled })
)

// rbsVariant says how a method departs from RbS as published.
type rbsVariant struct{ coupled, damped bool }

func (v rbsVariant) factor(ctx context.Context, s setup, p *linear.Problem) (_ linear.Solver, err error) {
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
func (s setup) iterated(step linear.Solver, target *linear.Operator) linear.Solver {
	return linear.Iterated{
		Step: step, Operator: target, Iterations: s.Iterations,
		Remedy: "use iterations=1, or rbs-gmres, which converges",
	}
}

func factorGMRES(ctx context.Context, s setup, p *linear.Problem) (linear.Solver, error) {
	return resolvent.NewGMRES(ctx, p, s.Coupled, s.Krylov)
}

// steadyMethod stands in for every shadowing method at a steady state.
var steadyMethod = Method{Name: "steady", factor: factorSteady}

func factorSteady(ctx context.Context, _ setup, p *linear.Problem) (linear.Solver, error) {
	solver, err := resolvent.New(ctx, p, resolvent.Variant{})
	return resolvent.Steady{RbS: solver}, err
}

func rbsCost(s setup) cost {
	n, w, frequencies, rank := float64(s.info.Size), float64(s.info.Bandwidth), float64(s.Q+1), float64(s.Rank)
	steps := min(n, 3*rank+40)
	c := cost{
		bytes:   s.operatorBytes() + frequencies*n*(16*(3*w+1)+4),
		seconds: float64(s.Iterations) * n * (50e-9*s.plan.Samples + 20e-9*frequencies*w*w),
		remedy:  "T, q, L or rank",
	}
	if rank > 0 {
		c.bytes += 32*n*rank*frequencies + 64*n*steps
		c.seconds += frequencies * steps * steps * (n*30*secondsPerFlop + steps*10e-9)
	}
	return c
}

func gmresCost(s setup) cost {
	w := float64(s.info.Bandwidth)
	s.Rank, s.Iterations = 0, 1
	c, low := rbsCost(s), s.blockCost(s.Coupled, 3*w+1, 2*w*(w+1)+1)
	return cost{
		bytes:   c.bytes + low.bytes + float64(s.Krylov)*s.seriesBytes(),
		seconds: low.seconds + float64(s.Krylov)*(c.seconds+(low.bytes+float64(s.Krylov)*s.seriesBytes())/1e10),
		remedy:  "krylov, coupled, q or L",
	}
}
