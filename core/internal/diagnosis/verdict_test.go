package diagnosis

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
)

// A method that is right must seldom be said to differ, however few its seeds. Without the
// widening, two seeds would be in 24% of the trials, three in 13%, and five in 17%.
func TestFewSeedsSeldomDifferByChance(t *testing.T) {
	const trials = 4000
	rng := rand.New(rand.NewPCG(1, 2))
	for count, most := range map[int]float64{2: 0.09, 3: 0.045, 5: 0.085, 20: 0.035} {
		wrong := 0.0
		for range trials {
			values := make([]float64, count)
			for i := range values {
				values[i] = rng.NormFloat64()
			}
			slices.Sort(values)
			quantile := func(p float64) float64 {
				at, fraction := math.Modf(p * float64(count-1))
				return (1-fraction)*values[int(at)] + fraction*values[min(count-1, int(at)+1)]
			}
			seeds := Seeds{quantile(0.5), quantile(0.25), quantile(0.75), stat.StdDev(values, nil) / math.Sqrt(float64(count)), count}
			if (Truth{Steepness: 1}).Judge(seeds).Kind == "differs" {
				wrong++
			}
		}
		if wrong/trials > most || wrong/trials < most/4 {
			t.Errorf("%d seeds differ by chance in %.1f%% of the trials", count, 100*wrong/trials)
		}
	}
}

func TestTheLimitsOfAVerdict(t *testing.T) {
	for _, c := range []struct {
		median, stdErr float64
		kind           string
	}{
		{1.029, 0.001, "agrees"}, {1.031, 0.001, "differs"}, // a difference that matters
		{1.24, 0.1, "agrees"}, {1.26, 0.1, "differs"}, // one that the errors cannot explain
		{1, 0.119, "agrees"}, {1, 0.121, "unknown"}, // errors too large to tell
	} {
		if got := (Truth{Slope: 1, StdErr: c.stdErr}).Judge(Seeds{Median: c.median, Count: 1}); got.Kind != c.kind {
			t.Errorf("%+v: got %+v", c, got)
		}
	}
}

func TestNoVerdictRestsOnAnUnconfirmedSlope(t *testing.T) {
	for _, median := range []float64{1, 5} {
		if got := (Truth{Slope: 1, StdErr: 0.001, Unconfirmed: true}).Judge(Seeds{Median: median, Count: 1}); got.Kind != "unknown" {
			t.Errorf("at %g: got %+v", median, got)
		}
	}
}

func TestASlopeOfZeroIsHeldAgainstTheCurve(t *testing.T) {
	for steepness, kind := range map[float64]string{1: "agrees", 0.01: "unknown"} {
		if got := (Truth{StdErr: 0.01, Steepness: steepness}).Judge(Seeds{Count: 1}); got.Kind != kind {
			t.Errorf("with a steepness of %g: got %+v", steepness, got)
		}
	}
}

func TestAMapIsJudgedAsAWhole(t *testing.T) {
	sure := Truth{Slope: 100, StdErr: 3, Rounding: 1e-9}
	for _, test := range []struct {
		second  Truth
		medians [2]float64
		want    string
	}{
		{Truth{Slope: 5, StdErr: 1, Rounding: 1e-9}, [2]float64{104, 3}, "agrees"},
		{Truth{Slope: 5, StdErr: 1, Rounding: 1e-9}, [2]float64{100, 40}, "differs"}, // though it is right along the map
		{Truth{Slope: 2, Rough: true}, [2]float64{100, 40}, "agrees"},
		{Truth{Slope: 20, Rough: true}, [2]float64{100, 20}, "rough"},
		{Truth{Slope: 20, Unconfirmed: true}, [2]float64{100, 20}, "unknown"},
	} {
		seeds := []Seeds{{Median: test.medians[0], StdErr: 1, Count: 1}, {Median: test.medians[1], StdErr: 1, Count: 1}}
		if got := JudgeMap([]Truth{sure, test.second}, seeds); got.Kind != test.want {
			t.Errorf("%+v gives %+v", test, got)
		}
	}
}
