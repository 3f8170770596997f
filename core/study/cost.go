package study

import (
	"fmt"
	"math"
	"slices"

	"example.com/shadowlab/core/internal/kernel"
	"example.com/shadowlab/core/internal/spectral"
	"example.com/shadowlab/core/internal/timedomain"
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
	// maxSteps bounds a trajectory, and maxLongRun a run for fd or for exponents.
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
	seconds := (s.plan.SpinupSteps + 2*s.plan.Samples*s.plan.Substeps) * s.secondsPerStep()
	for _, name := range s.Methods {
		m, _ := findMethod(name)
		c := m.cost(s)
		if seconds += c.seconds; c.bytes > peak.bytes {
			peak = c
		}
	}
	return cost{bytes: peak.bytes + 2*s.fieldBytes(), seconds: seconds, remedy: peak.remedy}
}

func (s setup) checkCost() error {
	if steps := s.plan.SpinupSteps + s.plan.Samples*s.plan.Substeps; !(steps <= maxSteps) {
		return badInput("this case takes %.2g time steps; raise dx or dt, or reduce T and spinup", steps)
	}
	if steps := (s.FDLength + s.Spinup) * s.plan.Substeps / s.plan.Interval; steps > maxLongRun && slices.Contains(s.Methods, "fd") {
		return badInput("fd would take %.2g time steps; reduce fdlength, or raise dx or dt", steps)
	}
	c := s.cost()
	return s.checkMemory(c.bytes, c.remedy)
}

func (s setup) checkMemory(bytes float64, remedy string) error {
	if limit := float64(s.MemoryLimit); !(bytes <= limit) {
		return badInput("this case needs about %s of memory, over the limit of %s; reduce %s", formatBytes(bytes), formatBytes(limit), remedy)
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

func (s setup) secondsPerStep() float64 { return secondsPerUpdate * float64(s.info.Size+4) }

// fieldBytes is the size of one field at the samples, and seriesBytes of one series.
func (s setup) fieldBytes() float64 { return 8 * s.plan.Samples * float64(kernel.Pad(s.info.Size)) }

func (s setup) seriesBytes() float64 {
	return 8 * float64(2*s.Q+1) * float64(kernel.Pad(s.info.Size)+1)
}

// varying guesses how many diagonals of the Jacobian change in time: two for KS.
func (s setup) varying() float64 {
	if s.builtin().gridded {
		return 2
	}
	return float64(2*s.info.Bandwidth + 1)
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

func harmonicCost(s setup) cost {
	w := float64(s.info.Bandwidth)
	stored, products := 2*w+3, (w+2)*(w+1)+1
	if s.builtin().gridded { // the outer blocks are multiples of the identity
		// Beyond |c| L ≈ 200, a growing share of the nodes needs pivoting across blocks.
		pivoted := max(0.04, 1-math.Sqrt(200/(math.Abs(s.Parameters[0])*s.L)))
		stored, products = 5+4*pivoted, 9+15*pivoted
	}
	c := s.blockCost(s.Q, stored, products)
	c.bytes += s.operatorBytes()
	c.seconds *= 1 + 0.1*float64(s.Iterations-1)
	c.remedy = "q, T or L (harmonic's memory grows like L q²), or use the RbS methods alone"
	return c
}

func rbsCost(s setup) cost {
	n, w, frequencies, rank := float64(s.info.Size), float64(s.info.Bandwidth), float64(s.Q+1), float64(s.Rank)
	steps := min(n, 3*rank+40)
	c := cost{
		bytes:   s.operatorBytes() + frequencies*n*(16*(3*w+1)+4),
		seconds: float64(s.Iterations) * n * (50e-9*s.plan.Samples + 20e-9*frequencies*w*w),
		remedy:  "T, q, L or rank",
	}
	if rank > 0 {
		c.bytes += 32*n*rank*frequencies + 64*n*steps
		c.seconds += frequencies * steps * steps * (n*30*secondsPerFlop + steps*10e-9)
	}
	return c
}

func gmresCost(s setup) cost {
	w := float64(s.info.Bandwidth)
	s.Rank, s.Iterations = 0, 1
	c, low := rbsCost(s), s.blockCost(s.Coupled, 3*w+1, 2*w*(w+1)+1)
	return cost{
		bytes:   c.bytes + low.bytes + float64(s.Krylov)*s.seriesBytes(),
		seconds: low.seconds + float64(s.Krylov)*(c.seconds+(low.bytes+float64(s.Krylov)*s.seriesBytes())/1e10),
		remedy:  "krylov, coupled, q or L",
	}
}

// sweepCost is that of taking so many tangents along the trajectory.
func (s setup) sweepCost(bytes, tangents float64) cost {
	return cost{bytes: bytes, seconds: tangents * s.plan.Samples * s.plan.Substeps * s.secondsPerStep(), remedy: "T or L"}
}

func (s setup) segments() float64 { return max(1, min(s.plan.Samples, s.T/s.Segment)) }

func mssCost(s setup) cost {
	bytes := timedomain.MSSBytes(s.info.Size, s.info.Bandwidth, s.plan.Samples, s.plan.Substeps, s.segments())
	return s.sweepCost(bytes, 20+float64(s.info.Size))
}

func nilssCost(s setup) cost {
	bytes := timedomain.NILSSBytes(s.info.Size, s.info.Bandwidth, s.plan.Samples, s.plan.Substeps, s.segments())
	return s.sweepCost(bytes, 10+0.4*float64(s.info.Size))
}

func tangentCost(s setup) cost { return s.sweepCost(s.fieldBytes(), 3) }

func fdCost(s setup) cost {
	return cost{seconds: 2 * (s.FDLength + s.Spinup) * s.plan.Substeps / s.plan.Interval * s.secondsPerStep()}
}
