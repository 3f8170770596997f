package view

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/mat"

	"example.com/shadowlab/app/internal/job"
	"example.com/shadowlab/app/internal/plot"
	"example.com/shadowlab/core/study"
)

// This file runs the flow of the Push view, and draws its recent past.

const (
	// A reel holds reelRows states, and gains rowsPerSecond of them as it plays.
	reelRows, rowsPerSecond = 720, 60
	// A picture that stands still has been pushed for its last pushedRows.
	pushedRows = 2 * reelRows / 3
	// Contours span fieldSpan times the system's T, and a trail on an attractor one T.
	fieldSpan = 3
	// firstRun is how long a new reel may hold up the page.
	firstRun = 10 * time.Millisecond
)

// Reel is a flow that goes on without end. Its figure shares its memory, and so is always up to date.
type Reel struct {
	// of is the request for the flow without a push, which has ended at the state start.
	of    job.Request
	start []float64
	// steered is the case to go on with, as the text of its push and its strength. next holds it until it is taken up.
	steered string
	next    *study.Case
	live    *study.Live
	fault   error
	// past holds those columns of the state, with the newest row last.
	past    plot.Grid
	columns []int
	figure  *plot.Figure
	// owed counts the rows that are due, and since those since the push last changed.
	owed  float64
	since int
	// wasPushed says whether live has a push.
	wasPushed bool
	// widened says that the figure's scale follows a large flow, and must be taken again when that has changed.
	widened bool
}

// Steer makes the plan's reel go on under a push and a strength, if it can. One that stands still
// runs on until their effect shows.
func (p *Plan) Steer(push, strength string, still bool) {
	r, c := p.Reel, p.Case
	if r.live == nil || r.of != p.calm.bare || r.steered == push+" "+strength || c.Set(PushSetting, push) != nil {
		return
	}
	_ = c.Set(StrengthSetting, strength) // without a push there is none
	if r.steered, r.next = push+" "+strength, &c; still {
		r.owed = max(r.owed, pushedRows)
	}
	if r.fault != nil { // its last state was on the way to blowing up
		r.rewind(p.calm.c)
	}
}

// rewind forgets the past, and goes back to the end of the flow without a push.
func (r *Reel) rewind(calm study.Case) {
	first := mapped(r.columns, func(i int) float64 { return r.start[i] })
	r.past.Values = mat.NewDense(reelRows, len(first), slices.Repeat(first, reelRows))
	r.owed, r.figure = reelRows, nil
	r.live, r.fault = calm.Live(r.start)
}

// Run goes on for some seconds of play, but stops work after the patience. It returns how many rows are
// new, and whether the view must be built again.
func (r *Reel) Run(seconds float64, patience time.Duration) (added int, rebuild bool) {
	if r.live == nil || r.fault != nil {
		return 0, false
	}
	r.owed = max(r.owed, math.Mod(r.owed, 1)+seconds*rowsPerSecond) // a slow machine plays slowly, and runs up no debt
	raw := r.past.Values.RawMatrix()
	for began := time.Now(); r.owed >= 1 && time.Since(began) < patience; added++ {
		if r.fault = r.step(); r.fault != nil {
			break
		}
		rebuild = rebuild || r.widened && (r.since == reelRows/4 || r.since == reelRows)
		raw.Data = raw.Data[raw.Cols:]
		for _, i := range r.columns {
			raw.Data = append(raw.Data, r.live.State()[i])
		}
	}
	r.past.Values.SetRawMatrix(raw)
	if rebuild || r.figure != nil && r.figure.Outgrown() {
		r.figure, rebuild = nil, true
	}
	return added, rebuild || r.fault != nil
}

func (r *Reel) step() error {
	if r.next != nil && r.owed <= pushedRows {
		live, err := r.next.Live(r.live.State())
		if err != nil {
			return err
		}
		if r.since = 0; !isPushed(*r.next) && !r.wasPushed {
			r.since = reelRows
		}
		r.live, r.next, r.wasPushed = live, nil, isPushed(*r.next)
	}
	r.owed, r.since = r.owed-1, r.since+1
	return r.live.Advance(context.Background(), r.past.DT)
}

// Behind says whether rows are still due.
func (r *Reel) Behind() bool { return r.owed >= 1 && r.fault == nil }

// Changed returns how far up the picture the push last changed, as a share of it. It is negative if that is long past.
func (r *Reel) Changed() float64 { return 1 - float64(r.since)/reelRows }

// load starts a reel from the end of the flow u, which has no push.
func (b *builder) load(u plot.Grid, last []float64) {
	layout, span := b.System.Layout, b.Case.Times().T
	columns := layout.Order()[:min(3, len(b.plotted()))]
	if b.HasContours() {
		span, columns = fieldSpan*span, nil
		for node := 0; node < layout.Nodes; node += 1 + layout.Nodes/1000 {
			columns = append(columns, layout.Index(b.pushedField(), node))
		}
		x := layout.Positions()
		u.DX = (x[min(1, len(x)-1)] - x[0]) * float64(1+layout.Nodes/1000)
	}
	u.DT = span / reelRows
	r := b.Reel
	*r = Reel{of: b.calm.bare, start: last, past: u, columns: columns, since: reelRows}
	r.rewind(b.calm.c)
	b.Steer(b.Case.Get(PushSetting), b.Case.Get(StrengthSetting), true)
	patience := time.Duration(math.MaxInt64)
	if b.Live {
		patience = firstRun
	}
	r.Run(0, patience)
}

func buildLive(b *builder) {
	b.seek()
	b.page.Summary = b.Text
	calm := b.ask(b.calm.bare.As(job.Fields))
	if calm == nil {
		return
	}
	if b.Reel == nil {
		b.Reel = &Reel{}
	}
	r, u := b.Reel, calm.Grids[job.U][b.pushedField()]
	if r.of != b.calm.bare {
		b.load(u, calm.Last)
	}
	if r.figure == nil {
		r.figure = b.reelFigure(u)
	}
	if !b.Live && isPushed(b.Case) {
		b.add("shape", b.shapeFigure())
	}
	f := b.add("flow", *r.figure)
	if b.Desk = b.Live; !b.Live && b.HasContours() && isPushed(b.Case) {
		f.Marks = []plot.Mark{horizontal("", pushColor, r.Changed()*reelRows*r.past.DT)}
		f.Caption += " The push begins at the dashed line."
	}
	if r.fault == nil {
		return
	}
	b.page.Summary = Sentence(r.fault.Error())
	if isPushed(b.Case) {
		b.page.Summary = "That push was too strong: the flow blew up, and has been stopped."
		b.page.Remedies[b.page.Summary] = Remedy{Label: "Undo", Settings: []study.Assignment{{Name: StrengthSetting, Value: "0"}}}
	}
	f.Warnings = []string{b.page.Summary}
}

// reelFigure takes its colours and its point of view from the flow u, which has no push. Only a flow
// that has gone far beyond that gets wider scales.
func (b *builder) reelFigure(u plot.Grid) *plot.Figure {
	past := b.Reel.past
	span := plot.Number(reelRows*past.DT, 2)
	f := &plot.Figure{Title: "The flow " + b.symbols()[b.pushedField()]}
	if b.HasContours() {
		f.X, f.Y = plot.Axis{Label: b.coordinate()}, plot.Axis{Label: "t"}
		limit, now := plot.Rounded(1.2*plot.Limit(u), 2), past.Values.RawRowView(reelRows-1)
		largest := max(slices.Max(now), -slices.Min(now))
		if b.Reel.widened = largest > profileReach*limit; b.Reel.widened {
			limit = largest
		}
		f.Field = &plot.Field{Grid: past, Label: b.symbols()[b.pushedField()], Limit: plot.Rounded(limit, 2)}
		if f.Caption = "The present is at the top, above the last " + span + " time units."; b.Live {
			stageFigure(f)
			f.Film.Endless, f.Film.Range = true, plot.Axis{Min: -profileReach * f.Field.Limit, Max: profileReach * f.Field.Limit}
		}
		return f
	}
	rows, both := u.Values.RawMatrix().Rows, u
	if u.Values = u.Values.Slice(0, rows, 0, len(b.Reel.columns)).(*mat.Dense); len(b.Reel.columns) < 3 {
		both.Values = &mat.Dense{} // axes must hold all that the push does
		both.Values.Stack(u.Values, past.Values)
	}
	f.Title, f.Staged = "The attractor", b.Live
	f.Caption = fmt.Sprintf("The trail is the last %s time units. Behind it is the flow without a push.", span)
	b.film(f, both, &plot.Film{
		DT: past.DT, Endless: true, Behind: u.Values,
		Tracks: []plot.Track{{Name: "the pushed flow", Color: pushColor, Width: 2.4, States: past.Values}},
	})
	return f
}

func (b *builder) shapeFigure() plot.Figure {
	shape := Shape(b.Case, b.Case.Get(PushSetting))
	f := b.profile("The push", "shape", "It is added to the right-hand side, times the strength "+
		b.Case.Get(StrengthSetting)+".")
	x := steps(1, 1, len(shape))
	if b.hasGrid() {
		x = steps(0, b.System.Layout.Length()/float64(len(shape)-1), len(shape))
	}
	if f.Series = []plot.Series{{Name: "push", Color: pushColor, X: x, Y: shape}}; !b.HasContours() {
		f.Series[0].Style = plot.Dots
	}
	return f
}
