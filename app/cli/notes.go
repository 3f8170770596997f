package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.com/shadowlab/core/study"
)

// notes says for each method how many seeds failed or warned, with the first such
// seed's words. Methods with the same note share a line. at labels each result.
func notes(c study.Case, at []string, results ...*study.Result) []string {
	var texts []string
	who := map[string][]string{}
	shared := sharedWarnings(c, results)
	for _, method := range c.Methods {
		var failures, warnings []string
		total := 0
		for i, r := range results {
			for _, run := range r.Runs {
				if _, ran := run.Methods[method]; !ran && run.Error == "" {
					continue
				}
				total++
				if failure := cmp.Or(run.Error, run.Methods[method].Error); failure != "" {
					failures = append(failures, fmt.Sprintf("%sseed %d: %s", at[i], run.Seed, failure))
				} else if said := without(run.Methods[method].Warnings, shared); len(said) > 0 {
					warnings = append(warnings, fmt.Sprintf("%sseed %d: %s", at[i], run.Seed, strings.Join(said, " ")))
				}
			}
		}
		note := func(verb string, said []string) {
			if len(said) == 0 {
				return
			}
			text := fmt.Sprintf("%s on %d of %d trajectories, first %s", verb, len(said), total, said[0])
			if total == 1 {
				_, words, _ := strings.Cut(said[0], ": ")
				text = verb + ": " + words
			}
			if who[text] = append(who[text], method); len(who[text]) == 1 {
				texts = append(texts, text)
			}
		}
		note("failed", failures)
		note("warned", warnings)
	}
	for i, text := range texts {
		texts[i] = strings.Join(who[text], ", ") + " " + text
	}
	if len(shared) > 0 {
		texts = slices.Insert(texts, 0, strings.Join(c.Methods, ", ")+" warned: "+strings.Join(shared, " "))
	}
	return texts
}

// sharedWarnings returns those that several methods, and all of them, give on a single trajectory.
func sharedWarnings(c study.Case, results []*study.Result) []string {
	if len(results) != 1 || len(results[0].Runs) != 1 || len(c.Methods) < 2 {
		return nil
	}
	methods := results[0].Runs[0].Methods
	shared := methods[c.Methods[0]].Warnings
	for _, r := range methods {
		shared = without(shared, without(shared, r.Warnings))
	}
	return shared
}

func without(texts, dropped []string) []string {
	return slices.DeleteFunc(slices.Clone(texts), func(text string) bool { return slices.Contains(dropped, text) })
}
