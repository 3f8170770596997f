package view

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.com/shadowlab/app/internal/job"
	"example.com/shadowlab/app/internal/plot"
)

var adjointView = View{
	Name: "adjoint", Title: "Adjoint", More: "Every parameter from one solve",
	Check: (*Plan).withCalm, Cost: (*Plan).firstSeed,
	Sections: []section{
		{"adjoint", "The adjoint", []string{"objective", "via", "show", "lines"}, buildAdjoint},
	},
}

func (p *Plan) checkObjective() error {
	if !slices.Contains(p.objectives, p.ChosenObjective()) {
		return fmt.Errorf("objective cannot be %.40q; choose one of %s", p.Objective, strings.Join(p.objectives, ", "))
	}
	return nil
}

// ChosenObjective returns the objective of a view that is about only one, by default the last.
func (p *Plan) ChosenObjective() string {
	return cmp.Or(p.Objective, p.objectives[len(p.objectives)-1])
}

func buildAdjoint(b *builder) {
	r := b.about(job.Adjoint)
	r.Methods, r.Objective = b.Via, b.ChosenObjective()
	name := b.average(r.Objective)
	b.Text = "One transposed solve gives the sensitivity of " + name + " to every parameter at once, " +
		"and this method's prediction for a push anywhere."
	reply := b.ask(r)
	if reply == nil {
		return
	}
	adjoint := reply.Adjoint
	b.Warnings = b.warnings("", adjoint.Findings...)
	b.field("field", "Adjoint of "+name+", by "+methodTitle(b.Via), "w",
		"This method's prediction, unchecked, of how a brief push at each place and time changes "+name+".",
		reply.Grids[job.Response])
	if b.chosen() == nil || slices.Contains(b.chosen(), b.ID) || slices.Contains(b.chosen(), b.ID+"-push") {
		b.add("push", b.predicted(adjoint.Mean))
	}

	t := plot.Table{Caption: "Every parameter's sensitivity, from that one solve on this seed."}
	t.Header = []string{"parameter s", "d" + name + "/ds"}
	for _, parameter := range Parameters(b.Case) {
		t.Rows = append(t.Rows, []string{b.Symbol(parameter), plot.Number(adjoint.Gradient[parameter], 4)})
	}
	b.Tables = append(b.Tables, t)
	b.page.Summary = b.derivative(r.Objective) + " is " + plot.Number(adjoint.Gradient[b.wrt()], 4) + "."
}

// predicted sets the adjoint's time mean beside the measured map, which is that of the flow without a push.
func (b *builder) predicted(mean []float64) plot.Figure {
	name := b.average(b.ChosenObjective())
	f := b.profile("A steady push's effect on "+name+": predicted by "+methodTitle(b.Via), "d"+name+" per unit push",
		"The coloured prediction is the adjoint's time mean, on this one seed. ")
	f.Series, f.Marks = b.along(b.Via, methodColor(b.Via), b.density(mean)), []plot.Mark{horizontal("", plot.Faint, 0)}
	if b.base.File != 0 || isPushed(b.Case) {
		f.Caption += "Long runs cannot check it for a file or under a push, and it may be wrong even in sign."
		return f
	}
	f.Series = append(f.Series, b.measured(b.pushMap())...)
	if f.Caption += "Where it parts from the map that long runs measure, trust the map"; b.HasContours() && len(b.plotted()) > 1 {
		f.Caption += ", which is for a push on " + b.symbols()[b.pushedField()]
	}
	f.Caption += "."
	return f
}
