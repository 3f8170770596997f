//go:build js && wasm

package ui

import (
	"encoding/json"
	"errors"
	"math"
	"syscall/js"

	"example.com/shadowlab/app/internal/dom"
	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/app/internal/view"
	"example.com/shadowlab/core/study"
)

// tell posts to the embedding page, whatever its origin. Nothing private goes out:
// only sizes, and the results of cases that the host itself asked for.
func tell(message dom.Object) { dom.Window.Get("parent").Call("postMessage", message, "*") }

// joinHost starts the message interface, and waits to be seen before computing.
func (p *page) joinHost() {
	p.listen(dom.Window, "message", func(e js.Value) {
		// Comparing in JavaScript avoids touching a window of another origin.
		fromHost := dom.Window.Get("Object").Call("is", e.Get("source"), dom.Window.Get("parent")).Bool()
		// Boxing makes any value safe to look into; syscall/js panics on a BigInt's type.
		if data := dom.Window.Call("Object", e.Get("data")); fromHost && data.Get("type").Equal(js.ValueOf("shadowlab:run")) {
			p.runForHost(data.Get("id"), data.Get("case"))
		}
	})
	dom.Window.Get("IntersectionObserver").New(dom.Func(func(entries js.Value) {
		seen := entries.Index(entries.Length() - 1).Get("isIntersecting").Bool()
		p.do(func() {
			if p.hidden == seen {
				p.hidden = !seen
				p.refresh()
			}
		})
	})).Call("observe", document.Get("documentElement"))
	tell(dom.Object{"type": "shadowlab:ready"})
	p.reportHeight()
}

// leastLessonFrame is the height that a lesson asks for. It fills any more that it is given.
const leastLessonFrame = 640

func (p *page) reportHeight() {
	// Plots that wait to be seen will need the room that the host has given.
	if !p.framed || p.hidden && !p.shown.Ready && !p.inLesson() {
		return
	}
	height := math.Ceil(element("shadowlab").Call("getBoundingClientRect").Get("height").Float())
	if p.inLesson() {
		height = max(leastLessonFrame, dom.Window.Get("innerHeight").Float())
	}
	if height != p.reported {
		p.reported = height
		tell(dom.Object{"type": "shadowlab:height", "height": height})
	}
}

// hostCase reads a message's case on top of the command line's defaults, so that
// its result does not depend on what the visitor has done.
func hostCase(value js.Value) (study.Case, error) {
	c, text := study.Default(), "{}"
	c.MemoryLimit = memoryBudget()
	if !value.IsUndefined() && dom.Try(func() { text = dom.Window.Get("JSON").Call("stringify", value).String() }) != nil {
		return c, errors.New("a case must be a plain object of settings, such as {T: 200}")
	}
	return c, c.UnmarshalJSON([]byte(text))
}

func (p *page) runForHost(id, value js.Value) {
	fail := func(message string) { tell(dom.Object{"type": "shadowlab:error", "id": id, "message": message}) }
	state := link.Default()
	var err error
	if state.Case, err = hostCase(value); err != nil {
		fail(err.Error())
		return
	}
	p.findScales(state.Case, func() bool { return true }, func(c study.Case, err error) {
		var plan *view.Plan
		if state.Case = c; err == nil {
			plan, err = view.NewPlan(state, 0)
		}
		if err != nil {
			fail(err.Error())
			return
		}
		p.answerHost(id, plan, fail)
	})
}

// answerHost computes a plan, and posts its result.
func (p *page) answerHost(id js.Value, plan *view.Plan, fail func(message string)) {
	state := plan.State
	// The frame shows the case too, unless that would close the visitor's file.
	if state.Display = p.plan.Display; p.file == nil && p.adopt(state) == nil {
		p.record("")
	}
	p.begin(task{
		workers: plan.Workers(p.workers),
		abandon: func() { fail("the visitor stopped the run") },
		try: func() bool {
			if !plan.Ask(p.store) {
				return false
			}
			result := plan.Result(p.store)
			switch data, err := json.Marshal(result); {
			case err != nil:
				fail(err.Error())
			case result.Empty():
				fail(result.Runs[0].Methods[plan.Case.Methods[0]].Error)
			default:
				tell(dom.Object{"type": "shadowlab:result", "id": id, "result": dom.Window.Get("JSON").Call("parse", string(data))})
			}
			return true
		},
	})
}
