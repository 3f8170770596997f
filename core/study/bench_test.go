package study

import (
	"strings"
	"testing"
)

// BenchmarkMethod is for profiles. ./build.sh bench gives the published figures.
func BenchmarkMethod(b *testing.B) {
	for _, name := range []string{"harmonic", "rbs", "rbs-damped", "rbs,L,1280", "rbs,T,1000", "harmonic,L,1280", "mss", "nilss"} {
		b.Run(name, func(b *testing.B) {
			settings := strings.Split("method,"+name, ",")
			s, m := must(Open(b.Context(), with(KS(), settings...))), entryOf(settings[1])
			seconds := 0.0
			for b.Loop() {
				seconds += must(s.solve(b.Context(), m, false)).Seconds
				s.Close()
			}
			b.ReportMetric(1000*seconds/float64(b.N), "ms-timed")
		})
	}
}
