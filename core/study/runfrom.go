package study

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/shadowlab/core/internal/progress"
)

// RunFrom returns the solution from a start, at a change delta of the parameter Wrt.
// It has one row for each sample of the session's trajectory.
func (s *Session) RunFrom(ctx context.Context, start []float64, delta float64) (_ *mat.Dense, err error) {
	defer progress.Guard(&err)
	s.mutex.Lock()
	defer s.mutex.Unlock()
	size := s.work.Trajectory.U.Cols
	if sum := floats.Sum(start) + delta; len(start) != size || math.IsNaN(sum) || math.IsInf(sum, 0) {
		return nil, badInput("a run needs a start of %d finite numbers, and a finite delta", size)
	}
	run, err := s.work.FromStart(ctx, start, delta)
	if err != nil {
		return nil, err
	}
	return run.States.Dense(), nil
}
