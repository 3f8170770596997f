package study_test

import (
	"encoding/json"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/shadowlab/core/study"
)

// assigned returns the default case with some settings, given in any order.
func assigned(pairs ...string) (study.Case, error) {
	var list []study.Assignment
	for _, pair := range pairs {
		name, value, _ := strings.Cut(pair, "=")
		list = append(list, study.Assignment{Name: name, Value: value})
	}
	c := study.Default()
	for _, a := range study.InOrder(list) {
		if err := c.Set(a.Name, a.Value); err != nil {
			return c, err
		}
	}
	return c, c.Validate()
}

func must(t *testing.T, pairs ...string) study.Case {
	t.Helper()
	c, err := assigned(pairs...)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func samples(t *testing.T, c study.Case) *mat.Dense {
	t.Helper()
	s, err := study.Open(t.Context(), c)
	if err != nil {
		t.Fatal(err)
	}
	return s.Trajectory()
}

// A push is what the same term does when it is typed, and at no strength it changes no bit.
func TestAPushIsATermOfTheEquation(t *testing.T) {
	t.Parallel()
	ks := study.KS().Description().Source
	for name, test := range map[string]struct {
		pushed []string
		typed  string
	}{
		"KS":     {[]string{"push=0:1:0"}, strings.Replace(ks, "u_xxxx", "u_xxxx + 0.01 (1 - abs(x/64 - 1))", 1)},
		"Lorenz": {[]string{"system=lorenz63", "push=0:300:-100"}, "x' = 10 (y - x); y' = x (r - z) - y + 3; z' = x y - 8/3 z - 1\nr = 28"},
		"the second of two periodic fields": {
			[]string{"equations=u_t = u_xx - a u + w; w_t = w_xx - w - u^3\na = 1; L = 8; dx = 1; periodic", "pushed=w", "push=0:100:0"},
			"u_t = u_xx - a u + w; w_t = w_xx - w - u^3 + 1 - abs(x/4 - 1)\na = 1; L = 8; dx = 1; periodic",
		},
	} {
		c := must(t, test.pushed...)
		plain := c
		if err := plain.Set("push", "none"); err != nil || !mat.Equal(samples(t, c), samples(t, plain)) {
			t.Errorf("%s: a push of no strength changes the trajectory (%v)", name, err)
		}
		var ends [2][]float64
		start := samples(t, c).RawRowView(0)
		for i, c := range []study.Case{must(t, append(test.pushed, "strength=0.01", "dt=0.01")...), must(t, "equations="+test.typed, "dt=0.01")} {
			live, err := c.Live(start)
			if err == nil {
				err = live.Advance(t.Context(), 2)
			}
			if err != nil {
				t.Fatal(name, err)
			}
			ends[i] = live.State()
		}
		if miss := floats.Distance(ends[0], ends[1], 2); !(miss < 1e-9) {
			t.Errorf("%s: the pushed flow is %g from the typed one", name, miss)
		}
	}
}

// At rest −u_xx = s g, so a uniform push between walls a length 1 apart raises the mean by 1/12.
func TestEveryMethodHasTheSlopeOfAPush(t *testing.T) {
	t.Parallel()
	c := must(t, "wrt=strength", "push=1", "equations=u_t = k u_xx\nk = 1; L = 1; dx = 0.05; walls u = 0\naverage u", "averaging=300",
		"method=harmonic,harmonic-ls,rbs,mss,nilss,fd,response")
	r, err := study.Run(t.Context(), c)
	if err != nil {
		t.Fatal(err)
	}
	for method, summary := range r.Summary {
		if got := summary["u"].Median; !(math.Abs(12*got-1) < 0.01) {
			t.Errorf("%s gives %g, want 1/12", method, got)
		}
	}
	var again study.Case
	if data, err := json.Marshal(c); err != nil || json.Unmarshal(data, &again) != nil || again.Get("push") != "1" || again.Wrt != "strength" {
		t.Errorf("the push does not survive JSON: %s, %v", data, err)
	}
}

func TestAPushFeedsNoConservedSum(t *testing.T) {
	t.Parallel()
	for shape, noted := range map[string]bool{"0:1:0": true, "0:1:0:-1:0": false} {
		c := must(t, "system=ks-periodic", "push="+shape, "strength=0.01", "method=rbs")
		u := samples(t, c)
		rows, _ := u.Dims()
		if drift := floats.Sum(u.RawRowView(rows-1)) - floats.Sum(u.RawRowView(0)); math.Abs(drift) > 1e-9 {
			t.Errorf("%s moves the sum by %g", shape, drift)
		}
		r, err := study.Run(t.Context(), c)
		if err != nil || r.Runs[0].Methods["rbs"].Findings.Has("push-balanced") != noted {
			t.Errorf("%s: %v, %v", shape, err, r.Runs[0].Methods["rbs"].Warnings)
		}
	}
}

func TestParametersKeepTheNamesOfAPush(t *testing.T) {
	t.Parallel()
	c := must(t, "s.strength=3", "strength=2", "push=5", "s.push=4", "equations=x' = push - strength x\npush = 1; strength = 1\naverage x")
	if !slices.Equal(c.Parameters, []float64{5, 2, 3}) {
		t.Fatalf("the parameters are %v", c.Parameters)
	}
	if u := samples(t, c); math.Abs(u.At(0, 0)-(5+3*4)/2.0) > 1e-3 {
		t.Errorf("x rests at %g", u.At(0, 0))
	}
	if c = must(t, "push=1", "s.strength=0.5"); c.Get("strength") != "0.5" {
		t.Errorf("s.strength is not the strength")
	}
}

func TestMalformedPushesAreRefused(t *testing.T) {
	t.Parallel()
	for pairs, want := range map[string]string{
		"push=1,2": "colons", "push=1::2": "colons", "push=NaN:1": "colons", "push=1e200": "colons",
		"push=" + strings.Repeat("1:", 5000) + "1": "fewer", "strength=1": "without a push", "wrt=strength": "without a push",
		"system=lorenz63&push=1:2": "3 values", "system=lorenz96&push=1:2": "site", "system=duffing&push=1:2:3": "2 values",
		"push=1&pushed=w": "choose one of u",
	} {
		if _, err := assigned(strings.Split(pairs, "&")...); !errors.Is(err, study.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s gives %v, want %q", pairs, err, want)
		}
	}
}

func TestALiveFlowSurvivesItsBlowUp(t *testing.T) {
	t.Parallel()
	live, err := must(t, "equations=x' = x^2 - a x\na = 10\naverage x", "push=1", "strength=100").Live([]float64{1})
	if err != nil {
		t.Fatal(err)
	}
	if err := live.Advance(t.Context(), 10); err == nil || !strings.Contains(err.Error(), "weaker push") || live.State()[0] != 1 {
		t.Errorf("the error is %v, and the state %v", err, live.State())
	}
}
