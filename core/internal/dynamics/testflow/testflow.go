// Package testflow makes the trajectories that the solvers' tests share.
package testflow

import (
	"math"
	"math/rand/v2"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/system"
)

// Noise returns random samples for a small built-in system. They solve nothing,
// and so leave no harmonic small.
func Noise(rng *rand.Rand, samples int) *trajectory.Trajectory {
	entries := system.Entries()
	entry := entries[rng.IntN(len(entries))]
	layout := entry.Layout.OnGrid(4+rng.IntN(8), 1)
	sys, err := entry.Build(layout, [2]float64{0, layout.Length()})
	if err != nil {
		panic(err)
	}
	info := sys.Info()
	u := kernel.New(samples, info.Size)
	for j := range u.Rows {
		for i := range u.Cols {
			u.Row(j)[i] = rng.NormFloat64()
		}
	}
	return &trajectory.Trajectory{
		Flow: trajectory.NewFlow(sys, info.Defaults(), trajectory.Stepping{}), U: u, Interval: 0.1 + rng.Float64(),
	}
}

// Circle returns one period of the limit cycle of
//
//	x′ = (μ − r²) x − (1 + r²) y,   y′ = (μ − r²) y + (1 + r²) x,
//
// which has r² = μ and the frequency 1 + μ. Its objective is r². The shadow is
// known: v = u/2μ, η = −1/(1 + μ), and the slope is 1.
func Circle(mu float64, samples int) *trajectory.Trajectory {
	square := func(u, _ []float64) float64 { return u[0]*u[0] + u[1]*u[1] }
	sys, err := system.Define(system.ODE{
		Start: []float64{1, 0}, Parameters: []system.Parameter{{Name: "mu", Value: mu}},
		RHS: func(dst, u, p []float64) {
			r2 := square(u, p)
			dst[0], dst[1] = (p[0]-r2)*u[0]-(1+r2)*u[1], (p[0]-r2)*u[1]+(1+r2)*u[0]
		},
		Objectives: []system.Objective{{Name: "r2", Value: square}},
	})
	if err != nil {
		panic(err)
	}
	u := kernel.New(samples, 2)
	for j := range samples {
		sin, cos := math.Sincos(2 * math.Pi * float64(j) / float64(samples))
		u.Row(j)[0], u.Row(j)[1] = math.Sqrt(mu)*cos, math.Sqrt(mu)*sin
	}
	return &trajectory.Trajectory{
		Flow: trajectory.NewFlow(sys, []float64{mu}, trajectory.Stepping{}), U: u,
		Interval: 2 * math.Pi / (1 + mu) / float64(samples), Substeps: 10,
	}
}
