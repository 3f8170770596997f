package study

import (
	"cmp"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/dynamics/scheme"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
)

// file is a trajectory that the user supplied.
type file struct {
	name              string
	u                 kernel.Matrix
	nodes             int
	interval, spacing float64
	notes             []string
	// dx, unless zero, is the spacing that the file fixes.
	dx float64
}

// WithTrajectoryOf returns c using the table that other has read, if any.
func (c Case) WithTrajectoryOf(other Case) Case {
	c.file = other.file
	return c.withFile()
}

func (c Case) withFile() Case {
	if c.file == nil {
		return c
	}
	c.Dx = cmp.Or(c.file.dx, c.Dx)
	return c.fixedTo(tidy(float64(c.file.kept(c.Skip).Rows)*c.file.interval), c.file.nodes)
}

// FixedLike returns c with what reading other's trajectory would fix, but without
// the samples. It is for a program that leaves the reading to another process.
func (c Case) FixedLike(other Case) Case { return c.fixedTo(other.T, other.Layout().Nodes) }

// fixedTo returns the case for one trajectory of the given length and nodes.
func (c Case) fixedTo(length float64, nodes int) Case {
	c.T, c.Runs = length, 1
	if c.model().resizable {
		layout := c.Layout()
		layout.Nodes = nodes
		c.L = tidy(layout.Length())
	}
	return c
}

// tidy removes the rounding noise of a product or a sum, as in 0.1·3.
func tidy(v float64) float64 { return diagnosis.Round(v, 12) }

// kept returns the samples that are left once a time is skipped: at least one.
func (f *file) kept(skip float64) kernel.Matrix {
	return f.u.RowRange(int(max(0, min(scheme.Count(skip, f.interval), float64(f.u.Rows-1)))), f.u.Rows)
}

// plan returns the file's time grid. If that is too coarse to carry the harmonics, the
// plan has more samples, to be found by stepping the equation.
func (f *file) plan(s setup) (trajectory.Plan, error) {
	rows, factor := f.kept(s.Skip).Rows, 1.0
	if highest := max(s.Q, s.Diagonals); highest > (rows-1)/2 {
		factor = float64(max(4*s.Q, 2*highest)/rows + 1)
	}
	interval := f.interval / factor
	plan := trajectory.Plan{
		Samples: factor * float64(rows), Interval: interval, Substeps: max(1, scheme.Count(interval, s.work.MaxStep)),
	}
	switch {
	case f.u.Cols != s.work.Info.Size:
		return plan, badInput("%s has %d values a sample, but %s has %d; choose the system that it came from",
			f.name, f.u.Cols, s.System, s.work.Info.Size)
	case rows < 3 && s.Skip > 0:
		return plan, badInput("skip = %g leaves too few of the samples in %s, which lasts %.6g; use less",
			s.Skip, f.name, float64(f.u.Rows)*f.interval)
	case rows < 3:
		return plan, badInput("%s has too few samples, %d; it needs at least 3", f.name, rows)
	}
	return plan, nil
}

// facts returns what the diagnosis needs to know of the file, in a case that has its plan.
func (f *file) facts(s setup) *diagnosis.File {
	facts := &diagnosis.File{
		Name: f.name, Interval: f.interval, Skip: s.Skip, FilledIn: s.work.Plan.Interval < f.interval, Notes: f.notes,
	}
	if s.model().resizable {
		facts.Spacing = f.spacing
	}
	return facts
}
