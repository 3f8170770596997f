package equation

import (
	"fmt"
	"slices"
	"strings"
)

// maxNesting bounds brackets, signs and powers inside one another.
const maxNesting = 50

// syntax is an expression as it was written. Its token is a number, a name, a suffix, or
// the sign of an operation; a name with parts is a function.
type syntax struct {
	token
	parts []*syntax
	// A name may have primes, and an index such as [i+1].
	primes int
	index  *syntax
}

// parser reads one statement.
type parser struct {
	tokens []token
	depth  int
	// inStart says that +- starts a spread, and is no minus sign.
	inStart bool
}

func (p *parser) peek(ahead int) token { return p.tokens[min(ahead, len(p.tokens)-1)] }

func (p *parser) next() token {
	t := p.tokens[0]
	if t.kind != endToken {
		p.tokens = p.tokens[1:]
	}
	return t
}

// at says whether the next tokens have these texts.
func (p *parser) at(texts ...string) bool {
	for i, text := range texts {
		if p.peek(i).text != text {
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

func (t token) String() string {
	if t.kind == endToken {
		return "the end of the line"
	}
	return fmt.Sprintf("%.40q", t.text)
}

func (p *parser) expect(text, remedy string) {
	if !p.accept(text) {
		p.peek(0).fail("%q should come before %v; %s", text, p.peek(0), remedy)
	}
}

func (p *parser) name(remedy string) token {
	if p.peek(0).kind != nameToken {
		p.peek(0).fail("a name should come before %v; %s", p.peek(0), remedy)
	}
	return p.next()
}

// finish checks that the statement has ended.
func (p *parser) finish() {
	switch t := p.peek(0); {
	case t.kind == endToken:
	case t.text == ")" || t.text == "]":
		t.fail("%v closes nothing; remove it, or open a bracket before it", t)
	case t.text == "," && p.peek(1).kind == numberToken && !p.peek(1).spaced:
		t.fail("a number has a decimal point, not a comma; write 0.5")
	case t.text == "±":
		t.fail("a spread belongs to a start; write it as in x(0) = 1 +- 0.1")
	default:
		t.fail("%v cannot stand here; put each statement on its own line, or part them with ;", t)
	}
}

func operation(t token, sign string, parts ...*syntax) *syntax {
	t.kind, t.text = signToken, sign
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

func (p *parser) product() *syntax {
	left := p.signed()
	// A product after a division reads two ways, unless that is a fraction such as 8/3.
	last, ambiguous := left, false
	for {
		switch t := p.peek(0); {
		case p.accept("*"), p.accept("/"):
			right := p.signed()
			ambiguous = t.text == "/" && (!last.isNumeral() || !right.isNumeral())
			left, last = operation(t, t.text, left, right), right
		case t.kind == numberToken:
			t.fail("an operator is missing before %s; write a number before what it multiplies, or use *", t.text)
		case t.text != "(" && (t.kind != nameToken || t.text == "in"):
			return left
		case ambiguous:
			t.fail("it is unclear whether this is in the denominator; write a / (b c) or a / b * c")
		default:
			last = p.power()
			left = operation(t, "*", left, last)
		}
	}
}

func (e *syntax) isNumeral() bool {
	return e.kind == numberToken || e.text == "-" && len(e.parts) == 1 && e.parts[0].isNumeral()
}

func (p *parser) signed() *syntax {
	if p.depth++; p.depth > maxNesting {
		p.peek(0).fail("this is nested more than %d deep; name a part of it with let", maxNesting)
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
	if p.peek(0).kind == suffixToken {
		base = &syntax{token: p.next(), parts: []*syntax{base}}
	}
	if t := p.peek(0); p.accept("^") {
		return operation(t, "^", base, p.signed())
	}
	return base
}

func (p *parser) atom() *syntax {
	s := &syntax{token: p.next()}
	switch {
	case s.kind == numberToken:
	case s.text == "(":
		opening := s.token
		s = p.sum()
		p.close(opening, ")")
	case s.text == "[":
		s.fail("square brackets are for an index, as in x[i+1]; use round ones")
	case s.kind != nameToken:
		s.fail("a number, a name or a bracket should come before %v", s.token)
	case slices.Contains(functionNames, s.text) && p.at("("):
		opening := p.next()
		for more := true; more; more = p.accept(",") {
			s.parts = append(s.parts, p.sum())
		}
		p.close(opening, ")")
	default:
		p.decorate(s)
		if t := p.peek(0); !t.spaced && (p.at("(", "t", ")") || p.at("(", "x", ",")) {
			t.fail("leave out the arguments and write just %s, or use * for a product", s.text)
		} else if !t.spaced && (p.at("(", "t", "-") || p.at("(", "t", "+")) {
			t.fail("this reads as a delay, and an equation can have none; for a product, write %s * (t …)", clip(s.text))
		}
	}
	return s
}

// decorate reads a name's primes and its index.
func (p *parser) decorate(s *syntax) {
	for {
		switch t := p.peek(0); {
		case p.accept("'"):
			s.primes++
		case s.index == nil && !t.spaced && p.accept("["):
			s.index = p.sum()
			p.close(t, "]")
			if t := p.peek(0); t.kind == suffixToken && strings.Trim(t.text, "t") == "_" {
				s.primes += len(p.next().text) - 1
			}
		default:
			return
		}
	}
}

func (p *parser) close(opening token, closing string) {
	switch t := p.peek(0); {
	case p.accept(closing):
	case t.kind == endToken:
		opening.fail("this bracket is never closed; add %s", closing)
	default:
		t.fail("%q should come before %v", closing, t)
	}
}
