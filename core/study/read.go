package study

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/files/samplefile"
	"example.com/shadowlab/core/internal/methods"
	"example.com/shadowlab/core/internal/progress"
	"example.com/shadowlab/core/system"
)

// This file makes a case of a trajectory file.

// The settings that say how a file is read.
var (
	sampleSetting = number(Setting{
		Name: "sample", Label: "File: sample interval",
		Help: "interval of a trajectory file that has no times", Min: shortest, Max: longest,
		auto: "none", later: true, ReadsFile: true,
	}, func(c *Case) *float64 { return &c.Sample })

	arraySetting = Setting{
		Name: "array", Label: "File: arrays to use",
		Help: "arrays of a file to use: STATE, or STATE,TIMES, or STATE,TIMES,POSITIONS",
		auto: "auto", later: true, ReadsFile: true,
		get: func(c Case) string { return cmp.Or(c.Array, "auto") },
		set: func(c *Case, text string) error {
			if c.Array = text; text == "auto" {
				c.Array = ""
			}
			return nil
		},
	}

	coarsenSetting = number(Setting{
		Name: "coarsen", Label: "File: coarsen by",
		Help: "factor by which a file's grid is coarsened", Min: 1, Max: 10000,
		auto: "auto", later: true, ReadsFile: true,
	}, func(c *Case) *int { return &c.Coarsen })

	skipSetting = number(Setting{
		Name: "skip", Label: "File: time to skip",
		Help: "time cut from the start of a trajectory file", Max: longest,
		auto: "none", later: true, ReadsFile: true,
	}, func(c *Case) *float64 { return &c.Skip })
)

// ReadTrajectory makes the case use the samples in a file in place of a seeded trajectory.
// The file is a text table with one row a sample, or else .npy, .npz or .mat. Columns are
// matched by their names. Without names, a row holds the time and then the state in the order
// of [system.Layout.Order]. The file fixes T and, with Dx, L, and there is one run. name is
// for messages. On an error the case is unchanged.
//
// A file that carries its case replaces c's settings, and periodic data turns a system with
// walls into its periodic twin. docs/trajectory-files.md has the rest.
//
// A file over 256 MB is refused, and before it is read if r is an io.Seeker. So is one whose
// numbers would pass MemoryLimit.
func (c *Case) ReadTrajectory(r io.Reader, name string) (err error) {
	defer progress.Guard(&err)
	size := samplefile.SizeNote(r)
	table, err := samplefile.Read(r, c.fileOptions())
	if errors.Is(err, samplefile.ErrMemory) {
		return badInput("%s%s is too large: %w in the memory limit of %s; save fewer samples or a coarser grid",
			name, size, err, methods.FormatBytes(float64(cmp.Or(c.MemoryLimit, defaultMemory))))
	}
	next := *c
	if err == nil {
		err = next.take(table, name)
	}
	if err != nil {
		return badInput("%s: %w", name, err)
	}
	*c = next.withFile()
	return nil
}

func (c Case) fileOptions() samplefile.Options {
	layout := c.Layout()
	options := samplefile.Options{
		// A fifth is left for the program itself, and for what the collector has yet to free.
		MaxBytes: 0.8 * float64(cmp.Or(c.MemoryLimit, defaultMemory)),
		Sample:   c.Sample, Array: c.Array, Fields: layout.Fields,
	}
	switch {
	case c.model().resizable:
		options.Walls, options.Length, options.Spacing = layout.Shape == system.Walls, c.L, layout.Spacing
		options.Periodic = layout.Shape == system.Periodic || c.model().PeriodicTwin != ""
	case layout.Shape == system.Variables:
		options.Fields, options.Variables, options.Phases = nil, layout.Fields[:len(layout.Fields)-layout.Phases], layout.Phases
		fallthrough
	default:
		options.Columns = layout.Size()
	}
	return options
}

// take makes the case use a table.
func (c *Case) take(table *samplefile.Table, name string) error {
	if table.Case != "" {
		saved := Default()
		if err := saved.UnmarshalJSON([]byte(table.Case)); err != nil {
			return fmt.Errorf("the case that it carries cannot be used: %w", err)
		}
		saved.MemoryLimit, saved.Workers = c.MemoryLimit, c.Workers
		saved.Sample, saved.Array, saved.Coarsen, saved.Skip = 0, c.Array, 0, c.Skip
		*c = saved
	}
	f := &file{name: name, interval: table.Step}
	if table.Periodic && c.Layout().Shape == system.Walls {
		table.Notes = append(table.Notes, c.becomePeriodic(name))
	}
	layout := c.Layout()
	if c.model().resizable {
		dx, err := table.FitGrid(layout.Fields, layout.Shape == system.Walls, c.Dx, c.Coarsen)
		if err != nil {
			return err
		}
		f.dx, layout.Nodes = tidy(dx), table.Columns/len(layout.Fields)
	}
	if missing := layout.Size() - table.Columns; missing != 0 && missing != layout.Phases {
		return fmt.Errorf("it has %d values a sample, but %s has %d; choose the system that it came from",
			table.Columns, c.System, layout.Size())
	}
	f.u, f.nodes, f.spacing, f.notes = kernel.New(table.Rows, layout.Size()), layout.Nodes, table.Spacing, table.Notes
	order := layout.Order()[:table.Columns]
	for j := range table.Rows {
		state := f.u.Row(j)
		for column, i := range order {
			state[i] = table.Values[j*table.Columns+column]
		}
	}
	c.file = f
	return c.addPhases(table)
}

// addPhases gives a forcing's phases, where a file has none, the values ω t.
func (c *Case) addPhases(table *samplefile.Table) error {
	u := c.file.u
	if table.Columns == u.Cols {
		return nil
	}
	sys, err := c.build()
	if err != nil {
		return err
	}
	rates := make([]float64, u.Cols)
	sys.RHS(rates, u.Row(0), c.Parameters)
	for j := range u.Rows {
		kernel.Scale(u.Row(j)[table.Columns:], table.Start+float64(j)*table.Step, rates[table.Columns:])
	}
	return nil
}

// becomePeriodic changes to the system's periodic twin, with the settings that had been
// changed, and returns a note that says so.
func (c *Case) becomePeriodic(name string) string {
	twin := named(c.model().PeriodicTwin)
	if twin == nil {
		return fmt.Sprintf("The data in %s look periodic, but this system has walls. Use periodic equations.", name)
	}
	before, defaults := *c, c.unpushed().newCase()
	c.restart(twin)
	for _, setting := range before.model().settings {
		if value := setting.Value(before); value != setting.Value(defaults) {
			_ = c.Set(setting.Name, value) // what the twin lacks is dropped
		}
	}
	if slices.Equal(before.Methods, defaults.Methods) { // the twin's own would take long on a fine grid
		c.Methods = append([]string{diagnosis.LeastSquares}, before.Methods...)
	}
	return fmt.Sprintf("The data in %s are periodic, so they are run with the system %s.", name, twin.Name)
}
