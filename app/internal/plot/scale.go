package plot

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// scale maps an axis's range to the pixels from start to end.
type scale struct {
	Axis
	start, end float64
}

func (a Axis) shows(v float64) bool { return !math.IsNaN(v-v) && (!a.Log || v > 0) }

func (a Axis) flat(v float64) float64 {
	if a.Log {
		return math.Log10(max(v, 1e-300))
	}
	return v
}

func (a Axis) unflat(v float64) float64 {
	if a.Log {
		return math.Pow(10, v)
	}
	return v
}

// fitted returns the axis with a range that holds the values, with the given
// share of it to spare at each end.
func (a Axis) fitted(spare float64, values ...[]float64) Axis {
	if a.Min < a.Max {
		return a
	}
	low, high := math.Inf(1), math.Inf(-1)
	for _, list := range values {
		for _, v := range list {
			if a.shows(v) {
				low, high = min(low, v), max(high, v)
			}
		}
	}
	if low > high {
		low, high = 1, 1
	}
	low, high = a.flat(low), a.flat(high)
	margin := spare * (high - low)
	if high-low <= 1e-9*math.Abs(high)+1e-100 {
		margin = max(0.5, math.Abs(high)/10)
	}
	a.Min, a.Max = a.unflat(low-margin), a.unflat(high+margin)
	return a
}

func (s scale) pixel(v float64) float64 {
	share := (s.flat(v) - s.flat(s.Min)) / (s.flat(s.Max) - s.flat(s.Min))
	return s.start + max(-100, min(share, 100))*(s.end-s.start)
}

// inside is pixel, held within the plot.
func (s scale) inside(v float64) float64 { return s.pixel(max(s.Min, min(v, s.Max))) }

func (s scale) value(pixel float64) float64 {
	return s.unflat(s.flat(s.Min) + (pixel-s.start)/(s.end-s.start)*(s.flat(s.Max)-s.flat(s.Min)))
}

type tick struct {
	at    float64
	label string
}

// roundUp returns the least of 1, 2 or 5 times a power of ten that is ≥ v.
func roundUp(v float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(v)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= v*(1-1e-9) {
			return factor * power
		}
	}
	return 10 * power
}

// ticks returns at most about count round values.
func (a Axis) ticks(count float64) []tick {
	var ticks []tick
	if a.Names != nil {
		for i, name := range a.Names {
			ticks = append(ticks, tick{float64(i + 1), name})
		}
		return ticks
	}
	if low, high := a.flat(a.Min), a.flat(a.Max); a.Log && high-low >= 0.8 {
		factors, step := []float64{1}, math.Ceil((high-low)/count)
		if 3*(high-low) <= count+1 {
			factors = []float64{1, 2, 5}
		}
		for exponent := step * math.Floor(low/step); exponent <= high; exponent += step {
			for _, factor := range factors {
				if v := factor * math.Pow(10, exponent); a.Min <= v && v <= a.Max {
					ticks = append(ticks, tick{v, Number(v, 1)})
				}
			}
		}
		return ticks
	}
	step := roundUp((a.Max - a.Min) / count)
	if math.Floor(a.Max/step+1e-9) <= math.Ceil(a.Min/step-1e-9) { // one tick gives no scale
		step = roundUp(step / 2.5)
	}
	first := math.Ceil(a.Min/step - 1e-9)
	for i := range int(count) + 4 {
		if v := (first + float64(i)) * step; v <= a.Max+1e-9*step {
			ticks = append(ticks, tick{v, trimZeros(Number(v, 10))})
		}
	}
	return ticks
}

func trimZeros(number string) string {
	mantissa, power, scientific := strings.Cut(number, "×")
	if strings.Contains(mantissa, ".") {
		mantissa = strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".")
	}
	if scientific {
		return mantissa + "×" + power
	}
	return mantissa
}

var superscripts = strings.NewReplacer("-", "⁻", "0", "⁰", "1", "¹", "2", "²", "3", "³", "4", "⁴", "5", "⁵", "6", "⁶", "7", "⁷", "8", "⁸", "9", "⁹")

// Number writes v to so many significant digits, as it would be printed in a book.
func Number(v float64, digits int) string {
	switch {
	case v == 0:
		return "0"
	case math.IsNaN(v - v):
		return "–"
	case v < 0:
		return "−" + Number(-v, digits)
	}
	mantissa, power, _ := strings.Cut(strconv.FormatFloat(v, 'e', digits-1, 64), "e")
	exponent, _ := strconv.Atoi(power)
	if -3 <= exponent && exponent < 5 {
		return strconv.FormatFloat(v, 'f', max(0, digits-1-exponent), 64)
	}
	return strings.TrimPrefix(mantissa+"×10", "1×") + superscripts.Replace(strconv.Itoa(exponent))
}

// Limit returns a colour range for a grid that 2% of its values exceed, so that
// a few spikes do not wash out the rest.
func Limit(g Grid) float64 {
	values := g.Values.RawMatrix().Data
	// A prime step avoids sampling the same few columns.
	step := 1
	for _, prime := range []int{3, 7, 13, 37, 101} {
		if len(values) >= 1500*prime && g.Values.RawMatrix().Cols%prime != 0 {
			step = prime
		}
	}
	sizes := make([]float64, 0, len(values)/step+1)
	for i := 0; i < len(values); i += step {
		sizes = append(sizes, math.Abs(values[i]))
	}
	slices.Sort(sizes)
	limit := sizes[len(sizes)*98/100]
	if !(limit > 1e-100) {
		return 1
	}
	unit := math.Pow(10, math.Floor(math.Log10(limit))) / 2
	return math.Ceil(limit/unit) * unit
}

// Rounded returns v to so many significant digits.
func Rounded(v float64, digits int) float64 {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64)
	return v
}
