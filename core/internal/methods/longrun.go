package methods

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/dynamics/probe"
	"example.com/shadowlab/core/internal/dynamics/scheme"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/internal/methods/response"
	"example.com/shadowlab/core/internal/methods/timedomain"
)

// This file takes the long runs that response fits and that the checks compare.

// LongRun takes one of the runs of a response curve. Several can go on at once.
func (s *Session) LongRun(ctx context.Context, parameter int, value float64, repeat int, level response.Level) (response.Run, error) {
	return s.longRun(ctx, s.runAt(level), parameter, value, repeat, level)
}

func (s *Session) longRun(
	ctx context.Context, plan timedomain.LongRun, parameter int, value float64, repeat int, level response.Level,
) (response.Run, error) {
	run := response.Run{Flow: s.Facts.Kind(), FromStart: s.Facts.Remembers}
	on, err := s.finer(level.Finer)
	if err != nil {
		return run, err
	}
	flow := on.At(parameter, value).Halved(level.Shorter)
	var start []float64
	if level.FromStart || run.FromStart {
		start = s.atStart(flow, repeat)
	} else if start = s.nearSample(value, repeat); level.Finer > 0 {
		start = trajectory.Resample(start, s.Layout, on.Layout)
	}
	plan.Fields = len(s.Layout.Fields)
	if period, batches := s.Facts.Period, float64(plan.Batches); 0 < period && period < plan.Length/batches {
		// Batches of nearly whole periods would all have the same error, and so hide it.
		plan.Length = batches * period * (math.Floor(plan.Length/batches/period) + 0.5)
	}
	if pushed, ok := flow.System.(*trajectory.Pushed); ok && flow.IsStrength(parameter) && s.Facts.Ends() == diagnosis.Chaos {
		plan.Along = pushed.Shape
	}
	means, err := survivingMeans(ctx, flow, start, plan)
	if err != nil {
		run.Escape = fmt.Sprintf("at %s = %.6g, %v", s.Info.Parameters[parameter].Name, value, err)
		return run, ctx.Err()
	}
	objectives := len(s.Info.Objectives)
	run.Batches, run.Terms = means[:objectives], s.terms(s.Trajectory.U.Row(0))
	if plan.Along != nil {
		run.Yield = means[len(means)-1]
	}
	for _, field := range s.feeding() {
		run.Watched, run.Terms = append(run.Watched, means[objectives+field]), append(run.Terms, s.sizeOf(field))
	}
	return run, nil
}

// survivingMeans is timedomain.BatchMeans, tried again with a shorter step if it blows up.
func survivingMeans(ctx context.Context, flow trajectory.Flow, start []float64, plan timedomain.LongRun) ([][]float64, error) {
	const retries = 2
	means, first := timedomain.BatchMeans(ctx, flow, start, plan)
	for halvings, err := 1, first; errors.As(err, new(*scheme.BlowUp)) && halvings <= retries; halvings++ {
		if means, err = timedomain.BatchMeans(ctx, flow.Halved(halvings), start, plan); err == nil {
			return means, nil
		}
	}
	return means, first
}

// atStart returns the first state of a run from the system's start. In chaos each run has a seed of its
// own. Otherwise a seed's noise would bias them all, so it is all but left out, unless it is what sets
// the flow moving.
func (s *Session) atStart(flow trajectory.Flow, repeat int) []float64 {
	const less = 1e-4
	if s.Facts.Ends() == diagnosis.Chaos {
		return flow.Initial(s.Plan.Spread, uint64(s.Seed+repeat))
	}
	speed := func(u []float64) float64 {
		return floats.Norm(flow.Stepper().Rate(slices.Clone(u), u), math.Inf(1))
	}
	quiet, quieter := flow.Initial(less*s.spread(), uint64(s.Seed)), flow.Initial(less*less*s.spread(), uint64(s.Seed))
	if speed(quieter) < speed(quiet)/100 {
		return flow.Initial(s.Plan.Spread, uint64(s.Seed))
	}
	return quiet
}

// nearSample returns a sample, moved a little towards another. That suits any scale, and keeps
// what the equation conserves, if that is linear in the state.
func (s *Session) nearSample(value float64, repeat int) []float64 {
	rng, u := rand.New(rand.NewPCG(uint64(s.Seed)<<20+uint64(repeat), math.Float64bits(value))), s.Trajectory.U
	rows := uint64(u.Rows)
	from := rng.Uint64() % rows
	start, towards := slices.Clone(u.Row(int(from))), u.Row(int((from+rows/2)%rows))
	share := float64(1+rng.Uint64()%1024) / (1 << 20)
	for i := range start {
		start[i] += float64(share * (towards[i] - start[i]))
	}
	return start
}

// terms returns Σ |u ∂J/∂u| for each objective, which is what its rounding errors are relative to.
// The seeds' spread gives a size to a state that has decayed to nothing.
func (s Setup) terms(u []float64) []float64 {
	sums, du, dp := make([]float64, len(s.Info.Objectives)), make([]float64, len(u)), make([]float64, len(s.P))
	for objective := range sums {
		s.System.Gradient(du, dp, u, s.P, objective)
		for i, v := range u {
			if term := float64((math.Abs(v) + s.Info.DefaultSpread()) * math.Abs(du[i])); finite(term) {
				sums[objective] += term
			}
		}
	}
	return sums
}

// sizeOf returns the largest magnitude of a field in the first sample, or else the seeds' spread.
func (s *Session) sizeOf(field int) float64 {
	u, size := s.Trajectory.U.Row(0), s.spread()
	for i := field; i < len(u); i += len(s.Layout.Fields) {
		size = max(size, math.Abs(u[i]))
	}
	return size
}

// findFeeding returns the fields whose mean feeds back into the flow. A slow mode shows in those,
// while an angle or a running total may drift for ever and do no harm.
func (s *Session) findFeeding() (fields []int) {
	flow := probe.Probe{Stepper: s.Stepper()}
	for field := range s.Layout.Fields {
		if flow.Line(s.Trajectory.U.Row(0), field, len(s.Layout.Fields)).Feeds(s.sizeOf(field)) {
			fields = append(fields, field)
		}
	}
	return fields
}

// remembersStart says whether a slope that is wanted changes if the changed flow begins at the
// start, and not where the trajectory is. Shadowing assumes that it does not. An epidemic that
// burns out is such a flow: where it ends depends on the parameters on the way there.
func (s *Session) remembersStart(ctx context.Context) bool {
	if s.File != nil {
		return false
	}
	return s.Facts.KeepsVolumes() || slices.ContainsFunc(s.Wanted(), func(parameter int) bool {
		d := s.Design(parameter)
		ends := [2]float64{max(d.Min, d.Centre-d.Scale/10), min(d.Max, d.Centre+d.Scale/10)}
		return s.movesInvariant(parameter, ends) || s.comparesStarts(ctx, parameter, ends)
	})
}

// movesInvariant says whether a parameter changes a conserved sum, through the start.
func (s *Session) movesInvariant(parameter int, ends [2]float64) bool {
	if s.Invariants() == nil {
		return false
	}
	shift := s.At(parameter, ends[1]).Initial(1e-100, 0)
	floats.Sub(shift, s.At(parameter, ends[0]).Initial(1e-100, 0))
	return slices.ContainsFunc(s.Invariants(), func(invariant []float64) bool {
		return math.Abs(floats.Dot(invariant, shift)) > 1e-6*floats.Norm(shift, 2)+1e-90
	})
}

// comparesStarts is response's check of the start, on runs so short that only a flow without
// chaos can pass or fail it.
func (s *Session) comparesStarts(ctx context.Context, parameter int, ends [2]float64) bool {
	const affordable = 0.5 // seconds
	plan := s.runAt(response.Level{})
	plan.Length = max(s.T, 100*s.Facts.Period)
	if s.Facts.Ends() == diagnosis.Chaos || s.Facts.Until > 0 || 4*s.seconds(plan) > affordable {
		return false
	}
	source := func(value float64, repeat int, level response.Level) *response.Run {
		run, _ := s.longRun(ctx, plan, parameter, value, repeat, level) // one that is stopped has escaped
		run.Watched = nil
		return &run
	}
	wide, _ := response.Compare(source, ends, response.Level{}, response.Level{FromStart: true}, 1, 1)
	if diagnosis.Worst(wide, diagnosis.MovedShare) == nil {
		return false
	}
	found, _ := s.Design(parameter).Narrows(source, ends, response.Level{}, wide)
	return found
}
