package probe

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/dynamics/scheme"
)

// Period returns the time after which the flow from start repeats itself, or zero if
// it does not within the given length. It watches f and not u, since a phase
// that grows steadily comes back in f alone.
//
// The returns are those to a Poincaré section: a plane through f where that changes
// fastest, and normal to the change. One counts if f comes back to within the tolerance,
// which is relative, and then does as it did before.
func (p Probe) Period(ctx context.Context, start []float64, length, tolerance float64) float64 {
	n, h := len(start), p.Dt
	origin, normal, offset, trial := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	// height steps trial from u, sets offset to f less its first value, and returns its
	// height over the section.
	height := func(u []float64, step float64) float64 {
		copy(trial, u)
		p.Steps(trial, step, 1)
		floats.Sub(p.Rate(offset, trial), origin)
		return kernel.Dot(offset, normal)
	}
	start = p.sharpest(start, length/10)
	p.Rate(origin, start)
	height(start, h)
	copy(normal, offset)

	swing := 0 // the steps to the first return
	u, below, farthest := slices.Clone(start), false, 0.0
	for step := 0; float64(step)*h < length && (step%1024 != 0 || ctx.Err() == nil); step++ {
		above := height(u, h) > 0
		farthest = max(farthest, kernel.Norm(offset))
		if below && above {
			from, to := 0.0, h
			for range 20 {
				if middle := (from + to) / 2; height(u, middle) > 0 {
					to = middle
				} else {
					from = middle
				}
			}
			swing = cmp.Or(swing, step)
			if kernel.Norm(offset) < tolerance*farthest && p.parting(start, trial, swing) < 3*tolerance {
				return float64(step)*h + to
			}
			height(u, h)
		}
		copy(u, trial)
		below = !above
	}
	return 0
}

// parting returns how far f differs between two runs of some steps, against how far it
// moves in the first.
func (p Probe) parting(a, b []float64, steps int) float64 {
	a, b = slices.Clone(a), slices.Clone(b)
	origin, f, g := p.Rate(slices.Clone(a), a), slices.Clone(a), slices.Clone(a)
	apart, moved := 0.0, 0.0
	for range steps {
		apart, moved = apart+floats.Distance(p.Rate(f, a), p.Rate(g, b), 1), moved+floats.Distance(f, origin, 1)
		p.Steps(a, p.Dt, 1)
		p.Steps(b, p.Dt, 1)
	}
	return apart / moved
}

// sharpest returns the state, within a time of the start, at which f has changed most in a step.
func (p Probe) sharpest(start []float64, length float64) []float64 {
	u, best, most := slices.Clone(start), slices.Clone(start), 0.0
	before, after := p.Rate(slices.Clone(u), u), slices.Clone(u)
	for range int(length / p.Dt) {
		p.Steps(u, p.Dt, 1)
		if change := floats.Distance(before, p.Rate(after, u), 1); change > most {
			most = change
			copy(best, u)
		}
		before, after = after, before
	}
	return best
}

// Mean returns the mean of a value of the state over a time from the start.
func (p Probe) Mean(start []float64, length float64, value func(u []float64) float64) (mean float64) {
	u, steps := slices.Clone(start), scheme.Count(length, p.Dt)
	for range int(steps) {
		mean += value(u) / steps
		p.Steps(u, length/steps, 1)
	}
	return mean
}

// Relaxation returns the time in which a cycle through start draws its neighbours in by a
// factor e, or zero if some stay where they are. It is a power iteration on the map of one
// period, without the part along f. unit is the size of a state near the origin.
func (p Probe) Relaxation(start []float64, period, unit float64) float64 {
	const discarded, counted, neutral = 4, 8, 2e-4
	n, steps := len(start), scheme.Count(period, p.Dt)
	end, moved := slices.Clone(start), make([]float64, n)
	p.Steps(end, period/steps, int(steps))
	f := p.Rate(make([]float64, n), end)
	size, offset, decay := 1e-6*unit+1e-9*kernel.Norm(start), Noise(n, 0), 0.0
	for turn := range discarded + counted {
		floats.AddScaledTo(moved, start, size/kernel.Norm(offset), offset)
		p.Steps(moved, period/steps, int(steps))
		floats.SubTo(offset, moved, end)
		floats.AddScaled(offset, -kernel.Dot(offset, f)/kernel.Dot(f, f), f)
		if turn >= discarded {
			decay -= math.Log(kernel.Norm(offset)/size) / counted
		}
	}
	if !(decay > neutral) {
		return 0
	}
	return period / decay
}
