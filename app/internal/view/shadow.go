package view

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/shadowlab/app/internal/job"
	"example.com/shadowlab/app/internal/plot"
	"example.com/shadowlab/core/study"
)

var shadowView = View{
	Name: "shadow", Title: "Shadow", Cost: shadowCost,
	Sections: []section{
		{"play", "Three runs", []string{"delta", "show"}, buildPlay},
		{"slope", "From the shadow to the slope", nil, buildSlope},
		{"direction", "The shadow, and the linear v", nil, buildDirection},
	},
	extras: []section{
		{"hunt", "The hunt for a shadow", []string{HuntPad}, buildHunt},
		{curveSection, "The average against the parameter", nil, buildCurve},
	},
}

// shadowSolves is how many linear solves a shadow costs, roughly.
const shadowSolves = 20

func shadowCost(p *Plan, c study.Case) (int64, float64) {
	bytes, first := p.firstSeed(c)
	_, solve := costBy(baseline, c)
	return bytes, first + shadowSolves*min(solve, first)
}

const (
	sameStartColor plot.Color = "#d8405a"
	shadowColor    plot.Color = "#17b3bd"
	sameStartName             = "same start"
	shadowName                = "shadow"
)

// ShadowDelta returns the change of the parameter that the Shadow view is at.
func (p *Plan) ShadowDelta() float64 {
	if p.Delta == 0 {
		return p.Case.ShadowDelta()
	}
	return p.Delta
}

func (b *builder) runs() *job.Runs {
	r := b.about(job.Shadow)
	r.Delta = b.ShadowDelta()
	if reply := b.ask(r); reply != nil {
		return reply.Runs
	}
	return nil
}

func buildPlay(b *builder) {
	runs := b.runs()
	if runs == nil {
		return
	}
	here, there := b.moved(0), b.moved(runs.Delta)
	f := b.add("runs", plot.Figure{Title: "The flow, and two runs at a changed " + b.Symbol(b.wrt())})
	b.film(f, runs.U[0], &plot.Film{DT: runs.U[0].DT, Tracks: threeTracks(runs, ", "+here, ", "+there)})
	f.Caption = fmt.Sprintf("Both coloured runs solve the equation at %s. The red one starts exactly where the flow does. "+
		"The shadow starts a little elsewhere, and stays with the flow to the end.", there)
	f.Warnings = b.warnings("", runs.Findings...)

	if b.HasContours() {
		apart := b.field("apart", "Same start minus the flow", "difference",
			"In chaos the difference grows until it is as large as the flow.", runs.SameStartDifference)
		near := b.field("near", "Shadow minus the flow", "difference",
			"On the same colour scale, this difference stays faint.", runs.Difference)
		for i, g := range runs.U {
			for _, f := range []*plot.Figure{apart[i], near[i]} {
				f.Field.Limit, f.Timing = plot.Limit(g)/2, plot.FillsUp
			}
		}
	}
	b.add("distance", b.distanceFigure(runs))
	b.page.Summary = fmt.Sprintf(b.delta("At δ = %.3g the shadow stays within %s of the flow; the run from the same start gets %s away."),
		runs.Delta, plot.Number(slices.Max(runs.Distance), 2), plot.Number(slices.Max(runs.SameStartDistance), 2))
}

// threeTracks returns the flow, the run from the same start, and the shadow, which is wide enough to show around the
// flow. Here and there end their names.
func threeTracks(runs *job.Runs, here, there string) []plot.Track {
	return []plot.Track{
		{Name: "the flow" + here, Width: 1.8, States: runs.U[0].Values},
		{Name: sameStartName + there, Color: sameStartColor, Width: 1.4, States: runs.SameStart[0].Values},
		{Name: shadowName + there, Color: shadowColor, Width: 5, States: runs.Follower[0].Values},
	}
}

// moved says what the parameter is after a change, as in "c = 0.55".
func (p *Plan) moved(delta float64) string {
	_, own := p.parameter(p.wrt())
	return typography.Replace(fmt.Sprintf("%s = %.6g", p.Symbol(p.wrt()), own+delta))
}

// film makes a figure play a film. Its axes come from the flow u alone, so that they
// stand still while δ changes.
func (b *builder) film(f *plot.Figure, u plot.Grid, film *plot.Film) {
	const room = 0.1 // around the flow, as a share of its range
	axis := func(label string, values []float64) plot.Axis {
		low, high := slices.Min(values), slices.Max(values)
		return padded(plot.Axis{Label: label}, low-room*(high-low), high+room*(high-low))
	}
	names := b.symbols()
	shown := min(3, len(names))
	switch {
	case b.HasContours():
		film.Positions, f.Wide = steps(u.X0, u.DX, u.Values.RawMatrix().Cols), true
		f.X, f.Y = plot.Axis{Label: b.coordinate(), Max: u.Length}, axis(names[0], u.Values.RawMatrix().Data)
	case shown == 1:
		f.X, f.Y = plot.Axis{Label: "t"}, axis(names[0], mat.Col(nil, 0, u.Values))
	case shown == 2:
		f.X, f.Y = axis(names[0], mat.Col(nil, 0, u.Values)), axis(names[1], mat.Col(nil, 1, u.Values))
	default:
		film.Space = plot.NewSpace(names[:shown], u.Values)
		f.X, f.Y = plot.Axis{Label: "across"}, plot.Axis{Label: "up"}
	}
	for i, track := range film.Tracks {
		if rows, cols := track.States.Dims(); !b.HasContours() && cols > shown {
			film.Tracks[i].States = track.States.Slice(0, rows, 0, shown).(*mat.Dense)
		}
	}
	f.Film, f.Series = film, append(film.Path(plot.Turn{}), film.At(1, plot.Turn{})...)
}

func (b *builder) sampleTimes(count int) []float64 { return steps(0, b.Case.T/float64(count), count) }

func (b *builder) distanceFigure(runs *job.Runs) plot.Figure {
	times := b.sampleTimes(len(runs.Distance))
	return plot.Figure{
		Title: "Distance from the flow", Timing: plot.Cursor,
		X: plot.Axis{Label: "t", Max: b.Case.T}, Y: plot.Axis{Label: "distance", Log: true},
		Series: []plot.Series{
			{Name: sameStartName, Color: sameStartColor, X: times, Y: runs.SameStartDistance},
			{Name: shadowName, Color: shadowColor, X: times, Y: runs.Distance},
		},
		Caption: b.delta("Chaos pulls the same start away. The shadow's distance stays in proportion to δ."),
	}
}

func buildSlope(b *builder) {
	runs := b.runs()
	if runs == nil {
		return
	}
	b.Text = "The shadow does what the flow does, so the luck of this one trajectory cancels between their averages. " +
		b.delta("What is left, over δ, is the slope. The shadow's clock also runs a little fast or slow, by the time dilation η. ") +
		"That changes how long it lingers where, and η's part of the slope counts this."
	t := plot.Table{Caption: b.delta("Each average's change over δ, on this one trajectory.")}
	t.Header = []string{"slope", "by the shadow", "of which η adds", "by the same start"}
	for _, objective := range b.objectives {
		shadow, same := runs.Running[objective], runs.SameStartRunning[objective]
		times, late := b.sampleTimes(len(shadow)), len(shadow)/4
		f := b.add(objective, plot.Figure{
			Title: "The slope of " + b.average(objective) + ", as the runs go on",
			X:     plot.Axis{Label: "t", Max: b.Case.T}, Y: plot.Axis{Label: b.derivative(objective)},
			Series: []plot.Series{
				{Name: sameStartName, Color: sameStartColor, X: times, Y: same},
				{Name: shadowName, Color: shadowColor, X: times, Y: shadow, Width: 2.5},
			},
			Caption: fmt.Sprintf("Averages from 0 to t. By the shadow the slope comes to %s, and its clock gives %s of "+
				"that. By the run from the same start it comes to %s, which is partly chance.",
				plot.Number(runs.Slope[objective], 3), plot.Number(runs.Dilation[objective], 2),
				plot.Number(runs.SameStartSlope[objective], 3)),
		})
		// The shadow sets the scale, since the other run's luck grows without bound as δ shrinks.
		low, high := min(0, slices.Min(shadow[late:])), max(0, slices.Max(shadow[late:]))
		reach := 2 * (high - low)
		low, high = max(min(low, slices.Min(same[late:])), low-reach), min(max(high, slices.Max(same[late:])), high+reach)
		f.Y = padded(f.Y, 1.2*low, 1.2*high)
		slope := runs.Slope[objective]
		f.Marks = []plot.Mark{horizontal("its slope, "+plot.Number(slope, 3), shadowColor, slope)}
		row := []string{b.derivative(objective)}
		for _, values := range []study.Values{runs.Slope, runs.Dilation, runs.SameStartSlope} {
			row = append(row, plot.Number(values[objective], 3))
		}
		t.Rows = append(t.Rows, row)
	}
	times := b.sampleTimes(len(runs.Clock))
	b.add("clock", plot.Figure{
		Title: "The shadow's clock", X: plot.Axis{Label: "t", Max: b.Case.T}, Y: plot.Axis{Label: "its own time minus t"},
		Series: []plot.Series{{
			Name: shadowName, Color: shadowColor, X: times, Y: floats.SubTo(make([]float64, len(times)), runs.Clock, times),
		}},
		Caption: b.delta("Where this falls, the shadow takes less time than the flow over the same stretch. Its slope is η δ."),
	})
	b.Warnings = b.warnings("", runs.Findings...)
	b.Tables = []plot.Table{t}
}

func buildDirection(b *builder) {
	runs := b.runs()
	if runs == nil {
		return
	}
	quotient := b.field("quotient", b.delta("(shadow − flow) / δ"), b.delta("(u′ − u)/δ"),
		"This is the difference of two solutions of the nonlinear equation.", runs.Quotient)
	linear := b.field("linear", "The linear v", "v",
		b.delta("That picture tends to this one as δ shrinks. The shadowing methods solve for v directly, and need no δ."), runs.Linear)
	b.Warnings = b.warnings("", runs.Findings...)
	for i := range linear {
		shareScale([]*plot.Figure{quotient[i], linear[i]})
	}
}
