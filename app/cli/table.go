package cli

import (
	"fmt"
	"io"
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
	return "d" + objective + "/d" + view.Wrt(c)
}

// printParagraph prints lines, if there are any, after a blank one.
func printParagraph(w io.Writer, lines []string) {
	if len(lines) > 0 {
		fmt.Fprintf(w, "\n%s\n", strings.Join(lines, "\n"))
	}
}

// printCase prints the main settings but the one that is swept. file names the
// trajectory, if it is not seeded.
func printCase(w io.Writer, c study.Case, swept, file string) {
	line := c.System
	var names []string
	for _, setting := range c.Settings() {
		if setting.Parameter != "" || slices.Contains([]string{"L", "dx", "T", "q"}, setting.Name) {
			names = append(names, setting.Name)
		}
	}
	if file == "" {
		names = append(names, "seed", "runs")
	} else {
		line = file + ": " + line
	}
	for _, name := range names {
		value := c.Get(name)
		if name == "q" && swept != "T" && !c.AutoQ {
			value = strconv.Itoa(c.Harmonics())
		}
		if name != swept {
			line += " " + name + "=" + value
		}
	}
	fmt.Fprint(w, line, "\n", scalesLine(c), "\n")
}

// summaryLabel heads a column of [summaryText].
func summaryLabel(c study.Case, name string) string {
	if c.Runs > 1 {
		return name + ", median (quartiles)"
	}
	return name
}

func summaryHeader(c study.Case, first ...string) []string {
	for _, objective := range c.Objectives() {
		first = append(first, summaryLabel(c, derivative(c, objective)))
	}
	return first
}

func summaryText(s study.Summary) string {
	switch {
	case s.Count == 0:
		return "none"
	case s.Count > 1:
		return fmt.Sprintf("%.4g (%.4g to %.4g)", s.Median, s.Q1, s.Q3)
	case s.StdErr != 0:
		return fmt.Sprintf("%.4g ± %.2g", s.Mean, s.StdErr)
	}
	return fmt.Sprintf("%.6g", s.Median)
}

func summaryRow(r *study.Result, method string, first ...string) []string {
	for _, objective := range r.Case.Objectives() {
		text := summaryText(r.Summary[method][objective])
		if len(r.Runs) > 0 {
			first := r.Runs[0].Methods[method]
			if confirmed, checked := first.Confirmed[objective]; first.Rough[objective] {
				text = "rough: no slope"
			} else if checked && !confirmed {
				text += " (not confirmed)"
			}
		}
		first = append(first, text)
	}
	return first
}

// over summarises a number over the seeds on which a method succeeded.
func over(r *study.Result, method string, number func(study.MethodResult) float64) study.Summary {
	var values []float64
	for _, run := range r.Runs {
		if m := run.Methods[method]; m.Sensitivity != nil {
			values = append(values, number(m))
		}
	}
	return study.Summarize(values)
}

func printRun(w io.Writer, r *study.Result) {
	c := r.Case
	printCase(w, c, "", r.Trajectory)
	rows := [][]string{append(summaryHeader(c, "method"), "residual", "seconds")}
	for _, method := range c.Methods {
		row := summaryRow(r, method, method)
		if r.Has(method) {
			row = append(row, fmt.Sprintf("%.2g", over(r, method, func(m study.MethodResult) float64 { return m.Residual }).Median),
				fmt.Sprintf("%.2g", over(r, method, func(m study.MethodResult) float64 { return m.Seconds }).Median))
		}
		rows = append(rows, row)
	}
	printTable(w, rows)
	if c.Wrt == "all" {
		printGradient(w, c, []string{""}, r)
	}
	flows, said := view.Flows(r), notes(c, []string{""}, r)
	if len(r.Runs) > 0 && r.Runs[0].Flow.Kind != study.Chaotic && strings.Contains(fmt.Sprint(said), r.Runs[0].Flow.String()) {
		flows = strings.TrimSpace(strings.TrimPrefix(flows, fmt.Sprintf("The flow is %v.", r.Runs[0].Flow))) // a finding says it
	}
	if flows != "" {
		printParagraph(w, []string{flows})
	}
	printParagraph(w, verdicts("", r))
	printParagraph(w, said)
}

// verdicts returns a sentence on each method that has a verdict. at labels the result.
func verdicts(at string, r *study.Result) (lines []string) {
	for _, method := range r.Case.Methods {
		if text := view.Verdict(r, method, func(objective string) string { return derivative(r.Case, objective) }); text != "" {
			lines = append(lines, at+method+": "+text)
		}
	}
	return lines
}

// printGradient prints each parameter's sensitivities. at labels each result.
func printGradient(w io.Writer, c study.Case, at []string, results ...*study.Result) {
	header := []string{"method", "by"}
	for _, objective := range c.Objectives() {
		header = append(header, summaryLabel(c, objective))
	}
	rows := [][]string{header}
	for i, r := range results {
		for _, method := range c.Methods {
			for _, parameter := range view.Parameters(c) {
				row := []string{at[i] + method, parameter}
				for _, objective := range c.Objectives() {
					row = append(row, summaryText(over(r, method, func(m study.MethodResult) float64 { return m.Gradient[parameter][objective] })))
				}
				rows = append(rows, row)
			}
		}
	}
	fmt.Fprintln(w)
	printTable(w, rows)
}

func printSweep(w io.Writer, s *study.SweepResult) {
	printCase(w, s.Case, s.Over.Name, s.Points[0].Trajectory)
	rows := [][]string{append(summaryHeader(s.Case, s.Over.Name, "method"), "seeds")}
	var at []string
	for i, point := range s.Points {
		at = append(at, fmt.Sprintf("at %s = %g, ", s.Over.Name, s.Over.Values[i]))
		for _, method := range s.Case.Methods {
			seeds := point.Summary[method][s.Case.Objectives()[0]].Count
			rows = append(rows, append(summaryRow(point, method, fmt.Sprint(s.Over.Values[i]), method), strconv.Itoa(seeds)))
		}
	}
	printTable(w, rows)
	if s.Case.Wrt == "all" {
		printGradient(w, s.Case, at, s.Points...)
	}
	for i, point := range s.Points {
		printParagraph(w, verdicts(at[i], point))
	}
	printParagraph(w, notes(s.Case, at, s.Points...))
}
