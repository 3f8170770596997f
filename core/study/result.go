package study

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// formatVersion is the version of the JSON that results are written as.
const formatVersion = 1

// Values holds one number for each objective, by name.
type Values map[string]float64

// Result is the outcome of a [Case]. Its JSON is what the command line prints.
type Result struct {
	Version int  `json:"version"`
	Case    Case `json:"case"`
	// Trajectory is the name of the file that the samples came from, if any.
	Trajectory string `json:"trajectory,omitempty"`
	// Incomplete says that the run was stopped before all of its seeds finished.
	Incomplete bool         `json:"incomplete,omitempty"`
	Runs       []SeedResult `json:"runs"`
	// Summary holds the statistics over the seeds, by method and then objective.
	// For a method that failed on every seed they are NaN, and JSON leaves them out.
	Summary map[string]map[string]Summary `json:"summary"`
	// Failed counts the seeds on which a method gave no result, if there are any.
	Failed map[string]int `json:"failed,omitempty"`
	// Verdict says how each other method stands to the true slope, by method and then
	// objective. It is there if a method that Streams has a result.
	Verdict map[string]map[string]Verdict `json:"verdict,omitempty"`
}

// Has says whether a method gave a result on at least one seed.
func (r *Result) Has(method string) bool {
	for _, summary := range r.Summary[method] {
		return summary.Count > 0
	}
	return false
}

// Empty says that no method gave a result.
func (r *Result) Empty() bool { return !slices.ContainsFunc(r.Case.Methods, r.Has) }

// SeedResult is the outcome of one trajectory.
type SeedResult struct {
	Seed    int    `json:"seed"`
	Average Values `json:"average"`
	Flow    Flow   `json:"flow,omitzero"`
	// Steady says that the flow has settled on a steady state, or is about to.
	Steady bool `json:"steady,omitempty"`
	// Growth is the natural logarithm of the factor by which a small perturbation
	// grows along the trajectory: about T in Lyapunov times.
	Growth float64 `json:"growth"`
	// Tail is the share of the fluctuations' energy above the harmonic q.
	Tail    float64                 `json:"tail"`
	Methods map[string]MethodResult `json:"methods"`
	// Error says why there is no trajectory.
	Error string `json:"error,omitempty"`
}

// MethodResult is the outcome of one method on one trajectory.
type MethodResult struct {
	// Sensitivity holds dJ/ds. It is nil if the method failed.
	Sensitivity Values `json:"sensitivity,omitempty"`
	// StdErr holds the standard errors of a method that takes long averages.
	StdErr Values `json:"stderr,omitempty"`
	// Rough and Curve belong to a method that Streams. Rough says which averages have
	// no slope here; their Sensitivity is only a trend.
	Rough map[string]bool `json:"rough,omitempty"`
	Curve *Curve          `json:"curve,omitempty"`
	// Confirmed, which belongs to it too, says which slopes have held as the length of its runs,
	// their start, the time step and the grid were refined. Only those are true slopes.
	Confirmed map[string]bool `json:"confirmed,omitempty"`
	// Gradient holds the sensitivities to every parameter when Wrt is "all".
	// Sensitivity is then that to the first.
	Gradient map[string]Values `json:"gradient,omitempty"`
	// Harmonics is the q at which a case with AutoQ stopped.
	Harmonics int `json:"q,omitempty"`
	// Residual is relative, in the system that the method solves or approximates.
	Residual float64 `json:"residual"`
	// History holds the residual after each iteration, if the method iterated.
	History []float64 `json:"history,omitempty"`
	// Amplification is the root mean square of v over that of ∂f/∂s.
	Amplification float64 `json:"amplification,omitempty"`
	// Seconds is the time from the finished trajectory to the sensitivities.
	Seconds float64 `json:"seconds"`
	// Findings says why the result should not be taken as it stands, and Warnings holds their messages.
	Warnings []string `json:"warnings"`
	Findings Findings `json:"findings"`
	// Error says why the method failed.
	Error string `json:"error,omitempty"`
	// Fields is set only by [Session.Solve], and is nil unless the method HasFields.
	Fields *Fields `json:"-"`
}

// Fields holds a method's solution. Only V is set by a time-domain method.
type Fields struct {
	// V is the sensitivity v, one row a sample, and Eta the time dilation η.
	V   *mat.Dense
	Eta []float64
	// Integrand holds each node's share of each sensitivity, if there is a grid.
	Integrand map[string][]float64
	// ByHarmonic holds the share of each harmonic from 0 to q.
	ByHarmonic map[string][]float64
}

// Summary holds statistics of Count numbers. Failed more seeds gave none.
type Summary struct {
	Median float64 `json:"median"`
	Q1     float64 `json:"q1"`
	Q3     float64 `json:"q3"`
	Mean   float64 `json:"mean"`
	// StdErr is that of the mean. For one seed it is the method's own, or zero.
	StdErr float64 `json:"stderr"`
	Count  int     `json:"count"`
	Failed int     `json:"failed"`
}

// Summarize returns the statistics of some finite numbers, which are all zero for none.
func Summarize(values []float64) Summary {
	n := len(values)
	if n == 0 {
		return Summary{}
	}
	sorted := slices.Sorted(slices.Values(values))
	// Neither kind of stat.Quantile gives the usual median of an even count.
	quantile := func(p float64) float64 {
		at, fraction := math.Modf(p * float64(n-1))
		return (1-fraction)*sorted[int(at)] + fraction*sorted[min(n-1, int(at)+1)]
	}
	s := Summary{Median: quantile(0.5), Q1: quantile(0.25), Q3: quantile(0.75), Mean: stat.Mean(sorted, nil), Count: n}
	if n > 1 {
		s.StdErr = stat.StdErr(stat.StdDev(sorted, nil), float64(n))
	}
	return s
}

// Collect returns the result of a case from the results of its seeds, in any
// order. It is for seeds that were run apart.
func Collect(c Case, runs []SeedResult) *Result {
	r := &Result{
		Version: formatVersion, Case: c.clone(), Runs: append([]SeedResult{}, runs...),
		Summary: map[string]map[string]Summary{}, Failed: map[string]int{},
	}
	r.Incomplete = len(runs) < c.Runs
	if c.file != nil {
		r.Trajectory = c.file.name
	}
	sort.SliceStable(r.Runs, func(i, j int) bool { return r.Runs[i].Seed < r.Runs[j].Seed })
	objectives := c.Objectives()
	for _, method := range c.Methods {
		var good []MethodResult
		failed := 0
		for _, run := range r.Runs {
			if m, ran := run.Methods[method]; m.Sensitivity != nil {
				good = append(good, m)
			} else if ran || run.Error != "" && c.runs(method, run.Seed) {
				failed++
			}
		}
		if failed > 0 {
			r.Failed[method] = failed
		} else if len(good) == 0 {
			continue
		}
		r.Summary[method] = map[string]Summary{}
		values := make([]float64, len(good))
		for _, objective := range objectives {
			for i, m := range good {
				values[i] = m.Sensitivity[objective]
			}
			s := Summarize(values)
			if s.Failed = failed; s.Count == 1 {
				s.StdErr = good[0].StdErr[objective]
			} else if nan := math.NaN(); s.Count == 0 {
				s.Median, s.Q1, s.Q3, s.Mean, s.StdErr = nan, nan, nan, nan, nan
			}
			r.Summary[method][objective] = s
		}
	}
	if len(r.Failed) == 0 {
		r.Failed = nil
	}
	r.Verdict = judge(r)
	return r
}
