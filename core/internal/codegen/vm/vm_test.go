package vm

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// randomLoop reads the first half of 2048 numbers and writes the second. Some keep many
// values alive, so that registers run out, and the others have chains for the interpreter to gather.
func randomLoop(rng *rand.Rand) Loop {
	l := Loop{Count: []int{1, 1, 2, 7, 64, 300}[rng.IntN(6)]}
	var values []int
	recent := []int{2, 4, 1000}[rng.IntN(3)]
	pick := func() int { return values[len(values)-1-rng.IntN(min(recent, len(values)))] }
	for i := range 20 + rng.IntN(200) {
		in := Instruction{Op: Op(rng.IntN(int(ShiftDown) + 1))}
		if recent < 1000 && rng.IntN(8) > 0 {
			in.Op %= Div
		}
		switch {
		case len(values) < 2 || in.Op == Load:
			in = Instruction{Op: Load, At: 64 + rng.IntN(300)}
		case in.Op == Uniform:
			in.At = Lanes * rng.IntN(16)
		default:
			in.A, in.B = pick(), pick()
		}
		if in.Op == Store {
			in.At = 1024 + 300*rng.IntN(3)
		} else {
			values = append(values, i)
		}
		l.Code = append(l.Code, in)
	}
	return l
}

// stepByStep is what a loop means.
func stepByStep(l Loop, memory []float64) {
	values := make([]float64, len(l.Code))
	for element := range l.width() {
		for i, in := range l.Code {
			switch in.Op {
			case Load:
				values[i] = memory[in.At+element]
			case Uniform:
				values[i] = memory[in.At]
			case Store:
				memory[in.At+element] = values[in.A]
			default:
				values[i] = Apply(in.Op, values[in.A], values[in.B])
			}
		}
	}
}

func TestEveryPathGivesTheSameBits(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 1000 {
		loops := []Loop{randomLoop(rng), randomLoop(rng)}
		// A NaN's own bits differ between processors, so none may reach an operation on bits.
		for _, l := range loops {
			for i, in := range l.Code {
				if in.Op >= And && in.Op != Less {
					l.Code[i].A, l.Code[i].B = 0, 1
				}
			}
		}
		want := make([]float64, 2048)
		for i := range 1024 {
			if want[i] = []float64{rng.NormFloat64(), 0, math.Copysign(0, -1)}[max(0, rng.IntN(20)-17)]; i < 64 {
				want[i] = want[i/Lanes*Lanes]
			}
		}
		start := slices.Clone(want)
		for _, l := range loops {
			stepByStep(l, want)
		}
		for _, p := range []*Program{Compile(loops, 2048), Interpreted(loops, 2048)} {
			got := NewMemory(p)
			copy(got, start)
			p.Run(got, 2)
			for i, want := range want {
				if math.Float64bits(got[i]) != math.Float64bits(want) && !(math.IsNaN(got[i]) && math.IsNaN(want)) {
					t.Fatalf("trial %d, native %v: got %v at %d, want %v", trial, p.Native(), got[i], i, want)
				}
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
