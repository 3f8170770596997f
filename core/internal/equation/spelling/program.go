package spelling

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// This file cuts a text into statements, and reads those of XPP, Python, MATLAB and Julia.

const keywords = "let average periodic walls left right"

// isKeyword says whether a statement begins with one of the language's own words. A word is
// one unless it is being defined, so any name will do for a parameter.
func (ts Tokens) isKeyword() bool { return ts.at(0).is(keywords) && !ts.at(1).is("= '") }

// join returns the statements between the Ends. One may go on over several lines.
func (r *reader) join(all Tokens) (statements []Tokens) {
	const operators = "+ - * /"
	var last Tokens
	depth := 0 // of the brackets that last leaves open
	r.isMATLAB = slices.ContainsFunc(all, func(t Token) bool { return t.is("function @") })
	for ended := ""; len(all) > 0; {
		end := slices.IndexFunc(all, func(t Token) bool { return t.Kind == End })
		next, tail := all[:end:end], last.at(len(last)-1)
		isOpen := depth > 0
		leadsOn, followsOn := tail.is(operators+" = .. ( ["), next.at(0).is(operators+" ) ]")
		goesOn := isOpen || leadsOn || followsOn || tail.is(":") && next.matches("return")
		// In MATLAB the end of a line ends a vector's row, even before a minus sign.
		endsRow := isOpen && !leadsOn && !tail.is(",") && !next.matches("]", ")") && (ended == ";" || r.isMATLAB || !followsOn)
		switch {
		case len(next) == 0:
		case last == nil || !goesOn || next.has("=") || next.isKeyword():
			statements, depth = append(statements, next), 0
		case tail.is(".."):
			statements[len(statements)-1] = append(last[:len(last)-1], next...)
		case endsRow:
			statements[len(statements)-1] = append(last, spell(tail.Place, ", $1", next)...)
		default:
			statements[len(statements)-1] = append(last, next...)
		}
		for _, t := range next {
			last, ended = statements[len(statements)-1], all[end].Text
			if depth += t.nesting(); depth > MaxNesting {
				r.refuse(t.TooDeep())
				return statements[:len(statements)-1]
			}
		}
		all = all[end+1:]
	}
	return statements
}

// frames are the lines around the equations in a program, and the functions that those define.
var frames = []rule{
	{"def NAME ( ANY ) : return [", "def $1 ( $2 ) ; return ["},
	{"def NAME ( ANY ) : return array", "def $1 ( $2 ) ; return array"},
	{"def NAME ( ANY ) : return ANY", "$1 ( $2 ) = $3"},
	{"NAME = @ ( ANY ) [", "def $1 ( $2 ) ; return ["}, {"NAME = @ ( ANY ) ANY", "$1 ( $2 ) = $3"},
	{"NAME = lambda ANY : [", "def $1 ( $2 ) ; return ["}, {"NAME = lambda ANY : ANY", "$1 ( $2 ) = $3"},
	{"function NAME = NAME (", "def $2 ("}, {"function NAME ! ( NAME ,", "def $1 ("}, {"function NAME (", "def $1 ("},
	{"for NAME in range ( ANY ) :", "$1 in 0 .. $2 - 1 ;"}, {"for NAME = NUMBER : ANY", "$1 in $2 .. $3"},
	{"aux NAME =", "average $1 ="}, {"! NAME =", "let $1 ="}, {"0 = ANY END", "$1 = 0"},
}

// clauses are the words by which a sentence goes on to the parameters.
var clauses = []rule{{"with NAME =", "; $1 ="}, {"where NAME =", "; $1 ="}, {"and NAME =", "; $1 ="}}

// idle matches the lines of a program that say nothing about the equations.
var idle = []string{
	"import NAME", "from NAME import", "from NAME .", "using NAME END", "@ NAME", "done END", "end END",
	"return NAME END", "tspan = [", "t_span = ( ANY , ANY ) END",
}

// ranges are the ways to say where a ring or a domain reaches.
var ranges = []rule{
	{"NAME = 1 , 2 , .. , ANY", "$1 in 1 .. $2"}, {"NAME = NUMBER , .. , ANY", "$1 in $2 .. $3"},
	{"NAME = NUMBER .. ANY", "$1 in $2 .. $3"}, {"NAME in ( NUMBER , .. , ANY )", "$1 in $2 .. $3"},
	{"x in [ 0 , L ] END", ""}, {"0 < x < L END", ""}, {"t > 0 END", ""},
	{"x in [ 0 , ANY ] END", "L = $1"}, {"0 < x < ANY", "L = $1"}, {"Delta x = ANY", "dx = $1"},
	{"NAME ( x + L , t ) = NAME ( x , t ) END", "periodic"},
	{"NAME = ANY in [ ANY , ANY , ANY ]", "$1 = $2 in [ $3 , $5 ]"}, // VisualPDE's slider has a step
}

// lists holds XPP's keywords, and what each item after one becomes.
var lists = map[string]string{
	"par": "$1 = $2", "param": "$1 = $2", "params": "$1 = $2", "p": "$1 = $2", "init": "$1 ( 0 ) = $2",
	"number": "let $1 = $2",
}

// separate returns the statements that a line holds, each with one equals sign at most.
func (r *reader) separate(line Tokens) (statements []Tokens) {
	for _, ts := range line.apply(frames...).rewrite(by(clauses...)).split(";") {
		for ts.at(len(ts) - 1).is(", .") {
			ts = ts[:len(ts)-1]
		}
		statements = append(statements, r.assignments(ts)...)
	}
	return slices.DeleteFunc(statements, func(ts Tokens) bool { return len(ts) == 0 })
}

func (r *reader) assignments(ts Tokens) (statements []Tokens) {
	sides := ts.split("=")
	names, values := sides[0].split(","), sides[len(sides)-1].split(",")
	_, inTime := CutSuffix(ts.at(1).Text, "t")
	switch {
	case ts.isKeyword(), ts.matches("return ANY") && !ts.has("=") && !ts.matches(idle...) && !ts.has("in"):
		return []Tokens{ts}
	case ts.matches(idle...), ts.matches("NAME = zeros (", "NAME = zeros_like (") && r.holdsRates(ts[0]):
		return nil
	case ts.matches("def NAME ("):
		arguments, _ := ts[2:].group()
		r.vector = arguments.apply(rule{"t ,", ""}).at(0).Text
		return items(arguments, "$1 = $2") // those with a default
	case lists[ts.at(0).Text] != "" && ts[1:].matches("NAME =") && inTime == 0:
		return items(ts[1:], lists[ts[0].Text])
	case len(sides) == 2 && len(names) > 1 && len(names) == len(values): // a, b = 1, 2
		for i, name := range names {
			statements = append(statements, spell(ts[0].Place, "$1 = $2", name, values[i]))
		}
		return statements
	case len(sides) == 2 && len(names) > 1 && sides[1].matches("NAME END"): // x, y = state
		if r.vector == "" || sides[1][0].Text == r.vector {
			r.components = names
		}
		return nil
	}
	// A comma parts statements, but not the numbers of 1, …, N.
	from := 0
	for i := ts.find(","); ts.at(i).is(","); i += 1 + ts[i+1:].find(",") {
		if next := ts[i+1:][:ts[i+1:].find(",")]; next.has("= in < >") || next.isKeyword() {
			statements, from = append(statements, chain(ts[from:i:i])...), i+1
		}
	}
	return append(statements, chain(ts[from:])...)
}

// chain returns a statement for each equals sign of a = b = 1.
func chain(ts Tokens) (statements []Tokens) {
	const mostSides = 10
	ts = ts.apply(ranges...)
	sides := ts.split("=")
	if len(sides) < 3 || len(sides) > mostSides || slices.ContainsFunc(sides, func(side Tokens) bool { return len(side) == 0 }) {
		return []Tokens{ts}
	}
	for _, side := range sides[:len(sides)-1] {
		statements = append(statements, spell(side[0].Place, "$1 = $2", side, sides[len(sides)-1]))
	}
	return statements
}

// items returns a statement for each of a=1, b=2 c=3.
func items(ts Tokens, words string) (statements []Tokens) {
	for end := len(ts) - 1; end >= 0; end-- {
		if ts[end:].matches("NAME =") {
			value := slices.Clone(ts[end+2:])
			if value.at(len(value) - 1).is(",") {
				value = value[:len(value)-1]
			}
			statements, ts = append(statements, spell(ts[end].Place, words, ts[end:end+1], value)), ts[:end]
		}
	}
	slices.Reverse(statements)
	return statements
}

// variableOf returns the variable whose rate a program would call by that name, or "".
func variableOf(name string) string {
	if i := runeIndex("ẋẏż", []rune(name)[0]); i >= 0 {
		return "xyz"[i:i+1] + string([]rune(name)[1:])
	}
	for _, form := range [][2]string{{"d", "_dt"}, {"d", "dt"}, {"", "_dot"}, {"", "dot"}, {"d", ""}} {
		stem, begins := strings.CutPrefix(name, form[0])
		stem, ends := strings.CutSuffix(stem, form[1])
		if begins && ends && stem != "" && stem != "t" && isLetter([]rune(stem)[0]) {
			return stem
		}
	}
	return ""
}

// holdsRates says whether a program could call its vector of rates by that name.
func (r *reader) holdsRates(t Token) bool {
	return t.Kind == Name && (variableOf(t.Text) != "" || t.Text == "d" && r.vector != "")
}

// vectors reads a program whose state is a vector, such as dydt(1) = y(2) or return [y[1], -y[0]].
// Its components are called y1, y2 and so on, unless the program names them.
func (r *reader) vectors(all []Tokens) (statements []Tokens) {
	for i, ts := range all {
		switch name := ts[0]; {
		case !r.holdsRates(name):
		case ts.matches("NAME = [", "NAME = array ("):
			r.vector, all[i] = cmp.Or(r.vector, variableOf(name.Text)), spell(name.Place, "return $1", ts[2:])
		case ts.matches("NAME ( NUMBER ) =", "NAME [ NUMBER ] =", "NAME ( i ) =", "NAME [ i ] =") && len(r.variables) == 0:
			r.vector = cmp.Or(r.vector, variableOf(name.Text))
			all[i] = spell(name.Place, r.vector+" $1 ' $2", ts[1:4], ts[4:])
		}
	}
	first := 1
	isSquare := func(ts Tokens) bool { return strings.Contains(ts.String(), r.vector+"[") }
	if !r.isMATLAB && slices.ContainsFunc(all, isSquare) {
		first = 0
	}
	component := func(at Place, k int) Tokens {
		if k < len(r.components) {
			return r.components[k]
		}
		return spell(at, r.vector+strconv.Itoa(first+k))
	}
	for _, ts := range all {
		words, list := "$1 ' = $2", ts[1:]
		if ts.matches("NAME = [", "NAME = array (") && strings.HasSuffix(ts[0].Text, "0") {
			words, list = "$1 ( 0 ) = $2", ts[2:]
		} else if !ts.matches("return ANY") || ts.has("= in") {
			list = nil
		}
		if len(list) == 0 || r.vector == "" && r.components == nil {
			statements = append(statements, ts)
			continue
		}
		if !list.has(",") && !list.matches("[", "array (", "( ANY ,") {
			r.refuse(ts[0].Fault("a function of your own is one formula; write it as in f(s) = s^2"))
		}
		list = list.apply(rule{"array ( ANY ) END", "$1"}).apply(rule{"[ ANY ] END", "$1"}, rule{"( ANY ) END", "$1"})
		for k, item := range list.split(",") {
			if len(item) == 1 && r.mentions[item[0].Text] == 2 { // dx = …, and then return [dx, …]
				isItem := func(ts Tokens) bool { return ts.matches(item[0].Text + " = ANY") }
				if i := slices.IndexFunc(statements, isItem); i >= 0 {
					item = statements[i][2:]
					statements = slices.Delete(statements, i, i+1)
				}
			}
			if len(item) > 0 {
				statements = append(statements, spell(item[0].Place, words, component(item[0].Place, k), item))
			}
		}
	}
	for i, ts := range statements {
		statements[i] = ts.rewrite(func(before Token, ts Tokens) (instead, rest Tokens) {
			switch k := int(ts.at(2).Value) - first; {
			case ts[0].Text != r.vector:
			case ts.matches("NAME ( NUMBER )", "NAME [ NUMBER ]") && k >= 0:
				return component(ts[:4].Span(), k), ts[4:]
			case ts.at(2).is("i j") && r.components == nil:
				return by(rule{"NAME ( ANY )", "$1 [ $2 ]"})(before, ts)
			}
			return nil, ts
		})
	}
	return statements
}

// nameRates turns dwdt = … into w' = …, and so dw and wdot where no other equation has a
// derivative. A name whose variable the text never mentions is a parameter.
func (r *reader) nameRates(all []Tokens) {
	hasRates := len(r.variables) > 0
	for i, ts := range all {
		if !ts.matches("NAME =") {
			continue
		}
		name := variableOf(ts[0].Text)
		_, isDeclared := r.declared[name]
		isPlain := name != "" && strings.HasSuffix(ts[0].Text, "dt")
		if hasRates && isPlain && r.mentions[name] > 0 && !isDeclared || !hasRates && (isPlain || r.mentions[name] > 0) {
			all[i] = spell(ts[0].Place, name+" ' $1", ts[1:])
		}
	}
}
