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
	"example.com/shadowlab/core/study"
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
	// reported is the height that a host was last told.
	reported float64
	// home is the fragment that Reset returns to.
	home string
	// trapped says that the frame has been refused a new tab.
	trapped bool
	// panel and gallery say that those are open.
	panel, gallery bool
	window

	// plan is the state that is being computed. drafts are edits on top of it
	// that are refused so far, or are waiting for a slider's last result.
	plan   *view.Plan
	drafts []edit
	// file is the trajectory in use, and unread one that was refused, to be tried again.
	file, unread *openFile
	// refusal says why the drafts are refused, and notice what is wrong with a
	// link or a file. preset is the one just chosen.
	refusal, notice string
	preset          *content.Preset
	// awaited is the state that will be the plan once a pilot run has found its scales.
	awaited *link.State
	editor  editor

	schedule
	history
	addressBar addressBar
	share      sharing
	figures    figures
	player     player
	course     course
	reel       view.Reel
	pen        pen
}

// OnInit reads what the page starts from.
func (p *page) OnInit() {
	p.library = content.FromPage()
	for _, s := range p.library.Systems {
		_ = study.RegisterEquations(s.Name, s.Equations) // the build has done the same
	}
	p.framed = !dom.Window.Get("parent").Equal(dom.Window)
	p.width = document.Get("body").Get("clientWidth").Float()
	p.height = dom.Window.Get("innerHeight").Float()
	if p.framed {
		p.home = location.Get("hash").String()
	}
	p.store, p.hidden = job.NewStore(), p.framed
	p.pool = &worker.Pool{Budget: memoryBudget(), Files: map[int]js.Value{}, OnReply: p.receive, OnProgress: p.showProgress}
	p.plan, _ = view.NewPlan(link.Default(), 0) // the default is valid
	p.plan.Reel = &p.reel
	p.course.kept = map[string]string{}
	p.figures.start()
	p.player.start(p)
}

// OnMount connects the page to the browser.
func (p *page) OnMount(ctx app.Context) {
	p.ctx = ctx
	// go-app would take over every link, and scroll to the fragment.
	dom.Window.Set("onclick", nil)
	dom.Window.Set("onpopstate", nil)
	p.listen(dom.Window, "hashchange", func(js.Value) { p.openLocation() })
	p.watchWindow()
	p.watchHunt()
	p.watchPad()
	p.watchPrinting()
	p.acceptDrops()
	watchMenus()
	dom.Listen(document, "click", p.pickDot)
	p.openLocation()
	if p.framed {
		p.joinHost()
	} else {
		p.editor.restore(p.plan.System.Source)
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
