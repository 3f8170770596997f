package diagnosis

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// Seeds holds the statistics of a method's slope over Count seeds. StdErr is that of their
// mean or, for one seed, the method's own.
type Seeds struct {
	Median, Q1, Q3, StdErr float64
	Count                  int
}

// MedianError returns the standard error of the median. It comes from the quartiles, since the
// tails are heavy, and is widened for few seeds as Student's t is. With fewer than four it is
// that of the mean.
func (s Seeds) MedianError() float64 {
	count := float64(s.Count)
	widening := 1 + 2.5/(count-1)
	switch {
	case s.Count == 1:
		return s.StdErr
	case s.Count < 4:
		return s.StdErr * widening
	}
	// For normal scatter the quartiles are 1.349 σ apart, and a median's error is 1.253 σ/√n.
	return 1.253 / 1.349 * (s.Q3 - s.Q1) / math.Sqrt(count) * widening
}

// Truth is the slope of a response curve.
type Truth struct {
	Slope, StdErr float64
	// Steepness is the curve's range over its width, which a vanishing slope is held against.
	// Rounding is how much of a slope rounding errors can make.
	Steepness, Rounding float64
	Rough, Unconfirmed  bool
}

// On returns the truth with the Steepness and the Rounding of its curve. size is what the averages'
// rounding errors are relative to, if that is more than they are.
func (t Truth) On(values, averages []float64, size float64) Truth {
	width := values[len(values)-1] - values[0]
	t.Steepness = (slices.Max(averages) - slices.Min(averages)) / width
	t.Rounding = 1e-100 + 1e-9*max(size, math.Abs(averages[len(averages)/2]))/width
	return t
}

// Verdict says how a method stands to the truth. Its Kind is agrees, differs, rough or unknown.
type Verdict struct {
	Kind               string
	Difference, StdErr float64
	Text               string
}

// Judge returns the verdict on a method's seeds.
func (t Truth) Judge(s Seeds) Verdict {
	v := Verdict{Difference: s.Median - t.Slope, StdErr: math.Hypot(s.MedianError(), t.StdErr)}
	slope, size, doubt := math.Abs(t.Slope), math.Abs(v.Difference), significance*v.StdErr
	switch {
	case t.Rough:
		v.Kind, v.Text = "rough", "has no slope to agree with, since the average is rough here"
		return v
	case t.Unconfirmed:
		v.Kind, v.Text = "unknown", "cannot be judged, as the slope of the long runs is not confirmed"
		return v
	case size > doubt && size > negligible*slope+t.Rounding:
		v.Kind, v.Text = "differs", fmt.Sprintf("differs from the true slope by %g ± %g", Round(v.Difference, 2), Round(v.StdErr, 2))
		if slope > 3*t.StdErr && size < 10*slope { // or a percentage would mean nothing
			v.Text += fmt.Sprintf(", or %.0f%%", 100*size/slope)
		}
	case doubt <= resolution*max(slope, t.Steepness)+t.Rounding:
		v.Kind, v.Text = "agrees", "agrees with the true slope"
		if v.StdErr > t.Rounding {
			v.Text += fmt.Sprintf(", to within %g", Round(max(size, doubt), 2))
		}
	default:
		v.Kind, v.Text = "unknown", fmt.Sprintf("cannot be judged, as the error of ±%g is too large", Round(v.StdErr, 2))
	}
	if s.Count == 1 && s.StdErr == 0 {
		v.Text += " (on one seed)"
	}
	return v
}

// Together returns the 2-norm of the slopes for the shapes of a map. Those that are rough or not confirmed
// are left out, and make the whole so only if they are more than the others' errors.
func Together(truths []Truth) (whole Truth) {
	var rough, unconfirmed float64
	for _, t := range truths {
		if t.Rough {
			rough = math.Hypot(rough, t.Slope)
		}
		if t.Rough || t.Unconfirmed {
			unconfirmed = math.Hypot(unconfirmed, t.Slope)
			continue
		}
		whole.Slope, whole.StdErr = math.Hypot(whole.Slope, t.Slope), math.Hypot(whole.StdErr, t.StdErr)
		whole.Rounding = math.Hypot(whole.Rounding, t.Rounding)
	}
	whole.Rough, whole.Unconfirmed = rough > whole.StdErr, unconfirmed > whole.StdErr || whole.Rounding == 0
	return whole
}

// JudgeMap returns the verdict on a method's slopes for the shapes of a map, by the 2-norm of their
// differences from the truths.
func JudgeMap(truths []Truth, seeds []Seeds) Verdict {
	whole, distance, scatter := Together(truths), 0.0, 0.0
	for i, t := range truths {
		if !t.Rough && !t.Unconfirmed {
			distance, scatter = math.Hypot(distance, seeds[i].Median-t.Slope), math.Hypot(scatter, seeds[i].MedianError())
		}
	}
	v := whole.Judge(Seeds{Median: whole.Slope + distance, StdErr: scatter, Count: 1})
	v.Text = strings.Replace(v.Text, "the true slope", "the measured map", 1)
	return v
}

// Significant says whether a number is clear of its standard error.
func Significant(value, stdErr float64) bool { return math.Abs(value) > significance*stdErr }
