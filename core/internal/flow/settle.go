package flow

import (
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/shadowlab/core/internal/kernel"
	"example.com/shadowlab/core/internal/trajectory"
)

// lookAhead is how far a fading trajectory is followed, in default spin-ups.
const lookAhead = 12

// Settle returns a trajectory that rests at the steady state which tr has
// reached, or nil. If tr may be continued and shows signs of dying out, it looks
// for one further on too, and then also returns the time at which that is reached.
func Settle(
	ctx context.Context, tr *trajectory.Trajectory, mayContinue bool,
) (steady *trajectory.Trajectory, at float64, err error) {
	state := findSteady(tr)
	if state == nil && mayContinue && fading(tr) {
		piece := *tr
		piece.U = kernel.New(100, tr.U.Cols)
		u, stepper := slices.Clone(tr.U.Row(tr.U.Rows-1)), trajectory.NewStepper(tr.System, tr.P)
		for at = tr.T() - tr.Interval; state == nil && at < tr.T()+lookAhead*tr.Info.Times.Spinup; at += piece.T() {
			err := piece.Fill(ctx, stepper, u, at)
			if errors.As(err, new(*trajectory.BlowUp)) {
				break // it is no steady state, and lies beyond what was asked for
			} else if err != nil {
				return nil, 0, err
			}
			state = findSteady(&piece)
		}
	}
	if state == nil {
		return nil, 0, nil
	}
	resting := *tr
	resting.U = kernel.New(tr.U.Rows, len(state))
	for j := range resting.U.Rows {
		copy(resting.U.Row(j), state)
	}
	return &resting, at, nil
}

// fading says whether the motion in the trajectory's second half is much less
// than in its first, or has stopped in a part of the state.
func fading(tr *trajectory.Trajectory) bool {
	var arena kernel.Arena
	defer arena.Release()
	steps := tr.U.Rows - 1
	if steps < 2 {
		return false
	}
	change := arena.New(steps, tr.U.Cols)
	kernel.Combine(change, 1, tr.U.RowRange(1, steps+1), -1, tr.U.RowRange(0, steps))
	motion := func(from int) []float64 {
		sum, half := arena.Floats(tr.U.Cols), change.RowRange(from, from+steps/2)
		kernel.ProductAdd(kernel.Repeat(sum, half.Rows), 1, half, half)
		return sum
	}
	early, late := motion(0), motion(steps/2)
	return floats.Sum(late) < floats.Sum(early)/3 || slices.Min(late) < 1e-6*slices.Max(late)
}
