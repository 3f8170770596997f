package equation

import (
	"strings"
)

// definition is a statement that gives a name a meaning.
type definition struct {
	// head is the name with its primes, and body what follows the equals sign.
	head, body *syntax
	// low and high are the ends of a parameter's range. high is also a start's spread.
	low, high *syntax
	// source is the statement's text.
	source string
}

// condition is one that holds at the left wall, the right or both.
type condition struct {
	definition
	sides []int
}

// statements holds a text's statements by kind, in their order.
type statements struct {
	rates, starts, numbers, lets, averages []definition
	conditions                             []condition
	// ring has the index as its head, and the ends of its range.
	ring     *definition
	periodic *token
}

// readLine adds the statements of one line.
func (all *statements) readLine(line string, number int) {
	characters := []rune(line)
	for tokens := lex(line, number); len(tokens) > 0; {
		end := 0
		for tokens[end].kind != endToken {
			end++
		}
		if end > 0 {
			p := &parser{tokens: tokens[:end+1]}
			all.read(p, func(from token) string {
				return strings.TrimSpace(string(characters[from.column-1 : p.peek(0).column-1]))
			})
			p.finish()
		}
		tokens = tokens[end+1:]
	}
}

// read adds one statement. since returns the text from a token up to the parser's next.
func (all *statements) read(p *parser, since func(token) string) {
	first := p.peek(0)
	// A word is a keyword unless it is being defined, so any name will do for a parameter.
	keyword := func(word string) bool { return !p.at(word, "=") && !p.at(word, "'") && p.accept(word) }
	switch {
	case keyword("let"):
		d := definition{head: &syntax{token: p.name("write let m = x^2")}}
		p.decorate(d.head)
		from := p.peek(0)
		p.expect("=", "write let m = x^2")
		d.body, d.source = p.sum(), d.head.text+" "+since(from)
		all.lets = append(all.lets, d)
	case keyword("average"):
		for more := true; more; more = p.accept(",") {
			var d definition
			if p.peek(0).kind == nameToken && p.peek(1).text == "=" {
				d.head = &syntax{token: p.next()}
				p.next()
			}
			from := p.peek(0)
			d.body, d.source = p.sum(), since(from)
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
	case first.kind == nameToken && p.peek(1).text == "in":
		if all.ring != nil {
			first.fail("there is a ring already, on line %d; keep one", all.ring.head.line)
		}
		all.ring = &definition{head: &syntax{token: p.next()}}
		p.next()
		all.ring.low = p.sum()
		p.expect("..", "write i in 1..40")
		all.ring.high = p.sum()
	default:
		all.readDefinition(p, since)
	}
}

func (all *statements) readConditions(p *parser, sides ...int) {
	const remedy = "write walls u = 0, u_x = 0"
	for more := true; more; more = p.accept(",") {
		head := &syntax{token: p.name(remedy)}
		p.expect("=", remedy)
		all.conditions = append(all.conditions, condition{definition{head: head, body: p.sum()}, sides})
	}
}

func (all *statements) readDefinition(p *parser, since func(token) string) {
	const remedy = "a statement is like x' = y, a = 2, x(0) = 1, let m = x^2 or average x"
	first := p.peek(0)
	d := definition{head: p.head(remedy)}
	isStart := p.accept("(", "0", ")") || p.accept("(", "x", ",", "0", ")")
	if !isStart && d.head.primes > 0 && !p.at("=") {
		p.peek(0).fail("only the highest derivative stands before the equals sign; move the other terms to the right")
	}
	if !isStart && p.at("(") {
		p.peek(0).fail("only a start has brackets here, as in x(0) = 1; for a wall write left u = 0, " +
			"and for a function let f = x^3")
	}
	p.expect("=", remedy)
	p.inStart = isStart
	d.body = p.sum()
	d.source = since(first)
	switch {
	case isStart:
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

// head reads a name, with the order of its derivative in time as its primes.
func (p *parser) head(remedy string) *syntax {
	s := &syntax{token: p.name(remedy)}
	switch {
	case s.text == "d" && p.accept("^", "2"): // d^2x/dt^2
		s.text, s.primes = p.name(remedy).text, 2
	case s.text == "d" && p.peek(0).kind == nameToken: // dθ/dt
		s.text, s.primes = p.next().text, 1
	case len(s.text) > 1 && s.text[0] == 'd' && (p.at("/") || p.at("[", p.peek(1).text, "]", "/")):
		s.text, s.primes = s.text[1:], 1
	default:
		s.text, s.primes = cutSuffix(s.text, "t")
		p.decorate(s)
		return s
	}
	p.decorate(s)
	if !p.accept("/", "dt") || s.primes == 2 && !p.accept("^", "2") {
		p.peek(0).fail("a derivative in time is written dx/dt, d^2x/dt^2 or x'")
	}
	return s
}

// cutSuffix splits a name such as u_xx into u and 2, if its suffix has only that letter.
func cutSuffix(name, letter string) (stem string, order int) {
	i := strings.LastIndexByte(name, '_')
	if i < 0 || i == len(name)-1 || strings.Trim(name[i+1:], letter) != "" {
		return name, 0
	}
	return name[:i], len(name) - i - 1
}
