package samplefile

import (
	"bytes"
	"math"
	"slices"
	"strconv"
)

// series is a view of n numbers that may be evenly spaced: a column of times,
// or a header's positions.
type series struct {
	values    []float64
	stride, n int
}

func seriesOf(values []float64) series { return series{values, 1, len(values)} }

func (s series) at(i int) float64 { return s.values[i*s.stride] }

// gap returns the step that leads to element i.
func (s series) gap(i int) float64 { return s.at(i) - s.at(i-1) }

func (s series) all(f func(float64) bool) bool {
	for i := range s.n {
		if !f(s.at(i)) {
			return false
		}
	}
	return true
}

func (s series) countGaps(f func(float64) bool) int {
	n := 0
	for i := 1; i < s.n; i++ {
		if f(s.gap(i)) {
			n++
		}
	}
	return n
}

func (s series) falls() int { return s.countGaps(func(gap float64) bool { return gap < 0 }) }

// counts reports whether the series is 0, 1, 2… or 1, 2, 3….
func (s series) counts() bool {
	return (s.at(0) == 0 || s.at(0) == 1) && s.countGaps(func(gap float64) bool { return gap != 1 }) == 0
}

// rises reports whether the series could be times, though perhaps faulty ones.
func (s series) rises() bool {
	return 10*s.falls() <= s.n && s.at(s.n-1) > s.at(0) && s.all(func(t float64) bool { return t >= 0 })
}

// spaced is the first element and the step of an even series.
type spaced struct{ first, step float64 }

// evenFit describes an evenly spaced series.
type evenFit struct {
	step    float64
	rounded bool // the elements are visibly rounded
}

// fit returns the step of a series that increases evenly, up to the noise of
// floating point or the rounding of print. The step is the simplest number
// that fits about as well as the least-squares slope, so 0.5 and 1/3 are exact.
func (s series) fit() (evenFit, bool) {
	if s.n < 2 || s.countGaps(func(gap float64) bool { return gap <= 0 }) > 0 {
		return evenFit{}, false
	}
	step := s.slope()
	spread := s.spread(step, math.Inf(1))
	if !(step > 0 && spread < step) { // also refuses the NaN of an overflow
		return evenFit{}, false
	}
	largest := max(math.Abs(s.at(0)), math.Abs(s.at(s.n-1)))
	ulps := largest * 0x1p-50
	// Times summed in single precision jitter by an ulp, and drift by more.
	noise := min(step/1000+largest*0x1p-23, step/20)
	if spread <= step/10 && s.countGaps(func(gap float64) bool { return math.Abs(gap-step) > noise }) == 0 {
		return evenFit{step: s.simplest(step, 1.5*spread+ulps)}, true
	}
	unit, ok := s.roundingUnit(step)
	if !ok || spread > 1.5*unit {
		return evenFit{}, false
	}
	return evenFit{step: s.simplest(step, max(spread, min(1.5*spread, unit))+ulps), rounded: true}, true
}

// slope returns the least-squares step, computed as a correction to the mean
// step so that long sums lose no digits.
func (s series) slope() float64 {
	n := float64(s.n)
	mean := (s.at(s.n-1) - s.at(0)) / (n - 1)
	sum := 0.0
	for i := range s.n {
		sum += (float64(i) - (n-1)/2) * s.residual(i, mean)
	}
	return mean + sum/(n*(n*n-1)/12)
}

// residual returns t(i) − t(0) − i·step. The conversion forbids a fused
// multiply-add, so that every platform finds the same step.
func (s series) residual(i int, step float64) float64 {
	return s.at(i) - s.at(0) - float64(float64(i)*step)
}

// spread returns the range of the residuals, or stops early once it passes limit.
func (s series) spread(step, limit float64) float64 {
	low, high := 0.0, 0.0
	for i := 1; i < s.n && high-low <= limit; i++ {
		r := s.residual(i, step)
		low, high = min(low, r), max(high, r)
	}
	return high - low
}

// simplest returns the shortest decimal near step, or reciprocal of one, whose
// residuals have a range within limit.
func (s series) simplest(step, limit float64) float64 {
	for digits := 1; digits <= 15; digits++ {
		for _, candidate := range []float64{roundTo(step, digits), 1 / roundTo(1/step, digits)} {
			if candidate > 0 && s.spread(candidate, limit) <= limit {
				return candidate
			}
		}
	}
	return step
}

func roundTo(x float64, digits int) float64 {
	rounded, err := strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64)
	if err != nil {
		return x
	}
	return rounded
}

// roundingUnit returns the coarsest last place of the elements, and whether
// rounding to a fixed number of decimals, or else of digits, explains their gaps.
func (s series) roundingUnit(step float64) (unit float64, ok bool) {
	finest, most := math.MaxInt, 0
	for i := range s.n {
		if s.at(i) != 0 {
			lead, digits := decimalForm(s.at(i))
			finest, most = min(finest, lead-digits+1), max(most, digits)
		}
	}
	unit, ok = s.roundedTo(func(float64) int { return finest })
	if !ok {
		unit, ok = s.roundedTo(func(x float64) int {
			if x == 0 {
				return finest
			}
			lead, _ := decimalForm(x)
			return max(finest, lead-most+1)
		})
	}
	if !ok || unit <= step/20 {
		return unit, ok
	}
	// Coarse rounding can mimic a fault, so it must show all along the series,
	// and be too fine to hide a missing row.
	usual := s.usualGap()
	odd := s.countGaps(func(gap float64) bool { return math.Abs(gap-usual) > step/1000 })
	return unit, unit <= step/2 && odd >= 2 && 10*odd >= s.n
}

// roundedTo reports whether one step is less than a rounding error from every
// gap, if each x is rounded to a unit of 10^place(x). It returns the largest unit.
func (s series) roundedTo(place func(x float64) int) (coarsest float64, ok bool) {
	low, high := math.Inf(-1), math.Inf(1)
	previous := math.Pow10(place(s.at(0)))
	coarsest = previous
	for i := 1; i < s.n; i++ {
		unit := math.Pow10(place(s.at(i)))
		slack := 0.99 * (unit + previous) / 2
		low, high = max(low, s.gap(i)-slack), min(high, s.gap(i)+slack)
		previous, coarsest = unit, max(coarsest, unit)
	}
	return coarsest, low <= high
}

// decimalForm returns the exponent and the number of digits of x's shortest spelling.
func decimalForm(x float64) (exponent, digits int) {
	var scratch [32]byte
	text := strconv.AppendFloat(scratch[:0], math.Abs(x), 'e', -1, 64)
	e := bytes.IndexByte(text, 'e')
	exponent, _ = strconv.Atoi(string(text[e+1:])) // AppendFloat wrote an integer
	return exponent, max(1, e-1)
}

// usualGap returns the median of the first gaps.
func (s series) usualGap() float64 {
	gaps := make([]float64, min(s.n-1, 101))
	for i := range gaps {
		gaps[i] = s.gap(i + 1)
	}
	slices.Sort(gaps)
	return gaps[(len(gaps)-1)/2]
}

// firstUneven returns the element to blame in a series that is not even: the
// first that does not increase, or else the first whose gap is far from the usual one.
func (s series) firstUneven() (index int, usual float64) {
	usual = s.usualGap()
	worst := 0.0
	for i := 1; i < s.n; i++ {
		if s.gap(i) <= 0 {
			return i, usual
		}
		worst = max(worst, math.Abs(s.gap(i)-usual))
	}
	index = 1
	for index < s.n-1 && math.Abs(s.gap(index)-usual) < worst/2 {
		index++
	}
	return index, usual
}
