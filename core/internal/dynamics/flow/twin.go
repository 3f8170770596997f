package flow

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/internal/progress"
	"example.com/shadowlab/core/system"
)

// twin is a slightly perturbed state that is stepped beside a trajectory.
type twin struct {
	stepper *trajectory.Stepper
	// size is the length of the perturbation, and growth the logarithm of its whole gain.
	unit, size, growth float64
	direction, state   []float64
}

func newTwin(tr *trajectory.Trajectory, unit float64) *twin {
	n := tr.U.Cols
	return &twin{
		stepper: trajectory.NewStepper(tr.System, tr.P), unit: unit, size: 1e-7 * (unit + kernel.Norm(tr.U.Row(0))),
		direction: trajectory.Noise(n, 0), state: make([]float64, n),
	}
}

// cross takes the perturbation over one interval, in which u leads to next.
func (t *twin) cross(tr *trajectory.Trajectory, u, next []float64) {
	kernel.Combine(kernel.AsRow(t.state), 1, kernel.AsRow(u), t.size/kernel.Norm(t.direction), kernel.AsRow(t.direction))
	t.stepper.Steps(t.state, tr.Step(), tr.Substeps)
	gain := math.Log(kernel.Norm(floats.SubTo(t.direction, t.state, next)) / t.size)
	if math.IsNaN(gain - gain) {
		t.direction = trajectory.Noise(len(u), 0)
		return
	}
	t.growth += gain
}

// across takes the perturbation along a piece of trajectory that ends at the given state.
func (t *twin) across(piece *trajectory.Trajectory, end []float64) {
	for j := range piece.U.Rows - 1 {
		t.cross(piece, piece.U.Row(j), piece.U.Row(j+1))
	}
	t.cross(piece, piece.U.Row(piece.U.Rows-1), end)
}

// follow takes the perturbation along the trajectory. For samples that are foreign it
// also returns their defect.
func (t *twin) follow(ctx context.Context, tr *trajectory.Trajectory, foreign bool) (defect float64, err error) {
	stepped, missed, changed := make([]float64, tr.U.Cols), 0.0, 0.0
	for j := range tr.U.Rows - 1 {
		u, next := tr.U.Row(j), tr.U.Row(j+1)
		if foreign {
			copy(stepped, u)
			t.stepper.Steps(stepped, tr.Step(), tr.Substeps)
			missed = math.Hypot(missed, floats.Distance(stepped, next, 2))
			changed = math.Hypot(changed, floats.Distance(u, next, 2))
			next = stepped
		}
		t.cross(tr, u, next)
		if j%16 == 0 || tr.Substeps > 16 {
			if err := progress.Tick(ctx, float64(j)/float64(tr.U.Rows)); err != nil {
				return 0, err
			}
		}
	}
	// The floor lets rounding pass in a file that hardly changes.
	return missed / (changed + 1e-3*kernel.Norm(tr.U.Data) + 1e-300), nil
}

// acrossFlow returns the growth of the perturbation's part that is normal to f at the
// trajectory's end. The part along f is only a shift in time.
func (t *twin) acrossFlow(tr *trajectory.Trajectory) float64 {
	f := make([]float64, tr.U.Cols)
	tr.System.RHS(f, tr.U.Row(tr.U.Rows-1), tr.P)
	cosine := kernel.Dot(f, t.direction) / (kernel.Norm(f) * kernel.Norm(t.direction))
	return t.growth + math.Log(max(0, 1-cosine*cosine))/2
}

// stepError takes some intervals again with half the step: a few that are evenly
// spaced, and in each stretch between them the one over which the state changes most.
func stepError(tr *trajectory.Trajectory) float64 {
	const stretches = 8
	t, worst := newTwin(tr, 1), 0.0
	coarse, fine := make([]float64, tr.U.Cols), make([]float64, tr.U.Cols)
	changes := make([]float64, tr.U.Rows-1)
	for j := range changes {
		changes[j] = kernel.Norm(floats.SubTo(fine, tr.U.Row(j), tr.U.Row(j+1)))
	}
	// The floor passes a flow that has all but stopped, and the errors that are rounding.
	stride, largest := 1+len(changes)/stretches, max(slices.Max(append(changes, 0)), 1e-7*kernel.Norm(tr.U.Row(0)))
	for from := 0; from < len(changes); from += stride {
		for _, j := range []int{from, from + floats.MaxIdx(changes[from:min(from+stride, len(changes))])} {
			copy(coarse, tr.U.Row(j))
			copy(fine, coarse)
			t.stepper.Steps(coarse, tr.Step(), tr.Substeps)
			t.stepper.Steps(fine, tr.Step()/2, 2*tr.Substeps)
			worst = max(worst, floats.Distance(coarse, fine, 2)/largest)
		}
	}
	return worst
}

// conservative says whether the Jacobian has no trace along the trajectory.
func conservative(tr *trajectory.Trajectory) bool {
	w := tr.Info.Bandwidth
	band := system.NewBand(tr.U.Cols, w)
	for j := 0; j < tr.U.Rows; j += 1 + tr.U.Rows/8 {
		tr.System.Jacobian(band, tr.U.Row(j), tr.P)
		if !(math.Abs(floats.Sum(band.Diagonal(0)))*tr.Info.Times.Segment < 1e-6) {
			return false
		}
	}
	return true
}
