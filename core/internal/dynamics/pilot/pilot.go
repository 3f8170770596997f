// Package pilot finds the scales of a system from a short run that assumes none.
//
// It first explores with an adaptive step, until the statistics of the motion stop
// changing. That gives the time step, the sizes of the variables and the period of
// their fastest swing. A run at a fixed step then gives the rate at which
// perturbations grow, and the spectrum. The runs take the same bits on every platform.
package pilot

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"

	"example.com/shadowlab/core/internal/diagnosis"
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
	// Begin turns noise in [−1, 1) into a start, given each field's spread.
	Begin func(u, spreads []float64)
}

// Scales holds what a pilot run finds. The times are those of system.Times.
type Scales struct {
	Step, T, Spinup, Sample, Cutoff, Segment, Average float64
	// Sizes holds how much each field varies, and Spreads how far a seed may move it.
	Sizes, Spreads []float64
}

// ErrEscape is the error of a solution that has no scales.
var ErrEscape = errors.New("the solution escapes to infinity, or becomes NaN, however short the time step, " +
	"so it has no long-time average; check the signs, the parameters and the start")

const (
	// few is the largest state that counts as an ODE of a few variables. Such a system
	// needs a longer T and more harmonics than a field, which averages over space.
	few = 16
	// budget is the most steps of one component that each stage may take.
	budget = 4e7
)

// affordable returns how many steps each stage may take.
func (p Problem) affordable() float64 { return budget / (float64(p.Size+8) * max(1, p.Weight)) }

func (p Problem) stepper() *scheme.Stepper { return scheme.Default.Stepper(p.Equation, p.Size, p.P) }

// Find runs the pilot.
func Find(ctx context.Context, p Problem) (Scales, error) {
	seen, err := explore(ctx, p)
	if err != nil {
		return Scales{}, err
	}
	s := Scales{Step: roundDown(seen.step), Sizes: seen.sizes}
	for _, size := range seen.sizes {
		s.Spreads = append(s.Spreads, roundDown(0.02*size))
	}
	if seen.period == 0 { // it comes to rest, or never swings
		s.Spinup, s.Segment = round(seen.settled), round(seen.settled/20)
		s.T, s.Cutoff = round(10*s.Segment), round(2/s.Segment)
	} else if err := s.measure(ctx, p, seen); err != nil {
		return Scales{}, err
	}
	s.Sample = diagnosis.Round(s.Step*max(1, math.Floor(0.2/s.Cutoff/s.Step+1e-9)), 6)
	if s.Average = round(3000 * s.Segment); seen.period == 0 {
		s.Average = round(100 * s.Segment)
	} else if p.Size <= few {
		s.Average = round(min(30000*s.Segment, max(s.Average, 2e6*s.Step)))
	}
	return s, s.keepInBasin(ctx, p)
}

// measure sets the times of a flow that keeps swinging.
func (s *Scales) measure(ctx context.Context, p Problem, seen exploration) error {
	segments, swings, leftOut := 10.0, 20.0, 5e-3
	if p.Size <= few {
		segments, swings, leftOut = 40, 200, 3e-6
	}
	var run observation
	for halvings := 0; ; halvings++ {
		var err error
		if run, err = observe(ctx, p, seen, s.Step, swings*seen.period); err == nil {
			break
		}
		if ctx.Err() != nil || halvings == 3 {
			return err
		}
		s.Step /= 2
	}
	s.Segment, s.Spinup = 0.6*seen.period, max(seen.settled, 30*seen.period)
	length := segments * s.Segment
	if rate := run.Rate(); run.Chaotic() {
		s.Segment = min(s.Segment, 1/rate)
		s.Spinup, length = max(seen.settled, 50*s.Segment, 15/rate), max(segments*s.Segment, 6/rate)
	}
	s.Segment, s.Spinup, s.Cutoff = round(s.Segment), round(s.Spinup), round(max(run.cutoff(leftOut), 1/seen.period))
	if !run.Chaotic() && p.Size <= few {
		s.refineStep(ctx, p, seen.u)
		s.settle(ctx, p)
	}

	// A harmonic solve takes about 2 n (w+2)² (2q)³ operations.
	width := float64(p.Bandwidth + 2)
	most := min(300, max(20, math.Cbrt(1e9/(float64(p.Size)*width*width))))
	s.T = round(max(min(length, most/s.Cutoff), min(length, 3*seen.period)))
	s.Cutoff = min(s.Cutoff, round(1.3*most/s.T))
	return nil
}

// keepInBasin shrinks the spreads, and then the step, until some seeds survive the
// spin-up. If that fails, the case's own run will say why.
func (s *Scales) keepInBasin(ctx context.Context, p Problem) error {
	seeds := 1
	if p.Size <= few {
		seeds = 8
	}
	stepper := p.stepper()
	survives := func(seed int) bool {
		u := p.start(uint64(seed), s.Spreads)
		steps := min(s.Spinup/s.Step, p.affordable()/float64(seeds))
		return stepper.Advance(progress.Span(ctx, 1, 1), u, 0, s.Step, int(steps)) == nil
	}
	for attempt, seed := 0, 0; attempt < 6 && seed < seeds; {
		switch {
		case survives(seed):
			seed++
			continue
		case attempt < 3:
			for field := range s.Spreads {
				s.Spreads[field] = diagnosis.Round(s.Spreads[field]/10, 6)
			}
		default:
			s.Step /= 2
		}
		attempt, seed = attempt+1, 0
	}
	return ctx.Err()
}

func (p Problem) start(seed uint64, spreads []float64) []float64 {
	u := noise(p.Size, seed)
	p.Begin(u, spreads)
	return u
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
