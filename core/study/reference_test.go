package study

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"strconv"
	"testing"
)

// reference holds values from a NumPy solve of the literal complex Hill matrix.
type reference struct {
	File           string
	L, C, T        float64
	Q              int
	Average        Values
	Sensitivity    map[string]map[string]Values
	Window         map[string]json.RawMessage
	Diagonals      map[string]Values
	Eta            float64              `json:"rbs_eta"`
	HarmonicGains  []float64            `json:"harmonic_gains"`
	ResolventGains map[string][]float64 `json:"resolvent_gains"`
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// with returns c with settings given as name, value, name, value.
func with(c Case, settings ...string) Case {
	for i := 0; i < len(settings); i += 2 {
		if err := c.Set(settings[i], settings[i+1]); err != nil {
			panic(err)
		}
	}
	return c
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.12g, want %.12g ± %.2g", what, got, want, tolerance)
	}
}

func match(t *testing.T, what string, got, want Values, relative float64) {
	t.Helper()
	if len(want) == 0 {
		t.Fatalf("%s: nothing to compare", what)
	}
	for name, value := range want {
		near(t, what+" "+name, got[name], value, relative*math.Abs(value))
	}
}

func eachReference(t *testing.T, test func(t *testing.T, ref reference, c Case)) {
	var references []reference
	if err := json.Unmarshal(must(os.ReadFile("testdata/expected.json")), &references); err != nil || len(references) != 2 {
		t.Fatal(len(references), err)
	}
	for _, ref := range references {
		t.Run(ref.File, func(t *testing.T) {
			t.Parallel()
			f := must(os.Open("testdata/" + ref.File))
			defer func() { _ = f.Close() }()
			c := with(KS(), "c", fmt.Sprint(ref.C))
			if err := c.ReadTrajectory(f, ref.File); err != nil {
				t.Fatal(err)
			}
			if got := c.resolved(); got.L != ref.L || got.T != ref.T || got.Q != ref.Q {
				t.Fatalf("the file gives L = %g, T = %g, q = %d", got.L, got.T, got.Q)
			}
			test(t, ref, c)
		})
	}
}

func tolerance(method string) float64 {
	if method == "rbs-gmres" {
		return 1e-4
	}
	return 1e-6
}

const frequencyDomain = "harmonic,rbs,rbs-coupled,rbs-damped,rbs-gmres"

func TestSensitivitiesMatchTheReference(t *testing.T) {
	eachReference(t, func(t *testing.T, ref reference, c Case) {
		for wrt, want := range ref.Sensitivity {
			run := must(Run(t.Context(), with(c, "wrt", wrt, "method", frequencyDomain))).Runs[0]
			match(t, "average", run.Average, ref.Average, 1e-12)
			for method := range want {
				match(t, method+" by "+wrt, run.Methods[method].Sensitivity, want[method], tolerance(method))
			}
			near(t, "harmonic's residual", run.Methods["harmonic"].Residual, 0, 1e-10)
			near(t, "GMRES's residual", run.Methods["rbs-gmres"].Residual, 0, 2e-10)
		}
		eta := must(must(Open(t.Context(), c)).Solve(t.Context(), "rbs")).Fields.Eta
		near(t, "η", eta[3], ref.Eta, 1e-6*ref.Eta)
	})
}

func TestWindowAndDiagonalsMatchTheReference(t *testing.T) {
	eachReference(t, func(t *testing.T, ref reference, c Case) {
		windowed := with(c, "window", fmt.Sprintf("%s:%s", ref.Window["from"], ref.Window["to"]), "method", frequencyDomain)
		for method, got := range must(Run(t.Context(), windowed)).Runs[0].Methods {
			var want Values
			if err := json.Unmarshal(ref.Window[method], &want); err != nil {
				t.Fatal(err)
			}
			match(t, "windowed "+method, got.Sensitivity, want, tolerance(method))
		}
		for p, want := range ref.Diagonals {
			got := must(Run(t.Context(), with(c, "diagonals", p, "method", "harmonic"))).Runs[0].Methods["harmonic"]
			match(t, "diagonals "+p, got.Sensitivity, want, 1e-6)
		}
	})
}

func TestGainsMatchTheReference(t *testing.T) {
	eachReference(t, func(t *testing.T, ref reference, c Case) {
		s := must(Open(t.Context(), c))
		got := must(s.HarmonicModes(t.Context(), 10)).Gains
		for i, want := range ref.HarmonicGains {
			near(t, "a gain of H", got[i], want, 1e-6*want)
		}
		for omega, gains := range ref.ResolventGains {
			got := must(s.ResolventModes(t.Context(), must(strconv.ParseFloat(omega, 64)), 5, 0)).Gains
			for i, want := range gains {
				near(t, "a gain of R at "+omega, got[i], want, 1e-6*want)
			}
		}
	})
}

// The adjoint is checked against the reference's tangent solves for all three
// parameters, and against our own to 1e-8.
func TestAdjointMatchesTheTangent(t *testing.T) {
	eachReference(t, func(t *testing.T, ref reference, c Case) {
		for method, got := range must(Run(t.Context(), with(c, "wrt", "all", "method", frequencyDomain))).Runs[0].Methods {
			for wrt, want := range ref.Sensitivity {
				match(t, method+" adjoint by "+wrt, got.Gradient[wrt], want[method], tolerance(method))
			}
			match(t, method+" adjoint against tangent", got.Gradient["c"], got.Sensitivity, 1e-8)
		}
	})
}
