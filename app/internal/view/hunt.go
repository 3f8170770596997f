package view

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/shadowlab/app/internal/job"
	"example.com/shadowlab/app/internal/plot"
	"example.com/shadowlab/core/system"
)

// This file draws the hunt for a shadow: the visitor shifts the start of a run at the changed
// parameter, and sees how long it stays with the flow.

// HuntPad is the ID of the figure in which the start is dragged, and Solved the option's value
// that shows the shadow.
const HuntPad, Solved = "hunt-start", "shadow"

const (
	// mostTries bounds the trail.
	mostTries = 200
	// A run is close while it is within closeShare of the flow's widest range.
	closeShare = 0.12
	// The pad reaches padReach times as far as the shadow's start lies.
	padReach = 1.6
)

// Trail holds the starts that have been tried in one hunt, for the pad to show.
type Trail struct {
	of    job.Request
	tries []try
	best  try
}

type try struct {
	plot.Point
	time float64
}

// add keeps a try. One in another hunt starts a new trail.
func (t *Trail) add(of job.Request, next try) {
	if t.of != of {
		*t = Trail{of: of}
	}
	if !slices.Contains(t.tries, next) {
		t.tries = append(t.tries[max(0, len(t.tries)+1-mostTries):], next)
	}
	if next.time > t.best.time {
		t.best = next
	}
}

func dot(name string, color plot.Color, at plot.Point, radius float64) plot.Series {
	return plot.Series{Name: name, Color: color, Style: plot.Dots, X: []float64{at.X}, Y: []float64{at.Y}, Width: radius}
}

// dots draws each try the larger, the longer it stayed close.
func (t *Trail) dots(of job.Request) (dots []plot.Series) {
	const least, most = 1, 6 // radii
	if t.of != of {
		return nil
	}
	for _, try := range t.tries {
		dots = append(dots, dot("", "#9aa3ad", try.Point, least+(most-least)*math.Pow(try.time/t.best.time, 2)))
	}
	return append(dots, dot("your best, "+plot.Number(t.best.time, 3), "#c77c00", t.best.Point, most))
}

// HuntShares returns where the start has been dragged, as shares from −1 to 1 of the pad's reach.
func HuntShares(text string) (across, up float64, err error) {
	if _, err = fmt.Sscanf(text, "%g,%g", &across, &up); err != nil || !(max(math.Abs(across), math.Abs(up)) <= 1) {
		return 0, 0, fmt.Errorf("%s cannot be %.40q; use two numbers from -1 to 1, such as 0.5,0, or %s",
			HuntPad, text, Solved)
	}
	return across, up, nil
}

func checkHunt(p *Plan) (err error) {
	if l := p.System.Layout; l.Shape != system.Variables || l.Size() != 3 || l.Phases > 0 {
		return errors.New("the hunt needs a system of three variables that is not forced; choose another figure")
	}
	if p.Hunt != Solved {
		_, _, err = HuntShares(p.Hunt)
	}
	return err
}

func buildHunt(b *builder) {
	runs := b.runs()
	if runs == nil {
		return
	}
	// The pad is the plane of the way that the shadow's start lies in the last two variables,
	// and of the first. So it holds that start.
	u, names := runs.U[0], b.System.Layout.Fields
	from := u.Values.RawRowView(0)
	shift := floats.SubTo(make([]float64, 3), runs.Follower[0].Values.RawRowView(0), from)
	sin, cos := math.Sincos(math.Atan2(shift[2], shift[1]))
	at := plot.Point{X: math.Hypot(shift[1], shift[2]), Y: shift[0]}
	reach := padReach * max(at.X, math.Abs(at.Y), math.Abs(runs.Delta)/padReach/10)
	name, color, run := shadowName, shadowColor, runs.Follower[0]
	hunt, trail := b.about(job.Run), cmp.Or(b.Trail, &Trail{})
	hunt.Delta = runs.Delta
	if across, up, err := HuntShares(b.Hunt); err == nil {
		at = plot.Point{X: across * reach, Y: up * reach}
		r := hunt
		r.Start = [3]float64{from[0] + at.Y, from[1] + cos*at.X, from[2] + sin*at.X}
		reply := b.ask(r)
		if reply == nil {
			return
		}
		name, color, run = "your run", sameStartColor, reply.Grids[job.Response][0]
	}

	first, rows := beside(u.Values, run.Values)
	times, time := steps(0, u.DT, len(first)), float64(rows)*u.DT
	if b.Hunt != Solved && rows > 0 {
		trail.add(hunt, try{at, time})
	}
	b.page.Summary = fmt.Sprintf("Close for %s of %g time units", plot.Number(time, 3), b.Case.T)
	if rows == len(first) {
		b.page.Summary = fmt.Sprintf("Close for all %g time units", b.Case.T)
	}
	b.add("start", plot.Figure{
		Title:  "Drag the start",
		X:      plot.Axis{Label: "shift of " + names[1] + " and " + names[2], Min: -reach, Max: reach},
		Y:      plot.Axis{Label: "shift of " + names[0], Min: -reach, Max: reach},
		Series: append(trail.dots(hunt), dot("the flow", plot.Ink, plot.Point{}, 4), dot(name, color, at, 9)),
		Caption: fmt.Sprintf("A close-up of where the runs begin. Up shifts %s, and across shifts %s and %s together. "+
			"Grey dots are your tries: the larger, the longer they stayed.", names[0], names[1], names[2]),
	})
	b.add("time", plot.Figure{
		Title: b.page.Summary, X: plot.Axis{Label: "t", Max: b.Case.T}, Y: plot.Axis{Label: names[0]},
		Marks: []plot.Mark{{Color: shadowColor, X1: time, Y0: -inf, Y1: inf}},
		Series: []plot.Series{
			{Name: "the flow, " + b.moved(0), X: times, Y: mat.Col(nil, 0, u.Values), Width: 3.5},
			{Name: name + ", " + b.moved(runs.Delta), Color: color, X: times, Y: first},
		},
		Caption: "In the shaded time the run stays near the flow. It may go at its own pace.",
	})
	b.Warnings = runs.Warnings
}

// beside follows a run along the flow u, by the run's own pace for as long as it is close.
// It returns the run's first variable at each row of u, and for how many rows it was close.
func beside(u, run *mat.Dense) (first []float64, near int) {
	rows, columns := u.Dims()
	reach := 0.0
	for i := range columns {
		values := mat.Col(nil, i, u)
		reach = max(reach, closeShare*(slices.Max(values)-slices.Min(values)))
	}
	k := 0 // the run's row
	for j := range rows {
		apart := func(k int) float64 { return floats.Distance(u.RawRowView(j), run.RawRowView(k), 2) }
		if near == j {
			for k+1 < rows && apart(k+1) <= apart(k) {
				k++
			}
			if apart(k) <= reach || k+1 == rows { // a slower run ends a little before the flow
				near++
			}
		} else {
			k++
		}
		if first = append(first, math.NaN()); k < rows {
			first[j] = run.At(k, 0)
		}
	}
	return first, near
}
