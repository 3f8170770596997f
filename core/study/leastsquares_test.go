package study

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// The reference comes from a dense QR decomposition in NumPy.
func TestLeastSquaresMatchesTheReference(t *testing.T) {
	var dense []struct {
		File        string
		Sensitivity map[string]Values
	}
	if err := json.Unmarshal(must(os.ReadFile("testdata/least-squares.json")), &dense); err != nil {
		t.Fatal(err)
	}
	eachReference(t, func(t *testing.T, ref reference, c Case) {
		want := dense[0]
		if want.File != ref.File {
			want = dense[1]
		}
		got := first(t, with(c, "method", "harmonic-ls", "wrt", "all")).Methods["harmonic-ls"]
		for _, wrt := range []string{"c", "a"} {
			match(t, "by "+wrt, got.Gradient[wrt], want.Sensitivity[wrt], 1e-6)
		}
		near(t, "residual", got.Residual, 0, 1e-10)
	})
}

func TestLeastSquaresAdjointAndSharesMatchItsTangent(t *testing.T) {
	for _, c := range []Case{small(), small("T", "93", "span", "30", "window", "4:20"), with(Lorenz63(), "T", "5", "span", "2")} {
		s := must(Open(t.Context(), with(c, "wrt", "all")))
		tangent := must(s.Solve(t.Context(), "harmonic-ls"))
		for objective, want := range tangent.Sensitivity {
			adjoint := must(s.Adjoint(t.Context(), "harmonic-ls", objective))
			for parameter, values := range tangent.Gradient {
				near(t, "adjoint by "+parameter, adjoint.Gradient[parameter], values[objective], 1e-7)
			}
			var product mat.Dense
			product.MulElem(adjoint.Field, must(s.Forcing()))
			near(t, "the mean of w·∂f/∂s", mat.Sum(&product)/float64(product.RawMatrix().Rows), want, 1e-7)
			near(t, "all harmonics", floats.Sum(tangent.Fields.ByHarmonic[objective]), want, 1e-10)
			if c.Layout().HasGrid() {
				near(t, "all nodes", floats.Sum(tangent.Fields.Integrand[objective]), want, 1e-10)
			}
		}
	}
}

func TestLeastSquaresHasNoOutliers(t *testing.T) {
	var byC, byA []float64
	for _, run := range must(Run(t.Context(), with(KS(), "method", "harmonic-ls", "wrt", "all", "runs", "40"))).Runs {
		r := run.Methods["harmonic-ls"]
		byC, byA = append(byC, r.Gradient["c"]["u2"]), append(byA, r.Gradient["a"]["u2"])
	}
	median := Summarize(byC).Median
	if far := max(slices.Max(byC)-median, median-slices.Min(byC)); far > 0.5 || stat.StdDev(byC, nil) > 0.12 || stat.StdDev(byA, nil) > 0.6 {
		t.Errorf("by c %v, and by a %v", byC, byA)
	}
}

func TestLeastSquaresNeedsNoWholePeriods(t *testing.T) {
	for _, times := range [][2]float64{{40, 40}, {43.3, 50}, {46.64, 50}, {57, 57}, {130, 41}} {
		c := vanDerPol("method", "harmonic-ls", "T", fmt.Sprint(times[0]), "span", fmt.Sprint(times[1]))
		near(t, fmt.Sprint("T and span ", times), first(t, c).Methods["harmonic-ls"].Sensitivity["J"], 0.111, 0.003)
	}
}

func TestLeastSquaresCostsLinearTimeAndOneSpansMemory(t *testing.T) {
	c := with(KS(), "method", "harmonic-ls")
	_, short := with(c, "T", "1000").Cost()
	bytes, long := with(c, "T", "5000").Cost()
	if math.Abs(long/short-5) > 0.5 || bytes > 100<<20 {
		t.Errorf("T = 5000 costs %g times T = 1000, and %d bytes", long/short, bytes)
	}
	wantError(t, with(KS(), "T", "5000").Validate(), "use harmonic-ls")
	if r := first(t, with(KS(), "seed", "17")).Methods["harmonic"]; !warns(r, "use harmonic-ls") {
		t.Errorf("a nearly singular solve says %q", r.Warnings)
	}
}
