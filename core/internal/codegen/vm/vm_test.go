package vm

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// randomLoop reads the first half of 1024 numbers and writes the second. It keeps many
// values alive, so that registers run out.
func randomLoop(rng *rand.Rand) Loop {
	l := Loop{Count: []int{1, 1, 2, 7, 64, 130}[rng.IntN(6)]}
	var values []int
	for i := range 20 + rng.IntN(200) {
		in := Instruction{Op: Op(rng.IntN(int(ShiftDown) + 1))}
		switch {
		case len(values) < 2 || in.Op == Load:
			in = Instruction{Op: Load, At: 64 + rng.IntN(300)}
		case in.Op == Uniform:
			in.At = Lanes * rng.IntN(16)
		default:
			in.A, in.B = values[rng.IntN(len(values))], values[rng.IntN(len(values))]
		}
		if in.Op == Store {
			in.At = 512 + 132*rng.IntN(3)
		} else {
			values = append(values, i)
		}
		l.Code = append(l.Code, in)
	}
	return l
}

func TestMachineCodeGivesTheInterpretersBits(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 500 {
		loops := []Loop{randomLoop(rng), randomLoop(rng)}
		// A NaN's own bits differ between processors, so none may reach an operation on bits.
		for _, l := range loops {
			for i, in := range l.Code {
				if in.Op >= And && in.Op != Less {
					l.Code[i].A, l.Code[i].B = 0, 1
				}
			}
		}
		fast, plain := Compile(loops, 1024), Interpreted(loops, 1024)
		if !fast.Native() {
			t.Skip("there is no generator of machine code here")
		}
		got := NewMemory(fast)
		for i := range 512 {
			if got[i] = rng.NormFloat64(); i < 64 {
				got[i] = got[i/Lanes*Lanes]
			}
		}
		want := slices.Clone(got)
		fast.Run(got, 2)
		plain.Run(want, 2)
		for i := range 1024 {
			if math.Float64bits(got[i]) != math.Float64bits(want[i]) && !(math.IsNaN(got[i]) && math.IsNaN(want[i])) {
				t.Fatalf("trial %d: got %v at %d, want %v", trial, got[i], i, want[i])
			}
		}
	}
}

func TestAnAddressOutsideTheMemoryIsRefused(t *testing.T) {
	for _, in := range []Instruction{{Op: Load, At: 13}, {Op: Load, At: -1}, {Op: Uniform, At: 14}, {Op: Add}} {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("%+v was compiled", in)
				}
			}()
			Compile([]Loop{{Count: 2, Code: []Instruction{in}}}, 16)
		}()
	}
}
