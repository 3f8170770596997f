package view

import (
	"fmt"

	"example.com/shadowlab/app/internal/job"
	"example.com/shadowlab/app/internal/plot"
	"example.com/shadowlab/core/study"
)

var chaosView = View{
	Name: "chaos", Title: "Chaos", More: "How fast nearby runs part",
	Check: (*Plan).checkCount, Cost: chaosCost,
	Sections: []section{
		{"tangent", "Why the plain tangent fails", []string{"show", "lines"}, buildTangent},
		{"lyapunov", "Lyapunov spectrum", []string{"count"}, buildLyapunov},
	},
}

func chaosCost(p *Plan, c study.Case) (int64, float64) {
	const exponentsPerAverage = 30 // cost as much as one long average
	bytes, first := p.firstSeed(c)
	_, long := costBy(averaging, c)
	return bytes, first + long*float64(p.exponentCount())/exponentsPerAverage
}

func buildTangent(b *builder) {
	// An approximate method does not solve the tangent equation, so it is left out.
	methods := methodsThat(b.Case.Methods, func(m study.Method) bool { return m.Kind != study.Approximate })
	methods = including(methods, exploding)
	s := b.fields(methods)
	if s.Reply == nil {
		return
	}
	b.growth(methods, s)
	figures := map[string]*plot.Figure{}
	if tangent, ok := s.solutions[exploding]; ok {
		figures[exploding] = b.field("field", b.fieldTitle(exploding), "v", s.caption(exploding), tangent.V)[0]
	}
	b.report([]string{exploding}, map[string]study.MethodResult{exploding: s.results[exploding]}, figures)
}

func (b *builder) growth(methods []string, s shown) {
	f := b.add("growth", plot.Figure{
		Title: "Size of v", X: plot.Axis{Label: "t"}, Y: plot.Axis{Label: "|v(t)|, root mean square", Log: true},
		Caption: "In chaos the plain tangent climbs this log scale without end, on average at the largest Lyapunov " +
			"exponent. Shadowing solutions stay bounded.",
	})
	if s.Seed.Steady {
		f.Caption = "This flow is steady, so the plain tangent levels off. Only in chaos does it fail."
	}
	for _, method := range methods {
		if solution, ok := s.solutions[method]; ok {
			f.Series = append(f.Series, methodSeries(method, plot.Line, solution.Times, solution.Size))
		}
	}
}

// exponentCount is by default enough to close the Kaplan–Yorke sum.
func (p *Plan) exponentCount() int {
	if p.Count > 0 {
		return p.Count
	}
	return exponentsIn(p.System.Layout, p.System.Cost.DimensionLength)
}

func buildLyapunov(b *builder) {
	r := b.about(job.Lyapunov)
	r.Count, r.Length = b.exponentCount(), b.lyapunovLength(500)
	reply := b.ask(r)
	if reply == nil {
		return
	}
	l := reply.Lyapunov
	b.Warnings = b.warnings("", l.Findings...)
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
		Caption: fmt.Sprintf("Growth rates of perturbations over %s time units. Each one above zero is a "+
			"direction in which the tangent explodes.", plot.Number(l.Length, 2)),
	})
}
