package methods

import (
	"cmp"
	"fmt"
	"sync"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/algebra/spectral"
	"example.com/shadowlab/core/internal/codegen/vm"
	"example.com/shadowlab/core/internal/dynamics/scheme"
)

// Cost estimates peak memory in bytes, and seconds on one core of about 25 GFLOP/s that has
// vector kernels and generated code. It is the same on every platform, since budgets that
// decide a result are drawn from it. [Setup.Seconds] is the time to tell a user.
type Cost struct {
	Bytes, Seconds float64
	// remedy says which settings reduce the memory.
	remedy string
}

const (
	secondsPerFlop = 1 / 25e9
	// secondsPerUpdate is the time to take one component through one stage of a time step.
	secondsPerUpdate = 3e-9
	// vectorSize is the size of a state above which its steps gain from vector instructions.
	vectorSize = 16
	// maxSteps bounds a trajectory, and maxLongRun a run for an average or for exponents.
	maxSteps   = 1e11
	maxLongRun = 2e9
)

// Total counts the trajectory and the most demanding of some methods.
func (s Setup) Total(chosen []*Method) Cost {
	peak := Cost{remedy: "T or the grid"}
	seconds := s.trajectorySeconds()
	for _, m := range chosen {
		c := m.Cost(s)
		if seconds += c.Seconds; c.Bytes > peak.Bytes {
			peak = c
		}
	}
	return Cost{Bytes: peak.Bytes + 2*s.fieldBytes(), Seconds: seconds, remedy: peak.remedy}
}

func (s Setup) trajectorySeconds() float64 {
	return (s.Plan.SpinupSteps + 2*s.Plan.Samples*s.Plan.Substeps) * s.secondsPerPlainStep()
}

// generates says whether time steps run as machine code here. They do not on Windows, on arm64 or without AVX2.
var generates = sync.OnceValue(func() bool { return vm.Compile(nil, 0).Native() })

// Seconds estimates the time that the trajectory and some methods take on this platform.
// The factors were measured on one processor, with and without its AVX2.
func (s Setup) Seconds(chosen []*Method) float64 {
	products, steps, tangents := 1.0, 1.0, 1.0
	if !kernel.Fast() {
		products, tangents = 6, 2
	}
	if _, compiled := s.System.(scheme.Compiled); compiled && !generates() {
		if steps, tangents = 1.7, 1.3*tangents; s.Info.Size > vectorSize {
			steps = 4.5
		}
	}
	seconds := steps * s.trajectorySeconds()
	for _, m := range chosen {
		slower := 1.0 // the resolvents' banded solves use no kernel
		switch {
		case !m.HasFields:
			slower = steps
		case !m.Adjoint:
			slower = tangents
		case m.Kind == exact:
			slower = products
		}
		seconds += slower * m.Cost(s).Seconds
	}
	return seconds
}

// Affords refuses methods that would take too long, or too much memory.
func (s Setup) Affords(chosen []*Method) error {
	if steps := s.Plan.SpinupSteps + s.Plan.Samples*s.Plan.Substeps; !(steps <= maxSteps) {
		return Refuse("this case takes %.2g time steps; raise dx or dt, or reduce T and spinup", steps)
	}
	for _, m := range chosen {
		if m.Check != nil {
			if err := m.Check(s); err != nil {
				return err
			}
		}
	}
	c := s.Total(chosen)
	return s.checkMemory(c.Bytes, c.remedy)
}

func (s Setup) checkMemory(bytes float64, remedy string) error {
	if !(bytes <= s.MemoryLimit) {
		return Refuse("this case needs about %s of memory, over the limit of %s; reduce %s",
			FormatBytes(bytes), FormatBytes(s.MemoryLimit), remedy)
	}
	return nil
}

// FormatBytes returns an amount of memory with its unit.
func FormatBytes(bytes float64) string {
	if bytes < 1000<<20 {
		return fmt.Sprintf("%.3g MiB", bytes/(1<<20))
	}
	if bytes < 1000<<30 {
		return fmt.Sprintf("%.3g GiB", bytes/(1<<30))
	}
	return fmt.Sprintf("%.3g TiB", bytes/(1<<40))
}

func (s Setup) secondsPerStep() float64 {
	return secondsPerUpdate * float64(len(s.Scheme.Stages)*(s.Info.Size+4)) * s.Cost.Weight()
}

// secondsPerPlainStep is secondsPerStep without tangents, which a compiled system takes faster.
func (s Setup) secondsPerPlainStep() float64 {
	if _, compiled := s.System.(scheme.Compiled); compiled && s.Info.Size > vectorSize {
		return s.secondsPerStep() / 4
	}
	return s.secondsPerStep()
}

// fieldBytes is the size of one field at the samples, and seriesBytes of one series.
func (s Setup) fieldBytes() float64 { return 8 * s.Plan.Samples * float64(kernel.Pad(s.Info.Size)) }

func (s Setup) seriesBytes() float64 {
	return 8 * float64(2*s.Q+1) * float64(kernel.Pad(s.Info.Size)+1)
}

// steps counts the time steps in a run of the given length.
func (s Setup) steps(length float64) float64 { return length * s.Plan.Substeps / s.Plan.Interval }

// varying is how many diagonals of the Jacobian may change in time.
func (s Setup) varying() float64 {
	return float64(cmp.Or(s.Cost.Varying, 2*s.Info.Bandwidth+1))
}

// operatorBytes covers the sampled Jacobian, the operator and a few vectors.
func (s Setup) operatorBytes() float64 {
	tables := spectral.Basis{N: int(min(s.Plan.Samples, 1<<30)), Q: s.Q}.TableBytes()
	return (1+s.varying())*s.fieldBytes() + (13+2.5*s.varying())*s.seriesBytes() + 2*tables
}

// blockCost is that of a block LU for the harmonics up to q.
func (s Setup) blockCost(q int, stored, products float64) Cost {
	m, n := float64(2*q+1), float64(s.Info.Size)
	block := 8 * m * float64(kernel.Pad(2*q+1))
	return Cost{Bytes: block * (stored*(n-1) + 16), Seconds: 2 * m * m * m * (products*(n-1) + 8) * secondsPerFlop}
}
