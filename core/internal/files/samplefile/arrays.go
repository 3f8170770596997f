package samplefile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"example.com/shadowlab/core/internal/files/arrayfile"
)

// This file finds a trajectory among the arrays of a file.

// The names that arrays usually have, in lower case and the likeliest first.
var (
	stateNames    = []string{"u", "uu", "usol", "state", "states", "solution", "sol", "trajectory", "data"}
	timeNames     = []string{"t", "tt", "time", "times", "ts", "tspan", "tsol", "t_eval"}
	positionNames = []string{"x", "xx", "xs", "space", "grid", "position", "positions"}
)

// CaseArray is the name of the text that holds a saved case.
const CaseArray = "case"

// archive is a file of arrays.
type archive struct {
	arrays []arrayfile.Array
	Options
}

func readArrays(file *io.SectionReader, opt Options) (*Table, error) {
	arrays, err := arrayfile.List(file)
	if err != nil {
		return nil, err
	}
	a, t := archive{arrays, opt}, &Table{Arrays: true}
	if saved := a.named(CaseArray); saved != nil && saved.Text {
		characters, err := a.values(*saved)
		if err != nil {
			return nil, err
		}
		var text strings.Builder
		for _, c := range characters {
			text.WriteRune(rune(c))
		}
		// The saved case says what the file holds.
		t.Case, a.Options = strings.TrimRight(text.String(), "\x00"), Options{MaxBytes: opt.MaxBytes, Array: "u"}
	}
	if err := a.fill(t); err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(t.Values, func(v float64) bool { return math.IsNaN(v - v) }); i >= 0 {
		return nil, fmt.Errorf("sample %d holds %v; keep only the samples before the run failed", i/t.Columns+1, t.Values[i])
	}
	return t, nil
}

func (a archive) named(name string) *arrayfile.Array {
	if i := slices.IndexFunc(a.arrays, func(array arrayfile.Array) bool { return array.Name == name }); i >= 0 {
		return &a.arrays[i]
	}
	return nil
}

// axes returns an array's lengths, without those of 1.
func axes(array arrayfile.Array) []int {
	return slices.DeleteFunc(slices.Clone(array.Shape), func(length int) bool { return length == 1 })
}

// withAxes returns the arrays of numbers that have so many axes, or up to extra more.
func (a archive) withAxes(count, extra int) []arrayfile.Array {
	return slices.DeleteFunc(slices.Clone(a.arrays), func(array arrayfile.Array) bool {
		have := len(axes(array))
		return array.Unusable != "" || array.Text || array.Len() == 0 || have < count || have > count+extra
	})
}

// likeliest returns the array with the first of the names that any has, or nil.
func likeliest(arrays []arrayfile.Array, names []string) *arrayfile.Array {
	for _, name := range names {
		if i := slices.IndexFunc(arrays, func(a arrayfile.Array) bool { return strings.EqualFold(a.Name, name) }); i >= 0 {
			return &arrays[i]
		}
	}
	return nil
}

func (a archive) values(array arrayfile.Array) ([]float64, error) {
	// An array may be turned, and is then copied into rows that are padded.
	if a.MaxBytes > 0 && 3*8*float64(array.Len()) > a.MaxBytes {
		return nil, fmt.Errorf("the array %v %w", array, ErrMemory)
	}
	return array.Values()
}

// unclear returns an error that lists the arrays, and says how to choose among them.
func (a archive) unclear(format string, args ...any) error {
	var list []string
	for _, array := range a.arrays[:min(len(a.arrays), 12)] {
		list = append(list, array.String())
	}
	return fmt.Errorf("%s. The file holds %s. Set array to STATE or STATE,TIMES or STATE,TIMES,POSITIONS, "+
		"with ' after STATE if its time runs along the last axis",
		fmt.Sprintf(format, args...), cmp.Or(strings.Join(list, ", "), "nothing"))
}

// choice is the arrays that make a trajectory. times and positions may be nil.
type choice struct {
	state, times, positions *arrayfile.Array
	// timeLast says that the user has marked the state so.
	timeLast bool
}

func (a archive) choose() (c choice, err error) {
	vectors, states := a.withAxes(1, 0), a.withAxes(2, 1)
	c = choice{state: likeliest(states, stateNames), times: likeliest(vectors, timeNames)}
	if len(states) == 1 {
		c.state = &states[0]
	}
	if a.Columns == 0 {
		c.positions = likeliest(vectors, positionNames)
	}
	for i, name := range strings.FieldsFunc(a.Array, func(c rune) bool { return c == ',' || c == ' ' }) {
		if i == 0 {
			name, c.timeLast = strings.CutSuffix(name, "'")
		}
		found := a.named(name)
		if found == nil || i > 2 || i > 0 && len(axes(*found)) != 1 {
			return c, a.unclear("%.40q is not an array that can be used there", name)
		}
		*[]**arrayfile.Array{&c.state, &c.times, &c.positions}[i] = found
	}
	if c.state == nil || c.times != nil || a.Sample > 0 {
		return c, nil
	}
	// Without a telling name, the times are the one other vector that fits an axis.
	vectors = slices.DeleteFunc(vectors, func(v arrayfile.Array) bool {
		return !slices.Contains(c.state.Shape, v.Len()) || c.positions != nil && v.Name == c.positions.Name
	})
	if len(vectors) > 1 {
		return c, a.unclear("it is unclear which array holds the times")
	} else if len(vectors) == 1 {
		c.times = &vectors[0]
	}
	return c, nil
}

func (a archive) fill(t *Table) error {
	c, err := a.choose()
	switch {
	case err != nil:
		return err
	case c.state != nil:
		err = a.fillState(t, c)
	default:
		err = a.fillByName(t)
	}
	if err != nil {
		return err
	}
	if err := a.fillTimes(t, c.times); err != nil {
		return err
	}
	if a.Columns > 0 && t.Columns != a.Columns && t.Columns != a.Columns-a.Phases {
		return fmt.Errorf("the system needs %d values a sample, but the file has %d; choose the system that made it",
			a.Columns, t.Columns)
	}
	if c.positions != nil && t.Columns%c.positions.Len() == 0 {
		x, err := a.even(*c.positions, "positions")
		if err != nil {
			return err
		}
		t.Spacing = x.step
	}
	t.findEnds(a.Options)
	return nil
}

// fillByName makes a state of one vector for each of the system's variables.
func (a archive) fillByName(t *Table) error {
	for column, name := range a.Variables {
		vector := likeliest(a.withAxes(1, 0), []string{name})
		if vector == nil || column > 0 && vector.Len() != t.Rows {
			return a.unclear("it is unclear which array holds the state")
		}
		t.Rows, t.Columns = vector.Len(), len(a.Variables)
		if !a.affords(t.Rows, t.Columns) {
			return fmt.Errorf("the array %v %w", vector, ErrMemory)
		}
		values, err := a.values(*vector)
		if err != nil {
			return err
		}
		t.Values = slices.Grow(t.Values, t.Rows*t.Columns-len(t.Values))[:t.Rows*t.Columns]
		for j, v := range values {
			t.Values[j*t.Columns+column] = v
		}
	}
	if t.Values == nil {
		return a.unclear("it is unclear which array holds the state")
	}
	return nil
}

// timeIsLast says whether the state's time runs along its last axis, and not its first.
func (a archive) timeIsLast(c choice, shape []int) (bool, error) {
	first, last := shape[0], shape[len(shape)-1]
	switch {
	case c.timeLast || len(shape) == 1:
		return c.timeLast, nil
	case c.times != nil && first != c.times.Len() && last != c.times.Len():
		return false, a.unclear("%v does not fit the times %v", c.state, c.times)
	case first == last && a.Array == "":
		return false, a.unclear("it is unclear along which axis of %v the time runs", c.state)
	case c.times != nil:
		return first != c.times.Len(), nil
	case c.positions != nil:
		return first == c.positions.Len() && first != last, nil
	}
	// The state may lack its phases, and may have the times with it.
	return a.Columns > 0 && first < last && a.Columns-a.Phases <= first && first <= a.Columns+1, nil
}

// fillState puts the state in rows. One of three axes has each field's nodes together.
func (a archive) fillState(t *Table, c choice) error {
	shape := axes(*c.state)
	if len(shape) < 1 || len(shape) > 3 || c.state.Len() == 0 {
		return a.unclear("%v cannot be a state over time", c.state)
	}
	timeLast, err := a.timeIsLast(c, shape)
	if err != nil {
		return err
	}
	type axis struct{ length, stride int }
	order := make([]axis, len(shape))
	for k, stride := 0, 1; k < len(shape); k++ {
		i := len(shape) - 1 - k
		if c.state.Fortran {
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
	if t.Rows, t.Columns = time.length, c.state.Len()/time.length; !a.affords(t.Rows, t.Columns) {
		return fmt.Errorf("the array %v %w", c.state, ErrMemory)
	}
	values, err := a.values(*c.state)
	if err != nil {
		return err
	}
	t.Values = make([]float64, 0, len(values))
	for j := range time.length {
		for f := range field.length {
			for i := range node.length {
				t.Values = append(t.Values, values[j*time.stride+f*field.stride+i*node.stride])
			}
		}
	}
	return nil
}

// spaced is an evenly spaced series.
type spaced struct{ first, step float64 }

func (a archive) even(array arrayfile.Array, what string) (spaced, error) {
	values, err := a.values(array)
	if err != nil {
		return spaced{}, err
	}
	fit, ok := seriesOf(values).fit()
	if !ok {
		return spaced{}, fmt.Errorf("the %s in %v do not increase evenly; sample them at a fixed step", what, array)
	}
	return spaced{values[0], fit.step}, nil
}

var errNoTimes = errors.New("the file has no times; give the interval between its samples with the setting sample")

// fillTimes takes the times from their array, from a first column as in a table, from the
// interval that was given, or from a number named dt.
func (a archive) fillTimes(t *Table, times *arrayfile.Array) error {
	if times != nil {
		found, err := a.even(*times, "times")
		if t.Start, t.Step = found.first, found.step; err == nil && times.Len() != t.Rows {
			return a.unclear("there are %d samples, but the times are %v", t.Rows, times)
		}
		return err
	}
	if fit, ok := (series{t.Values, t.Columns, t.Rows}).fit(); ok && t.Rows > 2 && t.Columns > max(1, a.Columns-a.Phases) {
		t.Start, t.Step = t.Values[0], fit.step
		t.keepColumns(1, t.Columns, 1)
		return nil
	}
	t.Step = a.Sample
	if dt := likeliest(a.withAxes(0, 0), []string{"dt"}); dt != nil && t.Step == 0 {
		values, err := dt.Values()
		if err != nil {
			return err
		}
		t.Step = values[0]
		t.notef("The samples were taken to be dt = %g apart, as the file says. If that is the solver's step, set sample.", t.Step)
	}
	if !(t.Step > 0 && t.Step < 1e100) {
		return errNoTimes
	}
	return nil
}
