package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"example.com/shadowlab/core/internal/methods/response"
	"example.com/shadowlab/core/internal/methods/timedomain"
	"example.com/shadowlab/core/internal/progress"
)

const responseName = "response"

var responseMethod = Method{
	Name: responseName, Title: "True slope", Color: "#5c6670", Kind: Reference,
	Help:    "the slope of the long-time average itself, from a fit to many long runs",
	Streams: true, solve: solveResponse, cost: responseCost, check: checkResponse,
	seeds: func(Case) int { return 1 },
}

var averagingSetting = number(Setting{
	Name: "averaging", Label: "True slope: averaging time",
	Help: "total length of the runs that response fits", Min: shortest, Max: 1000 * longest,
	auto: "auto", later: true, usedBy: responseName,
}, func(c *Case) *float64 { return &c.Averaging })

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
}

// Probed is the outcome of a [Probe].
type Probed struct {
	// Batches holds the means over some equal parts of the run, by objective.
	Batches [][]float64
	// Terms holds the size of what each objective is a sum of, which bounds its precision.
	Terms []float64
	// Flow is the kind of the case's own flow.
	Flow FlowKind
	// Escape, unless empty, says why there are none.
	Escape   string
	Seconds  float64
	Warnings []string
}

// probeLength is that of one run. By default all of them together last twelve of the
// system's long averages, or for a small system about a second of computing.
func (s setup) probeLength() float64 {
	const averages, updates = 12, 8e7 // of one component through one step
	affordable := updates / (float64(s.info.Size+1) * s.model().Cost.Weight()) * s.sys.MaxStep(s.Parameters)
	total := cmp.Or(s.Averaging, max(averages*s.info.Times.Average, affordable))
	return total / (response.Values * response.Rounds)
}

// probeSpinup is the time discarded before a run. That starts on the attractor of
// another value, so it needs a spin-up even if the case has none.
func (s setup) probeSpinup() float64 { return max(s.Spinup, s.info.Times.Spinup) }

// probeInterval is how often a run takes the objectives. The samples resolve five times the
// highest frequency that matters, so a quarter of them alias nothing into the mean.
func (s setup) probeInterval() float64 { return 4 * s.info.Times.Sample }

func (s setup) probeSteps() float64 { return s.steps(s.probeLength() + s.probeSpinup()) }

func responseCost(s setup) cost {
	runs := float64(len(s.wanted()) * response.Values * (response.Rounds + 1))
	return cost{seconds: runs * s.probeSteps() * s.secondsPerPlainStep()}
}

func checkResponse(s setup) error {
	if steps := s.probeSteps(); steps > maxLongRun/2 {
		return badInput("each of response's runs would take %.2g time steps; reduce averaging, or raise dx or dt", steps)
	}
	return nil
}

// design returns where a parameter's values may lie. Its scale is its own size or,
// if it may be zero, at least a third of its slider.
func (s setup) design(parameter int) response.Design {
	r, value := s.model().Parameters[parameter], s.Parameters[parameter]
	d := response.Design{Centre: value, Scale: math.Abs(value), Min: r.Min, Max: r.Max}
	if value == 0 || s.reachesZero(parameter) || r.Slider[0]*r.Slider[1] <= 0 {
		d.Scale = max(d.Scale, (r.Slider[1]-r.Slider[0])/3)
	}
	return d
}

// Probe takes one of the runs that [Case.Response] asks for. The session must be
// that of the case's first seed. Unlike its other calls, several can run at once.
func (s *Session) Probe(ctx context.Context, probe Probe) (_ *Probed, err error) {
	defer guard(&err)
	tr, began := s.tr, time.Now()
	if probe.Parameter < 0 || probe.Parameter >= len(tr.P) {
		return nil, badInput("there is no parameter %d; the system has %d", probe.Parameter, len(tr.P))
	}
	p := slices.Clone(tr.P)
	p[probe.Parameter] = probe.Value

	probed := &Probed{Warnings: s.commonWarnings(), Terms: s.terms(), Flow: s.seed.Flow.Kind}
	probed.Batches, err = timedomain.BatchMeans(ctx, tr.System, p, s.probeStart(probe, p), timedomain.LongRun{
		Length: s.setup.probeLength(), Spinup: s.setup.probeSpinup(), Batches: response.Batches,
		Step: cmp.Or(s.setup.Dt, tr.System.MaxStep(p)), Every: s.setup.probeInterval(),
	})
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil {
		probed.Escape = fmt.Sprintf("at %s = %.6g, %v", tr.Info.Parameters[probe.Parameter].Name, probe.Value, err)
	}
	probed.Seconds = time.Since(began).Seconds()
	return probed, nil
}

// terms returns Σ |u ∂J/∂u| for each objective, at the trajectory's start. The seeds' spread
// gives a size to a state that has decayed to nothing.
func (s *Session) terms() []float64 {
	u, spread := s.tr.U.Row(0), s.setup.info.DefaultSpread()
	sums, du, dp := make([]float64, len(s.swings)), make([]float64, len(u)), make([]float64, len(s.tr.P))
	for objective := range sums {
		s.tr.System.Gradient(du, dp, u, s.tr.P, objective)
		for i, v := range u {
			if term := float64((math.Abs(v) + spread) * math.Abs(du[i])); finite(term) {
				sums[objective] += term
			}
		}
	}
	return sums
}

// probeStart returns the first state of a probe's run, which has the parameters p.
func (s *Session) probeStart(probe Probe, p []float64) []float64 {
	switch {
	case s.remembers && s.seed.Flow.Kind == Chaotic:
		return s.startAt(p, probe.Repeat)
	case s.remembers:
		return s.startAt(p, 0)
	}
	// The run starts from a sample, moved a little towards another. That suits any
	// scale, and keeps what the equation conserves, if that is linear in the state.
	rng := rand.New(rand.NewPCG(uint64(s.setup.Seed)<<20+uint64(probe.Repeat), math.Float64bits(probe.Value)))
	rows := uint64(s.tr.U.Rows)
	from := rng.Uint64() % rows
	start, towards := slices.Clone(s.tr.U.Row(int(from))), s.tr.U.Row(int((from+rows/2)%rows))
	share := float64(1+rng.Uint64()%1024) / (1 << 20)
	for i := range start {
		start[i] += float64(share * (towards[i] - start[i]))
	}
	return start
}

// Response returns the result of the method that Streams, from the probes that have
// been taken so far. It calls taken with each that it needs, and gets nil for one that
// is missing; once those have been taken, call it again. Until it is complete, the
// result is provisional, and may have no Sensitivity yet.
//
// [Run] does all this itself. Response is for a program with workers of its own.
func (c Case) Response(taken func(Probe) *Probed) (r MethodResult, complete bool) {
	c.Methods = []string{responseName}
	s, err := c.setup()
	if err != nil {
		return MethodResult{Warnings: []string{}, Error: err.Error()}, true
	}
	return s.response(taken)
}

func (s setup) response(taken func(Probe) *Probed) (r MethodResult, complete bool) {
	r.Warnings, complete = []string{}, true
	seen, unanswered := map[Probe]*Probed{}, false
	for _, parameter := range s.wanted() {
		curve := s.design(parameter).Estimate(func(value float64, repeat int) *response.Run {
			probe := Probe{parameter, value, repeat}
			probed, asked := seen[probe]
			if !asked {
				probed = taken(probe)
				seen[probe] = probed
			}
			if probed == nil {
				return nil
			}
			if !asked {
				r.Seconds += probed.Seconds
				r.addWarnings(probed.Warnings)
			}
			return &response.Run{
				Batches: probed.Batches, Terms: probed.Terms, Escape: probed.Escape,
				Stable: probed.Flow == Steady || probed.Flow == Cycle,
			}
		})
		complete, unanswered = complete && curve.Complete, unanswered || curve.Fits == nil
		if curve.Fits != nil {
			s.recordCurve(&r, parameter, curve)
		} else if curve.Complete {
			r.Error = "there is no range of the parameter to fit on"
			if curve.Escapes != nil {
				r.Error += ": " + curve.Escapes[0]
			}
		}
	}
	if unanswered {
		return MethodResult{Seconds: r.Seconds, Warnings: r.Warnings, Error: r.Error}, complete
	}
	if enough := 2 * response.Batches * s.info.Times.Segment; s.probeLength() < enough {
		r.Warnings = append(r.Warnings, fmt.Sprintf("The runs are too short for independent batches, so the error bar "+
			"may be too small. Raise averaging to at least %g.", enough*response.Values*response.Rounds))
	}
	if !complete {
		r.Warnings = append(r.Warnings, "Not all of the runs are in, so the slope and its error are provisional.")
	}
	return r, complete
}

// recordCurve puts one parameter's slopes into a result, and its curve if it is the first.
func (s setup) recordCurve(r *MethodResult, parameter int, curve response.Curve) {
	name := s.info.Parameters[parameter].Name
	out := &Curve{
		Values: curve.Values, Length: float64(curve.Repeats) * s.probeLength(), Misfit: Values{}, size: Values{},
		Average: map[string][]float64{}, StdErr: map[string][]float64{}, Fit: map[string][]float64{},
	}
	var misses []string
	slopes, stdErr, rough := make([]float64, len(curve.Fits)), Values{}, map[string]bool{}
	for i, objective := range s.info.Objectives {
		fit := curve.Fits[i]
		slopes[i], stdErr[objective], rough[objective] = fit.Coefficients[1], fit.SlopeError, fit.Rough
		out.Average[objective], out.StdErr[objective] = fit.Mean, fit.StdErr
		out.Fit[objective], out.Misfit[objective], out.size[objective] = fit.Coefficients, fit.Misfit, fit.Size
		if fit.Rough {
			misses = append(misses, fmt.Sprintf("that of %s by %.0f times its noise", objective, fit.Misfit))
		}
	}
	if misses != nil {
		r.Warnings = append(r.Warnings, fmt.Sprintf("A rough average has no slope, and its number is only a trend. From "+
			"%s = %.6g to %.6g, a cubic misses %s.",
			name, curve.Values[0], curve.Values[len(curve.Values)-1], strings.Join(misses, ", and ")))
	}
	if curve.Escapes != nil {
		r.Warnings = append(r.Warnings, fmt.Sprintf("The fit leaves out %d values of %s, first because %s.",
			len(curve.Escapes), name, curve.Escapes[0]))
	}
	s.record(r, parameter, slopes)
	if parameter == s.wrt {
		r.StdErr, r.Rough, r.Curve = stdErr, rough, out
	}
}

// solveResponse takes the probes on the case's workers. If ctx ends, r holds what
// was known by then.
func solveResponse(ctx context.Context, s *Session, r *MethodResult, _ bool) error {
	taken := map[Probe]*Probed{}
	for {
		var missing []Probe
		result, complete := s.setup.response(func(probe Probe) *Probed {
			if taken[probe] == nil {
				missing = append(missing, probe)
			}
			return taken[probe]
		})
		*r = result
		switch {
		case complete && r.Error != "":
			return errors.New(r.Error)
		case complete || ctx.Err() != nil:
			return ctx.Err()
		}
		// How often the range will be halved is not known, so the last of the bar is slow.
		planned := float64(len(s.setup.wanted()) * response.Values * (response.Rounds + response.Halvings/2))
		done := float64(len(taken))
		part := progress.Span(ctx, min(1, done/planned), min(1, (done+float64(len(missing)))/planned))
		found := make([]*Probed, len(missing))
		err := inParallel(part, s.setup.workers(), len(missing), func(ctx context.Context, i int) (err error) {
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
