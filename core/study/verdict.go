package study

import (
	"slices"

	"example.com/shadowlab/core/internal/diagnosis"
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
	// Unknown says that the errors are too large to tell, or that the slope is not confirmed.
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

// judge returns the verdicts on the other methods of a result that has a response
// curve, by method and objective, or nil if it has none.
func judge(r *Result) map[string]map[string]Verdict {
	if !r.Has(diagnosis.Response) {
		return nil
	}
	at := slices.IndexFunc(r.Runs, func(run SeedResult) bool { return run.Methods[diagnosis.Response].Curve != nil })
	if at < 0 {
		return nil
	}
	truth, verdicts := r.Runs[at].Methods[diagnosis.Response], map[string]map[string]Verdict{}
	for method, summaries := range r.Summary {
		if method == diagnosis.Response || !r.Has(method) {
			continue
		}
		verdicts[method] = map[string]Verdict{}
		for objective, summary := range summaries {
			verdicts[method][objective] = verdictOn(summary, truth, objective)
		}
	}
	return verdicts
}

func verdictOn(s Summary, truth MethodResult, objective string) Verdict {
	t := diagnosis.Truth{
		Slope: truth.Sensitivity[objective], StdErr: truth.StdErr[objective], Rough: truth.Rough[objective],
		Unconfirmed: truth.Confirmed != nil && !truth.Confirmed[objective], // older results have none
	}
	curve := truth.Curve // one from JSON has no size
	return newVerdict(t.On(curve.Values, curve.Average[objective], curve.size[objective]).Judge(s.seeds()))
}

func newVerdict(v diagnosis.Verdict) Verdict {
	return Verdict{VerdictKind(v.Kind), v.Difference, v.StdErr, v.Text}
}

func (s Summary) seeds() diagnosis.Seeds {
	return diagnosis.Seeds{Median: s.Median, Q1: s.Q1, Q3: s.Q3, StdErr: s.StdErr, Count: s.Count}
}
