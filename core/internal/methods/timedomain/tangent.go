package timedomain

import (
	"context"
	"errors"
	"fmt"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
)

// Tangent solves the plain tangent equation
//
//	dv/dt = (∂f/∂u) v + ∂f/∂s,   v(0) = 0,
//
// and returns dJ/ds = (1/T) ∫ (∂J/∂u·v + ∂J/∂s) dt, by the trapezoid rule over
// the time steps. That is the exact derivative of the average over this one
// trajectory. It tends to the derivative of the long-time average only if v
// stays bounded; on a chaotic attractor it grows like exp(λ1 T).
//
// It is an error if |v| passes 1e150. The cost is one sweep.
func Tangent(ctx context.Context, tr *trajectory.Trajectory, parameter int) (_ *Result, err error) {
	defer func() {
		if grown, ok := errors.AsType[overflow](err); ok {
			err = fmt.Errorf("The tangent grew past %.0e by t = %.5g and was stopped, so it gives no sensitivity. "+
				"Use a shadowing method, or a shorter T.", maxNorm, grown.t)
		}
	}()
	defer catch(&err)
	m := newMarcher(ctx, tr, parameter)
	field, v, sums := kernel.New(tr.U.Rows, tr.U.Cols), kernel.New(1, tr.U.Cols), m.newIntegrals()
	for j := range field.Rows {
		m.fraction = span{0, 1}.at(j, field.Rows)
		copy(field.Row(j), v.Row(0))
		m.cross(j, v, parameter, sums)
	}
	sums.finish(m.u, v.Row(0))
	return &Result{Sensitivity: sums.sensitivity(), V: field}, nil
}
