//go:build js && wasm

// Package ui is the page: go-app components around a link.State, which package
// view turns into figures and a worker.Pool computes.
package ui

import (
	"syscall/js"
	"time"

	"github.com/maxence-charriere/go-app/v9/pkg/app"

	"example.com/shadowlab/app/internal/content"
	"example.com/shadowlab/app/internal/dom"
	"example.com/shadowlab/app/internal/job"
	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/app/internal/view"
	"example.com/shadowlab/app/internal/worker"
)

var (
	document = dom.Window.Get("document")
	location = dom.Window.Get("location")
)

func element(id string) js.Value { return document.Call("getElementById", id) }

// Run shows the page, and never returns.
func Run() {
	app.RouteWithRegexp(".*", &page{})
	app.RunWhenOnBrowser()
}

// page is the root component, and owns all state.
type page struct {
	app.Compo
	ctx     app.Context
	library content.Library
	framed  bool
	// height is the one last reported to a host.
	width, height float64

	// plan is the state that is being computed. drafts are edits on top of it
	// that are refused so far, or are waiting for a slider's last result.
	plan   *view.Plan
	drafts []edit
	file   *openFile
	// refusal says why the drafts are refused, and notice what is wrong with a
	// link or a file. preset is the one just chosen.
	refusal, notice string
	preset          *content.Preset

	schedule
	history
	share   sharing
	figures figures
}

// OnInit reads what the page starts from.
func (p *page) OnInit() {
	p.library = content.FromPage()
	p.framed = !dom.Window.Get("parent").Equal(dom.Window)
	p.width = document.Get("body").Get("clientWidth").Float()
	p.store, p.hidden = job.NewStore(), p.framed
	p.pool = &worker.Pool{Files: map[int]js.Value{}, OnReply: p.receive, OnProgress: p.showProgress}
	p.plan, _ = view.NewPlan(link.Default(), 0) // the default is valid
	p.figures.start()
}

// OnMount connects the page to the browser.
func (p *page) OnMount(ctx app.Context) {
	p.ctx = ctx
	// go-app would take over every link, and scroll to the fragment.
	dom.Window.Set("onclick", nil)
	dom.Window.Set("onpopstate", nil)
	p.listen(dom.Window, "hashchange", func(js.Value) { p.openLocation() })
	dom.Window.Get("ResizeObserver").New(dom.Func(func(js.Value) { p.resized() })).Call("observe", element("shadowlab"))
	p.acceptDrops()
	p.openLocation()
	if p.framed {
		p.joinHost()
	}
}

// do changes the page's state from outside go-app's own handlers.
func (p *page) do(change func()) { p.ctx.Dispatch(func(app.Context) { change() }) }

func (p *page) listen(target js.Value, event string, handle func(js.Value)) {
	dom.Listen(target, event, func(e js.Value) { p.do(func() { handle(e) }) })
}

// after is do, later.
func (p *page) after(delay time.Duration, change func()) *time.Timer {
	return time.AfterFunc(delay, func() { p.do(change) })
}

func (p *page) resized() {
	if width := element("shadowlab").Get("clientWidth").Float(); width != p.width {
		p.do(func() { p.width = width })
	}
	p.reportHeight()
}

// slot keeps a place for parts that come and go. go-app matches children by
// position, and would otherwise rebuild the ones after them, losing the focus.
func slot(children ...app.UI) app.HTMLDiv { return app.Div().Class("slot").Body(children...) }

// when returns the part if it is to be shown, and otherwise nothing.
func when(shown bool, part func() app.UI) app.UI {
	if !shown {
		return nil
	}
	return part()
}

func button(id, label string, click func()) app.HTMLButton {
	return app.Button().Type("button").ID(id).Text(label).OnClick(func(app.Context, app.Event) { click() }, id, label)
}

// Render lays the page out for its level of embedding.
func (p *page) Render() app.UI {
	if p.ctx == nil {
		return app.Div().ID("shadowlab") // OnMount comes at once, and sets the workers going first
	}
	full, controls := p.plan.Embed == "full", p.plan.Embed != "figure"
	return app.Div().ID("shadowlab").Class("embed-"+p.plan.Embed).Body(
		slot(when(full, p.header)),
		app.Main().Body(
			slot(when(controls, p.lesson)),
			slot(when(controls, p.controls)),
			slot(p.messages()...),
			app.Div().Class("bar").Body(slot(when(full, p.tabs)), p.status()),
			p.results(),
			slot(when(full, about), when(!full, p.openFull)),
		),
		slot(when(full, p.shareDialog)),
	)
}

func (p *page) header() app.UI {
	return app.Header().Body(
		app.Div().Class("brand").Body(
			app.H1().Text("Shadowlab"),
			app.P().Text("How a chaotic flow's long-time average responds to a parameter, computed here on your machine."),
		),
		app.Div().Class("actions").Body(p.presetMenu(), p.lessonMenu(), p.fileButtons(), button("share", "Share", p.openShare)),
	)
}

func (p *page) tabs() app.UI {
	tabs := make([]app.UI, len(view.Views))
	for i, v := range view.Views {
		tabs[i] = button("view-"+v.Name, v.Title, func() { p.showView(v.Name) }).Aria("current", v.Name == p.plan.View)
	}
	return app.Nav().Aria("label", "Views").Body(tabs...)
}

func (p *page) openFull() app.UI {
	state := p.plan.State
	state.Embed, state.Figure = "full", ""
	return app.P().Class("credit").Body(app.A().Href(address(state)).Target("_blank").Rel("noopener").Text("Open in Shadowlab"))
}

func (p *page) messages() []app.UI {
	var parts []app.UI
	alert := func(id, text string, actions ...app.UI) {
		parts = append(parts, app.Div().ID(id).Class("message error").Body(append([]app.UI{app.P().Role("alert").Text(text)}, actions...)...))
	}
	if p.notice != "" {
		alert("notice", p.notice, button("dismiss", "Dismiss", func() { p.notice = "" }))
	}
	if p.refusal != "" {
		alert("refusal", p.refusal+" The last good result is still shown.", button("undo", "Undo", p.dropDrafts))
	}
	if p.failure != "" {
		text := p.failure
		if p.shown.Ready {
			text += " The last good result is still shown."
		}
		alert("failure", text)
	}
	if p.question != "" {
		parts = append(parts, app.Div().ID("question").Class("message").Body(app.P().Role("alert").Text(p.question), button("start", "Start", p.resume)))
	}
	if p.file != nil {
		parts = append(parts, app.Div().ID("file").Class("message").Body(
			app.P().Text("Using the trajectory in "+p.file.name+". It stays on this machine, and is not part of links."),
			button("close-file", "Close the file", p.closeFile)))
	}
	if p.preset != nil {
		parts = append(parts, app.Div().ID("preset-note").Class("message").Body(app.Div().Body(app.B().Text(p.preset.Title), app.Raw("<div>"+p.preset.HTML+"</div>"))))
	}
	return parts
}
