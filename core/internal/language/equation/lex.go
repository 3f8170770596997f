package equation

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
)

// Error is a fault in the text. Line and Column count from 1, in characters.
type Error struct {
	Line, Column int
	Message      string
}

func (e *Error) Error() string {
	return fmt.Sprintf("line %d, column %d: %s", e.Line, e.Column, e.Message)
}

// place is where something stands in the text.
type place struct{ line, column int }

// fail ends the parsing with an error here. Parse recovers it.
func (p place) fail(format string, a ...any) {
	panic(&Error{p.line, p.column, fmt.Sprintf(format, a...)})
}

type tokenKind int

const (
	endToken tokenKind = iota // of a statement
	nameToken
	numberToken
	signToken
	// suffixToken is a derivative that follows a bracket, such as _xx.
	suffixToken
)

type token struct {
	place
	kind  tokenKind
	text  string
	value float64
	// spaced says that white space comes before it.
	spaced bool
}

// The Greek letters, and at the same places the names that they stand for.
const (
	greek      = "αβγδεϵζηθϑικλμµνξπρϱστυφϕχψωΓΔΘΛΞΠΣΦΨΩ"
	greekNames = `alpha beta gamma delta epsilon epsilon zeta eta theta theta iota kappa lambda mu mu nu xi pi rho rho
		sigma tau upsilon phi phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega`
	superscripts, subscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹", "₀₁₂₃₄₅₆₇₈₉"
)

// pasted turns the signs of typeset text into those of a keyboard, one for one.
var pasted = strings.NewReplacer(
	"−", "-", "–", "-", "‐", "-", "·", "*", "⋅", "*", "×", "*", "∗", "*", "÷", "/", "′", "'", "’", "'", "‘", "'", "´", "'",
	"∂", "d", "\u200b", " ", "\ufeff", " ", "\u2060", " ",
)

// runeIndex returns the position of c among the characters of a text, or −1.
func runeIndex(text string, c rune) int {
	before, _, found := strings.Cut(text, string(c))
	if !found {
		return -1
	}
	return len([]rune(before))
}

func isDigit(c rune) bool { return '0' <= c && c <= '9' }

func isLetter(c rune) bool { return unicode.IsLetter(c) && runeIndex(greek, c) < 0 }

// lexer reads one line.
type lexer struct {
	line   []rune
	number int
	at     int
	tokens []token
}

// lex returns the tokens of a line without its comment. Each statement ends in an endToken.
func lex(line string, number int) []token {
	line, _, _ = strings.Cut(line, "#")
	l := &lexer{line: []rune(pasted.Replace(line)), number: number}
	for {
		spaced := l.take(unicode.IsSpace) != ""
		from, count := place{number, l.at + 1}, len(l.tokens)
		if l.at == len(l.line) {
			return append(l.tokens, token{place: from})
		}
		l.next(from)
		l.tokens[count].spaced = spaced
	}
}

func (l *lexer) peek(ahead int) rune {
	if l.at+ahead < len(l.line) {
		return l.line[l.at+ahead]
	}
	return 0
}

func (l *lexer) take(fits func(rune) bool) string {
	from := l.at
	for l.at < len(l.line) && fits(l.line[l.at]) {
		l.at++
	}
	return string(l.line[from:l.at])
}

// digitsOf takes raised or lowered digits, and returns them as plain ones.
func (l *lexer) digitsOf(set string) string {
	taken := l.take(func(c rune) bool { return runeIndex(set, c) >= 0 })
	return strings.Map(func(c rune) rune { return '0' + rune(runeIndex(set, c)) }, taken)
}

// next adds one token, or two for a sign that stands for two.
func (l *lexer) next(from place) {
	add := func(kind tokenKind, text string) {
		t := token{place: from, kind: kind, text: text}
		if kind == numberToken {
			var err error
			if t.value, err = strconv.ParseFloat(text, 64); err != nil || math.IsInf(t.value, 0) {
				from.fail("%.20s is too large a number; change the units", text)
			}
		}
		l.tokens = append(l.tokens, t)
	}
	inName := func(c rune) bool { return isLetter(c) || isDigit(c) || c == '_' }
	switch c := l.peek(0); {
	case isDigit(c) || c == '.' && isDigit(l.peek(1)):
		add(numberToken, l.numeral())
	case runeIndex(greek, c) >= 0: // it is a name by itself, so that βz is a product
		l.at++
		name := strings.Fields(greekNames)[runeIndex(greek, c)] + l.take(isDigit)
		if l.peek(0) == '_' {
			name += l.take(inName)
		}
		add(nameToken, name+l.digitsOf(subscripts))
	case isLetter(c):
		add(nameToken, l.take(inName)+l.digitsOf(subscripts))
	case c == '_':
		add(suffixToken, l.take(inName))
	case runeIndex(superscripts, c) >= 0:
		add(signToken, "^")
		add(numberToken, l.digitsOf(superscripts))
	case c == '″' || c == '"' || c == '”':
		l.at++
		add(signToken, "'")
		add(signToken, "'")
	case c == ';':
		l.at++
		add(endToken, "")
	default:
		add(signToken, l.sign(from))
	}
}

func (l *lexer) numeral() string {
	text := l.take(isDigit)
	if l.peek(0) == '.' && l.peek(1) != '.' {
		l.at++
		text += "." + l.take(isDigit)
	}
	signed := l.peek(1) == '-' || l.peek(1) == '+'
	if e := l.peek(0); (e == 'e' || e == 'E') && (isDigit(l.peek(1)) || signed && isDigit(l.peek(2))) {
		l.at += 2
		text += string(l.line[l.at-2:l.at]) + l.take(isDigit)
	}
	return text
}

func (l *lexer) sign(from place) string {
	rest := string(l.line[l.at:min(l.at+3, len(l.line))])
	for _, sign := range [][2]string{{"**", "^"}, {"+/-", "±"}, {"+-", "+-"}, {"...", ".."}, {"..", ".."}, {"…", ".."}} {
		if strings.HasPrefix(rest, sign[0]) {
			l.at += len([]rune(sign[0]))
			return sign[1]
		}
	}
	c := l.peek(0)
	switch {
	case c == '|':
		from.fail("bars are not understood; write abs(x)")
	case c == '\\' || c == '{' || c == '}':
		from.fail("%q belongs to LaTeX; write names such as rho without it, and use round brackets", c)
	case !strings.ContainsRune("+-*/^()[],='±", c):
		from.fail("%q has no meaning here; remove it, or put # before a comment", c)
	}
	l.at++
	return string(c)
}
