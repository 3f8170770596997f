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
	"example.com/shadowlab/core/internal/equation/spelling"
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
	maxOrder      = 6    // of a derivative in space
	maxChain      = 1000 // operations, each on the one before
)

// Error is a fault in the text. The public API names it, so it must stay in this package.
type Error spelling.Error

func (e *Error) Error() string { return (*spelling.Error)(e).Error() }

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
	// Counted says that the grid comes from N, a count of cells.
	Counted bool
	// Jumps says that a formula jumps, so that its derivatives miss a part of its change.
	Jumps bool
}

// Normalize returns a text with Unix line ends, and without blank space around it.
func Normalize(text string) string {
	ends := strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u2028", "\n", "\u0085", "\n")
	return strings.TrimRight(ends.Replace(strings.TrimPrefix(text, "\ufeff")), " \t\n")
}

// Parse reads a text. A fault that has a place is an *Error.
func Parse(text string) (*Model, error) { return parse(text, true) }

// ParseUncounted is Parse for a text that was stored when N was a parameter like any other.
func ParseUncounted(text string) (*Model, error) { return parse(text, false) }

// Lines returns a text's equations as they are understood. It takes one that is only half typed.
func Lines(text string) []string {
	if utf8.RuneCountInString(text) > MaxLength {
		return nil
	}
	statements, _ := spelling.Read(Normalize(text))
	return spelling.Equations(statements)
}

func parse(text string, mayCount bool) (m *Model, err error) {
	defer catch(&err)
	if length := utf8.RuneCountInString(text); length > MaxLength {
		return nil, fmt.Errorf("the equations have %d characters, and may have %d; shorten them", length, MaxLength)
	}
	written, fault := spelling.Read(Normalize(text))
	if fault != nil {
		return nil, (*Error)(fault)
	}
	r := &reader{Model: &Model{}, all: statements{mentions: map[string]int{}}, mayCount: mayCount}
	r.scope = scope{model: r.Model, g: &expr.Graph{Limited: true}, names: map[string]*meaning{}}
	for _, statement := range written {
		r.all.read(statement)
	}
	r.Equation = spelling.Equations(written)
	r.readHeading(strings.Split(Normalize(text), "\n"))
	r.readShape()
	r.readNames()
	r.readRates()
	r.readStarts()
	r.readAverages()
	r.readWalls()
	r.readIdleParameters()
	r.makePhases()
	return r.Model, r.check()
}

// catch, deferred, turns the panics by which this package and expr give up into errors.
func catch(err *error) {
	cause := recover()
	fault, _ := cause.(error)
	if placed := (*spelling.Error)(nil); errors.As(fault, &placed) {
		*err = (*Error)(placed)
	} else if errors.Is(fault, expr.ErrTooLarge) {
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
	// mayCount says that N may be a count of cells.
	mayCount bool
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

// readNames gives each variable, parameter and let its meaning.
func (r *reader) readNames() {
	most := maxFields
	if r.Layout.Shape == system.Variables {
		most = maxVariables
	}
	for _, d := range r.all.rates {
		switch name := d.head.Text; {
		case r.offset(d.head) != 0:
			d.head.Fail("an equation is for the site %s; write %s[%s]' = …", r.index, name, r.index)
		case name == "x" && r.hasGrid, name == r.index:
			d.head.Fail("%s is the position here; give the field another name, such as u", name)
		case slices.Contains(r.Layout.Fields, name):
			d.head.Fail("%s has an equation already, on line %d; keep one, or solve the two for a derivative each",
				name, r.names[name].Line())
		case len(r.Layout.Fields)+d.head.primes > most:
			d.head.Fail("there may be %d variables; for many alike, use a ring such as i in 1..40", most)
		}
		for order := range d.head.primes {
			name := primed(d.head.Text, order)
			r.define(name, meaning{Place: d.head.Place, formula: r.g.State(len(r.Layout.Fields), 0)})
			r.Layout.Fields = append(r.Layout.Fields, name)
		}
		r.define(primed(d.head.Text, d.head.primes), meaning{Place: d.head.Place, body: d.body})
	}
	for _, d := range slices.Concat(r.all.lets, r.all.numbers) {
		if name := d.head.Text; slices.Contains(r.Layout.Fields, name) {
			panic(d.head.Fault("%[1]s is a variable; for its start, write %[1]s(0) = …", name).
				Offer(d.head.Write(name + "(0)")))
		}
		r.define(d.head.Text, meaning{Place: d.head.Place, body: d.body, arguments: d.head.parts})
	}
	r.readParameters()
}

// readParameters makes one of each name = number. A name for a formula is a let.
func (r *reader) readParameters() {
	for i, d := range r.all.numbers {
		r.names[d.head.Text].formula = r.g.Parameter(i)
	}
	var parameters []definition
	for _, d := range r.all.numbers {
		if r.formula(d.body).Kind == expr.Number {
			parameters = append(parameters, d)
			r.readParameter(d)
			continue
		}
		if r.all.lets = append(r.all.lets, d); d.low != nil {
			d.head.Fail("only a parameter has a range, and that is a plain number; write %s = 2 in [0, 5]", d.head.Text)
		}
	}
	for _, m := range r.names {
		if m.body != nil { // it may hold a parameter's provisional index
			m.formula = nil
		}
	}
	for i, d := range parameters {
		r.names[d.head.Text].formula = r.g.Parameter(i)
	}
	r.all.numbers = parameters
}

func (r *reader) readParameter(d definition) {
	name := d.head.Text
	switch {
	case len(r.parameters) == maxParameters:
		d.head.Fail("there may be %d parameters; write the others with let", maxParameters)
	case name == "all":
		d.head.Fail("all stands for every parameter; choose another name")
	}
	r.parameters = append(r.parameters, system.Parameter{Name: name, Value: r.constant(d.body, name)})
	if d.low == nil {
		return
	}
	low, high := r.constant(d.low, "the end of a range"), r.constant(d.high, "the end of a range")
	if !(low < high) || math.IsInf(high-low, 0) {
		d.low.first().Fail("a range goes from low to high; write it as in [0, 5]")
	}
	step := math.Pow10(int(math.Floor(math.Log10(high-low))) - 2)
	r.Parameters = append(r.Parameters, system.ParameterRange{Name: name, Slider: [3]float64{low, high, step}})
}

func (r *reader) readRates() {
	for _, field := range r.Layout.Fields {
		r.rates = append(r.rates, r.known(field+"'", place{}))
	}
	for _, d := range slices.Concat(r.all.rates, r.all.lets) {
		r.known(primed(d.head.Text, d.head.primes), d.head.Place)
	}
	if r.parameters == nil {
		r.all.rates[0].head.Fail("there is no parameter to differentiate by; name a number, as in a = 2, and use it")
	}
}

// field returns the index of the variable that a start or a condition is about.
func (r *reader) field(name string, at place) int {
	i := slices.Index(r.Layout.Fields, name)
	if i < 0 {
		at.Fail("%.40s is not a variable; the variables are %s", name, strings.Join(r.Layout.Fields, ", "))
	}
	return i
}

func (r *reader) readStarts() {
	r.starts = make([]*expr.Node, len(r.rates))
	r.spreads = slices.Repeat([]float64{math.NaN()}, len(r.rates))
	for _, d := range r.all.starts {
		field := r.field(primed(d.head.Text, d.head.primes), d.head.Place)
		if r.starts[field] != nil || r.offset(d.head) != 0 {
			d.head.Fail("%s has one start, for all of it; keep one line such as %s(0) = 1", d.head.Text, d.head.Text)
		}
		if r.starts[field] = r.formula(d.body); r.starts[field].Has(expr.State, expr.Time, expr.Derivative) {
			d.body.first().Fail("a start may use parameters and the position, but no variable, derivative or t")
		}
		if d.high != nil {
			r.spreads[field] = math.Abs(r.constant(d.high, "a spread"))
		}
	}
	for field, start := range r.starts {
		r.starts[field] = cmp.Or(start, r.g.Number(0))
	}
}

// readIdleParameters says in the note which ones nothing uses, and refuses an x0 = 1 that is meant as a start.
func (r *reader) readIdleParameters() {
	var idle []string
	for _, d := range r.all.numbers {
		name := d.head.Text
		if r.all.mentions[name] > 1 {
			continue
		}
		field, isStart := strings.CutSuffix(name, "0")
		if field = strings.TrimSuffix(field, "_"); isStart && slices.Contains(r.Layout.Fields, field) {
			panic(d.head.Fault("nothing uses %s; for a start, write %s(0) = …", name, field).
				Offer(d.head.Write(field + "(0)")))
		}
		idle = append(idle, name)
	}
	if idle != nil {
		r.Note = strings.TrimSpace(r.Note + " Nothing in these equations uses " + strings.Join(idle, " or ") + ".")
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
		if strings.ContainsAny(name[len(name)-1:], "0123456789") || r.names[name+"2"] != nil {
			return name + "_sq"
		}
		return name + "2"
	}
	for i, d := range r.all.averages {
		e, name, symbol := d.body, fmt.Sprint("J", i+1), d.source
		isName := func(e *syntax) bool { return e.Kind == spelling.Name && e.primes == 0 }
		isSquare := e.Text == "^" && isName(e.parts[0]) && e.parts[1].Value == 2
		switch {
		case isName(e):
			name, symbol = e.Text, ""
		case isSquare:
			name, symbol = square(e.parts[0].Text), e.parts[0].Text+"²"
		}
		if d.head != nil && d.head.Text != name {
			name, symbol = d.head.Text, ""
		}
		if slices.Contains(r.objectives, name) || i == maxAverages {
			e.first().Fail("there may be %d averages, each with a name of its own; write average name = …", maxAverages)
		}
		add(name, clip(symbol), r.formula(e))
	}
	for _, d := range r.all.rates {
		if name := d.head.Text; r.all.averages == nil && len(r.averages) < maxAverages {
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
	atZero := g.Substitute(g.Time(), g.Number(0))
	// A jump in time has a uniform speed too, and is no phase.
	jumps := func(n *expr.Node) bool { return n.Has(expr.Time) && (n.Calls(expr.Step) || n.Calls(expr.Floor)) }
	rewrite := g.Rewrite(func(n *expr.Node) *expr.Node {
		switch {
		case !n.Has(expr.Time):
			return n
		case r.Layout.Shape != system.Variables:
			r.all.rates[0].head.Fail("t may appear in ODEs only; a ring or a field must not depend on the time")
		case n.Has(expr.State) || !speedOf(n).Uniform() || slices.ContainsFunc(expr.Leaves(expr.Call, n), jumps):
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
