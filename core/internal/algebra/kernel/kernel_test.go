package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func random(rng *rand.Rand, rows, cols int) Matrix {
	m := New(rows, cols)
	for i := range rows {
		for j := range cols {
			m.Row(i)[j] = rng.NormFloat64()
		}
	}
	return m
}

func clone(m Matrix) Matrix {
	m.Data = slices.Clone(m.Data)
	return m
}

func dense(m Matrix) *mat.Dense {
	d := mat.NewDense(m.Rows, m.Cols, nil)
	for i := range m.Rows {
		d.SetRow(i, m.Row(i))
	}
	return d
}

var awkward = []int{1, 2, 3, 5, 6, 7, 8, 9, 13, 31, 32, 33, 41, 61, 129, 140}

func eachShape(f func(rng *rand.Rand, m, n, k int)) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, m := range awkward {
		for _, n := range awkward {
			f(rng, m, n, awkward[rng.IntN(len(awkward))])
		}
	}
}

func TestPlainProductMatchesGonum(t *testing.T) {
	eachShape(func(rng *rand.Rand, m, n, k int) {
		a, b, c := random(rng, m, k), random(rng, k, n), random(rng, m, n)
		var want mat.Dense
		want.Mul(dense(a), dense(b))
		want.Scale(-0.7, &want)
		want.Add(&want, dense(c))
		mulAddPlain(c, -0.7, a, b)
		if !mat.EqualApprox(dense(c), &want, 1e-12) {
			t.Fatalf("%d×%d×%d differs", m, n, k)
		}
	})
}

// The whole of Data is compared, so a write outside a view fails too.
func TestKernelsMatchPlain(t *testing.T) {
	t.Log("fast kernels:", fast)
	eachShape(func(rng *rand.Rand, m, n, k int) {
		check := func(name string, start Matrix, got, want func(Matrix)) {
			x, y := clone(start), clone(start)
			got(x)
			want(y)
			if !floats.EqualApprox(x.Data, y.Data, 1e-12) || slices.Equal(x.Data, start.Data) {
				t.Fatalf("%s differs at %d×%d×%d", name, m, n, k)
			}
		}
		a, b, x := random(rng, m, k), random(rng, k, n), random(rng, 1, k).Data
		check("MulAdd", random(rng, m+1, n),
			func(c Matrix) { MulAdd(c.RowRange(0, m), 0.3, a, b) },
			func(c Matrix) { mulAddPlain(c.RowRange(0, m), 0.3, a, b) })
		check("MulVecAdd", random(rng, 1, m),
			func(y Matrix) { MulVecAdd(y.Row(0), 0.3, a, x) },
			func(y Matrix) { mulVecAddPlain(y.Row(0), 0.3, a, x) })
		p, q := random(rng, m, n+3).ColRange(3, n+3), Repeat(random(rng, 1, n).Row(0), m)
		check("Combine", random(rng, m, n+2),
			func(c Matrix) { Combine(c.ColRange(1, n+1), 0.3, p, -2, q) },
			func(c Matrix) { combinePlain(c.ColRange(1, n+1), 0.3, p, -2, q) })
		check("ProductAdd", random(rng, m, n+2),
			func(c Matrix) { ProductAdd(c.ColRange(1, n+1), 0.3, p, q) },
			func(c Matrix) { productAddPlain(c.ColRange(1, n+1), 0.3, p, q) })
		if got, want := Dot(p.Row(0), q.Row(0)), floats.Dot(p.Row(0), q.Row(0)); math.Abs(got-want) > 1e-12 {
			t.Fatalf("Dot of %d is %g, want %g", n, got, want)
		}
	})
}

func TestInvertMatchesGonum(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	w := NewInverter(nil, 140)
	for _, n := range awkward {
		a := random(rng, n, n)
		if n > 1 {
			a.Data[0] = 0 // forces a pivot
		}
		var want mat.Dense
		if err := want.Inverse(dense(a)); err != nil {
			t.Fatal(err)
		}
		if !w.Invert(a) || !mat.EqualApprox(dense(a), &want, 1e-9) {
			t.Errorf("inverse of size %d differs", n)
		}
	}
	if w.Invert(New(9, 9)) {
		t.Error("inverted a zero matrix")
	}
}

func TestShortOperandPanics(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("an unpadded operand reached the kernel")
		}
	}()
	MulAdd(New(2, 5), 1, New(2, 2), Matrix{Rows: 2, Cols: 5, Stride: 5, Data: make([]float64, 10)})
}

func BenchmarkMulAdd(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 1))
	x, y, z := random(rng, 61, 61), random(rng, 61, 61), New(61, 61)
	for b.Loop() {
		MulAdd(z, 1, x, y)
	}
	b.ReportMetric(2*61*61*61*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "GFLOP/s")
}

func BenchmarkInvert(b *testing.B) {
	x, w := random(rand.New(rand.NewPCG(1, 1)), 61, 61), NewInverter(nil, 61)
	for b.Loop() {
		w.Invert(x)
	}
}
