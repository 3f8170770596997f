package methods

import (
	"cmp"
	"context"
	"math"

	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/internal/methods/timedomain"
)

var differenceMethod = &Method{
	Name: "fd", Title: "Finite difference", Color: "#8a8a8a", Kind: reference,
	Help:  "finite difference of two long averages",
	march: marchDifference, Cost: differenceCost, Check: checkDifference,
	Seeds: func(fdRuns int) int { return cmp.Or(fdRuns, math.MaxInt32) },
}

func marchDifference(
	ctx context.Context, s Setup, tr *trajectory.Trajectory, parameter int,
) (*timedomain.Result, error) {
	delta := s.FDStep
	if delta == 0 && s.IsStrength(parameter) {
		delta = s.Scale(parameter) / 20
	} else if delta == 0 {
		// 0.1 suits parameters near 1. A larger one takes 3%, and a smaller one 10%
		// unless it is known to reach zero.
		size := math.Abs(tr.P[parameter])
		delta = max(0.1, 0.03*size)
		if size != 0 && !s.reachesZero(parameter) {
			delta = min(delta, size/10)
		}
	}
	return timedomain.FiniteDifference(ctx, tr.Flow, tr.U.Row(0), parameter,
		timedomain.Difference{Delta: delta, Length: s.FDLength, Spinup: s.Spinup})
}

// differenceSteps counts the time steps of one of the two averages.
func (s Setup) differenceSteps() float64 { return s.steps(s.FDLength + s.Spinup) }

func differenceCost(s Setup) Cost {
	return Cost{Seconds: 3 * s.differenceSteps() * s.secondsPerPlainStep()}
}

func checkDifference(s Setup) error {
	if steps := s.differenceSteps(); steps > maxLongRun {
		return Refuse("fd would take %.2g time steps; reduce fdlength, or raise dx or dt", steps)
	}
	return nil
}
