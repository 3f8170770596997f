package timedomain

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/dynamics/scheme"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
)

const (
	// transientBatches is the length of the discarded transient, in batches.
	transientBatches = 4
	// maxHalvings bounds how often the time step is halved.
	maxHalvings = 5
)

// Spectrum holds the leading Lyapunov exponents.
type Spectrum struct {
	// Exponents is in descending order, and Errors holds their standard errors.
	Exponents, Errors []float64
	// Positive counts the exponents that are more than one standard error above
	// zero. The zero exponent of a flow is never among them.
	Positive int
	// KaplanYorke is the dimension k + (λ_1 + … + λ_k)/|λ_(k+1)|, where k is the
	// most exponents whose sum is not negative.
	KaplanYorke float64
	// Closed is false if there are too few exponents for their sum to turn
	// negative, so that KaplanYorke is only a lower bound.
	Closed bool
	// Step is the time step that was used. Fault, unless empty, is the check that the exponents fail.
	Step  float64
	Fault string
}

// Lyapunov returns the count leading exponents by the method of Benettin,
// Galgani, Giorgilli and Strelcyn (Meccanica 15, 1980). Random tangents from the
// seed are orthonormalised at intervals, W = Q R, and
//
//	λ_k = (1/length) Σ log R_kk.
//
// The run begins at start, which should lie on the attractor, and first discards
// an eighth of length. The standard errors come from 32 batch means.
//
// The exponents are those of the time step, so they are checked against the
// equation, and the step is halved while they fail: a full spectrum must sum to the mean
// trace of the Jacobian, a flow that moves must have a zero exponent, and no exponent may
// be too fast for the step. The cost is count + 1 sweeps, in constant memory.
func Lyapunov(ctx context.Context, flow trajectory.Flow, start []float64, count int, length float64, seed uint64) (*Spectrum, error) {
	info, step := flow.Info, flow.MaxStep
	for halvings := 0; ; halvings, step = halvings+1, step/2 {
		if err := checkRun(length, length*transientBatches/batches, step); err != nil {
			return nil, err
		}
		b := newBenettin(ctx, flow, start, min(count+1, info.Size), step, seed)
		exponents, fault, err := b.measure(length, halvings < maxHalvings)
		if (fault != "" || errors.As(err, new(*scheme.BlowUp))) && halvings < maxHalvings {
			continue
		}
		if err != nil {
			return nil, err
		}
		spectrum := newSpectrum(exponents[:count], info.Size)
		spectrum.Step, spectrum.Fault = step, fault
		return spectrum, nil
	}
}

// measure returns the exponents in descending order, and the check that they fail, if
// any. If it may give up, it does so as soon as the step is seen to be too long.
func (b *benettin) measure(length float64, mayGiveUp bool) (exponents []exponent, fault string, err error) {
	defer catch(&err)
	b.tick()
	steps := int(max(1, scheme.Count(length/batches, b.h)))
	b.total = (transientBatches + batches) * steps
	duration, firstSpeed := float64(steps)*b.h, 0.0
	rates, traces := make([][batches]float64, b.frame.Rows), 0.0
	for batch := -transientBatches; batch < batches; batch++ {
		b.run(steps)
		if batch < 0 {
			firstSpeed = b.speed()
			continue
		}
		sum, size := 0.0, 0.0
		for k, growth := range b.growth {
			rates[k][batch] = growth / duration
			total := floats.Sum(rates[k][:]) / float64(batch+1)
			if sum, size = sum+total, size+math.Abs(total); math.Abs(total)*b.h > b.stepper.Faithful {
				fault = fmt.Sprintf("one of %.3g is too fast for the step", total)
			}
		}
		traces += b.trace / duration
		if trace := traces / float64(batch+1); len(rates) == len(b.u) && math.Abs(sum-trace) > 1e-3*size+1e-3/length {
			fault = fmt.Sprintf("they sum to %.4g, but the Jacobian's mean trace is %.4g", sum, trace)
		}
		if fault != "" && mayGiveUp {
			return nil, fault, nil
		}
	}
	for k := range rates {
		value, standardError := meanAndError(rates[k][:])
		exponents = append(exponents, exponent{value: value, standardError: standardError})
	}
	sort.SliceStable(exponents, func(i, j int) bool { return exponents[i].value > exponents[j].value })
	// f shrinks along a trajectory that is nearing a steady state, and is rounding error at one.
	moving := b.speed() > 1e-4*firstSpeed && b.speed()*b.h > 1e-12*kernel.Norm(b.u)
	if moving && !markNeutral(exponents, length, len(b.u)) {
		fault = cmp.Or(fault, "a flow that moves has a zero exponent, and none is zero")
	}
	return exponents, fault, nil
}

// markNeutral marks the exponent nearest to zero as that of the flow's own direction.
// It returns false if the exponents pass zero, or are all there are, and none is near it.
func markNeutral(exponents []exponent, length float64, n int) bool {
	nearest := &exponents[0]
	for k := range exponents {
		if math.Abs(exponents[k].value) < math.Abs(nearest.value) {
			nearest = &exponents[k]
		}
	}
	// A tangent along f grows by the ratio of two speeds, taken here as up to e¹⁰.
	nearest.neutral = math.Abs(nearest.value) <= 4*nearest.standardError+10/length
	return nearest.neutral || len(exponents) < n && exponents[len(exponents)-1].value > 0
}

// exponent is an estimate. A neutral one is known to be zero.
type exponent struct {
	value, standardError float64
	neutral              bool
}

// newSpectrum sums up the leading exponents of a system of size n.
func newSpectrum(exponents []exponent, n int) *Spectrum {
	s, sum := &Spectrum{KaplanYorke: float64(len(exponents))}, 0.0
	for k, e := range exponents {
		s.Exponents, s.Errors = append(s.Exponents, e.value), append(s.Errors, e.standardError)
		if e.neutral {
			continue
		}
		if e.value > e.standardError {
			s.Positive++
		}
		if !s.Closed && sum+e.value < 0 {
			s.KaplanYorke, s.Closed = float64(k)-sum/e.value, true
		}
		sum += e.value
	}
	s.Closed = s.Closed || len(exponents) == n
	return s
}

// benettin takes a state and an orthonormal frame of tangents along.
type benettin struct {
	*linearizer
	*orthogonalizer
	pacer
	u     []float64
	frame kernel.Matrix
	// growth holds Σ log R_kk over the last run, and trace the integral of the Jacobian's trace.
	growth []float64
	trace  float64
	// weights holds each stage's share in a step.
	weights []float64
	// interval counts the steps between orthonormalisations, done those taken and
	// total those planned.
	interval, done, total int
}

func newBenettin(ctx context.Context, flow trajectory.Flow, start []float64, rows int, step float64, seed uint64) *benettin {
	n := len(start)
	b := &benettin{
		linearizer: newLinearizer(flow, step), orthogonalizer: newOrthogonalizer(n, seed), pacer: pacer{ctx: ctx},
		u: slices.Clone(start), frame: kernel.New(rows, n),
		growth: make([]float64, rows), weights: flow.Scheme.Weights(), interval: 1,
	}
	randomize(b.frame, b.rng)
	for k := range rows {
		b.extend(b.frame, k)
	}
	return b
}

func (b *benettin) speed() float64 { return kernel.Norm(b.recorder.rate(b.u)) }

// run takes a number of steps.
func (b *benettin) run(steps int) {
	// The rates can change faster than the interval adapts, so it also ends once the
	// Jacobian's diagonal could have shrunk a tangent by this logarithm.
	const mostStrain = 16
	clear(b.growth)
	b.trace = 0
	for steps > 0 {
		taken := 0
		for strain := 0.0; taken < min(b.interval, steps) && strain < mostStrain; taken++ {
			b.done++
			b.fraction = span{0, 1}.at(b.done, b.total)
			b.advance(&b.pacer, b.u, b.frame, unforced)
			diagonal := func(stage int) []float64 { return b.band(b.latest, stage).Row(b.diagonals / 2) }
			if b.frame.Rows == len(b.u) {
				for stage, weight := range b.weights {
					b.trace += b.h * weight * floats.Sum(diagonal(stage))
				}
				strain += b.h * floats.Norm(diagonal(0), math.Inf(1))
			}
		}
		b.renew(taken)
		steps -= taken
	}
}

// renew orthonormalises the frame after a number of steps, and chooses the next
// interval so that no tangent grows more than about e² times or shrinks more
// than about e⁸ times.
func (b *benettin) renew(steps int) {
	t := float64(b.done) * b.h
	switch {
	case !(kernel.Norm(b.u) < maxNorm):
		giveUp(&scheme.BlowUp{Time: t, Step: b.h})
	case !finite(kernel.Norm(flat(b.frame))):
		giveUp(notFinite("the Jacobian or a tangent", t))
	}
	strain := 0.0
	for k := range b.growth {
		growth := math.Log(max(b.extend(b.frame, k)[k], 1/maxNorm))
		b.growth[k] += growth
		strain = max(strain, growth/2, -growth/8)
		b.spend(4 * k * b.width)
	}
	b.interval = int(max(1, min(float64(steps)/strain, 2*float64(b.interval), 1000)))
}

// LyapunovBytes estimates the peak memory of Lyapunov.
func LyapunovBytes(flow trajectory.Flow, count int) float64 {
	n := flow.Info.Size
	return linearizerBytes(flow) + float64(min(count+1, n))*(vectorBytes(n)+8*(batches+8))
}
