package spelling

import (
	"slices"
	"strconv"
	"strings"
)

// Kind says what a token is.
type Kind int

// The kinds of token.
const (
	End Kind = iota // of a statement
	Name
	Number
	Sign
	Suffix   // a derivative that follows a bracket, such as _xx
	Function // a name that takes arguments
	Label    // the name of an average
	operator // a derivative that comes before what it acts on, with the text of a Suffix
)

// Token is a word or a sign, with the place of whatever the user wrote for it.
type Token struct {
	Place
	Kind  Kind
	Text  string
	Value float64
	// Spaced says that white space comes before it, and Whole that an ending _t is part of the name.
	Spaced, Whole bool
}

// Tokens is a statement, or a part of one.
type Tokens []Token

// Span returns the stretch of text that some tokens came from. There must be one.
func (ts Tokens) Span() Place {
	span := ts[0].Place
	for _, t := range ts {
		span = span.Through(t.Place)
	}
	return span
}

// String prints tokens as one could type them.
func (ts Tokens) String() string {
	var text strings.Builder
	for i, t := range ts {
		startsWord := t.Kind == Name || t.Kind == Number || t.Kind == Function || t.Kind == Label
		if i > 0 && t.Kind != End && (t.Spaced || startsWord && ts[i-1].Kind != Sign && ts[i-1].Kind != Number) {
			text.WriteByte(' ')
		}
		text.WriteString(t.Text)
	}
	return text.String()
}

// at returns a token, or an End if there is none.
func (ts Tokens) at(i int) Token {
	if i < 0 || i >= len(ts) {
		return Token{}
	}
	return ts[i]
}

// is says whether a token's text is among some words.
func (t Token) is(words string) bool {
	for rest := words; t.Text != "" && strings.Contains(rest, t.Text); {
		var word string
		if word, rest, _ = strings.Cut(rest, " "); word == t.Text {
			return true
		}
	}
	return false
}

// nesting returns 1 for an opening bracket, and −1 for a closing one.
func (t Token) nesting() int {
	switch t.Text {
	case "(", "[":
		return 1
	case ")", "]":
		return -1
	}
	return 0
}

// find returns the index of the first of some words that is in no bracket, or of a bracket
// that closes none. Failing both, it returns the length.
func (ts Tokens) find(words string) int {
	depth := 0
	for i, t := range ts {
		if depth == 0 && t.is(words) || depth+t.nesting() < 0 {
			return i
		}
		depth += t.nesting()
	}
	return len(ts)
}

// has says whether one of some words stands outside all brackets.
func (ts Tokens) has(words string) bool { return ts.at(ts.find(words)).is(words) }

// split cuts tokens at each separator that is in no bracket.
func (ts Tokens) split(separator string) (parts []Tokens) {
	for ts.has(separator) {
		i := ts.find(separator)
		parts, ts = append(parts, ts[:i:i]), ts[i+1:]
	}
	return append(parts, ts)
}

// group takes a first bracket, or else a first token. It returns what is inside, and the rest.
func (ts Tokens) group() (inside, rest Tokens) {
	if ts.at(0).nesting() < 1 {
		return ts[:min(1, len(ts))], ts[min(1, len(ts)):]
	}
	end := 1 + ts[1:].find("")
	return ts[1:end], ts[min(end+1, len(ts)):]
}

// spell returns the tokens of some words, at one place. $1, $2, … stand for the parts.
func spell(at Place, words string, parts ...Tokens) (ts Tokens) {
	for word := range strings.FieldsSeq(words) {
		t := Token{Place: at, Kind: Sign, Text: word, Spaced: word == "=" || ts.at(len(ts)-1).Text == "="}
		switch c := []rune(word)[0]; {
		case c == '$':
			ts = append(ts, parts[word[1]-'1']...)
			continue
		case isDigit(c):
			t.Kind = Number
			t.Value, _ = strconv.ParseFloat(word, 64) // it is a whole number
		case isLetter(c):
			t.Kind = Name
		case c == '_':
			t.Kind = Suffix
		}
		ts = append(ts, t)
	}
	return ts
}

// match says whether tokens begin with a pattern, and returns the rest and what its gaps
// stood for. The gap NAME is a name, and NUMBER a number. ANY is all up to the pattern's next
// word, or to the end. Other words stand for themselves, and END for the end.
func (ts Tokens) match(pattern string) (parts []Tokens, rest Tokens, ok bool) {
	// Most patterns fail at their first word, and are tried at every token.
	if len(ts) == 0 || ts[0].Text == "" || pattern[0] != 'N' && pattern[0] != ts[0].Text[0] {
		return nil, nil, false
	}
	for pattern != "" {
		word, later, _ := strings.Cut(pattern, " ")
		t, length := ts.at(0), min(1, len(ts))
		switch pattern = later; word {
		case "NAME":
			ok = t.Kind == Name && t.Text != "in"
		case "NUMBER":
			ok = t.Kind == Number
		case "ANY":
			next, _, _ := strings.Cut(later, " ")
			length = ts.find(next)
			ok = length > 0
		default:
			if t.Text != word && (word != "END" || length > 0) {
				return nil, nil, false
			}
			ts = ts[length:]
			continue
		}
		if !ok {
			return nil, nil, false
		}
		parts, ts = append(parts, ts[:length:length]), ts[length:]
	}
	return parts, ts, true
}

// matches says whether tokens begin with one of some patterns.
func (ts Tokens) matches(patterns ...string) bool {
	return slices.ContainsFunc(patterns, func(pattern string) bool { _, _, ok := ts.match(pattern); return ok })
}

// rule turns what matches a pattern into other words.
type rule struct{ pattern, words string }

// A change takes some tokens off the head of a tail, and returns what stands for them, and
// the rest. To leave the tail alone, it returns nothing and the tail.
type change func(before Token, tail Tokens) (instead, rest Tokens)

// by returns the change that the first of some rules to fit makes.
func by(rules ...rule) change {
	return func(_ Token, ts Tokens) (Tokens, Tokens) {
		for _, r := range rules {
			if parts, rest, ok := ts.match(r.pattern); ok {
				return spell(ts[:len(ts)-len(rest)].Span(), r.words, parts...), rest
			}
		}
		return nil, ts
	}
}

// apply rewrites the beginning of some tokens by the first rule that fits.
func (ts Tokens) apply(rules ...rule) Tokens {
	instead, rest := by(rules...)(Token{}, ts)
	if instead == nil {
		return rest
	}
	return append(instead, rest...)
}

// rewrite offers each tail of the tokens to a change, from the shortest to the whole. So an
// inner construct is rewritten before the one that holds it.
func (ts Tokens) rewrite(change change) Tokens {
	done, from := make(Tokens, len(ts)), len(ts) // it is filled from its end
	for i := len(ts) - 1; i >= 0; i-- {
		from--
		done[from] = ts[i]
		instead, rest := change(ts.at(i-1), done[from:])
		if needed := i + len(instead) + len(rest); needed > len(done) {
			done = append(make(Tokens, 2*needed), rest...)
		}
		from = len(done) - len(rest) - len(instead)
		if copy(done[from:], instead) > 0 {
			done[from].Spaced = ts[i].Spaced
		}
	}
	return done[from:]
}

// CutSuffix splits a name such as u_xx into u and 2, if its suffix has only that letter.
func CutSuffix(name, letter string) (stem string, order int) {
	i := strings.LastIndexByte(name, '_')
	if i < 0 || i == len(name)-1 || strings.Trim(name[i+1:], letter) != "" {
		return name, 0
	}
	return name[:i], len(name) - i - 1
}
