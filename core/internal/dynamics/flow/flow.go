// Package flow finds out what a trajectory does in the long run, and whether it
// solves its equation well enough.
package flow

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
)

// Kind is what a flow does in the long run.
type Kind int

// The kinds of flow. Regular is neither chaos nor a cycle that could be found.
const (
	Chaos Kind = iota
	Steady
	Cycle
	Regular
	// BlowsUp is the fate of a trajectory that is bounded for as long as was asked.
	BlowsUp
)

// Findings is what Survey learns.
type Findings struct {
	Kind Kind
	// Until, unless zero, says that the trajectory is a transient, and is a time by
	// which that has ended.
	Until float64
	// Period is that of a Cycle, and Relaxation, unless zero, the time in which it draws its
	// neighbours in by a factor e.
	Period, Relaxation float64
	// Rest is the state of a Steady flow.
	Rest []float64
	// Growth is the logarithm of the factor by which a perturbation grows along the
	// trajectory, and Rate the leading Lyapunov exponent over all that was run.
	Growth, Rate float64
	// Defect is how far a step from one foreign sample misses the next, and StepError how
	// far halving the time step moves it. Both are against the change between samples.
	Defect, StepError float64
	// Drifting lists the objectives that grow without end.
	Drifting []int
	// Conservative says that the flow keeps volumes, if only over each turn of a cycle, and so has no attractor.
	Conservative bool
}

// Options says where a trajectory came from.
type Options struct {
	// Foreign says that the samples were not made by stepping the equation, and Fresh
	// that they may hold a start-up.
	Foreign, Fresh bool
	// Unit is the size of a state near the origin.
	Unit float64
}

const (
	// EnoughGrowth is the least Growth over which shadowing has anything to do.
	EnoughGrowth = 3
	// DefectLimit is the largest Defect of samples that solve the equation.
	DefectLimit = 0.1
	// chaoticGrowth is more than regular motion can gather: that stretches by a power of the time.
	chaoticGrowth = 12
	// spinups is how far a trajectory is followed, in the system's default spin-ups.
	spinups = 12
	// A trajectory is always followed if that takes under cheap steps of one component,
	// and never for more than affordable.
	cheap, affordable = 2e6, 5e7
)

// Survey looks at a trajectory and, if that leaves a doubt, at what follows it. The
// error is for a solution that escapes.
func Survey(ctx context.Context, tr *trajectory.Trajectory, o Options) (Findings, error) {
	t := newTwin(tr, o.Unit)
	defect, err := t.follow(ctx, tr, o.Foreign)
	found := Findings{Growth: t.growth, Rate: t.growth / tr.T(), Defect: defect, Rest: findSteady(tr, o.Unit)}
	if err != nil || found.Rest != nil {
		found.Kind = Steady
		return found, err
	}
	found.StepError, found.Conservative = stepError(tr), conservative(tr)
	if !(defect <= DefectLimit) { // the equation cannot say what these samples will do
		if t.growth < EnoughGrowth {
			found.Kind = Regular
		}
		return found, nil
	}

	own := newRecord(tr)
	own.add(tr)
	work := float64(tr.U.Cols+8) / tr.Step() // in a unit of time
	length := min(max(spinups*tr.Info.Times.Spinup, 60*tr.Info.Times.Segment), affordable/work)
	thorough := o.Fresh || length*work < cheap || own.trending() || fading(tr)
	if !thorough && t.acrossFlow(tr) >= EnoughGrowth {
		return found, nil
	}
	return found, found.lookAhead(ctx, t, own, length, thorough)
}

// lookAhead follows the flow for the given length or, unless thorough, until it has
// shown itself chaotic.
func (found *Findings) lookAhead(ctx context.Context, t *twin, own *record, length float64, thorough bool) error {
	tr := own.tr
	piece, later := *tr, newRecord(tr)
	piece.U = kernel.New(100, tr.U.Cols)
	u, at := slices.Clone(tr.U.Row(tr.U.Rows-1)), tr.T()-tr.Interval
	halfway := math.NaN() // the growth by then
	for end := at + length; at < end; at += piece.T() {
		var blowUp *trajectory.BlowUp
		switch err := piece.Fill(ctx, t.stepper, u, at); {
		case errors.As(err, &blowUp) && own.rising():
			return escape(blowUp.Time)
		case blowUp != nil:
			found.Kind, found.Until = BlowsUp, blowUp.Time
			return nil
		case err != nil:
			return err
		}
		if found.Rest = findSteady(&piece, t.unit); found.Rest != nil {
			found.Kind, found.Until = Steady, at+piece.T()
			return nil
		}
		if math.IsNaN(halfway) && end-at <= length/2 {
			halfway = t.growth
		}
		t.across(&piece, u)
		found.Rate = t.growth / (at + piece.T())
		if later.add(&piece); !thorough && t.growth > found.Growth+chaoticGrowth {
			return nil
		}
	}
	if math.IsNaN(halfway) { // one piece was all of it
		halfway = found.Growth
	}
	if later.rising() {
		return escape(at)
	}
	found.Drifting = later.drifting()
	if t.growth-halfway < chaoticGrowth {
		if found.Period = period(ctx, tr, u, length/2, max(3e-4, 10*found.StepError)); found.Period > 0 {
			found.Kind = Cycle
			// A lone angle has no direction but the flow's, which no cycle shrinks.
			found.Conservative = found.Conservative || len(u) > 1 && math.Abs(expansion(tr, u, found.Period)) < 1e-3
			if !found.Conservative && tr.Invariants() == nil {
				found.Relaxation = relaxation(tr, u, found.Period, t.unit)
			}
			change := meanSpeed(tr, tr.U.Row(0), found.Period)/meanSpeed(tr, u, found.Period) - 1
			if math.Abs(change) > 0.01+100*found.StepError {
				found.Until = at
			}
			return ctx.Err()
		}
		if t.growth < chaoticGrowth {
			found.Kind = Regular
		}
	}
	found.Until = own.startUp(later)
	return ctx.Err()
}

func escape(at float64) error {
	return fmt.Errorf("the solution escapes: it is still growing, ever faster, at t = %.4g, so it has no long-time "+
		"average; check the signs, the parameters and the start, or raise spinup if it levels off later", at)
}
