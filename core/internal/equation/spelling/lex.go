package spelling

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// The Greek letters, and at the same places the names that they stand for.
const (
	greek                    = "αβγδεϵζηθϑικλμµνξπρϱστυφϕχψωΓΔΘΛΞΠΣΦΨΩ"
	superscripts, subscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹", "₀₁₂₃₄₅₆₇₈₉"
)

var greekNames = strings.Fields(`alpha beta gamma delta epsilon epsilon zeta eta theta theta iota kappa lambda mu mu
	nu xi pi rho rho sigma tau upsilon phi phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega`)

// pasted turns the signs of typeset text into those of a keyboard, one for one.
var pasted = strings.NewReplacer(
	"−", "-", "–", "-", "‐", "-", "·", "*", "⋅", "*", "×", "*", "∗", "*", "÷", "/", "′", "'", "’", "'", "‘", "'",
	"´", "'", "\u0307", "'", "\u0308", "″", "∂", "d", "≤", "<", "\u200b", " ", "\ufeff", " ", "\u2060", " ",
	"&", " ", "$", " ", "~", " ",
)

// signs holds what is written for one or two tokens, the longer spellings first.
var signs = [][2]string{
	{"**", "^"}, {".^", "^"}, {".*", "*"}, {"./", "/"}, {"+/-", "±"}, {"+-", "+-"}, {"...", ".."}, {"..", ".."},
	{"…", ".."}, {"<=", "<"}, {":=", "="}, {"″", "' '"}, {`"`, "' '"}, {"”", "' '"}, {"∈", "in"}, {"√", "sqrt"},
	{"∑", `\sum`}, {`^\prime`, "'"}, {`^{\prime}`, "'"}, {`^{\prime\prime}`, "' '"},
}

// modules may stand before a name, with a dot.
var modules = strings.Fields("np numpy jnp math Math self")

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

func isBlank(c rune) bool { return unicode.IsSpace(c) && c != '\n' }

func inName(c rune) bool { return isLetter(c) || isDigit(c) || c == '_' }

// lexer reads a text's characters. It takes any sign, so that a line of a program can be passed over.
type lexer struct {
	*reader
	// keys is the text in the signs of a keyboard. The token that is being read began at from.
	text, keys []rune
	from, at   int
	spaced     bool
	tokens     Tokens
	// closers holds what the closing brace of each open group stands for.
	closers []string
}

// lex returns the tokens of a text without its comments. An End follows each line and each semicolon.
func (r *reader) lex(text string) Tokens {
	l := &lexer{reader: r, text: []rune(text), keys: []rune(pasted.Replace(text))}
	for l.at < len(l.keys) {
		l.from = l.at
		l.next()
	}
	return append(l.tokens, Token{})
}

func (l *lexer) here() Place { return Place{l.text, l.from, l.at} }

func (l *lexer) add(kind Kind, text string) {
	t := Token{Place: l.here(), Kind: kind, Text: text, Spaced: l.spaced}
	if kind == Number {
		var err error
		if t.Value, err = strconv.ParseFloat(text, 64); err != nil || math.IsInf(t.Value, 0) {
			l.refuse(t.Fault("%.20s is too large a number; change the units", text))
		}
	}
	l.tokens, l.spaced = append(l.tokens, t), false
}

// addWords adds the tokens that a sign or a command stands for.
func (l *lexer) addWords(words string) {
	for _, t := range spell(l.here(), words) {
		l.add(t.Kind, t.Text)
	}
}

func (l *lexer) peek(ahead int) rune {
	if l.at+ahead < len(l.keys) {
		return l.keys[l.at+ahead]
	}
	return 0
}

// comes says whether the next characters are these.
func (l *lexer) comes(text string) bool {
	ahead := 0
	for _, c := range text {
		if l.peek(ahead) != c {
			return false
		}
		ahead++
	}
	return true
}

// accept takes the next characters if they are these.
func (l *lexer) accept(text string) bool {
	found := l.comes(text)
	if found {
		l.at += utf8.RuneCountInString(text)
	}
	return found
}

func (l *lexer) skipPast(end string) {
	for l.at < len(l.keys) && !l.accept(end) {
		l.at++
	}
}

// beginsComment says whether a % comes between statements, or before two words. Elsewhere it could be a remainder.
func (l *lexer) beginsComment() bool {
	defer func(at int) { l.at = at }(l.at)
	l.at++
	l.take(isBlank)
	return l.tokens.at(len(l.tokens)-1).Kind == End ||
		l.spaced && len(l.take(isLetter)) > 1 && l.take(isBlank) != "" && isLetter(l.peek(0))
}

func (l *lexer) take(fits func(rune) bool) string {
	from := l.at
	for l.at < len(l.keys) && fits(l.keys[l.at]) {
		l.at++
	}
	return string(l.keys[from:l.at])
}

// digitsOf takes raised or lowered digits, and returns them as plain ones.
func (l *lexer) digitsOf(set string) string {
	taken := l.take(func(c rune) bool { return runeIndex(set, c) >= 0 })
	return strings.Map(func(c rune) rune { return '0' + rune(runeIndex(set, c)) }, taken)
}

// next reads one word, sign or comment.
func (l *lexer) next() {
	switch c := l.peek(0); {
	case c == '#' || c == '%' && l.beginsComment():
		l.take(func(c rune) bool { return c != '\n' })
	case l.tokens.at(len(l.tokens)-1).Kind == End && l.accept(`"""`): // Python's description of a function
		l.skipPast(`"""`)
	case l.accept("\n"):
		l.add(End, "")
	case l.accept(";"):
		l.add(End, ";")
	case l.take(isBlank) != "":
		l.spaced = true
	case isDigit(c) || c == '.' && isDigit(l.peek(1)):
		l.add(Number, l.numeral())
	case l.text[l.at] == '∂' && l.accept("d_"):
		l.partial()
	case l.accept("∇"):
		l.add(operator, "_x")
	case runeIndex(greek, c) >= 0:
		l.at++
		l.letter(greekNames[runeIndex(greek, c)])
	case isLetter(c), c == '_':
		l.word()
	case runeIndex(superscripts, c) >= 0:
		l.add(Sign, "^")
		l.add(Number, l.digitsOf(superscripts))
	default:
		l.sign()
	}
}

// letter reads on after a Greek letter. That is a name by itself, so that βz is a product.
func (l *lexer) letter(name string) {
	if name += l.take(isDigit); l.peek(0) == '_' {
		name += l.take(inName)
	}
	l.typeset = true
	l.name(name)
}

func (l *lexer) word() {
	word := l.take(func(c rune) bool { return inName(c) && (l.text[l.at] != '∂' || l.at == l.from) })
	if !slices.Contains(modules, word) || !isLetter(l.peek(1)) || !l.accept(".") {
		l.name(word)
	}
}

// name adds a name or a suffix, with a subscript that follows it. One such as {i+1} is an index.
func (l *lexer) name(name string) {
	isIndex := false
	if strings.HasSuffix(name, "_") && (l.peek(0) == '{' || l.peek(0) == '\\') {
		subscript := l.subscript()
		if name, isIndex = name+subscript, subscript == "" && l.accept("{"); isIndex {
			name = name[:len(name)-1]
		}
	}
	switch name += l.digitsOf(subscripts); {
	case strings.HasPrefix(name, "_"):
		l.add(Suffix, name)
	case name != "":
		l.add(Name, name)
	}
	if isIndex {
		l.open("[", "]")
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
		text += string(l.keys[l.at-2:l.at]) + l.take(isDigit)
	}
	return text
}

func (l *lexer) sign() {
	l.typeset = l.typeset || l.text[l.at] == '−'
	for _, sign := range signs {
		if l.accept(sign[0]) {
			l.addWords(sign[1])
			return
		}
	}
	if !l.latex() {
		l.at++
		l.add(Sign, string(l.keys[l.from]))
	}
}
