package methods

import (
	"context"
	"fmt"
	"sync"
	"time"

	"gonum.org/v1/gonum/stat"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/dynamics/pilot"
	"example.com/shadowlab/core/internal/dynamics/survey"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/internal/methods/linear"
	"example.com/shadowlab/core/internal/methods/timedomain"
	"example.com/shadowlab/core/internal/progress"
)

// Session is one trajectory, the evidence about it, and what has been factored for it. Calls
// that factor must not run at the same time.
type Session struct {
	Setup
	Trajectory *trajectory.Trajectory
	// Facts holds the evidence, which is gathered once.
	Facts diagnosis.Case
	// Averages holds each objective's mean along the trajectory, and swings its standard deviation.
	Averages, swings []float64
	// steady rests at the steady state that the trajectory leads to, or is nil.
	steady *trajectory.Trajectory

	feeding  func() []int
	factored map[*Method]*factored
	shadows  *timedomain.Shadows
}

// factored is a frequency-domain method that is ready to solve.
type factored struct {
	*linear.Problem
	linear.Solver
	seconds float64
}

// Open computes the trajectory of a setup's seed, and gathers the evidence about it.
func Open(ctx context.Context, setup Setup) (*Session, error) {
	tr, err := setup.samples(progress.Span(ctx, 0, 0.8))
	if err != nil {
		return nil, err
	}
	scales := setup.scales()
	evidence, err := survey.Look(progress.Span(ctx, 0.8, 1), tr, survey.Options{
		Foreign: setup.File != nil, Fresh: setup.File != nil || setup.Spinup < setup.Info.Times.Spinup/2,
		Unit: 2 * setup.spread(), Sizes: scales.Each(setup.Info.Size),
	})
	if err != nil {
		return nil, err
	}
	ctx = progress.Span(ctx, 1, 1)
	if factor := int(setup.Plan.Samples) / tr.U.Rows; factor > 1 {
		if tr, err = tr.Refined(ctx, factor); err != nil {
			return nil, fmt.Errorf("filling in between the samples of %s: %w", setup.File.Name, err)
		}
	}
	s := &Session{Setup: setup, Trajectory: tr, factored: map[*Method]*factored{}}
	s.Facts = diagnosis.Case{
		Evidence: evidence, T: s.T, Spinup: s.Spinup, Dx: s.Layout.Spacing, Step: tr.Step(), Order: s.Scheme.Order,
		Span: s.spanLength(), Segment: s.Info.Times.Segment, Q: s.Q, AutoQ: s.AutoQ, Jumps: s.Jumps, File: s.File,
		Balanced: s.Balanced,
	}
	for i, name := range s.Info.Objectives {
		values, mean := tr.Objective(i)
		if s.Averages, s.swings = append(s.Averages, mean), append(s.swings, stat.PopStdDev(values, nil)); !finite(mean) {
			return nil, fmt.Errorf("the objective %s is NaN or infinite on the trajectory; check its formula and the data", name)
		}
	}
	if evidence.Rest == nil {
		s.Facts.Tail = tail(tr.U, s.Q)
	} else {
		s.steady = tr.Piece(tr.Flow, tr.U.Rows)
		for j := range tr.U.Rows {
			copy(s.steady.U.Row(j), evidence.Rest)
		}
	}
	if s.GridCheck != nil {
		s.Facts.Grid = s.GridCheck(ctx, setup)
	}
	s.feeding = sync.OnceValue(s.findFeeding)
	s.Facts.Unfinished, s.Facts.Remembers = scales.Unfinished && s.Spinup <= scales.Spinup, s.remembersStart(ctx)
	return s, ctx.Err()
}

// Under returns a session on the same samples for another setup. That must have the same flow,
// as one with a push of no strength has.
func (s *Session) Under(setup Setup) *Session {
	under := func(tr *trajectory.Trajectory) *trajectory.Trajectory {
		if tr == nil {
			return nil
		}
		same := *tr
		same.System, same.Info, same.P = setup.System, setup.Info, setup.P
		return &same
	}
	return &Session{
		Setup: setup, Trajectory: under(s.Trajectory), Facts: s.Facts, Averages: s.Averages, swings: s.swings,
		steady: under(s.steady), feeding: s.feeding, factored: map[*Method]*factored{},
	}
}

// scales returns what a pilot run has found of the system, if one has.
func (s Setup) scales() pilot.Scales {
	sys, _ := s.Unpushed()
	if piloted, ok := sys.(interface{ Scales() pilot.Scales }); ok {
		return piloted.Scales()
	}
	return pilot.Scales{}
}

// samples returns the seed's samples, or a file's as they stand.
func (s Setup) samples(ctx context.Context) (*trajectory.Trajectory, error) {
	if s.File == nil {
		return s.generate(ctx)
	}
	return &trajectory.Trajectory{
		Flow: s.Flow, U: s.Samples, Interval: s.File.Interval, Substeps: int(s.Plan.Substeps*s.Plan.Samples) / s.Samples.Rows,
	}, nil
}

// Close gives the factorisations' memory back for the next session to use.
func (s *Session) Close() { s.release(true) }

// release drops the factorisations that are quick to repeat, or all of them.
func (s *Session) release(all bool) {
	for m, f := range s.factored {
		if all || !m.kept {
			f.Arena.Release()
			delete(s.factored, m)
		}
	}
}

// factor returns the method factored, or at a steady state the steady solve.
func (s *Session) factor(ctx context.Context, m *Method) (*factored, error) {
	tr := s.Trajectory
	if s.steady != nil {
		tr, m = s.steady, steadyMethod
	}
	if f, ok := s.factored[m]; ok {
		return f, nil
	}
	s.release(false)
	start := time.Now()
	f := &factored{Problem: &linear.Problem{Trajectory: tr, Q: s.Q, Arena: &kernel.Arena{}}}
	var err error
	if f.Solver, err = m.factor(ctx, s.Setup, f.Problem); err != nil {
		f.Arena.Release()
		return nil, err
	}
	f.seconds = time.Since(start).Seconds()
	s.factored[m] = f
	return f, nil
}
