//go:build js && wasm

package ui

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/maxence-charriere/go-app/v9/pkg/app"

	"example.com/shadowlab/app/internal/content"
	"example.com/shadowlab/app/internal/dom"
	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/app/internal/view"
)

// course is what the page holds about lessons.
type course struct {
	// kept holds the visitor's places and answers, in case the browser's storage will not.
	kept map[string]string
	// steps holds what has been worked out for the steps of the lesson with the ID of.
	of    string
	steps []*step
	// sheet says that the worksheet is open, and key that it has the answers.
	sheet, key bool
	trail      view.Trail
}

// step is a lesson's step, with its case as the author wrote it.
type step struct {
	content.Step
	plan *view.Plan
	// right is the number that its question asks for, and page its plots on the worksheet.
	// Each is nil until it is whole.
	right *view.Quantity
	page  *view.Page
}

// lastLesson is the key of the lesson that was last open. Its place is under "step." and its ID.
const lastLesson = "lesson"

func storage() dom.Storage { return dom.Storage{Value: dom.Window.Get("localStorage")} }

func (c *course) recall(key string) string {
	if text, ok := c.kept[key]; ok {
		return text
	}
	return storage().Read("shadowlab." + key)
}

func (c *course) keep(key, text string) {
	if c.recall(key) != text {
		c.kept[key] = text
		storage().Write("shadowlab."+key, text)
	}
}

// jump opens a preset or a lesson's step, with the present embedding and theme.
func (p *page) jump(fragment string) {
	p.course.sheet = false
	p.open(fragment + "&embed=" + p.plan.Embed + "&theme=" + p.plan.Theme)
	p.refresh()
	p.record("")
	if !p.framed {
		document.Get("scrollingElement").Set("scrollTop", 0)
	}
}

// focus moves the focus once the page has rendered, since the control that had it is going.
func (p *page) focus(id string) {
	p.ctx.Defer(func(app.Context) {
		if e := element(id); e.Truthy() {
			e.Call("focus")
		}
	})
}

func (p *page) findLesson(id string) int {
	return slices.IndexFunc(p.library.Lessons, func(l content.Lesson) bool { return l.ID == id })
}

// inLesson says whether a lesson's text is on show.
func (p *page) inLesson() bool {
	i := p.findLesson(p.plan.Lesson)
	return i >= 0 && p.plan.Step <= len(p.library.Lessons[i].Steps) && p.plan.Embed != "figure"
}

// steps returns those of the lesson on show.
func (p *page) steps() []*step {
	if c := &p.course; c.of != p.plan.Lesson {
		c.of, c.steps = p.plan.Lesson, nil
		for _, s := range p.library.Lessons[p.findLesson(c.of)].Steps {
			state, _ := link.Parse(s.Link + "&lesson=" + c.of)
			state.Case.MemoryLimit = p.pool.Budget
			plan, _ := view.NewPlan(state, 0) // only a phone can refuse it, which it says on that step
			c.steps = append(c.steps, &step{Step: s, plan: plan})
		}
	}
	return p.course.steps
}

// ownStep returns the step whose own plots are on show, or nil. A tab shows others.
func (p *page) ownStep() *step {
	if p.inLesson() {
		if s := p.steps()[p.plan.Step-1]; s.plan != nil && s.plan.View == p.plan.View && s.plan.Figure == p.plan.Figure {
			return s
		}
	}
	return nil
}

// build is the plan's Build, but for what a lesson adds or shows in its place.
func (p *page) build() (built view.Page) {
	if !p.inLesson() {
		p.course.sheet = false
		return p.plan.Build(p.store)
	}
	p.course.keep(lastLesson, p.plan.Lesson)
	p.course.keep("step."+p.plan.Lesson, strconv.Itoa(p.plan.Step))
	if p.course.sheet {
		return p.buildSheet()
	}
	if own := p.ownStep(); own != nil && own.TextOnly {
		return view.Page{Ready: true, Summary: "This step has no plot."}
	}
	built = p.plan.Build(p.store)
	if s := p.steps()[p.plan.Step-1]; p.asks(s) {
		built.Summary = "The plots wait for your prediction."
	} else {
		p.findRight(s)
	}
	return built
}

// lessonClass returns the root's class for what takes the place of the plots, if anything.
func (p *page) lessonClass() string {
	switch own := p.ownStep(); {
	case p.course.sheet:
		return "on-sheet"
	case own != nil && own.TextOnly:
		return "text-only"
	case own != nil && p.asks(own):
		return "asking"
	}
	return ""
}

// openLesson goes to where the visitor left a lesson.
func (p *page) openLesson(id string) {
	place, _ := strconv.Atoi(p.course.recall("step." + id))
	p.jump(fmt.Sprintf("lesson=%s&step=%d", id, max(1, min(place, len(p.library.Lessons[p.findLesson(id)].Steps)))))
	p.focus("lesson-title")
}

// startButton opens the first lesson, or the last that was open.
func (p *page) startButton() app.UI {
	id, label := p.course.recall(lastLesson), "Continue"
	if p.findLesson(id) < 0 {
		id, label = p.library.Lessons[0].ID, "Start here"
	}
	return button("start-here", label, func() { p.openLesson(id) }).Class("primary").Title("Open the lesson")
}

func (p *page) lesson() app.UI {
	index, at, steps := p.findLesson(p.plan.Lesson), p.plan.Step, p.steps()
	lesson, s, next, intro := p.library.Lessons[index], steps[at-1], "Next", ""
	switch {
	case at < len(steps):
	case index+1 < len(p.library.Lessons):
		next = "Next lesson"
	default:
		next = "Finish"
	}
	if at == 1 {
		intro = lesson.HTML
	}
	var controls []app.UI
	for _, name := range s.Controls {
		controls = append(controls, slot(p.control("lesson-", name)))
	}
	return app.Section().ID("lesson").Aria("label", "Lesson").Body(
		app.Div().Class("heading").Body(
			app.H2().ID("lesson-title").TabIndex(-1).Body(say(lesson.Title)),
			say(fmt.Sprintf("Step %d of %d", at, len(steps))),
		),
		app.Div().ID("lesson-body").TabIndex(0).Role("group").Aria("label", "This step").Body(
			app.Div().Class("text").Aria("live", "polite").Body(
				app.H3().Body(say(s.Title)), prose(intro+s.HTML), slot(when(s.Question != nil, func() app.UI { return p.ask(s) })),
			),
			slot(when(!p.asks(s), func() app.UI { return slot(controls...).Class("options") })),
			slot(when(p.ownStep() == nil, func() app.UI {
				return button("lesson-return", "Show this step's own plots", func() { p.moveInLesson(0); p.focus("lesson-title") })
			})),
		),
		app.Div().Class("actions").Body(
			// The first step's is marked rather than disabled, which would drop the focus.
			button("lesson-back", "Back", func() { p.moveInLesson(-1) }).Aria("disabled", at == 1),
			button("lesson-next", next, func() { p.moveInLesson(1) }).Class("primary"),
			button("lesson-sheet", "Worksheet", func() { p.showSheet(true); p.focus("sheet-print") }),
			button("lesson-close", "Close", p.closeLesson),
		),
	)
}

// moveInLesson goes to the step before or after. Each lesson leads to the next.
func (p *page) moveInLesson(by int) {
	id, index, to := p.plan.Lesson, p.findLesson(p.plan.Lesson), p.plan.Step+by
	switch {
	case index < 0 || to < 1:
		return
	case to <= len(p.steps()):
		p.jump(fmt.Sprintf("lesson=%s&step=%d", id, to))
	case index+1 < len(p.library.Lessons):
		p.jump("lesson=" + p.library.Lessons[index+1].ID)
		p.course.keep("step."+id, "")
	default:
		p.closeLesson()
		p.course.keep("step."+id, "")
		p.course.keep(lastLesson, "")
	}
	element("lesson-body").Set("scrollTop", 0)
}

// closeLesson keeps the case, and shows its whole view.
func (p *page) closeLesson() {
	p.drafts = []edit{{"step", "1"}, {"figure", ""}}
	p.set("lesson", "")
	p.focus("results") // where there is no header
	p.focus("start-here")
}
