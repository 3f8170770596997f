package krylov

import (
	"context"
	"errors"
	"math"
	"slices"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/progress"
)

// GMRES is the method of Saad and Schultz, restarted, with the preconditioner
// on the right so that the residual it minimises is the true one.
type GMRES struct {
	Apply, Precondition func(dst, x []float64)
	// Restart bounds the vectors kept, and Limit the iterations.
	Restart, Limit int
	Tolerance      float64
}

// Solve sets x, and returns the relative residual after each iteration. It also
// stops when a whole cycle gains less than a tenth.
func (g GMRES) Solve(ctx context.Context, x, b []float64) ([]float64, error) {
	clear(x)
	run := cycle{
		GMRES: g, scale: kernel.Norm(b), vectors: basis{length: len(b)},
		w: slices.Clone(b), z: make([]float64, len(b)),
	}
	for previous := math.Inf(1); ; {
		size := kernel.Norm(run.w)
		if math.IsNaN(size) {
			return run.history, errors.New("GMRES broke down: the system is singular; change T, q or the seed")
		}
		if size <= g.Tolerance*run.scale || len(run.history) >= g.Limit || size > 0.9*previous {
			return run.history, nil
		}
		previous = size
		if err := run.improve(ctx, x, size); err != nil {
			return run.history, err
		}
		g.Apply(run.w, x)
		kernel.Combine(kernel.AsRow(run.w), 1, kernel.AsRow(b), -1, kernel.AsRow(run.w))
	}
}

type cycle struct {
	GMRES
	scale   float64 // |b|
	vectors basis
	w, z    []float64
	history []float64
}

// improve runs one cycle from the residual in w, whose norm is size. Givens
// rotations keep the Hessenberg matrix triangular.
func (c *cycle) improve(ctx context.Context, x []float64, size float64) error {
	c.vectors.count = 0
	var columns [][]float64
	var cos, sin []float64
	rhs := []float64{size}
	for k := 0; k < c.Restart && len(c.history) < c.Limit; k++ {
		c.Precondition(c.z, c.vectors.add(1/size, c.w))
		c.Apply(c.w, c.z)
		h := make([]float64, k+1)
		size = c.vectors.orthogonalize(c.w, h)
		for i := range k {
			h[i], h[i+1] = cos[i]*h[i]+sin[i]*h[i+1], cos[i]*h[i+1]-sin[i]*h[i]
		}
		radius := math.Hypot(h[k], size)
		cos, sin = append(cos, h[k]/radius), append(sin, size/radius)
		h[k] = radius
		columns = append(columns, h)
		rhs = append(rhs, -sin[k]*rhs[k])
		rhs[k] *= cos[k]

		residual := math.Abs(rhs[k+1]) / c.scale
		if math.IsNaN(residual) {
			break
		}
		c.history = append(c.history, residual)
		if residual <= c.Tolerance {
			break
		}
		done := max(math.Log(residual)/math.Log(c.Tolerance), float64(len(c.history))/float64(c.Limit))
		if err := progress.Tick(ctx, done); err != nil {
			return err
		}
	}
	for k, h := range slices.Backward(columns) {
		rhs[k] /= h[k]
		kernel.AddScaled(rhs[:k], -rhs[k], h[:k])
	}
	clear(c.w)
	c.vectors.combine(kernel.AsRow(c.w), kernel.AsRow(rhs))
	c.Precondition(c.z, c.w)
	kernel.AddScaled(x, 1, c.z)
	return nil
}
