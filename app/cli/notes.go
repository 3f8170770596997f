package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.com/shadowlab/core/study"
)

// note is a failure or a finding, in the words of the first trajectory that had it.
type note struct {
	verb, where, words string
	methods            []string
	// count is how many of a method's total trajectories had it.
	count, total int
}

// notesOn returns one note for a method's failures, and one for each kind of its findings.
func notesOn(method string, at []string, results []*study.Result) (list []*note) {
	type kind struct {
		code   study.Code
		before int // findings of that code on the same trajectory
	}
	byKind, total := map[kind]*note{}, 0
	for i, r := range results {
		for _, run := range r.Runs {
			result, ran := run.Methods[method]
			if !ran && run.Error == "" {
				continue
			}
			total++
			verb, findings, seen := "warned", result.Findings, map[study.Code]int{}
			if failure := cmp.Or(run.Error, result.Error); failure != "" {
				verb, findings = "failed", study.Findings{{Message: failure}}
			}
			for _, f := range findings {
				k := kind{f.Code, seen[f.Code]}
				if seen[f.Code]++; byKind[k] == nil {
					where := fmt.Sprintf("%sseed %d", at[i], run.Seed)
					byKind[k] = &note{verb: verb, where: where, words: f.Message, methods: []string{method}}
					list = append(list, byKind[k])
				}
				byKind[k].count++
			}
		}
	}
	for _, n := range list {
		n.total = total
	}
	return list
}

// notes says each failure and each finding once, after the methods that had it. at labels each result.
func notes(c study.Case, at []string, results ...*study.Result) (lines []string) {
	var all []*note
	for _, method := range c.Methods {
		for _, n := range notesOn(method, at, results) {
			if i := slices.IndexFunc(all, func(other *note) bool { return other.words == n.words }); i < 0 {
				all = append(all, n)
			} else {
				all[i].methods = append(all[i].methods, method)
				all[i].count, all[i].total = max(all[i].count, n.count), max(all[i].total, n.total)
			}
		}
	}
	for _, n := range all {
		often := ""
		if n.total > 1 {
			often = fmt.Sprintf(" on %d of %d trajectories, first %s", n.count, n.total, n.where)
		}
		lines = append(lines, fmt.Sprintf("%s %s%s: %s", strings.Join(n.methods, ", "), n.verb, often, n.words))
	}
	return lines
}
