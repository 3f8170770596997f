package methods

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/internal/methods/response"
	"example.com/shadowlab/core/internal/methods/timedomain"
)

var responseMethod = &Method{
	Name: diagnosis.Response, Title: "True slope", Color: "#5c6670", Kind: reference,
	Help:    "the slope of the long-time average itself, from a fit to many long runs",
	Streams: true, Cost: responseCost, Check: checkResponse, Seeds: func(int) int { return 1 },
}

// ProbeLength is that of one run. By default all of them together last twelve of the
// system's long averages, or for a small system about a second of computing.
func (s Setup) ProbeLength() float64 {
	const averages, updates = 12, 8e7 // of one component through one step
	affordable := updates / (float64(s.Info.Size+1) * s.Cost.Weight()) * s.System.MaxStep(s.P)
	total := cmp.Or(s.Averaging, max(averages*s.Info.Times.Average, affordable))
	return total / (response.Values * response.Rounds)
}

// probeSpinup is the time discarded before a run. That starts on the attractor of
// another value, so it needs a spin-up even if the case has none.
func (s Setup) probeSpinup() float64 { return max(s.Spinup, s.Info.Times.Spinup) }

// probeInterval is how often a run takes the objectives. The samples resolve five times the
// highest frequency that matters, so a quarter of them alias nothing into the mean.
func (s Setup) probeInterval() float64 { return 4 * s.Info.Times.Sample }

func (s Setup) probeSteps() float64 { return s.steps(s.ProbeLength() + s.probeSpinup()) }

func responseCost(s Setup) Cost {
	runs := float64(len(s.Wanted()) * response.Values * (response.Rounds + 1))
	return Cost{Seconds: runs * s.probeSteps() * s.secondsPerPlainStep()}
}

func checkResponse(s Setup) error {
	if steps := s.probeSteps(); steps > maxLongRun/2 {
		return Refuse("each of response's runs would take %.2g time steps; reduce averaging, or raise dx or dt", steps)
	}
	return nil
}

// Design returns where a parameter's values may lie.
func (s Setup) Design(parameter int) response.Design {
	r := s.Parameters[parameter]
	return response.Design{Centre: s.P[parameter], Scale: s.Scale(parameter), Min: r.Min, Max: r.Max}
}

// LongRun takes one of the runs of a response curve. Several can go on at once.
func (s *Session) LongRun(ctx context.Context, parameter int, value float64, repeat int) (response.Run, error) {
	flow, kind := s.At(parameter, value), s.Facts.Kind()
	run := response.Run{Terms: s.terms(), Stable: kind == diagnosis.Steady || kind == diagnosis.Cycle}
	var err error
	run.Batches, err = timedomain.BatchMeans(ctx, flow, s.probeStart(flow, value, repeat), timedomain.LongRun{
		Length: s.ProbeLength(), Spinup: s.probeSpinup(), Batches: response.Batches, Every: s.probeInterval(),
	})
	if err != nil {
		run.Escape = fmt.Sprintf("at %s = %.6g, %v", s.Info.Parameters[parameter].Name, value, err)
	}
	return run, ctx.Err()
}

// terms returns Σ |u ∂J/∂u| for each objective, at the trajectory's start. The seeds' spread
// gives a size to a state that has decayed to nothing.
func (s *Session) terms() []float64 {
	u, spread := s.Trajectory.U.Row(0), s.Info.DefaultSpread()
	sums, du, dp := make([]float64, len(s.swings)), make([]float64, len(u)), make([]float64, len(s.Trajectory.P))
	for objective := range sums {
		s.Trajectory.System.Gradient(du, dp, u, s.Trajectory.P, objective)
		for i, v := range u {
			if term := float64((math.Abs(v) + spread) * math.Abs(du[i])); finite(term) {
				sums[objective] += term
			}
		}
	}
	return sums
}

// probeStart returns the first state of a probe's run.
func (s *Session) probeStart(flow trajectory.Flow, value float64, repeat int) []float64 {
	switch {
	case s.Facts.Remembers && s.Facts.Kind() == diagnosis.Chaos:
		return s.startAt(flow, repeat)
	case s.Facts.Remembers:
		return s.startAt(flow, 0)
	}
	// The run starts from a sample, moved a little towards another. That suits any
	// scale, and keeps what the equation conserves, if that is linear in the state.
	rng := rand.New(rand.NewPCG(uint64(s.Seed)<<20+uint64(repeat), math.Float64bits(value)))
	rows := uint64(s.Trajectory.U.Rows)
	from := rng.Uint64() % rows
	start, towards := slices.Clone(s.Trajectory.U.Row(int(from))), s.Trajectory.U.Row(int((from+rows/2)%rows))
	share := float64(1+rng.Uint64()%1024) / (1 << 20)
	for i := range start {
		start[i] += float64(share * (towards[i] - start[i]))
	}
	return start
}

// Conclude puts into an answer what the curves of the wanted parameters say. It has no Slope
// until each has a fit, and the error is for one that never will.
func (s Setup) Conclude(a *Answer, curves []response.Curve) (complete bool, err error) {
	complete = !slices.ContainsFunc(curves, func(c response.Curve) bool { return !c.Complete })
	if i := slices.IndexFunc(curves, func(c response.Curve) bool { return c.Fits == nil }); i >= 0 {
		if curves[i].Complete {
			err = errors.New(strings.Join(append([]string{"there is no range of the parameter to fit on"},
				curves[i].Escapes[:min(1, len(curves[i].Escapes))]...), ": "))
		}
		return complete, err
	}
	for i, parameter := range s.Wanted() {
		curve := curves[i]
		var slopes, stdErr []float64
		var misfits []diagnosis.Misfit
		for objective, fit := range curve.Fits {
			fit.Objective = s.Info.Objectives[objective]
			slopes, stdErr, misfits = append(slopes, fit.Coefficients[1]), append(stdErr, fit.SlopeError), append(misfits, fit.Misfit)
		}
		over := diagnosis.Range{Parameter: s.Parameters[parameter].Name, From: curve.Values[0], To: slices.Max(curve.Values)}
		a.Findings = diagnosis.Join(a.Findings, over.OfFits(misfits), over.OfEscapes(curve.Escapes))
		if a.Gradient = append(a.Gradient, slopes); i == 0 {
			a.Slope, a.StdErr = slopes, stdErr
		}
	}
	const runs = response.Values * response.Rounds
	a.Findings = diagnosis.Join(a.Findings,
		diagnosis.OfAveraging(runs*s.ProbeLength(), runs*response.Batches, s.Info.Times.Segment), diagnosis.OfProgress(complete))
	return complete, nil
}
