//go:build js && wasm

package ui

import (
	"fmt"
	"strings"

	"github.com/maxence-charriere/go-app/v9/pkg/app"

	"example.com/shadowlab/app/internal/dom"
	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/app/internal/plot"
	"example.com/shadowlab/app/internal/typeset"
	"example.com/shadowlab/app/internal/view"
)

// This file lays out what surrounds the results.

// Render lays the page out for its level of embedding.
func (p *page) Render() app.UI {
	if p.ctx == nil {
		return app.Div().ID("shadowlab") // OnMount comes at once, and sets the workers going first
	}
	full, controls := p.plan.Embed == "full", p.plan.Embed != "figure"
	root := app.Div().ID("shadowlab").Class("embed-"+p.plan.Embed, p.lessonClass())
	for _, state := range []struct {
		class string
		holds bool
	}{{"in-lesson", p.inLesson()}, {"docked", p.docked()}, {"fitted", p.fitted()}, {"zoomed-in", p.zoomed != ""}} {
		if state.holds {
			root.Class(state.class)
		}
	}
	return root.Body(
		slot(when(full, p.header)),
		app.Div().Class("columns").Body(
			slot(when(p.inLesson(), p.lesson)).Class("lesson-slot"),
			app.Main().Style("--zoom", fmt.Sprint(p.stageZoom())).Body(
				slot(when(controls && !p.inLesson(), p.question)),
				slot(when(controls && !p.inLesson() && p.editor.open, p.editorSection)),
				slot(p.messages()...),
				when(!p.course.sheet, p.results), when(p.course.sheet, p.worksheet),
				p.status(),
				slot(when(full && !p.inLesson(), p.about), when(!full, p.openFull)),
			),
			slot(when(controls && p.panel, p.settings)).Class("panel-slot"),
		),
		p.fileInput(),
		slot(when(full, p.shareDialog)),
		slot(when(full, p.galleryDialog)),
	)
}

func (p *page) header() app.UI {
	var tabs, others []app.UI
	for _, v := range view.Views {
		tab := button("view-"+v.Name, v.Title, func() {
			if p.showView(v.Name); v.More != "" {
				shutMenu(element("more-views"))
			}
		}).Aria("current", v.Name == p.plan.View)
		if v.More == "" {
			tabs = append(tabs, tab)
		} else {
			others = append(others, tab.Body(say(v.Title), app.Small().Text(v.More)))
		}
	}
	more := app.Summary().ID("more-toggle").Body(say("More"))
	if p.plan.Tab.More != "" {
		more.Class("current").Aria("label", "More: "+p.plan.Tab.Title).Body(say(p.plan.Tab.Title))
	}
	tabs = append(tabs, dropdown(more, others...).ID("more-views"))
	return app.Header().Body(
		app.H1().Text("Shadowlab"),
		app.Nav().Aria("label", "Views").Body(tabs...),
		app.Div().Class("actions").Body(
			button("gallery", "Gallery", p.openGallery),
			p.settingsToggle(),
			button("share", "Share", p.openShare),
			helpLink("", "Help").ID("help"),
			slot(when(len(p.library.Lessons) > 0 && !p.inLesson(), p.startButton)),
		),
	)
}

// besideEquation says whether a parameter's slider is part of the question.
func (p *page) besideEquation(parameter string) bool {
	return parameter == view.Wrt(p.plan.Case) && p.plan.Tab.Question == ""
}

// question states what is being asked, with the equation and its parameter's slider.
func (p *page) question() app.UI {
	subject := capitalised(p.plan.Subject())
	if p.editor.unsaved && p.editor.open {
		subject = "Your new equations, not yet run"
	}
	varied := p.parameterSlider("", view.Wrt(p.plan.Case))
	if !p.besideEquation(view.Wrt(p.plan.Case)) {
		varied = p.optionControl("push-", "objective")
	}
	var terms []app.UI
	for _, term := range p.plan.Terms() {
		terms = append(terms, app.Dt().Body(say(term.Word)), app.Dd().Body(say(term.Meaning)))
	}
	return app.Section().ID("problem").Aria("label", "The question").Body(
		app.Div().Class("asked").Body(
			app.Div().Class("caption").Body(
				app.Span().ID("subject").Body(say(subject)),
				dropdown(app.Summary().Text("What do the words mean?"), app.Dl().TabIndex(0).Body(terms...)).ID("terms")),
			app.P().Body(say(p.plan.Question()))),
		p.equation(),
		varied,
		button("edit", "Edit", p.toggleEditor).Aria("label", "Edit this equation").Aria("expanded", p.editor.open),
		slot(when(p.plan.Embed != "full", func() app.UI { return p.settingsToggle() })),
	)
}

// equation is the system's, or what has been typed of the next.
func (p *page) equation() app.UI {
	lines := p.plan.System.Equation
	if p.editor.unsaved && (p.editor.open || p.inLesson()) {
		lines = p.editor.equations()
	}
	var html strings.Builder
	for _, line := range lines {
		html.WriteString(typeset.Blackboard(line))
	}
	if (p.plan.Tab.Question != "" || view.HasPush(p.plan.Case)) && !p.editor.unsaved {
		term := "with a push"
		if len(lines) == 1 && p.plan.HasContours() {
			term = "+ push"
		}
		html.WriteString(`<i class="push-term">` + term + "</i>")
	}
	// The parameter in question has the colour of its slider.
	varied := ">" + p.plan.Symbol(view.Wrt(p.plan.Case)) + "</mi>"
	marked := strings.ReplaceAll(html.String(), "<mi"+varied, `<mi class="varied"`+varied)
	if p.plan.Tab.Question != "" {
		marked = html.String()
	}
	return app.Raw(`<div class="equation" translate="no">` + marked + "</div>")
}

func (p *page) about() app.UI {
	return app.Section().ID("about").Class("section").Aria("label", "About").Body(prose(p.library.About))
}

func (p *page) openFull() app.UI {
	state := p.plan.State
	state.Embed, state.Figure = "full", ""
	anchor := app.A().ID("open-full").Href(address(state)).Target("_blank").Rel("noopener").Text("Open in Shadowlab")
	if p.framed {
		anchor.OnClick(func(ctx app.Context, e app.Event) {
			e.PreventDefault()
			opened := dom.Window.Call("open", ctx.JSSrc().Get("href").String(), "_blank")
			if p.trapped = !opened.Truthy(); !p.trapped {
				_ = dom.Try(func() { opened.Set("opener", nil) })
			}
		})
	}
	return app.Div().Class("credit").Body(anchor, slot(when(p.trapped, func() app.UI {
		return p.copyable("open-address", "This frame may not open a tab. Paste this address into one:", address(state))
	})))
}

// applyTheme sets the colours. A frame cannot see its host's, and most are light.
func (p *page) applyTheme(state link.State) {
	theme := state.Theme
	if theme == "" && p.framed {
		theme = "light"
	}
	document.Get("documentElement").Call("setAttribute", "data-theme", theme)
	p.figures.repaint(false)
}

func (p *page) messages() []app.UI {
	var parts []app.UI
	message := func(id, text string, actions ...app.UI) app.HTMLDiv {
		box := app.Div().ID(id).Class("message").Body(append([]app.UI{app.P().Role("alert").Body(say(text))}, actions...)...)
		parts = append(parts, box)
		return box
	}
	const kept = " The last good result is still shown."
	if p.notice != "" {
		message("notice", p.notice, button("dismiss", "Dismiss", func() { p.notice = "" })).Class("error")
	}
	if p.refusal != "" {
		message("refusal", p.refusal+kept, button("undo", "Undo", p.dropDrafts)).Class("error")
	}
	switch {
	case p.failure != "" && p.shown.Ready:
		message("failure", p.failure+kept).Class("error")
	case p.failure != "":
		message("failure", p.failure).Class("error")
	}
	if p.unread != nil {
		message("unread", "If that was a matter of how to read "+p.unread.name+", say so here, and it is read again.",
			p.readingControls(), button("forget-file", "Forget it", func() { p.unread, p.notice = nil, "" }))
	}
	if p.asking != "" {
		message("question", p.asking, button("start", "Start", p.resume))
	}
	if p.file != nil {
		message("file", "Using the trajectory in "+p.file.name+". It stays on this machine, and is not part of links.",
			button("close-file", "Close the file", p.closeFile))
	}
	if strength := view.Strength(p.plan.Case); strength != 0 && p.plan.Tab.Question == "" && p.plan.Embed != "figure" && !p.inLesson() {
		message("push-note", "A steady push of strength "+plot.Number(strength, 2)+" acts on this flow.",
			button("remove-push", "Remove the push", func() { p.set(view.PushSetting, view.NoPush) }))
	}
	if note := p.plan.System.Note; note != "" && p.plan.Embed != "figure" && !p.inLesson() && !p.editor.open {
		parts = append(parts, app.P().ID("system-note").Class("caption").Body(say(note)))
	}
	if p.preset != nil {
		parts = append(parts, app.Div().ID("preset-note").Class("message").Body(
			app.Div().Body(app.B().Body(say(p.preset.Title)), prose(p.preset.HTML))))
	}
	return parts
}
