package study

import (
	"context"
	"math"
	"slices"
	"strings"

	"example.com/shadowlab/core/internal/harmonic"
	"example.com/shadowlab/core/internal/linear"
	"example.com/shadowlab/core/internal/resolvent"
	"example.com/shadowlab/core/internal/timedomain"
	"example.com/shadowlab/core/internal/trajectory"
)

// Method describes a way to compute sensitivities.
type Method struct {
	Name, Help string
	// Adjoint says that the method works in the frequency domain, and so has an
	// adjoint.
	Adjoint bool

	// A method has one of factor and march.
	factor func(context.Context, setup, *linear.Problem) (linear.Solver, error)
	march  func(ctx context.Context, s setup, tr *trajectory.Trajectory, parameter int) (*timedomain.Result, error)
	// exact says that it does not shadow, so it also holds at a steady state.
	exact bool
	cost  func(setup) cost
}

// methods is the one list of methods. A new one goes at the end, since the page
// colours them in this order.
var methods = []Method{
	{Name: "harmonic", Help: "full harmonic method: every frequency coupled, solved directly", factor: factorHarmonic, cost: harmonicCost},
	{Name: "rbs", Help: "resolvent-based shadowing as published", factor: factorRbS(false, false), cost: rbsCost},
	{Name: "rbs-damped", Help: "rbs-coupled with eddy viscosity: Shadowlab's own variant, and a model", factor: factorRbS(true, true), cost: rbsCost},
	{Name: "rbs-coupled", Help: "RbS with the mean response fed to the other frequencies", factor: factorRbS(true, false), cost: rbsCost},
	{Name: "rbs-gmres", Help: "the system that RbS approximates, solved by GMRES", factor: factorGMRES, cost: gmresCost},
	{Name: "mss", Help: "multiple shooting shadowing", march: marchMSS, cost: mssCost},
	{Name: "nilss", Help: "non-intrusive least squares shadowing", march: marchNILSS, cost: nilssCost},
	{Name: "fd", Help: "finite difference of two long averages", march: marchFD, exact: true, cost: fdCost},
	{Name: "tangent", Help: "the plain tangent equation, which explodes", march: marchTangent, exact: true, cost: tangentCost},
}

// Methods returns the methods that a [Case] can name.
func Methods() []Method {
	list := slices.Clone(methods)
	for i := range list {
		list[i].Adjoint = list[i].factor != nil
	}
	return list
}

func findMethod(name string) (Method, error) {
	names := make([]string, len(methods))
	for i, m := range methods {
		if names[i] = m.Name; m.Name == name {
			return m, nil
		}
	}
	return Method{}, badInput("method cannot be %q; choose one or more of %s", clip(name), strings.Join(names, ", "))
}

func factorHarmonic(ctx context.Context, s setup, p *linear.Problem) (linear.Solver, error) {
	solver, err := harmonic.New(ctx, p, s.Diagonals)
	if err != nil || s.Iterations == 1 || s.Diagonals >= s.Q {
		return solver, err
	}
	return linear.Iterated{Step: solver, Operator: linear.NewOperator(p, p.Coefficients(s.Q), false), Iterations: s.Iterations}, nil
}

func factorRbS(coupled, damped bool) func(context.Context, setup, *linear.Problem) (linear.Solver, error) {
	return func(ctx context.Context, s setup, p *linear.Problem) (linear.Solver, error) {
		variant := resolvent.Variant{Coupled: coupled, Rank: s.Rank}
		if damped {
			variant.Nu = s.Nu
		}
		solver, err := resolvent.New(ctx, p, variant)
		if err != nil || s.Iterations == 1 {
			return solver, err
		}
		return linear.Iterated{Step: solver, Operator: solver.Target(), Iterations: s.Iterations}, nil
	}
}

func factorGMRES(ctx context.Context, s setup, p *linear.Problem) (linear.Solver, error) {
	return resolvent.NewGMRES(ctx, p, s.Coupled, s.Krylov)
}

func factorSteady(ctx context.Context, _ setup, p *linear.Problem) (linear.Solver, error) {
	solver, err := resolvent.New(ctx, p, resolvent.Variant{})
	return resolvent.Steady{RbS: solver}, err
}

func marchMSS(ctx context.Context, s setup, tr *trajectory.Trajectory, parameter int) (*timedomain.Result, error) {
	return timedomain.MSS(ctx, tr, parameter, s.Segment)
}

func marchNILSS(ctx context.Context, s setup, tr *trajectory.Trajectory, parameter int) (*timedomain.Result, error) {
	return timedomain.NILSS(ctx, tr, parameter, s.Segment, uint64(s.Seed))
}

func marchTangent(ctx context.Context, _ setup, tr *trajectory.Trajectory, parameter int) (*timedomain.Result, error) {
	return timedomain.Tangent(ctx, tr, parameter)
}

func marchFD(ctx context.Context, s setup, tr *trajectory.Trajectory, parameter int) (*timedomain.Result, error) {
	delta := s.FDStep
	if delta == 0 {
		// 0.1 suits parameters near 1. A larger one takes 3%, and a smaller one 10%
		// unless it is known that it may change sign.
		value := tr.P[parameter]
		delta = max(0.1, 0.03*math.Abs(value))
		if limits := s.builtin().limits; value != 0 && (limits == nil || limits[parameter].Min > 0) {
			delta = min(delta, math.Abs(value)/10)
		}
	}
	return timedomain.FiniteDifference(ctx, tr.System, tr.P, tr.U.Row(0), parameter,
		timedomain.Difference{Delta: delta, Length: s.FDLength, Spinup: s.Spinup, Step: s.Dt})
}
