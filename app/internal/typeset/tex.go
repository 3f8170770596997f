package typeset

import (
	"errors"
	"fmt"
	"html"
	"slices"
	"strings"
	"unicode"
)

// The commands that stand for one sign, for an upright name, and for an accent.
var (
	signs = map[string]string{
		"langle": "⟨", "rangle": "⟩", "partial": "∂", "nabla": "∇", "cdot": "⋅", "times": "×", "pm": "±", "mp": "∓",
		"approx": "≈", "sim": "∼", "propto": "∝", "le": "≤", "leq": "≤", "ge": "≥", "geq": "≥", "ne": "≠", "neq": "≠",
		"ll": "≪", "gg": "≫", "to": "→", "rightarrow": "→", "mapsto": "↦", "infty": "∞", "sum": "∑", "prod": "∏",
		"int": "∫", "in": "∈", "dots": "…", "ldots": "…", "cdots": "⋯", "prime": "′", "equiv": "≡", "perp": "⊥",
		"top": "⊤", "{": "{", "}": "}", "|": "‖", "%": "%", "$": "$", "_": "_", "#": "#", "&": "&",
	}
	functions = strings.Fields("sin cos tan sinh cosh tanh exp log ln min max lim det arg")
	accents   = map[string]string{
		"bar": "¯", "overline": "¯", "hat": "^", "tilde": "~", "dot": "˙", "ddot": "¨", "vec": "→",
	}
	spaces = map[string]string{",": "0.17em", ";": "0.28em", " ": "0.3em", "!": "0em", "quad": "1em", "qquad": "2em"}
)

// deepest bounds the nesting of groups.
const deepest = 100

// TeX returns a <math> element for a formula in the everyday part of TeX: scripts,
// fractions, roots, accents, Greek letters, common signs, and aligned lines. The error names any
// command that it does not know. All text is escaped.
func TeX(formula string, block bool) (string, error) {
	p := &texParser{rest: []rune(formula)}
	body := p.row(false)
	if block {
		return `<math display="block">` + body + "</math>", p.err
	}
	return "<math>" + body + "</math>", p.err
}

type texParser struct {
	rest  []rune
	depth int
	err   error
}

func (p *texParser) fail(err error) string {
	if p.err == nil {
		p.err = err
	}
	p.rest = nil
	return ""
}

// peek returns the next character that is not a space, or 0 at the end.
func (p *texParser) peek() rune {
	if p.take(unicode.IsSpace); len(p.rest) == 0 {
		return 0
	}
	return p.rest[0]
}

// take removes and returns the characters that fit.
func (p *texParser) take(fits func(rune) bool) string {
	n := 0
	for n < len(p.rest) && fits(p.rest[n]) {
		n++
	}
	taken := string(p.rest[:n])
	p.rest = p.rest[n:]
	return taken
}

func (p *texParser) next() string {
	first := string(p.rest[0])
	p.rest = p.rest[1:]
	return first
}

func element(name, content string) string { return "<" + name + ">" + content + "</" + name + ">" }

func operator(sign string) string {
	switch sign {
	case "-":
		sign = "−"
	case "∂", "∇", "∞":
		return `<mi mathvariant="normal">` + sign + "</mi>"
	case "/", "′":
		return `<mo lspace="0" rspace="0">` + sign + "</mo>"
	case "(", ")", "[", "]", "|", "⟨", "⟩":
		return `<mo stretchy="false" lspace="0" rspace="0">` + sign + "</mo>"
	}
	return element("mo", html.EscapeString(sign))
}

// row reads up to the end, or in a group up to its closing brace.
func (p *texParser) row(inGroup bool) string {
	var row strings.Builder
	for {
		switch c := p.peek(); {
		case c == 0 && inGroup:
			return p.fail(errors.New("a { is never closed"))
		case c == '}' && !inGroup:
			return p.fail(errors.New("a } closes nothing"))
		case c == '}':
			p.next()
			fallthrough
		case c == 0:
			return element("mrow", row.String())
		}
		row.WriteString(p.scripted())
	}
}

// scripted reads an atom with its subscript, its primes and its superscript.
func (p *texParser) scripted() string {
	base, below, above, primes := p.atom(true), "", "", ""
	for {
		switch c := p.peek(); {
		case c == '_' && below == "":
			p.next()
			below = p.atom(false)
		case c == '^':
			p.next()
			above += p.atom(false)
		case c == '\'':
			p.next()
			primes += "′"
		case primes != "": // a prime's glyph is raised already
			base, primes = element("mrow", base+`<mo lspace="0" rspace="0">`+primes+"</mo>"), ""
		case below != "" && above != "":
			return element("msubsup", base+below+element("mrow", above))
		case below != "":
			return element("msub", base+below)
		case above != "":
			return element("msup", base+element("mrow", above))
		default:
			return base
		}
	}
}

// atom reads a group, a command or a character. With wholeNumber it reads all the
// digits of a number, which an argument does not.
func (p *texParser) atom(wholeNumber bool) string {
	if p.depth++; p.depth > deepest {
		return p.fail(errors.New("the formula is nested too deeply"))
	}
	defer func() { p.depth-- }()
	switch c := p.peek(); {
	case c == 0 || c == '}':
		return p.fail(errors.New("a script or a command lacks its argument"))
	case c == '{':
		p.next()
		return p.row(true)
	case c == '\\':
		p.next()
		return p.command()
	case unicode.IsDigit(c) && wholeNumber:
		return element("mn", p.take(func(c rune) bool { return unicode.IsDigit(c) || c == '.' }))
	case unicode.IsDigit(c):
		return element("mn", p.next())
	case unicode.IsLetter(c):
		return element("mi", p.next())
	}
	return operator(p.next())
}

func (p *texParser) command() string {
	name := p.take(unicode.IsLetter)
	if name == "" && len(p.rest) > 0 {
		name = p.next()
	}
	switch {
	case name == "frac":
		return element("mfrac", p.atom(false)+p.atom(false))
	case name == "sqrt":
		return element("msqrt", p.atom(false))
	case name == "begin":
		return p.table(p.words())
	case name == "left" || name == "right":
		return strings.Replace(p.atom(false), `stretchy="false"`, `stretchy="true"`, 1)
	case name == "text":
		return element("mtext", strings.ReplaceAll(p.words(), " ", "\u00a0"))
	case name == "mathrm" || name == "operatorname":
		return `<mi mathvariant="normal">` + p.words() + "</mi>"
	case name == "mathbf":
		return `<mrow class="bold">` + p.atom(false) + "</mrow>"
	case slices.Contains(functions, name):
		return element("mi", name)
	case accents[name] != "":
		return `<mover accent="true">` + p.atom(false) + element("mo", accents[name]) + "</mover>"
	case spaces[name] != "":
		return `<mspace width="` + spaces[name] + `"></mspace>`
	case signs[name] != "":
		return operator(signs[name])
	}
	if greek := strings.TrimPrefix(name, "var"); Letter(greek) != greek {
		return element("mi", Letter(greek))
	}
	return p.fail(fmt.Errorf(`\%s is not among the commands that can be typeset`, name))
}

// tables gives each environment's class in the style sheet, and its brackets.
var tables = map[string][3]string{
	"aligned": {"aligned"}, "align": {"aligned"}, "align*": {"aligned"}, "split": {"aligned"}, "gathered": {},
	"cases": {"cases", "{"}, "matrix": {}, "pmatrix": {"", "(", ")"}, "bmatrix": {"", "[", "]"},
}

// skip passes over some text, and reports whether it came next.
func (p *texParser) skip(text string) bool {
	found := p.peek() != 0 && strings.HasPrefix(string(p.rest[:min(len(text), len(p.rest))]), text)
	if found {
		p.rest = p.rest[len(text):]
	}
	return found
}

// table reads an environment up to its end: rows that end in \\, of cells that end in &.
func (p *texParser) table(name string) string {
	kind, known := tables[name]
	if !known {
		return p.fail(fmt.Errorf(`\begin{%s} cannot be typeset, but aligned, gathered, cases and the matrices can`, name))
	}
	var rows, cells, cell string
	for ended := false; !ended; {
		switch ended = p.skip(`\end{` + name + "}"); {
		case !ended && p.skip("&"):
			// With nothing before it, a sign would lose the space around it.
			cells, cell = cells+element("mtd", element("mrow", cell)), "<mi></mi>"
		case ended && cells+cell == "": // the last row had its own \\
		case ended || p.skip(`\\`):
			rows, cells, cell = rows+element("mtr", cells+element("mtd", element("mrow", cell))), "", ""
		case p.peek() == 0 || p.skip(`\end`):
			return p.fail(fmt.Errorf(`\begin{%s} has no \end{%[1]s}`, name))
		default:
			cell += p.scripted()
		}
	}
	table := `<mtable class="` + kind[0] + `">` + rows + "</mtable>"
	return element("mrow", element("mo", kind[1])+table+element("mo", kind[2]))
}

// words reads plain text in braces, and returns it escaped.
func (p *texParser) words() string {
	if p.peek() == '{' {
		p.next()
		if text := p.take(func(c rune) bool { return c != '}' }); len(p.rest) > 0 {
			p.next()
			return html.EscapeString(text)
		}
	}
	return p.fail(errors.New("a command that takes text needs it in braces"))
}
