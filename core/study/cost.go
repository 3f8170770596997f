package study

import (
	"cmp"
	"fmt"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/algebra/spectral"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
)

// cost estimates peak memory in bytes, and seconds on one core of about
// 25 GFLOP/s.
type cost struct {
	bytes, seconds float64
	// remedy says which settings reduce the memory.
	remedy string
}

const (
	secondsPerFlop = 1 / 25e9
	// secondsPerUpdate is the time to take one component through one time step.
	secondsPerUpdate = 12e-9
	// maxSteps bounds a trajectory, and maxLongRun a run for an average or for exponents.
	maxSteps   = 1e11
	maxLongRun = 2e9
)

// Cost estimates one seed's peak memory, and its time on one core of a desktop
// computer to within a small factor. Both are zero for an invalid case.
func (c Case) Cost() (bytes int64, seconds float64) {
	s, err := c.setup()
	if err != nil {
		return 0, 0
	}
	total := s.cost()
	return int64(total.bytes), total.seconds
}

// cost counts the trajectory and the most demanding method.
func (s setup) cost() cost {
	peak := cost{remedy: "T or the grid"}
	seconds := (s.plan.SpinupSteps + 2*s.plan.Samples*s.plan.Substeps) * s.secondsPerPlainStep()
	for _, m := range s.chosen() {
		c := m.cost(s)
		seconds += c.seconds
		if c.bytes > peak.bytes {
			peak = c
		}
	}
	return cost{bytes: peak.bytes + 2*s.fieldBytes(), seconds: seconds, remedy: peak.remedy}
}

func (s setup) checkCost() error {
	if steps := s.plan.SpinupSteps + s.plan.Samples*s.plan.Substeps; !(steps <= maxSteps) {
		return badInput("this case takes %.2g time steps; raise dx or dt, or reduce T and spinup", steps)
	}
	for _, m := range s.chosen() {
		if m.check == nil {
			continue
		}
		if err := m.check(s); err != nil {
			return err
		}
	}
	c := s.cost()
	return s.checkMemory(c.bytes, c.remedy)
}

func (s setup) checkMemory(bytes float64, remedy string) error {
	if limit := float64(s.MemoryLimit); !(bytes <= limit) {
		return badInput("this case needs about %s of memory, over the limit of %s; reduce %s",
			formatBytes(bytes), formatBytes(limit), remedy)
	}
	return nil
}

func formatBytes(bytes float64) string {
	if bytes < 1000<<20 {
		return fmt.Sprintf("%.3g MiB", bytes/(1<<20))
	}
	if bytes < 1000<<30 {
		return fmt.Sprintf("%.3g GiB", bytes/(1<<30))
	}
	return fmt.Sprintf("%.3g TiB", bytes/(1<<40))
}

func (s setup) secondsPerStep() float64 {
	return secondsPerUpdate * float64(s.info.Size+4) * s.model().Cost.Weight()
}

// secondsPerPlainStep is secondsPerStep without tangents, which a compiled system takes faster.
func (s setup) secondsPerPlainStep() float64 {
	if trajectory.Compiles(s.sys) && s.info.Size > 16 {
		return s.secondsPerStep() / 4
	}
	return s.secondsPerStep()
}

// fieldBytes is the size of one field at the samples, and seriesBytes of one series.
func (s setup) fieldBytes() float64 { return 8 * s.plan.Samples * float64(kernel.Pad(s.info.Size)) }

func (s setup) seriesBytes() float64 {
	return 8 * float64(2*s.Q+1) * float64(kernel.Pad(s.info.Size)+1)
}

// steps counts the time steps in a run of the given length.
func (s setup) steps(length float64) float64 { return length * s.plan.Substeps / s.plan.Interval }

// varying is how many diagonals of the Jacobian may change in time.
func (s setup) varying() float64 {
	return float64(cmp.Or(s.model().Cost.Varying, 2*s.info.Bandwidth+1))
}

// operatorBytes covers the sampled Jacobian, the operator and a few vectors.
func (s setup) operatorBytes() float64 {
	tables := spectral.Basis{N: int(min(s.plan.Samples, 1<<30)), Q: s.Q}.TableBytes()
	return (1+s.varying())*s.fieldBytes() + (13+2.5*s.varying())*s.seriesBytes() + 2*tables
}

// blockCost is that of a block LU for the harmonics up to q.
func (s setup) blockCost(q int, stored, products float64) cost {
	m, n := float64(2*q+1), float64(s.info.Size)
	block := 8 * m * float64(kernel.Pad(2*q+1))
	return cost{bytes: block * (stored*(n-1) + 16), seconds: 2 * m * m * m * (products*(n-1) + 8) * secondsPerFlop}
}
