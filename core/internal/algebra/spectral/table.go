package spectral

import (
	"math"
	"sync"

	"example.com/shadowlab/core/internal/algebra/kernel"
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

// batch is how many pairs of samples are transformed at a time, so that the
// samples need never all be in memory.
const batch = 64

// paired says whether the sample N−j is another one than j.
func (b Basis) paired(j int) bool { return 0 < j && 2*j < b.N }

func (b Basis) analyzeByTable(series kernel.Matrix, sample func(j int, dst []float64)) {
	var arena kernel.Arena
	defer arena.Release()
	half, t, mean := b.N/2+1, b.table(false), 1/float64(b.N)
	work := arena.New(2*min(batch, half), series.Cols)
	series.Zero()
	for from := 0; from < half; from += batch {
		count := min(batch, half-from)
		even, odd := work.RowRange(0, count), work.RowRange(count, 2*count)
		for i := range count {
			if sample(from+i, even.Row(i)); b.paired(from + i) {
				sample(b.N-from-i, odd.Row(i))
			} else {
				clear(odd.Row(i))
			}
		}
		kernel.Combine(even, 1, even, 1, odd)
		kernel.Combine(odd, 1, even, -2, odd)
		kernel.MulAdd(series.RowRange(0, b.Q+1), mean, t.cos.ColRange(from, from+count), even)
		if b.Q > 0 {
			kernel.MulAdd(series.RowRange(b.Q+1, series.Rows), mean, t.sin.ColRange(from, from+count), odd)
		}
	}
}

func (b Basis) synthesizeByTable(series kernel.Matrix, visit func(j int, sample []float64)) {
	var arena kernel.Arena
	defer arena.Release()
	half, t := b.N/2+1, b.table(true)
	work := arena.New(2*min(batch, half), series.Cols)
	for from := 0; from < half; from += batch {
		count := min(batch, half-from)
		even, odd := work.RowRange(0, count), work.RowRange(count, 2*count)
		kernel.Mul(even, 1, t.cos.RowRange(from, from+count), series.RowRange(0, b.Q+1))
		kernel.Mul(odd, 1, t.sin.RowRange(from, from+count), series.RowRange(b.Q+1, series.Rows))
		kernel.Combine(even, 1, even, 1, odd)
		kernel.Combine(odd, 1, even, -2, odd)
		for i := range count {
			if visit(from+i, even.Row(i)); b.paired(from + i) {
				visit(b.N-from-i, odd.Row(i))
			}
		}
	}
}
