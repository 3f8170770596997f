package samplefile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"
	"strconv"
	"strings"

	"example.com/shadowlab/core/internal/equation/spelling"
)

// This file finds the state's columns by their names.

var (
	// decoration matches a unit or an argument after a name, and the signs that may part its letters.
	decoration = pattern(` *(\([^-\d)][^)]*\)|\[[^-\d\]][^\]]*\]|\[-\]| / .*)$|[_ ={}\\()\[\]]`)
	// derivative matches the ways to write x' without a prime.
	derivative   = pattern(`^(?:d(.+?)/?dt|(?:dot|d|v)(.+)|(.+?)(?:dot|prime|p|t))$`)
	numberedName = pattern(`^(\D*?\pL)(?:-|[^\pL\d-]*)(-?\d+(?:\.\d+)?)\D*$`)
)

// plain returns a name without what does not tell it from another: "x_1 (m)" is x1, and "θ(t)" is theta.
func plain(name string) string {
	return decoration().ReplaceAllString(strings.TrimSpace(spelling.Plain(name)), "")
}

// likenesses are the ways in which a name may stand for a variable, the closest first.
var likenesses = []func(name string) string{
	plain,
	func(name string) string { return strings.ToLower(plain(name)) },
	func(name string) string {
		return derivative().ReplaceAllString(strings.ToLower(plain(name)), "$1$2$3'")
	},
}

// match returns the index of the name that stands for each variable, or -1 if none does or several do alike.
func match(names, variables []string) []int {
	if variables == nil {
		return nil
	}
	found := slices.Repeat([]int{-1}, len(variables))
	for k, like := range likenesses {
		spelled := map[string][]int{}
		for j, name := range names {
			if !slices.Contains(found, j) {
				spelled[like(name)] = append(spelled[like(name)], j)
			}
		}
		for i, variable := range variables {
			if alike := spelled[likenesses[min(k, 1)](variable)]; found[i] < 0 && len(alike) == 1 && !slices.Contains(found, alike[0]) {
				found[i] = alike[0]
			}
		}
	}
	return found
}

// variables returns the column of each variable, or nil unless the header names them all.
func (h header) variables(opt Options) []int {
	if len(opt.Variables) == 0 || len(h.names) < len(opt.Variables) {
		return nil
	}
	names := slices.Clone(h.names)
	if h.time >= 0 {
		names[h.time] = ""
	}
	if found := match(names, opt.Variables); !slices.Contains(found, -1) {
		return found
	}
	return nil
}

// nodeOf reads a name such as u12, w(x=0.5) or 0.5. The stem of a position ends in "=".
func nodeOf(name string) (stem string, at float64, ok bool) {
	number := name
	if parts := positionName().FindStringSubmatch(name); parts != nil {
		stem, number = cmp.Or(parts[1], "u")+"=", parts[2]
	} else if parts := numberedName().FindStringSubmatch(name); parts != nil && !isNumber([]byte(name)) {
		stem, number = parts[1], parts[2]
	}
	at, _, ok = parseNumber([]byte(number))
	return stem, at, ok
}

// nodes returns those of some columns that are named as nodes, one field after another and each
// in the order of its numbers. It is nil if the names do not tell.
func (h header) nodes(columns []int, opt Options) (state []int) {
	var stems []string
	byStem, place := map[string][]int{}, make([]float64, len(h.names))
	for i, name := range h.pick(columns) {
		stem, at, ok := nodeOf(name)
		if !ok && positionName().MatchString(name) {
			return nil
		} else if !ok {
			continue
		}
		place[columns[i]] = at
		if byStem[stem] = append(byStem[stem], columns[i]); len(byStem[stem]) == 2 {
			stems = append(stems, stem)
		}
	}
	chosen := match(stems, opt.Fields)
	if opt.fields() == 1 && len(stems) == 1 && 2*len(byStem[stems[0]]) > len(columns) {
		chosen = []int{0} // one field may go by any name
	}
	for _, k := range chosen {
		// pandas tells columns of one name apart as u, u.1, u.2, so a bare stem may be a node too.
		if k < 0 || len(byStem[stems[k]]) != len(byStem[stems[chosen[0]]]) || stems[k] != "" && slices.Contains(h.names, stems[k]) {
			return nil
		}
		field := byStem[stems[k]]
		sort.SliceStable(field, func(a, b int) bool { return place[field[a]] < place[field[b]] })
		state = append(state, field...)
	}
	return state
}

// named returns those of some columns that their names show to be the whole state, in its order, or nil.
func (h header) named(columns []int, opt Options) []int {
	if state := h.variables(opt); state != nil {
		return state
	} else if state = h.nodes(columns, opt); opt.fits(len(state)) {
		return state
	}
	return nil
}

// findState returns the columns of the state in its order, from among the rest, and notes those that are left out.
func (t *Table) findState(h header, rest []int, opt Options) (state []int, err error) {
	if state = h.named(rest, opt); state == nil {
		state, err = t.guessVariables(h, rest, opt)
	} else if h.variables(opt) == nil {
		err = h.checkNumbers(state[:len(state)/opt.fields()])
	}
	taken := make([]bool, t.Columns)
	for _, j := range state {
		taken[j] = true
	}
	var others []int
	for _, j := range rest {
		switch {
		case taken[j] || err != nil:
		case len(rest) == opt.Columns && len(state) < opt.Columns && t.column(j).turns() && !t.column(j).counts():
			state = append(state, j) // a forcing's phase
		default:
			others = append(others, j)
		}
	}
	if len(others) > 0 {
		t.notef("These columns are not part of the state, and were left out: %s.", list(h.pick(others)))
	}
	return state, err
}

// turns reports whether a series could be a phase: one that grows evenly, but for whole turns.
func (s series) turns() bool {
	return s.n > 1 && s.countGaps(func(gap float64) bool {
		return !(math.Abs(math.Remainder(gap-s.gap(1), 2*math.Pi)) < math.Abs(s.gap(1))/100)
	}) == 0
}

// checkNumbers refuses nodes that are out of order, unless their numbers leave no doubt of the right one.
func (h header) checkNumbers(nodes []int) error {
	var numbers []float64
	for _, name := range h.pick(nodes) {
		_, at, _ := nodeOf(name)
		numbers = append(numbers, at)
	}
	s := seriesOf(numbers)
	if _, even := s.fit(); even || slices.IsSorted(nodes) && len(slices.Compact(slices.Clone(numbers))) == len(nodes) {
		return nil
	}
	i, _ := s.firstUneven()
	return fmt.Errorf("the column %s comes next after %s; give every node once, in the order of the nodes",
		quote(h.names[nodes[i]]), quote(h.names[nodes[i-1]]))
}

// guessVariables takes the columns in their order, except for those that have a variable's name.
func (t *Table) guessVariables(h header, rest []int, opt Options) ([]int, error) {
	names := h.pick(rest)
	found := match(names, opt.Variables)
	missing := countFunc(found, func(k int) bool { return k < 0 })
	if missing == len(found) || !h.certain && 2*missing > len(found) { // a title may hold a variable's name
		return rest, nil
	}
	free := slices.DeleteFunc(span(0, len(rest)), func(k int) bool { return slices.Contains(found, k) })
	var state []int
	for i, k := range found {
		if k < 0 && !opt.fits(len(rest)) {
			return nil, fmt.Errorf("no one column is named %s among %s; name the columns %s, or choose the system that made the file",
				opt.Variables[i], list(names), list(opt.Variables))
		} else if k < 0 {
			k, free = free[0], free[1:]
			t.notef("The column %s was taken as %s.", quote(names[k]), opt.Variables[i])
		}
		state = append(state, rest[k])
	}
	return state, nil
}

// list quotes the first few of some names.
func list(names []string) string {
	const most = 8
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, quote(name))
	}
	if len(names) > most {
		quoted = append(quoted, "and "+strconv.Itoa(len(names)-most)+" more")
	}
	return strings.Join(quoted, ", ")
}
