package timedomain

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/shadowlab/core/internal/kernel"
	"example.com/shadowlab/core/internal/trajectory"
	"example.com/shadowlab/core/system"
)

// transientBatches is the length of the discarded transient, in batches.
const transientBatches = 4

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
}

// Lyapunov returns the count leading exponents by the method of Benettin,
// Galgani, Giorgilli and Strelcyn (Meccanica 15, 1980). Random tangents from the
// seed are orthonormalised at intervals, W = Q R, and
//
//	λ_k = (1/length) Σ log R_kk.
//
// The intervals adapt to the rates found. The first tangent is f itself, so the
// zero exponent of a flow is told from its neighbours however close they are.
// The run begins at start, which should lie on the attractor, and first discards
// an eighth of length. The standard errors come from 32 batch means. A step of
// zero takes the system's MaxStep.
//
// The cost is count + 1 sweeps, in constant memory. The exponents are those of
// the Runge–Kutta map, and differ from the equation's where |λ| step nears 1.
func Lyapunov(ctx context.Context, sys system.System, p, start []float64, count int, length, step float64, seed uint64) (*Spectrum, error) {
	info := sys.Info()
	if err := checkStart(info, p, start); err != nil {
		return nil, err
	}
	if count < 1 || count > info.Size {
		return nil, fmt.Errorf("count cannot be %d; the system has %d exponents", count, info.Size)
	}
	if step == 0 {
		step = sys.MaxStep(p)
	}
	if err := checkRun(length, length*transientBatches/batches, step); err != nil {
		return nil, err
	}
	b := newBenettin(ctx, sys, p, start, min(count+1, info.Size), step, seed)
	if err := b.tick(); err != nil {
		return nil, err
	}
	steps := int(max(1, trajectory.Steps(length/batches, step)))
	b.total = (transientBatches + batches) * steps
	duration := float64(steps) * step
	rates := make([][batches]float64, b.frame.Rows)
	for batch := -transientBatches; batch < batches; batch++ {
		if err := b.run(steps); err != nil {
			return nil, err
		}
		if batch >= 0 {
			for k, growth := range b.growth {
				rates[k][batch] = growth / duration
			}
		}
	}
	exponents := make([]exponent, len(rates))
	for k := range exponents {
		exponents[k].value, exponents[k].standardError = meanAndError(rates[k][:])
	}
	// f also shrinks along a trajectory that is still nearing a steady state.
	first := &exponents[0]
	first.neutral = b.onFlow && first.value >= -3*first.standardError-0.1/(batches*duration)
	slices.SortStableFunc(exponents, func(x, y exponent) int { return cmp.Compare(y.value, x.value) })
	return newSpectrum(exponents[:count], info.Size), nil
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
	sys   system.System
	p, u  []float64
	frame kernel.Matrix
	// onFlow says that the first tangent still follows f, whose norm was speed at
	// the last orthonormalisation.
	onFlow bool
	speed  float64
	f      []float64
	// growth holds Σ log R_kk over the last run.
	growth []float64
	// interval counts the steps between orthonormalisations, done those taken and
	// total those planned.
	interval, done, total int
}

func newBenettin(ctx context.Context, sys system.System, p, start []float64, rows int, step float64, seed uint64) *benettin {
	n := len(start)
	b := &benettin{
		linearizer: newLinearizer(sys, p, step), orthogonalizer: newOrthogonalizer(n, seed), pacer: pacer{ctx: ctx},
		sys: sys, p: p, u: slices.Clone(start), frame: kernel.New(rows, n),
		f: make([]float64, n), growth: make([]float64, rows), interval: 1,
	}
	randomize(b.frame, b.rng)
	sys.RHS(b.f, b.u, p)
	b.speed = kernel.Norm(b.f)
	if b.onFlow = b.speed > 1/maxNorm; b.onFlow {
		copy(b.frame.Row(0), b.f)
	}
	for k := range rows {
		b.extend(b.frame, k)
	}
	return b
}

// run takes a number of steps.
func (b *benettin) run(steps int) error {
	clear(b.growth)
	for steps > 0 {
		taken := min(b.interval, steps)
		for range taken {
			b.done++
			b.fraction = span{0, 1}.at(b.done, b.total)
			if err := b.advance(&b.pacer, b.u, b.frame, unforced); err != nil {
				return err
			}
		}
		if err := b.renew(taken); err != nil {
			return err
		}
		steps -= taken
	}
	return nil
}

// renew orthonormalises the frame after a number of steps, and chooses the next
// interval so that no tangent grows more than about e² times or shrinks more
// than about e⁸ times.
func (b *benettin) renew(steps int) error {
	t := float64(b.done) * b.h
	switch {
	case !(kernel.Norm(b.u) < maxNorm):
		return &trajectory.BlowUp{Time: t, Step: b.h}
	case !finite(kernel.Norm(flat(b.frame))):
		return notFinite("the Jacobian or a tangent", t)
	}
	b.followFlow()
	strain := 0.0
	for k := range b.growth {
		growth := math.Log(max(b.extend(b.frame, k)[k], 1/maxNorm))
		b.growth[k] += growth
		strain = max(strain, growth/2, -growth/8)
		if err := b.spend(4 * k * b.width); err != nil {
			return err
		}
	}
	b.interval = int(max(1, min(float64(steps)/strain, 2*float64(b.interval), 1000)))
	return nil
}

// followFlow resets the first tangent to f, from which truncation errors would
// turn it. If the two have parted, as they do where f is only rounding error,
// the tangent becomes an ordinary one for good.
func (b *benettin) followFlow() {
	if !b.onFlow {
		return
	}
	b.sys.RHS(b.f, b.u, b.p)
	first, speed := b.frame.Row(0), kernel.Norm(b.f)
	kernel.Scale(b.f, 1/b.speed, b.f)
	if b.onFlow = speed > 1/maxNorm && floats.Distance(first, b.f, 2) < 0.1*speed/b.speed; b.onFlow {
		copy(first, b.f)
		b.speed = speed
	}
}

// LyapunovBytes estimates the peak memory of Lyapunov.
func LyapunovBytes(n, bandwidth, count int) float64 {
	return linearizerBytes(n, bandwidth) + float64(min(count+1, n))*(vectorBytes(n)+8*(batches+8))
}
