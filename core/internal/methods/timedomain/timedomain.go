// Package timedomain holds the methods that march in time: the plain tangent,
// finite differences, multiple shooting shadowing, non-intrusive least squares
// shadowing and the Lyapunov spectrum.
//
// Tangents and adjoints are those of the time step itself, so they are
// exact for the discrete trajectory. The stages are integrated afresh from each
// stored sample, and consecutive samples need not match. A sweep, the unit of
// cost in the comments, takes one tangent or adjoint along the whole trajectory.
// Package methods has checked every argument.
package timedomain

import (
	"context"
	"fmt"
	"math"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/progress"
)

// Result is what a method finds for one parameter s.
type Result struct {
	// Sensitivity holds dJ/ds for each objective, with the ∂J/∂s term.
	Sensitivity []float64
	// Error holds the standard errors of FiniteDifference.
	Error []float64
	// V holds v at the trajectory's samples, one a row. For MSS and NILSS it is
	// the shadowing direction, projected normal to f. FiniteDifference has none.
	V kernel.Matrix
	// Residual is the relative residual of the Schur system for MSS, and of the
	// continuity between segments for NILSS.
	Residual float64
	// History holds MSS's residual after each iteration.
	History []float64
	// Tangents is the number of homogeneous tangents that NILSS chose.
	Tangents int
	Findings diagnosis.Findings
}

// maxSteps bounds a run's time steps, so that their number fits any int.
const maxSteps = math.MaxInt32

// pacer reports progress after about every millisecond's worth of work.
type pacer struct {
	ctx context.Context
	// fraction is the share of the computation that is done.
	fraction float64
	work     int
}

// spend counts work, in multiplications, and reports when that is due.
func (p *pacer) spend(work int) {
	if p.work += work; p.work >= 1<<21 {
		p.tick()
	}
}

// tick reports, and gives up if the context has ended.
func (p *pacer) tick() {
	p.work = 0
	if err := progress.Tick(p.ctx, p.fraction); err != nil {
		giveUp(err)
	}
}

// failure carries an error out of the loops of a method. It never leaves this package.
type failure struct{ err error }

// giveUp ends the computation. Any time step may be cancelled or overflow, and no loop
// could do more about that than pass it on.
func giveUp(err error) { panic(failure{err}) }

// catch, deferred, makes the error of giveUp the result of a function.
func catch(err *error) {
	switch cause := recover().(type) {
	case nil:
	case failure:
		*err = cause.err
	default:
		panic(cause)
	}
}

// span is the part of the progress bar that one stage fills.
type span struct{ lo, hi float64 }

// at returns the fraction done after i of n equal parts of the stage.
func (s span) at(i, n int) float64 { return s.lo + (s.hi-s.lo)*float64(i)/float64(n) }

func finite(x ...float64) bool {
	for _, v := range x {
		if !(math.Abs(v) <= math.MaxFloat64) {
			return false
		}
	}
	return true
}

// notFinite is the error of NaN or infinity from one of the system's functions.
func notFinite(what string, t float64) error {
	return fmt.Errorf("%s became NaN or infinite near t = %.5g; check the system there, or try a smaller dt", what, t)
}

// vectorBytes is the size of a padded vector of n numbers.
func vectorBytes(n int) float64 { return 8 * float64(kernel.Pad(n)) }
