package spectral

import (
	"math"
	"sync"

	"example.com/shadowlab/core/internal/kernel"
)

// table holds the basis functions at the samples j ≤ N/2. The rest follow by
// symmetry, which halves the work.
type table struct{ cos, sin kernel.Matrix }

type tableKey struct {
	Basis
	transposed bool
}

// cacheLimit bounds the cached tables, in numbers.
const cacheLimit = 1 << 21

var cache struct {
	sync.Mutex
	tables map[tableKey]table
	size   int
}

// table returns the functions with one harmonic a row, or one sample a row if
// transposed.
func (b Basis) table(transposed bool) table {
	cache.Lock()
	defer cache.Unlock()
	key := tableKey{b, transposed}
	if t, ok := cache.tables[key]; ok {
		return t
	}
	t := b.newTable(transposed)
	size := len(t.cos.Data) + len(t.sin.Data)
	if cache.tables == nil || cache.size+size > cacheLimit {
		cache.tables, cache.size = map[tableKey]table{}, 0
	}
	cache.tables[key] = t
	cache.size += size
	return t
}

func (b Basis) newTable(transposed bool) table {
	cos, sin := make([]float64, b.N), make([]float64, b.N)
	for j := range b.N {
		s, c := math.Sincos(2 * math.Pi * float64(j) / float64(b.N))
		cos[j], sin[j] = math.Sqrt2*c, math.Sqrt2*s
	}
	half := b.N/2 + 1
	t := table{kernel.New(b.Q+1, half), kernel.New(b.Q, half)}
	for j := range half {
		t.cos.Data[j] = 1
	}
	for k := 1; k <= b.Q; k++ {
		c, s, at := t.cos.Row(k), t.sin.Row(k-1), 0
		for j := range half {
			c[j], s[j] = cos[at], sin[at]
			if at += k; at >= b.N {
				at -= b.N
			}
		}
	}
	if !transposed {
		return t
	}
	flipped := table{kernel.New(half, b.Q+1), kernel.New(half, b.Q)}
	kernel.Transpose(flipped.cos, t.cos)
	kernel.Transpose(flipped.sin, t.sin)
	return flipped
}

func (b Basis) analyzeByTable(series, samples kernel.Matrix) {
	var arena kernel.Arena
	defer arena.Release()
	half := b.N/2 + 1
	even, odd := arena.New(half, samples.Cols), arena.New(half, samples.Cols)
	// The mirror images x_(N−j) go into odd, and then the two are combined.
	for j := 1; j < half && j < b.N-j; j++ {
		copy(odd.Row(j), samples.Row(b.N-j))
	}
	first := samples.RowRange(0, half)
	kernel.Combine(even, 1, first, 1, odd)
	kernel.Combine(odd, 1, first, -1, odd)
	t, mean := b.table(false), 1/float64(b.N)
	kernel.Mul(series.RowRange(0, b.Q+1), mean, t.cos, even)
	kernel.Mul(series.RowRange(b.Q+1, series.Rows), mean, t.sin, odd)
}

func (b Basis) synthesizeByTable(samples, series kernel.Matrix) {
	var arena kernel.Arena
	defer arena.Release()
	half, t := b.N/2+1, b.table(true)
	even, odd := arena.New(half, samples.Cols), arena.New(half, samples.Cols)
	kernel.MulAdd(even, 1, t.cos, series.RowRange(0, b.Q+1))
	kernel.MulAdd(odd, 1, t.sin, series.RowRange(b.Q+1, series.Rows))
	kernel.Combine(samples.RowRange(0, half), 1, even, 1, odd)
	kernel.Combine(odd, 1, even, -1, odd)
	for j := half; j < b.N; j++ {
		copy(samples.Row(j), odd.Row(b.N-j))
	}
}
