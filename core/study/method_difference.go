package study

import (
	"cmp"
	"context"
	"math"

	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/internal/methods/timedomain"
)

var differenceMethod = Method{
	Name: "fd", Title: "Finite difference", Color: "#8a8a8a", Kind: Reference,
	Help:  "finite difference of two long averages",
	march: marchDifference, cost: differenceCost, check: checkDifference,
	seeds: func(c Case) int { return cmp.Or(c.FDRuns, math.MaxInt32) },
}

// The settings of the finite difference.
var (
	fdLengthSetting = number(Setting{
		Name: "fdlength", Label: "Finite difference: length",
		Help: "length of each of fd's two averages", Min: shortest, Max: 1000 * longest,
	}, func(c *Case) *float64 { return &c.FDLength })

	fdStepSetting = number(Setting{
		Name: "fdstep", Label: "Finite difference: step",
		Help: "fd's change of the parameter to either side", Min: 1e-100, Max: 1e100, auto: "auto",
	}, func(c *Case) *float64 { return &c.FDStep })

	fdRunsSetting = number(Setting{
		Name: "fdruns", Label: "Finite difference: seeds",
		Help: "how many of the seeds run fd", Min: 1, Max: 10000, auto: "all",
	}, func(c *Case) *int { return &c.FDRuns })
)

func marchDifference(
	ctx context.Context, s setup, tr *trajectory.Trajectory, parameter int,
) (*timedomain.Result, error) {
	delta := s.FDStep
	if delta == 0 {
		// 0.1 suits parameters near 1. A larger one takes 3%, and a smaller one 10%
		// unless it is known to reach zero.
		size := math.Abs(tr.P[parameter])
		delta = max(0.1, 0.03*size)
		if size != 0 && !s.reachesZero(parameter) {
			delta = min(delta, size/10)
		}
	}
	return timedomain.FiniteDifference(ctx, tr.System, tr.P, tr.U.Row(0), parameter,
		timedomain.Difference{Delta: delta, Length: s.FDLength, Spinup: s.Spinup, Step: s.Dt})
}

// reachesZero says whether the description gives a parameter a range with zero in it.
func (s setup) reachesZero(parameter int) bool {
	r := s.model().Parameters[parameter]
	return r.Min > -math.MaxFloat64 && r.Min <= 0 && r.Max >= 0
}

// differenceSteps counts the time steps of one of the two averages.
func (s setup) differenceSteps() float64 { return s.steps(s.FDLength + s.Spinup) }

func differenceCost(s setup) cost {
	return cost{seconds: 3 * s.differenceSteps() * s.secondsPerPlainStep()}
}

func checkDifference(s setup) error {
	if steps := s.differenceSteps(); steps > maxLongRun {
		return badInput("fd would take %.2g time steps; reduce fdlength, or raise dx or dt", steps)
	}
	return nil
}
