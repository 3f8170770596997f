package equation

import (
	"maps"
	"slices"
	"strings"

	"example.com/shadowlab/core/internal/equation/spelling"
)

// undefined returns the error of a name that has no meaning, with the likeliest remedy.
func (s *scope) undefined(e *syntax) *spelling.Error {
	name := clip(e.Text)
	advise := func(advice string, fixes ...spelling.Fix) *spelling.Error {
		if e.Source() != e.Text && len(fixes) == 2 { // it has no stretch of text to itself
			fixes = fixes[1:]
		}
		return e.Fault("%s is not defined; %s", primed(name, e.primes), advice).Offer(fixes...)
	}
	isKnown := func(name string) bool {
		stem, _ := spelling.CutSuffix(name, "x")
		return s.names[stem] != nil || name == "t" || name == "pi"
	}
	product := strings.Join(spelling.Factors(e.Text, isKnown), " ")
	names := slices.Sorted(maps.Keys(s.names))
	like := slices.IndexFunc(names, func(other string) bool { return alike(name, other) })
	stem, order := spelling.CutSuffix(name, "x")
	value, asParameter := e.Add(name+" = 1"), "add a line such as "+name+" = 1"
	switch {
	case e.primes > 0:
		return advise("a prime is a derivative in time, and needs an equation like " + primed(name, e.primes) + " = …")
	case e.Text == "j" && s.index != "":
		return advise("it runs over the ring inside sum or mean only, as in sum(x[j])")
	case slices.Contains([]string{"Delta", "laplacian", "laplace", "lap", "del2"}, name):
		return advise("a Laplacian is written u_xx, and a parameter needs a value")
	case stem == "d" && order > 0:
		return advise("a derivative is written on what it acts on, as in u_xx or (u^2)_x, so multiply an operator out")
	case e.called && spelling.IsLetter(name) && !strings.Contains("fghFGH", name):
		return advise("if it is a parameter, "+asParameter+"; if it is a function, one such as "+name+"(s) = s^2", value)
	case e.called: // a value would turn a call into a product
		return advise("define a function as in " + name + "(s) = s^2, or write " + name + " * (…) for a parameter's " +
			"product. The functions are " + strings.Join(spelling.Functions, ", "))
	case product != "" && !spelling.IsLetter(name):
		return advise("for a product, write "+product, e.Write(product), value)
	case like >= 0:
		return advise("did you mean "+names[like]+"? If not, "+asParameter, e.Write(names[like]), value)
	case name == "e":
		return advise("write exp(1) for Euler's number, or "+asParameter, e.Write("exp(1)"), value)
	}
	return advise(asParameter+" for a parameter, or "+name+"' = … for a variable", value)
}

func clip(text string) string { return string([]rune(text)[:min(40, len([]rune(text)))]) }

// alike says whether two names differ only in case, or longer ones by a slip of the hand.
func alike(a, b string) bool {
	if a, b = strings.ToLower(a), strings.ToLower(b); a == b || min(len(a), len(b)) < 3 {
		return a == b
	}
	for a != "" && b != "" && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for a != "" && b != "" && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	return max(len(a), len(b)) == 1 || len(a) == 2 && len(b) == 2 && a[0] == b[1] && a[1] == b[0]
}
