package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestBlocksFitTheirRequests(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 1000 {
		n := chunkSize/4 + random.IntN(1<<(10+random.IntN(20)))
		size, pool := blockFor(n)
		if size < n || size > n+n>>stepBits {
			t.Fatalf("%d numbers get a block of %d", n, size)
		}
		again, same := blockFor(size)
		if _, next := blockFor(size + 1); again != size || same != pool || next == pool {
			t.Fatalf("blocks of %d have no pool of their own", size)
		}
	}
}

func TestArenaGivesSeparateZerosAfterRelease(t *testing.T) {
	var arena Arena
	for range 3 {
		for _, n := range []int{0, 5, chunkSize / 4, chunkSize/4 + 1, 70000, chunkSize, 9, chunkSize + 3} {
			x := arena.Floats(n)
			if len(x) != n || cap(x) != Pad(n) || slices.ContainsFunc(x[:cap(x)], func(v float64) bool { return v != 0 }) {
				t.Fatalf("%d numbers are not clean: length %d, capacity %d", n, len(x), cap(x))
			}
			for i := range cap(x) {
				x[:cap(x)][i] = 1
			}
		}
		arena.Release()
	}
}
