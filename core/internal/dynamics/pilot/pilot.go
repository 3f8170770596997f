// Package pilot finds the scales of a system from a short run that assumes none.
//
// It first explores with an adaptive step, until the statistics of the motion stop changing.
// That gives the time step, the sizes of the variables and the period of their fastest swing. A
// field whose own grid is too stiff for that is explored on a coarser one. A run at a fixed step
// then gives the rate at which perturbations grow, and the spectrum. Last, the steps and the
// seeds are tried. The runs take the same bits on every platform.
package pilot

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/dynamics/probe"
	"example.com/shadowlab/core/internal/dynamics/scheme"
	"example.com/shadowlab/core/internal/progress"
)

// Problem is what a pilot run needs.
type Problem struct {
	scheme.Equation
	P []float64
	// Size is the length of the state. Its component i belongs to the field i % Fields,
	// and the components of a field share one scale.
	Size, Fields int
	// Bandwidth is that of the Jacobian, and decides how many harmonics are affordable.
	Bandwidth int
	// Weight, if over 1, is how many times the usual time a step takes.
	Weight float64
	// Begin turns noise in [−1, 1) into a start, given each field's spread and whether it is positive.
	Begin func(u, spreads []float64, positive []bool)

	// Cells, unless zero, counts those of a grid. OnGrid returns the problem on a coarser one, and
	// Resample takes a state from there to this problem's.
	Cells    int
	OnGrid   func(cells int) (Problem, error)
	Resample func(u []float64, cells int) []float64
}

// Scales holds what a pilot run finds. The times are those of system.Times.
type Scales struct {
	Step, T, Spinup, Sample, Cutoff, Segment, Average float64
	// Sizes holds how much each field varies, and Spreads how far a seed may move it. Positive,
	// unless nil, marks the fields that a seed must not make negative.
	Sizes, Spreads []float64
	Positive       []bool
	// Radius, unless zero, bounds |λ| for the Jacobian's eigenvalues λ. StiffStep, unless zero, is
	// a time step at which scheme.Stiff is stable and accurate.
	Radius, StiffStep float64
	// Cells is the Problem's.
	Cells int
	// Unfinished says that the budget ran out while the motion was still changing.
	Unfinished bool
}

// ErrEscape is the error of a solution that has no scales.
var ErrEscape = errors.New("the solution escapes to infinity, or becomes NaN, however short the time step, " +
	"so it has no long-time average; check the signs, the parameters and the start")

// budget is the most steps of one component that each stage may take.
const budget = 4e7

// affordable returns how many steps each stage may take.
func (p Problem) affordable() float64 { return budget / (float64(p.Size+8) * max(1, p.Weight)) }

// between returns a value that suits the size of the state. A field averages over space, and so
// needs a shorter run and fewer harmonics than a few variables do. From 8 numbers to 64 the
// value goes smoothly from the one to the other.
func (p Problem) between(few, many float64) float64 {
	return few * math.Pow(many/few, max(0, min(math.Log2(float64(p.Size)/8)/3, 1)))
}

func (p Problem) probe(steps *scheme.Scheme, dt float64) probe.Probe {
	return probe.Probe{Stepper: steps.Stepper(p.Equation, p.Size, p.P), Dt: dt}
}

// Each returns the size of every component of a state of n numbers, or nil if no field has one. None is zero.
func (s Scales) Each(n int) []float64 {
	if !slices.ContainsFunc(s.Sizes, func(size float64) bool { return size > 0 }) {
		return nil
	}
	all := slices.Repeat(s.Sizes, n/len(s.Sizes))
	for i, size := range all {
		all[i] = cmp.Or(size, slices.Max(s.Sizes))
	}
	return all
}

// each is Scales.Each for some sizes of the fields, and is never nil.
func (p Problem) each(sizes []float64) []float64 {
	if all := (Scales{Sizes: sizes}).Each(p.Size); all != nil {
		return all
	}
	return slices.Repeat([]float64{1}, p.Size)
}

// Find runs the pilot.
func Find(ctx context.Context, p Problem) (Scales, error) {
	seen, on, err := scout(ctx, p)
	if err != nil {
		return Scales{}, err
	}
	s := Scales{Step: roundDown(seen.step), Sizes: seen.sizes, Cells: p.Cells, Unfinished: seen.unfinished}
	if slices.Contains(seen.positive, true) {
		s.Positive = seen.positive
	}
	for _, size := range seen.sizes {
		s.Spreads = append(s.Spreads, roundDown(0.02*size))
	}
	if seen.period == 0 { // it comes to rest, or never swings
		s.Spinup, s.Segment = round(seen.settled), round(seen.settled/20)
		s.T, s.Cutoff, s.Average = round(10*s.Segment), round(2/s.Segment), round(100*s.Segment)
	} else if err := s.measure(ctx, on, seen); err != nil {
		return Scales{}, err
	}
	if on.Cells != p.Cells {
		seen.u = p.Resample(seen.u, on.Cells)
	}
	s.findSteps(ctx, p, seen)
	step := max(s.Step, s.StiffStep)
	s.Sample = diagnosis.Round(step*max(1, math.Floor(0.2/s.Cutoff/step+1e-9)), 6)
	return s, ctx.Err()
}

// scout explores the problem, and returns it on the grid that it was explored on. That is the
// finest that the budget allows, of its own and of those with half, a quarter, … of its cells.
func scout(ctx context.Context, p Problem) (seen exploration, on Problem, err error) {
	const fewest = 64 // cells
	err = ErrEscape
	for halvings := int(math.Log2(max(1, float64(p.Cells)/fewest))); halvings >= 0 && ctx.Err() == nil; halvings-- {
		next := p
		if halvings > 0 {
			var refused error
			if next, refused = p.OnGrid(p.Cells >> halvings); refused != nil {
				continue
			}
		}
		// The steps shorten as the radius grows.
		if err == nil && seen.steps*next.startRadius()/on.startRadius() > next.affordable() {
			break
		}
		finer, failure := explore(ctx, next)
		if err == nil && failure == nil && finer.unfinished && !seen.unfinished {
			break
		}
		seen, on, err = finer, next, failure
	}
	return seen, on, cmp.Or(ctx.Err(), err)
}

func (p Problem) startRadius() float64 {
	e := newExplorer(p)
	return e.Radius(e.u, p.each(e.largest))
}

// measure sets the times of a flow that keeps swinging.
func (s *Scales) measure(ctx context.Context, p Problem, seen exploration) error {
	run, err := observe(ctx, p, seen, s.Step)
	for halvings := 0; err != nil || run.longStep; halvings++ {
		if ctx.Err() != nil || halvings == mostHalvings {
			break
		}
		s.Step /= 2
		run, err = observe(ctx, p, seen, s.Step)
	}
	if err != nil {
		return err
	}
	segments := p.between(40, 10)
	s.Segment, s.Spinup = 0.6*seen.period, max(seen.settled, 30*seen.period)
	length := segments * s.Segment
	if rate := run.Rate(); run.Chaotic() {
		// The fastest swing may be far faster than the chaos.
		s.Segment = min(max(s.Segment, 0.1/rate), 1/rate)
		s.Spinup, length = max(seen.settled, 50*s.Segment, 15/rate), max(segments*s.Segment, 6/rate)
	} else {
		s.Spinup = run.settle(progress.Span(ctx, 0.9, 0.9), p.start(0, s.Spreads, s.Positive), s.Spinup)
	}
	s.Segment, s.Spinup = round(s.Segment), round(s.Spinup)
	s.Cutoff = round(max(run.cutoff(p.between(3e-6, 5e-3)), 1/seen.period))
	s.Average = round(min(p.between(30000, 3000)*s.Segment, max(3000*s.Segment, 2e6*s.Step)))

	// T and then the cutoff give way to the cost of the harmonics, but never below what chaos and the spectrum need.
	most, least := MostHarmonics(p.Size, p.Bandwidth), 3*seen.period
	if run.Chaotic() {
		least = max(least, 6/run.Rate())
	}
	s.T = round(min(length, max(most/s.Cutoff, least)))
	s.Cutoff = min(s.Cutoff, max(round(1.3*most/s.T), round(run.cutoff(5e-3))))
	return nil
}

// MostHarmonics returns the highest q at which a harmonic solve takes about a second. It takes about
// 2 n (w+2)² (2q)³ operations for a state of n numbers, and a Jacobian of bandwidth w.
func MostHarmonics(n, w int) float64 {
	return min(300, max(20, math.Cbrt(1e9/(float64(n)*float64(w+2)*float64(w+2)))))
}

func (p Problem) start(seed uint64, spreads []float64, positive []bool) []float64 {
	u := noise(p.Size, seed)
	p.Begin(u, spreads, positive)
	return u
}

// Offset returns how far a seed moves a component from its start, given noise in [−1, 1). One
// that is positive stays so.
func Offset(start, noise, spread float64, positive bool) float64 {
	switch {
	case positive && start > 0:
		spread = min(spread, start/2)
	case positive && start == 0:
		noise = math.Abs(noise)
	}
	return float64(spread * noise)
}

func noise(n int, seed uint64) []float64 {
	source, u := rand.NewPCG(seed, 1), make([]float64, n)
	for i := range u {
		u[i] = float64(float64(source.Uint64()>>11)/(1<<52)) - 1
	}
	return u
}

// roundDown returns the largest round number up to v.
func roundDown(v float64) float64 {
	if v == 0 {
		return 0
	}
	decade, best := math.Pow10(int(math.Floor(math.Log10(v)+1e-9))), 1.0
	for _, leading := range []float64{1.5, 2, 2.5, 3, 4, 5, 6, 8} {
		if leading*decade <= v*(1+1e-9) {
			best = leading
		}
	}
	return diagnosis.Round(best*decade, 6)
}

// round returns a round number near v.
func round(v float64) float64 { return roundDown(1.15 * v) }
