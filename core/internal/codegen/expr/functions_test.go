package expr

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestFunctionsAgreeWithPackageMath(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, test := range []struct {
		Function
		want func(float64) float64
		// Arguments reach 10 to the power of decades. floor is the least size that errors are set against.
		decades, floor float64
	}{
		{Sin, math.Sin, 8, 1}, {Cos, math.Cos, 8, 1}, {Exp, math.Exp, 2.8, 0}, {Log, math.Log, 200, 0},
		{Tanh, math.Tanh, 4, 0}, {Sqrt, math.Sqrt, 200, 0}, {Abs, math.Abs, 200, 0},
		{Atan, math.Atan, 200, 0}, {Atan, math.Atan, 2, 0}, {Floor, math.Floor, 15, 0},
	} {
		var g Graph
		f := NewEvaluator(g.Call(test.Function, g.Parameter(0)))
		for range 20000 {
			x := math.Copysign(math.Pow(10, test.decades*(2*rng.Float64()-1)), rng.NormFloat64())
			got, want := f.At([]float64{x}, nil)[0], test.want(x)
			if math.IsNaN(got) != math.IsNaN(want) || math.Abs(got-want) > 1e-15*max(test.floor, math.Abs(want)) {
				t.Fatalf("function %d of %v is %v, want %v", test.Function, x, got, want)
			}
		}
		if got := f.At([]float64{math.NaN()}, nil)[0]; !math.IsNaN(got) {
			t.Errorf("function %d of NaN is %v", test.Function, got)
		}
	}
}
