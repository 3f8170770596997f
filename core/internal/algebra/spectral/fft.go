package spectral

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"

	"example.com/shadowlab/core/internal/algebra/kernel"
)

// dft returns a function that computes y_k = Σ_j x_j exp(−2πi jk/n) for
// k < outputs and j < inputs.
//
// gonum's FFT takes quadratic time at a length with a large prime factor, so
// such lengths go through Bluestein's convolution: jk = (j² + k² − (k−j)²)/2.
func dft(n, inputs, outputs int) func(y, x []complex128) {
	if smooth(n, 13) {
		fft, work := fourier.NewCmplxFFT(n), make([]complex128, n)
		return func(y, x []complex128) {
			clear(work[copy(work, x):])
			copy(y, fft.Coefficients(work, work))
		}
	}
	size := Smooth(inputs + outputs - 1)
	fft := fourier.NewCmplxFFT(size)
	chirp := make([]complex128, max(inputs, outputs))
	filter, work := make([]complex128, size), make([]complex128, size)
	for j := range chirp {
		chirp[j] = cmplx.Rect(1, -math.Pi*float64(int64(j)*int64(j)%int64(2*n))/float64(n))
		tap := cmplx.Conj(chirp[j]) / complex(float64(size), 0)
		if j < outputs {
			filter[j] = tap
		}
		if 0 < j && j < inputs {
			filter[size-j] = tap
		}
	}
	fft.Coefficients(filter, filter)
	return func(y, x []complex128) {
		for j, v := range x {
			work[j] = v * chirp[j]
		}
		clear(work[len(x):])
		fft.Coefficients(work, work)
		for k, v := range filter {
			work[k] *= v
		}
		fft.Sequence(work, work)
		for k := range y {
			y[k] = work[k] * chirp[k]
		}
	}
}

// Both transforms take two columns at once, as real and imaginary parts; an odd
// last column pairs with the padding. Multiplying the samples by exp(2πi Qj/N)
// moves the harmonics −Q … Q to 0 … 2Q.
func (b Basis) shift() []complex128 {
	shift := make([]complex128, b.N)
	for j := range shift {
		shift[j] = cmplx.Rect(1, 2*math.Pi*float64(int64(b.Q)*int64(j)%int64(b.N))/float64(b.N))
	}
	return shift
}

func pair(m kernel.Matrix, i, column int) complex128 {
	at := i*m.Stride + column
	return complex(m.Data[at], m.Data[at+1])
}

func setPair(m kernel.Matrix, i, column int, v complex128) {
	row := m.Row(i)
	if row[column] = real(v); column+1 < len(row) {
		row[column+1] = imag(v)
	}
}

func (b Basis) analyzeByFFT(series, samples kernel.Matrix) {
	q, shift := b.Q, b.shift()
	x, y := make([]complex128, b.N), make([]complex128, 2*q+1)
	transform := dft(b.N, len(x), len(y))
	mean := complex(1/float64(b.N), 0)
	scale := mean * complex(1/math.Sqrt2, 0)
	for column := 0; column < samples.Cols; column += 2 {
		for j := range x {
			x[j] = pair(samples, j, column) * shift[j]
		}
		transform(y, x)
		setPair(series, 0, column, y[q]*mean)
		for k := 1; k <= q; k++ {
			setPair(series, k, column, (y[q+k]+y[q-k])*scale)
			setPair(series, q+k, column, (y[q+k]-y[q-k])*scale*1i)
		}
	}
}

func (b Basis) synthesizeByFFT(samples, series kernel.Matrix) {
	q, shift := b.Q, b.shift()
	x, y := make([]complex128, 2*q+1), make([]complex128, b.N)
	transform := dft(b.N, len(x), len(y))
	scale := complex(1/math.Sqrt2, 0)
	for column := 0; column < samples.Cols; column += 2 {
		x[q] = pair(series, 0, column)
		for k := 1; k <= q; k++ {
			cos, sin := pair(series, k, column), pair(series, q+k, column)
			x[q+k], x[q-k] = (cos+1i*sin)*scale, (cos-1i*sin)*scale
		}
		transform(y, x)
		for j, v := range y {
			setPair(samples, j, column, v*shift[j])
		}
	}
}
