package pilot

import (
	"cmp"
	"context"
	"math"
	"slices"

	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/dynamics/probe"
	"example.com/shadowlab/core/internal/dynamics/scheme"
	"example.com/shadowlab/core/internal/progress"
)

// tolerance is the error of one step, against the size of a field. It is that of a
// third-order step, so the true error is much smaller.
const tolerance = 4e-4

// exploration is what the adaptive run has seen.
type exploration struct {
	// u is the last state, and step the shortest one that the settled motion needed.
	u    []float64
	step float64
	// settled is the time by which the motion had stopped changing.
	settled float64
	// period is that of the fastest field's swings about its mean, or zero if it has none.
	period float64
	sizes  []float64
	// positive marks the fields that cannot become negative.
	positive []bool
	// steps counts those that were taken. unfinished says that the budget allowed no more.
	steps      float64
	unfinished bool
}

// window holds the statistics of a number of steps.
type window struct {
	length, shortest float64
	// mean is by component. The rest is by field, and averaged over its components.
	mean                     []float64
	deviation, speed, swings []float64
	// even says that a field moves at a constant speed, as a clock does.
	even []bool
}

// explorer takes adaptive steps.
type explorer struct {
	Problem
	probe.Probe
	u, trial, f []float64
	// h is the next step, and lastWeight the share in it of the slope at the last stage.
	h, lastWeight float64
	// largest holds the greatest magnitude that each field has had, and scale the size
	// that its errors are set against.
	largest, scale, errors []float64
	// turns holds the period of each field that is an angle.
	turns []float64
	// positive marks the fields that f keeps positive, as far as has been seen.
	positive []bool
}

// explore runs windows of doubling length, until two in a row look alike or the flow
// has stopped.
func explore(ctx context.Context, p Problem) (exploration, error) {
	e := newExplorer(p)
	e.turns = findTurns(p, e.u)
	enough := p.between(40, 8) // swings in a window
	var seen exploration
	before := window{mean: slices.Clone(e.u), deviation: make([]float64, p.Fields), shortest: math.Inf(1)}
	widest, elapsed := make([]float64, p.Fields), 0.0
	for steps := 32; ; steps *= 2 {
		reached := slices.Max(e.largest)
		now, err := e.run(ctx, steps, before)
		if err != nil {
			return seen, err
		}
		elapsed += now.length
		seen.u, seen.step = e.u, 0.9*min(now.shortest, before.shortest)
		seen.positive, seen.steps = e.positive, float64(2*steps)
		// A blow-up in finite time is too brief to show in the deviations.
		resting := slices.Max(e.largest) < 1.1*reached || slices.Contains(now.even, true)
		for field, deviation := range now.deviation {
			widest[field] = max(widest[field], deviation)
			resting = resting && (deviation <= 1e-7*e.largest[field] || now.even[field])
			e.scale[field] = max(deviation, 1e-6*e.largest[field])
		}
		fastest := slices.Index(now.swings, slices.Max(now.swings))
		if math.Abs(now.deviation[fastest]-before.deviation[fastest]) > 0.1*now.deviation[fastest] {
			seen.settled = elapsed - now.length
		} else if now.swings[fastest] >= enough {
			return seen.swinging(now, fastest), nil
		}
		spent := float64(4*steps) > p.affordable()
		if spent && slices.Max(e.largest) > 1.1*reached && now.length < 1.5*before.length {
			return seen, ErrEscape // it grows, and ever faster: twice the steps cover hardly more time
		}
		if spent && now.swings[fastest] >= 1 && !resting {
			return seen.swinging(now, fastest), nil
		}
		if spent || resting && steps > 64 {
			fastest := e.fastest()
			seen.step, seen.sizes, seen.unfinished = min(seen.step, fastest), widest, !resting
			if p.Cells == 0 && elapsed < 1e4*fastest { // it can afford a step that follows the way to rest, too
				seen.step = min(seen.step, fastest/4)
			}
			seen.settled = min(max(elapsed-now.length, 20*fastest), p.affordable()*fastest)
			for field, size := range e.largest {
				if seen.sizes[field] = max(widest[field], 1e-3*size); now.even[field] {
					seen.sizes[field] = 0
				}
			}
			return seen, nil
		}
		before = now
	}
}

func (seen exploration) swinging(w window, fastest int) exploration {
	seen.period = w.length / w.swings[fastest]
	for field, deviation := range w.deviation {
		// The deviation of a phase has no bound, but its speed has.
		seen.sizes = append(seen.sizes, min(deviation, w.speed[field]*seen.period/(2*math.Pi)))
	}
	return seen
}

// newExplorer starts a little off the given start, which breaks any symmetry.
func newExplorer(p Problem) *explorer {
	fields := func() []float64 { return make([]float64, p.Fields) }
	e := &explorer{
		Problem: p, Probe: p.probe(scheme.Default, 0), trial: make([]float64, p.Size), f: make([]float64, p.Size),
		largest: fields(), scale: fields(), errors: fields(),
	}
	e.lastWeight = e.Weights()[len(e.Stages)-1]
	for i, v := range p.start(0, fields(), nil) {
		e.largest[i%p.Fields] = max(e.largest[i%p.Fields], math.Abs(v))
	}
	least := 1e-4 // stands for a start at the origin, which has no size
	if slices.Max(e.largest) > 0 {
		least = slices.Min(slices.DeleteFunc(slices.Clone(e.largest), func(v float64) bool { return v == 0 }))
	}
	spreads := fields()
	for field, size := range e.largest {
		e.largest[field] = max(size, least)
		e.scale[field], spreads[field] = e.largest[field], 1e-4*e.largest[field]
	}
	e.findPositive()
	e.u = p.start(0, spreads, e.positive)
	return e
}

// findPositive marks the fields that start with no negative value, and that f does not lower
// where they are zero and the rest of the state is positive.
func (e *explorer) findPositive() {
	const apart = 5 // nodes, which is beyond the reach of a difference
	start := e.start(0, make([]float64, e.Fields), nil)
	for field := range e.Fields {
		u, positive := noise(e.Size, uint64(field)), true
		for i := range u {
			u[i] = float64(e.largest[i%e.Fields] * (1 + u[i]))
			positive = positive && (i%e.Fields != field || start[i] >= 0)
		}
		for i := field; i < e.Size; i += apart * e.Fields {
			u[i] = 0
		}
		e.Rate(e.f, u)
		for i := field; i < e.Size; i += apart * e.Fields {
			positive = positive && e.f[i] >= 0
		}
		e.positive = append(e.positive, positive)
	}
}

// run takes a number of steps. A swing is a rise through the mean of the window before.
func (e *explorer) run(ctx context.Context, steps int, before window) (window, error) {
	n, nodes := e.Size, float64(e.Size/e.Fields)
	w := window{
		shortest: math.Inf(1), mean: make([]float64, n),
		deviation: make([]float64, e.Fields), speed: make([]float64, e.Fields), swings: make([]float64, e.Fields),
	}
	first, origin, squares, below := slices.Clone(e.u), make([]float64, n), make([]float64, n), make([]bool, n)
	for i := range origin {
		origin[i] = e.folded(i)
	}
	for step := 0; step < steps; step++ {
		h, err := e.step()
		if err == nil && step%(1+20000/n) == 0 {
			err = progress.Tick(ctx, 0.5*float64(steps+step)/e.affordable())
		}
		if err != nil {
			return w, err
		}
		w.length, w.shortest = w.length+h, min(w.shortest, h)
		for field := range e.Fields {
			band := 0.1 * before.deviation[field]
			for i := field; i < n; i += e.Fields {
				moved := e.folded(i) - origin[i]
				w.mean[i] += float64(h * moved)
				squares[i] += float64(h * moved * moved)
				w.speed[field] += float64(h * e.f[i] * e.f[i])
				if off := e.folded(i) - before.mean[i]; off < -band {
					below[i] = true
				} else if off > band && below[i] {
					below[i] = false
					w.swings[field]++
				}
			}
		}
	}
	for i, sum := range w.mean {
		mean := sum / w.length
		w.deviation[i%e.Fields] += max(0, squares[i]/w.length-float64(mean*mean))
		w.mean[i] = origin[i] + mean
	}
	for field := range e.Fields {
		w.deviation[field] = math.Sqrt(w.deviation[field] / nodes)
		w.speed[field] = math.Sqrt(w.speed[field] / (nodes * w.length))
		moved := math.Abs(e.u[field] - first[field])
		w.even = append(w.even, nodes == 1 && moved > 0 && math.Abs(w.speed[field]*w.length-moved) < 1e-9*moved)
		if w.swings[field] /= nodes; w.deviation[field] <= 1e-7*e.largest[field] || w.even[field] {
			w.swings[field] = 0 // they are rounding errors, or a clock's
		}
	}
	return w, nil
}

// step takes one step that meets the tolerance, and returns its length.
func (e *explorer) step() (float64, error) {
	if e.h == 0 {
		e.h = e.fastest() / 100
	}
	for range 500 {
		h, miss := e.h, e.try()
		switch {
		case !(miss <= 1):
			e.h *= 0.7
			continue
		case miss < 0.4:
			e.h *= 1.1
		}
		e.u, e.trial = e.trial, e.u
		for i, v := range e.u {
			field := i % e.Fields
			if turn := e.turns[field]; turn > 0 {
				// A step follows each turn, even where f hardly changes over it.
				v, e.h = e.folded(i), min(e.h, turn/16/math.Abs(e.f[i]))
			}
			e.largest[field], e.positive[field] = max(e.largest[field], math.Abs(v)), e.positive[field] && e.u[i] >= 0
		}
		if !scheme.Bounded(e.u) || !scheme.Bounded(e.f) {
			break
		}
		return h, nil
	}
	return 0, ErrEscape
}

// try steps e.trial, and returns its error over the tolerance. That is how far the step
// would move if it took f at its end in place of f at its last stage.
func (e *explorer) try() float64 {
	worst, total := 0.0, 0.0
	copy(e.trial, e.u)
	e.Step(e.trial, e.h)
	e.RHS(e.f, e.trial, e.P)
	last := e.LastSlope()
	for field := range e.Fields {
		sum, scale := 0.0, max(e.scale[field], 1e-6*e.largest[field])
		if e.positive[field] { // its errors must stay below its own size, however small that gets
			size := 1e-50 * e.largest[field]
			for i := field; i < e.Size; i += e.Fields {
				size = max(size, e.u[i])
			}
			scale = min(scale, 10*size)
		}
		for i := field; i < e.Size; i += e.Fields {
			// A field that grows takes its own change as its size.
			off := (last[i] - e.f[i]) / max(scale, math.Abs(e.trial[i]-e.u[i]), 1e-3*math.Abs(e.folded(i)))
			sum += float64(off * off)
		}
		worst, total = max(worst, sum*float64(e.Fields)), total+sum
	}
	// Many variables are likely the nodes of a grid, and then their errors count together.
	worst = min(worst, 16*total)
	return e.h * e.lastWeight * math.Sqrt(worst/float64(e.Size)) / tolerance
}

// fastest returns the shortest time scale near the present state, or 1 if f is constant there.
// It is rounded, since the radius's last bits differ between platforms and a step's must not.
func (e *explorer) fastest() float64 {
	return diagnosis.Round(1/cmp.Or(e.Radius(e.u, e.each(e.largest)), 1), 3)
}
