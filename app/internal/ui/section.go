//go:build js && wasm

package ui

import (
	"fmt"
	"html"
	"slices"
	"strings"

	"github.com/maxence-charriere/go-app/v9/pkg/app"

	"example.com/shadowlab/app/internal/dom"
	"example.com/shadowlab/app/internal/plot"
	"example.com/shadowlab/app/internal/view"
)

func (p *page) results() app.UI {
	var sections []app.UI
	for _, s := range p.shown.Sections {
		sections = append(sections, p.section(s))
	}
	results := app.Div().ID("results").TabIndex(-1).Body(sections...)
	if p.pushing() && p.pushColumn() < p.room() {
		results.Class("two-columns").Style("--column", fmt.Sprintf("%gpx", p.pushColumn()))
	}
	if p.stale && p.shown.Ready || p.editor.fault != nil {
		results.Class("stale")
	}
	return results
}

func (p *page) section(s *view.Section) app.UI {
	var options, notes, figures, tables []app.UI
	if !p.fitted() { // a step chooses its own controls
		for _, name := range s.Options {
			if !slices.Contains(displayOptions, name) {
				options = append(options, slot(p.optionControl(s.ID+"-", name)))
			}
		}
	}
	if p.failure == "" {
		for _, text := range s.Errors {
			notes = append(notes, app.Li().Class("error").Body(say(text)))
		}
	}
	notes = append(notes, p.warnings(s.Warnings)...)
	for i, size := range p.sizes(s) {
		f := s.Figures[i]
		if shown := (&figure{Figure: f, Size: size, Zoomed: f.ID == p.zoomed, Page: p}); s.Desk {
			figures = append(figures, p.desk(shown, s.Text))
		} else {
			figures = append(figures, shown)
		}
	}
	for _, t := range s.Tables {
		tables = append(tables, table(t))
	}
	section := app.Section().ID("section-" + s.ID).Class("section")
	if s.Stage {
		p.dress(section, s)
	} else if p.pushing() {
		section.Class("push").Style("--height", fmt.Sprintf("%gpx", p.pushSize(s).Height*p.stageZoom()))
	} else if s.Board != nil && s.Board.Strips {
		section.Class("scores")
	}
	waiting := len(s.Plots())+len(tables)+len(s.Errors) == 0 && s.Board == nil
	absent := map[bool]string{true: "Computing…", false: "Not computed."}[p.busy()]
	if p.pushing() { // its sections have no headings
		absent = s.Title + ". " + absent
	}
	lead := func() app.UI { return app.P().Class("lead").Body(say(s.Text)) }
	player := p.player.controls
	return section.Body(
		app.Div().Class("heading").Body(app.H2().Body(say(s.Title)), app.Div().Class("options").Body(options...)),
		slot(when(s.Text != "" && s.Board == nil && !s.Desk, lead)),
		slot(when(timed(s) && !s.Stage && !s.Desk, player)),
		slot(when(waiting, func() app.UI { return app.P().Class("waiting").Body(say(absent)) })),
		app.Div().Class("figures").Body(slot(figures...).Class("flat"), slot(tables...).Class("flat")),
		slot(when(s.Stage, player)).Class("footlights"),
		slot(when(s.Board != nil, func() app.UI { return p.scoreboard(s.Board) })),
		slot(when(s.Text != "" && s.Board != nil, lead)),
		slot(when(notes != nil, func() app.UI { return app.Ul().Class("notes").Body(notes...) })),
	)
}

// warnings lists sentences, each with a link to its entry in the manual and a button for its remedy.
func (p *page) warnings(texts []string) (items []app.UI) {
	for _, text := range texts {
		remedy := p.shown.Remedies[text]
		items = append(items, app.Li().Class("warning").Body(say(text),
			when(remedy.Finding != "", func() app.UI { return helpLink("#findings/"+remedy.Finding, "Explain") }),
			when(remedy.Label != "" && !p.stale, func() app.UI { return p.remedyButton(remedy.Label, remedy) })))
	}
	return items
}

func (p *page) remedyButton(label string, remedy view.Remedy) app.HTMLButton {
	return app.Button().Type("button").Class("remedy").Name(remedy.Settings[0].Name).Body(say(label)).
		OnClick(func(app.Context, app.Event) { p.applyRemedy(remedy) }, fmt.Sprint(remedy.Settings))
}

// applyRemedy changes the settings together. Its button will go, so the results take the focus.
func (p *page) applyRemedy(remedy view.Remedy) {
	for i, setting := range remedy.Settings {
		if p.draft(setting.Name, setting.Value); i == len(remedy.Settings)-1 {
			p.set(setting.Name, setting.Value)
		}
	}
	p.askIfHeavy()
	p.refresh()
	element("results").Call("focus", dom.Object{"preventScroll": true})
}

// table scrolls sideways where it does not fit, so it takes the keyboard's focus. Like
// [say], it is replaced whole when a number changes.
func table(t plot.Table) app.UI {
	var b strings.Builder
	b.WriteString("<table><thead><tr>")
	for _, cell := range t.Header {
		b.WriteString(`<th scope="col">` + html.EscapeString(cell) + "</th>")
	}
	b.WriteString("</tr></thead><tbody>")
	for _, row := range t.Rows {
		b.WriteString(`<tr><th scope="row">` + html.EscapeString(row[0]) + "</th>")
		for _, cell := range row[1:] {
			b.WriteString("<td>" + html.EscapeString(cell) + "</td>")
		}
		b.WriteString("</tr>")
	}
	return app.Div().Class("table").Body(
		app.Div().TabIndex(0).Role("group").Aria("label", t.Caption).Body(app.Raw(b.String()+"</tbody></table>")),
		app.P().Class("caption").Body(say(t.Caption)),
	)
}
