package equation

import (
	"crypto/sha256"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"
)

// awkwardNames are names that a text may declare, and that a spelling would also like to have.
var awkwardNames = strings.Fields(`a b c d e j k p N sum mean heav sign sech atan floor pow power par init aux done end
	return import from def function for lambda number np dt dy du dwdt udot Delta x_i u_j u_i ab uw noise delay xi if
	real plot roll array zeros sin left β ρ_1 k₂ ż d_x u0`)

// randomText returns a text in the language of the first release. A part of them is faulty.
func randomText(rng *rand.Rand) string {
	one := func(choices ...string) string { return choices[rng.IntN(len(choices))] }
	names := make([]string, 5)
	for i, k := range rng.Perm(len(awkwardNames))[:len(names)] {
		names[i] = awkwardNames[k]
	}
	u, w, a, b, m := one("u", "u", names[0]), one("w", "θ", "S_t", names[1]), names[2], names[3], names[4]
	leaves, site, frame := []string{u, w, a, b, "2", "0.5", "pi"}, "", ""
	switch rng.IntN(4) {
	case 0:
		leaves = append(leaves, "t")
	case 1:
		leaves, site, frame = append(leaves, u+"[i+1]", w+"[i-2]", "i"), one("", "[i]"), "i in "+one("1..5", "0..19")
	case 2:
		leaves = append(leaves, u+"_x", u+"_xxxx", "("+u+"^2)_x", "("+u+" "+u+"_x)_x", "x", "dx", "L")
		frame = "periodic; L = 6" + one("; dx = 0.5", "; dx = L/8", "")
	default:
		leaves = append(leaves, u+"_xx", u+"_x", "x")
		frame = fmt.Sprintf("L = 3; dx = 0.5; left %s = %s; right %[1]s_x = 0", u, a)
	}
	var formula func(depth int) string
	formula = func(depth int) string {
		if depth == 0 {
			return one(leaves...)
		}
		forms := one("A + B", "A - B", "A−B", "A +- B", "A*B", "-A", "(A) (B)", "X(A)", "X (A)", "X X", "X/X", "2 X²",
			"(A)/(2 + X^2)", "(A)**3", "(2 + X^2)^X", "(1 + X^2)^1.5", "X^(2)", "sin(A)", "exp(A)", "1/(1 + exp(A))",
			"cosh(X)", "sinh(X)/exp(X)", "tanh(A)", "abs(A)", "max(A, B)", "log(2 + X^2)", "8/3 X")
		var text strings.Builder
		for _, c := range forms {
			switch c {
			case 'A', 'B':
				text.WriteString(formula(depth - 1))
			case 'X':
				text.WriteString(formula(0))
			default:
				text.WriteRune(c)
			}
		}
		return text.String()
	}
	lines := []string{
		"let " + m + " = " + formula(1), frame, a + " = 0.7" + one("", " in [0, 2]"), b + " = " + one("2", "-1/3", "2 pi"),
		fmt.Sprintf(one("%s%s'", "d%s%s/dt", "%s%s_t", "∂%s%s/∂t", "%s%s′"), u, site) + " = " + formula(2) + " + " + m,
		fmt.Sprintf(one("%s'", "d %s/dt", "d^2 %s/dt^2", "%s″"), w) + " = " + formula(2) + one("", " # 5% \\frac"),
		one("", u+"(0) = "+a+" +- 0.1"), one("", "average "+formula(1), "average "+one(awkwardNames...)+" = "+u+", "+w),
	}
	if strings.Contains(frame, "left") {
		lines[4] += " + " + u + "_xx"
	}
	rng.Shuffle(len(lines), func(i, j int) { lines[i], lines[j] = lines[j], lines[i] })
	return strings.Join(lines, one("\n", "; ", "\r\n"))
}

// fingerprint returns a hash of what a text means, to the bit, or "-" if it is refused or not finite.
func fingerprint(text string) string {
	m, err := ParseUncounted(text)
	if err != nil {
		return "-"
	}
	sys, err := m.Build(m.Layout, [2]float64{0, m.Layout.Length()}, Scales{})
	if err != nil {
		return "-"
	}
	info, rng := sys.Info(), rand.New(rand.NewPCG(1, 2))
	u := make([]float64, info.Size)
	for i := range u {
		u[i] = rng.Float64() / 4
	}
	values := append(rhs(sys, u...), sys.Objective(u, info.Defaults(), 0))
	for _, v := range values {
		if !(math.Abs(v) < 1e100) || v != 0 && math.Abs(v) < 1e-100 {
			return "-"
		}
	}
	return fmt.Sprintf("%.3x", sha256.Sum256(fmt.Append(nil, m.Layout, info.Parameters, info.Objectives, values)))
}

// testdata/released.txt holds the fingerprints that release ab9af00 gave. Never change it.
func TestReleasedTextsKeepTheirMeaning(t *testing.T) {
	recorded, err := os.ReadFile("testdata/released.txt")
	if err != nil {
		t.Fatal(err)
	}
	rng, accepted := rand.New(rand.NewPCG(9, 10)), 0
	for _, want := range strings.Fields(string(recorded)) {
		if text := randomText(rng); want != "-" {
			if accepted++; fingerprint(text) != want {
				_, err := ParseUncounted(text)
				t.Errorf("this has changed (%v):\n%s", err, text)
			}
		}
	}
	if accepted < 1000 {
		t.Errorf("only %d texts were compared", accepted)
	}
}
