package equation

import (
	"fmt"
	"slices"
	"strings"

	"example.com/shadowlab/core/internal/equation/spelling"
)

type (
	token = spelling.Token
	place = spelling.Place
)

// syntax is an expression as it was written. Its token is a number, a name, a function, a
// suffix, or the sign of an operation.
type syntax struct {
	token
	parts []*syntax
	// A name may have primes, and an index such as [i+1].
	primes int
	index  *syntax
	// called says that a bracket follows the name at once, as if it were a function.
	called bool
}

// walk visits an expression and all its parts.
func (e *syntax) walk(visit func(*syntax)) {
	if e == nil {
		return
	}
	visit(e)
	e.index.walk(visit)
	for _, part := range e.parts {
		part.walk(visit)
	}
}

// holds says whether an expression has a part that fits.
func (e *syntax) holds(fits func(*syntax) bool) (found bool) {
	e.walk(func(part *syntax) { found = found || fits(part) })
	return found
}

// parser reads one statement.
type parser struct {
	tokens spelling.Tokens
	depth  int
	// inStart says that +- starts a spread, and is no minus sign.
	inStart bool
}

func (p *parser) peek(ahead int) token { return p.tokens[min(ahead, len(p.tokens)-1)] }

func (p *parser) next() token {
	t := p.tokens[0]
	if t.Kind != spelling.End {
		p.tokens = p.tokens[1:]
	}
	return t
}

// since returns the tokens that were read since some were still to come.
func (p *parser) since(earlier spelling.Tokens) spelling.Tokens {
	return earlier[:len(earlier)-len(p.tokens)]
}

// at says whether the next tokens have these texts.
func (p *parser) at(texts ...string) bool {
	for i, text := range texts {
		if p.peek(i).Text != text {
			return false
		}
	}
	return true
}

// accept takes the next tokens if they have these texts.
func (p *parser) accept(texts ...string) bool {
	found := p.at(texts...)
	if found {
		p.tokens = p.tokens[len(texts):]
	}
	return found
}

func quoted(t token) string {
	if t.Kind == spelling.End {
		return "the end of the line"
	}
	return fmt.Sprintf("%.40q", t.Text)
}

func (p *parser) expect(text, remedy string) {
	if !p.accept(text) {
		p.peek(0).Fail("%q should come before %s; %s", text, quoted(p.peek(0)), remedy)
	}
}

// finish checks that the statement has ended.
func (p *parser) finish() {
	switch t := p.peek(0); {
	case t.Kind == spelling.End:
	case t.Text == ")" || t.Text == "]":
		t.Fail("%s closes nothing; remove it, or open a bracket before it", quoted(t))
	case t.Text == "," && p.peek(1).Kind == spelling.Number && !p.peek(1).Spaced:
		panic(t.Fault("a number has a decimal point, not a comma; write 0.5").Offer(t.Write(".")))
	case t.Text == "±":
		t.Fail("a spread belongs to a start; write it as in x(0) = 1 +- 0.1")
	default:
		t.Fail("%s cannot stand here; put each statement on its own line, or part them with ;", quoted(t))
	}
}

func operation(t token, sign string, parts ...*syntax) *syntax {
	t.Kind, t.Text = spelling.Sign, sign
	return &syntax{token: t, parts: parts}
}

func (p *parser) sum() *syntax {
	left := p.product()
	for {
		switch t := p.peek(0); {
		case p.accept("+"):
			left = operation(t, "+", left, p.product())
		case p.accept("-"), !p.inStart && p.accept("+-"):
			left = operation(t, "-", left, p.product())
		default:
			return left
		}
	}
}

// atFactor says whether a factor comes next, with no sign before it.
func (p *parser) atFactor() bool {
	t := p.peek(0)
	return t.Text == "(" || t.Kind == spelling.Function || t.Kind == spelling.Name && t.Text != "in"
}

// factors reads those that follow with no sign, and prints them.
func (p *parser) factors() string {
	from := p.tokens
	for p.atFactor() {
		p.power()
	}
	return p.since(from).String()
}

func (p *parser) product() *syntax {
	left := p.signed()
	last := left
	for {
		switch t, from := p.peek(0), p.tokens; {
		case p.accept("*"), p.accept("/"):
			right := p.signed()
			// A product after a division reads two ways, unless that is a fraction such as 8/3.
			if t.Text == "/" && (!last.isNumeral() || !right.isNumeral()) && p.atFactor() {
				divisor, rest := p.since(from)[1:].String(), p.factors()
				panic(p.since(from).Span().TwoWays("whether "+clip(rest)+" is in the denominator",
					"/ ("+divisor+" "+rest+")", "/ "+divisor+" * "+rest))
			}
			left, last = operation(t, t.Text, left, right), right
		case t.Kind == spelling.Number:
			t.Fail("an operator is missing before %s; write a number before what it multiplies, or use *", t.Text)
		case !p.atFactor():
			return left
		default:
			last = p.power()
			left = operation(t, "*", left, last)
		}
	}
}

func (e *syntax) isNumeral() bool {
	return e.Kind == spelling.Number || e.Text == "-" && len(e.parts) == 1 && e.parts[0].isNumeral()
}

func (p *parser) signed() *syntax {
	if p.depth++; p.depth > spelling.MaxNesting {
		panic(p.peek(0).TooDeep())
	}
	defer func() { p.depth-- }()
	switch t := p.peek(0); {
	case p.accept("-"):
		return operation(t, "-", p.signed())
	case p.accept("+"):
		return p.signed()
	}
	return p.power()
}

func (p *parser) power() *syntax {
	base := p.atom()
	if p.peek(0).Kind == spelling.Suffix {
		base = &syntax{token: p.next(), parts: []*syntax{base}}
	}
	if t := p.peek(0); p.accept("^") {
		return operation(t, "^", base, p.signed())
	}
	return base
}

func (p *parser) atom() *syntax {
	from := p.tokens
	s := &syntax{token: p.next()}
	switch {
	case s.Kind == spelling.Number:
	case s.Text == "(":
		opening := s.token
		s = p.sum()
		p.close(opening, ")")
	case s.Kind == spelling.Function && p.at("^") && p.peek(1).Kind == spelling.Number: // sin^2 x
		sign, exponent := p.next(), &syntax{token: p.next()}
		p.arguments(s, from)
		return operation(sign, "^", s, exponent)
	case s.Kind == spelling.Function:
		p.arguments(s, from)
	case s.Kind != spelling.Name:
		s.Fail("a number, a name or a bracket should come before %s", quoted(s.token))
	default:
		p.decorate(s)
		t := p.peek(0)
		s.called = !t.Spaced && t.Text == "("
		if s.called && (p.at("(", "t", ")") || p.at("(", "x", ",") || p.at("(", "t", "-") || p.at("(", "t", "+")) {
			t.Fail("%[1]s is no function or variable of t; define it, as in %[1]s(t) = cos(t), or use * for a product",
				clip(s.Text))
		}
	}
	return s
}

// arguments reads those of a function, which began at from. One that is built in may do without brackets.
func (p *parser) arguments(f *syntax, from spelling.Tokens) {
	if opening := p.peek(0); p.accept("(") {
		for more := true; more; more = p.accept(",") {
			f.parts = append(f.parts, p.sum())
		}
		p.close(opening, ")")
		return
	}
	if !slices.Contains(spelling.Functions, f.Text) || !p.atFactor() && p.peek(0).Kind != spelling.Number {
		f.Fail("%[1]s needs its argument in brackets; write %[1]s(x), and a power after them", clip(f.Text))
	}
	name, start := p.since(from).String(), p.tokens
	f.parts = []*syntax{p.signed()}
	argument, end := p.since(start).String(), p.tokens
	for p.accept("/") || p.atFactor() && p.peek(0).Kind != spelling.Function {
		p.signed()
	}
	if rest := p.since(end).String(); rest != "" {
		panic(p.since(from).Span().TwoWays("where the argument of "+f.Text+" ends",
			name+"("+argument+" "+rest+")", name+"("+argument+") "+rest))
	}
}

// decorate reads a name's primes and its index.
func (p *parser) decorate(s *syntax) {
	for {
		switch t := p.peek(0); {
		case p.accept("'"):
			s.primes++
		case s.index == nil && p.accept("["):
			s.index = p.sum()
			p.close(t, "]")
			if t := p.peek(0); t.Kind == spelling.Suffix && strings.Trim(t.Text, "t") == "_" {
				s.primes += len(p.next().Text) - 1
			}
		default:
			return
		}
	}
}

func (p *parser) close(opening token, closing string) {
	switch t := p.peek(0); {
	case p.accept(closing):
	case t.Kind == spelling.End:
		opening.Fail("this bracket is never closed; add %s", closing)
	default:
		t.Fail("%q should come before %s", closing, quoted(t))
	}
}
