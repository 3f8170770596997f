package timedomain

import (
	"testing"

	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/system"
)

// benchmark runs a method on the default case of each built-in system.
func benchmark(b *testing.B, method func(*testing.B, *trajectory.Trajectory)) {
	for _, sys := range []system.System{ks(b, 128), system.Lorenz63()} {
		tr := orbit(b, sys, sys.Info().Times.T, 1)
		b.Run(tr.Info.Name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				method(b, tr)
			}
		})
	}
}

func BenchmarkTangent(b *testing.B) {
	benchmark(b, func(b *testing.B, tr *trajectory.Trajectory) { must(Tangent(b.Context(), tr, 0))(b) })
}

func BenchmarkMSS(b *testing.B) {
	benchmark(b, func(b *testing.B, tr *trajectory.Trajectory) {
		must(MSS(b.Context(), tr, 0, tr.Info.Times.Segment))(b)
	})
}

func BenchmarkNILSS(b *testing.B) {
	benchmark(b, func(b *testing.B, tr *trajectory.Trajectory) {
		must(NILSS(b.Context(), tr, 0, tr.Info.Times.Segment, 1))(b)
	})
}

func BenchmarkFiniteDifference(b *testing.B) {
	benchmark(b, func(b *testing.B, tr *trajectory.Trajectory) {
		d := Difference{Delta: max(0.1, 0.03*tr.P[0]), Length: tr.Info.Times.Average, Spinup: tr.Info.Times.Spinup}
		must(FiniteDifference(b.Context(), tr.Flow, tr.U.Row(0), 0, d))(b)
	})
}

func BenchmarkLyapunov(b *testing.B) {
	benchmark(b, func(b *testing.B, tr *trajectory.Trajectory) {
		must(Lyapunov(b.Context(), tr.Flow, tr.U.Row(0), min(32, tr.Info.Size), 30*tr.T(), 1))(b)
	})
}
