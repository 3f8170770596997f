package view

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"example.com/shadowlab/app/internal/job"
	"example.com/shadowlab/app/internal/plot"
	"example.com/shadowlab/core/study"
)

var sweepView = View{
	Name: "sweep", Title: "Sweep", More: "The slopes over a range of any setting",
	Check: checkSweep, Cost: (*Plan).everySeed,
	Sections: []section{
		{"sweep", "Sweep", []string{"over", "plot", "stat"}, buildSweep},
	},
}

func checkSweep(p *Plan) (err error) {
	p.over, p.points, err = p.expand(p.SweepText())
	if err == nil && p.Plot == "difference" && len(p.Case.Methods) < 2 {
		return errors.New("plot=difference compares methods; choose at least two")
	}
	return err
}

// SweepText returns the range of the sweep, which by default is one of the
// parameter that is differentiated by, or with a file, of q.
func (p *Plan) SweepText() string {
	switch {
	case p.Over != "":
		return p.Over
	case p.base.File != 0: // its data hold for one value of each parameter
		q := p.Case.Harmonics()
		return fmt.Sprintf("q=%d,%d,%d", (q+3)/4, (q+1)/2, q)
	}
	parameter, value := p.parameter(p.wrt())
	setting, _ := p.Case.Setting("p." + parameter.Name)
	if parameter.Sweep != "" {
		return setting.Name + "=" + parameter.Sweep
	}
	if value == 0 {
		return fmt.Sprintf("%s=0:%.3g:5", setting.Name, (parameter.Slider[1]-parameter.Slider[0])/5)
	}
	return fmt.Sprintf("%s=%.3g:%.3g:5", setting.Name, 0.9*value, 1.2*value)
}

func buildSweep(b *builder) {
	b.Ask(b.store)
	results := b.Sweep(b.store).Points
	b.Title = "Sweep over " + b.Symbol(b.over.Name)
	b.reportFailures(results...)
	if b.base.File != 0 && b.sweptParameter() != "" {
		b.Warnings = append(b.Warnings, fmt.Sprintf("The file's data stay the same at every %[1]s, and solve the equation at only one. "+
			"Close the file to see how the flow changes with %[1]s.", b.Symbol(b.over.Name)))
	}
	if !slices.ContainsFunc(results, func(r *study.Result) bool { return !r.Empty() }) {
		return
	}
	switch b.Plot {
	case "difference":
		b.differences(results)
	case "cost":
		b.costs(results)
	default:
		b.values(results)
	}
	b.Tables = append(b.Tables, b.sweepTable(results))
	b.page.Summary = fmt.Sprintf("Swept %s over %s.", b.over.Name, plural(len(results), "value"))
}

// sweptParameter returns the parameter that the sweep is over, or "" if it is over
// another setting.
func (p *Plan) sweptParameter() string {
	setting, _ := p.Case.Setting(p.over.Name)
	return setting.Parameter
}

// sweepAxis is logarithmic for values that grow by factors.
func (b *builder) sweepAxis() plot.Axis {
	v := b.over.Values
	n := len(v)
	return plot.Axis{Label: b.Symbol(b.over.Name), Log: n > 2 && slices.Min(v) > 0 && v[n-1] >= 8*v[0] && v[n-1]-v[n-2] > 3*(v[1]-v[0])}
}

// titleOver returns what to call a method's numbers over a whole sweep.
func titleOver(method string, results []*study.Result) string {
	found := make([]study.MethodResult, len(results))
	for i, r := range results {
		found[i] = truth(r)
	}
	return titleOf(method, found...)
}

// curve returns one statistic at each point, with its bars. The name need not be a method's.
func (b *builder) curve(name string, results []*study.Result, at func(*study.Result) study.Summary) plot.Series {
	s := plot.Series{Name: name, Label: titleOver(name, results), Color: methodColor(name), Style: plot.DotsAndLine}
	for i, r := range results {
		if summary := at(r); summary.Count > 0 {
			middle, low, high := b.spread(summary)
			s.X, s.Y, s.Low, s.High = append(s.X, b.over.Values[i]), append(s.Y, middle), append(s.Low, low), append(s.High, high)
		}
	}
	return s
}

// overSeeds summarises a number over the seeds that have it.
func overSeeds(number func(study.SeedResult) (float64, bool)) func(*study.Result) study.Summary {
	return func(r *study.Result) study.Summary {
		var values []float64
		for _, run := range r.Runs {
			if v, ok := number(run); ok {
				values = append(values, v)
			}
		}
		return study.Summarize(values)
	}
}

// secondsOf gives a method's time on a seed where it has a result.
func secondsOf(method string) func(study.SeedResult) (float64, bool) {
	return func(run study.SeedResult) (float64, bool) {
		return run.Methods[method].Seconds, run.Methods[method].Sensitivity != nil
	}
}

func (b *builder) values(results []*study.Result) {
	for _, objective := range b.objectives {
		f := b.add(objective, plot.Figure{
			Title: b.derivative(objective), X: b.sweepAxis(), Y: plot.Axis{Label: b.derivative(objective)},
			Caption: "The " + b.statName() + " over the seeds. A triangle is off the scale.",
		})
		for _, method := range b.Case.Methods {
			summary := func(r *study.Result) study.Summary { return r.Summary[method][objective] }
			f.Series = append(f.Series, b.curve(method, results, summary))
		}
		f.Y = steadyRange(f.Y, f.Series)
	}
	if b.sweptParameter() != b.wrt() || b.base.File != 0 {
		return
	}
	half := (slices.Max(b.over.Values) - slices.Min(b.over.Values)) / float64(2*len(results)+1)
	for _, objective := range b.objectives {
		means := b.curve(b.average(objective), results, overSeeds(func(run study.SeedResult) (float64, bool) {
			v, ok := run.Average[objective]
			return v, ok
		}))
		means.Style = plot.Dots
		f := b.add("average-"+objective, plot.Figure{
			Title: b.average(objective) + " and its computed slopes", X: b.sweepAxis(), Y: plot.Axis{Label: b.average(objective)},
			Caption: "The average itself. A method that is right draws its strokes along the dots.",
		})
		for _, method := range b.Case.Methods {
			strokes := plot.Series{Name: method, Label: titleOver(method, results), Color: methodColor(method)}
			for i, x := range means.X {
				if summary := results[slices.Index(b.over.Values, x)].Summary[method][objective]; summary.Count > 0 {
					slope, _, _ := b.spread(summary)
					strokes.X = append(strokes.X, x-half, x+half, math.NaN())
					strokes.Y = append(strokes.Y, means.Y[i]-half*slope, means.Y[i]+half*slope, math.NaN())
				}
			}
			f.Series = append(f.Series, strokes)
		}
		if f.Series = append(f.Series, means); len(means.Y) > 1 {
			low, high := slices.Min(means.Low), slices.Max(means.High)
			f.Y = padded(f.Y, low-0.1*(high-low), high+0.1*(high-low))
		}
	}
}

// steadyRange fits an axis to the methods with the shortest bars and to most of
// the others' middles, so that one wild method does not flatten the rest.
func steadyRange(a plot.Axis, series []plot.Series) plot.Axis {
	series = slices.DeleteFunc(slices.Clone(series), func(s plot.Series) bool { return s.Y == nil || unbounded(s.Name) })
	if len(series) == 0 {
		return a
	}
	var middles []float64
	widths := mapped(series, func(s plot.Series) float64 {
		middles = append(middles, s.Y...)
		bars := slices.Clone(s.High)
		for i := range bars {
			bars[i] -= s.Low[i]
		}
		return study.Summarize(bars).Median
	})
	all, usual := study.Summarize(middles), slices.Sorted(slices.Values(widths))[(len(widths)-1)/2]
	reach := 2 * (all.Q3 - all.Q1)
	low, high := max(slices.Min(middles), all.Q1-reach), min(slices.Max(middles), all.Q3+reach)
	for i, s := range series {
		if widths[i] <= 3*usual {
			low, high = min(low, slices.Min(s.Y)-widths[i]), max(high, slices.Max(s.Y)+widths[i])
		}
	}
	low, high = widened(low, high, 0.3)
	return padded(a, low, high)
}

// differences plots each method's distance from the last one, seed by seed.
func (b *builder) differences(results []*study.Result) {
	methods := b.Case.Methods
	reference, name := methods[len(methods)-1], b.Symbol(b.over.Name)
	for _, objective := range b.objectives {
		f := b.add("difference-"+objective, plot.Figure{
			Title: b.derivative(objective) + ": distance from " + inText(titleOver(reference, results)),
			X:     plot.Axis{Label: name, Log: slices.Min(b.over.Values) > 0}, Y: plot.Axis{Label: "distance", Log: true},
			Caption: "The " + b.statName() + " of the difference on the same trajectory. The guides show two rates of decay.",
		})
		for _, method := range methods[:len(methods)-1] {
			f.Series = append(f.Series, b.curve(method, results, overSeeds(func(run study.SeedResult) (float64, bool) {
				v, ok := run.Methods[method].Sensitivity[objective]
				w, alsoOK := run.Methods[reference].Sensitivity[objective]
				return math.Abs(v - w), ok && alsoOK
			})))
		}
		if first := f.Series[0]; len(first.X) > 0 && f.X.Log {
			for i, label := range []string{"1/" + name, "1/√" + name} {
				guide := mapped(b.over.Values, func(x float64) float64 { return first.Y[0] * math.Pow(first.X[0]/x, 1/float64(i+1)) })
				f.Series = append(f.Series, plot.Series{Name: label, Color: shade(i), Style: plot.Dashed, X: b.over.Values, Y: guide})
			}
		}
	}
}

func (b *builder) costs(results []*study.Result) {
	f := b.add("cost", plot.Figure{
		Title: "Cost of one seed", X: b.sweepAxis(), Y: plot.Axis{Label: "seconds", Log: true},
		Caption: "Measured on this machine, from the finished trajectory to the sensitivities.",
	})
	for _, method := range b.Case.Methods {
		f.Series = append(f.Series, b.curve(method, results, overSeeds(secondsOf(method))))
	}
	if b.sweptParameter() != "" || b.over.Name == "L" || b.over.Name == "dx" {
		b.positiveExponents()
	}
}

func (b *builder) positiveExponents() {
	positive := plot.Series{Name: "positive exponents", Style: plot.DotsAndLine}
	for i, at := range b.points {
		r := at.base
		r.Kind, r.Length = job.Lyapunov, b.lyapunovLength(200)
		r.Count = exponentsIn(at.c.Layout(), b.System.Cost.UnstableLength)
		if reply := b.ask(r); reply != nil {
			positive.X, positive.Y = append(positive.X, b.over.Values[i]), append(positive.Y, float64(reply.Lyapunov.Positive))
			if reply.Lyapunov.Exponents[r.Count-1] > 0 {
				b.Warnings = append(b.Warnings, fmt.Sprintf("At %s = %g all %d exponents computed are positive, so there may be more.", b.over.Name, b.over.Values[i], r.Count))
			}
		}
	}
	b.add("positive", plot.Figure{
		Title: "Positive Lyapunov exponents", X: b.sweepAxis(), Y: plot.Axis{Label: "count"}, Series: []plot.Series{positive},
		Caption: "Shadowing in the time domain must follow each of these directions. The frequency-domain methods need not.",
	})
}

func (b *builder) sweepTable(results []*study.Result) plot.Table {
	t := plot.Table{Caption: "Trajectories over the whole sweep. Those with a warning are in the statistics; the Compare view shows what it says."}
	t.Header = []string{"method", "seeds", "warned", "failed"}
	for _, method := range b.Case.Methods {
		c := count(method, results...)
		t.Rows = append(t.Rows, []string{titleOver(method, results), strconv.Itoa(c.ran), strconv.Itoa(c.warned), strconv.Itoa(c.failed)})
	}
	return t
}
