package trajectory

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"example.com/shadowlab/core/internal/dynamics/scheme"
	"example.com/shadowlab/core/system"
)

func ks(t testing.TB, length, dx float64) system.System {
	sys, err := system.KS(length, dx, 0, length)
	if err != nil {
		t.Fatal(err)
	}
	return sys
}

func generate(t testing.TB, sys system.System, p []float64, T float64, q int, seed uint64) *Trajectory {
	times := sys.Info().Times
	tr, err := Generate(t.Context(), NewFlow(sys, p, Stepping{}), NewPlan(T, times.Sample, sys.MaxStep(p), times.Spinup, q), seed)
	if err != nil {
		t.Fatal(err)
	}
	return tr
}

// Stored links depend on these bits, so the hashes must never change. CI also
// runs this with fused multiply-add enabled, and package e2e runs it in Chromium.
func TestSeedsArePinned(t *testing.T) {
	for want, tr := range map[string]*Trajectory{
		"154fd3fa5655dcd5": generate(t, ks(t, 128, 1), []float64{0.5, 1, 1}, 100, 30, 1),
		"cf7ab7687d8c14b4": generate(t, ks(t, 21.6, 0.6), []float64{0.3, 1.1, 0.9}, 33.3, 50, 7),
		"d199eaf5e4ad3bf7": generate(t, system.Lorenz63(), []float64{28, 10, 8.0 / 3}, 20, 200, 1),
		"89590f4ca2ed94fd": generate(t, system.Lorenz63(), []float64{61.3, 9.7, 2.9}, 7.01, 300, 2_000_000_000),
	} {
		data, _ := binary.Append(nil, binary.LittleEndian, tr.U.Data)
		if got := fmt.Sprintf("%.8x", sha256.Sum256(data)); got != want {
			t.Errorf("hash %s is now %s", want, got)
		}
	}
}

func TestMoreSamplesKeepTheTrajectory(t *testing.T) {
	sys := ks(t, 32, 1)
	coarse, fine := generate(t, sys, sys.Info().Defaults(), 20, 6, 3), generate(t, sys, sys.Info().Defaults(), 30, 20, 3)
	if coarse.Interval != 0.5 || coarse.Step() != 0.1 || fine.U.Rows != 300 || !slices.Equal(coarse.U.Row(39), fine.U.Row(5*39)) {
		t.Errorf("Δt = %g, dt = %g, and %d fine samples", coarse.Interval, coarse.Step(), fine.U.Rows)
	}
}

func TestTheChosenStepIsStable(t *testing.T) {
	for _, c := range [][4]float64{{0.5, 0, 1, 1}, {1, 20, 1, 1}, {1, 0, 1, 30}, {1, 0, -10, 1}, {0.5, 1, 2, 1}} {
		tr := generate(t, ks(t, 24, c[0]), c[1:], 5, 1, 1)
		if size := slices.Max(tr.U.Data); !(size < 20) {
			t.Errorf("dx, c, a, b = %v reaches %g", c, size)
		}
	}
}

func TestBlowUpNamesItsTime(t *testing.T) {
	sys := ks(t, 32, 1)
	_, err := Generate(t.Context(), NewFlow(sys, sys.Info().Defaults(), Stepping{}), NewPlan(10, 0.5, 0.5, 0, 1), 1)
	var blowUp *scheme.BlowUp
	if !errors.As(err, &blowUp) || blowUp.Time <= 0 || blowUp.Time > 5 || !strings.Contains(err.Error(), "smaller dt") {
		t.Errorf("got %v", err)
	}
}

func BenchmarkPaperCase(b *testing.B) {
	sys := ks(b, 128, 1)
	for b.Loop() {
		generate(b, sys, sys.Info().Defaults(), 100, 30, 1)
	}
}
