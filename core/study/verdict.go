package study

import (
	"fmt"
	"math"
	"slices"
)

// VerdictKind says how a method's answer stands to the true slope.
type VerdictKind string

// The kinds of verdict.
const (
	// Agrees says that the difference is small, and so are the errors.
	Agrees VerdictKind = "agrees"
	// Differs says that the difference is more than the errors explain.
	Differs VerdictKind = "differs"
	// Rough says that the average has no slope to agree with.
	Rough VerdictKind = "rough"
	// Unknown says that the errors are too large to tell.
	Unknown VerdictKind = "unknown"
)

// Verdict compares a method's median over the seeds with the slope of the response curve.
type Verdict struct {
	Kind VerdictKind `json:"kind"`
	// Difference is the median less the slope, and StdErr its standard error.
	Difference float64 `json:"difference"`
	StdErr     float64 `json:"stderr"`
	// Text says the same in words, and follows the method's name.
	Text string `json:"text"`
}

const (
	// A difference counts if it passes this many standard errors, and this share of the slope.
	significance, negligible = 2.5, 0.03
	// Methods agree only if a difference of this share of the slope would have counted.
	resolution = 0.3
)

// judge returns the verdicts on the other methods of a result that has a response
// curve, by method and objective, or nil if it has none.
func judge(r *Result) map[string]map[string]Verdict {
	if !r.Has(responseName) {
		return nil
	}
	at := slices.IndexFunc(r.Runs, func(run SeedResult) bool { return run.Methods[responseName].Curve != nil })
	if at < 0 {
		return nil
	}
	truth, verdicts := r.Runs[at].Methods[responseName], map[string]map[string]Verdict{}
	for method, summaries := range r.Summary {
		if method == responseName || !r.Has(method) {
			continue
		}
		verdicts[method] = map[string]Verdict{}
		for objective, summary := range summaries {
			verdicts[method][objective] = verdictOn(summary, truth, objective)
		}
	}
	return verdicts
}

// medianError returns the standard error of a median over the seeds. It comes from
// the quartiles, since the tails are heavy, and is widened for few seeds as
// Student's t is. With fewer than four it is that of the mean.
func medianError(s Summary) float64 {
	count := float64(s.Count)
	switch {
	case s.Count == 1:
		return s.StdErr
	case s.Count < 4:
		return s.StdErr * (1 + 2.5/(count-1))
	}
	// For normal scatter the quartiles are 1.349 σ apart, and a median's error is 1.253 σ/√n.
	return 1.253 / 1.349 * (s.Q3 - s.Q1) / math.Sqrt(count) * (1 + 2.5/(count-1))
}

func verdictOn(s Summary, truth MethodResult, objective string) Verdict {
	slope := truth.Sensitivity[objective]
	v := Verdict{Difference: s.Median - slope, StdErr: math.Hypot(medianError(s), truth.StdErr[objective])}
	// Where the slope vanishes, the curve's mean steepness is what to measure against.
	averages, values := truth.Curve.Average[objective], truth.Curve.Values
	steepness := (slices.Max(averages) - slices.Min(averages)) / (values[len(values)-1] - values[0])
	scale, size := max(math.Abs(slope), steepness), math.Abs(v.Difference)
	// Rounding leaves this much of a slope that is zero. A curve that was read from JSON has no size.
	rounded := max(truth.Curve.size[objective], math.Abs(averages[len(averages)/2]))
	nothing := 1e-100 + 1e-9*rounded/(values[len(values)-1]-values[0])

	switch {
	case truth.Rough[objective]:
		v.Kind, v.Text = Rough, "has no slope to agree with, since the average is rough here"
	case size > significance*v.StdErr && size > negligible*math.Abs(slope)+nothing:
		v.Kind, v.Text = Differs, fmt.Sprintf("differs from the true slope by %.2g ± %.2g", v.Difference, v.StdErr)
		if math.Abs(slope) > 3*truth.StdErr[objective] && size < 10*math.Abs(slope) {
			v.Text += fmt.Sprintf(", or %.0f%%", 100*size/math.Abs(slope))
		}
	case significance*v.StdErr <= resolution*scale+nothing:
		v.Kind, v.Text = Agrees, "agrees with the true slope"
		if v.StdErr > nothing {
			v.Text += fmt.Sprintf(", to within %.2g", max(size, significance*v.StdErr))
		}
	default:
		v.Kind, v.Text = Unknown, fmt.Sprintf("cannot be judged, as the error of ±%.2g is too large", v.StdErr)
	}
	if s.Count == 1 && s.StdErr == 0 && v.Kind != Rough {
		v.Text += " (on one seed)"
	}
	return v
}
