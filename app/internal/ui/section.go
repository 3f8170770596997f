//go:build js && wasm

package ui

import (
	"math"
	"slices"

	"github.com/maxence-charriere/go-app/v9/pkg/app"

	"example.com/shadowlab/app/internal/plot"
	"example.com/shadowlab/app/internal/view"
)

// These match style.css.
const (
	gutter = 16
	gap    = 20
)

// figureWidth shares the page's width evenly among as many figures as fit in a row.
func (p *page) figureWidth(s *view.Section) float64 {
	room, least := max(240, p.width-2*gutter), 350.0
	if !slices.ContainsFunc(s.Figures, func(f *plot.Figure) bool { return f.Field == nil }) {
		least = 270
	}
	count := float64(len(s.Figures))
	fit := max(1, math.Floor((room+gap)/(least+gap)))
	columns := math.Ceil(count / math.Ceil(count/fit))
	if count == 1 && len(s.Tables) > 0 && room > 1100 {
		return 440 // beside the table
	}
	return math.Floor(min(640, (room+gap)/columns-gap))
}

func (p *page) results() app.UI {
	var sections []app.UI
	for _, s := range p.shown.Sections {
		sections = append(sections, p.section(s))
	}
	results := app.Div().ID("results").Body(sections...)
	if p.stale && p.shown.Ready {
		results.Class("stale")
	}
	return results
}

func (p *page) section(s *view.Section) app.UI {
	var options, notes, figures, tables []app.UI
	if p.plan.Embed != "figure" {
		for _, name := range s.Options {
			options = append(options, slot(p.optionControl(s.ID, name)))
		}
	}
	if p.failure == "" {
		for _, text := range s.Errors {
			notes = append(notes, app.Li().Class("error").Text(text))
		}
	}
	for _, v := range s.Verdicts {
		notes = append(notes, app.Li().Class("verdict").Text(v.Method.Title+": "+v.Text))
	}
	for _, text := range s.Warnings {
		notes = append(notes, app.Li().Class("warning").Text(text))
	}
	for _, f := range s.Figures {
		figures = append(figures, &figure{Figure: f, Width: p.figureWidth(s), Page: p})
	}
	for _, t := range s.Tables {
		tables = append(tables, table(t.Table, t.Caption))
	}
	waiting := len(figures)+len(tables)+len(s.Errors) == 0
	return app.Section().ID("section-"+s.ID).Class("section").Body(
		app.Div().Class("heading").Body(app.H2().Text(s.Title), app.Div().Class("options").Body(options...)),
		slot(when(s.Text != "", func() app.UI { return app.P().Class("lead").Text(s.Text) })),
		slot(when(waiting, func() app.UI {
			if p.busy() {
				return app.P().Class("waiting").Text("Computing…")
			}
			return app.P().Class("waiting").Text("Not computed.")
		})),
		app.Div().Class("figures").Body(append(figures, tables...)...),
		slot(when(notes != nil, func() app.UI { return app.Ul().Class("notes").Body(notes...) })),
	)
}

// table scrolls sideways where it does not fit, so it takes the keyboard's focus.
func table(t plot.Table, caption string) app.UI {
	header := make([]app.UI, len(t.Header))
	for i, cell := range t.Header {
		header[i] = app.Th().Scope("col").Text(cell)
	}
	rows := make([]app.UI, len(t.Rows))
	for i, row := range t.Rows {
		cells := []app.UI{app.Th().Scope("row").Text(row[0])}
		for _, cell := range row[1:] {
			cells = append(cells, app.Td().Text(cell))
		}
		rows[i] = app.Tr().Body(cells...)
	}
	return app.Div().Class("table").Body(
		app.Div().TabIndex(0).Role("group").Aria("label", caption).Body(
			app.Table().Body(app.THead().Body(app.Tr().Body(header...)), app.TBody().Body(rows...)),
		),
		app.P().Class("caption").Text(caption),
	)
}
