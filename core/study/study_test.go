package study

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"math"
	"os"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.com/shadowlab/core/internal/diagnosis"
)

// The properties are seeded; -rapid.seed overrides this.
var _ = flag.Set("rapid.seed", "1")

func small(settings ...string) Case { return with(with(KS(), "L", "32", "T", "40"), settings...) }

func first(t *testing.T, c Case) SeedResult { return must(Run(t.Context(), c)).Runs[0] }

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got the error %v, want it to say %q", err, part)
		}
	}
}

func warns(r MethodResult, part string) bool {
	return slices.ContainsFunc(r.Warnings, func(w string) bool { return strings.Contains(w, part) })
}

func TestBadCasesAreRefusedBeforeAllocating(t *testing.T) {
	negative := KS()
	negative.T = -1
	for want, c := range map[string]Case{
		"reduce q, T or L":      with(KS(), "T", "5000"),
		"over the limit of 4 G": with(KS(), "L", "1000000"),
		"time steps":            with(KS(), "dx", "0.01"),
		"try L = 127.8":         with(KS(), "dx", "0.6"),
		"x1 ≤ L = 128":          with(KS(), "window", "100:200"),
		"at most 2q = 60":       with(KS(), "diagonals", "61"),
		"at most 127":           with(KS(), "rank", "128"),
		"needs a grid":          with(Lorenz63(), "method", "rbs-damped"),
		`T cannot be "-1"`:      negative,
		"one of ks, lorenz63":   {},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := Run(t.Context(), c)
		runtime.ReadMemStats(&after)
		if wantError(t, err, want); !errors.Is(err, ErrInput) || after.TotalAlloc-before.TotalAlloc > 10<<20 {
			t.Errorf("%s: %v, after allocating %d bytes", want, err, after.TotalAlloc-before.TotalAlloc)
		}
	}
}

func TestSetRefusesAndChangesNothing(t *testing.T) {
	for _, bad := range [][2]string{
		{"c", "NaN"}, {"c", "1e400"}, {"c", ""}, {"b", "0"}, {"q", "2.5"}, {"q", "-1T"}, {"runs", "0"}, {"seed", "-1"},
		{"window", "5:5"}, {"method", "harmonic,"}, {"wrt", "rho"}, {"rho", "28"}, {"system", "x"},
	} {
		c := KS()
		if wantError(t, c.Set(bad[0], bad[1]), bad[0]); !reflect.DeepEqual(c, KS()) {
			t.Errorf("%q changed the case", bad)
		}
	}
	original := KS()
	if with(original, "c", "1"); original.Get("c") != "0.5" {
		t.Error("setting a copy changed the original")
	}
}

func TestCasesSurviveJSON(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := rapid.SampledFrom([]Case{KS(), Lorenz63()}).Draw(t, "case")
		for _, s := range c.Settings() {
			if s.Min < s.Max && rapid.Bool().Draw(t, "change") {
				v := rapid.Float64Range(s.Min, min(s.Max, 2000)).Draw(t, s.Name)
				if s.Integer {
					v = math.Ceil(v)
				}
				c = with(c, s.Name, diagnosis.Format(v))
			}
		}
		var back Case
		if err := json.Unmarshal(must(json.Marshal(c)), &back); err != nil {
			t.Fatal(err)
		}
		if back.Cutoff = c.Cutoff; !reflect.DeepEqual(back, c.resolved()) {
			t.Fatalf("got %+v, want %+v", back, c.resolved())
		}
	})
}

func TestSteadyStatesMatchAFiniteDifference(t *testing.T) {
	for _, c := range []Case{
		with(KS(), "L", "8", "c", "0", "wrt", "a"), with(KS(), "L", "12", "c", "0"), with(KS(), "c", "3"),
		with(Lorenz63(), "rho", "10"),
	} {
		c = with(c, "method", "harmonic,rbs,rbs-coupled,rbs-gmres,mss,nilss,fd", "fdstep", "1e-4", "fdlength", "200")
		run := first(t, c)
		for method, r := range run.Methods {
			for objective, want := range run.Methods["fd"].Sensitivity {
				near(t, method+" "+objective, r.Sensitivity[objective], want, 1e-4)
			}
			if !run.Steady || !warns(r, "steady state") || r.Sensitivity == nil {
				t.Errorf("%s at L = %g: %+v", method, c.L, r)
			}
		}
	}
}

// Near the onset of chaos the flow takes far longer than the spin-up to die out.
func TestADyingFlowIsSteadyAndALastingOneIsNot(t *testing.T) {
	for c, dies := range map[string]bool{"2": false, "2.2": false, "2.3": true, "2.4": true, "2.5": true} {
		run := first(t, with(KS(), "c", c, "method", "rbs"))
		r := run.Methods["rbs"]
		if run.Steady != dies || warns(r, "transient") != dies || (r.Sensitivity["u"] == 0) != dies {
			t.Errorf("c = %s: %+v", c, r)
		}
	}
}

func TestDivergedIterationsGiveNoValue(t *testing.T) {
	result, err := Run(t.Context(), with(KS(), "iterations", "8", "diagonals", "10", "method", "harmonic,rbs,rbs-coupled,rbs-damped"))
	wantError(t, err, "diverged")
	for method, r := range result.Runs[0].Methods {
		if r.Sensitivity != nil || !strings.Contains(r.Error, "diverged") || len(r.History) < 2 || result.Has(method) {
			t.Errorf("%s: %+v", method, r)
		}
	}
}

// Where few terms are dropped the iteration converges, and to the full answer.
func TestIterationsConvergeWhereTheyCan(t *testing.T) {
	c := small("method", "harmonic", "q", "30")
	got := first(t, with(c, "diagonals", "29", "iterations", "200")).Methods["harmonic"]
	if match(t, "iterated", got.Sensitivity, first(t, c).Methods["harmonic"].Sensitivity, 1e-7); len(got.History) < 2 {
		t.Errorf("history %v", got.History)
	}
}

func TestGMRESSaysWhenItStopsShort(t *testing.T) {
	r := first(t, small("method", "rbs-gmres", "krylov", "3", "coupled", "0")).Methods["rbs-gmres"]
	if !warns(r, "stopped short") || r.Residual < 1e-6 || len(r.History) < 3 {
		t.Errorf("%+v", r)
	}
}

func TestWarnings(t *testing.T) {
	for part, c := range map[string]Case{"cuts off": with(KS(), "q", "5"), "Lyapunov times": with(KS(), "T", "10")} {
		if r := first(t, c).Methods["harmonic"]; !warns(r, part) {
			t.Errorf("no warning of %q in %q", part, r.Warnings)
		}
	}
	result := must(Run(t.Context(), with(KS(), "runs", "10", "method", "rbs,rbs-damped")))
	huge := 0
	for _, run := range result.Runs {
		if warns(run.Methods["rbs"], "nearly singular") {
			huge++
		}
		if w := run.Methods["rbs-damped"].Warnings; len(w) > 0 {
			t.Errorf("seed %d warns needlessly: %q", run.Seed, w)
		}
	}
	if huge < 4 {
		t.Errorf("rbs is nearly singular on %d of 10 seeds", huge)
	}
}

func TestAFileIsCheckedAgainstTheCase(t *testing.T) {
	c := with(KS(), "c", "0.25", "method", "rbs-damped")
	if err := c.ReadTrajectory(strings.NewReader(string(must(os.ReadFile("testdata/ks-small.csv")))), "small"); err != nil {
		t.Fatal(err)
	}
	if warns(first(t, c).Methods["rbs-damped"], "do not solve") {
		t.Error("a true solution is doubted")
	}
	for _, wrong := range [][2]string{{"c", "0.5"}, {"a", "1.2"}, {"dx", "0.5"}} {
		if !warns(first(t, with(c, wrong[0], wrong[1])).Methods["rbs-damped"], "do not solve") {
			t.Errorf("no warning with %q", wrong)
		}
	}
	if !warns(first(t, with(c, "q", "40")).Methods["rbs-damped"], "filled in") {
		t.Error("more harmonics than the samples carry pass in silence")
	}
	wantError(t, c.ReadTrajectory(strings.NewReader("0,1,2\n1,1\n2,1,2\n"), "ragged"), "ragged: ", "line")
	if c.L != 32 || c.file.name != "small" {
		t.Error("a refused file changed the case")
	}
}

func withoutTimes(results ...*Result) string {
	for _, r := range results {
		for _, run := range r.Runs {
			for name, m := range run.Methods {
				m.Seconds = 0
				run.Methods[name] = m
			}
		}
	}
	return string(must(json.Marshal(results)))
}

func TestSweepsDoNotDependOnTheWorkers(t *testing.T) {
	c, over := small("runs", "5", "method", "harmonic,rbs,nilss"), must(ParseRange("c=0:0.6:3"))
	c.Workers = 1
	one := must(Sweep(t.Context(), c, over))
	c.Workers = 7
	if withoutTimes(one.Points...) != withoutTimes(must(Sweep(t.Context(), c, over)).Points...) {
		t.Error("seven workers give other numbers than one")
	}
	if withoutTimes(one.Points[1]) != withoutTimes(must(Run(t.Context(), with(c, "c", "0.3")))) {
		t.Error("a point differs from a run")
	}
}

func TestAFailedPointDoesNotEndASweep(t *testing.T) {
	points := must(Sweep(t.Context(), small("runs", "2"), must(ParseRange("dt=0.5,0.1")))).Points
	if len(points[0].Runs) != 2 || !strings.Contains(points[0].Runs[1].Error, "blew up") || points[1].Summary["rbs"]["u"].Count != 2 {
		t.Errorf("%+v", points[0].Runs)
	}
}

func TestAStoppedRunKeepsItsSeeds(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	last := 0.0
	result, err := Run(WithProgress(ctx, func(fraction float64) {
		if fraction < last {
			t.Errorf("progress fell from %g to %g", last, fraction)
		}
		if last = fraction; fraction > 0.5 {
			stop()
		}
	}), small("runs", "200"))
	if n := len(result.Runs); !errors.Is(err, context.Canceled) || !result.Incomplete || n == 0 || n > 101 || result.Summary["rbs"]["u"].Failed != 0 {
		t.Errorf("%d seeds, error %v", n, err)
	}
}

func TestRanges(t *testing.T) {
	for text, want := range map[string][]float64{"c=0:1.2:5": {0, 0.3, 0.6, 0.9, 1.2}, "c=-0.1:0.2:4": {-0.1, 0, 0.1, 0.2}, "T=25, 50": {25, 50}, "c=1:2:1": {1}} {
		if got := must(ParseRange(text)).Values; !slices.Equal(got, want) {
			t.Errorf("%s is %v", text, got)
		}
	}
	for _, text := range []string{"", "c", "c=0:1", "c=0:1:0", "c=0:1:2.5", "c=0:1:1e9", "c=a,b", "method=1,2", "x=1,2", "q=1:2:3", "T=-1,1"} {
		over, err := ParseRange(text)
		if err == nil {
			_, err = over.Cases(KS())
		}
		if !errors.Is(err, ErrInput) {
			t.Errorf("%q: got %v", text, err)
		}
	}
}

func TestSummarize(t *testing.T) {
	want := Summary{Median: 3, Q1: 1.75, Q3: 5.25, Mean: 4, StdErr: math.Sqrt(38.0 / 3 / 4), Count: 4}
	got := Summarize([]float64{9, 1, 4, 2})
	near(t, "standard error", got.StdErr, want.StdErr, 1e-12)
	if got.StdErr = want.StdErr; got != want {
		t.Errorf("got %+v", got)
	}
}
