package view

import (
	"fmt"
	"slices"
	"strings"

	"example.com/shadowlab/app/internal/job"
	"example.com/shadowlab/app/internal/plot"
	"example.com/shadowlab/core/study"
)

// This file draws the response curve, and words the verdicts that come from it.

// streamed gathers the result of the method that streams, from the probes that have
// answered. first is the first of their replies, or nil.
func (at point) streamed(get func(job.Request) *job.Reply) (r study.MethodResult, first *job.Reply, complete bool) {
	request := at.bare
	request.Kind = job.Probe
	var failed *job.Reply
	r, complete = at.c.Response(func(probe study.Probe) *study.Probed {
		request.Probe = probe
		switch reply := get(request); {
		case reply == nil:
		case reply.Error != "":
			failed = reply
		default:
			if first == nil {
				first = reply
			}
			return reply.Probed
		}
		return nil
	})
	if failed != nil {
		return study.MethodResult{Error: failed.Error, Warnings: []string{}}, failed, true
	}
	return r, first, complete
}

// truth returns the response curve's result, which has no Curve until it has a slope.
func truth(r *study.Result) study.MethodResult {
	if len(r.Runs) == 0 {
		return study.MethodResult{}
	}
	return r.Runs[0].Methods[streaming]
}

// sure says whether the long runs' number for an objective may be called the true slope.
func sure(found study.MethodResult, objective string) bool { return found.Confirmed[objective] }

// trendTitle takes the place of the streaming method's title where its numbers are not sure.
const trendTitle = "Trend of long runs"

// titleOf returns what to call a method's numbers, given the long runs' results.
func titleOf(method string, found ...study.MethodResult) string {
	for _, result := range found {
		for objective := range result.Sensitivity {
			if method == streaming && !sure(result, objective) {
				return trendTitle
			}
		}
	}
	return methodTitle(method)
}

func (p *Plan) hasCurve() bool { return slices.Contains(p.Case.Methods, streaming) }

// Verdict returns one sentence on a method, without its name, or "" if it has no
// verdict. name says how to write the sensitivity of an objective.
func Verdict(r *study.Result, method string, name func(objective string) string) string {
	var clauses []string
	for _, objective := range r.Case.Objectives() {
		if v, ok := r.Verdict[method][objective]; ok {
			clauses = append(clauses, name(objective)+" "+v.Text)
		}
	}
	if clauses == nil {
		return ""
	}
	return strings.Join(clauses, "; ") + "."
}

// typography gives numbers a true minus sign, and keeps them with their errors.
var typography = strings.NewReplacer(" -", " −", " ± ", "\u00a0±\u00a0")

func buildCurve(b *builder) {
	result := b.collect(b.numbers)
	found := truth(result)
	if found.Error != "" {
		b.fail(methodTitle(streaming) + " has no result: " + found.Error)
	}
	if found.Curve == nil {
		return
	}
	for _, objective := range b.objectives {
		b.add(objective, b.curveFigure(result, objective))
	}
	b.Warnings = b.warnings("", found.Findings...)
}

func (b *builder) curveFigure(result *study.Result, objective string) plot.Figure {
	found := truth(result)
	curve, name := found.Curve, b.Symbol(b.wrt())
	_, own := b.parameter(b.wrt())
	fitted := func(s float64) (value float64) {
		for _, coefficient := range slices.Backward(curve.Fit[objective]) {
			value = value*(s-own) + coefficient
		}
		return value
	}
	dots := plot.Series{Name: "long average", Style: plot.Dots, X: curve.Values, Y: curve.Average[objective]}
	for i, mean := range dots.Y {
		dots.Low = append(dots.Low, mean-2*curve.StdErr[objective][i])
		dots.High = append(dots.High, mean+2*curve.StdErr[objective][i])
	}
	from, to := curve.Values[0], curve.Values[len(curve.Values)-1]
	fine := steps(from, (to-from)/80, 81)
	f := plot.Figure{
		Title: b.average(objective) + " against " + name,
		X:     plot.Axis{Label: name}, Y: plot.Axis{Label: b.average(objective)},
		Marks:  []plot.Mark{vertical("", plot.Ink, own)},
		Series: []plot.Series{{Name: "fit", Color: methodColor(streaming), X: fine, Y: mapped(fine, fitted)}},
		Caption: fmt.Sprintf("Each dot is an average over %s time units, with two standard errors. The true slope at "+
			"%s = %g is %s.",
			plot.Number(curve.Length, 2), name, own, withError(found.Sensitivity[objective], found.StdErr[objective])),
	}
	if len(b.Case.Methods) > 1 {
		f.Caption += " A method that is right touches the curve there."
	}
	if !sure(found, objective) {
		f.Caption = fmt.Sprintf("Each dot is an average over %s time units. They are not confirmed, so their trend of %s "+
			"may not be the slope.", plot.Number(curve.Length, 2),
			withError(found.Sensitivity[objective], found.StdErr[objective]))
	}
	if found.Rough[objective] {
		f.Caption = "The dots miss any smooth curve by far more than their errors. This average is rough, and has " +
			"no slope for a method to find."
	}
	for _, method := range b.Case.Methods {
		summary := result.Summary[method][objective]
		if summary.Count == 0 || method == streaming {
			continue
		}
		ends := []float64{from, to}
		f.Series = append(f.Series, methodSeries(method, plot.Dashed, ends, mapped(ends, func(s float64) float64 {
			return fitted(own) + summary.Median*(s-own)
		})))
	}
	f.Series = append(f.Series, dots)
	f.Y = padded(f.Y, slices.Min(dots.Low), slices.Max(dots.High))
	return f
}
