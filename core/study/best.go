package study

import (
	"context"
	"fmt"
	"math"
	"slices"

	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/methods/response"
)

// This file follows the averages along the strength of a push, far beyond where a slope holds. Its
// functions take their probes as [Case.Response] does.

// alongPush returns the runs along the strength, and how far its slider goes.
func (c Case) alongPush(taken func(Probe) *Probed) (_ response.Source, far float64, err error) {
	if c.push == nil {
		return nil, 0, errNoPush
	}
	c.Methods = nil
	s, err := c.prepare(context.Background())
	if err != nil {
		return nil, 0, err
	}
	strength := len(s.Parameters) - 1
	return newProbes(taken).source(strength, 0), s.work.Parameters[strength].Slider[1], nil
}

// Along returns the averages at strengths across that parameter's slider, without those at which the flow
// blows up. The curve has no Fit, and no Values for a case that has no push or is not valid.
func (c Case) Along(taken func(Probe) *Probed) (curve *Curve, complete bool) {
	curve = &Curve{Average: map[string][]float64{}, StdErr: map[string][]float64{}}
	source, far, err := c.alongPush(taken)
	if err != nil {
		return curve, true
	}
	points, complete := response.Scan(source, far)
	for _, p := range points {
		curve.Values = append(curve.Values, p.Value)
		for i, name := range c.model().info.Objectives {
			mean, stdErr := response.Mean(p.Runs, i)
			curve.Average[name], curve.StdErr[name] = append(curve.Average[name], mean), append(curve.StdErr[name], stdErr)
		}
	}
	return curve, complete
}

// Best is the strength of a push that changes an average most.
type Best struct {
	// The average goes from Before, with no push, to After. StdErr is that of their difference.
	Strength, Before, After, StdErr float64
	// Confirmed says that runs which had no part in the search show the change that was wanted.
	Confirmed bool
	// Text says the same in a sentence, or why there is no result.
	Text string
}

// Best searches the strengths of [Case.Along] for the one that lowers or raises an average most.
func (c Case) Best(objective string, raise bool, taken func(Probe) *Probed) (best Best, complete bool) {
	source, far, err := c.alongPush(taken)
	i := slices.Index(c.Objectives(), objective)
	if err != nil || i < 0 {
		return Best{Text: fmt.Sprintf("The search needs a valid case with a push, and an average named %q.", clip(objective))}, true
	}
	points, complete := response.Least(source, far, i, lowering(raise))
	if !complete {
		return Best{}, false
	} else if len(points) < 2 {
		return Best{Text: "The flow blows up in longer runs, so no strength is confirmed. Try another shape."}, true
	}
	before, beforeError := response.Mean(points[0].Runs, i)
	after, afterError := response.Mean(points[1].Runs, i)
	best = Best{Strength: points[1].Value, Before: before, After: after, StdErr: math.Hypot(beforeError, afterError)}
	rounding := 1e-9 * points[0].Runs[0].Terms[i]
	best.Confirmed = lowering(raise)*(after-before) < 0 && diagnosis.Significant(after-before, best.StdErr+rounding)
	best.Text = "Long runs find no strength at which this push helps by more than their error."
	if best.Confirmed {
		best.Text = fmt.Sprintf("At a strength of %.2g, long runs confirm that the average goes from %.3g ± %.1g to %.3g ± %.1g.",
			best.Strength, before, beforeError, after, afterError)
	}
	if best.Confirmed && math.Abs(points[1].Value) == far {
		best.Text += " That is the strongest push that was tried."
	}
	return best, true
}
