package view

import (
	"fmt"
	"math"
	"slices"

	"example.com/shadowlab/app/internal/plot"
	"example.com/shadowlab/core/study"
)

// Board compares the methods: a row for each, and a column for each average.
type Board struct {
	Title string
	// Columns holds their headings, and Plots their dot plots.
	Columns []string
	Plots   []*plot.Figure
	// Strips says that the cells show the dots, in place of those plots.
	Strips bool
	Rows   []Row
	// Aside is a sentence on how to take the badges.
	Aside string
	// Judge adds the long runs, if the case lacks them.
	Judge Remedy
}

// Row is one method's. Its Notes, Warnings and Repairs show once it is opened.
type Row struct {
	Method      study.Method
	Title, Time string
	Cells       []Cell
	// Alert counts the seeds that have a warning or have failed.
	Alert           string
	Notes, Warnings []string
	// Repairs lists the methods that mend this one's faults.
	Repairs []study.Method
}

// Cell is a method's slope of one average.
type Cell struct {
	Value string
	Strip *plot.Figure
	// Badge is the verdict in a few words, after its sign. If Kind is empty, it is only an error or a spread.
	Badge string
	Kind  study.VerdictKind
}

const (
	// verdictErrors is how many standard errors the engine's verdicts allow for.
	verdictErrors = 2.5
	// Percentages are of a true slope that is this many standard errors from zero, and stay under mostShare.
	clearOfZero, mostShare = 3, 10
)

// scoreboard stands for the section's dot plots. Under those that were asked for by name, it has just the verdicts.
func (b *builder) scoreboard(r *study.Result) {
	named := func(f *plot.Figure) bool { return slices.Contains(b.chosen(), f.ID) }
	whole := !slices.ContainsFunc(b.Figures, named) || slices.Contains(b.chosen(), b.ID)
	if !whole && !b.hasCurve() {
		return
	}
	board := &Board{Title: "Slope against " + b.Symbol(b.wrt()), Strips: whole && b.Live}
	var objectives []string
	for i, f := range b.Figures {
		if whole || named(f) {
			objectives, board.Plots = append(objectives, b.objectives[i]), append(board.Plots, f)
			board.Columns = append(board.Columns, "of the average of "+b.Symbol(b.objectives[i]))
		}
	}
	methods := b.Case.Methods
	if b.hasCurve() { // the others are measured against it, so it comes first
		methods = append([]string{streaming}, methodsThat(methods, func(m study.Method) bool { return !m.Streams })...)
	} else if b.base.File == 0 {
		board.Judge = b.remedy(study.Remedy{"method": streaming})
	}
	for _, method := range methods {
		row := b.row(r, method)
		for i, objective := range objectives {
			row.Cells = append(row.Cells, b.cell(r, method, objective, board.Plots[i]))
			row.Notes = append(row.Notes, b.note(r, method, objective, row.Cells[i].Strip))
		}
		if text, about := b.lesson(r); b.hasCurve() && about == method {
			row.Notes = append(row.Notes, text)
		}
		board.Rows = append(board.Rows, row)
		if slices.ContainsFunc(objectives, func(o string) bool { return r.Verdict[method][o].Kind == study.Differs }) {
			board.Aside = "A ✗ need not be a mistake of yours: shadowing can be precise, and still biased."
		}
	}
	if b.Board = board; board.Strips {
		b.Figures = nil
	}
	if len(r.Runs) == 1 {
		board.Title += ", on one seed only"
	} else if board.Strips {
		board.Title += ", one dot a seed"
	}
}

func (b *builder) row(r *study.Result, method string) Row {
	row := Row{Method: study.MethodNamed(method), Title: titleOf(method, truth(r)), Repairs: b.repairs(method)}
	row.Time = duration(overSeeds(secondsOf(method))(r).Median)
	row.Notes = []string{about(method) + " The time is that of one result, on this machine."}
	t := count(method, r)
	switch {
	case method == streaming && r.Incomplete && t.failed == 0:
		row.Title = "Long runs, so far"
		return row
	case t.failed > 0:
		row.Alert = fmt.Sprintf("⚠ %d failed", t.failed)
	case t.warned > 0 && t.ran > 1:
		row.Alert = fmt.Sprintf("⚠ %d of %d", t.warned, t.ran)
	case t.warned > 0:
		row.Alert = "⚠"
	}
	// Each kind of finding is told once, by the first seed that has it.
	var firsts []study.Finding
	seeds := map[study.Code][]int{}
	for _, run := range r.Runs {
		for _, finding := range run.Methods[method].Findings {
			if seeds[finding.Code] == nil {
				firsts = append(firsts, finding)
			}
			seeds[finding.Code] = slices.Compact(append(seeds[finding.Code], run.Seed))
		}
	}
	for _, finding := range firsts {
		prefix, list := "", seeds[finding.Code]
		if t.ran > 1 {
			prefix = fmt.Sprintf("On %d of %d seeds, such as seed %d: ", len(list), t.ran, list[0])
		}
		row.Warnings = append(row.Warnings, b.warnings(prefix, finding)...)
		if finding.Remedy["method"] != "" { // one button for that method is enough
			row.Repairs = slices.DeleteFunc(row.Repairs, func(m study.Method) bool { return m.Name == finding.Remedy["method"] })
		}
	}
	return row
}

func (b *builder) cell(r *study.Result, method, objective string, dots *plot.Figure) Cell {
	s, found := r.Summary[method][objective], truth(r)
	middle, low, high := b.spread(s)
	// The last digit is the first that is in doubt, or else the fourth.
	doubt := (high - low) / 2 / math.Sqrt(float64(s.Count))
	c := Cell{Value: within(middle, max(10*doubt, math.Abs(middle)/100)), Strip: strip(dots, method, found, objective)}
	verdict, judged := r.Verdict[method][objective]
	switch {
	case s.Count == 0 && count(method, r).failed > 0:
		c.Value, c.Kind, c.Badge = "", study.Differs, "✗ failed"
	case s.Count == 0:
		c.Value, c.Badge = "", "to come"
	case b.hasCurve() && r.Incomplete && (found.Curve == nil || !sure(found, objective)):
		c.Badge = "not yet checked"
	case b.hasCurve() && found.Rough[objective]:
		c.Kind, c.Badge = study.Rough, "? rough: no slope"
	case found.Curve != nil && !sure(found, objective):
		c.Kind, c.Badge = study.Unknown, "? not confirmed"
	case judged:
		c.Kind, c.Badge = verdict.Kind, badge(verdict, found.Sensitivity[objective], found.StdErr[objective])
	case high-low > 1e-9*math.Abs(middle):
		if c.Badge = "± " + plot.Number((high-low)/2, 1); b.Stat != "mean" && s.Count > 1 {
			c.Badge = "spread " + c.Badge // of the middle half of the seeds, and no error
		}
	}
	return c
}

// badge says in a few words how a method stands to a true slope, which has that standard error.
func badge(v study.Verdict, slope, stderr float64) string {
	size := math.Abs(v.Difference)
	if v.Kind != study.Differs {
		size = max(size, verdictErrors*v.StdErr)
	}
	share := size / math.Abs(slope)
	inPercent := math.Abs(slope) > clearOfZero*stderr && share < mostShare
	amount := plot.Number(size, 2)
	if inPercent {
		amount = fmt.Sprintf("%.0f%%", max(1, 100*share))
	}
	switch {
	case v.Kind == study.Agrees:
		return "✓ agrees (±" + amount + ")"
	case v.Kind != study.Differs && share > 1 && math.Abs(slope) > clearOfZero*stderr:
		return "? noise over 100%"
	case v.Kind != study.Differs:
		return "? noise ±" + amount
	case math.Abs(slope) > clearOfZero*stderr && v.Difference/slope > 1:
		return "✗ " + plot.Number(1+share, 2) + "× too steep"
	case inPercent && v.Difference/slope < 0 && size-math.Abs(slope) > verdictErrors*v.StdErr:
		return "✗ wrong sign, " + amount
	case inPercent && v.Difference/slope > 0:
		return "✗ " + amount + " too steep"
	case inPercent && share <= 1:
		return "✗ " + amount + " too flat"
	}
	return "✗ off by " + amount
}

// strip returns one method's row of a dot plot, on the same scale, with a line at the true slope.
func strip(dots *plot.Figure, method string, found study.MethodResult, objective string) *plot.Figure {
	f := &plot.Figure{X: dots.Range(), Y: plot.Axis{Min: -0.5, Max: 0.5}}
	if slope, known := found.Sensitivity[objective]; known && sure(found, objective) {
		reach := 2 * found.StdErr[objective]
		f.Marks = []plot.Mark{
			{X0: slope - reach, X1: slope + reach, Y0: -0.5, Y1: 0.5}, {X0: slope, X1: slope, Y0: -0.5, Y1: 0.5},
		}
	}
	for _, s := range dots.Series {
		if s.Name == method && (method != streaming || f.Marks == nil) {
			s.Y = mapped(s.Y, func(y float64) float64 { return y - math.Round(y) })
			f.Series = append(f.Series, s)
		}
	}
	return f
}

// note gives in full what a cell says.
func (b *builder) note(r *study.Result, method, objective string, strip *plot.Figure) string {
	s, name := r.Summary[method][objective], b.derivative(objective)
	if s.Count == 0 {
		return name + " has no value."
	}
	note := name
	if verdict, judged := r.Verdict[method][objective]; judged {
		note += " " + typography.Replace(verdict.Text) + ". It"
	}
	if note += " is " + b.describe(s); s.Count > 1 {
		note += ", as the " + b.statName() + " of " + plural(s.Count, "seed")
	}
	if method == streaming && !sure(truth(r), objective) {
		note += ". That is only a trend"
	}
	return note + "." + furthestOff(*strip)
}
