package samplefile

import (
	"bytes"
	"errors"
	"slices"
)

// plottedHeader starts the CSV of a plot of variables over time. Its rows hold a variable's
// name, a time and a value, and each variable's rows are together.
const plottedHeader = "series,t,"

var errPlotted = errors.New("it is a plot's CSV, but its series do not share their times; save the plot of the flow")

// readPlotted returns a table with the times and then each series.
func readPlotted(lines *lineScanner, _ *source, opt Options) (*grid, error) {
	var names []string
	var times, values []float64
	for lines.scan() {
		cells := bytes.Split(lines.line.text, []byte(","))
		if bytes.HasPrefix(lines.line.text, []byte(plottedHeader)) {
			continue
		}
		numbers, ok := parseAll([]string{string(cells[min(1, len(cells)-1)]), string(cells[len(cells)-1])})
		if len(cells) != 3 || !ok {
			return nil, errorAt(lines.line.number, "a plot's row has a name, a time and a value; save the plot again")
		}
		if name := string(cells[0]); names == nil || names[len(names)-1] != name {
			names = append(names, name)
		}
		if times, values = append(times, numbers[0]), append(values, numbers[1]); !opt.affords(len(values), 2) {
			return nil, errTooMany(len(values))
		}
	}
	if lines.err != nil || names == nil {
		return nil, errors.Join(lines.err, errPlotted)
	}
	rows := len(values) / len(names)
	if !slices.Equal(times, slices.Repeat(times[:rows], len(names))) {
		return nil, errPlotted
	} else if opt.Columns == 0 {
		return nil, errors.New("it is a plot of named variables; choose the system that made it")
	}
	g := &grid{header: newHeader(1, append([]string{"t"}, names...), opt), jumps: []jump{{0, 2}}}
	g.Rows, g.Columns, g.Values, g.header.certain = rows, 1+len(names), make([]float64, rows+len(values)), true
	for i, v := range slices.Concat(times[:rows], values) {
		g.row(i % rows)[i/rows] = v
	}
	return g, nil
}
