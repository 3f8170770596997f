// Package equation reads a system that is typed as on a blackboard, and makes a
// system.System of it. docs/equations.md describes the language.
//
// A text goes through lex.go, parse.go and statements.go to statements, and through
// resolve.go and this file to a Model of formulas. difference.go puts those on a grid,
// and package stencil compiles them with their derivatives. The text is only ever data.
package equation

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"example.com/shadowlab/core/internal/codegen/expr"
	"example.com/shadowlab/core/internal/dynamics/grid"
	"example.com/shadowlab/core/system"
)

// The limits of a text. Package expr and the parser have those of its formulas.
const (
	MaxLength     = 10_000 // characters
	maxVariables  = 64
	maxFields     = 8
	maxParameters = 40
	maxAverages   = 16
	maxState      = 100_000
	maxRingReach  = 8
)

// Model is a system's formulas, before they are put on a grid. It never changes.
type Model struct {
	// Description has no Name.
	system.Description
	parameters []system.Parameter
	objectives []string
	// rates and starts hold a formula for each field, and averages one for each objective.
	rates, starts, averages []*expr.Node
	// spreads holds each field's spread, or NaN where the text leaves it open.
	spreads []float64
	// walls holds each field's conditions, on the left and on the right.
	walls [][2]wall
	// firstSite is the number of a ring's first site.
	firstSite float64
	// OpenGrid says that the text has a domain and leaves its spacing to the engine.
	OpenGrid bool
}

// Normalize returns a text with Unix line ends, and without blank space around it.
func Normalize(text string) string {
	ends := strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u2028", "\n", "\u0085", "\n")
	return strings.TrimRight(ends.Replace(strings.TrimPrefix(text, "\ufeff")), " \t\n")
}

// Parse reads a text. A fault that has a place is an *Error.
func Parse(text string) (m *Model, err error) {
	defer catch(&err)
	if length := utf8.RuneCountInString(text); length > MaxLength {
		return nil, fmt.Errorf("the equations have %d characters, and may have %d; shorten them", length, MaxLength)
	}
	r := &reader{Model: &Model{}, scope: scope{g: &expr.Graph{Limited: true}, names: map[string]*meaning{}}}
	lines := strings.Split(Normalize(text), "\n")
	for i, line := range lines {
		r.all.readLine(line, i+1)
	}
	r.readHeading(lines)
	r.readShape()
	r.readNames()
	r.readRates()
	r.readStarts()
	r.readAverages()
	r.readWalls()
	r.refuseStrayStarts()
	r.makePhases()
	return r.Model, r.check()
}

// catch, deferred, turns the panics by which this package and expr give up into errors.
func catch(err *error) {
	cause := recover()
	fault, _ := cause.(error)
	if errors.As(fault, new(*Error)) || errors.Is(fault, expr.ErrTooLarge) {
		*err = fault
	} else if cause != nil {
		panic(cause)
	}
}

// reader makes a Model from statements.
type reader struct {
	*Model
	scope
	all statements
}

// readHeading takes the title from a first line that is a comment, and the note from
// those that follow it.
func (r *reader) readHeading(lines []string) {
	var comments []string
	for _, line := range lines {
		if comment, ok := strings.CutPrefix(strings.TrimSpace(line), "#"); ok {
			comments = append(comments, strings.TrimSpace(comment))
		} else if strings.TrimSpace(line) != "" || comments != nil {
			break
		}
	}
	if r.Title = "your equations"; comments == nil {
		return
	}
	title, _, _ := strings.Cut(comments[0], ":")
	if title, _, _ = strings.Cut(title, ". "); title != "" && utf8.RuneCountInString(title) <= 50 {
		r.Title = title
	}
	r.Note = strings.Join(comments[1:], " ")
}

// takeNumber makes a constant of a name that would be a parameter, and returns its value.
func (r *reader) takeNumber(name string) (value float64, at place, found bool) {
	i := slices.IndexFunc(r.all.numbers, func(d definition) bool { return d.head.text == name })
	if i < 0 {
		return 0, at, false
	}
	d := r.all.numbers[i]
	value, r.all.numbers = r.constant(d.body, name), slices.Delete(r.all.numbers, i, i+1)
	r.define(name, meaning{place: d.head.place, formula: r.g.Number(value)})
	return value, d.head.place, true
}

func (r *reader) readShape() {
	ring, periodic, conditions := r.all.ring, r.all.periodic, r.all.conditions
	switch r.hasGrid = periodic != nil || conditions != nil; {
	case r.all.rates == nil:
		place{1, 1}.fail("there is no equation; write one with a prime for the derivative in time, such as x' = a - x^3")
	case periodic != nil && conditions != nil:
		periodic.fail("a domain is periodic or has walls, not both; remove one")
	case ring != nil && r.hasGrid:
		ring.head.fail("a ring wraps round by itself, and has no domain; remove this line, or periodic and walls")
	case ring != nil:
		r.takeNumber(ring.high.text)
		r.index, r.firstSite = ring.head.text, r.constant(ring.low, "the ring's first site")
		sites := r.constant(ring.high, "the ring's last site") - r.firstSite + 1
		if sites < 2 || sites > maxState || math.Mod(sites, 1) != 0 {
			ring.low.first().fail("a ring has a whole number of sites, from 2 to %d; write i in 1..40", maxState)
		}
		r.Layout = system.Layout{Shape: system.Ring, Nodes: int(sites), Folded: true}
	case r.hasGrid:
		r.readGrid()
	default:
		r.Layout.Shape = system.Variables
	}
}

// length stands for L in a formula, as a parameter that no text can have. It takes its
// value from the grid that a system is built on. spacing is the same for dx.
const length, spacing = -1, -2

func (r *reader) readGrid() {
	size, at, found := r.takeNumber("L")
	if !found {
		r.all.rates[0].head.fail("the domain has no length; add a line such as L = 10; dx = 0.5")
	}
	dx, _, found := r.takeNumber("dx")
	if !found {
		dx, r.OpenGrid = size/64, true
		r.define("dx", meaning{place: at})
	}
	cells, err := grid.Cells(size, dx, 0, size)
	if err != nil {
		at.fail("%v", err)
	}
	r.names["L"].formula, r.names["dx"].formula = r.g.Parameter(length), r.g.Parameter(spacing)
	if r.Layout.Shape = system.Walls; r.all.periodic != nil {
		r.Layout = system.Layout{Shape: system.Periodic, Folded: true}
	}
	r.Layout = r.Layout.OnGrid(cells, dx)
}

// readNames gives each variable, parameter and let its meaning.
func (r *reader) readNames() {
	most := maxFields
	if r.Layout.Shape == system.Variables {
		most = maxVariables
	}
	for _, d := range r.all.rates {
		switch name := d.head.text; {
		case r.offset(d.head) != 0:
			d.head.fail("an equation is for the site %s; write %s[%s]' = …", r.index, name, r.index)
		case name == "x" && r.hasGrid, name == r.index:
			d.head.fail("%s is the position here; give the field another name, such as u", name)
		case len(r.Layout.Fields)+d.head.primes > most:
			d.head.fail("there may be %d variables; for many alike, use a ring such as i in 1..40", most)
		}
		for order := range d.head.primes {
			name := primed(d.head.text, order)
			r.define(name, meaning{place: d.head.place, formula: r.g.State(len(r.Layout.Fields), 0)})
			r.Layout.Fields = append(r.Layout.Fields, name)
		}
		r.define(primed(d.head.text, d.head.primes), meaning{place: d.head.place, body: d.body})
	}
	for _, d := range r.all.lets {
		r.define(d.head.text, meaning{place: d.head.place, body: d.body})
	}
	for i, d := range r.all.numbers {
		if other := r.names[d.head.text]; other != nil && slices.Contains(r.Layout.Fields, d.head.text) {
			d.head.fail("%s is a variable; for its start, write %s(0) = …", d.head.text, d.head.text)
		}
		r.define(d.head.text, meaning{place: d.head.place, formula: r.g.Parameter(i)})
	}
	for _, d := range r.all.numbers {
		r.readParameter(d)
	}
}

func (r *reader) readParameter(d definition) {
	name := d.head.text
	switch {
	case len(r.parameters) == maxParameters:
		d.head.fail("there may be %d parameters; write the others with let", maxParameters)
	case name == "all":
		d.head.fail("all stands for every parameter; choose another name")
	case r.formula(d.body).Kind != expr.Number:
		d.head.fail("a parameter is a plain number; write let %s = … for an expression, or %s' = … for an equation",
			name, name)
	}
	r.parameters = append(r.parameters, system.Parameter{Name: name, Value: r.constant(d.body, name)})
	if d.low == nil {
		return
	}
	low, high := r.constant(d.low, "the end of a range"), r.constant(d.high, "the end of a range")
	if !(low < high) || math.IsInf(high-low, 0) {
		d.low.first().fail("a range goes from low to high; write it as in [0, 5]")
	}
	step := math.Pow10(int(math.Floor(math.Log10(high-low))) - 2)
	r.Parameters = append(r.Parameters, system.ParameterRange{Name: name, Slider: [3]float64{low, high, step}})
}

func (r *reader) readRates() {
	for _, field := range r.Layout.Fields {
		r.rates = append(r.rates, r.known(field+"'", place{}))
	}
	for _, d := range slices.Concat(r.all.rates, r.all.lets) {
		r.known(primed(d.head.text, d.head.primes), d.head.place)
		r.Equation = append(r.Equation, d.source)
	}
	if r.parameters == nil {
		r.all.rates[0].head.fail("there is no parameter to differentiate by; name a number, as in a = 2, and use it")
	}
}

// field returns the index of the variable that a start or a condition is about.
func (r *reader) field(name string, at place) int {
	i := slices.Index(r.Layout.Fields, name)
	if i < 0 {
		at.fail("%.40s is not a variable; the variables are %s", name, strings.Join(r.Layout.Fields, ", "))
	}
	return i
}

func (r *reader) readStarts() {
	r.starts = make([]*expr.Node, len(r.rates))
	r.spreads = slices.Repeat([]float64{math.NaN()}, len(r.rates))
	for _, d := range r.all.starts {
		field := r.field(primed(d.head.text, d.head.primes), d.head.place)
		if r.starts[field] != nil || r.offset(d.head) != 0 {
			d.head.fail("%s has one start, for all of it; keep one line such as %s(0) = 1", d.head.text, d.head.text)
		}
		if r.starts[field] = r.formula(d.body); r.starts[field].Has(expr.State, expr.Time, expr.Derivative) {
			d.body.first().fail("a start may use parameters and the position, but no variable, derivative or t")
		}
		if d.high != nil {
			r.spreads[field] = math.Abs(r.constant(d.high, "a spread"))
		}
	}
	for field, start := range r.starts {
		r.starts[field] = cmp.Or(start, r.g.Number(0))
	}
}

// refuseStrayStarts catches an x0 = 1 that is meant as a start, and that nothing uses.
func (r *reader) refuseStrayStarts() {
	for _, d := range r.all.numbers {
		field, isStart := strings.CutSuffix(d.head.text, "0")
		if field = strings.TrimSuffix(field, "_"); isStart && !r.names[d.head.text].used && slices.Contains(r.Layout.Fields, field) {
			d.head.fail("nothing uses %s; for a start, write %s(0) = …", d.head.text, field)
		}
	}
}

func (r *reader) readAverages() {
	add := func(name, symbol string, formula *expr.Node) {
		r.objectives, r.averages = append(r.objectives, name), append(r.averages, formula)
		if symbol == "" {
			return
		}
		if r.Symbols == nil {
			r.Symbols = map[string]string{}
		}
		r.Symbols[name] = symbol
	}
	// square names the square of a variable x2, unless that would be taken for another.
	square := func(name string) string {
		if isDigit(rune(name[len(name)-1])) || r.names[name+"2"] != nil {
			return name + "_sq"
		}
		return name + "2"
	}
	for i, d := range r.all.averages {
		e, name, symbol := d.body, fmt.Sprint("J", i+1), d.source
		isName := func(e *syntax) bool { return e.kind == nameToken && e.parts == nil && e.primes == 0 }
		isSquare := e.text == "^" && isName(e.parts[0]) && e.parts[1].value == 2
		switch {
		case isName(e):
			name, symbol = e.text, ""
		case isSquare:
			name, symbol = square(e.parts[0].text), e.parts[0].text+"²"
		}
		if d.head != nil && d.head.text != name {
			name, symbol = d.head.text, ""
		}
		if slices.Contains(r.objectives, name) || i == maxAverages {
			e.first().fail("there may be %d averages, each with a name of its own; write average name = …", maxAverages)
		}
		add(name, clip(symbol), r.formula(e))
	}
	for _, d := range r.all.rates {
		if name := d.head.text; r.all.averages == nil && len(r.averages) < maxAverages {
			value := r.names[name].formula
			add(name, "", value)
			add(square(name), name+"²", r.g.Mul(value, value))
		}
	}
}

// makePhases makes a forced system autonomous. Each ω t becomes a variable that grows at
// the rate ω. The derivative by ω is then bounded, where that of cos ω t grows with t.
func (r *reader) makePhases() {
	g, bySpeed := r.g, map[*expr.Node]*expr.Node{}
	speedOf := g.Partial(g.Time())
	atZero := g.Rewrite(func(n *expr.Node) *expr.Node {
		if n.Kind == expr.Time {
			return g.Number(0)
		}
		return nil
	})
	rewrite := g.Rewrite(func(n *expr.Node) *expr.Node {
		switch {
		case !n.Has(expr.Time):
			return n
		case r.Layout.Shape != system.Variables:
			r.all.rates[0].head.fail("t may appear in ODEs only; a ring or a field must not depend on the time")
		case n.Has(expr.State) || !speedOf(n).Uniform():
			return nil
		}
		speed := speedOf(n)
		if bySpeed[speed] == nil {
			bySpeed[speed] = g.State(len(r.rates), 0)
			r.Layout.Phases++
			r.Layout.Fields = append(r.Layout.Fields, fmt.Sprint("phase ", r.Layout.Phases))
			r.rates, r.starts, r.spreads = append(r.rates, speed), append(r.starts, g.Number(0)), append(r.spreads, 0)
		}
		return g.Add(bySpeed[speed], atZero(n))
	})
	for i, rate := range slices.Clone(r.rates) {
		rewritten := rewrite(rate) // which may move r.rates
		r.rates[i] = rewritten
	}
	for i, average := range r.averages {
		r.averages[i] = rewrite(average)
	}
}
