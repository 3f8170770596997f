package equation

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/system"
)

func TestPowersAndExtremes(t *testing.T) {
	inf, nan := math.Inf(1), math.NaN()
	for _, test := range []struct {
		formula               string
		x, n, value, byX, byN float64
	}{
		{"x^n", 0, 2, 0, 0, 0}, {"x^n", 0, 1, 0, 1, 0}, {"x^n", 0, 0.3, 0, inf, 0}, {"x^n", 1e-310, 2, 0, 0, 0},
		{"x^n", 2, 3, 8, 12, 8 * math.Ln2}, {"x^n", -2, 3, -8, 12, nan}, {"x^n", -2, -2, 0.25, 0.25, nan},
		{"x^n", -2, 0, 1, 0, nan}, {"x^n", -2, 2.5, nan, nan, nan}, {"n^x", 2, 0, 0, 0, 0},
		{"x^1.5", 0, 1, 0, 0, 0}, {"x^1.3", 0, 1, 0, 0, 0}, {"x sqrt(x)", 0, 1, 0, 0, 0}, {"x^1001", -1, 1, -1, 1001, 0},
		{"max(x, 0)^1.5", -1, 1, 0, 0, 0}, {"max(x, 0)^n", -1, 0.3, 0, 0, 0}, {"sqrt(max(x - n, 0))", -1, 1, 0, 0, 0},
		{"x sqrt(x^2 + n^2)", 0, 0, 0, 0, 0}, {"x abs(x)^n", 0, 0.5, 0, 0, 0},
		{"exp(1000 x)", 1, 1, inf, inf, 0}, {"cosh(1000 x)", -1, 1, inf, nan, 0}, {"sinh(1000 x)", 1, 1, inf, nan, 0},
		{"1/exp(1000 x)", -1, 1, inf, -inf, 0}, {"10^x", 400, 1, inf, inf, 0}, {"x^n", -10, 401, -inf, inf, nan},
		{"log(1 + exp(1000 x))", 1, 1, nan, nan, 0}, {"exp(1000 x)/exp(999 x)", 1, 1, inf, nan, 0},
		{"1/(1 + exp(1000 x))", 1, 1, 0, 0, 0}, {"exp(n x)/(1 + exp(n x))", 1, 1000, 1, 0, 0},
	} {
		sys := build(t, fmt.Sprintf("x' = %s; n = %v", test.formula, test.n))
		u, p, band, byN := []float64{test.x}, []float64{test.n}, system.NewBand(1, 0), []float64{0}
		sys.Jacobian(band, u, p)
		sys.Forcing(byN, u, p, 0)
		got, want := []float64{rhs(sys, test.x)[0], band.At(0, 0), byN[0]}, []float64{test.value, test.byX, test.byN}
		// Where a NaN is wanted, anything but a finite number will do.
		if !slices.EqualFunc(got, want, func(a, b float64) bool {
			return a == b || math.Abs(a-b) < 1e-12*(1+math.Abs(a)) || math.IsNaN(b) && math.IsNaN(a-a)
		}) {
			t.Errorf("%s at x = %v, n = %v: got %v, want %v", test.formula, test.x, test.n, got, want)
		}
	}
}

func TestATextAtTheLimitsRuns(t *testing.T) {
	for _, term := range []string{"-x", "*x", "/x", "-a"} {
		for _, domain := range []string{"", "; i in 1..3"} {
			for count := 590; count <= 1010; count += 409 {
				text := "a = 1; x' = a" + strings.Repeat(term, count) + domain
				if _, err := Parse(text); err == nil {
					exercise(t, build(t, text))
				} else if term[0] == '-' || !strings.Contains(err.Error(), "too large") {
					t.Errorf("%d times %s: %v", count, term, err)
				}
			}
		}
	}
}

// exercise compiles and runs each of a system's programs.
func exercise(t *testing.T, sys system.System) {
	info := sys.Info()
	if err := info.Validate(); err != nil {
		t.Fatal(err)
	}
	p := info.Defaults()
	u := trajectory.NewFlow(sys, p, trajectory.Stepping{}).Initial(0, 1)
	trajectory.NewFlow(sys, p, trajectory.Stepping{}).Stepper().Steps(u, sys.MaxStep(p), 1)
	sys.Jacobian(system.NewBand(info.Size, info.Bandwidth), u, p)
	sys.Forcing(slices.Clone(u), u, p, 0)
	sys.Gradient(slices.Clone(u), slices.Clone(p), u, p, 0)
}

func TestTermsOfThePositionFollowTheParameters(t *testing.T) {
	sys := build(t, "u_t = sin(a x) u + x^2; a = 1; L = 3; dx = 0.5; periodic")
	u, f := slices.Repeat([]float64{2}, 6), make([]float64, 6)
	layout := system.Layout{Shape: system.Periodic, Fields: []string{"u"}, Nodes: 6, Spacing: 0.5, Folded: true}
	for _, a := range []float64{1, 3, 1} {
		sys.RHS(f, u, []float64{a})
		for node, x := range layout.Positions() {
			if got, want := f[layout.Index(0, node)], 2*math.Sin(a*x)+x*x; math.Abs(got-want) > 1e-14 {
				t.Errorf("at a = %v and x = %v: got %v, want %v", a, x, got, want)
			}
		}
	}
}

func BenchmarkTermsOfThePosition(b *testing.B) {
	for _, terms := range []string{"", " + 0.1 sin(2 pi x/L) + 0.05 a cos(4 pi x/L) u"} {
		b.Run(fmt.Sprint(strings.Count(terms, "pi"), " terms"), func(b *testing.B) {
			sys := build(b, "a = 1; L = 128; dx = 1; periodic; u_t = -u u_x - a u_xx - u_xxxx"+terms)
			flow := trajectory.NewFlow(sys, sys.Info().Defaults(), trajectory.Stepping{})
			stepper, u := flow.Stepper(), flow.Initial(0, 1)
			for b.Loop() {
				stepper.Steps(u, 0.05, 1000)
			}
		})
	}
}
