package view

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/shadowlab/app/internal/plot"
	"example.com/shadowlab/core/study"
)

// spread returns the middle and the bounds that the stat option chooses.
func (p *Plan) spread(s study.Summary) (middle, low, high float64) {
	if p.Stat == "mean" || s.Count == 1 {
		return s.Mean, s.Mean - s.StdErr, s.Mean + s.StdErr
	}
	return s.Median, s.Q1, s.Q3
}

func (p *Plan) statName() string {
	if p.Stat == "mean" {
		return "mean ± standard error"
	}
	return "median and quartiles"
}

func buildSeeds(b *builder) {
	result := b.collect(b.numbers)
	b.reportFailures(result)
	if result.Empty() {
		return
	}
	for _, objective := range b.objectives {
		b.add(objective, b.dotPlot(result, objective))
	}
	b.Text = Flows(result)
	if text, about := b.lesson(result); !b.hasCurve() || about == "" { // otherwise it opens from that method's verdict
		b.Text = strings.TrimSpace(b.Text + " " + text)
	}
	b.scoreboard(result)

	var said []string
	for _, method := range b.Case.Methods {
		if summary := result.Summary[method]; result.Has(method) {
			for _, objective := range b.objectives {
				said = append(said, method+" "+b.derivative(objective)+" "+plot.Number(summary[objective].Median, 3))
			}
		}
	}
	b.page.Summary = fmt.Sprintf("Medians over %s: %s.", plural(len(result.Runs), "seed"), strings.Join(said, "; "))
}

func (b *builder) reportFailures(results ...*study.Result) {
	for _, method := range b.Case.Methods {
		if t := count(method, results...); t.failed > 0 {
			b.fail(fmt.Sprintf("%s failed on %d of %s: %s", method, t.failed, plural(t.ran, "seed"), t.failure))
		}
	}
}

// lesson says what the dot plots teach, where the system's description knows, and about which method.
func (b *builder) lesson(r *study.Result) (text, about string) {
	const fewest = 5 // seeds whose quartiles mean something
	own := b.caption(b.ID, r.Has)
	if own.Text == "" || r.Runs[0].Steady || b.Case.Rank != 0 {
		return "", ""
	}
	clause, objective := "", b.objectives[len(b.objectives)-1]
	if own.Methods != nil {
		about = own.Methods[slices.IndexFunc(own.Methods, r.Has)]
		wild, exact := r.Summary[own.Methods[0]][objective], r.Summary[baseline][objective]
		if min(wild.Count, exact.Count) >= fewest && exact.Q3 > exact.Q1 {
			times := plot.Number((wild.Q3-wild.Q1)/(exact.Q3-exact.Q1), 2)
			clause = fmt.Sprintf(": here its quartiles are %s times as far apart as the %s method's",
				times, inText(methodTitle(baseline)))
		}
	}
	return strings.ReplaceAll(own.Text, "{spread}", clause), about
}

func (b *builder) dotPlot(r *study.Result, objective string) plot.Figure {
	f := plot.Figure{
		Title: b.derivative(objective), X: plot.Axis{Label: b.derivative(objective)},
		Caption: "One dot a seed; " + b.statName() + ".",
	}
	if len(b.sections) > 1 && b.sections[0].id == compareFields {
		f.Caption += " Click one to show it."
	}
	shadowing := methodsThat(b.Case.Methods, func(m study.Method) bool { return m.Kind != study.Reference })
	low, high := inf, -inf
	for _, method := range b.Case.Methods {
		row, color := float64(len(f.Rows)), methodColor(method)
		title := titleOf(method, truth(r))
		f.Rows = append(f.Rows, title)
		seeds, values := sensitivities(r, method, objective)
		if values == nil {
			continue
		}
		summary := r.Summary[method][objective]
		middle, from, to := b.spread(summary)
		if !study.MethodNamed(method).HasFields {
			from, to = summary.Mean-2*summary.StdErr, summary.Mean+2*summary.StdErr
			f.Marks = append(f.Marks, plot.Mark{
				Name: title + " ± 2 standard errors", Color: color, X0: from, X1: to, Y0: -inf, Y1: inf,
			})
		} else {
			f.Marks = append(f.Marks, plot.Mark{Color: color, X0: from, X1: to, Y0: row - 0.34, Y1: row + 0.34},
				plot.Mark{Color: plot.Ink, X0: middle, X1: middle, Y0: row - 0.38, Y1: row + 0.38})
		}
		// The golden ratio spreads the dots evenly over their row.
		dots := methodSeries(method, plot.Dots, values, mapped(seeds, func(seed int) float64 {
			return row + 0.56*(math.Mod(0.5+0.618034*float64(seed-b.Case.Seed), 1)-0.5)
		}))
		dots.Label, dots.Seeds, dots.Shown = title, seeds, b.Shown()
		if method == streaming && truth(r).Rough[objective] {
			f.Marks = f.Marks[:len(f.Marks)-1] // there is no slope for a band to be around
			continue
		}
		f.Series = append(f.Series, dots)
		// The tangent would dwarf the shadowing methods, so it sets the scale only without them.
		if !unbounded(method) || len(shadowing) == 0 {
			reach := 1.5 * (summary.Q3 - summary.Q1)
			if len(b.Case.Methods) == 1 && b.Lesson != "" { // its outliers hide no other method
				reach = inf
			}
			low = min(low, from, max(slices.Min(values), summary.Q1-reach))
			high = max(high, to, min(slices.Max(values), summary.Q3+reach))
		}
	}
	low, high = widened(low, high, 0.02)
	f.X = padded(f.X, low, high)
	f.Caption += furthestOff(f)
	return f
}

// furthestOff names the dot that lies furthest off the scale, if any does.
func furthestOff(f plot.Figure) (sentence string) {
	most := 0.0
	for _, s := range f.Series {
		for i, v := range s.X {
			if off := max(f.X.Min-v, v-f.X.Max); off > most && f.X.Min < f.X.Max {
				most, sentence = off, fmt.Sprintf(" Triangles are off the scale, as far as %s (seed %d).",
					plot.Number(v, 3), s.Seeds[i])
			}
		}
	}
	return sentence
}

// widened makes a range at least a share of its values wide, so that close
// agreement does not look like scatter.
func widened(low, high, share float64) (float64, float64) {
	if lack := share*max(-low, high) - (high - low); lack > 0 && low <= high {
		return low - lack/2, high + lack/2
	}
	return low, high
}

// padded gives an axis a range with some room around low to high. It leaves the
// range to the data if the two differ by no more than rounding.
func padded(a plot.Axis, low, high float64) plot.Axis {
	if high-low > 1e-9*math.Abs(high)+1e-100 {
		a.Min, a.Max = low-0.06*(high-low), high+0.06*(high-low)
	}
	return a
}

func (p *Plan) describe(s study.Summary) string {
	switch width := s.Q3 - s.Q1; {
	case s.Count == 0:
		return ""
	case s.StdErr <= 1e-9*math.Abs(s.Mean):
		return plot.Number(s.Mean, 4)
	case p.Stat == "mean" || s.Count == 1:
		return withError(s.Mean, s.StdErr)
	default:
		return fmt.Sprintf("%s (%s to %s)", within(s.Median, width), within(s.Q1, width), within(s.Q3, width))
	}
}
