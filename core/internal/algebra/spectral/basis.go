// Package spectral converts between samples in time and Fourier coefficients.
//
// The basis is real and orthonormal in the time mean:
//
//	x(t) = a_0 + √2 Σ (a_k cos kω₀t + b_k sin kω₀t),   k = 1 … Q.
//
// A series is a matrix with the 2Q+1 rows a_0, a_1 … a_Q, b_1 … b_Q and one
// column for each signal. The complex coefficient is x_k = (a_k − i b_k)/√2, so
// the 2-norm of a series is that of the x_k over |k| ≤ Q.
package spectral

import "example.com/shadowlab/core/internal/algebra/kernel"

// Basis transforms N evenly spaced samples of one period to the harmonics up
// to Q, with 2Q < N. It is safe for concurrent use.
type Basis struct{ N, Q int }

// Analyze returns the series of the samples: their plain DFT, with no window.
func (b Basis) Analyze(arena *kernel.Arena, samples kernel.Matrix) kernel.Matrix {
	series := arena.New(2*b.Q+1, samples.Cols)
	b.AnalyzeTo(series, samples)
	return series
}

// Synthesize returns the samples of the series.
func (b Basis) Synthesize(arena *kernel.Arena, series kernel.Matrix) kernel.Matrix {
	samples := arena.New(b.N, series.Cols)
	b.SynthesizeTo(samples, series)
	return samples
}

// AnalyzeTo is Analyze into a given matrix.
func (b Basis) AnalyzeTo(series, samples kernel.Matrix) {
	if b.byTable() {
		b.analyzeByTable(series, func(j int, dst []float64) { copy(dst, samples.Row(j)) })
		return
	}
	b.analyzeByFFT(series, samples)
}

// SynthesizeTo is Synthesize into a given matrix.
func (b Basis) SynthesizeTo(samples, series kernel.Matrix) {
	if b.byTable() {
		b.synthesizeByTable(series, func(j int, sample []float64) { copy(samples.Row(j), sample) })
		return
	}
	b.synthesizeByFFT(samples, series)
}

// AnalyzeEach is AnalyzeTo for samples that are computed as they are needed, in
// any order.
func (b Basis) AnalyzeEach(series kernel.Matrix, sample func(j int, dst []float64)) {
	if b.byTable() {
		b.analyzeByTable(series, sample)
		return
	}
	samples := kernel.New(b.N, series.Cols)
	for j := range b.N {
		sample(j, samples.Row(j))
	}
	b.analyzeByFFT(series, samples)
}

// SynthesizeEach visits the samples of the series, in any order.
func (b Basis) SynthesizeEach(series kernel.Matrix, visit func(j int, sample []float64)) {
	if b.byTable() {
		b.synthesizeByTable(series, visit)
		return
	}
	samples := b.Synthesize(nil, series)
	for j := range b.N {
		visit(j, samples.Row(j))
	}
}

// TableBytes returns the memory that the transform's tables take.
func (b Basis) TableBytes() float64 {
	if !b.byTable() {
		return 0
	}
	return 16 * float64(b.N) * float64(b.Q)
}

// byTable says whether a product with a table of sines, which runs on the SIMD
// kernel and takes any N, is faster than gonum's FFT. BenchmarkAnalyze shows
// the crossover.
func (b Basis) byTable() bool { return b.Q <= 320 && float64(b.N)*float64(b.Q) <= 1<<20 }

// Smooth returns the least length ≥ n with no prime factor above 5.
func Smooth(n int) int {
	for !smooth(n, 5) {
		n++
	}
	return n
}

func smooth(n, largest int) bool {
	for p := 2; p <= largest; p++ {
		for n%p == 0 {
			n /= p
		}
	}
	return n == 1
}

// Column returns x as a matrix of one column.
func Column(x []float64) kernel.Matrix {
	m := kernel.New(len(x), 1)
	kernel.Transpose(m, kernel.AsRow(x))
	return m
}

// Values returns the elements of a matrix of one column.
func Values(column kernel.Matrix) []float64 {
	row := kernel.New(1, column.Rows)
	kernel.Transpose(row, column)
	return row.Row(0)
}
