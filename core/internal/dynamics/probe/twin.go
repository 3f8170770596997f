// Package probe measures a flow by stepping it: how a perturbation grows, whether the motion
// repeats, and how far the time step is off. It needs nothing of a system but its right-hand
// side, and it decides nothing. Package diagnosis says what its numbers mean.
package probe

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/dynamics/scheme"
)

// Noise returns uniform numbers in [−1, 1). Stored links depend on this sequence.
func Noise(n int, seed uint64) []float64 {
	source, u := rand.NewPCG(seed, 0x736861646f776c61), make([]float64, n) // "shadowla"
	for i := range u {
		u[i] = float64(float64(source.Uint64()>>11)/(1<<52)) - 1
	}
	return u
}

// Probe is a stepper with its time step.
type Probe struct {
	*scheme.Stepper
	Dt float64
}

// Twin is a second run, a tiny distance from the first. In chaos the two part exponentially.
type Twin struct {
	Probe
	// Growth is the logarithm of the factor by which their distance has grown.
	Growth float64
	// direction leads from the run to its twin, in units of reach.
	direction, reach, state []float64
}

// Twin returns a twin for a state whose components have the given sizes.
func (p Probe) Twin(sizes []float64) *Twin {
	const apart = 1e-7 // of those sizes
	n := len(sizes)
	return &Twin{
		Probe: p, direction: Noise(n, 0), reach: floats.ScaleTo(make([]float64, n), apart, sizes), state: make([]float64, n),
	}
}

// Cross takes the twin over some steps, in which u leads to next, and brings it near again.
func (t *Twin) Cross(u, next []float64, steps int) {
	floats.AddScaledTo(t.state, u, 1/kernel.Norm(t.direction), floats.MulTo(t.state, t.direction, t.reach))
	t.Steps(t.state, t.Dt, steps)
	floats.Div(floats.SubTo(t.direction, t.state, next), t.reach)
	if gain := math.Log(kernel.Norm(t.direction)); math.IsNaN(gain - gain) {
		t.direction = Noise(len(u), 0)
	} else {
		t.Growth += gain
	}
}

// Across returns the Growth of the part of the distance that is normal to f at the state u.
// The part along f is only a shift in time.
func (t *Twin) Across(u []float64) float64 {
	f := t.Rate(make([]float64, len(u)), u)
	floats.Div(f, t.reach)
	cosine := kernel.Dot(f, t.direction) / (kernel.Norm(f) * kernel.Norm(t.direction))
	return t.Growth + math.Log(max(0, 1-cosine*cosine))/2
}
