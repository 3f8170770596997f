package diagnosis

import (
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"
)

// healthy returns chaos about which there is nothing to say, with some changes.
func healthy(changes ...func(*Case)) Case {
	c := Case{
		Evidence: Evidence{Growth: 10, Length: 100, Expansion: 5},
		T:        100, Spinup: 500, Dx: 1, Step: 0.1, Order: 4, Span: 100, Segment: 10, Q: 30,
	}
	for _, change := range changes {
		change(&c)
	}
	return c
}

func cycle(period, relaxation float64) func(*Case) {
	return func(c *Case) { c.Period, c.Relaxation, c.Growth = period, relaxation, 0 }
}

func file(f File) func(*Case) { return func(c *Case) { c.File = &f } }

func rest(c *Case) { c.Rest = []float64{0} }

var (
	periodic = Answer{Shadows: true, Spectral: true, Periodic: true, Repair: LeastSquares}
	windowed = Answer{Shadows: true, Spectral: true}
	marching = Answer{Shadows: true, Marches: true}
	over     = Range{"c", 0, 1}
)

// either returns the findings of a rule on both sides of its limit.
func either[T any](fires, silent T, rule func(T) Findings) [2]Findings {
	return [2]Findings{rule(fires), rule(silent)}
}

// measured is either for one number of the evidence.
func measured(fires, silent float64, a Answer, set func(*Case, float64)) [2]Findings {
	return either(fires, silent, func(v float64) Findings { return healthy(func(c *Case) { set(c, v) }).OfAnswer(a) })
}

// present is either for a change to the case.
func present(a Answer, changes ...func(*Case)) [2]Findings {
	return [2]Findings{healthy(changes...).OfAnswer(a), healthy().OfAnswer(a)}
}

// rules holds for each code the findings where it fires and where it is silent, and its remedy.
var rules = map[Code]struct {
	sides  [2]Findings
	remedy Remedy
}{
	"no-prediction":  {sides: either("it failed", "", OfPrediction)},
	"push-pattern":   {sides: either(Answer{Shadows: true, Pushes: true}, Answer{Pushes: true}, healthy().OfAnswer)},
	"push-balanced":  {sides: either(0.5, 1e-14, OfPush)},
	"file-note":      {present(windowed, file(File{Notes: []string{"100% fine."}})), nil},
	"file-filled-in": {present(windowed, file(File{FilledIn: true})), nil},
	"file-spacing": {measured(1.002, 1.0005, windowed, func(c *Case, v float64) { c.File = &File{Spacing: v} }),
		Remedy{"dx": "1.002"}},
	"file-mismatch": {measured(0.11, 0.09, windowed, func(c *Case, v float64) { c.File, c.Defect = &File{}, v }), nil},
	"long-step":     {measured(6e-4, 4e-4, windowed, func(c *Case, v float64) { c.StepError = v }), Remedy{"dt": "0.05"}},
	"drift":         {present(windowed, func(c *Case) { c.Drifting = []string{"x"} }), nil},
	"keeps-volumes": {measured(9e-4, 2e-3, windowed, func(c *Case, v float64) { c.Expansion = v }), nil},

	"pilot-unfinished": {present(windowed, func(c *Case) { c.Unfinished = true }), nil},
	"coarse-grid": {measured(1.032, 1.03, windowed, func(c *Case, v float64) { c.Grid = []Shift{{Before: 1, After: v}, {After: 1, Noise: 0.3}} }),
		Remedy{"dx": "0.5"}},
	"jumps": {either(windowed, Answer{}, healthy(func(c *Case) { c.Jumps = true }).OfAnswer), use(Response)},
	"unconfirmed": {either(false, true, func(v bool) Findings { return over.OfCheck(Check{Choice: Step, Settled: v, Remedy: Set("dt", 1)}, nil) }),
		Set("dt", 1)},
	"refined": {either(true, false, func(v bool) Findings { return over.OfCheck(Check{Choice: Step, Settled: v, Remedy: Set("dt", 1)}, nil) }),
		Set("dt", 1)},

	"steady":        {present(Answer{}, rest), nil},
	"steady-slope":  {either(windowed, Answer{}, healthy(rest).OfAnswer), nil},
	"escapes-later": {present(windowed, func(c *Case) { c.Until, c.BlowsUp = 300, true }), nil},
	"transient":     {present(windowed, func(c *Case) { c.Until = 300 }), Remedy{"spinup": "1200"}},
	"cycle":         {present(windowed, cycle(7, 0)), nil},
	"broken-period": {measured(7, 10, periodic, func(c *Case, v float64) { cycle(v, 0)(c) }), Remedy{"T": "98"}},
	"slow-cycle": {measured(9, 8, windowed, func(c *Case, v float64) { cycle(7, v)(c) }),
		Remedy{"method": Harmonic, "T": "98"}},
	"cycle-ends": {either(marching, windowed, healthy(cycle(7, 0)).OfAnswer), use(LeastSquares)},
	"few-periods": {measured(26, 24, windowed, func(c *Case, v float64) { cycle(v, 0)(c) }),
		Remedy{"T": "105", "span": "105"}},
	"no-chaos": {measured(11, 13, windowed, func(c *Case, v float64) { c.LongGrowth, c.LongLength = v, 6000 }), use(Response)},
	"short-run": {measured(2.9, 3.1, windowed, func(c *Case, v float64) { c.Growth, c.LongGrowth, c.LongLength = v, 20, 1000 }),
		Remedy{"T": "300"}},
	"remembers-start":  {present(windowed, func(c *Case) { c.Remembers = true }), use(Response)},
	"tangent-grows":    {either(Answer{Unbounded: true}, marching, healthy().OfAnswer), use(LeastSquares)},
	"few-harmonics":    {measured(0.011, 0.009, windowed, func(c *Case, v float64) { c.Tail = v }), Remedy{"q": "auto"}},
	"dilation-cut-off": {either(0.021, 0.019, func(v float64) Findings { a := windowed; a.Risk = v; return healthy().OfAnswer(a) }), Remedy{"q": "auto"}},
	"large-v": {either(51, 49, func(v float64) Findings { a := periodic; a.Amplification = v; return healthy().OfAnswer(a) }),
		use(LeastSquares)},

	"rounding":      {[2]Findings{Join(OfRefinement(2e-10), OfNormalEquations(2e-8)), Join(OfRefinement(1e-10), OfNormalEquations(1e-8))}, nil},
	"not-converged": {either(2e-10, 1e-10, func(v float64) Findings { return OfIteration(v, 5) }), nil},
	"gmres-short":   {either(3e-10, 2e-10, func(v float64) Findings { return OfGMRES(v, 5000, 500, 22) }), nil},
	"shadow-jumps":  {either(2e-4, 1e-4, func(v float64) Findings { return Join(OfShooting(v, 9), OfGaps(v)) }), nil},
	"long-segments": {either(0.021, 0.019, func(v float64) Findings { return OfSegments(v, "u", 1, 2, 0.5) }), Remedy{"segment": "0.5"}},
	"q-unsettled":   {either(math.Inf(1), 0.009, func(v float64) Findings { return OfRaising(v, 45, errors.New("no memory")) }), nil},
	"nearer-shadow": {either(0.05, 0.1, func(v float64) Findings { return healthy().OfShadow(0.1, v) }), nil},
	"steady-shadow": {either(healthy(rest), healthy(), func(c Case) Findings { return c.OfShadow(0.1, 0.1) }), nil},

	"exponents-fail-check": {either("none is zero", "", func(v string) Findings { return healthy().OfSpectrum(v, 1e4, 0.1) }), nil},
	"short-spectrum":       {either(999, 1000, func(v float64) Findings { return healthy().OfSpectrum("", v, 0.1) }), nil},

	"fd-bend":         {either(0.16, 0.14, func(v float64) Findings { return over.OfChord("u", v) }), use(Response)},
	"short-batches":   {either(639, 640, func(v float64) Findings { return Join(OfDifference(v, 32, 10), OfAveraging(v, 32, 10)) }), Remedy{"fdlength": "640"}},
	"rough":           {either([]Misfit{{"u", 3.1, 0.011}}, []Misfit{{"u", 2.9, 1}, {"w", 90, 0.009}}, over.OfFits), nil},
	"values-left-out": {either([]string{"it blew up"}, nil, over.OfEscapes), nil},
	"provisional":     {either(false, true, OfProgress), nil},
}

func TestEachCodeFiresAndIsSilent(t *testing.T) {
	for code, rule := range rules {
		fires, silent := rule.sides[0], rule.sides[1]
		if !fires.Has(code) || silent.Has(code) {
			t.Errorf("%s: it should be in %v, and not in %v", code, fires, silent)
		}
		for _, f := range fires {
			if f.Code == code {
				if !reflect.DeepEqual(f.Remedy, rule.remedy) || strings.Contains(f.Message, "%!") || !strings.HasSuffix(f.Message, ".") {
					t.Errorf("got %+v, want the remedy %v", f, rule.remedy)
				}
				break
			}
		}
	}
	for _, a := range []Answer{periodic, windowed, marching} {
		if got := healthy().OfAnswer(a); got != nil {
			t.Errorf("a healthy case has the findings %v", got)
		}
	}
}

func TestEachCodeIsTestedAndInTheManual(t *testing.T) {
	manual, _ := os.ReadFile("../../../docs/findings.md")
	names, _ := filepath.Glob("*.go")
	seen := map[Code]bool{}
	for _, name := range names {
		source, _ := os.ReadFile(name)
		for _, match := range regexp.MustCompile(`\bfound\("([\w-]+)"`).FindAllStringSubmatch(string(source), -1) {
			code := Code(match[1])
			if _, tested := rules[code]; !tested || !strings.Contains(string(manual), "`"+match[1]+"`") {
				t.Errorf("%s has no test here, or no entry in docs/findings.md", code)
			}
			seen[code] = true
		}
	}
	if len(seen) != len(rules) {
		t.Errorf("the source has %d codes, and the tests %d", len(seen), len(rules))
	}
}

func TestFindingsSurviveJSON(t *testing.T) {
	list := Join(rules["slow-cycle"].sides[0], rules["q-unsettled"].sides[0])
	data, err := json.Marshal(list)
	var back Findings
	if err != nil || json.Unmarshal(data, &back) != nil || !reflect.DeepEqual(back[1], list[1]) ||
		!strings.Contains(string(data), `"remedy":{"T":98,"method":"harmonic"}`) || !strings.Contains(string(data), `"remedy":{}`) {
		t.Errorf("got %s, %v", data, err)
	}
	if data, _ := json.Marshal(Findings(nil)); string(data) != "[]" {
		t.Errorf("no findings are %s", data)
	}
}
