//go:build js && wasm

package ui

import (
	"fmt"
	"html"
	"math"
	"syscall/js"

	"github.com/maxence-charriere/go-app/v9/pkg/app"

	"example.com/shadowlab/app/internal/view"
)

// These are widths in style.css: of a row's name and time together, and of a cell's value and badge.
const (
	rowEnds, cellText = 330, 240
	// A strip is between these widths, and has this height.
	narrowestStrip, widestStrip, stripHeight = 80, 520, 26
)

// boardLayout returns the width of a strip, and whether a row's cells fit abreast.
func (p *page) boardLayout(b *view.Board) (strip float64, abreast bool) {
	room := p.room() / p.stageZoom()
	if p.pushing() {
		return 0, p.pushColumn() > rowEnds+cellText/2
	}
	strip = math.Floor((room-rowEnds)/float64(len(b.Columns)) - cellText)
	if abreast = strip >= narrowestStrip || !b.Strips && strip >= 0; !abreast {
		strip = max(narrowestStrip/2, min(room-cellText+20, 2*narrowestStrip))
	}
	return min(strip, widestStrip), abreast
}

func (p *page) scoreboard(b *view.Board) app.UI {
	strip, abreast := p.boardLayout(b)
	var heads, tools, rulers, rows []app.UI
	var enlarged app.UI
	for i, f := range b.Plots {
		heads = append(heads, app.Div().Class("cell").Body(say(b.Columns[i])))
		if b.Strips {
			tools = append(tools, button("figure-"+f.ID+"-open", "Enlarge "+f.Title, func() { p.zoom(f.ID) }))
		}
		if b.Strips && abreast {
			rulers = append(rulers, app.Raw(`<div class="cell"><span></span>`+f.Ruler(strip).Inline()+"</div>"))
		}
		if b.Strips && f.ID == p.zoomed {
			enlarged = &figure{Figure: f, Size: p.enlarged(f), Zoomed: true, Page: p}
		}
	}
	for _, row := range b.Rows {
		rows = append(rows, p.boardRow(b, row, strip))
	}
	board := app.Div().ID("scoreboard").Style("--strip", fmt.Sprintf("%gpx", strip*p.stageZoom()))
	if !b.Strips {
		board.Style("--strip", "0px")
	}
	if !abreast {
		board.Class("stacked")
	}
	return board.Body(
		app.Div().Class("row", "head").Body(say(b.Title), slot(heads...).Class("cells"),
			app.Span().Class("time").Text("time")),
		slot(tools...).Class("tools"),
		slot(rows...),
		app.Div().Class("row", "foot").Body(
			app.Div().Body(when(b.Judge.Label != "" && p.plan.Embed != "figure" && !p.inLesson(), func() app.UI {
				return p.remedyButton("Check by long runs", b.Judge).ID("judge")
			})),
			slot(rulers...).Class("cells")),
		slot(when(b.Aside != "" && b.Strips, func() app.UI { return app.P().Class("caption").Body(say(b.Aside)) })),
		slot(enlarged),
	)
}

// boardRow opens to the method's whole story.
func (p *page) boardRow(b *view.Board, row view.Row, strip float64) app.UI {
	var cells, notes, repairs []app.UI
	for i, c := range row.Cells {
		dots := "<span></span>"
		if b.Strips {
			dots = c.Strip.Strip(strip, stripHeight).Inline()
		}
		cells = append(cells, app.Raw(fmt.Sprintf(
			`<span class="cell" data-plot="%s"><span class="of">%s</span><b>%s</b>%s<span class="badge %s">%s</span></span>`,
			html.EscapeString(b.Plots[i].ID), html.EscapeString(b.Columns[i]),
			c.Value, dots, c.Kind, html.EscapeString(c.Badge))))
	}
	for _, note := range row.Notes {
		notes = append(notes, app.P().Body(say(note)))
	}
	for _, m := range row.Repairs {
		if p.plan.Embed != "figure" && !p.inLesson() {
			repairs = append(repairs, app.Span().Text("For less scatter:"),
				button("repair-"+m.Name, m.Title, func() { p.toggleMethod(m.Name) }).
					Aria("pressed", p.hasMethod(m.Name)).Title(m.Help))
		}
	}
	return app.Details().ID("score-"+row.Method.Name).Style("--method", row.Method.Color).Body(
		app.Summary().Class("row").Body(
			app.Span().Class("name").Body(say(row.Title), app.Small().Title("Seeds with a warning").Body(say(row.Alert))),
			app.Span().Class("cells").Body(cells...),
			app.Span().Class("time").Body(say(row.Time)),
		),
		app.Div().Class("story").Body(
			slot(notes...), app.Ul().Class("notes").Body(p.warnings(row.Warnings)...), slot(repairs...).Class("actions")),
	)
}

// pickDot shows the seed of the dot nearest to a click on a strip, within a finger's reach. The row then stays shut.
func (p *page) pickDot(click js.Value) {
	strip, seed, reach := closest(click, "summary svg"), "", 16.0
	if !strip.Truthy() {
		return
	}
	dots := strip.Call("querySelectorAll", "[data-seed]")
	for i := range dots.Length() {
		box := dots.Index(i).Call("getBoundingClientRect")
		off := func(at, from, size string) float64 {
			return click.Get(at).Float() - box.Get(from).Float() - box.Get(size).Float()/2
		}
		if distance := math.Hypot(off("clientX", "x", "width"), off("clientY", "y", "height")); distance < reach {
			seed, reach = dots.Index(i).Call("getAttribute", "data-seed").String(), distance
		}
	}
	if seed != "" {
		click.Call("preventDefault")
		p.do(func() { p.showSeed(seed) })
	}
}
