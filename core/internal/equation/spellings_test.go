package equation

import (
	"errors"
	"math/rand/v2"
	"os"
	"reflect"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.com/shadowlab/core/system"
)

// wantSame checks that a text means what a plainer one does.
func wantSame(t *testing.T, text, plain string) {
	t.Helper()
	var layouts []system.Layout
	var rates [][]float64
	for _, text := range []string{text, plain} {
		m, err := Parse(text)
		if err != nil {
			t.Errorf("%s\n%v", text, err)
			return
		}
		sys, rng := build(t, text), rand.New(rand.NewPCG(1, 2))
		u := make([]float64, sys.Info().Size)
		for i := range u {
			u[i] = 0.1 + rng.Float64()
		}
		layouts, rates = append(layouts, m.Layout), append(rates, rhs(sys, u...))
	}
	if !reflect.DeepEqual(layouts[0], layouts[1]) || !floats.EqualApprox(rates[0], rates[1], 1e-10) {
		t.Errorf("%s\ngives %v and %.4g,\nwant %v and %.4g", text, layouts[0], rates[0], layouts[1], rates[1])
	}
}

func faultOf(t *testing.T, text string) *Error {
	t.Helper()
	_, err := Parse(text)
	fault := &Error{}
	if !errors.As(err, &fault) {
		t.Errorf("%s\ngives %v, want a fault with a place", text, err)
	}
	return fault
}

// pastedModels returns the parts of each model in testdata/models.txt. After its title and its
// text, those say what to add, which fix to press or what the advice leads to, and last its meaning.
func pastedModels(t testing.TB) (models [][]string) {
	data, err := os.ReadFile("testdata/models.txt")
	if err != nil {
		t.Fatal(err)
	}
	for _, model := range strings.Split(string(data), "=== ")[1:] {
		models = append(models, strings.Split(model, "\n--- "))
	}
	return models
}

func TestModelsAsTheirSourcesSpellThem(t *testing.T) {
	for _, parts := range pastedModels(t) {
		title, text, _ := strings.Cut(parts[0], "\n")
		t.Run(title, func(t *testing.T) {
			for _, part := range parts[1:] {
				step, body, _ := strings.Cut(part, "\n")
				switch verb, what, _ := strings.Cut(step, " "); verb {
				case "add":
					text += "\n" + body
				case "fix":
					text = faultOf(t, text).Fixes[what[0]-'1'].Text
				case "advice":
					if fault := faultOf(t, text); !strings.Contains(fault.Message, what) {
						t.Errorf("got %v, want %q", fault, what)
					}
					text = body
				default:
					wantSame(t, text, body)
				}
			}
		})
	}
}

func TestEachSpelling(t *testing.T) {
	const ring, rod = "; i in 1..5; a = 2", "; L = 8; dx = 1; periodic; a = 2"
	for text, plain := range map[string]string{
		`\partial_t u + u \partial_x u + \partial_x^2 u + \nu \partial_x^4 u = 0` + "\n" +
			`\nu = 1, L = 32 \pi, N = 256` + "\nperiodic": "u_t = -u u_x - u_xx - a u_xxxx; a = 1; L = 32 pi; dx = L/256; periodic",
		`i in 1..40; \dot{x}_i = (x_{i+1} - x_{i-2}) x_{i-1} - \frac{x_i}{\tau} + F; F = 8, \tau = 1`: "i in 1..40; x' = (x[i+1] - x[i-2]) x[i-1] - x + F; F = 8",
		"par I=0.5, eps=0.08\ninit v=0.1\ncubic(s) = s - s**3/3\ndv/dt = cubic(v) - w + I\n" +
			"dwdt = eps*(v + 0.7 - 0.8*np.tanh(w))\ndone": "v' = v - v^3/3 - w + a; w' = 0.08 (v + 0.7 - 0.8 tanh(w)); a = 0.5",

		"x' = mean(x) + sum(j x[j])" + ring:                                               "x' = (x + x[i+1] + x[i+2] + x[i-1] + x[i-2])/5 + m + m[i+1] + m[i+2] + m[i+3] + m[i+4]; let m = i x" + ring,
		"x' = w[i+1] - w[i-1]; let w = i^2" + ring:                                        "x' = 4 i - 35 max(i - 4, 0) - 25 max(2 - i, 0)" + ring,
		"x' = x[i+17]; i in 1..20; a = 1":                                                 "x' = x[i-3]; i in 1..20; a = 1",
		"x_i' = mean(x_j - x_i)" + ring:                                                   "x' = mean(x) - x" + ring,
		"x' = f(x, f(a, 2)); f(x, a) = x - a^2; a = 3":                                    "x' = x - 1; a = 3",
		"x' = a sign(x); sign = 2; a = 3":                                                 "x' = 6 x; a = 3",
		"u_t = N u_xx; N = 3; L = 8; periodic":                                            "u_t = 3 u_xx; a = 1; L = 8; periodic",
		"u_t = a u_xx; a = 1; N = 16; dx = L/N; L = 8; periodic":                          "u_t = a u_xx; a = 1; dx = 0.5; L = 8; periodic",
		`\partial_t u = \partial_x \partial_x u - \partial_xu` + rod:                      "u_t = u_xx - u_x" + rod,
		"∂_t u = a ∂_xx u + u∂_x sin(u)" + rod:                                            "u_t = a u_xx + u (sin(u))_x" + rod,
		`\dot x_1 = \sqrt[3]{x_1} + \frac12 |x_1|^2 \sin^2 x_1 \cos a; a = 1`:             "x_1' = x_1^(1/3) + x_1^2 sin(x_1)^2 cos(a)/2; a = 1",
		`u_t = \partial_x(uw) + \frac{\partial uw}{\partial x} + uw_x; w_t = a` + rod:     "u_t = 2 (u w)_x + u w_x; w_t = a" + rod,
		"a = 2\ndef f(t, y):\n return [y[1], a*y[1]]":                                     "y0' = y1; y1' = a y1; a = 2",
		"function f!(du, u, p, t)\ndu[1] = a*u[2]\ndu[2] = u[1]\nend\na = 2; u0 = [1, 2]": "u1' = a u2; u2' = u1; a = 2",
		`{\displaystyle {\begin{aligned}{\frac {\mathrm {d} x}{\mathrm {d} t}}&=a(y-x),\\[6pt]{\dot {y}}&=xy.\end{aligned}}}; a=2`: "x' = a (y - x); y' = x y; a = 2",
		`{\displaystyle {d^{2}x \over dt^{2}}-a{dx \over dt}+x=0}; a = 2`:                                                          "x'' = a x' - x; a = 2",
		`\left\{ \begin{array}{l} \dot x = \bar{g}_\text{K} x \end{array} \right. \text{ where } \bar g_K = 2`:                     "x' = a x; a = 2",
		"u_tt + a u_t = u_xx; a = 2; L = 3; u(0,t) = 1; u_x(3,t) = 0":                                                              "u'' = u_xx - a u'; a = 2; L = 3; left u = 1; right u_x = 0",
		"u_t = a u_xx; a = 2; L = 3; u_x(0,t) = u_x(L,t) = 1":                                                                      "u' = a u_xx; a = 2; L = 3; walls u_x = 1",
		"def f(t, y):\n \"\"\"It's\n slow.\"\"\"\n x, v = y\n return v, -a*x\na = 2 % the rate":                                    "x' = v; v' = -a x; a = 2",
		"def f(t, s, a=0.18, b=2):\n x, y = s\n dy = b*x\n dx = y - a*x\n return [dx, dy]":                                         "x' = y - a x; y' = 2 x; a = 0.18",
		"x' = a - b x + c,\nwith a = 35, b = 3, and c = 28.":                                                                       "x' = a - 3 x; a = 63",
		"-x'/a + 1 = x; a = 2":                "x' = a (1 - x); a = 2",
		"0 = 1 - a x''; a = 2":                "x'' = 1/a; a = 2",
		"x' + y' = b; y' = x; b = 2 a; a = 1": "x' = 2 - x; y' = x; a = 1",
		"x' = a +\n x\n - x^2; a = 1":         "x' = 1 + x - x^2; a = 1",
		"x' = floor(3 x) - floor(-x) + sign(-x) + heav(0) + log10(x) + pow(x, a); a = 2": "x' = floor(3 x) + 1 + log(x)/log(10) + x^2; a = 2",
	} {
		wantSame(t, text, plain)
	}
}

// Each fix, pressed, must give a text that runs and has the meaning beside it.
func TestFixesWork(t *testing.T) {
	for text, meanings := range map[string][]string{
		"x' = x / 2 a; a = 3":               {"x' = x/6; a = 3", "x' = 1.5 x; a = 3"},
		`x' = \frac{1/a x^2}{2}; a = 3`:     {"x' = 1/(6 x^2); a = 3", "x' = x^2/6; a = 3"},
		`x' = \cos a x/2; a = 3`:            {"x' = cos(1.5 x); a = 3", "x' = cos(3) x/2; a = 3"},
		"x' = a xy; y' = x; a = 2":          {"x' = 2 x y; y' = x; a = 1", "x' = 2; y' = x; a = 1"},
		"x' = sigam x; sigma = 2":           {"x' = 2 x; a = 1", "x' = x; a = 1"},
		`x' = 1/2\pi x; a = 1`:              {"x' = x/(2 pi); a = 1", "x' = pi x/2; a = 1"},
		"x' = b(1 - x)":                     {"x' = a - x; a = 1"},
		"x' = a x; a = 0,5":                 {"x' = a x; a = 0.5"},
		"x' = a - x; a = 1; x0 = 2":         {"x' = a - x; a = 1"},
		"dxdt = a - x; a = 1; x = 2":        {"x' = a - x; a = 1"},
		"x' = a - x % decay\na = 1":         {"x' = a - x; a = 1"},
		"u_t = a u_xx; a = 1":               {"u_t = a u_xx; a = 1; L = 10; periodic"},
		"u_t = a u_xx; a = 1; periodic":     {"u_t = a u_xx; a = 1; L = 10; periodic"},
		`\dot x_i = a x_{i+1}; a = 1`:       {"x' = a x[i+1]; a = 1; i in 1..40"},
		`\dot x_n = a x_{n+1} - x_n; a = 1`: {"x' = a x[i+1] - x; a = 1; i in 1..40"},
		"x[i]' = a mean(x[j]); a = 1":       {"x' = mean(x); a = 1; i in 1..40"},
		`u_t = \partial_x u^2; L = 9; periodic; a = 1`: {
			"u_t = (u^2)_x; L = 9; periodic; a = 1", "u_t = u_x^2; L = 9; periodic; a = 1"},
	} {
		fixes := faultOf(t, text).Fixes
		for i, fix := range fixes {
			if (fix.Label != "") != (i < len(meanings)) {
				t.Errorf("%s has the fixes %q", text, fixes)
			} else if fix.Label != "" {
				wantSame(t, fix.Text, meanings[i])
			}
		}
	}
	// A value would make a product of a call.
	if fault := faultOf(t, "x' = a erf(x); a = 1"); fault.Fixes[0].Label != "" || strings.Contains(fault.Message, "= 1") {
		t.Errorf("got %v, with %q", fault, fault.Fixes)
	}
}

func TestWhatIsOutOfScopeIsRefusedByName(t *testing.T) {
	const rod = "; L = 8; periodic"
	for name, texts := range map[string][]string{
		"a map":                  {"x_{n+1} = a x_n (1 - x_n)", "x(t+1) = a*x", "x[n+1] = 1 - a x[n]^2 + y[n]; y[n+1] = x[n]", "x_n = a x_{n-1}"},
		"noise":                  {"dx = -a x dt + dW", `\dot x = -a x + \xi(t)`, "wiener w\nx' = a w", "x' = a np.random.randn()", `dX_t = a\,dt + dW_t`},
		"a delay":                {"x' = a x(t - 2)", `\dot x(t) = -x(t-\tau)`, "x' = delay(x, a)", `\dot x = a x_\tau`, `\dot x = a x\left(t - 1\right)`},
		"complex":                {"A_t = (1 + i a) A_xx" + rod, "z' = 1j*a*z", `\dot z = a \bar{z}`, `i \psi_t + \psi_{xx} = a` + rod},
		"second space dimension": {"u_t = u_xx + a u_yy" + rod, `u_t = \partial_y u` + rod, `u_t = \frac{\partial^2 u}{\partial y^2}` + rod},
		"two-level":              {`i in 1..4; \dot y_{i,j} = a`, "i in 1..4; y[i][j]' = a", "i in 1..4; k in 1..3; x' = a", "i in 1..4; x' = sum(A_{ij} x_j)"},
		"integral":               {`u_t = a \int u dx` + rod, "u_t = a mean(u)" + rod},
		"mixed":                  {"u_t - a u_xxt = u_x" + rod, `u_t = \partial_{xt} u` + rod},
		"whole ring":             {`i in 1..4; \dot x_i = \sum_{j \neq i} x_j`, `i in 1..4; \dot x_i = \sum_{j=1}^{3} x_j`},
		"up to 64":               {"i in 1..33; x' = mean(y); y' = a"},
	} {
		for _, text := range texts {
			if fault := faultOf(t, text+"\na = 1"); !strings.Contains(fault.Message, name) {
				t.Errorf("%s gives %v, want %q", text, fault, name)
			}
		}
	}
}

func TestACountOfCellsIsNeverSilentlyIdle(t *testing.T) {
	const text = "u_t = a u_xx; a = 1; L = 8; periodic; N = 20"
	counted, _ := Parse(text)
	stored, _ := ParseUncounted(text)
	both, _ := Parse(text + "; dx = 1")
	if counted.Layout.Nodes != 20 || !counted.Counted || counted.OpenGrid || stored.Layout.Nodes != 64 ||
		both.Layout.Nodes != 8 || !strings.Contains(both.Note, "uses N") {
		t.Errorf("got %+v, %+v and %+v", counted.Description, stored.Description, both.Description)
	}
}

func TestJumps(t *testing.T) {
	for formula, want := range map[string]bool{"heav(u)": true, "floor(a x)": true, "sign(x - L/2)": false, "abs(u)": false} {
		if m, _ := Parse("L = 8; periodic; a = 1; u_t = " + formula); m.Jumps != want {
			t.Errorf("%s: got %v", formula, m.Jumps)
		}
	}
	// A jump in time is no phase, though its speed is uniform.
	if got := rhs(build(t, "x' = a heav(t - 2) + t - floor(t); a = 10"), 0, -3.25, 3.25); got[0] != 10.25 {
		t.Errorf("got %v", got)
	}
}

func TestLinesShowWhatWasUnderstood(t *testing.T) {
	for text, want := range map[string][]string{
		`\partial_t u + uu_x = \frac{\nu}{2} \partial_x^2 u; \nu = 1; u(x,0) = 1`: {"u_t + u u_x = (nu/2) u_xx"},
		"f(s) = s**3\ndwdt = np.tanh(w); let m = 2\nw(0) = 1":                     {"w' = tanh(w)", "f(s) = s^3", "m = 2"},
		"def f(t, s):\n x, y = s\n dy = x\n dx = -y\n return [dx, dy]":            {"x' = -y", "y' = x"},
		`i in 1..4; \dot{x}_i = x_{i+1} (a - \fr`:                                 {`x[i]' = x[i+1] (a - \fr`},
	} {
		if got := Lines(text); !slices.Equal(got, want) {
			t.Errorf("%s gives %q, want %q", text, got, want)
		}
	}
}

// Texts are cut up and spliced. Whatever comes of it is refused at a place inside it, or runs.
func TestSplicedTextsNeverPanic(t *testing.T) {
	var texts [][]rune
	for _, parts := range pastedModels(t) {
		_, text, _ := strings.Cut(parts[0], "\n")
		if added, found := strings.CutPrefix(parts[1], "add"); found {
			text += added
		}
		texts = append(texts, []rune(text))
	}
	rng := rand.New(rand.NewPCG(11, 12))
	for range 5000 {
		text := texts[rng.IntN(len(texts))]
		for range 1 + rng.IntN(3) {
			other, at := texts[rng.IntN(len(texts))], rng.IntN(len(text)+1)
			other = other[rng.IntN(len(other)):]
			cut := min(len(text), at+[]int{0, 1, 2, 8, 1000}[rng.IntN(5)])
			text = slices.Concat(text[:at], other[:rng.IntN(1+min(12, len(other)))], text[cut:])
		}
		func() {
			defer func() {
				if cause := recover(); cause != nil {
					t.Errorf("%q panics: %v\n%s", string(text), cause, debug.Stack())
				}
			}()
			survive(t, string(text))
		}()
	}
}

// Work that grew like the square of a statement's length would copy gigabytes here.
func TestALongStatementIsCheapToRead(t *testing.T) {
	for _, piece := range []string{"|", "a,", "a=", "+\n", "+dx/dt", "+xx", "+x_i", "^{2}"} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		Lines("i in 1..3; x' = β " + strings.Repeat(piece, 9900/len(piece)))
		if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 100<<20 {
			t.Errorf("%q takes %d MiB", piece, (after.TotalAlloc-before.TotalAlloc)>>20)
		}
	}
}

func BenchmarkLines(b *testing.B) {
	text := strings.Repeat(`\dot{x}_1 = -\frac{2}{\tau} (0.5 x_1 - 1.2 yz + \sin(2 \pi x))`+"\n", 150)
	for b.Loop() {
		Lines(text)
	}
}
