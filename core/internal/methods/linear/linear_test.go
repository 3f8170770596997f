package linear

import (
	"context"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.com/shadowlab/core/internal/dynamics/testflow"
)

func randomVector(p *Problem, rng *rand.Rand) []float64 {
	x := p.Vector()
	v, eta := p.Split(x)
	for k := range v.Rows {
		eta[k] = rng.NormFloat64()
		for i := range v.Cols {
			v.Row(k)[i] = rng.NormFloat64()
		}
	}
	return x
}

func TestTheShadowOfACircleSolvesTheOperator(t *testing.T) {
	const mu = 0.7
	p := &Problem{Trajectory: testflow.Circle(mu, 32), Q: 4}
	x := p.Vector()
	v, eta := p.Split(x)
	p.Basis().AnalyzeEach(v, func(j int, dst []float64) { floats.ScaleTo(dst, 1/(2*mu), p.U.Row(j)) })
	eta[0] = -1 / (1 + mu)
	for _, constantEta := range []bool{false, true} {
		if residual := NewOperator(p, p.Coefficients(p.Q), constantEta).Residual(p.Vector(), x, p.Load(0), false); residual > 1e-8 {
			t.Errorf("the residual is %g", residual)
		}
	}
	if slope := p.Sensitivity(x, 0)[0]; math.Abs(slope-1) > 1e-8 {
		t.Errorf("the slope is %g", slope)
	}
}

func TestTransposesAndSharesAreConsistent(t *testing.T) {
	for seed := range uint64(30) {
		rng := rand.New(rand.NewPCG(seed, 0))
		q := 1 + rng.IntN(5)
		p := &Problem{Trajectory: testflow.Noise(rng, 4*q+1+rng.IntN(6)), Q: q}
		op := NewOperator(p, p.Coefficients(rng.IntN(2*q+1)), false)
		x, y, forward, back := randomVector(p, rng), randomVector(p, rng), p.Vector(), p.Vector()
		op.Apply(forward, x, false)
		op.Apply(back, y, true)
		g, direct := p.Functional(1)
		slope := p.Sensitivity(x, 0)[1]
		for what, pair := range map[string][2]float64{
			"y·Kx and x·Kᵀy":               {floats.Dot(y, forward), floats.Dot(x, back)},
			"the functional and the slope": {floats.Dot(g, x) + direct[0], slope},
			"the shares and the slope":     {floats.Sum(p.ByHarmonic(x, 0, 1)), slope},
		} {
			if math.Abs(pair[0]-pair[1]) > 1e-10*(1+math.Abs(pair[0])) {
				t.Errorf("seed %d: %s are %v", seed, what, pair)
			}
		}
	}
}

// scaled answers every right-hand side with a multiple of one solution.
type scaled struct {
	*Operator
	solution, image []float64
	factor          float64
}

func (s scaled) Target() *Operator { return s.Operator }

func (s scaled) Solve(_ context.Context, x, b []float64, _ bool) (Report, error) {
	floats.ScaleTo(x, s.factor*floats.Dot(b, s.image)/floats.Dot(s.image, s.image), s.solution)
	return Report{}, nil
}

// With such a step the residual after k iterations is |1 − factor|^k.
func TestIteratedTellsConvergenceFromDivergence(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	p := &Problem{Trajectory: testflow.Noise(rng, 9), Q: 2}
	op, solution, b := NewOperator(p, p.Coefficients(2), false), randomVector(p, rng), p.Vector()
	op.Apply(b, solution, false)
	for factor, want := range map[float64]string{1: "", 0.5: "Not converged", 3: "diverged"} {
		it := Iterated{Step: scaled{op, solution, b, factor}, Operator: op, Iterations: 4, Remedy: "stop"}
		report, err := it.Solve(t.Context(), p.Vector(), b, false)
		said := strings.Join(report.Findings.Messages(), "")
		if err != nil {
			said = err.Error()
		}
		last := len(report.History)
		if !strings.Contains(said, want) || (said == "") != (want == "") ||
			math.Abs(report.History[last-1]-math.Pow(math.Abs(1-factor), float64(last))) > 1e-9 {
			t.Errorf("factor %g: %q after %v", factor, said, report.History)
		}
	}
}
