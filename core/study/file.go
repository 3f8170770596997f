package study

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/shadowlab/core/internal/kernel"
	"example.com/shadowlab/core/internal/samplefile"
	"example.com/shadowlab/core/internal/trajectory"
	"example.com/shadowlab/core/system"
)

// file is a trajectory that the user supplied.
type file struct {
	name              string
	u                 kernel.Matrix
	nodes             int
	interval, spacing float64
	notes             []string
}

// ReadTrajectory makes the case use the samples in a text table in place of a
// seeded trajectory: one row a sample, with the time and then the state, in the
// order of [system.Layout.Order]. The table fixes T and, with Dx, L, and there is
// one run. name is for messages. On an error the case is unchanged.
//
// A table over 256 MB is refused, and before it is read if r is an io.Seeker.
func (c *Case) ReadTrajectory(r io.Reader, name string) (err error) {
	defer guard(&err)
	layout := c.Layout()
	options := samplefile.Options{Columns: layout.Size()}
	if c.model().resizable {
		options = samplefile.Options{Walls: layout.Shape == system.Walls && len(layout.Fields) == 1}
	}
	table, err := samplefile.Read(r, options)
	if err != nil {
		return badInput("%s: %w", name, err)
	}
	if c.model().resizable {
		layout.Nodes = table.Columns / len(layout.Fields)
	}
	if layout.Size() != table.Columns {
		return badInput("%s has %d values a sample, which do not divide among the fields %s; give each field in turn",
			name, table.Columns, strings.Join(layout.Fields, ", "))
	}
	f := &file{
		name: name, u: kernel.New(table.Rows, table.Columns), nodes: layout.Nodes,
		interval: table.Step, spacing: table.Spacing, notes: table.Notes,
	}
	order := layout.Order()
	for j := range table.Rows {
		state := f.u.Row(j)
		for column, i := range order {
			state[i] = table.Values[j*table.Columns+column]
		}
	}
	c.file = f
	*c = c.withFile()
	return nil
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
	return c.fixedTo(tidy(float64(c.file.u.Rows)*c.file.interval), c.file.nodes)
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
func tidy(v float64) float64 { return significant(v, 12) }

func significant(v float64, digits int) float64 {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64)
	return v
}

func (f *file) plan(s setup, step float64) (trajectory.Plan, error) {
	rows, most := f.u.Rows, (f.u.Rows-1)/2
	plan := trajectory.Plan{Samples: float64(rows), Interval: f.interval, Substeps: max(1, trajectory.Steps(f.interval, step))}
	switch {
	case f.u.Cols != s.info.Size:
		return plan, badInput("%s has %d values a sample, but %s has %d; choose the system that it came from", f.name, f.u.Cols, s.System, s.info.Size)
	case most < 1:
		return plan, badInput("%s has too few samples, %d; it needs at least 3", f.name, rows)
	case s.Q > most:
		return plan, badInput("%s has too few samples for q = %d: %d, where 2q+1 = %d are needed; use q ≤ %d, or sample more often",
			f.name, s.Q, rows, 2*s.Q+1, most)
	case s.Diagonals > most:
		return plan, badInput("%s has too few samples for diagonals = %d; use at most %d, or sample more often", f.name, s.Diagonals, most)
	}
	return plan, nil
}

// warnings returns what the user should know about the file, given how far it
// is from solving the equation.
func (f *file) warnings(s setup, defect float64) []string {
	warnings := slices.Clone(f.notes)
	if s.model().resizable && f.spacing != 0 && math.Abs(f.spacing-s.Dx) > 1e-3*s.Dx {
		warnings = append(warnings, fmt.Sprintf("The header of %s has nodes %g apart, but dx is %g. Set dx to match.", f.name, f.spacing, s.Dx))
	}
	if !(defect <= defectLimit) {
		miss := "blows up"
		if defect < 1e6 {
			miss = fmt.Sprintf("misses the next by %.0f%% of the change between them", 100*defect)
		}
		warnings = append(warnings, fmt.Sprintf("The data in %s do not solve this equation: stepping on from one sample %s. "+
			"Check the system, its parameters, dx and the time column.", f.name, miss))
	}
	return warnings
}
