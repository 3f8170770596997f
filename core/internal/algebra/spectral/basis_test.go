package spectral

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.com/shadowlab/core/internal/algebra/kernel"
)

// Both paths are checked against the definition, at even, odd and prime lengths.
func TestTransformsMatchTheDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, b := range []Basis{{1, 0}, {2, 0}, {3, 1}, {16, 7}, {17, 8}, {45, 6}, {101, 30}, {202, 100}, {256, 3}, {301, 9}} {
		series, want := kernel.New(2*b.Q+1, 3), kernel.New(b.N, 3)
		for c := range 3 {
			for i := range series.Rows {
				series.Row(i)[c] = rng.NormFloat64()
			}
			for j := range b.N {
				want.Row(j)[c] = series.Row(0)[c]
				for k := 1; k <= b.Q; k++ {
					sin, cos := math.Sincos(2 * math.Pi * float64(j*k) / float64(b.N))
					want.Row(j)[c] += math.Sqrt2 * (series.Row(k)[c]*cos + series.Row(b.Q + k)[c]*sin)
				}
			}
		}
		for name, path := range map[string][2]func(dst, src kernel.Matrix){
			"table": {b.SynthesizeTo, b.AnalyzeTo},
			"fft":   {b.synthesizeByFFT, b.analyzeByFFT},
		} {
			samples, back := kernel.New(b.N, 3), kernel.New(series.Rows, 3)
			path[0](samples, series)
			path[1](back, want)
			if !floats.EqualApprox(samples.Data, want.Data, 1e-10) || !floats.EqualApprox(back.Data, series.Data, 1e-10) {
				t.Errorf("%s path differs at %+v", name, b)
			}
		}
	}
}

func BenchmarkAnalyze(b *testing.B) {
	for _, basis := range []Basis{{200, 30}, {1000, 150}, {2000, 300}, {2003, 300}, {4000, 600}, {4001, 600}} {
		samples, series := kernel.New(basis.N, 127), kernel.New(2*basis.Q+1, 127)
		byTable := func(series, samples kernel.Matrix) {
			basis.analyzeByTable(series, func(j int, dst []float64) { copy(dst, samples.Row(j)) })
		}
		for name, path := range map[string]func(dst, src kernel.Matrix){"table": byTable, "fft": basis.analyzeByFFT} {
			b.Run(fmt.Sprintf("N=%d/%s", basis.N, name), func(b *testing.B) {
				for b.Loop() {
					path(series, samples)
				}
			})
		}
	}
}
