package view

import (
	"fmt"
	"slices"
	"strings"

	"example.com/shadowlab/app/internal/job"
	"example.com/shadowlab/app/internal/plot"
	"example.com/shadowlab/core/study"
)

var flowView = View{
	Name: "flow", Title: "Flow", More: "Spectra, means, and what drives the slope",
	Cost: (*Plan).everySeed,
	Sections: []section{
		{"forcing", "What drives the sensitivity", []string{"show", "lines"}, buildForcing},
		{"spectra", "Spectra", nil, buildSpectra},
		{"means", "Time means", nil, buildMeans},
	},
}

func (b *builder) forcing() {
	if reply := b.ask(b.about(job.Forcing)); reply != nil {
		b.field("forcing", "Forcing "+b.forcingLabel(), b.forcingLabel(), "How a change of the parameter pushes on the flow. v is the response to it.", reply.Grids[job.Force])
	}
}

func buildForcing(b *builder) {
	methods := b.spectral()
	s := b.fields(methods)
	b.forcing()
	if s.Reply == nil {
		return
	}
	eta := b.add("eta", plot.Figure{
		Title: "Time dilation η(t)", X: plot.Axis{Label: "t"}, Y: plot.Axis{Label: "η"},
		Caption: "How much faster the shadow's clock runs, which keeps v normal to the flow. RbS holds it constant.",
	})
	for _, method := range methods {
		if solution, ok := s.solutions[method]; ok {
			eta.Series = append(eta.Series, methodSeries(method, plot.Line, solution.Times, solution.Eta))
		}
	}
	for _, objective := range b.objectives {
		f := b.profile("Where "+b.derivative(objective)+" comes from", "integrand",
			"The sensitivity is the area under this curve, so it shows which part of the domain decides it.")
		if !b.HasContours() {
			f.Caption = "Each variable's share of the sensitivity."
		}
		for _, method := range methods {
			if shares := s.solutions[method].Integrand[objective]; shares != nil {
				f.Series = append(f.Series, b.along(method, methodColor(method), b.density(shares))...)
			}
		}
		if f.Series != nil {
			b.add("integrand-"+objective, tamed(f))
		}
	}
	b.report(methods, s.results, nil)
}

func buildSpectra(b *builder) {
	reply := b.ask(b.about(job.Spectra))
	if reply == nil {
		return
	}
	s, cutoff := reply.Spectra, float64(b.Case.Harmonics())/b.Case.T
	f := b.add("power", plot.Figure{
		Title: "Power spectra of the flow",
		X:     plot.Axis{Label: "frequency f = ω/2π", Log: true}, Y: plot.Axis{Label: "power density", Log: true},
		Marks: []plot.Mark{vertical("cut-off q/T", plot.Ink, cutoff)},
		Caption: fmt.Sprintf("Smoothed over a run of %s time units. The methods see only the frequencies left of "+
			"the cut-off.", plot.Number(s.Length, 2)),
	})
	peak := 0.0
	for i, component := range s.Components {
		if b.componentName(component) == "" {
			continue
		}
		f.Series = append(f.Series, plot.Series{
			Name: b.componentName(component), Color: shade(i + 1), X: s.Frequency[1:], Y: s.Power[i][1:],
		})
		peak = max(peak, slices.Max(s.Power[i]))
	}
	f.Y.Min, f.Y.Max = 1e-10*peak, 3*peak
}

func buildMeans(b *builder) {
	methods := b.spectral()
	r := b.about(job.Means)
	r.Methods = strings.Join(methods, ",")
	var all []*job.Profiles
	for r.Seed = b.Case.Seed; r.Seed < b.Case.Seed+b.Case.Runs; r.Seed++ {
		if reply := b.ask(r); reply != nil {
			all = append(all, reply.Means)
		}
	}
	if all == nil {
		return
	}
	b.Title = "Time means over " + plural(len(all), "seed")
	across := func(profile func(*job.Profiles) []float64) (mean, median []float64) {
		for node := range all[0].U {
			var values []float64
			for _, p := range all {
				if v := profile(p); v != nil {
					values = append(values, v[node])
				}
			}
			if s := study.Summarize(values); s.Count > 0 {
				mean, median = append(mean, s.Mean), append(median, s.Median)
			}
		}
		return mean, median
	}
	single := func(id, label, caption string, profile func(*job.Profiles) []float64) {
		mean, _ := across(profile)
		b.add(id, b.profile("Mean of "+label, "mean "+label, caption)).Series = b.along("", plot.Ink, mean)
	}
	single("u", "u", "The mean flow, about which RbS linearises.", func(p *job.Profiles) []float64 { return p.U })
	single("u2", "u²", "The mean energy.", func(p *job.Profiles) []float64 { return p.Square })
	single("forcing", b.forcingLabel(), "The steady part of the forcing.", func(p *job.Profiles) []float64 { return p.Forcing })
	f := b.add("v", b.profile("Mean of v", "mean v", "The median over the seeds at each point, since a few seeds are far out."))
	for _, method := range methods {
		_, median := across(func(p *job.Profiles) []float64 { return p.V[method] })
		f.Series = append(f.Series, b.along(method, methodColor(method), median)...)
	}
}
