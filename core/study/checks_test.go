package study

import (
	"bytes"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/system"
)

var spectrumLength = flag.Float64("spectrum-length", 1500, "0 takes the default run, which is slow, and allows less")

func TestSpectraOfTextbookSystems(t *testing.T) {
	for _, b := range textbooks() {
		if b.Exponents == nil {
			continue
		}
		t.Run(b.Name, func(t *testing.T) {
			t.Parallel()
			got := must(must(Open(t.Context(), b.newCase("spread", "0.01"))).Lyapunov(t.Context(), len(b.Start), *spectrumLength))
			for k, want := range b.Exponents {
				allowed := max(0.01, 0.03*math.Abs(want))
				if *spectrumLength > 0 {
					allowed += 2 * got.StdErr[k]
				}
				if math.Abs(got.Exponents[k]-want) > allowed {
					t.Errorf("got %.4g, want %.4g", got.Exponents, b.Exponents)
				}
			}
			if chaotic := b.Exponents[0] > 0.01; got.Positive > 1 || (got.Positive == 1) != chaotic {
				t.Errorf("%d of %.3g ± %.2g are positive", got.Positive, got.Exponents, got.StdErr)
			}
		})
	}
}

func TestAFullSpectrumSumsToTheTrace(t *testing.T) {
	got := must(must(Open(t.Context(), with(KS(), "L", "22", "c", "0"))).Lyapunov(t.Context(), 21, 2000))
	// The diagonal is 2a − 6b, and the walls' mirrors add −b at each end.
	if sum, want := floats.Sum(got.Exponents), -4.0*21-2; math.Abs(sum/want-1) > 1.5e-3 || len(got.Warnings) > 0 {
		t.Errorf("the sum is %g, want %g; %q", sum, want, got.Warnings)
	}
}

func TestTooFewHarmonicsAreNoticedAndMended(t *testing.T) {
	for name, test := range map[string]struct {
		Case
		method, objective string
		want, within      float64
	}{
		"Lorenz":          {lorenz("q", "100"), "harmonic", "z", 1.02, 0.03},
		"Van der Pol":     {vanDerPol("T", "46.643", "q", "56"), "harmonic", "J", 0.111, 0.003},
		"in least square": {vanDerPol("q", "60"), "harmonic-ls", "J", 0.111, 0.003},
	} {
		if _, r := firstBy(t, test.Case, test.method); !warns(r, "q = auto") {
			t.Errorf("%s: got %v with %q", name, r.Sensitivity, r.Warnings)
		}
		c := test.Case
		c.AutoQ = true
		session := must(Open(t.Context(), c))
		r := must(session.Solve(t.Context(), test.method))
		got := r.Sensitivity[test.objective]
		if math.Abs(got-test.want) > test.within || r.Harmonics <= c.Q || warns(r, "q =") {
			t.Errorf("%s: q = auto gives %g at q = %d, with %q", name, got, r.Harmonics, r.Warnings)
		}
		adjoint := must(session.Adjoint(t.Context(), test.method, test.objective))
		samples, _ := session.Trajectory().Dims()
		if math.Abs(adjoint.Gradient[c.Wrt]-got) > 1e-6 || adjoint.Field.RawMatrix().Rows != samples || len(r.Fields.Eta) != samples {
			t.Errorf("%s: the adjoint gives %v", name, adjoint.Gradient)
		}
	}
	tight := lorenz("q", "auto")
	tight.Cutoff, tight.MemoryLimit = 3, 8<<20
	if _, r := firstBy(t, tight, "harmonic"); !warns(r, "has not settled") {
		t.Errorf("short of memory: %q", r.Warnings)
	}
}

func TestTheDefaultsRaiseNoDoubt(t *testing.T) {
	for _, c := range []Case{with(KS(), "runs", "10"), lorenz("runs", "4")} {
		for _, run := range must(Run(t.Context(), with(c, "method", "harmonic-ls,mss"))).Runs {
			for method, r := range run.Methods {
				if len(r.Warnings) > 0 {
					t.Errorf("%s, seed %d, %s: %q", c.System, run.Seed, method, r.Warnings)
				}
			}
		}
	}
}

// coarseLorenz returns a case with a file of samples 0.1 apart.
func coarseLorenz(t *testing.T, spinup, rows int, settings ...string) Case {
	var text bytes.Buffer
	u, stepper := []float64{0, 1, 0}, trajectory.NewFlow(system.Lorenz63(), []float64{28, 10, 8.0 / 3}, trajectory.Stepping{}).Stepper()
	for j := -spinup; j < rows; j++ {
		if j >= 0 {
			fmt.Fprintf(&text, "%g,%.8g,%.8g,%.8g\n", float64(j)/10, u[0], u[1], u[2])
		}
		for range 100 {
			stepper.Step(u, 0.001)
		}
	}
	c := lorenz(settings...)
	if err := c.ReadTrajectory(&text, "coarse.csv"); err != nil {
		t.Fatal(err)
	}
	return c
}

func TestCoarseSamplesAreFilledIn(t *testing.T) {
	if _, r := firstBy(t, coarseLorenz(t, 500, 200), "harmonic"); math.Abs(r.Sensitivity["z"]-1.02) > 0.02 ||
		len(r.Warnings) != 1 || !warns(r, "filled in") {
		t.Errorf("got %v with %q", r.Sensitivity, r.Warnings)
	}
	if _, r := firstBy(t, coarseLorenz(t, 500, 200, "q", "99"), "harmonic"); !warns(r, "q = auto") {
		t.Errorf("at the highest q that the samples carry: %v with %q", r.Sensitivity, r.Warnings)
	}
}

func TestAStartUpInAFileCanBeCut(t *testing.T) {
	c := coarseLorenz(t, 0, 400)
	run, r := firstBy(t, c, "harmonic-ls")
	if run.Flow.Kind != Transient {
		t.Fatalf("got %v with %q", run.Flow, r.Warnings)
	}
	c = mended(t, c, r, "transient")
	if run, r = firstBy(t, c, "harmonic-ls"); run.Flow.Kind != Chaotic || math.Abs(r.Sensitivity["z"]-1.02) > 0.03 {
		t.Errorf("after skipping %g: %v, %v with %q", c.Skip, run.Flow, r.Sensitivity, r.Warnings)
	}
	if err := with(c, "skip", "40").Validate(); err == nil || !strings.Contains(err.Error(), "skip") {
		t.Errorf("skipping it all: %v", err)
	}
}

func TestLongSegmentsHoldOrWarn(t *testing.T) {
	warned := 0
	for _, c := range []Case{lorenz("segment", "2"), lorenz("segment", "4"), lorenz("segment", "4", "seed", "2"), lorenz("segment", "5", "seed", "3"), with(KS(), "segment", "50")} {
		objective := c.Objectives()[len(c.Objectives())-1]
		_, long := firstBy(t, c, "mss")
		c.Segment = c.Times().Segment
		_, short := firstBy(t, c, "mss")
		if drift := math.Abs(long.Sensitivity[objective] - short.Sensitivity[objective]); drift > 0.025 && !warns(long, "segments are too long") {
			t.Errorf("%s drifts by %g, with %q", c.System, drift, long.Warnings)
		}
		if long.Findings.Has("long-segments") {
			warned++
		}
		if short.Findings.Has("long-segments") {
			t.Errorf("%s warns of its default segment", c.System)
		}
	}
	if warned == 0 {
		t.Error("no long segment was noticed")
	}
}

func TestADifferenceAcrossAttractorsWarns(t *testing.T) {
	for seed := range 4 {
		_, r := firstBy(t, textbookNamed("Halvorsen").newCase("seed", fmt.Sprint(seed)), "fd")
		if !warns(r, "different attractors") || r.StdErr["J"] < 1 {
			t.Errorf("seed %d: %v ± %v with %q", seed, r.Sensitivity, r.StdErr, r.Warnings)
		}
	}
	if _, r := firstBy(t, lorenz("fdlength", "2000"), "fd"); len(r.Warnings) > 0 {
		t.Errorf("Lorenz: %q", r.Warnings)
	}
}

// rescaled returns the ODE for a state that is size times as large and moves speed times
// as fast, with the objective in the old units.
func rescaled(ode system.ODE, size, speed float64) system.ODE {
	rhs, objective := ode.RHS, ode.Objectives[0].Value
	old := func(u []float64) []float64 { return floats.ScaleTo(slices.Clone(u), 1/size, u) }
	ode.Start, ode.FindScales = floats.ScaleTo(slices.Clone(ode.Start), size, ode.Start), true
	ode.RHS = func(dst, u, p []float64) {
		rhs(dst, old(u), p)
		floats.Scale(size*speed, dst)
	}
	ode.Objectives = []system.Objective{{Name: "J", Value: func(u, p []float64) float64 { return objective(old(u), p) }}}
	return ode
}

func TestRescalingRescalesTheResults(t *testing.T) {
	butterfly := textbook{
		Name: "Lorenz", Variables: []string{"x", "y", "z"}, Equations: []string{"10*(y-x)", "x*(r-z)-y", "x*y-8*z/3"},
		Parameters: map[string]float64{"r": 28}, Wrt: "r", Objective: "z", Start: []float64{1, 1, 25},
	}
	rest := textbook{
		Name: "rest", Variables: []string{"x"}, Equations: []string{"s-x*x"},
		Parameters: map[string]float64{"s": 4}, Wrt: "s", Objective: "x", Start: []float64{1},
	}
	rng := rand.New(rand.NewPCG(13, 13))
	for _, test := range []struct {
		textbook
		kind                             FlowKind
		slope, within, period, exponent0 float64
	}{
		{butterfly, Chaotic, 1.017, 0.02, 0, 0.906},
		{textbookNamed("VdP1"), Cycle, 0.1114, 0.002, 6.663, 0},
		{textbookNamed("ForcedLinear"), Cycle, 0.5, 0.002, 6.283, 0},
		{rest, Steady, 0.25, 1e-6, 0, -4},
	} {
		units := [][2]float64{{1e-3, 1e3}, {1e4, 1e-3}, {math.Pow(10, 12*rng.Float64()-6), math.Pow(10, 10*rng.Float64()-5)}}
		for _, unit := range units {
			t.Run(fmt.Sprint(test.Name, unit), func(t *testing.T) {
				t.Parallel()
				c := For(must(system.Define(rescaled(test.ode(), unit[0], unit[1]))))
				c.T *= 5
				run, r := firstBy(t, c, "harmonic-ls")
				if run.Flow.Kind != test.kind || math.Abs(run.Flow.Period*unit[1]-test.period) > 2e-3 ||
					math.Abs(r.Sensitivity["J"]-test.slope) > test.within {
					t.Errorf("got %v and %v, with %q", run.Flow, r.Sensitivity, r.Warnings)
				}
				spectrum := must(must(Open(t.Context(), c)).Lyapunov(t.Context(), 1, 1000*c.Segment))
				if got := spectrum.Exponents[0] / unit[1]; math.Abs(got-test.exponent0) > 0.04 {
					t.Errorf("the leading exponent is %g", got)
				}
			})
		}
	}
}
