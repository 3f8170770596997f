package view

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/shadowlab/app/internal/job"
	"example.com/shadowlab/app/internal/plot"
	"example.com/shadowlab/core/study"
)

var compareSections = []section{
	{"fields", "The flow and its shadow", []string{"show", "scale", "lines"}, buildFields},
	{"seeds", "Sensitivities, seed by seed", []string{"stat"}, buildSeeds},
	{"methods", "One seed, method by method", nil, buildMethods},
}

var fieldCaptions = map[string]string{
	"harmonic":   "How u shifts per unit change of the parameter, with every frequency coupled. It stays bounded.",
	"rbs":        "One pass through the mean flow's resolvent, as published. Compare its scale with harmonic's.",
	"rbs-damped": "The same pass with eddy viscosity, which is our own variant and a model.",
	"tangent":    "The plain tangent. In chaos it grows until only its last moments show.",
}

func buildFields(b *builder) {
	s := b.fields(b.Case.Methods)
	if s.Reply == nil {
		return
	}
	caption := "The chaotic solution whose long-time averages we differentiate."
	if s.Seed.Steady {
		caption = "The solution is steady, or on its way there."
	}
	b.field("u", "Solution u"+b.arguments(), "u", caption, s.Grids[job.U])
	var panels []*plot.Figure
	for _, method := range b.Case.Methods {
		solution, ok := s.solutions[method]
		if !ok {
			continue
		}
		caption := fieldCaptions[method]
		if caption == "" || s.Seed.Steady {
			caption = "The sensitivity of u, by " + method + ": " + methodInfo(method).Help + "."
		}
		f := b.field(method, "v"+b.arguments()+" by "+method, "v", caption, solution.V)
		if method != "tangent" {
			panels = append(panels, f)
		}
	}
	if b.Scale == "shared" {
		shareScale(panels)
	}
	if !b.gridded() {
		b.Options = []string{"show", "scale"}
		b.attractor(s)
	}
	b.report(b.Case.Methods, s.results)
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

// attractor draws z against x, with the first method's v as short strokes.
func (b *builder) attractor(s shown) {
	u := s.Grids[job.U].Values
	f := b.add("attractor", plot.Figure{
		Title: "The attractor", X: plot.Axis{Label: "x"}, Y: plot.Axis{Label: "z"},
		Caption: "The trajectory, seen along y.",
		Series:  []plot.Series{{Name: "trajectory", Color: "#9aa3ad", X: mat.Col(nil, 0, u), Y: mat.Col(nil, 2, u)}},
	})
	at := slices.IndexFunc(b.Case.Methods, func(method string) bool { return s.solutions[method].V.Values != nil })
	if at < 0 {
		return
	}
	method := b.Case.Methods[at]
	v, strokes := s.solutions[method].V, methodSeries(method, plot.Line, nil, nil)
	step := 3 / plot.Limit(v)
	rows, _ := u.Dims()
	for j := 0; j < rows; j += 1 + rows/350 {
		x, z := u.At(j, 0), u.At(j, 2)
		strokes.X = append(strokes.X, x, x+step*v.Values.At(j, 0), math.NaN())
		strokes.Y = append(strokes.Y, z, z+step*v.Values.At(j, 2), math.NaN())
	}
	f.Series = append(f.Series, strokes)
	f.Caption = fmt.Sprintf("Each stroke is the shadowing direction: where that point moves when %s grows by %s.", Symbol(b.wrt()), plot.Number(step, 2))
}

func buildMethods(b *builder) {
	s := b.fields(b.Case.Methods)
	run, found, _ := b.seed(b.Shown(), b.numbers)
	if found == 0 || s.Reply == nil {
		return
	}
	if b.base.File == 0 {
		b.Title = fmt.Sprintf("Seed %d, method by method", b.Shown())
	}
	b.Tables = append(b.Tables, b.methodTable(run))
	if b.Case.Wrt == "all" {
		b.Tables = append(b.Tables, b.gradientTable(run))
	}

	caption := "The time mean of the sensitivity."
	if b.wrt() == "c" && !s.Seed.Steady {
		caption = "Away from the walls, raising c just lowers u by as much, so v averages near −1."
	}
	mean := b.profile("Time mean of v", "mean v", caption)
	history := plot.Figure{
		Title: "Residual history", X: plot.Axis{Label: "iteration"}, Y: plot.Axis{Label: "relative residual", Log: true},
		Caption: "A falling line converges. A rising one diverges, and gives no result.",
	}
	for _, method := range b.Case.Methods {
		if solution, ok := s.solutions[method]; ok && method != "tangent" {
			mean.Series = append(mean.Series, b.along(method, MethodColor(method), solution.Mean))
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
	if _, ok := s.solutions["tangent"]; ok {
		b.growth(b.Case.Methods, s)
	}
}

func (b *builder) methodTable(run study.SeedResult) Table {
	t := Table{Caption: "Time runs from the finished trajectory to the sensitivities, and is longer on a first run, while the browser compiles. " +
		"The residual is relative, in the system that each method solves or approximates."}
	reference := run.Methods["harmonic"].Sensitivity
	t.Header = []string{"method"}
	for _, objective := range b.objectives {
		if t.Header = append(t.Header, b.derivative(objective)); reference != nil {
			t.Header = append(t.Header, "− harmonic")
		}
	}
	t.Header = append(t.Header, "time", "residual")
	for _, method := range b.Case.Methods {
		m, ran := run.Methods[method]
		if !ran {
			continue
		}
		row := []string{method}
		for _, objective := range b.objectives {
			value, difference := "failed", ""
			if v, ok := m.Sensitivity[objective]; ok {
				if value = plot.Number(v, 4); m.StdErr != nil {
					value = withError(v, m.StdErr[objective])
				}
				if method != "harmonic" {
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

func (b *builder) gradientTable(run study.SeedResult) Table {
	t := Table{Caption: "Sensitivities to every parameter."}
	t.Header = []string{"method"}
	for _, method := range b.Case.Methods {
		gradient := run.Methods[method].Gradient
		if gradient == nil {
			continue
		}
		t.Header = t.Header[:1]
		row := []string{method}
		for _, parameter := range b.parameters() {
			for _, objective := range b.objectives {
				t.Header = append(t.Header, "d"+average(objective)+"/d"+Symbol(parameter))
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
