//go:build js && wasm

package ui

import (
	"fmt"
	"slices"

	"github.com/maxence-charriere/go-app/v9/pkg/app"

	"example.com/shadowlab/app/internal/content"
)

// jump opens a preset or a lesson's step, with the present embedding and theme.
func (p *page) jump(fragment string) {
	p.open(fragment + "&embed=" + p.plan.Embed + "&theme=" + p.plan.Theme)
	p.refresh()
	p.record("")
	if !p.framed {
		document.Get("scrollingElement").Set("scrollTop", 0)
	}
}

// lessonIndex returns where the state's lesson is in the library, or −1.
func (p *page) lessonIndex() int {
	return slices.IndexFunc(p.library.Lessons, func(l content.Lesson) bool { return l.ID == p.plan.Lesson })
}

// inLesson says whether a lesson's text is on show.
func (p *page) inLesson() bool {
	i := p.lessonIndex()
	return i >= 0 && p.plan.Step <= len(p.library.Lessons[i].Steps) && p.plan.Embed != "figure"
}

func (p *page) lesson() app.UI {
	index, at := p.lessonIndex(), p.plan.Step
	lesson := p.library.Lessons[index]
	step, next := lesson.Steps[at-1], "Next"
	switch {
	case at < len(lesson.Steps):
	case index+1 < len(p.library.Lessons):
		next = "Next: " + p.library.Lessons[index+1].Title
	default:
		next = "Finish"
	}
	if at == 1 {
		step.HTML = lesson.HTML + step.HTML
	}
	var controls []app.UI
	for _, name := range step.Controls {
		controls = append(controls, slot(p.control("lesson-", name)))
	}
	return app.Section().ID("lesson").Aria("label", "Lesson").Body(
		app.Div().Class("heading").Body(
			app.H2().Body(say(lesson.Title)),
			say(fmt.Sprintf("Step %d of %d", at, len(lesson.Steps))),
		),
		app.Div().Class("text").Aria("live", "polite").Body(app.H3().Body(say(step.Title)), prose(step.HTML)),
		slot(controls...).Class("options"),
		app.Div().Class("actions").Body(
			// The first step's is marked rather than disabled, which would drop the focus.
			button("lesson-back", "Back", func() { p.moveInLesson(-1) }).Aria("disabled", at == 1),
			button("lesson-next", next, func() { p.moveInLesson(1) }).Class("primary"),
			button("lesson-close", "Close", p.closeLesson),
		),
	)
}

// moveInLesson goes to the step before or after. Each lesson leads to the next.
func (p *page) moveInLesson(by int) {
	index, to := p.lessonIndex(), p.plan.Step+by
	switch {
	case index < 0 || to < 1:
	case to <= len(p.library.Lessons[index].Steps):
		p.jump(fmt.Sprintf("lesson=%s&step=%d", p.plan.Lesson, to))
	case index+1 < len(p.library.Lessons):
		p.jump("lesson=" + p.library.Lessons[index+1].ID)
	default:
		p.closeLesson()
	}
}

// closeLesson keeps the case, and shows its whole view.
func (p *page) closeLesson() {
	p.draft("step", "1")
	p.draft("figure", "")
	p.set("lesson", "")
}
