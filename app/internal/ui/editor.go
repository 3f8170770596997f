//go:build js && wasm

package ui

import (
	"errors"
	"fmt"
	"html"
	"slices"
	"strings"
	"time"
	"unicode/utf16"

	"github.com/maxence-charriere/go-app/v9/pkg/app"

	"example.com/shadowlab/app/internal/dom"
	"example.com/shadowlab/app/internal/job"
	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/app/internal/view"
	"example.com/shadowlab/core/study"
)

// This file holds the editor of equations, and their way to a plan through a pilot run.

const (
	// typingPause is the pause after which the text is read.
	typingPause = 600 * time.Millisecond
	// A text that has not run outlasts a reload, with the system that it was typed over.
	draftKey, draftOverKey = "shadowlab-draft", "shadowlab-draft-over"
)

type editor struct {
	open bool
	text string
	// unsaved says that the text is in no plan, so that nothing else may replace it.
	unsaved bool
	fault   error
	// aside is such a text from before the visitor went to another system.
	aside   string
	reading *time.Timer
	// lines holds the equations of linesOf, which was the text at the last render.
	lines   []string
	linesOf string
}

// equations returns those of the text that are worth typesetting at each keystroke.
func (e *editor) equations() []string {
	const most, longest = 12, 400
	if e.linesOf != e.text {
		lines := slices.DeleteFunc(study.EquationLines(e.text), func(line string) bool { return len(line) > longest })
		e.lines, e.linesOf = lines[:min(most, len(lines))], e.text
	}
	return e.lines
}

func session() dom.Storage { return dom.Storage{Value: dom.Window.Get("sessionStorage")} }

// follow shows the text of a new plan, unless that would lose the visitor's own.
func (e *editor) follow(source string) {
	if source == strings.TrimRight(e.text, " \t\n") {
		e.settle()
	} else if !e.unsaved {
		e.text = source
	}
}

func (e *editor) settle() {
	if e.unsaved {
		session().Remove(draftKey)
	}
	e.unsaved, e.fault = false, nil
}

// rescue opens a text that could not be run.
func (e *editor) rescue(text string) {
	c := study.Default()
	e.open, e.text, e.unsaved, e.fault = true, text, true, c.Set(link.Equations, text)
}

// restore brings back the text that a reload would have lost.
func (e *editor) restore(source string) {
	if text := session().Read(draftKey); text != "" && !e.unsaved && session().Read(draftOverKey) == source {
		e.rescue(text)
	} else if text != e.text {
		e.aside = text
	}
}

// leave makes way for another system's text.
func (e *editor) leave() {
	if e.reading != nil {
		e.reading.Stop()
	}
	if e.unsaved {
		e.aside, e.unsaved, e.fault = e.text, false, nil
	}
}

func (p *page) bringBack() {
	text := p.editor.aside
	p.editor.aside = ""
	p.takeText(text)
}

func (p *page) toggleEditor() {
	if p.editor.open = !p.editor.open; p.editor.open {
		p.ctx.Defer(func(app.Context) { element("equations").Call("focus") })
	}
}

func (p *page) onTyping(ctx app.Context, _ app.Event) { p.takeText(sourceValue(ctx)) }

// takeText puts a text in the editor, and reads it after a pause.
func (p *page) takeText(text string) {
	e := &p.editor
	e.text, e.unsaved = text, true
	session().Write(draftKey, e.text)
	session().Write(draftOverKey, p.plan.System.Source)
	if e.reading != nil {
		e.reading.Stop()
	}
	e.reading = p.after(typingPause, p.readEditor)
}

// readEditor runs the text. A parameter that was moved stays so, unless the text moves it too.
// The parameter that was asked about stays as well.
func (p *page) readEditor() {
	state, defaults := p.plan.State, study.Default()
	if p.editor.fault = state.Set(link.Equations, p.editor.text); p.editor.fault != nil {
		return
	}
	if defaults.Set(link.Equations, p.plan.System.Source) == nil {
		for i, name := range view.Parameters(state.Case) {
			setting, _ := state.Case.Setting("p." + name)
			if before := slices.Index(view.Parameters(defaults), name); before >= 0 &&
				defaults.Parameters[before] == state.Case.Parameters[i] {
				_ = state.Set(link.Key(setting), p.plan.Case.Get("p."+name)) // any number will do
			}
		}
		if wrt := p.plan.Case.Get("wrt"); wrt != defaults.Get("wrt") && slices.Contains(view.Parameters(state.Case), wrt) {
			_ = state.Set("wrt", wrt)
		}
	}
	if state.Figure = ""; p.file != nil {
		p.notice = "The equations have changed, so " + p.file.name + " is closed. Open it again to use it with them."
		p.file = nil
	}
	if p.editor.fault = p.adopt(state); p.editor.fault == nil {
		p.start(link.Equations)
	}
}

// start sets a new plan going, unless it is heavy, and puts it in the address.
func (p *page) start(edited string) {
	p.askIfHeavy()
	p.refresh()
	p.record(edited)
}

// findScales calls then with the case and its scales, once a worker has found them. It gives
// up when they are no longer wanted.
func (p *page) findScales(c study.Case, wanted func() bool, then func(study.Case, error)) {
	if !c.NeedsScales() {
		then(c, nil)
		return
	}
	r := job.Request{Kind: job.Pilot, Case: link.SystemText(c)}
	p.begin(task{
		workers: p.workers,
		abandon: func() { then(c, errors.New("the visitor stopped the run")) },
		try: func() bool {
			if !wanted() {
				return true
			}
			reply := p.store.Ask(r)
			if reply == nil {
				return false
			}
			err := errors.New(reply.Error)
			if reply.Error == "" {
				err = c.Set(link.Scales, reply.Scales)
			}
			p.do(func() { then(c, err) })
			return true
		},
	})
}

// awaitScales adopts a state once it has its scales. Until then the last result stays.
func (p *page) awaitScales(state link.State) {
	p.awaited = &state
	p.applyTheme(state)
	p.dropDrafts()
	p.restart()
	wanted := func() bool { return p.awaited == &state }
	p.findScales(state.Case, wanted, func(c study.Case, err error) {
		if !wanted() {
			return
		}
		scaled := state
		if scaled.Case, p.awaited = c, nil; err == nil {
			err = p.adopt(scaled)
		}
		if err != nil {
			if !p.editor.unsaved {
				p.editor.rescue(c.Get(link.Equations))
			}
			p.editor.fault = err
			p.ctx.Dispatch(func(app.Context) { p.refresh() })
			return
		}
		p.history = history{link.Equations, time.Now()} // a link without scales gives way to the one with them
		if p.editor.open {
			p.history = history{}
		}
		p.start(link.Equations)
	})
}

// editorField is the text, and what is wrong with it.
func (p *page) editorField() app.UI {
	e := &p.editor
	// The browser owns the text while it is typed: a render would move the caret.
	p.ctx.Defer(func(app.Context) {
		if field := element("equations"); field.Truthy() && field.Get("value").String() != e.text {
			field.Set("value", e.text)
		}
	})
	return app.Div().Class("source").Body(
		app.Textarea().ID("equations").Aria("label", "Equations").Aria("invalid", e.fault != nil).
			Aria("describedby", "equations-fault").Rows(rowsFor(e.text)).
			Attr("spellcheck", "false").Attr("autocapitalize", "off").Attr("translate", "no").OnInput(p.onTyping),
		app.Div().ID("equations-fault").Role("alert").Body(when(e.fault != nil, p.editorFault)),
	)
}

func (p *page) editorFault() app.UI {
	e := &p.editor
	text := capitalised(view.Sentence(e.fault.Error()))
	var pointer app.UI
	var remedies []app.UI
	if fault := (*study.EquationError)(nil); errors.As(e.fault, &fault) {
		pointer = marked(view.PointAt(e.text, fault))
		for i, fix := range fault.Fixes {
			if fix.Label != "" {
				id := fmt.Sprint("equations-fix-", i+1)
				remedies = append(remedies, button(id, fix.Label, func() { p.pressFix(i) }))
			}
		}
		remedies = append(remedies, button("equations-show", "Go there", e.goToFault))
	}
	return app.Div().Class("message", "error").Body(
		app.Div().Body(app.P().Body(say(text+" The last good result is still shown.")), slot(pointer)),
		app.Div().Class("remedies").Body(append(remedies, button("equations-revert", "Revert", func() {
			e.settle()
			e.text = p.plan.System.Source
		}))...),
	)
}

// marked shows a line and the caret under it as one line with a mark, which wrapping cannot part.
func marked(pointed string) app.UI {
	line, caret, _ := strings.Cut(pointed, "\n")
	signs, at := []rune(line+" "), len(caret)-1
	return app.Raw(`<pre translate="no">` + html.EscapeString(string(signs[:at])) +
		"<mark>" + html.EscapeString(string(signs[at])) + "</mark>" + html.EscapeString(string(signs[at+1:])) + "</pre>")
}

// pressFix takes one of the fault's remedies, unless the text has moved on since it was offered.
func (p *page) pressFix(which int) {
	var offered, fault *study.EquationError
	c := study.Default()
	now := c.Set(link.Equations, p.editor.text)
	if errors.As(p.editor.fault, &offered) && errors.As(now, &fault) && *fault == *offered {
		p.takeText(fault.Fixes[which].Text)
		p.editor.reading.Stop()
		p.readEditor()
	}
	element("equations").Call("focus")
}

// goToFault puts the caret at the fault.
func (e *editor) goToFault() {
	var fault *study.EquationError
	lines := strings.SplitAfter(e.text, "\n")
	if !errors.As(e.fault, &fault) || fault.Line > len(lines) {
		return
	}
	line := []rune(lines[fault.Line-1])
	before := strings.Join(lines[:fault.Line-1], "") + string(line[:min(len(line), fault.Column-1)])
	at, field := len(utf16.Encode([]rune(before))), element("equations")
	field.Call("focus")
	field.Call("setSelectionRange", at, at+1)
}

func (p *page) editorSection() app.UI {
	var sliders []app.UI
	for _, name := range view.Parameters(p.plan.Case) {
		if !p.besideEquation(name) {
			sliders = append(sliders, p.parameterSlider("editor-"+name+"-", name))
		}
	}
	wrt, _ := p.plan.Case.Setting("wrt")
	return app.Section().ID("editor").Aria("label", "Editor").Body(
		p.editorField(),
		app.Div().Body(
			slot(sliders...),
			slot(when(len(sliders) > 0 && !p.pushing(), func() app.UI { return p.settingControl("editor-", wrt) })),
			app.P().Class("caption").Text("Change anything, and it runs. The time step is found for you."),
			slot(when(p.plan.Case.Get(link.Equations) != "", func() app.UI {
				found := say(view.Scales(p.plan.Case) + " Settings can change them.")
				return app.Details().Body(app.Summary().Text("What was found?"), app.P().ID("editor-scales").Body(found))
			})),
			slot(when(p.editor.aside != "", func() app.UI {
				return button("equations-aside", "Bring back my unfinished text", p.bringBack)
			})),
			app.Details().Body(app.Summary().Text("What can I type?"), prose(p.library.Language)),
		),
	)
}

// rowsFor returns the height of the field, allowing for long lines that wrap.
func rowsFor(text string) int {
	const columns, fewest, most = 65, 4, 14
	rows := 1
	for line := range strings.SplitSeq(text, "\n") {
		rows += 1 + len(line)/columns
	}
	return max(fewest, min(rows, most))
}
