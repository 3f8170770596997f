package typeset

import (
	"html"
	"strings"
	"unicode"
)

// Blackboard returns a <math> element for a line such as "u_t = -(u + c) u_x" or
// "x[i]' = x[i-1]^2". It goes by signs and not by grammar, so it takes a line that is
// only half typed. Any text is safe to give it.
func Blackboard(line string) string {
	p := &texParser{rest: []rune(strings.ReplaceAll(line, "**", "^"))}
	math, err := TeX(p.toTeX(0), false)
	if err != nil {
		return "<math>" + element("mtext", html.EscapeString(line)) + "</math>"
	}
	return math
}

// toTeX translates up to the closing bracket, or to the end.
func (p *texParser) toTeX(closing rune) string {
	var tex strings.Builder
	afterFactor := false
	for c := p.peek(); c != 0; c = p.peek() {
		if c == closing {
			p.next()
			break
		}
		startsFactor := unicode.IsLetter(c) || unicode.IsDigit(c) || c == '('
		if afterFactor && startsFactor {
			tex.WriteString(`\,`)
		}
		afterFactor = startsFactor || strings.ContainsRune("_^['′²³", c)
		tex.WriteString(p.piece())
	}
	return tex.String()
}

// piece translates a name, a number, a bracket, a script or a sign.
func (p *texParser) piece() string {
	if p.depth++; p.depth > deepest {
		return p.fail(nil)
	}
	defer func() { p.depth-- }()
	switch c := p.peek(); {
	case c == 0:
		return ""
	case unicode.IsLetter(c):
		return nameToTeX(p.take(func(c rune) bool { return unicode.IsLetter(c) || unicode.IsDigit(c) }))
	case unicode.IsDigit(c) || c == '.':
		return p.numeral()
	}
	switch sign := p.next(); sign {
	case "(":
		return "{(" + p.toTeX(')') + ")}"
	case "[":
		return "_{" + p.toTeX(']') + "}"
	case "_":
		return "_{" + p.take(func(c rune) bool { return unicode.IsLetter(c) || unicode.IsDigit(c) }) + "}"
	case "^":
		if p.peek() == '(' {
			p.next()
			return "^{" + p.toTeX(')') + "}"
		}
		return "^{" + p.take(func(c rune) bool { return c == '-' }) + p.piece() + "}"
	case "²":
		return "^2"
	case "³":
		return "^3"
	case "′":
		return "'"
	case "*":
		return `\cdot `
	case "{", "}":
		return `\` + sign
	case `\`:
		return "∖"
	default:
		return sign
	}
}

// numeral translates a number, with its power of ten.
func (p *texParser) numeral() string {
	digits := p.take(func(c rune) bool { return unicode.IsDigit(c) || c == '.' })
	after := string(p.rest[:min(3, len(p.rest))])
	if exponent := strings.TrimLeft(after, "eE+-"); exponent == "" || !strings.ContainsAny(after[:1], "eE") ||
		!unicode.IsDigit(rune(exponent[0])) {
		return digits
	}
	p.next()
	sign := p.take(func(c rune) bool { return c == '-' || c == '+' })
	return digits + `\times 10^{` + sign + p.take(unicode.IsDigit) + "}"
}

// nameToTeX sets a letter in italics, its digits below it, and a word upright.
func nameToTeX(name string) string {
	stem := strings.TrimRightFunc(name, unicode.IsDigit)
	tex := Letter(stem)
	if len([]rune(tex)) > 1 {
		tex = `\mathrm{` + tex + "}"
	}
	if stem != name {
		return "{" + tex + "_{" + name[len(stem):] + "}}"
	}
	return tex
}
