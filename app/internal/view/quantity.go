package view

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"example.com/shadowlab/app/internal/job"
	"example.com/shadowlab/core/study"
)

// This file finds the number that a lesson's question asks for. Its text is a source and an
// objective, as in "average z". The source is a method, for its median slope, or one of these.
const byAverage, byShadow = "average", "shadow"

// Quantity is a number that the engine has computed, or the Fault that stopped it.
type Quantity struct {
	Name, Fault string
	Value       float64
}

// CheckQuantity returns why the plan's case has no such number, if it has none.
func (p *Plan) CheckQuantity(text string) error {
	source, objective, _ := strings.Cut(text, " ")
	sources := append([]string{byAverage, byShadow}, p.Case.Methods...)
	if !slices.Contains(sources, source) || !slices.Contains(p.objectives, objective) {
		return fmt.Errorf("the engine has no %.40q here: write one of %s, and then one of %s",
			text, strings.Join(sources, ", "), strings.Join(p.objectives, ", "))
	}
	return nil
}

// Quantity asks the store for a number, and reports whether all that it needs has come.
func (p *Plan) Quantity(store *job.Store, text string) (q Quantity, complete bool) {
	source, objective, _ := strings.Cut(text, " ")
	b := &builder{Plan: p, Section: &Section{}, store: store, page: &Page{}}
	q.Name = p.derivative(objective)
	if source == byShadow {
		runs := b.runs()
		if q.Fault = b.page.Error; runs != nil {
			q.Value = runs.Slope[objective]
		}
		return q, runs != nil || q.Fault != ""
	}
	result := p.collect(b.numbers)
	summary := result.Summary[source][objective]
	switch {
	case source == byAverage && !result.Empty():
		q.Name = p.average(objective)
		averaged := slices.DeleteFunc(result.Runs, func(r study.SeedResult) bool { return r.Average == nil })
		q.Value = stat.Mean(mapped(averaged, func(r study.SeedResult) float64 { return r.Average[objective] }), nil)
	case summary.Count == 0:
		q.Fault = "No seed gave a result."
	case source == streaming && !sure(truth(result), objective):
		q.Fault = "The long runs give this average no slope that can be trusted."
	default:
		q.Value = summary.Median
	}
	return q, !result.Incomplete
}
