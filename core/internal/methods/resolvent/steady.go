package resolvent

import (
	"context"

	"example.com/shadowlab/core/internal/methods/linear"
)

// Steady is the tangent solve at a steady state, v = −A⁻¹ ∂f/∂s. There f
// vanishes, so η has no meaning and is zero.
type Steady struct{ *RbS }

// Solve applies the resolvents, which are exact here.
func (s Steady) Solve(_ context.Context, x, b []float64, transpose bool) (linear.Report, error) {
	copy(x, b)
	v, eta := s.p.Split(x)
	s.invert(v, transpose)
	clear(eta)
	return linear.Report{}, nil
}
