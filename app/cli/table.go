package cli

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"example.com/shadowlab/app/internal/view"
	"example.com/shadowlab/core/study"
)

func printTable(w io.Writer, rows [][]string) {
	var b strings.Builder
	table := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		fmt.Fprintln(table, strings.Join(row, "\t"))
	}
	_ = table.Flush() // a Builder takes any write
	for line := range strings.Lines(b.String()) {
		fmt.Fprintln(w, strings.TrimRight(line, " \n"))
	}
}

// printColumns prints columns of numbers after a row number.
func printColumns(w io.Writer, header []string, columns ...[]float64) {
	rows := [][]string{header}
	for i := range columns[0] {
		row := []string{strconv.Itoa(i + 1)}
		for _, column := range columns {
			row = append(row, fmt.Sprintf("%.6g", column[i]))
		}
		rows = append(rows, row)
	}
	printTable(w, rows)
}

func derivative(c study.Case, objective string) string {
	if c.Wrt == "all" {
		c.Wrt = view.Parameters(c)[0]
	}
	return "d" + objective + "/d" + c.Wrt
}

func printCase(w io.Writer, c study.Case, without string) {
	line := c.System
	for _, name := range slices.Concat([]string{"L"}, view.Parameters(c), []string{"T", "q", "seed", "runs"}) {
		value := c.Get(name)
		if name == "q" && without != "T" {
			value = strconv.Itoa(c.Harmonics())
		}
		if value != "" && name != without {
			line += " " + name + "=" + value
		}
	}
	fmt.Fprint(w, line, "\n\n")
}

func summaryHeader(c study.Case, first ...string) []string {
	for _, objective := range c.Objectives() {
		if first = append(first, derivative(c, objective)); c.Runs > 1 {
			first[len(first)-1] += ", median (quartiles)"
		}
	}
	return first
}

func summaryRow(r *study.Result, method string, first ...string) []string {
	for _, objective := range r.Case.Objectives() {
		switch s := r.Summary[method][objective]; {
		case s.Count == 0:
			first = append(first, "none")
		case s.Count > 1:
			first = append(first, fmt.Sprintf("%.4g (%.4g to %.4g)", s.Median, s.Q1, s.Q3))
		case s.StdErr != 0:
			first = append(first, fmt.Sprintf("%.4g ± %.2g", s.Mean, s.StdErr))
		default:
			first = append(first, fmt.Sprintf("%.6g", s.Median))
		}
	}
	return first
}

// median returns the median of a number over the seeds on which a method succeeded.
func median(r *study.Result, method string, number func(study.MethodResult) float64) float64 {
	var values []float64
	for _, run := range r.Runs {
		if m := run.Methods[method]; m.Sensitivity != nil {
			values = append(values, number(m))
		}
	}
	return study.Summarize(values).Median
}

func printRun(w io.Writer, r *study.Result) {
	c := r.Case
	printCase(w, c, "")
	rows := [][]string{append(summaryHeader(c, "method"), "residual", "seconds")}
	for _, method := range c.Methods {
		row := summaryRow(r, method, method)
		if r.Summary[method] != nil {
			row = append(row, fmt.Sprintf("%.2g", median(r, method, func(m study.MethodResult) float64 { return m.Residual })),
				fmt.Sprintf("%.2g", median(r, method, func(m study.MethodResult) float64 { return m.Seconds })))
		}
		rows = append(rows, row)
	}
	printTable(w, rows)
	if c.Wrt == "all" {
		printGradient(w, r)
	}
	printNotes(w, c, r)
}

func printGradient(w io.Writer, r *study.Result) {
	rows := [][]string{append([]string{"method", "by"}, r.Case.Objectives()...)}
	for _, method := range slices.Sorted(maps.Keys(r.Summary)) {
		for _, parameter := range view.Parameters(r.Case) {
			row := []string{method, parameter}
			for _, objective := range r.Case.Objectives() {
				row = append(row, fmt.Sprintf("%.6g", median(r, method, func(m study.MethodResult) float64 { return m.Gradient[parameter][objective] })))
			}
			rows = append(rows, row)
		}
	}
	fmt.Fprintln(w)
	printTable(w, rows)
}

func printSweep(w io.Writer, s *study.SweepResult) {
	printCase(w, s.Case, s.Over.Name)
	rows := [][]string{append(summaryHeader(s.Case, s.Over.Name, "method"), "seeds")}
	for i, point := range s.Points {
		for _, method := range s.Case.Methods {
			seeds := point.Summary[method][s.Case.Objectives()[0]].Count
			rows = append(rows, append(summaryRow(point, method, fmt.Sprint(s.Over.Values[i]), method), strconv.Itoa(seeds)))
		}
	}
	printTable(w, rows)
	printNotes(w, s.Case, s.Points...)
}

// printNotes says for each method how many seeds failed or warned, with the first
// such seed's words.
func printNotes(w io.Writer, c study.Case, results ...*study.Result) {
	var notes []string
	for _, method := range c.Methods {
		var failures, warnings []string
		total := 0
		for _, r := range results {
			for _, run := range r.Runs {
				total++
				if failure := cmp.Or(run.Error, run.Methods[method].Error); failure != "" {
					failures = append(failures, failure)
				} else if said := run.Methods[method].Warnings; len(said) > 0 {
					warnings = append(warnings, strings.Join(said, " "))
				}
			}
		}
		note := func(verb string, texts []string) {
			if len(texts) > 0 && total > 1 {
				verb = fmt.Sprintf("%s on %d of %d seeds, first", verb, len(texts), total)
			}
			if len(texts) > 0 {
				notes = append(notes, method+" "+verb+": "+texts[0])
			}
		}
		note("failed", failures)
		note("warns", warnings)
	}
	if notes != nil {
		fmt.Fprintf(w, "\n%s\n", strings.Join(notes, "\n"))
	}
}
