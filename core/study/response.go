package study

import (
	"context"
	"errors"
	"time"

	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/methods"
	"example.com/shadowlab/core/internal/methods/response"
	"example.com/shadowlab/core/internal/progress"
)

// Curve is a long-time average as a function of the parameter, near the case's own
// value s₀. Its maps are by objective.
type Curve struct {
	// Values holds those of the parameter. Each has an Average over a run of the
	// given Length in all, with its standard error.
	Values  []float64            `json:"values"`
	Length  float64              `json:"length"`
	Average map[string][]float64 `json:"average"`
	StdErr  map[string][]float64 `json:"stderr"`
	// Fit holds the coefficients of the fitted polynomial in s − s₀, from the constant up.
	Fit map[string][]float64 `json:"fit"`
	// Misfit is how far a cubic misses the averages, as a multiple of their noise.
	Misfit Values `json:"misfit"`

	// size is what the averages' rounding errors are relative to.
	size Values
}

// Probe names one of the long runs that a response curve is made of.
type Probe struct {
	// Parameter is the index of the parameter that has the Value.
	Parameter int
	Value     float64
	// Repeat tells the runs at one value apart.
	Repeat int
	// Level says how far the run's length, start, time step and grid are refined. Pass it on as it is.
	Level response.Level
	// Shape, unless zero, counts from 1 to the shape of a map whose strength the parameter is.
	Shape int
}

// Probed is the outcome of a [Probe].
type Probed struct {
	// Batches holds the means over some equal parts of the run, by objective. Watched holds those
	// of the variables in which a slow mode would show.
	Batches, Watched [][]float64
	// Yield holds those of the state along a push, if its strength is the parameter and the flow is chaotic.
	Yield []float64
	// Terms holds the size of what each of those is a sum of, which bounds its precision.
	Terms []float64
	// Flow is the kind of the case's own flow. FromStart says that it remembers its start.
	Flow      FlowKind
	FromStart bool
	// Escape, unless empty, says why there are none.
	Escape   string
	Seconds  float64
	Warnings []string
	Findings Findings
}

// Probe takes one of the runs that [Case.Response] asks for. The session must be
// that of the case's first seed. Unlike its other calls, several can run at once.
func (s *Session) Probe(ctx context.Context, probe Probe) (_ *Probed, err error) {
	defer progress.Guard(&err)
	work := s.work
	if probe.Shape != 0 {
		if work, err = s.underShape(probe.Shape - 1); err != nil {
			return nil, err
		}
	}
	if count := len(work.P); probe.Parameter < 0 || probe.Parameter >= count {
		return nil, badInput("there is no parameter %d; the system has %d", probe.Parameter, count)
	}
	began := time.Now()
	run, err := work.LongRun(ctx, probe.Parameter, probe.Value, probe.Repeat, probe.Level)
	if err != nil {
		return nil, err
	}
	findings := s.work.Facts.OfTrajectory()
	return &Probed{
		run.Batches, run.Watched, run.Yield, run.Terms, FlowKind(run.Flow), run.FromStart, run.Escape, time.Since(began).Seconds(),
		findings.Messages(), findings,
	}, nil
}

// Response returns the result of the method that Streams, from the probes that have
// been taken so far. It calls taken with each that it needs, and gets nil for one that
// is missing; once those have been taken, call it again. Until it is complete, the
// result is provisional, and may have no Sensitivity yet.
//
// [Run] does all this itself. Response is for a program with workers of its own.
func (c Case) Response(taken func(Probe) *Probed) (r MethodResult, complete bool) {
	c.Methods = []string{diagnosis.Response}
	s, err := c.setup(context.Background())
	if err != nil {
		return MethodResult{Warnings: []string{}, Error: err.Error()}, true
	}
	return s.response(taken)
}

// probes hands the probes that have been taken to package response, and asks for each once.
type probes struct {
	taken func(Probe) *Probed
	seen  map[Probe]*response.Run
	// Answer gathers their time and their findings.
	methods.Answer
}

func newProbes(taken func(Probe) *Probed) *probes {
	return &probes{taken: taken, seen: map[Probe]*response.Run{}}
}

func (p *probes) source(parameter, shape int) response.Source {
	return func(value float64, repeat int, level response.Level) *response.Run {
		probe := Probe{parameter, value, repeat, level, shape}
		if run, asked := p.seen[probe]; asked {
			return run
		}
		p.seen[probe] = nil
		if probed := p.taken(probe); probed != nil {
			p.Seconds, p.Findings = p.Seconds+probed.Seconds, diagnosis.Join(p.Findings, probed.Findings)
			p.seen[probe] = &response.Run{
				Batches: probed.Batches, Watched: probed.Watched, FromStart: probed.FromStart, Terms: probed.Terms,
				Yield: probed.Yield, Escape: probed.Escape, Flow: diagnosis.Kind(probed.Flow),
			}
		}
		return p.seen[probe]
	}
}

func (s setup) response(taken func(Probe) *Probed) (r MethodResult, complete bool) {
	var curves []response.Curve
	runs := newProbes(taken)
	for _, parameter := range s.work.Wanted() {
		curves = append(curves, s.work.Design(parameter).Estimate(runs.source(parameter, 0)))
	}
	a := runs.Answer
	complete, err := s.work.Conclude(&a, curves)
	if r = s.result(a); err != nil {
		r.Error = err.Error()
	} else if a.Slope != nil {
		s.recordCurve(&r, curves[0])
	}
	return r, complete
}

func (s setup) recordCurve(r *MethodResult, curve response.Curve) {
	r.Rough, r.Confirmed, r.Curve = map[string]bool{}, map[string]bool{}, &Curve{
		Values: curve.Values, Length: s.work.CurveLength(curve), Misfit: Values{}, size: Values{},
		Average: map[string][]float64{}, StdErr: map[string][]float64{}, Fit: map[string][]float64{},
	}
	for i, name := range s.work.Info.Objectives {
		fit, out := curve.Fits[i], r.Curve
		out.Average[name], out.StdErr[name], out.Fit[name] = fit.Mean, fit.StdErr, fit.Coefficients
		out.Misfit[name], out.size[name], r.Rough[name] = fit.Ratio, fit.Size, fit.Rough()
		r.Confirmed[name] = fit.Confirmed
	}
}

// respond takes the probes on the case's workers. If ctx ends, the result holds what was known by then.
func (s *Session) respond(ctx context.Context) (r MethodResult, err error) {
	err = s.take(ctx, len(s.work.Wanted())*response.Planned, func(taken func(Probe) *Probed) (complete bool) {
		r, complete = s.setup.response(taken)
		return complete
	})
	switch {
	case err != nil && ctx.Err() == nil:
		return MethodResult{}, err
	case r.Error != "":
		return r, errors.New(r.Error)
	}
	return r, err
}

// take calls use, and takes the probes that it has missed, until it is complete or ctx ends. About so
// many are planned.
func (s *Session) take(ctx context.Context, planned int, use func(taken func(Probe) *Probed) (complete bool)) error {
	taken := map[Probe]*Probed{}
	for {
		var missing []Probe
		complete := use(func(probe Probe) *Probed {
			if taken[probe] == nil {
				missing = append(missing, probe)
			}
			return taken[probe]
		})
		if complete || ctx.Err() != nil {
			return ctx.Err()
		}
		// How often a range will be halved is not known, so the last of the bar is slow.
		share := func(done int) float64 { return min(1, float64(done)/float64(planned)) }
		part, found := progress.Span(ctx, share(len(taken)), share(len(taken)+len(missing))), make([]*Probed, len(missing))
		err := progress.InParallel(part, s.setup.workers(), len(missing), func(ctx context.Context, i int) (err error) {
			found[i], err = s.Probe(ctx, missing[i])
			return err
		})
		if err != nil && ctx.Err() == nil {
			return err
		}
		for i, probe := range missing {
			taken[probe] = found[i]
		}
	}
}
