package methods

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"

	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/methods/response"
	"example.com/shadowlab/core/internal/methods/timedomain"
)

var responseMethod = &Method{
	Name: diagnosis.Response, Title: "True slope", Color: "#5c6670", Kind: reference,
	Help:    "the slope of the long-time average itself, from a fit to many long runs",
	Streams: true, Cost: responseCost, Check: checkResponse, Seeds: func(int) int { return 1 },
}

// probeLength is that of one run. By default all of them together last twelve of the system's long
// averages. A small system gets about a second of computing, and a large one no more than a minute or so.
func (s Setup) probeLength() float64 {
	const averages, least, most = 12, 8e7, 1e11 // of one component, through one step and through one stage
	components := float64(s.Info.Size+1) * s.Cost.Weight()
	short := least / components * s.System.MaxStep(s.P)
	long := max(most/components/float64(len(s.Scheme.Stages))*s.MaxStep, s.Info.Times.Average/3)
	total := cmp.Or(s.Averaging, max(min(averages*s.Info.Times.Average, long), short))
	return total / s.parts()
}

// parts returns how many runs the setting averaging is the length of. A map's are half as long, and more.
func (s Setup) parts() float64 {
	if s.Maps {
		return 2 * response.Values * response.Rounds
	}
	return response.Values * response.Rounds
}

// probeSpinup is the time discarded before a run. That starts on the attractor of
// another value, so it needs a spin-up even if the case has none.
func (s Setup) probeSpinup() float64 { return max(s.Spinup, s.Info.Times.Spinup) }

// probeInterval is how often a run takes the objectives. The samples resolve five times the
// highest frequency that matters, so a quarter of them alias nothing into the mean.
func (s Setup) probeInterval() float64 { return 4 * s.Info.Times.Sample }

// runAt returns the times of one run at a level.
func (s Setup) runAt(level response.Level) timedomain.LongRun {
	run := timedomain.LongRun{Length: s.probeLength(), Spinup: s.probeSpinup(), Batches: response.Batches, Every: s.probeInterval()}
	if level.Longer > 0 {
		run.Length = math.Ldexp(run.Length+run.Spinup, level.Longer-1)
		run.Spinup = run.Length
	}
	return run
}

// CurveLength returns the length of all the runs at one of a curve's values.
func (s Setup) CurveLength(curve response.Curve) float64 {
	return float64(curve.Repeats) * s.runAt(curve.Level).Length
}

// seconds estimates the time that a run takes.
func (s Setup) seconds(run timedomain.LongRun) float64 {
	return (run.Length + run.Spinup) / s.MaxStep * s.secondsPerPlainStep()
}

func responseCost(s Setup) Cost {
	return Cost{Seconds: float64(len(s.Wanted())*response.Planned) * s.seconds(s.runAt(response.Level{}))}
}

func checkResponse(s Setup) error {
	if steps := s.steps(s.probeLength() + s.probeSpinup()); steps > maxLongRun/2 {
		return Refuse("each of response's runs would take %.2g time steps; reduce averaging, or raise dx or dt", steps)
	}
	return nil
}

// Design returns where a parameter's values may lie, and what may be refined.
func (s Setup) Design(parameter int) response.Design {
	const spare = 40 // seconds
	r := s.Parameters[parameter]
	return response.Design{
		Centre: s.P[parameter], Scale: s.Scale(parameter), Min: r.Min, Max: r.Max,
		OpenGrid: s.OpenGrid, StatedGrid: s.GridCheck != nil && !s.OpenGrid, Recorded: s.File != nil, Spare: spare,
		Work: func(level response.Level) float64 {
			on, err := s.finer(level.Finer)
			if err != nil {
				return math.Inf(1)
			}
			return math.Ldexp(on.seconds(s.runAt(level)), level.Shorter)
		},
	}
}

// remedy returns the settings of a check: those at which the slope held, or else the next to try.
func (s Setup) remedy(check response.Check) diagnosis.Remedy {
	level, further := check.Level, 1
	if check.Settled || check.Stated {
		further = 0
	}
	switch check.Choice {
	case diagnosis.Step:
		return diagnosis.Set("dt", diagnosis.Round(math.Ldexp(s.MaxStep, -level.Shorter-further), 3))
	case diagnosis.Grid:
		return diagnosis.Set("dx", math.Ldexp(s.Layout.Spacing, -level.Finer-further))
	}
	level.Longer += further
	run := s.runAt(level)
	remedy := diagnosis.Set("spinup", diagnosis.Round(run.Spinup, 2))
	if !check.Settled {
		remedy["averaging"] = diagnosis.Format(diagnosis.Round(2*s.parts()/response.Rounds*run.Length, 2))
	}
	return remedy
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
		for k, check := range curve.Checks {
			// One finding tells of each choice, by the first objective that it moved.
			if k == 0 || check.Choice != curve.Checks[k-1].Choice {
				check.Name, check.Remedy = s.Info.Objectives[check.Objective], s.remedy(check)
				a.Findings = diagnosis.Join(a.Findings, over.OfCheck(check.Check, a.Findings))
			}
		}
		if a.Gradient = append(a.Gradient, slopes); i == 0 {
			a.Slope, a.StdErr = slopes, stdErr
		}
	}
	runs := s.parts()
	a.Findings = diagnosis.Join(a.Findings,
		diagnosis.OfAveraging(runs*s.probeLength(), runs*response.Batches, s.Info.Times.Segment), diagnosis.OfProgress(complete))
	return complete, nil
}
