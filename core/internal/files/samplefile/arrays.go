package samplefile

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"example.com/shadowlab/core/internal/files/arrayfile"
)

// This file makes a table of the arrays that have been chosen.

func readArrays(file *io.SectionReader, opt Options) (*Table, error) {
	listed, err := arrayfile.List(file)
	if err != nil {
		return nil, err
	}
	all := arrays(listed)
	t := &Table{Arrays: true, Case: all.savedCase()}
	if t.Case != "" { // it says what the file holds
		opt = Options{MaxBytes: opt.MaxBytes, Array: cmp.Or(opt.Array, "u")}
	}
	c, err := all.choose(opt)
	if err != nil {
		return nil, all.advise(err, opt)
	}
	if t.Rows, t.Columns = c.size(); !opt.affords(t.Rows, t.Columns) {
		return nil, fmt.Errorf("the array %v %w", c.state[0], ErrMemory)
	}
	t.Values = make([]float64, t.Rows*t.Columns)
	for k, part := range c.state {
		if err := t.fill(k*t.Columns/len(c.state), part, c.timeLast); err != nil {
			return nil, err
		}
	}
	h := all.labels(t.Columns, opt)
	rest, err := t.findTimes(all, c, h, opt)
	if err != nil {
		return nil, err
	}
	state, err := t.findState(h, rest, opt)
	if err != nil {
		return nil, err
	}
	if t.keep(state); !opt.fits(t.Columns) {
		return nil, all.advise(fmt.Errorf("the system needs %d values a sample, but the file has %d", opt.Columns, t.Columns), opt)
	}
	if i := slices.IndexFunc(t.Values, func(v float64) bool { return math.IsNaN(v - v) }); i >= 0 {
		return nil, fmt.Errorf("sample %d holds %v; keep only the samples before the run failed", i/t.Columns+1, t.Values[i])
	}
	var x spaced
	// The positions may include walls or a repeated node that the state does not.
	if n := t.Columns / opt.fields(); len(c.positions) == 1 && (t.Columns%c.positions[0].Len() == 0 || slices.Contains([]int{n + 1, n + 2}, c.positions[0].Len())) {
		if x, _, err = even(c.positions[0], "positions"); err != nil {
			return nil, err
		}
	}
	return t, t.findEnds(x, opt)
}

// savedCase returns the JSON of the case that Shadowlab saved with the arrays, if it did.
// A user's own entry may have the same name.
func (all arrays) savedCase() string {
	for _, a := range all.called("case") {
		var saved struct{ System, Wrt string }
		if text := a.Strings(); len(text) == 1 && json.Unmarshal([]byte(text[0]), &saved) == nil && saved.System != "" && saved.Wrt != "" {
			return text[0]
		}
	}
	return ""
}

// labels returns a header from a list of strings that names every variable among so many columns, if there is one.
func (all arrays) labels(columns int, opt Options) header {
	for _, a := range all.where(func(a *arrayfile.Array) bool { return a.Len() == columns*a.Text && opt.Variables != nil }) {
		if h := newHeader(0, a.Strings(), opt); h.variables(opt) != nil {
			return h
		}
	}
	return header{time: -1}
}

// fill copies an array into the rows, from a column on. One of three axes has each field's nodes together.
func (t *Table) fill(column int, a *arrayfile.Array, timeLast bool) error {
	type axis struct{ length, stride int }
	shape := axes(a)
	order := make([]axis, len(shape))
	for k, stride := 0, 1; k < len(shape); k++ {
		i := len(shape) - 1 - k
		if a.Fortran {
			i = k
		}
		order[i], stride = axis{shape[i], stride}, stride*shape[i]
	}
	if timeLast {
		slices.Reverse(order)
	}
	order = append(order, axis{1, 0}, axis{1, 0})
	time, field, node := order[0], order[1], order[2]
	if len(shape) == 3 && field.length > node.length {
		field, node = node, field
	}
	values, err := a.Values()
	if err != nil {
		return err
	}
	for j := range time.length {
		for k, row := 0, t.row(j)[column:]; k < field.length*node.length; k++ {
			row[k] = values[j*time.stride+k/node.length*field.stride+k%node.length*node.stride]
		}
	}
	return nil
}

// even reads an array that increases evenly, and says whether its type has visibly rounded it.
func even(a *arrayfile.Array, what string) (_ spaced, rounded bool, err error) {
	values, err := a.Values()
	if err != nil {
		return spaced{}, false, err
	}
	s := seriesOf(values)
	if fit, ok := s.fit(); ok {
		return spaced{values[0], fit.step}, false, nil
	}
	step, unit := s.slope(), a.Epsilon*max(math.Abs(values[0]), math.Abs(values[s.n-1]))
	if !(step > 0 && s.falls() == 0 && s.spread(step, unit) <= unit && unit < math.MaxFloat64) {
		return spaced{}, false, fmt.Errorf("the %s in %v do not increase evenly; sample them at a fixed step", what, a)
	}
	return spaced{values[0], s.simplest(step, min(unit, 1.5*s.spread(step, unit)))}, true, nil
}

var errNoTimes = errors.New("the file has no times; give the interval between its samples with the setting sample")

// findTimes takes the times from their array, from a column as in a table, from the interval that
// was given, or from a number named dt. It returns the columns that are not the time.
func (t *Table) findTimes(all arrays, c choice, h header, opt Options) ([]int, error) {
	rest, timeAt := span(0, t.Columns), max(0, h.time)
	if len(c.times) > 0 {
		found, rounded, err := even(c.times[0], "times")
		if t.Start, t.Step = found.first, found.step; rounded {
			t.notef(roundedTimes, t.Step)
		}
		return rest, err
	}
	if fit, ok := t.column(timeAt).fit(); ok && t.Rows > 2 && t.Columns > max(1, opt.Columns-opt.Phases) {
		t.Start, t.Step = t.Values[timeAt], fit.step
		return slices.Delete(rest, timeAt, timeAt+1), nil
	}
	t.Step = opt.Sample
	if dt := all.withAxes(0, 0).called("dt"); len(dt) == 1 && t.Step == 0 {
		values, err := dt[0].Values()
		if err != nil {
			return nil, err
		}
		t.Step = values[0]
		t.notef("The samples were taken to be dt = %g apart, as the file says. If that is the solver's step, set sample.", t.Step)
	}
	if !(t.Step > 0 && t.Step < 1e100) {
		return nil, errNoTimes
	}
	return rest, nil
}
