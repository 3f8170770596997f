package equation

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/shadowlab/core/internal/dynamics/probe"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/system"
)

func build(t testing.TB, text string) system.System {
	t.Helper()
	m, err := Parse(text)
	if err != nil {
		t.Fatalf("%s\n%v", text, err)
	}
	sys, err := m.Build(m.Layout, [2]float64{0, m.Layout.Length()}, Scales{})
	if err != nil {
		t.Fatal(err)
	}
	return sys
}

func rhs(sys system.System, u ...float64) []float64 {
	f := make([]float64, len(u))
	sys.RHS(f, u, sys.Info().Defaults())
	return f
}

func TestSpellings(t *testing.T) {
	const x, rho = 3.0, 2.0
	for text, want := range map[string]float64{
		"x' = -x^2 + rho": -7, "dx/dt = 2x rho": 12, "x_t = rho*x**2": 18, "x′ = ρ·x² − 1": 17, "x’ = ρx": 6,
		"∂x/∂t = 8/4 x": 6, "x' = 2^-1 x": 1.5, "x' = 2^3^0": 2, "x' = x(1 - x)": -6, "x' = 1e-1x +- 1": -0.7,
		"x' = min(x, rho) + max(x, -1) + abs(-x)": 8, "x' = x^1.5 / sqrt(x)": 3, "x' = rho^x": 8, "x' = x / rho * 4": 6,
		"x' = m m; let m = x + k; let k = 1": 16, "x' = tan(pi/4) cos(0) + ln(exp(x))": 4, "x' = T nu; T = 4; nu = 5": 20,
		"x' = k_1 + k₂; k_1 = 1; k2 = 2": 3, "x' = average left; average = 2; left = 4": 8, "\tx'\u00a0= .5 # 100% true": 0.5,
		"x' = cosh(x) - sinh(x)": math.Exp(-x),
	} {
		if got := rhs(build(t, "rho = 2\r\n"+text), x)[0]; math.Abs(got-want) > 1e-13 {
			t.Errorf("%s gives %v, want %v", text, got, want)
		}
	}
	for _, head := range []string{"x''", "x″", "x_tt", "d^2x/dt^2", "d²x/dt²"} {
		if got := rhs(build(t, head+" = -a x' - x; a = 2"), 3, 5); !slices.Equal(got, []float64{5, -13}) {
			t.Errorf("%s gives %v", head, got)
		}
	}
}

func TestErrorsPointAndAdvise(t *testing.T) {
	const rod = "a = 1; L = 8; dx = 1\n"
	for _, test := range []struct{ text, at, advice string }{
		{"x' = a xy; y' = x; a = 1", "1:8", "write x y"},
		{"a = 1\nx' = sigam x\nsigma = 2", "2:6", "did you mean sigma"},
		{"a = 1\nx' = b", "2:6", "b = 1"},
		{"a = 1\nx' = (a + x", "2:6", "never closed"},
		{"a = 1\nx' = a + x)", "2:11", "closes nothing"},
		{"a = 1\nx' = a +", "2:9", "end of the line"},
		{"a = 0,5\nx' = a", "1:6", "decimal point"},
		{"a = 1\nx' = x / 2 a", "2:8", "denominator"},
		{"a = 1\nx' = sin + x", "2:6", "brackets"},
		{"a = 1\nx' = asin(x)", "2:6", "The functions are"},
		{"a = 1\nx' = a - x(t-1)", "2:10", "delay"},
		{"x' = a - x; a = 1\nx0 = -2", "2:1", "x(0)"},
		{"x' = a - x; a = 1\nf(2) = x^3", "2:1", "f(s) = s^2"},
		{"a = 1\nx' = a(t) x", "2:7", "use *"},
		{"a = 1\nx' = \\foo", "2:6", "LaTeX"},
		{"a = 1\nx' = @b", "2:6", "no meaning"},
		{"a = 1\nx''^2 + x = a", "2:1", "solve the equation"},
		{"a = 1; b = 2 a in [0, 1]\nx' = b", "1:8", "plain number"},
		{"a = 1; a = 2\nx' = a", "1:8", "already"},
		{"a = 1; x = 2\nx' = a", "1:8", "x(0)"},
		{"a = 1; let m = n; let n = m\nx' = m", "1:27", "itself"},
		{"a = 1/0\nx' = a", "1:6", "zero"},
		{"a = 1e999\nx' = a", "1:5", "too large"},
		{"x' = -x", "1:1", "no parameter"},
		{"# nothing", "1:1", "no equation"},
		{"a = 1\nx' = a; y(0) = 1", "2:9", "not a variable"},
		{"a = 1\nx' = x[i+1]", "2:6", "i in 1..40"},
		{"a = 1; i in 1..9\nx[i]' = x[2i]", "2:11", "plus or minus"},
		{"a = 1; i in 1..1e9\nx[i]' = a", "1:13", "sites"},
		{"a = 1; i in 1..9\nx[i]' = cos(t)", "2:1", "ODEs only"},
		{"a = 1\nu_t = u_xx", "2:7", "periodic"},
		{"a = 1; periodic\nu_t = u_xx", "2:1", "L = 10"},
		{rod + "u_t = u_xxxx; walls u = 0", "2:1", "too few"},
		{rod + "u_t = u_xx; left u = 0", "2:1", "on the right"},
		{rod + "u_t = u_xx; walls u = 0, u_x = 0", "2:26", "too many"},
		{rod + "u_t = u_xx; walls u_xx = 1", "2:26", "only be zero"},
		{rod + "u_t = u_xxxxxxx; periodic", "2:7", "sixth"},
		{rod + "u_t = u_xxxxxx; walls u = 0", "2:1", "fourth"},
		{rod + "u_t = u_xx; w_t = u; walls u_x = w", "2:34", "parameters only"},
		{rod + `u_t = u^{2}_{x}; periodic`, "2:12", "before a power"},
		{"a = 1\nx' = \\frac 12 x", "2:6", "braces"},
		{"a = 1; f(s) = f(s)\nx' = f(x)", "1:15", "itself"},
		{"a = 1; f(s) = s\nx' = f x", "2:6", "brackets"},
		{"a = 1; i in 1..99\nx' = x[i+9]", "2:6", "nearer"},
		{"a = 1; i in 1..9\nx' = sum(x[i])", "2:6", "x[j]"},
		{"a = 1\nx' = " + strings.Repeat("(", 4000) + "x", "2:56", "nested"},
	} {
		_, err := Parse(test.text)
		var fault *Error
		if !errors.As(err, &fault) || fmt.Sprint(fault.Line, ":", fault.Column) != test.at || !strings.Contains(fault.Message, test.advice) {
			t.Errorf("%.60q gives %v, want %s and %q", test.text, err, test.at, test.advice)
		}
	}
}

func TestLimits(t *testing.T) {
	doubling := "a = 1; L = 8; dx = 1; periodic; let m0 = u; u_t = m300"
	for i := range 300 {
		doubling += fmt.Sprintf("\nlet m%d = (sin(m%d))_xx", i+1, i)
	}
	calling := "a = 1; x' = f200(x); f0(s) = s"
	for i := range 200 {
		calling += fmt.Sprintf("\nf%d(s) = f%d(f%[2]d(s))", i+1, i)
	}
	for text, want := range map[string]string{
		calling:                          "too large",
		strings.Repeat("#", MaxLength+1): "characters",
		"a = 1; x' = a" + strings.Repeat("+x", 4000):        "too large",
		"a = 1; u_t = a u_xx; periodic; L = 200000; dx = 1": "fewer nodes",
		doubling: "too large",
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q gives %v, want %q", text, err, want)
		}
	}
}

// printed is an expression with its value, and how tightly it binds.
type printed struct {
	text    string
	value   float64
	binding int
}

func (p printed) within(binding int) string {
	if p.binding < binding {
		return "(" + p.text + ")"
	}
	return p.text
}

// randomExpression prints an expression with as few brackets as the rules allow, in varied
// spellings, and evaluates it with package math.
func randomExpression(rng *rand.Rand, depth int, leaves []printed) printed {
	const sum, product, sign, atom = 0, 1, 2, 4
	if depth == 0 {
		return leaves[rng.IntN(len(leaves))]
	}
	a, b := randomExpression(rng, depth-1, leaves), randomExpression(rng, rng.IntN(depth), leaves)
	one := func(spellings ...string) string { return spellings[rng.IntN(len(spellings))] }
	switch rng.IntN(10) {
	case 0:
		return printed{a.text + " + " + b.within(product), a.value + b.value, sum}
	case 1:
		return printed{a.text + one(" - ", "−") + b.within(product), a.value - b.value, sum}
	case 2:
		return printed{a.within(product) + one("*", " · ") + b.within(sign), a.value * b.value, product}
	case 3:
		return printed{a.within(atom) + " (" + b.text + ")", a.value * b.value, product}
	case 4:
		return printed{a.within(product) + " / (2 + " + b.within(atom) + "²)", a.value / (2 + b.value*b.value), product}
	case 5:
		return printed{"-" + a.within(sign), -a.value, sign}
	case 6:
		return printed{a.within(atom) + one("^3", "**3", "³"), math.Pow(a.value, 3), 3}
	case 7:
		return printed{"tanh(" + a.text + ")", math.Tanh(a.value), atom}
	case 8:
		return printed{"exp(cos(" + a.text + "))", math.Exp(math.Cos(a.value)), atom}
	}
	return printed{"log(sqrt(3 + sin(" + a.text + ")))", math.Log(math.Sqrt(3 + math.Sin(a.value))), atom}
}

func TestPrintAndParseAgain(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	leaves := []printed{{"x", 0.7, 4}, {"y", -1.2, 4}, {"β", 0.4, 4}, {"beta", 0.4, 4}, {"1.5", 1.5, 4}, {"pi", math.Pi, 4}}
	for range 400 {
		e := randomExpression(rng, 4, leaves)
		got := rhs(build(t, "y' = 0; beta = 0.4; x' = "+e.text), -1.2, 0.7)[1]
		if !(math.Abs(got-e.value) <= 1e-9*(1+math.Abs(e.value))) {
			t.Fatalf("%s gives %v, want %v", e.text, got, e.value)
		}
	}
}

// shapes holds a text of each shape, with what its two equations and its average may use.
var shapes = []struct{ text, leaves string }{
	{"u'' = %s; w' = %s + cos(a t)", "u w u' a"},
	{"i in 1..7; u[i]' = %s; w[i]' = %s", "u[i-2] w[i+1] u b"},
	{"L = 7; dx = 1; periodic; u_t = %s; w_t = %s + u u_x", "u u_xxx w_xx (u^2)_x (u*w_x)_x x a"},
	{"L = 7; dx = 1; left u = a b, u_x = 0; right u_xx = 0, u = b; left w_x = 0; right w = a^2\n" +
		"u_t = %s - u_xxxx; w_t = %s + w_xx", "u w u_x w_x u_xx a"},
	{"L = 7; dx = 1; left u_x = a u, u_xxx = 0; right u_xx = 0, u_xxx = 0; left w_x = b; right a w_x + w^4 = b\n" +
		"u_t = %s - u_xxxx; w_t = %s + w_xx", "u w u_x w_x w_xx atan(u) sech(a*w) (2+u^2)^b"},
	{"i in 1..19; u[i]' = %s; w[i]' = %s; f(s,c) = s sin(c)", "mean(u[j]*w) sum(f(j*a,w[j])) w i"},
	{"L = 9; dx = 1; periodic; u_t = %s; w_t = %s", "u u_xxxxx/9 w_xxxxxx/30 (u*w_x)_xxxxx/30 a"},
}

func TestSymbolicDerivativesMatchNumericalOnes(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	for trial := range 70 {
		shape := shapes[trial%len(shapes)]
		var leaves []printed
		for leaf := range strings.FieldsSeq(shape.leaves) {
			leaves = append(leaves, printed{"(" + leaf + ")", 0, 3})
		}
		e := func() string { return randomExpression(rng, 2, leaves).text }
		text := fmt.Sprintf("a = 0.8; b = -0.3\n"+shape.text+"\naverage %s + b max(u, 0.1) + abs(w)", e(), e(), e())
		sys := build(t, text)
		if err := system.Check(sys); err != nil {
			t.Fatalf("%s\n%v", text, err)
		}
		// Whole steps are compiled apart, and must give the bits of steps through RHS.
		stepper, got := trajectory.NewFlow(sys, sys.Info().Defaults(), trajectory.Stepping{}).Stepper(), probe.Noise(sys.Info().Size, 1)
		want := slices.Clone(got)
		stepper.Steps(got, 1e-4, 3)
		for range 3 {
			stepper.Step(want, 1e-4)
		}
		if !floats.Same(got, want) {
			t.Fatalf("%s\nsteps to %v, want %v", text, got, want)
		}
	}
}

func TestWallsConvergeAtSecondOrder(t *testing.T) {
	// Each start is a mode on [0, π] that decays as e^(−t), about a steady part.
	for _, test := range []struct{ equation, walls, mode, steady string }{
		{"u_xx", "walls u = 0", "sin(x)", "0"},
		{"u_xx", "walls u_x = 0", "cos(x)", "2"},
		{"4 u_xx", "left u = a; right u_x = 0", "sin(x/2)", "a"},
		{"u_xx", "left u = a; right u = 0", "sin(x)", "a (1 - x/pi)"},
		{"((1 + 0 a + u - u) u_x)_x", "walls u = 0", "sin(x)", "0"},
		{"-u_xxxx", "walls u = a, u_xx = 0", "sin(x)", "a"},
		{"u_xx/4", "periodic", "sin(2x)", "1"},
	} {
		var misses []float64
		grids := []int{64, 128} // on coarser ones, a third-order error at a flat wall cancels some of the rest
		if strings.Contains(test.equation, "xxxx") {
			grids = []int{12, 24}
		}
		for _, cells := range grids {
			at := func(decay float64) (system.System, []float64) {
				sys := build(t, fmt.Sprintf("a = 1.5; L = pi; dx = L/%d; u_t = %s; %s; u(0) = %v * %s + %s +- 0",
					cells, test.equation, test.walls, decay, test.mode, test.steady))
				return sys, trajectory.NewFlow(sys, sys.Info().Defaults(), trajectory.Stepping{}).Initial(0, 1)
			}
			sys, u := at(1)
			trajectory.NewFlow(sys, sys.Info().Defaults(), trajectory.Stepping{}).Stepper().Steps(u, 2e-5, 25000)
			_, want := at(math.Exp(-0.5))
			misses = append(misses, floats.Distance(u, want, math.Inf(1)))
		}
		if order := math.Log2(misses[0] / misses[1]); !(order > 1.8) || misses[1] > 3e-3 {
			t.Errorf("%s with %s misses by %.2g, which is of order %.2f", test.equation, test.walls, misses, order)
		}
	}
}

// Each equation has a source that makes the closed form its steady state, which Newton's method finds.
func TestFluxesAndHighDerivativesConvergeAtSecondOrder(t *testing.T) {
	for _, test := range []struct{ equation, walls, steady string }{
		{"u_xx - u + 2 cos(x) + a x", "walls u_x = a", "cos(x) + a x"},
		{"u_xx - u", "left u_x = u; right u_x + a u = (1 + a) exp(pi)", "exp(x)"},
		{"u_xx - 2 u^3", "left u_x = -u^2; right u = 1/(pi + 2)", "1/(x + 2)"},
		{"-u_xxxx - u + 2 cos(x) + a x", "walls u_x = a, u_xxx = 0", "cos(x) + a x"},
		{"-u_xxxx + cos(x)", "left u = 1, u_xxx = 0; right u = -1, u_x = 0", "cos(x)"},
		{"-u_xxxx + sin(x)", "left u = 0, u_x = 1; right u_x = u - 1, u_xx = 0", "sin(x)"},
		{"-u_xxxx + 1", "left u = 0, u_x = 0; right u_xx = 0, u_xxx = 0", "x^2 (x^2 - 4 pi x + 6 pi^2)/24"},
		{"u_xxxxx - u + sin(2x) - 32 cos(2x)", "periodic", "sin(2x)"},
		{"u_xxxxxx - u + 65 sin(2x)", "periodic", "sin(2x)"},
		{"((1 + u - u) u_x)_xxxxx - u + 65 sin(2x)", "periodic", "sin(2x)"},
	} {
		var misses []float64
		grids := []int{128, 256}
		if test.walls == "periodic" { // on finer ones, rounding spoils a sixth difference
			grids = []int{32, 64}
		}
		for _, cells := range grids {
			sys := build(t, fmt.Sprintf("a = 1.5; L = pi; N = %d; u_t = %s; %s; u(0) = %s +- 0",
				cells, test.equation, test.walls, test.steady))
			info := sys.Info()
			want := trajectory.NewFlow(sys, info.Defaults(), trajectory.Stepping{}).Initial(0, 1)
			u, band := slices.Clone(want), system.NewBand(info.Size, info.Bandwidth)
			for range 3 {
				sys.Jacobian(band, u, info.Defaults())
				jacobian, step := mat.NewDense(info.Size, info.Size, nil), &mat.VecDense{}
				jacobian.Apply(func(i, j int, _ float64) float64 { return band.At(i, j) }, jacobian)
				if err := step.SolveVec(jacobian, mat.NewVecDense(info.Size, rhs(sys, u...))); err != nil {
					t.Fatal(err)
				}
				floats.Sub(u, step.RawVector().Data)
			}
			misses = append(misses, floats.Distance(u, want, math.Inf(1))/floats.Norm(want, math.Inf(1)))
		}
		if order := math.Log2(misses[0] / misses[1]); !(order > 1.85) || misses[1] > 4e-3 {
			t.Errorf("%s with %s misses by %.2g, which is of order %.2f", test.equation, test.walls, misses, order)
		}
	}
}

func TestInvariants(t *testing.T) {
	for text, want := range map[string]int{
		"S' = -a S I; I' = a S I - I; R' = I":                      1,
		"x' = -x + cos(a t) + cos(2 a t)":                          1,
		"x' = -x + cos(a t)":                                       0,
		"u_t = -u u_x - a u_xx - u_xxxx; periodic; L = 9; dx = 1":  1,
		"u_t = a u_xx; walls u_x = 0; L = 9; dx = 1":               1,
		"u_t = a u_xx; walls u = 0; L = 9; dx = 1":                 0,
		"u_t = -a u_xxxx; walls u_x = 0, u_xxx = 0; L = 9; dx = 1": 1,
		"u_t = u_xx; walls u_x = a; L = 9; dx = 1":                 1,
		"u_t = u_xx; walls u_x = a u; L = 9; dx = 1":               0,
		"i in 1..9; x' = a (x[i+1] - x); y' = y[i-1] - y":          2,
	} {
		if got := build(t, "a = 2; "+text).(system.Conserving).Invariants(); len(got) != want {
			t.Errorf("%s has the invariants %.2f", text, got)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, shape := range shapes {
		f.Add("# Title\na = 1 in [0, 2]; b = 8/3; let m = u²\nu(0) = 1 +- 0.1; average m, k = w^2\n" +
			fmt.Sprintf(shape.text, shape.leaves, "min(w, ρ)") + "\nρ = 2")
	}
	f.Fuzz(survive)
}

// survive checks that a text is refused at a place inside it, or runs.
func survive(t *testing.T, text string) {
	Lines(text)
	m, err := Parse(text)
	if fault := (*Error)(nil); errors.As(err, &fault) {
		lines := strings.Split(Normalize(text), "\n")
		if fault.Line < 1 || fault.Line > len(lines) || fault.Column < 1 || fault.Column > len([]rune(lines[fault.Line-1]))+1 {
			t.Fatalf("the error lies outside %q: %v", text, err)
		}
	}
	if err == nil && m.Layout.Size() <= 1000 {
		exercise(t, build(t, text))
	}
}
