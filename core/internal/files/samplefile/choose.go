package samplefile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/shadowlab/core/internal/files/arrayfile"
)

// This file chooses the arrays that make a trajectory, by their names and their shapes.

// The names that arrays usually have, the likeliest first.
var (
	stateNames    = []string{"u", "uu", "usol", "state", "states", "solution", "sol", "trajectory", "data", "y"}
	timeNames     = []string{"t", "tt", "time", "times", "ts", "tspan", "tsol", "t_eval"}
	positionNames = []string{"x", "xx", "xs", "space", "grid", "position", "positions"}
)

// arrays is some of a file's arrays.
type arrays []*arrayfile.Array

// splitPath parts the path of an array into that of its struct or folder, and its own name.
func splitPath(path string) (parent, name string) {
	at := max(strings.LastIndexByte(path, '.'), strings.LastIndexByte(path, '/')) + 1
	return path[:max(0, at-1)], path[at:]
}

// axes returns an array's lengths, without those of 1.
func axes(a *arrayfile.Array) []int {
	return slices.DeleteFunc(slices.Clone(a.Shape), func(length int) bool { return length == 1 })
}

func (all arrays) where(holds func(*arrayfile.Array) bool) arrays {
	return slices.DeleteFunc(slices.Clone(all), func(a *arrayfile.Array) bool { return !holds(a) })
}

// withAxes returns the arrays of numbers that have from least to most axes.
func (all arrays) withAxes(least, most int) arrays {
	return all.where(func(a *arrayfile.Array) bool {
		return a.Unusable == "" && a.Len() > 0 && least <= len(axes(a)) && len(axes(a)) <= most
	})
}

// preferring returns the arrays for which something holds or, if there are none, all of them.
func (all arrays) preferring(holds func(*arrayfile.Array) bool) arrays {
	if some := all.where(holds); len(some) > 0 {
		return some
	}
	return all
}

// called returns the arrays with the first of the names that any has, in either case if need be.
func (all arrays) called(names ...string) arrays {
	for _, wanted := range names {
		own := func(a *arrayfile.Array) string { _, name := splitPath(a.Name); return name }
		if found := all.where(func(a *arrayfile.Array) bool { return a.Name == wanted || strings.EqualFold(own(a), wanted) }); len(found) > 0 {
			return found.preferring(func(a *arrayfile.Array) bool { return own(a) == wanted }).
				preferring(func(a *arrayfile.Array) bool { return a.Name == wanted })
		}
	}
	return nil
}

// byVariable returns an array for each of the system's variables or fields, or nil.
func (all arrays) byVariable(opt Options) (parts arrays) {
	wanted, rank := opt.Variables, 1
	if len(opt.Fields) > 1 {
		wanted, rank = opt.Fields, 2
	}
	all = all.withAxes(rank, rank).where(func(a *arrayfile.Array) bool { return a.Name != "t" && !strings.HasSuffix(a.Name, ".t") })
	var names []string
	for _, a := range all {
		_, name := splitPath(a.Name)
		names = append(names, name)
	}
	for _, i := range match(names, wanted) {
		if i < 0 || parts != nil && !slices.Equal(axes(all[i]), axes(parts[0])) {
			return nil
		}
		parts = append(parts, all[i])
	}
	return parts
}

// choice is the arrays that make a trajectory. The state may be in parts of one shape. The others have one array or none.
type choice struct {
	state, times, positions arrays
	// timeLast says that the state's time runs along its last axis, and not its first.
	timeLast bool
}

// choose follows the setting array, and decides what that leaves open.
func (all arrays) choose(opt Options) (c choice, err error) {
	names := strings.FieldsFunc(opt.Array, func(c rune) bool { return c == ',' })
	if len(names) == 1 && all.called(strings.TrimSuffix(names[0], "'")) == nil {
		names = strings.Fields(opt.Array)
	}
	within := all
	for i, name := range names {
		if name = strings.TrimSpace(name); i == 0 {
			name, c.timeLast = strings.CutSuffix(name, "'")
			if members := all.where(func(a *arrayfile.Array) bool { parent, _ := splitPath(a.Name); return parent == name }); len(members) > 0 {
				within = members
				continue
			}
		}
		found := all.withAxes(1, []int{3, 1}[min(i, 1)]).called(name)
		if len(found) != 1 || i > 2 {
			return c, fmt.Errorf("%.100q is not an array that can be used there", name)
		}
		*[]*arrays{&c.state, &c.times, &c.positions}[i] = found
	}
	if c.state == nil {
		c.state = within.findState(opt)
	}
	if len(c.state) == 0 {
		return c, errors.New("it is unclear which array holds the state")
	}
	// The others are looked for beside the state first.
	home, _ := splitPath(c.state[0].Name)
	near := func(a *arrayfile.Array) bool { parent, _ := splitPath(a.Name); return parent == home }
	shape := axes(c.state[0])
	vectors := all.withAxes(1, 1).where(func(a *arrayfile.Array) bool {
		return !slices.ContainsFunc(slices.Concat(c.state, c.times, c.positions), func(used *arrayfile.Array) bool { return used.Name == a.Name })
	})
	fitting := func(a *arrayfile.Array) bool { return slices.Contains(shape, a.Len()) }
	if c.positions == nil && opt.Columns == 0 {
		c.positions = vectors.called(positionNames...).preferring(near)
	}
	if c.times == nil {
		if c.times = vectors.preferring(fitting).called(timeNames...); c.times == nil && opt.Sample == 0 {
			c.times = vectors.where(func(a *arrayfile.Array) bool {
				return fitting(a) && (c.positions == nil || a.Name != c.positions[0].Name) && rises(a, opt)
			})
		}
	}
	if c.times = c.times.preferring(near); len(c.times) > 1 {
		return c, errors.New("it is unclear which array holds the times")
	}
	return c, all.orient(&c, opt)
}

// rises says whether a vector may be the times, though perhaps uneven ones.
func rises(a *arrayfile.Array, opt Options) bool {
	if !opt.affords(a.Len(), 0) {
		return true // the state is then refused for its size
	}
	values, err := a.Values()
	return err != nil || slices.IsSorted(values) && values[0] < values[len(values)-1]
}

// suits says whether so many columns may hold the state, perhaps with the time or with others that are labelled.
func (all arrays) suits(columns int, opt Options) bool {
	return opt.fits(columns) || opt.fits(columns-1) || all.labels(columns, opt).names != nil
}

// findState returns the parts of the state, or nil if it is unclear.
func (all arrays) findState(opt Options) arrays {
	if parts := all.byVariable(opt); parts != nil {
		return parts
	}
	times := all.withAxes(1, 1).called(timeNames...)
	states := all.withAxes(2, 3).preferring(func(a *arrayfile.Array) bool {
		return slices.ContainsFunc(a.Shape, func(rows int) bool {
			return (times == nil || rows == times[0].Len()) && all.suits(a.Len()/rows, opt)
		})
	})
	if len(states) == 0 && opt.fits(1) {
		states = all.withAxes(1, 1).where(func(a *arrayfile.Array) bool { return opt.Columns > 0 && (times == nil || a.Name != times[0].Name) })
	}
	if len(states) > 1 {
		states = states.called(stateNames...)
	}
	if len(states) != 1 {
		return nil
	}
	return states
}

// orient decides along which axis the time runs.
func (all arrays) orient(c *choice, opt Options) error {
	shape := axes(c.state[0])
	first, last := shape[0], shape[len(shape)-1]
	switch {
	case c.timeLast || len(shape) == 1:
	case len(c.times) > 0 && first != c.times[0].Len() && last != c.times[0].Len():
		return fmt.Errorf("%v does not fit the times %v", c.state[0], c.times[0])
	case first == last && opt.Array == "":
		return fmt.Errorf("it is unclear along which axis of %v the time runs", c.state[0])
	case len(c.times) > 0:
		c.timeLast = first != c.times[0].Len()
	case len(c.positions) > 0:
		c.timeLast = first == c.positions[0].Len() && first != last
	default:
		c.timeLast = opt.Columns > 0 && first < last && all.suits(first, opt)
	}
	if rows, _ := c.size(); len(c.times) > 0 && rows != c.times[0].Len() {
		return fmt.Errorf("there are %d samples, but the times are %v", rows, c.times[0])
	}
	return nil
}

// size returns how many samples the state has, and how many values each holds.
func (c choice) size() (rows, columns int) {
	shape := axes(c.state[0])
	if rows = shape[0]; c.timeLast {
		rows = shape[len(shape)-1]
	}
	return rows, len(c.state) * c.state[0].Len() / rows
}

// advise completes the error of a choice. It offers only settings that settle it, and
// if there are none it says how to save the arrays.
func (all arrays) advise(doubt error, opt Options) error {
	const most = 12
	var held, settings []string
	for _, a := range slices.Concat(all.withAxes(1, 32), all.where(func(a *arrayfile.Array) bool { return a.Unusable != "" })) {
		held = append(held, a.String())
	}
	states, times := all.withAxes(2, 3), all.withAxes(1, 1)
	for _, state := range slices.Concat(states[:min(len(states), most)], times[:min(len(times), most)]) {
		parent, _ := splitPath(state.Name)
		tries := []string{state.Name}
		for _, t := range times[:min(len(times), most)] {
			tries = append(tries, state.Name+","+t.Name)
		}
		for _, opt.Array = range append(tries, parent) {
			c, err := all.choose(opt)
			if err != nil || opt.Array == "" || slices.Contains(settings, opt.Array) {
				continue
			}
			if _, columns := c.size(); (columns > 1 || opt.Columns > 0) && all.suits(columns, opt) && (len(c.times) == 0 || rises(c.times[0], opt)) {
				settings = append(settings, opt.Array)
				break
			}
		}
	}
	remedy := "No array in it fits this system. Choose the system that made it, or save the samples u and their times t as plain " +
		"arrays: numpy.savez('new.npz', u=numpy.asarray(u, float), t=t) in Python, or save('new.mat', 'u', 't', '-v7') in MATLAB"
	if settings != nil {
		remedy = "Set array to STATE or STATE,TIMES or STATE,TIMES,POSITIONS, with ' after STATE if its time runs along the last axis, " +
			fmt.Sprintf("such as %.200q", settings[0])
	}
	return fmt.Errorf("%w. The file holds %s. %s", doubt, cmp.Or(strings.Join(held[:min(len(held), most)], ", "), "no arrays"), remedy)
}
