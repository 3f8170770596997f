package equation

import (
	"slices"

	"example.com/shadowlab/core/internal/equation/spelling"
)

// definition is a statement that gives a name a meaning.
type definition struct {
	// head is the name with its primes or arguments, and body what follows the equals sign.
	head, body *syntax
	// low and high are the ends of a parameter's range. high is also a start's spread.
	low, high *syntax
	// source is an average's text.
	source string
}

// condition is one that holds at the left wall, the right or both.
type condition struct {
	definition
	sides []int
}

// statements holds a text's statements by kind, in their order. The lets include the functions.
type statements struct {
	rates, starts, numbers, lets, averages []definition
	conditions                             []condition
	// ring has the index as its head, and the ends of its range.
	ring     *definition
	periodic *token
	// mentions counts how often each name is written.
	mentions map[string]int
}

// read adds one statement.
func (all *statements) read(statement spelling.Tokens) {
	for _, t := range statement {
		all.mentions[t.Text]++
	}
	p, first := &parser{tokens: statement}, statement[0]
	// A word is a keyword unless it is being defined, so any name will do for a parameter.
	keyword := func(word string) bool { return !p.at(word, "=") && !p.at(word, "'") && p.accept(word) }
	switch {
	case keyword("let"), first.Kind == spelling.Function && statement.DefinesFunction():
		d := definition{head: p.atom()}
		isName := func(e *syntax) bool { return e.Kind == spelling.Name }
		if !isName(d.head) && (d.head.Kind != spelling.Function || slices.Contains(spelling.Reserved, d.head.Text) ||
			slices.ContainsFunc(d.head.parts, func(e *syntax) bool { return !isName(e) })) {
			d.head.Fail("%s cannot be defined; write let m = x^2, or f(s) = s^2 with a name of your own", quoted(d.head.token))
		}
		p.expect("=", "write let m = x^2")
		d.body = p.sum()
		all.lets = append(all.lets, d)
	case keyword("average"):
		for more := true; more; more = p.accept(",") {
			var d definition
			if p.peek(0).Kind == spelling.Label {
				d.head = &syntax{token: p.next()}
				p.next()
			}
			from := p.tokens
			d.body = p.sum()
			d.source = p.since(from).String()
			all.averages = append(all.averages, d)
		}
	case keyword("periodic"):
		all.periodic = &first
	case keyword("walls"):
		all.readConditions(p, 0, 1)
	case keyword("left"):
		all.readConditions(p, 0)
	case keyword("right"):
		all.readConditions(p, 1)
	case first.Kind == spelling.Name && p.peek(1).Text == "in":
		if all.ring != nil {
			first.Fail("there is a ring already, on line %d, and two-level indices are out of scope; keep one ring, "+
				"and write sum(x[j]) for a sum over it", all.ring.head.Line())
		}
		all.ring = &definition{head: &syntax{token: p.next()}}
		p.next()
		all.ring.low = p.sum()
		p.expect("..", "write i in 1..40")
		all.ring.high = p.sum()
	default:
		all.readDefinition(p)
	}
	p.finish()
}

func (all *statements) readConditions(p *parser, sides ...int) {
	const remedy = "write walls u = 0, u_x = 0"
	for more := true; more; more = p.accept(",") {
		left := p.sum()
		p.expect("=", remedy)
		d := isolate(left, p.sum(), "x", remedy)
		all.conditions = append(all.conditions, condition{d, sides})
	}
}

func (all *statements) readDefinition(p *parser) {
	const remedy = "a statement is like x' = y, a = 2, x(0) = 1, f(s) = s^2 or average x"
	from := p.tokens
	d := definition{head: &syntax{token: p.next()}}
	p.decorate(d.head)
	p.inStart = p.accept("(", "0", ")", "=") || p.accept("(", "x", ",", "0", ")", "=")
	if d.head.Kind == spelling.Name && p.inStart {
		d.body = p.sum()
	} else {
		p.tokens = from
		left := p.sum()
		p.expect("=", remedy)
		d = isolate(left, p.sum(), "t", remedy)
	}
	if !d.head.Whole {
		stem, order := spelling.CutSuffix(d.head.Text, "t")
		d.head.Text, d.head.primes = stem, d.head.primes+order
	}
	switch {
	case p.inStart:
		if p.accept("+-") || p.accept("±") {
			d.high = p.sum()
		}
		all.starts = append(all.starts, d)
	case d.head.primes > 0:
		all.rates = append(all.rates, d)
	default:
		if p.accept("in") {
			const remedy = "write a range as in a = 2 in [0, 5]"
			p.expect("[", remedy)
			d.low = p.sum()
			p.expect(",", remedy)
			d.high = p.sum()
			p.expect("]", remedy)
		}
		all.numbers = append(all.numbers, d)
	}
}

// isolate solves left = right for the first of the highest derivatives by a letter on the
// left. It undoes the operations around that, from the outside in.
func isolate(left, right *syntax, by, remedy string) definition {
	unknown, highest := left, 0
	left.walk(func(e *syntax) {
		if _, order := spelling.CutSuffix(e.Text, by); e.Kind == spelling.Name && order+e.primes > highest {
			unknown, highest = e, order+e.primes
		}
	})
	if unknown.Kind != spelling.Name {
		left.first().Fail("the left side needs a name, or a derivative to solve for; %s", remedy)
	}
	inverses := map[string]string{"+": "-", "-": "+", "*": "/", "/": "*"}
	for left != unknown {
		side := slices.IndexFunc(left.parts, func(part *syntax) bool {
			return part.holds(func(e *syntax) bool { return e == unknown })
		})
		switch {
		case left.Kind != spelling.Sign || left.Text == "^" || left.Text == "/" && side == 1:
			unknown.Fail("this derivative may only be added and multiplied; solve the equation for it")
		case len(left.parts) == 1:
			right = operation(left.token, "-", right)
		case left.Text == "-" && side == 1:
			right = operation(left.token, "-", left.parts[0], right)
		default:
			right = operation(left.token, inverses[left.Text], right, left.parts[1-side])
		}
		left = left.parts[side]
	}
	return definition{head: unknown, body: right}
}
