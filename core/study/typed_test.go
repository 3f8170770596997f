package study

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"example.com/shadowlab/core/system"
)

func typedCase(t *testing.T, text string, settings ...string) Case {
	t.Helper()
	c, err := Parse(t.Context(), text)
	if err != nil {
		t.Fatal(err)
	}
	return with(c, settings...)
}

func TestTypedKSGivesTheBuiltInsSensitivities(t *testing.T) {
	const methods = "harmonic,harmonic-ls,rbs,rbs-damped,nilss"
	for _, settings := range [][]string{{"wrt", "all"}, {"window", "0:20.5", "wrt", "a"}} {
		var results []SeedResult
		for _, c := range []Case{KS(), typedCase(t, KS().Description().Source, "segment", "10", "span", "100")} {
			c = with(c, "c", "0.25", "q", "12", "dt", "0.1", "method", methods)
			if err := c.ReadTrajectory(bytes.NewReader(must(os.ReadFile("testdata/ks-small.csv"))), "small"); err != nil {
				t.Fatal(err)
			}
			results = append(results, first(t, with(c, settings...)))
		}
		for method, want := range results[0].Methods {
			for objective, value := range want.Sensitivity {
				if got := results[1].Methods[method].Sensitivity[objective]; !(math.Abs(got-value) < 1e-7*(1+math.Abs(value))) {
					t.Errorf("%q, %s, %s: got %v, want %v", settings, method, objective, got, value)
				}
			}
		}
	}
}

func (b textbook) text() string {
	lines := []string{fmt.Sprint(b.Wrt, " = ", b.Parameters[b.Wrt]), "average J = " + b.Objective}
	for i, name := range b.Variables {
		lines = append(lines, name+"' = "+b.Equations[i], fmt.Sprint(name, "(0) = ", b.Start[i]))
	}
	for name, value := range b.Parameters {
		if name != b.Wrt {
			lines = append(lines, fmt.Sprint("let ", name, " = ", value))
		}
	}
	return strings.Join(lines, "\n")
}

func TestTypedTextbookSystems(t *testing.T) {
	for _, b := range textbooks() {
		if b.Exponents == nil {
			continue
		}
		t.Run(b.Name, func(t *testing.T) {
			t.Parallel()
			c := typedCase(t, b.text(), "method", "tangent", "q", "1")
			c.T = min(20000, 2e6*must(c.build()).MaxStep(c.Parameters))
			session := must(Open(t.Context(), c))
			if got := session.Seed().Average["J"]; math.Abs(got-b.Average) > max(0.01, 0.03*math.Abs(b.Average)) {
				t.Errorf("the average is %g, want %g", got, b.Average)
			}
			got := must(session.Lyapunov(t.Context(), len(b.Start), 1500))
			for k, want := range b.Exponents {
				if math.Abs(got.Exponents[k]-want) > max(0.01, 0.03*math.Abs(want))+2*got.StdErr[k] {
					t.Errorf("got %.4g, want %.4g", got.Exponents, b.Exponents)
				}
			}
		})
	}
}

func TestPeriodicKSHoldsItsMean(t *testing.T) {
	c := typedCase(t, "u_t = -u u_x - a u_xx - u_xxxx; a = 1; L = 64; dx = 1; periodic",
		"method", "harmonic-ls,harmonic,mss,nilss,response", "runs", "12", "averaging", "2e6")
	result := must(Run(t.Context(), c))
	for _, run := range result.Runs {
		for method, r := range run.Methods {
			if math.Abs(run.Average["u"]) > 1e-12 || math.Abs(r.Sensitivity["u"]) > 1e-3 {
				t.Errorf("seed %d, %s: the mean is %g, and moves by %g", run.Seed, method, run.Average["u"], r.Sensitivity["u"])
			}
		}
	}
	truth, shadowing := result.Summary["response"]["u2"], result.Summary["harmonic-ls"]["u2"]
	// Shadowing has a bias of about a sixth here.
	if math.Abs(truth.Mean-6.1) > 0.2 || math.Abs(shadowing.Median/6.1-1) > 0.25 {
		t.Errorf("got %+v and %+v", truth, shadowing)
	}
	session := must(Open(t.Context(), c))
	if got := must(session.Adjoint(t.Context(), "harmonic-ls", "u2")).Gradient["a"]; math.Abs(got-result.Runs[0].Methods["harmonic-ls"].Sensitivity["u2"]) > 1e-6 {
		t.Errorf("the adjoint gives %g", got)
	}
}

func TestTypedClosedForms(t *testing.T) {
	const forced = "x' = -x + f cos(omega t); f = 1; omega = 1; average J = x^2" // ⟨x²⟩ = f²/(2 + 2ω²)
	for _, test := range []struct {
		text, wrt, methods string
		want, within       float64
	}{
		{forced, "f", "harmonic-ls,nilss,response", 0.5, 0.01},
		{forced, "omega", "harmonic-ls,nilss,response", -0.25, 0.01},
		// The total stays 1, so x settles at 1/(1 + k).
		{"x' = y - k x; y' = k x - y; k = 3; x(0) = 1; average J = x", "k", "harmonic,rbs,fd", -1.0 / 16, 1e-4},
		{"x' = a - (b + 1) x + x^2 y; y' = b x - x^2 y; a = 1; b = 2.5; average J = x", "a", "harmonic-ls", 1, 1e-3},
		{"u_t = u_xx + s; s = 1; g = 2; L = 1; dx = 0.05; left u = g^2; right u_x = 0; average J = u", "g", "harmonic,fd", 4, 1e-4},
	} {
		for method, r := range first(t, typedCase(t, test.text, "wrt", test.wrt, "method", test.methods, "averaging", "20000")).Methods {
			if got := r.Sensitivity["J"]; !(math.Abs(got-test.want) < test.within) {
				t.Errorf("%s by %s, %s: got %g, want %g", test.text, test.wrt, method, got, test.want)
			}
		}
	}
}

func TestTypedCasesSurviveJSON(t *testing.T) {
	c := typedCase(t, "# 100% <b>mine</b>\nx' = T - nu x^3\nT = 8; nu = 1", "p.T", "27", "T", "3", "method", "harmonic")
	var again, bare Case
	if err := json.Unmarshal(must(json.Marshal(c)), &again); err != nil || again.NeedsScales() {
		t.Fatal(err)
	}
	// Without scales, the pilot runs when they are first wanted, and what was set stays.
	if err := json.Unmarshal(must(json.Marshal(map[string]any{"equations": c.Get("equations"), "T": 3, "p.T": 27, "method": "harmonic"})), &bare); err != nil {
		t.Fatal(err)
	}
	want := must(json.Marshal(c))
	for _, other := range []Case{again, bare} {
		result := must(Run(t.Context(), other))
		if got := must(json.Marshal(result.Case)); !bytes.Equal(got, want) || math.Abs(result.Runs[0].Average["x"]-3) > 1e-6 {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	var fault *EquationError
	if err := c.Set("equations", "x' = ("); !errors.Is(err, ErrInput) || !errors.As(err, &fault) || c.T != 3 {
		t.Errorf("got %v", err)
	}
	wantError(t, c.Set("scales", "dt=1"), "auto")
	_, err := Parse(t.Context(), "x' = a x; a = 1; x(0) = 1")
	wantError(t, err, "no long-time average")
}

func TestNoGetterStartsAPilotRun(t *testing.T) {
	c := with(KS(), "equations", "x' = a - x^3 # for the getters\na = 8", "T", "3")
	copied := with(KS(), "equations", c.Get("equations"))
	for _, s := range c.Settings() {
		copied = with(copied, s.Name, s.Value(c))
	}
	_, seconds := c.Cost()
	if c.Harmonics(); c.Get("spinup") != "auto" || c.Times().T != 0 || seconds != 0 || c.ShadowDelta() != 0 ||
		c.model().typed.found.Load() != nil {
		t.Errorf("a getter has found the scales %s", c.Get("scales"))
	}
	if err := copied.Validate(); err != nil || c.Times().T <= 0 || c.Get("T") != "3" || copied.Get("q") != c.Get("q") {
		t.Errorf("after the pilot run the times are %+v: %v", c.Times(), err)
	}
	_, err := json.Marshal(with(KS(), "equations", "x' = a + x^2; a = 2"))
	wantError(t, err, "no long-time average")
}

func TestEquationsInAnyEncoding(t *testing.T) {
	const text = "# Rössler\nx' = -a·x² \nx(0) = 1 ± 0.1\na = 2"
	for name, e := range map[string]encoding.Encoding{
		"UTF-8": unicode.UTF8BOM, "Windows": charmap.Windows1252, "UTF-32": utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
		"UTF-16": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "unmarked": unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			data := must(e.NewEncoder().String(strings.ReplaceAll(text+"\n\n", "\n", end)))
			if got, err := ReadEquations(strings.NewReader(data)); got != text {
				t.Errorf("%s with %q: got %q, %v", name, end, got, err)
			}
		}
	}
}

// Links name the gallery's systems, so their trajectories may never change.
func TestTheGalleryKeepsItsBits(t *testing.T) {
	want := map[string]string{
		"lorenz96": "2530c462e5dc", "ks-periodic": "afebe9c10188", "ks-dispersion": "5dcce7c39a1e",
		"ginzburg-landau": "41d254d256e8", "vanderpol": "d9aa05f21a11", "duffing": "810817b106bf", "rossler": "b616e5ad1f07",
		"lorenz84": "0684cdb6ed7f", "brusselator": "52497e144fcd", "heat": "af7596c47a0c",
		"nikolaevskiy": "b70d064a73e2", "radiator": "0be359acc3c3",
	}
	for _, c := range Systems() {
		if c.Get("equations") == "" {
			continue
		}
		if err := system.Check(must(c.build())); err != nil || c.NeedsScales() || c.Description().Note == "" {
			t.Errorf("%s: %v, with the note %q", c.System, err, c.Description().Note)
		}
		u := must(Open(t.Context(), c)).Trajectory().RawMatrix().Data
		if got := fmt.Sprintf("%.6x", sha256.Sum256(must(binary.Append(nil, binary.LittleEndian, u)))); got != want[c.System] {
			t.Errorf("%q: %q,", c.System, got)
		}
	}
}
