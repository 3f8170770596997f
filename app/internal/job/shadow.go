package job

import (
	"gonum.org/v1/gonum/mat"

	"example.com/shadowlab/core/study"
)

// Runs holds a trajectory, its shadow and the run from the same start, ready to plot.
type Runs struct {
	// Shadow has the numbers. Its matrices are left out, since the panels hold them.
	*study.Shadow
	U, SameStart, Follower Panels
	// The differences are from U. Quotient is the shadow's over δ, and Linear is v.
	SameStartDifference, Difference, Quotient, Linear Panels
}

func newRuns(c study.Case, u *mat.Dense, shadow *study.Shadow, differences bool) *Runs {
	r := &Runs{
		Shadow: shadow, U: newPanels(c, u), SameStart: newPanels(c, shadow.SameStart),
		Follower: newPanels(c, shadow.States),
	}
	if differences {
		var difference mat.Dense
		difference.Sub(shadow.SameStart, u)
		r.SameStartDifference = newPanels(c, &difference)
		difference.Sub(shadow.States, u)
		r.Difference = newPanels(c, &difference)
		difference.Scale(1/shadow.Delta, &difference)
		r.Quotient, r.Linear = newPanels(c, &difference), newPanels(c, shadow.Linear)
	}
	shadow.SameStart, shadow.States, shadow.Linear = nil, nil, nil
	return r
}
