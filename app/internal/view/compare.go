package view

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/shadowlab/app/internal/job"
	"example.com/shadowlab/app/internal/plot"
	"example.com/shadowlab/core/study"
)

const (
	compareFields = "fields"
	// curveSection is there only if the case has the method that finds the curve.
	curveSection = "curve"
)

var compareView = View{
	Name: "compare", Title: "Compare", Stage: true, Cost: (*Plan).everySeed,
	Sections: []section{
		{compareFields, "The flow u, and its sensitivity v", []string{"show", "scale", "lines"}, buildFields},
		{"seeds", "The slopes, seed by seed", []string{"stat"}, buildSeeds},
		{curveSection, "The average itself", nil, buildCurve},
		{"methods", "One seed, method by method", nil, buildMethods},
	},
}

func buildFields(b *builder) {
	s := b.fields(b.Case.Methods)
	if s.Reply == nil {
		return
	}
	caption := "The flow is chaotic: at a slightly different " + b.Symbol(b.wrt()) + ", the same start gives an unrelated picture."
	switch kind := s.Seed.Flow.Kind; {
	case s.Seed.Steady:
		caption = "The solution is steady, or on its way there."
	case kind != study.Chaotic && kind != "":
		caption = "The flow is " + s.Seed.Flow.String() + "."
	case b.Embed == "figure" && b.chosen() == nil: // the next caption speaks of it, and there is no stage to show it
		caption = "The flow is chaotic. Its shadow, not drawn, is a run at a changed " + b.Symbol(b.wrt()) + " that stays close."
	}
	flow := b.field("u", "The flow u"+b.arguments(), "u", caption, s.Grids[job.U])[0]
	var panels []*plot.Figure
	figures := map[string]*plot.Figure{}
	for _, method := range b.Case.Methods {
		solution, ok := s.solutions[method]
		if !ok {
			continue
		}
		added := b.field(method, b.fieldTitle(method), "v", s.caption(method), solution.V)
		if figures[method] = added[0]; !unbounded(method) {
			panels = append(panels, added...)
		}
	}
	if b.Scale == "shared" {
		shareScale(panels)
	}
	if b.Staged() {
		if b.stage(s, flow, figures); b.compactStage() {
			b.Figures = slices.DeleteFunc(b.Figures, func(f *plot.Figure) bool { return !f.Staged })
		}
	} else if !b.HasContours() {
		b.attractor(s)
	}
	b.report(b.Case.Methods, s.results, figures)
}

func (p *Plan) fieldTitle(method string) string {
	return "v" + p.arguments() + ": " + methodTitle(method)
}

// caption says what to see in a method's v. That of an approximate method can be far
// larger than the exact one, and that is the thing to see.
func (s shown) caption(method string) string {
	const striking = 3 // times the exact v
	m := study.MethodNamed(method)
	if m.Caption == "" || s.Seed.Steady {
		return "The sensitivity of u, by " + m.Help + "."
	}
	exact, known := s.solutions[baseline]
	if !known || m.Kind != study.Approximate {
		return m.Caption
	}
	times := floats.Norm(s.solutions[method].Size, 2) / floats.Norm(exact.Size, 2)
	if times < striking || math.IsInf(times, 0) || math.IsNaN(times) {
		return m.Caption
	}
	return fmt.Sprintf("%s It resonates, so this v is %s times as large.",
		m.Caption, plot.Number(plot.Rounded(times, 2), 2))
}

func shareScale(panels []*plot.Figure) {
	limit := 0.0
	for _, f := range panels {
		if f.Field != nil {
			limit = max(limit, f.Field.Limit)
		}
		for _, s := range f.Series {
			limit = max(limit, 1.05*slices.Max(s.Y), -1.05*slices.Min(s.Y))
		}
	}
	for _, f := range panels {
		if f.Field != nil {
			f.Field.Limit = limit
		} else {
			f.Y.Min, f.Y.Max = -limit, limit
		}
	}
}

// attractor draws the last variable against the first, with the first method's v
// as short strokes.
func (b *builder) attractor(s shown) {
	names, u := b.plotted(), s.Grids[job.U][0]
	last := len(names) - 1
	if last == 0 || s.Seed.Steady {
		return
	}
	across, up := mat.Col(nil, 0, u.Values), mat.Col(nil, last, u.Values)
	f := b.add("attractor", plot.Figure{
		Title: "The attractor", X: plot.Axis{Label: names[0]}, Y: plot.Axis{Label: names[last]},
		Caption: "The trajectory.",
		Series:  []plot.Series{{Name: "trajectory", Color: plot.Faint, X: across, Y: up}},
	})
	if last > 1 {
		f.Caption = "The trajectory, seen along " + strings.Join(names[1:last], ", ") + "."
	}
	at := slices.IndexFunc(b.Case.Methods, func(method string) bool { return s.solutions[method].V != nil })
	if at < 0 {
		return
	}
	method := b.Case.Methods[at]
	v, strokes := s.solutions[method].V[0], methodSeries(method, plot.Line, nil, nil)
	// The longer strokes cross about a fifteenth of the picture.
	stepFor := func(i int, values []float64) float64 {
		column := mat.NewDense(v.Values.RawMatrix().Rows, 1, mat.Col(nil, i, v.Values))
		return (slices.Max(values) - slices.Min(values)) / 15 / plot.Limit(plot.Grid{Values: column})
	}
	step := plot.Rounded(min(stepFor(0, across), stepFor(last, up)), 1)
	if !(step > 0) { // the flow is at rest
		return
	}
	for j := 0; j < min(len(across), v.Values.RawMatrix().Rows); j += 1 + len(across)/350 {
		strokes.X = append(strokes.X, across[j], across[j]+step*v.Values.At(j, 0), math.NaN())
		strokes.Y = append(strokes.Y, up[j], up[j]+step*v.Values.At(j, last), math.NaN())
	}
	f.Series = append(f.Series, strokes)
	f.Caption = fmt.Sprintf("Each stroke is the shadowing direction: where that point moves when %s grows by %s.",
		b.Symbol(b.wrt()), plot.Number(step, 2))
}

func buildMethods(b *builder) {
	b.takeOffstage()
	s := b.fields(b.Case.Methods)
	run, begun, _ := b.seed(b.Shown(), b.numbers)
	if !begun || s.Reply == nil {
		return
	}
	if b.base.File == 0 {
		b.Title = fmt.Sprintf("Seed %d, method by method", b.Shown())
	}
	b.Tables = append(b.Tables, b.methodTable(run))
	if b.Case.Wrt == "all" {
		b.Tables = append(b.Tables, b.gradientTable(run))
	}

	caption := "The time mean of v is only a part of a slope. The time dilation η adds the rest, by changing how long " +
		"the shadow lingers where."
	ran := func(method string) bool { return run.Methods[method].Sensitivity != nil }
	if own := b.caption("methods-mean", ran).Text; own != "" && !s.Seed.Steady {
		caption = own
	}
	mean := b.profile("Time mean of v", "mean v", caption)
	history := plot.Figure{
		Title: "Residual history", X: plot.Axis{Label: "iteration"}, Y: plot.Axis{Label: "relative residual", Log: true},
		Caption: "A falling line converges. A rising one diverges, and gives no result.",
	}
	for _, method := range b.Case.Methods {
		if solution, ok := s.solutions[method]; ok && !unbounded(method) {
			mean.Series = append(mean.Series, b.along(method, methodColor(method), solution.Mean)...)
		}
		if h := run.Methods[method].History; len(h) > 1 {
			style := plot.Line
			if len(h) < 30 {
				style = plot.DotsAndLine
			}
			history.Series = append(history.Series, methodSeries(method, style, steps(1, 1, len(h)), h))
		}
	}
	if mean.Series != nil {
		b.add("mean", tamed(mean))
	}
	if history.Series != nil {
		b.add("residuals", history)
	}
	if _, ok := s.solutions[exploding]; ok {
		b.growth(b.Case.Methods, s)
	}
}

func (b *builder) methodTable(run study.SeedResult) plot.Table {
	t := plot.Table{Caption: "Time runs from the finished trajectory to the sensitivities, and is longer on a first run, while the browser compiles. " +
		"The residual is relative, in the system that each method solves or approximates."}
	reference := run.Methods[baseline].Sensitivity
	t.Header = []string{"method"}
	for _, objective := range b.objectives {
		if t.Header = append(t.Header, b.derivative(objective)); reference != nil {
			t.Header = append(t.Header, "− "+inText(methodTitle(baseline)))
		}
	}
	t.Header = append(t.Header, "time", "residual")
	for _, method := range b.Case.Methods {
		m, ran := run.Methods[method]
		if !ran {
			continue
		}
		row := []string{titleOf(method, m)}
		for _, objective := range b.objectives {
			value, difference := "failed", ""
			if v, ok := m.Sensitivity[objective]; ok {
				if value = plot.Number(v, 4); m.StdErr != nil {
					value = withError(v, m.StdErr[objective])
				}
				if method != baseline {
					difference = plot.Number(v-reference[objective], 2)
				}
			}
			if row = append(row, value); reference != nil {
				row = append(row, difference)
			}
		}
		residual := ""
		if m.Residual != 0 {
			residual = plot.Number(m.Residual, 2)
		}
		t.Rows = append(t.Rows, append(row, duration(m.Seconds), residual))
	}
	return t
}

func (b *builder) gradientTable(run study.SeedResult) plot.Table {
	t := plot.Table{Caption: "Sensitivities to every parameter."}
	t.Header = []string{"method"}
	for _, method := range b.Case.Methods {
		gradient := run.Methods[method].Gradient
		if gradient == nil {
			continue
		}
		t.Header = t.Header[:1]
		row := []string{methodTitle(method)}
		for _, parameter := range Parameters(b.Case) {
			for _, objective := range b.objectives {
				t.Header = append(t.Header, b.derivativeBy(parameter, objective))
				row = append(row, plot.Number(gradient[parameter][objective], 4))
			}
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// within writes v to the digits that matter beside the given spread.
func within(v, spread float64) string {
	if spread <= 0 || v == 0 {
		return plot.Number(v, 4)
	}
	digits := 2 + math.Floor(math.Log10(math.Abs(v))) - math.Floor(math.Log10(spread))
	return plot.Number(v, int(max(1, min(digits, 5))))
}

func withError(v, stderr float64) string { return within(v, stderr) + " ± " + plot.Number(stderr, 2) }

func duration(seconds float64) string {
	switch {
	case seconds == 0:
		return ""
	case seconds < 1:
		return plot.Number(1000*seconds, 2) + " ms"
	}
	return plot.Number(seconds, 2) + " s"
}
