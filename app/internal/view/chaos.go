package view

import (
	"fmt"
	"slices"

	"example.com/shadowlab/app/internal/job"
	"example.com/shadowlab/app/internal/plot"
)

var chaosSections = []section{
	{"tangent", "Why the plain tangent fails", []string{"show", "lines"}, buildTangent},
	{"lyapunov", "Lyapunov spectrum", []string{"count"}, buildLyapunov},
}

func buildTangent(b *builder) {
	// One iteration of RbS does not solve the tangent equation, so it is left out.
	methods := slices.DeleteFunc(slices.Clone(b.Case.Methods), func(name string) bool { return name != "harmonic" && slices.Contains(quick, name) })
	if !slices.Contains(methods, "tangent") {
		methods = append(methods, "tangent")
	}
	s := b.fields(methods)
	if s.Reply == nil {
		return
	}
	b.growth(methods, s)
	if tangent, ok := s.solutions["tangent"]; ok {
		b.field("field", "v"+b.arguments()+" by tangent", "v", fieldCaptions["tangent"], tangent.V)
	}
	b.report([]string{"tangent"}, s.results)
}

func (b *builder) growth(methods []string, s shown) {
	f := b.add("growth", plot.Figure{
		Title: "Size of v", X: plot.Axis{Label: "t"}, Y: plot.Axis{Label: "|v(t)|, root mean square", Log: true},
		Caption: "In chaos the plain tangent climbs this log scale without end, on average at the largest Lyapunov exponent. Shadowing solutions stay bounded.",
	})
	for _, method := range methods {
		if solution, ok := s.solutions[method]; ok {
			f.Series = append(f.Series, methodSeries(method, plot.Line, steps(0, solution.V.DT, len(solution.Size)), solution.Size))
		}
	}
}

// exponentCount is by default enough to close the Kaplan–Yorke sum of KS.
func (p *Plan) exponentCount() int {
	if p.Count > 0 {
		return p.Count
	}
	return min(p.size(), 4+int(p.Case.L/4))
}

func buildLyapunov(b *builder) {
	r := b.about(job.Lyapunov)
	if r.Count = b.exponentCount(); b.gridded() {
		r.Length = 5000 // half the engine's default, which takes too long in a browser
	}
	reply := b.ask(r)
	if reply == nil {
		return
	}
	l := reply.Lyapunov
	b.Warnings = l.Warnings
	dimension := plot.Number(l.KaplanYorke, 3)
	if !l.Closed {
		dimension = "at least " + dimension + " (more exponents would settle it)"
	}
	b.Text = fmt.Sprintf("This flow has %s (more than one standard error above zero). The largest exponent is %s, and the Kaplan–Yorke dimension is %s.",
		plural(l.Positive, "positive exponent"), withError(l.Exponents[0], l.StdErr[0]), dimension)
	b.page.Summary = b.Text
	dots := plot.Series{Name: "exponent ± standard error", Style: plot.Dots, X: steps(1, 1, len(l.Exponents)), Y: l.Exponents}
	for i, exponent := range l.Exponents {
		dots.Low, dots.High = append(dots.Low, exponent-l.StdErr[i]), append(dots.High, exponent+l.StdErr[i])
	}
	b.add("spectrum", plot.Figure{
		Title: "Lyapunov exponents", X: plot.Axis{Label: "index"}, Y: plot.Axis{Label: "λ"},
		Series: []plot.Series{dots}, Marks: []plot.Mark{horizontal("", plot.Ink, 0)},
		Caption: fmt.Sprintf("Growth rates of perturbations over %g time units. Each one above zero is a direction in which the tangent explodes.", l.Length),
	})
}
