package spelling

import (
	"slices"
	"strings"
)

// This file turns dx/dt, \dot x and \partial_x^2 u into x' and u_xx. Each first becomes an operator.

// highestOrder bounds the order that is read. The language has a lower limit of its own.
const highestOrder = 9

// power takes a whole power from the head of some tokens, or returns 1.
func (ts Tokens) power() (int, Tokens) {
	if n := ts.at(1).Value; ts.matches("^ NUMBER") && n >= 1 && n <= highestOrder && n == float64(int(n)) {
		return int(n), ts[2:]
	}
	return 1, ts
}

// differential takes the d or the d² from the head of some tokens. The order is 0 if there is none.
// If the d begins a name, as in dx, then the rest begins with that token, and name is what follows the d.
func (ts Tokens) differential() (order int, name string, rest Tokens) {
	t := ts.at(0)
	name, found := strings.CutPrefix(t.Text, "d")
	switch {
	case t.Kind != Name || !found || strings.HasPrefix(t.Text, "delta"):
		return 0, "", nil
	case name == "":
		order, rest = ts[1:].power()
		return order, rest.at(0).Text, rest
	case len(name) > 1 && isDigit(rune(name[0])): // d2x
		return int(name[0] - '0'), name[1:], ts
	}
	return 1, name, ts
}

// renamed returns a copy of some tokens, with another text for the first.
func (ts Tokens) renamed(text string) Tokens {
	if ts = slices.Clone(ts); len(ts) > 0 {
		ts[0].Text = text
	}
	return ts
}

// denominator takes a dt² or a dx of the given order from the head of some tokens, and returns
// the operator's text. That is empty if they hold something else.
func (ts Tokens) denominator(order int) (by string, rest Tokens) {
	one, name, rest := ts.differential()
	if order == 0 || one != 1 || !(Token{Text: name}).is("t x y t2 x2") {
		return "", nil
	}
	power, rest := rest[1:].power()
	if power*len(name) != order {
		return "", nil
	}
	return "_" + strings.Repeat(name[:1], order), rest
}

// operand splits off what an operator acts on: a bracket, or a name with its index or arguments.
func (r *reader) operand(ts Tokens) (operand, rest Tokens) {
	if ts.at(0).Kind != Name && ts.at(0).nesting() < 1 {
		return nil, ts
	}
	_, rest = ts.group()
	for next := rest.at(0); next.Kind == Suffix || next.Text == "'" || !next.Spaced && next.Text == "[" ||
		next.Text == "(" && len(rest) == len(ts)-1 && r.isFunction(ts[0].Text); next = rest.at(0) {
		_, rest = rest.group()
	}
	return ts[: len(ts)-len(rest) : len(ts)-len(rest)], rest
}

// operation returns an operator, and in brackets what it acts on, if that is known.
func operation(at Place, by string, of Tokens) Tokens {
	if len(of) > 0 {
		of = spell(at, "( $1 )", of)
	}
	return append(Tokens{{Place: at, Kind: operator, Text: by}}, of...)
}

// quotient turns a dx/dt or a d/dx at the head of some tokens into an operator.
func (r *reader) quotient(_ Token, ts Tokens) (instead, rest Tokens) {
	order, name, rest := ts.differential()
	if order == 0 {
		return nil, ts
	}
	of, rest := r.operand(rest)
	of = of.renamed(name)
	if rest.matches("( t ) /") {
		rest = rest[3:]
	}
	if rest.matches("/") {
		if by, rest := rest[1:].denominator(order); by != "" {
			return operation(ts[:len(ts)-len(rest)].Span(), by, of), rest
		}
	}
	return nil, ts
}

// operate applies an operator at the head of some tokens.
func (r *reader) operate(_ Token, ts Tokens) (instead, rest Tokens) {
	op := ts[0]
	if op.Kind != operator {
		return nil, ts
	}
	power, rest := ts[1:].power()
	if rest.matches("* (") { // a divergence
		rest = rest[1:]
	}
	by := strings.Repeat(op.Text[1:], power)
	of, rest := r.operand(rest)
	inTime, isDot := strings.Trim(by, "t") == "", strings.HasSuffix(op.Source(), "dot")
	switch {
	case by == "" || !inTime && strings.Trim(by, "x") != "":
		r.refuse(op.Fault("%s", refusalOfSuffix(by)))
		return nil, rest
	case of == nil:
		r.refuse(op.Fault("a derivative needs something to act on; multiply the operator out, as in u + 2 u_xx + u_xxxx"))
		return nil, rest
	case of[0].Kind == Name && rest.matches("^") && !isDot:
		_, after := rest[1:].group()
		name, raised := of.String(), rest[:len(rest)-len(after)].String()
		r.refuse(ts[:len(ts)-len(after)].Span().TwoWays("whether the power is differentiated",
			"("+name+raised+")_"+by, "("+name+"_"+by+")"+raised))
	}
	whole := op.Through(of.Span())
	if inside, after := of.group(); of[0].Kind != Name && r.isVariable(inside) {
		of = slices.Concat(inside, after)
	}
	of = slices.Clone(of)
	if of.at(1).Kind == Suffix && isDot { // \dot{x}_1
		of[0].Text += of[1].Text
		of = slices.Delete(of, 1, 2)
	}
	_, taken := CutSuffix(of[0].Text, "x")
	isPartial := strings.Contains(op.Source(), "∂") || strings.Contains(op.Source(), `\p`)
	isOneName := r.isVariable(of) && !r.mayBeProduct(of[0])
	switch {
	case inTime && !r.isVariable(of):
		r.refuse(op.Fault("a derivative in time is of one variable; work this one out by the chain rule"))
	case isOneName && (inTime && isPartial && !of.at(1).is("[ '") && !strings.Contains(of[0].Text, "_") ||
		!inTime && taken == 0):
		of[0].Place, of[0].Text = whole, of[0].Text+"_"+by
	case inTime:
		of[0].Place, of[0].Whole = whole, true
		of = slices.Insert(of, 1, spell(whole, strings.Repeat("' ", len(by)))...)
	case of[0].Kind == Name, of[len(of)-1].Kind == Suffix:
		of = spell(whole, "( $1 ) _"+by, of)
	default:
		of = spell(whole, "$1 _"+by, of)
	}
	return of, rest
}

// isVariable says whether some tokens are one name, with its index, its primes or such arguments as (x, t).
func (r *reader) isVariable(ts Tokens) bool {
	_, rest := r.operand(ts)
	return ts.at(0).Kind == Name && (len(ts) == 1 || !ts[1].is("(") || !r.isFunction(ts[0].Text)) &&
		(len(rest) == 0 || rest.matches("( t ) END", "( ANY , t ) END"))
}
