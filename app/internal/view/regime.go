package view

import (
	"fmt"
	"slices"
	"strings"

	"example.com/shadowlab/core/study"
)

// Flows says in a sentence what kind of motion a result's seeds show, and for q = auto
// where each method settled. It is empty if no seed has a trajectory.
func Flows(r *study.Result) string {
	var first []study.Flow // of each kind
	counts := map[study.FlowKind]int{}
	for _, run := range r.Runs {
		if counts[run.Flow.Kind]++; run.Flow.Kind != "" && counts[run.Flow.Kind] == 1 {
			first = append(first, run.Flow)
		}
	}
	if first == nil {
		return ""
	}
	phrases := make([]string, len(first))
	for i, f := range first {
		if phrases[i] = f.String(); f.Kind == study.Chaotic {
			phrases[i] = "chaotic"
		}
		if len(first) > 1 {
			phrases[i] += " on " + plural(counts[f.Kind], "seed")
		}
	}
	return "The flow is " + strings.Join(phrases, ", and ") + "." + raised(r)
}

func raised(r *study.Result) string {
	var phrases []string
	for _, method := range r.Case.Methods {
		var reached []int
		for _, run := range r.Runs {
			if q := run.Methods[method].Harmonics; q > 0 {
				reached = append(reached, q)
			}
		}
		if reached != nil {
			phrases = append(phrases, fmt.Sprintf("%d for %s", slices.Max(reached), method))
		}
	}
	if phrases == nil {
		return ""
	}
	return " q was raised to " + strings.Join(phrases, ", and ") + "."
}
