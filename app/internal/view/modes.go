package view

import (
	"fmt"

	"example.com/shadowlab/app/internal/job"
	"example.com/shadowlab/app/internal/plot"
	"example.com/shadowlab/core/study"
)

var modesView = View{
	Name: "modes", Title: "Harmonic modes", More: "The pushes that are amplified most",
	Check: checkModes, Modes: (*Plan).modeCount, Cost: modesCost,
	Sections: []section{
		{"gains", "Singular values of the harmonic operator H", []string{"count", "overlay"}, buildGains},
		{"shapes", "An optimal forcing and its response", []string{"mode", "show", "lines"}, buildShapes},
	},
}

func checkModes(p *Plan) (err error) {
	switch {
	case p.Count > p.unknowns():
		return fmt.Errorf("count cannot be %d; the harmonic operator has only %d modes", p.Count, p.unknowns())
	case p.Mode > p.modeCount():
		return fmt.Errorf("mode cannot be %d; only %d are computed, so raise count first", p.Mode, p.modeCount())
	case p.Overlay != "" && p.base.File == 0:
		_, p.overlay, err = p.expand("T=" + p.Overlay)
	}
	return err
}

func modesCost(p *Plan, c study.Case) (int64, float64) {
	const modesPerSolve = 3 // cost as much as one factorisation
	bytes, solve := costBy(baseline, c)
	return bytes, solve * (1 + float64(p.modeCount())/modesPerSolve)
}

// unknowns counts those of the harmonic operator.
func (p *Plan) unknowns() int { return (2*p.Case.Harmonics() + 1) * (p.size() + 1) }

func (p *Plan) modeCount() int {
	if p.Count > 0 {
		return p.Count
	}
	return min(20, p.unknowns())
}

func (p *Plan) modesRequest() job.Request {
	r := p.about(job.Modes)
	r.Count = p.modeCount()
	return r
}

func buildGains(b *builder) {
	r := b.modesRequest()
	reply := b.ask(r)
	if reply == nil {
		return
	}
	modes, index := reply.Modes, steps(1, 1, r.Count)
	b.Warnings = b.warnings("", modes.Findings...)
	b.page.Summary = "The largest gain is " + plot.Number(modes.Gains[0], 4) + "."
	gains := b.add("values", plot.Figure{
		Title: "Leading gains", X: plot.Axis{Label: "mode i"}, Y: plot.Axis{Label: "σ", Log: true}, Picks: "mode",
		Series:  []plot.Series{{Name: fmt.Sprintf("T = %g", b.Case.T), Color: methodColor(baseline), Style: plot.DotsAndLine, X: index, Y: modes.Gains}},
		Marks:   []plot.Mark{vertical("", plot.Ink, float64(b.Mode))},
		Caption: "H takes a forcing to v and η, and amplifies mode i by σ. Click to see a mode.",
	})
	for i, at := range b.overlay {
		if r.Case = at.base.Case; at.c.T == b.Case.T {
			continue
		}
		if other := b.ask(r); other != nil {
			gains.Series = append(gains.Series, plot.Series{Name: fmt.Sprintf("T = %g", at.c.T), Color: shade(i + 1), X: index, Y: other.Modes.Gains})
		}
	}
	b.add("projections", plot.Figure{
		Title: "Each mode's share of the forcing", X: plot.Axis{Label: "mode i"}, Y: plot.Axis{Label: "Φ · " + b.forcingLabel(), Log: true}, Picks: "mode",
		Series:  []plot.Series{{Style: plot.Dots, X: index, Y: modes.Projections}},
		Caption: "A large gain matters only as far as the real forcing points along its mode.",
	})
	for _, objective := range b.objectives {
		b.add("truncated-"+objective, plot.Figure{
			Title: b.derivative(objective) + " from r modes", X: plot.Axis{Label: "modes kept, r"}, Y: plot.Axis{Label: b.derivative(objective)},
			Series:  []plot.Series{{Name: "truncated", Color: methodColor(baseline), X: index, Y: modes.Truncated[objective]}},
			Marks:   []plot.Mark{horizontal("all modes", plot.Ink, modes.Full[objective])},
			Caption: "The sum over the first r modes, against the full solve.",
		})
	}
}

func buildShapes(b *builder) {
	r := b.modesRequest()
	if modes := b.store.Ask(r); modes == nil || modes.Error != "" {
		return // one job at a time, so that all use one factorisation
	}
	r.Kind, r.Mode = job.Shape, b.Mode
	shape := b.ask(r)
	b.forcing()
	if shape != nil {
		b.field("optimal", fmt.Sprintf("Optimal forcing Φ of mode %d", b.Mode), "Φ", "The forcing that this mode amplifies. Compare it with the real one.", shape.Grids[job.Force])
	}
	s := b.fields([]string{baseline})
	if v, ok := s.solutions[baseline]; ok {
		b.field("v", b.fieldTitle(baseline), "v", "The real response, a weighted sum of all the modes' responses.", v.V)
	}
	if shape != nil {
		b.field("response", fmt.Sprintf("Response Ψ of mode %d", b.Mode), "Ψ", "Where this mode's response is strong, v may have a spot.", shape.Grids[job.Response])
	}
}
