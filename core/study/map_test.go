package study_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.com/shadowlab/core/study"
)

var mapSeeds = flag.Int("map-seeds", 1, "how many seeds measure the map of the paper's case")

func measure(t *testing.T, shapes int, pairs ...string) *study.MapResult {
	t.Helper()
	m, err := study.Map(t.Context(), must(t, pairs...), shapes)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// take answers a function that asks for probes, until it is complete.
func take(t *testing.T, c study.Case, use func(func(study.Probe) *study.Probed) bool) {
	t.Helper()
	s, err := study.Open(t.Context(), c)
	if err != nil {
		t.Fatal(err)
	}
	complete := use(func(p study.Probe) *study.Probed {
		probed, err := s.Probe(t.Context(), p)
		if err != nil {
			t.Fatal(err)
		}
		return probed
	})
	if !complete {
		t.Fatal("all the probes are there, and it is not complete")
	}
}

func TestTheMapOfThePapersCase(t *testing.T) {
	t.Parallel()
	var reference struct{ Sines []struct{ K, U, U2 float64 } }
	if data, err := os.ReadFile("testdata/push.json"); err != nil || json.Unmarshal(data, &reference) != nil {
		t.Fatal("the reference cannot be read", err)
	}
	var m *study.MapResult
	for seed := range *mapSeeds {
		m = measure(t, 0, fmt.Sprint("seed=", seed+1), "runs=8", "method=harmonic-ls")
		for name, measured := range m.Measured {
			want, covered := make([]float64, len(m.X)), 0
			for i, x := range m.X {
				for _, sine := range reference.Sines[:8] {
					want[i] += map[string]float64{"u": sine.U, "u2": sine.U2}[name] * math.Sin(sine.K*math.Pi*x/128) / 64
				}
				if math.Abs(measured.Value[i]-want[i]) < 3*measured.StdErr[i] {
					covered++
				}
			}
			miss := floats.Distance(measured.Value, want, 2) / floats.Norm(want, 2)
			t.Logf("seed %d, %s: %.1f%% off, and %d points are within three errors", seed+1, name, 100*miss, covered)
			if miss > 0.15 || covered < 110 || floats.Norm(measured.StdErr, 2) > 0.15*floats.Norm(want, 2) || !measured.Confirmed {
				t.Error("that is too far, too vague or not confirmed")
			}
			if v := m.Verdict["harmonic-ls"][name]; v.Kind != study.Differs {
				t.Errorf("shadowing misses a push, and its verdict on %s is %+v", name, v)
			}
		}
	}
	push, _ := m.Steepest("u2", false)
	c := must(t, "push="+push)
	take(t, c, func(taken func(study.Probe) *study.Probed) bool {
		best, complete := c.Best("u2", false, taken)
		if t.Log(best.Text); !best.Confirmed || best.Strength <= 0 || math.Abs(best.Before-2.03) > 0.025 || best.After > 1.88 {
			t.Errorf("the best push is %+v", best)
		}
		return complete
	})
}

// At rest −u_xx = g, and the mean of u is the integral of g times x (1 − x)/2.
func TestTheMapOfAHeatedRod(t *testing.T) {
	t.Parallel()
	m := measure(t, 9, "equations=w_t = w_xx - w; u_t = k u_xx + 1\nk = 1; L = 1; dx = 0.05; walls u = 0, w = 0\naverage u",
		"pushed=u", "push=0:7", "strength=3", "method=harmonic,nilss,fd", "averaging=200", "fdlength=5")
	for i, x := range m.X {
		maps := map[string]float64{"the measure": m.Measured["u"].Value[i]}
		for method, predicted := range m.Methods {
			maps[method] = predicted["u"].Median[i]
		}
		for name, got := range maps {
			if want := x * (1 - x) / 2; len(maps) != 4 || math.Abs(got-want) > 1e-3 {
				t.Fatalf("%s gives %g at %g, want %g", name, got, x, want)
			}
		}
	}
	if v := m.Verdict["harmonic"]["u"]; v.Kind != study.Agrees || !strings.Contains(m.Resolution, "0.111") {
		t.Errorf("the verdict is %+v, and the resolution %q", v, m.Resolution)
	}
}

func TestTheMapsOfARingAndOfAnODE(t *testing.T) {
	t.Parallel()
	for text, want := range map[string][]float64{
		// The sum of x and y is conserved. What is left of a push on x is half of it, and minus half on y.
		"x' = k (y - x); y' = k (x - y)\nk = 1\naverage m = x":        {0.25, -0.25},
		"x[i]' = x[i+1] - k x[i]; i in 1..4; k = 3\naverage m = x[i]": {0.125, 0.125, 0.125, 0.125},
		"x' = y - k x; y' = -2 y + sin(t)\nk = 1\naverage m = x":      {1, 0.5},
	} {
		m := measure(t, 0, "equations="+text, "method=harmonic-ls", "averaging=20000")
		stdErr := floats.Max(m.Measured["m"].StdErr)
		if got := m.Measured["m"].Value; stdErr > 0.15 || !floats.EqualApprox(got, want, 3*stdErr) || !floats.EqualApprox(m.Methods["harmonic-ls"]["m"].Median, want, 0.05) {
			t.Errorf("%q: measured %.3f and predicted %.3f, want %v", text, got, m.Methods["harmonic-ls"]["m"].Median, want)
		}
		if m.Findings.Has("push-balanced") != (want[1] < 0) {
			t.Errorf("%q has the findings %v", text, m.Warnings)
		}
	}
}

func TestAShadowMissesThePushTowardsAWing(t *testing.T) {
	t.Parallel()
	m := measure(t, 0, "system=lorenz63", "method=harmonic-ls", "runs=4", "averaging=40000")
	if x := m.Measured["x"]; math.Abs(x.Value[1]-0.49) > 3*math.Hypot(0.04, x.StdErr[1]) || m.Verdict["harmonic-ls"]["x"].Kind != study.Differs {
		t.Errorf("the map is %+v, and the verdict %+v", x, m.Verdict["harmonic-ls"]["x"])
	}
}

// x rests at the root of x² − 4 x + s that is less than 2, and beyond s = 4 there is none.
func TestTheSearchLeavesOutWhatBlowsUp(t *testing.T) {
	t.Parallel()
	c := must(t, "equations=x' = x^2 - a x\na = 4\naverage x, zero = 0 x", "scales=dt=0.01,sample=0.05,T=5,spinup=20,cutoff=1,segment=0.25,average=10,size=2,spread=0.01",
		"push=1", "averaging=100")
	take(t, c, func(taken func(study.Probe) *study.Probed) bool {
		curve, complete := c.Along(taken)
		for i, s := range curve.Values {
			if got := curve.Average["x"][i]; !(math.Abs(got-2+math.Sqrt(4-s)) < 1e-3) {
				t.Errorf("at %g the average is %g", s, got)
			}
		}
		highest, _ := c.Best("x", true, taken)
		if last := len(curve.Values) - 1; last < 12 || last == 24 || !highest.Confirmed || highest.Strength != curve.Values[last] {
			t.Errorf("the best of %v is %+v", curve.Values, highest)
		}
		if none, _ := c.Best("zero", true, taken); none.Confirmed {
			t.Errorf("nothing changes, and the best is %+v", none)
		}
		return complete
	})
}
