package linear

import (
	"context"
	"fmt"
	"slices"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/progress"
)

// Tolerance is the relative residual at which a solve counts as exact.
const Tolerance = diagnosis.SolveTolerance

// Iterated repeats an approximate Solver with the terms that it drops on the
// right-hand side: x ← x + P⁻¹ (b − K x), where K is the Target.
type Iterated struct {
	Step       Solver
	Operator   *Operator
	Iterations int
	// Remedy is what to advise if the iteration diverges.
	Remedy string
}

// Target returns the system that the iteration would converge to.
func (it Iterated) Target() *Operator { return it.Operator }

// Solve iterates from zero. A residual that ends above the first one, or at
// twice the best one, is divergence, and an error.
func (it Iterated) Solve(ctx context.Context, x, b []float64, transpose bool) (Report, error) {
	const hopeless = 1e6 // growth at which to stop early
	var report Report
	r, correction := slices.Clone(b), make([]float64, len(b))
	clear(x)
	for i := range it.Iterations {
		if _, err := it.Step.Solve(progress.Part(ctx, i, it.Iterations), correction, r, transpose); err != nil {
			return report, err
		}
		kernel.AddScaled(x, 1, correction)
		residual := it.Operator.Residual(r, x, b, transpose)
		if !(residual < 1e100) {
			return report, fmt.Errorf("iteration %d is not finite; %s", i+1, it.Remedy)
		}
		report.History = append(report.History, residual)
		if residual <= Tolerance {
			return report, nil
		}
		if residual > hopeless*slices.Min(report.History) {
			break
		}
		if err := progress.Tick(ctx, float64(i+1)/float64(it.Iterations)); err != nil {
			return report, err
		}
	}
	done := len(report.History)
	first, best, last := report.History[0], slices.Min(report.History), report.History[done-1]
	if last > first || last > 2*best {
		return report, fmt.Errorf("the iteration diverged: the residual grew from %.2g to %.2g by iteration %d; %s",
			best, last, done, it.Remedy)
	}
	report.Findings = diagnosis.OfIteration(last, done)
	return report, nil
}
