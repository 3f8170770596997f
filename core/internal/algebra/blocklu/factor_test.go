package blocklu

import (
	"errors"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/shadowlab/core/internal/algebra/kernel"
)

// fromDense cuts a dense matrix into blocks.
func fromDense(dense *mat.Dense, m Matrix) Matrix {
	m.Block = func(i, j int, blank func() kernel.Matrix) Block {
		block := blank()
		for r := range m.Size {
			copy(block.Row(r), dense.RawRowView(i*m.Size + r)[j*m.Size:])
		}
		return Block{1, block}
	}
	return m
}

func TestSolveMatchesDense(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 200 {
		m := Matrix{Nodes: 1 + rng.IntN(6), Size: 1 + rng.IntN(10), Width: rng.IntN(4), Border: rng.IntN(2) == 0, Reversed: trial%3 == 0}
		rows := m.Nodes
		if m.Border {
			rows++
		}
		size := rows * m.Size
		dense, b := mat.NewDense(size, size, nil), mat.NewVecDense(size, nil)
		for r := range size {
			b.SetVec(r, rng.NormFloat64())
			for c := range size {
				if i, j := r/m.Size, c/m.Size; max(i-j, j-i) <= m.Width || max(i, j) == m.Nodes {
					dense.Set(r, c, rng.NormFloat64())
				}
			}
		}
		lu, err := Factor(t.Context(), nil, fromDense(dense, m), trial%2 == 0)
		if err != nil {
			t.Fatal(err)
		}
		for transpose, a := range map[bool]mat.Matrix{false: dense, true: dense.T()} {
			x, got := kernel.New(rows, m.Size), mat.NewVecDense(size, nil)
			for r := range size {
				x.Row(r / m.Size)[r%m.Size] = b.AtVec(r)
			}
			lu.Solve(x, transpose)
			for r := range size {
				got.SetVec(r, x.Row(r / m.Size)[r%m.Size])
			}
			var want mat.VecDense
			if err := want.SolveVec(a, b); err != nil || !mat.EqualApprox(got, &want, 1e-5) {
				t.Errorf("trial %d, transposed %v, differs (%v)", trial, transpose, err)
			}
		}
	}
}

func TestAZeroPivotBlockIsNotASingularMatrix(t *testing.T) {
	shape := Matrix{Nodes: 2, Size: 1, Width: 1}
	if _, err := Factor(t.Context(), nil, fromDense(mat.NewDense(2, 2, []float64{0, 2, 0, 1}), shape), false); !errors.Is(err, ErrSingular) {
		t.Errorf("got %v", err)
	}
	lu, err := Factor(t.Context(), nil, fromDense(mat.NewDense(2, 2, []float64{0, 2, 4, 0}), shape), false)
	if err != nil {
		t.Fatal(err)
	}
	x := kernel.New(2, 1)
	x.Row(0)[0], x.Row(1)[0] = 6, 8
	if lu.Solve(x, false); x.Row(0)[0] != 2 || x.Row(1)[0] != 3 {
		t.Errorf("got %v", x.Data)
	}
}
