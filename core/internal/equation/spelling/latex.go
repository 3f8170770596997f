package spelling

import (
	"slices"
	"strings"
	"unicode"
)

// commands holds those of LaTeX that stand for tokens, or for none.
var commands = map[string]string{
	"cdot": "*", "times": "*", "div": "/", "pm": "±", "dots": "..", "ldots": "..", "cdots": "..", "in": "in",
	"le": "<", "leq": "<", "equiv": "=", "prime": "'", "{": "(", "}": ")", "lvert": "abs (", "rvert": ")", "ell": "l",
	"sum": `\sum`, "partial": "d", ",": "", ";": "", ":": "", "!": "", " ": "", "[": "", "]": "", "(": "", ")": "",
	"nonumber": "", "notag": "", "displaystyle": "", "limits": "", "big": "", "Big": "", "bigg": "", "Bigg": "",
	"bigl": "", "bigr": "", "Bigl": "", "Bigr": "", "biggl": "", "biggr": "",
	"frac": `\frac`, "dfrac": `\frac`, "tfrac": `\frac`,
	// These come from the package physics, and from VisualPDE.
	"dv": `\dv`, "pdv": `\dv`, "diff": `\dv`, "pd": `\dv`, "pdd": `\pdd`,
}

// operators holds the commands that differentiate what follows them.
var operators = map[string]string{"dot": "_t", "ddot": "_tt", "dddot": "_ttt", "nabla": "_x", "vnabla": "_x"}

// fonts change only the look of their argument.
var fonts = strings.Fields("mathrm mathit operatorname textrm text rm")

// wrapped holds the commands whose braces around them are no brackets, at the start of a term.
var wrapped = strings.Fields(`\rm \displaystyle \begin \dot \ddot`)

// latex reads a brace or a command, if one comes next.
func (l *lexer) latex() bool {
	switch {
	case l.peek(0) == '^' && l.peek(1) == '{' && l.peek(2) == '(' && isDigit(l.peek(3)) && l.peek(4) == ')':
		l.refuse(l.here().Fault("a raised number in brackets may be a derivative or a power; write u_xxxx or x^4"))
		return false
	case l.accept("{"):
		last := l.tokens.at(len(l.tokens) - 1)
		if (last.Kind == End || last.is("+ - = (")) && slices.ContainsFunc(wrapped, l.comes) {
			l.open("", "")
		} else {
			l.open("(", ")")
		}
	case l.accept("}"):
		l.addWords(l.closer())
	case l.accept(`\`):
		l.typeset = true
		l.command()
	default:
		return false
	}
	l.isLaTeX = true
	return true
}

func (l *lexer) open(opener, closer string) {
	l.addWords(opener)
	l.closers = append(l.closers, closer)
}

func (l *lexer) closer() string {
	if len(l.closers) == 0 {
		return ")"
	}
	last := l.closers[len(l.closers)-1]
	l.closers = l.closers[:len(l.closers)-1]
	return last
}

func (l *lexer) command() {
	name := l.take(isLetter)
	if name == "" && l.at < len(l.keys) && l.peek(0) != '\n' {
		name, l.at = string(l.peek(0)), l.at+1
	}
	words, isPlain := commands[name]
	switch letter := strings.TrimPrefix(name, "var"); {
	case name == "partial" && l.accept("_"):
		l.partial()
	case words == `\frac` && isDigit(l.peek(0)) && isDigit(l.peek(1)):
		l.at += 2
		l.addWords("( " + string(l.peek(-2)) + " / " + string(l.peek(-1)) + " )")
	case isPlain:
		l.addWords(words)
		l.spaced = l.spaced || words == ""
	case name == `\` || name == "quad" || name == "qquad":
		if l.add(End, ""); l.peek(0) == '[' && isDigit(l.peek(1)) { // the space between two lines
			l.skipPast("]")
		}
	case slices.Contains(strings.Fields("bar hat tilde overline"), name):
		l.take(isBlank)
		letter := l.subscript()
		if letter == "" {
			letter = l.take(isLetter)
		}
		l.name(letter + strings.Replace(name, "overline", "bar", 1) + l.take(inName))
	case name == "left" || name == "right":
		l.delimiter(name == "left")
	case slices.Contains(strings.Fields("begin end label tag"), name):
		for l.comes("{") && !l.comes(`{\`) {
			l.skipPast("}")
		}
	case slices.Contains(fonts, name):
		l.take(isBlank)
		from := l.at
		if slices.Contains(strings.Fields("where with and for"), l.subscript()) {
			l.add(End, "")
		} else if l.at = from; name != "rm" && l.accept("{") {
			l.open("", "")
		}
	case operators[name] != "":
		l.add(operator, operators[name])
	case slices.Contains(greekNames, letter):
		l.letter(letter)
	case builtIn(name):
		l.add(Name, name)
	default:
		l.add(Sign, `\`+name)
	}
}

// delimiter reads what follows \left or \right.
func (l *lexer) delimiter(isLeft bool) {
	switch {
	case l.accept("."):
	case l.comes(`\{ \begin`), l.comes(`\{\begin`):
		l.accept(`\{`)
	case isLeft && l.accept("|"):
		l.addWords("abs (")
	case isLeft && l.accept("["):
		l.addWords("(")
	case !isLeft && (l.accept("|") || l.accept("]")):
		l.addWords(")")
	}
}

// partial reads the subscript of a ∂.
func (l *lexer) partial() {
	subscript := l.subscript()
	if first := l.peek(0); subscript == "" && isLetter(first) {
		subscript = l.take(func(c rune) bool { return c == first })
	}
	l.add(operator, "_"+subscript)
}

// subscript takes one in braces, or a command, if it is a plain word.
func (l *lexer) subscript() string {
	from, depth, word := l.at, 0, ""
	for first := true; first || depth > 0; first = false {
		switch c := l.peek(0); {
		case l.accept("{"):
			depth++
		case depth > 0 && l.accept("}"):
			depth--
		case l.accept(`\`):
			if name := l.take(isLetter); !slices.Contains(fonts, name) {
				word += name
			} else if depth == 0 && l.accept("{") {
				depth++
			}
		case depth > 0 && c == ' ':
			l.at++
		case depth > 0 && (unicode.IsLetter(c) || isDigit(c)):
			word, l.at = word+string(c), l.at+1
		default:
			l.at = from
			return ""
		}
	}
	if strings.Contains(word, "ne") && strings.Contains(string(l.keys[from:l.at]), `\ne`) { // as in j \neq i
		l.at = from
		return ""
	}
	return word
}

// fraction rewrites a \frac at the head of some tokens, as a quotient or as a derivative.
func (r *reader) fraction(_ Token, ts Tokens) (instead, rest Tokens) {
	if !ts[0].is(`\frac \dv \pdd`) {
		return nil, ts
	}
	above, rest := ts[1:].group()
	below, rest := rest.group()
	isBare := func(part Tokens) bool { // several letters or digits with no braces, of which LaTeX takes one
		return part[0].Kind != Sign && len(part[0].Text) > 1 && !strings.HasPrefix(part[0].Source(), `\`)
	}
	if _, second := ts[1:].group(); len(above) == 0 || len(below) == 0 || isBare(ts[1:]) || isBare(second) {
		r.refuse(ts[0].Fault(`a fraction has two parts in braces; write \frac{a}{b}`))
		return nil, ts[1:]
	}
	whole := ts[:len(ts)-len(rest)].Span()
	if ts[0].is(`\dv \pdd`) {
		power := map[string]string{`\dv`: "1", `\pdd`: "2"}[ts[0].Text]
		above, below = spell(whole, "d ^ "+power+" $1", above), spell(whole, "d $1 ^ "+power, below)
	}
	order, name, of := above.differential()
	if by, after := below.denominator(order); by != "" && len(after) == 0 {
		return operation(whole, by, of.renamed(name)), rest
	}
	return spell(whole, "( $1 / $2 )", r.factor(above, whole), r.factor(below, whole)), rest
}

// factor puts tokens in brackets, unless they are one already.
func (r *reader) factor(ts Tokens, at Place) Tokens {
	if len(ts) == 1 && (ts[0].Kind == Number || !r.mayBeProduct(ts[0])) {
		return ts
	}
	return spell(at, "( $1 )", ts)
}

// bars turns each pair of bars into abs.
func bars(ts Tokens) (out Tokens) {
	open := 0
	for _, t := range ts {
		last := out.at(len(out) - 1)
		switch {
		case t.Text != "|":
			if out = append(out, t); t.Kind == End {
				open = 0
			}
		case open > 0 && (last.Kind != Sign || last.is(") ] '")):
			out, open = append(out, spell(t.Place, ")")...), open-1
		default:
			out, open = append(out, spell(t.Place, "abs (")...), open+1
			out[len(out)-2].Spaced = t.Spaced
		}
	}
	return out
}

// sum rewrites a \sum at the head of some tokens. It takes in the product that follows it.
func (r *reader) sum(_ Token, ts Tokens) (instead, rest Tokens) {
	if ts[0].Text != `\sum` {
		return nil, ts
	}
	rest = ts[1:]
	var whole bool
	if parts, after, ok := rest.match("[ j = ANY ] ^"); ok {
		var last Tokens
		last, rest = after.group()
		whole = r.ring == nil || r.value(parts[0]) == r.value(r.ring[1]) && r.value(last) == r.value(r.ring[2])
	} else if whole = rest.at(0).Text == "_j"; whole {
		rest = rest[1:]
	}
	end := min(1, len(rest)) // past a sign
	if end += rest[end:].find("+ - +- , ="); rest.at(0).nesting() > 0 {
		end = rest.find("+ - +- , =")
	}
	if !whole || end == 0 {
		r.refuse(ts[0].Fault(`a sum runs over the whole ring; write \sum_j or sum(x[j]), and take away what is left out`))
	}
	return spell(ts[0].Place, "sum ( $1 )", rest[:end]), rest[end:]
}

// value prints an end of a range, with a parameter's value for its name.
func (r *reader) value(ts Tokens) (text string) {
	for _, t := range ts {
		if body := r.declared[t.Text]; len(body) == 1 {
			t = body[0]
		}
		text += t.Text
	}
	return text
}
