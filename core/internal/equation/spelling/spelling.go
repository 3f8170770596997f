// Package spelling reads equations as papers and programs spell them, and returns statements
// in the few tokens that package equation parses. Each token keeps its place in the user's text.
//
// A spelling never takes a name that the text declares: with sign = 1, sign(x) is a product.
// What reads two ways is refused, with both readings.
package spelling

import (
	"slices"
	"strings"
)

// Functions lists those that are built in. The Reserved ones are functions before a bracket,
// whatever the text declares.
var (
	Reserved  = strings.Fields("sin cos tan exp log ln sqrt tanh sinh cosh abs min max")
	Functions = append(slices.Clip(Reserved), "atan", "sech", "sign", "heav", "floor", "pow", "log10", "sum", "mean")
)

// synonyms holds other tools' names for the functions.
var synonyms = map[string]string{
	"arctan": "atan", "sgn": "sign", "heaviside": "heav", "Heaviside": "heav", "flr": "floor", "fabs": "abs",
	"minimum": "min", "maximum": "max", "power": "pow",
}

func builtIn(name string) bool { return slices.Contains(Functions, name) || synonyms[name] != "" }

// idioms are rewritten wherever they stand.
var idioms = []rule{
	{"^ ( NUMBER )", "^ $1"}, {"sqrt [ NUMBER ] ( ANY )", "( ( $2 ) ^ ( 1 / $1 ) )"},
	{`( ANY \over ANY )`, `\frac ( $1 ) ( $2 )`}, {"[ ( ANY ) % N ]", "[ $1 ]"}, {"for j in range ( N ) )", ")"},
	{"roll ( NAME , - NUMBER )", "$1 [ i + $2 ]"}, {"roll ( NAME , NUMBER )", "$1 [ i - $2 ]"},
	{"circshift ( NAME , - NUMBER )", "$1 [ i + $2 ]"}, {"circshift ( NAME , NUMBER )", "$1 [ i - $2 ]"},
}

// MaxNesting bounds brackets, signs and powers inside one another.
const MaxNesting = 50

// TooDeep returns the error of passing MaxNesting here.
func (p Place) TooDeep() *Error {
	return p.Fault("this is nested more than %d deep; name a part of it with let", MaxNesting)
}

// reader holds what is known of a text.
type reader struct {
	// fault is the first that was found. Reading goes on, so that half a text can be typeset.
	fault *Error
	// typeset says that the text has LaTeX or a paper's signs, where xy is a product.
	typeset bool
	// isLaTeX says that it has a brace or a command, and isMATLAB that it counts from 1 and ends rows with lines.
	isLaTeX, isMATLAB bool
	// declared holds each name that the text defines, and for a parameter its value.
	declared             map[string]Tokens
	variables, functions map[string]bool
	mentions             map[string]int
	// ring, unless nil, holds its index and the two ends of its range.
	ring []Tokens
	// vector names the state of a program, and components its parts if it names them.
	vector     string
	components []Tokens
}

func (r *reader) refuse(fault *Error) {
	if r.fault == nil {
		r.fault = fault
	}
}

// Read returns a text's statements, each with an End. With a fault, they are what could be read.
func Read(text string) ([]Tokens, *Error) {
	r := &reader{}
	var all []Tokens
	for _, line := range r.join(bars(r.lex(text))) {
		all = append(all, r.separate(line)...)
	}
	each := func(change func(Tokens) Tokens) {
		for i, ts := range all {
			all[i] = change(ts)
		}
		all = slices.DeleteFunc(all, func(ts Tokens) bool { return len(ts) == 0 })
		r.declare(all)
	}
	// The left sides say which names there are, and the rest is read in their light.
	r.declare(all)
	each(r.readStructure)
	all = r.vectors(all)
	r.declare(all)
	r.nameRates(all)
	r.declare(all)
	each(r.readDerivatives)
	each(r.readSubscripts)
	each(r.readNames)
	for i, ts := range all {
		r.check(ts)
		end := ts.Span()
		end.from = end.to
		all[i] = append(slices.Clip(ts), Token{Place: end})
	}
	return all, r.fault
}

// declare finds what the statements define.
func (r *reader) declare(all []Tokens) {
	r.declared, r.ring = map[string]Tokens{}, nil
	r.variables, r.functions, r.mentions = map[string]bool{}, map[string]bool{}, map[string]int{}
	for _, ts := range all {
		for _, t := range ts {
			if t.Kind == Name {
				r.mentions[t.Text]++
			}
		}
		if ts.isKeyword() && !ts.matches("let") {
			continue
		}
		left := ts[:ts.find("=")]
		for i, t := range left {
			if t.Kind != Name {
				continue
			}
			operand, _ := r.operand(left[i:])
			stem, order := CutSuffix(t.Text, "t")
			if t.Whole || order == 0 {
				stem, order = t.Text, 0
			}
			hasRate := slices.ContainsFunc(operand, func(t Token) bool { return t.is("' _t _tt") })
			if (order > 0 || hasRate) && !ts.isKeyword() {
				r.variables[stem], r.declared[stem] = true, nil
			}
		}
		if ts.isKeyword() {
			ts = ts[1:]
		}
		if parts, _, isRing := ts.match("NAME in ANY .. ANY"); isRing {
			r.ring, r.declared[ts[0].Text] = parts, nil
		} else if ts.matches("NAME =", "NAME [ NAME ] =", "NAME ' =") {
			r.declared[ts[0].Text] = ts[ts.find("=")+1:]
		} else if ts.DefinesFunction() {
			r.functions[ts[0].Text] = true
		}
	}
}

// DefinesFunction says whether a statement begins like f(a, b) =.
func (ts Tokens) DefinesFunction() bool {
	parts, _, ok := ts[min(1, len(ts)):].match("( ANY ) =")
	return ok && !slices.ContainsFunc(parts[0].split(","), func(part Tokens) bool { return !part.matches("NAME END") })
}

func (r *reader) isDeclared(name string) bool {
	_, found := r.declared[name]
	return found
}

func (r *reader) isFunction(name string) bool {
	return !r.isDeclared(name) && !r.isField(name) && (builtIn(name) || r.functions[name])
}

// readStructure reads what needs no knowledge of the names: LaTeX, and derivatives on the left.
func (r *reader) readStructure(ts Tokens) Tokens {
	for i := 1; i < len(ts) && ts.matches("average") && ts.isKeyword(); i++ {
		if (i == 1 || ts[i-1].is(",")) && ts[i:].matches("NAME =") {
			ts[i].Kind = Label
		}
	}
	ts = ts.rewrite(by(idioms...)).rewrite(r.fraction)
	if !ts.isKeyword() {
		ts = slices.Concat(r.quotient(Token{}, ts)) // first, for a variable named d
		left := ts.find("=")
		ts = append(ts[:left].rewrite(r.quotient), ts[left:]...)
	}
	return ts.rewrite(r.operate)
}

// readDerivatives reads those that would be something else if their letters were declared.
func (r *reader) readDerivatives(ts Tokens) Tokens {
	return ts.rewrite(func(before Token, ts Tokens) (instead, rest Tokens) {
		switch t := ts[0]; {
		case t.Kind != Name:
		case t.Text == "Delta" && !r.isDeclared(t.Text) && r.mentions["L"] > 0 && !r.hasDiffusion():
			return operation(t.Place, "_xx", nil), ts[1:]
		case !r.isDeclared(t.Text) && t.Text != "dx" || t.Source() == "∂" || ts.matches("dx / dt") && !r.isDeclared("dt"):
			return r.quotient(before, ts)
		}
		return nil, ts
	}).rewrite(r.operate)
}

// hasDiffusion says whether a second derivative is written otherwise than with Δ.
func (r *reader) hasDiffusion() bool {
	for name := range r.variables {
		if r.mentions[name+"_xx"] > 0 {
			return true
		}
	}
	return false
}

// readSubscripts reads products without spaces, sums, and x_i as x[i].
func (r *reader) readSubscripts(ts Tokens) Tokens {
	ts = ts.rewrite(r.sum).rewrite(func(_ Token, ts Tokens) (instead, rest Tokens) {
		if t := ts[0]; r.mayBeProduct(t) && !r.knows(t.Text) && !r.isFunction(t.Text) {
			if factors := Factors(t.Text, r.knowsLetter); factors != nil {
				return spell(t.Place, strings.Join(factors, " ")), ts[1:]
			}
		}
		return nil, ts
	})
	return ts.rewrite(func(_ Token, ts Tokens) (instead, rest Tokens) {
		name := ts[0].Text
		if stem, index := r.cutIndex(name); ts[0].Kind == Name && index != "" {
			// A text may have a name x_i of its own, which it never uses with another index.
			usedOtherwise := !r.isDeclared(stem) && (r.mentions[stem] > 0 || r.mentions[stem+"_j"] > 0 && !r.isDeclared(stem+"_j"))
			if !r.isDeclared(name) || usedOtherwise && index != "j" {
				return spell(ts[0].Place, stem+" [ "+index+" ]"), ts[1:]
			}
		}
		return nil, ts
	})
}

// cutIndex splits x_i or x_j, if there is a ring that has an x.
func (r *reader) cutIndex(name string) (stem, index string) {
	if i := strings.LastIndexByte(name, '_'); i > 0 && r.ring != nil {
		own := r.ring[0][0].Text
		stem, index = name[:i], name[i+1:]
		if (index == own || index == "j") && (r.isDeclared(stem) || r.isDeclared(stem+"_"+own)) {
			return stem, index
		}
	}
	return name, ""
}

// mayBeProduct says whether a name could be several letters side by side.
func (r *reader) mayBeProduct(t Token) bool {
	return r.typeset && t.Kind == Name && !t.Whole && !IsLetter(t.Text) && !t.is(keywords+" in dx dt")
}

// IsLetter says whether a name is one Latin or Greek letter, with at most one more below it.
func IsLetter(name string) bool {
	stem, subscript, _ := strings.Cut(name, "_")
	return (len(stem) == 1 || slices.Contains(greekNames, stem)) && len(subscript) <= 1
}

// knows says whether a name is declared, or is a derivative or a site of one that is.
func (r *reader) knows(name string) bool {
	inSpace, _ := CutSuffix(name, "x")
	inTime, _ := CutSuffix(name, "t")
	_, index := r.cutIndex(name)
	return r.isDeclared(name) || r.isDeclared(inSpace) || r.isDeclared(inTime) || index != ""
}

// knowsLetter is knows for a name that is one letter, perhaps with a subscript.
func (r *reader) knowsLetter(name string) bool {
	return name == "t" || r.knows(name) && (len(name) == 1 || strings.ContainsAny(name, "_0123456789"))
}

// Factors returns the known names that spell a word, the longest first, or nil.
func Factors(word string, known func(string) bool) []string {
	const most, longest = 5, 20
	var split func(word string, most int) []string
	split = func(word string, most int) []string {
		for end := min(len(word), longest); end > 0 && most > 0; end-- {
			if !known(word[:end]) {
				continue
			}
			if rest := split(word[end:], most-1); rest != nil || end == len(word) {
				return append([]string{word[:end]}, rest...)
			}
		}
		return nil
	}
	return split(word, most)
}

// readNames marks the functions, drops the arguments of u(x, t), and tells indices from brackets.
// A statement about u(0, t) or u(L, t) is a wall's.
func (r *reader) readNames(ts Tokens) Tokens {
	side := ""
	ts = ts.rewrite(func(before Token, ts Tokens) (instead, rest Tokens) {
		t := &ts[0]
		switch {
		case t.Kind == Name && r.isFunction(t.Text),
			slices.Contains(Reserved, t.Text) && ts.matches("NAME (") && (before.Kind != End || !r.variables[t.Text]):
			if t.Kind = Function; !r.functions[t.Text] && synonyms[t.Text] != "" {
				t.Text = synonyms[t.Text]
			}
		case t.Text == "[" && before.Text != "in" && !r.isIndex(before, ts):
			return by(rule{"[ ANY ]", "( $1 )"})(before, ts)
		case t.Kind == Name && r.isField(t.Text):
			name, rest := r.operand(ts)
			if !rest.matches("( t )", "( ANY , t )") || rest[0].Spaced {
				break
			}
			arguments, after := rest.group()
			where := r.value(arguments.split(",")[0])
			wall := map[string]string{"0": "left", r.value(spell(t.Place, "L")): "right"}[where]
			if wall == "" && where != "x" && where != "t" || wall != "" && side != "" && wall != side {
				r.refuse(t.Fault("a condition holds at one wall, where x is 0 or L; write left u = 0, or periodic"))
			}
			side = max(side, wall)
			return name, after
		}
		return nil, ts
	})
	return append(spell(ts[0].Place, side), ts...)
}

// isField says whether a name is a variable, or a derivative of one.
func (r *reader) isField(name string) bool {
	inSpace, _ := CutSuffix(name, "x")
	inTime, _ := CutSuffix(name, "t")
	return r.variables[name] || r.variables[inSpace] || r.variables[inTime]
}

// isIndex says whether a square bracket holds an index. A paper also has them around a factor.
func (r *reader) isIndex(before Token, ts Tokens) bool {
	inside, _ := ts.group()
	return !ts[0].Spaced && (before.Kind == Name || before.is("' ]")) &&
		(r.ring != nil || !slices.ContainsFunc(inside, func(t Token) bool { return r.isField(t.Text) }))
}

// Equations returns, as they were understood, the statements that say how the state changes:
// those with a derivative in time, and the names and functions that they use. The text may be half typed.
func Equations(statements []Tokens) (lines []string) {
	var helpers []string
	for _, ts := range statements {
		left := ts[:ts.find("=")]
		_, _, isStart := left[min(1, len(left)):].apply(rule{"'", ""}).match("( ANY )")
		inTime := slices.ContainsFunc(left, func(t Token) bool {
			_, order := CutSuffix(t.Text, "t")
			return order > 0 || t.is("'")
		})
		right := ts[min(len(left)+1, len(ts)):]
		right = right[:right.find("in")]
		isFormula := slices.ContainsFunc(right, func(t Token) bool { return t.Kind == Name && !t.is("pi") })
		switch {
		case ts.matches("let NAME"):
			helpers = append(helpers, ts[1:].String())
		case ts.isKeyword():
		case ts.at(0).Kind == Function && ts.DefinesFunction(),
			!inTime && !isStart && isFormula && !ts[0].is("dx L"):
			helpers = append(helpers, ts.String())
		case inTime && !(isStart && left[len(left)-2].is("0")):
			lines = append(lines, ts.String())
		}
	}
	return append(lines, helpers...)
}
