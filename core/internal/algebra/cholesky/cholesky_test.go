package cholesky

import (
	"errors"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/shadowlab/core/internal/algebra/kernel"
)

func TestSolveMatchesADenseSolve(t *testing.T) {
	for seed := range uint64(30) {
		rng := rand.New(rand.NewPCG(seed, 0))
		m := Matrix{Nodes: 1 + rng.IntN(5), Size: 1 + rng.IntN(66), Width: rng.IntN(4)}
		n := m.Nodes * m.Size
		b, c, rhs := mat.NewDense(n, n, nil), mat.NewDense(n, m.Size, nil), mat.NewVecDense(n, nil)
		c.Apply(func(_, _ int, _ float64) float64 { return rng.NormFloat64() }, c)
		x := kernel.New(m.Nodes, m.Size)
		for i := range n {
			for j := i + 1; j < n && j/m.Size-i/m.Size <= m.Width; j++ {
				v := rng.Float64() - 0.5
				b.Set(i, j, v)
				b.Set(j, i, v)
			}
			b.Set(i, i, float64(n))
			rhs.SetVec(i, rng.NormFloat64())
			x.Row(i / m.Size)[i%m.Size] = rhs.AtVec(i)
		}
		m.Row = func(i int, band []kernel.Matrix, border kernel.Matrix) {
			for r := range m.Size {
				for d, block := range band {
					copy(block.Row(r), b.RawRowView(i*m.Size + r)[(i+d)*m.Size:])
				}
				copy(border.Row(r), c.RawRowView(i*m.Size+r))
			}
		}
		factors, err := Factor(t.Context(), nil, m)
		if err != nil {
			t.Fatal(err)
		}
		factors.Solve(x)

		var whole mat.Dense
		whole.Mul(c, c.T())
		whole.Add(&whole, b)
		if err := rhs.SolveVec(&whole, rhs); err != nil {
			t.Fatal(err)
		}
		for i := range m.Nodes {
			if !floats.EqualApprox(x.Row(i), rhs.RawVector().Data[i*m.Size:][:m.Size], 1e-12) {
				t.Fatalf("seed %d: node %d differs", seed, i)
			}
		}
		b.Set(n-1, n-1, -1)
		if _, err := Factor(t.Context(), nil, m); !errors.Is(err, ErrIndefinite) {
			t.Errorf("seed %d: an indefinite matrix gives %v", seed, err)
		}
	}
}
