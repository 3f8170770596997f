package view

import (
	"fmt"
	"math/cmplx"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"example.com/shadowlab/app/internal/job"
	"example.com/shadowlab/app/internal/plot"
	"example.com/shadowlab/core/study"
)

var resolventView = View{
	Name: "resolvent", Title: "Resolvent", More: "The mean flow, one frequency at a time",
	Check: checkResolvent, Modes: (*Plan).size, Cost: resolventCost,
	Sections: []section{
		{"gains", "Gains of the resolvent R(ω)", []string{"show"}, buildCurves},
		{"shapes", "Optimal forcings and responses", []string{"omega", "mode", "viscosity"}, buildResolventShapes},
		{"band", "Which frequencies and modes carry the sensitivity", []string{"count"}, buildBand},
	},
}

func checkResolvent(p *Plan) error {
	if p.Mode > p.size() {
		return fmt.Errorf("mode cannot be %d; the resolvent has only %d", p.Mode, p.size())
	}
	return p.checkCount()
}

func resolventCost(p *Plan, c study.Case) (int64, float64) {
	const eigenSeconds = 1e-7 // times the cube of the state's size
	bytes, first := p.firstSeed(c)
	return bytes, first + eigenSeconds*float64(p.size()*p.size()*p.size())
}

func (b *builder) curveAt(nu float64) *job.Reply {
	r := b.about(job.Gains)
	r.Count, r.Nu = min(5, b.size()), nu
	return b.ask(r)
}

// chosenNu is the eddy viscosity of the modes that are shown.
func (p *Plan) chosenNu() float64 {
	if p.Viscosity == "on" && p.hasGrid() {
		return p.Case.Nu
	}
	return 0
}

// omega returns the chosen frequency, once it is known.
func (b *builder) omega() (omega float64, known bool) {
	if b.Omega >= 0 {
		return b.Omega, true
	}
	reply := b.curveAt(b.chosenNu())
	if reply == nil {
		return 0, false
	}
	gains := slices.Clone(reply.Gains.Gains[0])
	if b.System.Layout.Phases > 0 { // a forcing's hidden clock has the gain 1/ω, which is not the flow's peak
		floats.Mul(gains, reply.Gains.Omega)
	}
	return reply.Gains.Omega[floats.MaxIdx(gains)], true
}

func buildCurves(b *builder) {
	viscosities := []float64{0}
	if b.hasGrid() && b.Case.Nu > 0 {
		viscosities = append(viscosities, b.Case.Nu)
	}
	eigen := plot.Figure{
		Title: "Eigenvalues of the mean Jacobian", X: plot.Axis{Label: "growth rate, Re λ"}, Y: plot.Axis{Label: "frequency, Im λ"},
		Marks: []plot.Mark{vertical("", plot.Ink, 0)},
	}
	low, high := inf, 0.0
	for _, nu := range viscosities {
		reply := b.curveAt(nu)
		if reply == nil {
			continue
		}
		b.Warnings = b.warnings("", reply.Gains.Findings...)
		curve, id, name, method := reply.Gains, "plain", "without eddy viscosity", byResolvent
		caption := "The gain peaks beside eigenvalues close to the imaginary axis. RbS scatters when a harmonic kω₀ lands near one. Click to pick ω."
		if nu > 0 {
			id, name, method = "damped", fmt.Sprintf("with ν = %g", nu), byDamped
			caption = "Eddy viscosity moves the eigenvalues to the left, away from the axis, and the peaks flatten."
		}
		f := b.add(id, plot.Figure{Title: "Gains " + name, Caption: caption, X: plot.Axis{Label: "ω", Log: true}, Y: plot.Axis{Label: "σ", Log: true}, Picks: "omega"})
		for i, gains := range slices.Backward(curve.Gains) {
			s := plot.Series{Name: fmt.Sprintf("σ2 to σ%d", len(curve.Gains)), Color: plot.Faint, X: curve.Omega, Y: gains}
			if i == 0 {
				s.Name, s.Color = "σ1", methodColor(method)
			}
			f.Series = append(f.Series, s)
			low, high = min(low, slices.Min(gains)), max(high, slices.Max(gains))
		}
		f.Series = append(f.Series, plot.Series{Name: "1/ω", Style: plot.Dashed, X: curve.Omega, Y: mapped(curve.Omega, func(w float64) float64 { return 1 / w })})
		if omega, known := b.omega(); known && omega > 0 && nu == b.chosenNu() {
			f.Marks = []plot.Mark{vertical("chosen ω", shade(2), omega)}
		}
		// A forcing's hidden clock adds a zero, which says nothing about the flow.
		eigenvalues := slices.Clone(curve.Eigenvalues)
		sort.SliceStable(eigenvalues, func(i, j int) bool { return cmplx.Abs(eigenvalues[i]) < cmplx.Abs(eigenvalues[j]) })
		eigenvalues = eigenvalues[b.System.Layout.Phases:]
		growth := mapped(eigenvalues, func(z complex128) float64 { return real(z) })
		eigen.Series = append(eigen.Series, plot.Series{
			Name: name, Color: methodColor(method), Style: plot.Dots, X: growth, Y: mapped(eigenvalues, func(z complex128) float64 { return imag(z) }),
		})
		if nu == 0 {
			unstable := floats.Count(func(v float64) bool { return v > 0 }, growth)
			eigen.Caption = fmt.Sprintf("Without eddy viscosity %d of %d are unstable. Triangles mark those far to the left.", unstable, len(growth))
			b.page.Summary = "The largest gain is " + plot.Number(slices.Max(curve.Gains[0]), 3) + "."
			if most := slices.Max(growth); b.hasGrid() && most > 0 {
				eigen.X.Min, eigen.X.Max = -4*most, 1.5*most
			}
		}
	}
	for _, f := range b.Figures {
		f.Y.Min, f.Y.Max = low/1.5, 2*high
	}
	if eigen.Series != nil {
		b.add("eigenvalues", eigen)
	}
}

func buildResolventShapes(b *builder) {
	if !b.hasGrid() {
		b.Options = []string{"omega", "mode"}
	}
	omega, known := b.omega()
	if !known {
		return
	}
	r := b.about(job.Resolvent)
	r.Omega, r.Nu, r.Count = omega, b.chosenNu(), min(b.Mode+1, b.size())
	reply := b.ask(r)
	if reply == nil {
		return
	}
	b.Title += " at ω = " + plot.Number(omega, 3)
	part, label := cmplx.Abs, "magnitude"
	var forcing []float64
	if omega == 0 {
		part, label = func(z complex128) float64 { return real(z) }, "value"
		if means := b.ask(b.about(job.Means)); means != nil && floats.Norm(means.Means.Forcing, 2) > 0 {
			forcing = slices.Clone(means.Means.Forcing)
			floats.Scale(1/floats.Norm(forcing, 2), forcing)
		}
	}
	modes := reply.Resolvent
	for i := b.Mode - 1; i < r.Count; i++ {
		f := b.add([]string{"mode", "next"}[i-b.Mode+1], b.profile(fmt.Sprintf("Mode %d, gain %s", i+1, plot.Number(modes.Gains[i], 3)), label,
			"Where to force at this frequency, and where the flow then responds. Each has unit norm."))
		f.Series = slices.Concat(
			b.along("forcing Φ", shade(1), mapped(modes.Forcings[i], part)),
			b.along("response Ψ", shade(2), mapped(modes.Responses[i], part)),
		)
		if forcing != nil {
			f.Series = append(f.Series, b.along("mean "+b.forcingLabel(), plot.Ink, forcing)...)
			f.Caption = "The real mean forcing excites this mode only as far as it overlaps Φ. Each has unit norm."
		}
	}
}

func buildBand(b *builder) {
	methods, objective := including(b.spectral(), byResolvent), b.objectives[len(b.objectives)-1]
	s := b.fields(methods)
	if s.Reply == nil {
		return
	}
	for _, method := range methods {
		if shares := s.solutions[method].ByHarmonic[objective]; shares != nil {
			b.add(method, plot.Figure{
				Title: b.derivative(objective) + " from the band [−f, f]", X: plot.Axis{Label: "frequency f = ω/2π"}, Y: plot.Axis{Label: b.derivative(objective)},
				Series:  []plot.Series{methodSeries(method, plot.Line, steps(0, 1/b.Case.T, len(shares)), floats.CumSum(make([]float64, len(shares)), shares))},
				Marks:   []plot.Mark{horizontal("", plot.Ink, 0)},
				Caption: "The sum over the harmonics up to f. Where it goes flat, higher frequencies add nothing.",
			})
		}
	}
	r := b.about(job.Ranks)
	if r.Count = b.Count; r.Count < 1 {
		r.Count = min(40, b.size())
	} else if r.Count == 1 {
		return // one point is no curve
	}
	reply := b.ask(r)
	if reply == nil {
		return
	}
	for _, objective := range b.objectives {
		f := b.add("rank-"+objective, plot.Figure{
			Title: b.derivative(objective) + " by RbS at rank r",
			X:     plot.Axis{Label: "modes kept at each frequency, r"}, Y: plot.Axis{Label: b.derivative(objective)},
			Series:  []plot.Series{methodSeries(byResolvent, plot.DotsAndLine, steps(1, 1, r.Count), reply.Ranks[objective])},
			Caption: "RbS with each resolvent cut to its r largest gains.",
		})
		if full, ok := s.results[byResolvent].Sensitivity[objective]; ok && b.Case.Rank == 0 && b.Case.Iterations == 1 {
			f.Marks = []plot.Mark{horizontal("full rank", plot.Ink, full)}
		}
	}
}
