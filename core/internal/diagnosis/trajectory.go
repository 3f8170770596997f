package diagnosis

import (
	"math"
	"slices"
	"strings"
)

// This file holds the rules about a trajectory, which hold whatever the method.

// Case holds the evidence about a trajectory, with the settings that the rules hold it against.
type Case struct {
	Evidence
	T, Spinup, Dx float64
	// Step is the time step, and Order the power of it that its error falls with.
	Step  float64
	Order int
	// Span is the longest stretch that least squares solves at once, and Segment the system's default one.
	Span, Segment float64
	Q             int
	// AutoQ says that q is raised until the answer settles, and Jumps that a formula has a jump.
	AutoQ, Jumps bool
	// Balanced is the share of a push that was taken out, because it would feed a conserved sum.
	Balanced float64
	// File is nil for a seed's trajectory.
	File *File
}

// File says what the rules need of a trajectory that a user supplied.
type File struct {
	Name string
	// Interval is the time between its samples, and Skip the time cut from its start. Spacing,
	// unless zero, is that of the nodes in its header.
	Interval, Skip, Spacing float64
	// FilledIn says that samples were added between its own.
	FilledIn bool
	// Notes holds what its reader had to say.
	Notes []string
}

// OfTrajectory returns what is wrong with the trajectory, whatever is done with it.
func (c Case) OfTrajectory() Findings {
	return slices.Concat(c.ofFile(), OfPush(c.Balanced), c.unfinished(), c.longStep(), c.coarseGrid(), c.drift(), c.noFriction())
}

// OfPush reports the share of a push that was taken out, if that is more than rounding.
func OfPush(balanced float64) Findings {
	if !(balanced > roundingShare) {
		return nil
	}
	return found("push-balanced", balanced, roundingShare, nil, "The push has its mean taken out. The equation conserves "+
		"a sum, which a push with a mean would raise for ever.")
}

func (c Case) ofFile() (list Findings) {
	f := c.File
	if f == nil {
		return nil
	}
	for _, note := range f.Notes {
		list = append(list, found("file-note", 0, 0, nil, "%s", note)...)
	}
	if f.FilledIn {
		list = append(list, found("file-filled-in", f.Interval, c.T/float64(2*c.Q+1), nil, "The samples in %s, %g apart, are "+
			"too coarse for q = %d, so the gaps were filled in by stepping the equation.", f.Name, f.Interval, c.Q)...)
	}
	if apart := math.Abs(f.Spacing-c.Dx) / c.Dx; f.Spacing != 0 && apart > SpacingLimit {
		list = append(list, found("file-spacing", apart, SpacingLimit, Set("dx", Round(f.Spacing, 12)),
			"The header of %s has nodes %g apart, but dx is %g. Set dx to match.", f.Name, f.Spacing, c.Dx)...)
	}
	if c.Solves() {
		return list
	}
	miss := "blows up"
	if c.Defect < 1e6 {
		miss = "misses the next by " + Format(math.Round(100*c.Defect)) + "% of the change between them"
	}
	return append(list, found("file-mismatch", c.Defect, defectLimit, nil, "The data in %s do not solve this equation: "+
		"stepping on from one sample %s. Check the system, its parameters, dx, the time column and the order of the columns.",
		f.Name, miss)...)
}

func (c Case) longStep() Findings {
	limit := StepLimit(c.Order)
	if !(c.StepError > limit) || !c.Solves() {
		return nil
	}
	const margin = 20 // by which the advice aims to pass the limit
	dt := Round(c.Step*math.Pow(limit/margin/c.StepError, 1/float64(c.Order)), 1)
	return found("long-step", c.StepError, limit, Set("dt", dt), "The time step of %.3g is too long: halving it "+
		"changes the motion by %.2g%%. Use dt = %g or less.", c.Step, 100*c.StepError, dt)
}

func (c Case) unfinished() Findings {
	if !c.Unfinished || c.Rest != nil {
		return nil
	}
	return found("pilot-unfinished", 0, 0, nil, "The pilot run used up its time while the motion was still changing, so "+
		"its T and spinup are only guesses. The system may be very stiff, or have a very slow variable.")
}

func (c Case) coarseGrid() Findings {
	worst := Worst(c.Grid, GridLimit)
	if worst == nil {
		return nil
	}
	return found("coarse-grid", worst.Share(), GridLimit, Set("dx", c.Dx/2), "The grid is too coarse for the equation: the "+
		"average of %s is %.3g at dx = %.4g, and %.3g at half of that. The results hold for this grid only; lower dx.",
		worst.Name, worst.Before, c.Dx, worst.After)
}

func (c Case) drift() Findings {
	if c.Drifting == nil {
		return nil
	}
	return found("drift", 0, 0, nil, "There is no long-time average of %s, which keeps drifting one way. "+
		"Average something bounded, or raise spinup if it levels off later.", strings.Join(c.Drifting, " or "))
}

func (c Case) noFriction() Findings {
	if !c.KeepsVolumes() {
		return nil
	}
	return found("keeps-volumes", c.Expansion, noExpansion, nil, "The flow keeps volumes, so it has no attractor: its "+
		"averages depend on the start, and shadowing may drift in what the flow conserves.")
}
