package diagnosis

import (
	"fmt"
	"math"
)

// This file holds the one test of the engine's own choices: refine the choice, and compare.

// Shift is a number Before and After a choice was refined.
type Shift struct {
	Name          string
	Before, After float64
	// Noise is the standard error of their difference. Size is what that is held against, if it
	// is more than they are, and Floor is a difference that is nothing.
	Noise, Size, Floor float64
	// Drift is a difference that is still to come, as far as the runs show one.
	Drift float64
}

// Amount returns the size of the difference.
func (s Shift) Amount() float64 { return max(math.Abs(s.After-s.Before), s.Drift) }

func (s Shift) size() float64 { return max(s.Size, math.Abs(s.Before), math.Abs(s.After)) }

// Share returns the difference against the size.
func (s Shift) Share() float64 { return s.Amount() / s.size() }

// Moved says whether the difference is more than its noise explains, and more than a share of the size.
func (s Shift) Moved(share float64) bool {
	return s.Amount() > movedErrors*s.Noise && s.Amount() > share*s.size()+s.Floor
}

// Stayed says whether the difference is within a share of the size, even with its noise.
func (s Shift) Stayed(share float64) bool { return s.Amount()+s.Noise <= share*s.size()+s.Floor }

// Worst returns the shift that has Moved most, or nil if none has.
func Worst(shifts []Shift, share float64) (worst *Shift) {
	for i, s := range shifts {
		if s.Moved(share) && (worst == nil || s.Share() > worst.Share()) {
			worst = &shifts[i]
		}
	}
	return worst
}

// Choice is one of the things that the engine chooses for a long run.
type Choice int

// The choices. Those that can pass for a later one come first.
const (
	Start Choice = iota
	Step
	Grid
	Length
)

var refinements = [...]string{
	Start: "the runs begin at the start", Step: "the time step is halved", Grid: "dx is halved",
	Length: "the runs and their spin-up are twice as long",
}

// Check is what refining a choice has done to the slope of an average over a range.
type Check struct {
	Choice
	Shift
	// Settled says that more refining made the slope hold. Stated says that the choice was the
	// user's, and is kept.
	Settled, Stated bool
	// Remedy holds the settings at which it held, or those to try next.
	Remedy Remedy
}

// OfCheck reports a choice that moved a slope, unless it is a grid of which the known findings tell.
func (r Range) OfCheck(c Check, known Findings) Findings {
	moves := fmt.Sprintf("the slope of %s by %s goes from %.3g to %.3g when %s", c.Name, r.Parameter, c.Before, c.After,
		refinements[c.Choice])
	if !c.Moved(MovedShare) { // the cause was a variable that is watched
		moves = fmt.Sprintf("a slow variable, which may reach %s later, is still responding to %s when %s", c.Name, r.Parameter,
			refinements[c.Choice])
	}
	if c.Drift > math.Abs(c.After-c.Before) {
		moves = fmt.Sprintf("the average of %s keeps moving one way when %s", c.Name, refinements[c.Choice])
	}
	switch {
	case c.Stated && known.Has("coarse-grid"):
		return nil
	case c.Stated:
		return found("coarse-grid", c.Share(), GridLimit, c.Remedy,
			"The grid is too coarse for the equation: %s. The results hold for this grid only; lower dx.", moves)
	case c.Choice == Start:
		return found("refined", c.Share(), MovedShare, nil, "The flow remembers its start: %s. So these runs begin there. "+
			"Shadowing keeps to the state that was reached, and misses that part of the slope.", moves)
	case c.Settled:
		return found("refined", c.Share(), MovedShare, c.Remedy, "The long runs needed more care than the case's own "+
			"settings: %s. It holds at %v, which the other methods do not use unless you set it.", moves, c.Remedy)
	}
	return found("unconfirmed", c.Share(), MovedShare, c.Remedy, "The slope is not confirmed: %s, and it would take too "+
		"long to go on unasked. Try %v.", moves, c.Remedy)
}
