package flow

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/system"
)

// period returns the time after which the flow from start repeats itself, or zero if
// it does not within the given length. It watches f and not u, since a phase
// that grows steadily comes back in f alone.
//
// The returns are those to a Poincaré section: a plane through f where that changes
// fastest, and normal to the change. One counts if f comes back to within the tolerance,
// which is relative, and then does as it did before.
func period(ctx context.Context, tr *trajectory.Trajectory, start []float64, length, tolerance float64) float64 {
	n, h, stepper := len(start), tr.Step(), trajectory.NewStepper(tr.System, tr.P)
	origin, normal, offset, trial := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	// height steps trial from u, sets offset to f less its first value, and returns its
	// height over the section.
	height := func(u []float64, step float64) float64 {
		copy(trial, u)
		stepper.Step(trial, step)
		tr.System.RHS(offset, trial, tr.P)
		floats.Sub(offset, origin)
		return kernel.Dot(offset, normal)
	}
	start = sharpest(tr, start, int(length/10/h))
	tr.System.RHS(origin, start, tr.P)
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
			if kernel.Norm(offset) < tolerance*farthest && parting(tr, start, trial, swing) < 3*tolerance {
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
func parting(tr *trajectory.Trajectory, a, b []float64, steps int) float64 {
	one, other := trajectory.NewStepper(tr.System, tr.P), trajectory.NewStepper(tr.System, tr.P)
	a, b = slices.Clone(a), slices.Clone(b)
	var origin []float64
	apart, moved := 0.0, 0.0
	for range steps {
		one.Step(a, tr.Step())
		other.Step(b, tr.Step())
		f, _ := one.Slopes()
		g, _ := other.Slopes()
		if origin == nil {
			origin = slices.Clone(f)
		}
		apart, moved = apart+floats.Distance(f, g, 1), moved+floats.Distance(f, origin, 1)
	}
	return apart / moved
}

// sharpest returns the state, within some steps of the start, at which f changes most.
func sharpest(tr *trajectory.Trajectory, start []float64, steps int) []float64 {
	u, best, most := slices.Clone(start), slices.Clone(start), 0.0
	stepper := trajectory.NewStepper(tr.System, tr.P)
	for range steps {
		stepper.Step(u, tr.Step())
		first, last := stepper.Slopes()
		if change := floats.Distance(first, last, 1); change > most {
			most = change
			copy(best, u)
		}
	}
	return best
}

// meanOver returns the mean of a value over a time from the start. value gets the state after
// each step, and f before it.
func meanOver(tr *trajectory.Trajectory, start []float64, length float64, value func(u, f []float64) float64) (mean float64) {
	u, stepper, steps := slices.Clone(start), trajectory.NewStepper(tr.System, tr.P), trajectory.Steps(length, tr.Step())
	for range int(steps) {
		stepper.Step(u, length/steps)
		f, _ := stepper.Slopes()
		mean += value(u, f) / steps
	}
	return mean
}

// meanSpeed returns the mean of |f| over a time from the start.
func meanSpeed(tr *trajectory.Trajectory, start []float64, length float64) float64 {
	return meanOver(tr, start, length, func(_, f []float64) float64 { return kernel.Norm(f) })
}

// expansion returns the logarithm of the factor by which volumes grow over a time from the start.
func expansion(tr *trajectory.Trajectory, start []float64, length float64) float64 {
	band := system.NewBand(len(start), tr.Info.Bandwidth)
	return length * meanOver(tr, start, length, func(u, _ []float64) float64 {
		tr.System.Jacobian(band, u, tr.P)
		return floats.Sum(band.Diagonal(0))
	})
}

// relaxation returns the time in which a cycle through start draws its neighbours in by a
// factor e, or zero if some stay where they are. It is a power iteration on the map of one
// period, without the part along f, which is only a shift in time.
func relaxation(tr *trajectory.Trajectory, start []float64, period, unit float64) float64 {
	const discarded, counted, neutral = 4, 8, 2e-4
	n, stepper, steps := len(start), trajectory.NewStepper(tr.System, tr.P), trajectory.Steps(period, tr.Step())
	end, f, moved := slices.Clone(start), make([]float64, n), make([]float64, n)
	stepper.Steps(end, period/steps, int(steps))
	tr.System.RHS(f, end, tr.P)
	size, offset, decay := 1e-6*unit+1e-9*kernel.Norm(start), trajectory.Noise(n, 0), 0.0
	for turn := range discarded + counted {
		floats.AddScaledTo(moved, start, size/kernel.Norm(offset), offset)
		stepper.Steps(moved, period/steps, int(steps))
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
