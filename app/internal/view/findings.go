package view

import (
	"maps"
	"slices"
	"strings"

	"example.com/shadowlab/app/internal/plot"
	"example.com/shadowlab/core/study"
)

// This file turns the engine's findings into warnings, and their remedies into what a button does.

// Remedy is a change of settings that answers a warning.
type Remedy struct {
	Label    string
	Settings []study.Assignment
	// Finding is the code of the finding that it answers, which has an entry in the manual.
	Finding string
}

// remedy returns what is left to do of the engine's remedy. A method joins those that are chosen.
func (p *Plan) remedy(wanted study.Remedy) (r Remedy) {
	var phrases []string
	for _, name := range slices.Sorted(maps.Keys(wanted)) {
		value, phrase := wanted[name], "Set "+name+" = "+wanted[name]
		if name == "method" {
			value, phrase = strings.Join(including(p.Case.Methods, value), ","), "Add "+inText(methodTitle(value))
		}
		if value != p.Case.Get(name) && !p.Fixed(name) {
			r.Settings, phrases = append(r.Settings, study.Assignment{Name: name, Value: value}), append(phrases, phrase)
		}
	}
	r.Label = strings.Join(phrases, ". ")
	return r
}

// warnings returns the findings' messages after a prefix, and gives the page their remedies.
func (b *builder) warnings(prefix string, findings ...study.Finding) (texts []string) {
	for _, finding := range findings {
		texts = append(texts, prefix+finding.Message)
		remedy := b.remedy(finding.Remedy)
		remedy.Finding = string(finding.Code)
		b.page.Remedies[prefix+finding.Message] = remedy
	}
	return texts
}

// report lists the methods' errors and findings. A finding about one method among several goes with
// that method's own figure, if figures has one.
func (b *builder) report(methods []string, results map[string]study.MethodResult, figures map[string]*plot.Figure) {
	var findings []study.Finding
	who := map[string][]string{}
	for _, method := range methods {
		if failure := results[method].Error; failure != "" {
			b.fail(method + " has no result: " + failure)
		}
		for _, finding := range results[method].Findings {
			findings, who[finding.Message] = append(findings, finding), append(who[finding.Message], method)
		}
	}
	for _, finding := range findings {
		switch names := who[finding.Message]; {
		case len(names) == 1 && len(results) > 1 && b.Stage && b.hasCurve(): // it opens from the method's verdict
		case len(names) == 1 && figures[names[0]] != nil:
			figures[names[0]].Warnings = append(figures[names[0]].Warnings, b.warnings("", finding)...)
		case len(names) == len(results):
			b.Warnings = append(b.Warnings, b.warnings("", finding)...)
		default:
			b.Warnings = append(b.Warnings, b.warnings(methodTitles(names)+": ", finding)...)
		}
	}
}

// sayOnce drops the section's warnings that have been said, and notes the others.
func (b *builder) sayOnce(said map[string]bool) {
	fresh := func(texts []string) (kept []string) {
		for _, text := range texts {
			if !said[text] {
				said[text], kept = true, append(kept, text)
			}
		}
		return kept
	}
	for _, f := range b.Figures {
		f.Warnings = fresh(f.Warnings)
	}
	b.Warnings = fresh(b.Warnings)
}
