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
	Check: checkAdjoint, Cost: (*Plan).firstSeed,
	Sections: []section{
		{"adjoint", "The adjoint", []string{"objective", "via", "show", "lines"}, buildAdjoint},
	},
}

func checkAdjoint(p *Plan) error {
	if !slices.Contains(p.objectives, p.AdjointObjective()) {
		return fmt.Errorf("objective cannot be %.40q; choose one of %s", p.Objective, strings.Join(p.objectives, ", "))
	}
	return nil
}

// AdjointObjective returns the objective of the adjoint view, by default the last.
func (p *Plan) AdjointObjective() string {
	return cmp.Or(p.Objective, p.objectives[len(p.objectives)-1])
}

func buildAdjoint(b *builder) {
	r := b.about(job.Adjoint)
	r.Methods, r.Objective = b.Via, b.AdjointObjective()
	name := b.average(r.Objective)
	b.Text = "One transposed solve gives the sensitivity of " + name + " to every parameter at once, " +
		"and this method's prediction for a push anywhere."
	reply := b.ask(r)
	if reply == nil {
		return
	}
	adjoint := reply.Adjoint
	b.Warnings = b.warnings("", adjoint.Findings...)
	b.field("field", "Adjoint of "+name, "w",
		"How much this method predicts that a brief push at each place and time changes "+name+".",
		reply.Grids[job.Response])
	f := b.add("push", b.profile("Predicted effect of a steady push on "+name, "d"+name+" per unit push",
		"The adjoint's time mean, which is this method's prediction. Long runs may contradict it, even in sign: a shadow "+
			"repeats the flow's pattern, and a push can change that."))
	f.Series = b.along(b.Via, methodColor(b.Via), b.density(adjoint.Mean))
	f.Marks = []plot.Mark{horizontal("", plot.Ink, 0)}

	t := plot.Table{Caption: "Every parameter's sensitivity, from that one solve on this seed."}
	t.Header = []string{"parameter s", "d" + name + "/ds"}
	for _, parameter := range Parameters(b.Case) {
		t.Rows = append(t.Rows, []string{b.Symbol(parameter), plot.Number(adjoint.Gradient[parameter], 4)})
	}
	b.Tables = append(b.Tables, t)
	b.page.Summary = b.derivative(r.Objective) + " is " + plot.Number(adjoint.Gradient[b.wrt()], 4) + "."
}
