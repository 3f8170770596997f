//go:build js && wasm

package ui

import (
	"context"
	"fmt"
	"runtime"
	"strings"
	"syscall/js"
	"time"

	"github.com/maxence-charriere/go-app/v9/pkg/app"

	"example.com/shadowlab/app/internal/dom"
	"example.com/shadowlab/app/internal/job"
	"example.com/shadowlab/app/internal/plot"
	"example.com/shadowlab/app/internal/view"
)

// This file is about paper: a lesson's worksheet, and what must be done before a page prints.

// printPatience is how long printing may wait for plots that are missing.
const printPatience = 15 * time.Second

func (p *page) showSheet(open bool) {
	p.course.sheet = open
	p.player.rewind()
	p.restart()
	p.refresh()
}

// onSheet says whether the worksheet has a step's plots. Those of a question would give it away.
func (p *page) onSheet(s *step) bool {
	return !s.TextOnly && s.plan != nil && (s.Question == nil || p.course.key)
}

// buildSheet works on the first step that is not whole. Those before it stay as they are.
func (p *page) buildSheet() view.Page {
	p.player.paused, p.player.share = true, 1
	for i, s := range p.steps() {
		if s.page != nil || !p.onSheet(s) {
			continue
		}
		missing, built := p.store.Missing(), s.plan.Build(p.store)
		if p.findRight(s); p.store.Missing() > missing {
			break
		}
		for _, section := range built.Sections {
			prefix := fmt.Sprint("step", i+1, "-")
			section.ID, section.Options, section.Stage = prefix+section.ID, nil, false
			for _, f := range section.Figures {
				f.ID, f.Picks, f.Staged = prefix+f.ID, "", false
				if f.Timing = plot.Still; !f.Film.Turns() {
					f.Film = nil // its series are the last frame
				}
			}
		}
		s.page = &built
	}
	return view.Page{Ready: true, Summary: "The worksheet is ready."}
}

// printSoon prints once Go has returned to the browser, since the dialog holds up its caller.
func printSoon() { dom.Window.Call("setTimeout", dom.Window.Get("print").Call("bind", dom.Window)) }

// worksheet returns the whole lesson, with or without its answers.
func (p *page) worksheet() app.UI {
	lesson := p.library.Lessons[p.findLesson(p.plan.Lesson)]
	parts := []app.UI{
		app.Div().Class("actions").Body(
			button("sheet-print", "Print", printSoon).Class("primary"),
			labelled("With the answers", app.Input().ID("sheet-key").Type("checkbox").Checked(p.course.key).
				OnChange(func(app.Context, app.Event) { p.course.key = !p.course.key; p.showSheet(true) })),
			button("sheet-close", "Back to the lesson", func() { p.showSheet(false); p.focus("lesson-sheet") }),
		),
		app.H2().Body(say(lesson.Title)), prose(lesson.HTML),
	}
	for i, s := range p.steps() {
		var question app.UI
		var plots []app.UI
		switch q := s.Question; {
		case q == nil:
		case p.course.key:
			question = p.marked(s)
		case q.Choices == nil:
			question = prose(q.HTML + "<p>Your number: ______________</p>")
		default:
			question = prose(q.HTML + "<p>☐ " + strings.Join(q.Choices, "</p><p>☐ ") + "</p>")
		}
		switch {
		case !p.onSheet(s):
		case s.page == nil:
			plots = []app.UI{app.P().Class("waiting").Body(say("These plots are not computed yet."))}
		default:
			for _, section := range s.page.Sections {
				plots = append(plots, p.section(section))
			}
		}
		parts = append(parts, app.Article().Body(
			app.H3().Body(say(fmt.Sprintf("%d. %s", i+1, s.Title))), prose(s.HTML),
			slot(question).Class("prediction"), slot(plots...).Class("plots"),
		))
	}
	return app.Div().ID("worksheet").Body(parts...)
}

// watchPrinting has a lesson print as its worksheet, and a frame print whole, though it may never
// have been in sight. The browser takes the page as soon as the listener returns, so all is done inside it.
func (p *page) watchPrinting() {
	wasOpen := false
	dom.Listen(dom.Window, "beforeprint", func(js.Value) {
		wasOpen, p.course.sheet = p.course.sheet, p.course.sheet || p.inLesson() && !p.framed
		if (p.course.sheet || p.framed) && !p.stopped && p.awaited == nil && p.file == nil {
			p.computeHere()
		}
		p.do(p.refresh)
		for range 3 { // a render, the figures that it mounts, and their fitting
			runtime.Gosched() // go-app's own loop takes the first change straight away
			p.ctx.Dispatcher().(app.ClientDispatcher).Consume()
			p.measure()
		}
		for _, f := range p.figures.live {
			f.paint(false)
		}
		root := element("shadowlab")
		for name, size := range map[string]string{"--screen-width": "offsetWidth", "--screen-height": "offsetHeight"} {
			root.Get("style").Call("setProperty", name, fmt.Sprint(root.Get(size).Int(), "px"))
		}
		root.Call("toggleAttribute", "data-scaled", p.framed && !p.course.sheet)
	})
	p.listen(dom.Window, "afterprint", func(js.Value) {
		p.course.sheet = wasOpen
		p.refresh()
	})
}

// computeHere answers what is missing on the page's own thread, since a worker's reply would come too late.
func (p *page) computeHere() {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	start, executor := time.Now(), job.Executor{}
	watch := func(float64) {
		if time.Since(start) > printPatience {
			cancel()
		}
	}
	for {
		p.build()
		missing, _ := p.store.EndRound()
		for _, r := range missing {
			reply := executor.Do(ctx, r, nil, watch)
			if ctx.Err() != nil {
				return
			}
			p.store.Put(r, reply)
		}
		if len(missing) == 0 {
			return
		}
	}
}
