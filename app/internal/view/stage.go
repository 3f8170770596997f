package view

import (
	"fmt"
	"slices"

	"example.com/shadowlab/app/internal/job"
	"example.com/shadowlab/app/internal/plot"
	"example.com/shadowlab/core/study"
)

// This file turns the first figures of a view into its stage, where they move.

const (
	// followSeconds is the most native time that the stage spends on a shadow.
	followSeconds = 3
	// A run has drifted off if it gets this many times as far from the flow as the shadow does.
	drifted = 3
	// A profile is cut off at this many times the limit of its colours.
	profileReach = 1.6
)

// Staged says whether the page shows a whole view that has a stage.
func (p *Plan) Staged() bool {
	return p.Live && p.Tab.Stage && p.chosen() == nil && p.Embed != "figure"
}

// stage sets the flow and each method's v moving. Named variables lead with their attractor.
func (b *builder) stage(s shown, flow *plot.Figure, byMethod map[string]*plot.Figure) {
	b.Stage, flow.Title = true, "The flow u"
	if first := b.symbols()[0]; b.HasContours() && first != "u" {
		flow.Title += ", here " + first
	}
	stageFigure(flow)
	for method, f := range byMethod {
		f.Title, f.Color = "v by "+methodTitle(method), methodColor(method)
		stageFigure(f)
	}
	first := study.MethodNamed(b.Case.Methods[0]) // its caption must say what v is
	if f := byMethod[first.Name]; f != nil && first.Kind == study.Exact && first.Name != baseline && !s.Seed.Steady {
		f.Caption = "v points from u to its shadow, for each unit of " + b.Symbol(b.wrt()) + "."
	}
	lead := flow
	if !b.HasContours() {
		if len(b.plotted()) == 1 || s.Seed.Steady {
			return
		}
		lead = &plot.Figure{ID: b.ID + "-attractor", Title: "The attractor", Caption: flow.Caption, Staged: true}
		flow.Caption, b.Figures = "u is all the variables together, here against time.", slices.Insert(b.Figures, 0, lead)
	}
	u := s.Grids[job.U][0]
	tracks := []plot.Track{{Name: "the flow", Width: 1.8, States: u.Values}}
	if runs := b.followers(s); runs != nil {
		tracks, lead.Caption = threeTracks(runs, "", ""), b.followersCaption(runs)
	}
	if b.HasContours() {
		lead.Film.Tracks = tracks
	} else {
		b.film(lead, u, &plot.Film{DT: u.DT, Tracks: tracks})
	}
}

// stageFigure gives a figure the time cursor and, if it has contours, their profile at that time.
func stageFigure(f *plot.Figure) {
	f.Staged, f.Timing = true, plot.Cursor
	if g := f.Field; g != nil {
		values, reach := g.Values.RawMatrix().Data, profileReach*g.Limit
		f.Film = &plot.Film{
			DT: g.DT, Positions: steps(g.X0, g.DX, g.Values.RawMatrix().Cols),
			Tracks: []plot.Track{{Color: f.Color, Width: 1.8, States: g.Values}},
			Range: padded(plot.Axis{Min: -reach, Max: reach},
				max(slices.Min(values), -reach), min(slices.Max(values), reach)),
		}
	}
}

// followers returns the shadow and the run from the same start, if they are cheap and have come. Where
// there is no shadow the stage does without, and the Shadow view says why.
func (b *builder) followers(s shown) *job.Runs {
	_, inTime := costBy(shooting, b.Case)
	_, inFrequency := costBy(baseline, b.Case)
	if shadowSolves*min(inTime, inFrequency) > followSeconds || s.Seed.Steady || b.base.File != 0 {
		return nil
	}
	r := b.about(job.Follow)
	r.Delta = b.Case.ShadowDelta()
	if reply := b.store.Ask(r); reply != nil {
		return reply.Runs
	}
	return nil
}

func (b *builder) followersCaption(runs *job.Runs) string {
	format := "At %s, a run from the same start drifts off, but a shadow stays close."
	if slices.Max(runs.SameStartDistance) < drifted*slices.Max(runs.Distance) {
		format = "Two runs at %s: one from the same start, and a shadow."
	}
	caption := fmt.Sprintf(format, b.moved(runs.Delta))
	if runs.Delta < runs.Asked {
		caption += " None was found further away."
	}
	return caption
}

// takeOffstage moves the figures that the stage has no room for, those of further fields, to this section.
func (b *builder) takeOffstage() {
	if !b.Staged() {
		return
	}
	stage := b.page.Sections[0]
	for _, f := range stage.Figures {
		if !f.Staged {
			b.Figures = append(b.Figures, f)
		}
	}
	stage.Figures = slices.DeleteFunc(stage.Figures, func(f *plot.Figure) bool { return !f.Staged })
}
