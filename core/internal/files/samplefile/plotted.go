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

func readPlotted(lines *lineScanner, opt Options) (*Table, error) {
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
	t := &Table{Start: times[0], Rows: len(values) / len(names), Columns: len(names), Values: make([]float64, len(values))}
	fit, even := seriesOf(times[:t.Rows]).fit()
	if t.Step = fit.step; !even || !slices.Equal(times, slices.Repeat(times[:t.Rows], t.Columns)) {
		return nil, errPlotted
	}
	for i, v := range values {
		t.Values[i%t.Rows*t.Columns+i/t.Rows] = v
	}
	if opt.Columns == 0 {
		return nil, errors.New("it is a plot of named variables; choose the system that made it")
	}
	return t, nil
}
