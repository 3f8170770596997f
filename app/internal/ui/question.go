//go:build js && wasm

package ui

import (
	"fmt"
	"hash/crc32"
	"html"
	"math"
	"strconv"
	"strings"

	"github.com/maxence-charriere/go-app/v9/pkg/app"

	"example.com/shadowlab/app/internal/plot"
)

// This file asks a step's question, and says how the answer stands.

// skipped is the answer of a visitor who wanted the plots without predicting.
const skipped = "skipped"

// answerKey changes with the question, so that an old answer is never taken for one to a new question.
func (p *page) answerKey(s *step) string {
	asked := fmt.Append(nil, s.Title, s.Question.HTML, s.Question.Choices)
	return fmt.Sprintf("answer.%s.%x", p.plan.Lesson, crc32.ChecksumIEEE(asked))
}

// asks says whether a step has a question that is still open.
func (p *page) asks(s *step) bool { return s.Question != nil && p.course.recall(p.answerKey(s)) == "" }

// findRight asks the engine for the number that a step's question is about. It is that of the
// author's case, whatever the visitor has changed since.
func (p *page) findRight(s *step) {
	if s.Question != nil && s.Question.Quantity != "" && s.right == nil && s.plan != nil {
		if right, complete := s.plan.Quantity(p.store, s.Question.Quantity); complete {
			s.right = &right
		}
	}
}

// answer keeps an answer to the step on show. The empty one opens its question again.
func (p *page) answer(text string) {
	p.course.keep(p.answerKey(p.steps()[p.plan.Step-1]), text)
	p.player.rewind()
	p.refresh()
	p.focus("prediction")
}

func (p *page) ask(s *step) app.UI {
	q := s.Question
	box := app.Div().ID("prediction").TabIndex(-1).Role("group").Aria("label", "Your prediction")
	if !p.asks(s) {
		return box.Body(p.marked(s), button("predict-again", "Answer again", func() { p.answer("") }).Class("quiet"))
	}
	var inputs []app.UI
	for i, choice := range q.Choices {
		inputs = append(inputs, app.Button().Type("button").ID(fmt.Sprint("predict-", i+1)).
			Body(app.Raw("<span>"+choice+"</span>")).OnClick(func(app.Context, app.Event) { p.answer(strconv.Itoa(i)) }, i))
	}
	if q.Choices == nil {
		inputs = []app.UI{app.Form().Body(
			// The browser itself refuses what is no number, in the visitor's language.
			// As raw markup that names its question, the field is made anew for each.
			labelled("Your number", app.Raw(`<span data-for="`+html.EscapeString(p.answerKey(s))+
				`"><input id="predict-number" type="number" step="any" required></span>`)),
			app.Button().ID("predict-check").Class("primary").Text("Check"),
		).OnSubmit(func(_ app.Context, e app.Event) {
			e.PreventDefault()
			p.answer(element("predict-number").Get("value").String())
		})}
	}
	return box.Body(prose(q.HTML), slot(inputs...).Class("choices"),
		button("predict-skip", "Show me without a prediction", func() { p.answer(skipped) }).Class("quiet"))
}

// marked returns a question with the visitor's answer, the right one, and the text that follows.
func (p *page) marked(s *step) app.UI {
	q, class, truth := s.Question, "mark", ""
	given, unanswered := strconv.ParseFloat(p.course.recall(p.answerKey(s)), 64)
	judged, right := unanswered == nil, given == float64(q.Right)
	said := strings.Replace(fmt.Sprint(given), "-", "−", 1)
	switch {
	case q.Choices != nil:
		if said = q.Choices[max(0, min(int(given), len(q.Choices)-1))]; !judged || !right {
			truth = "The answer is: " + q.Choices[q.Right]
		}
	case s.right == nil:
		judged, truth = false, "The engine has not found the answer yet."
	case s.right.Fault != "":
		judged, truth = false, "The engine has no number to check against. "+html.EscapeString(s.right.Fault)
	default:
		reach, unit := q.Within, ""
		if q.Percent {
			reach, unit = q.Within/100*math.Abs(s.right.Value), "%"
		}
		right = math.Abs(given-s.right.Value) <= reach
		truth = fmt.Sprintf("The engine finds %s = %s. Within %g%s counts as right.",
			html.EscapeString(s.right.Name), plot.Number(s.right.Value, 3), q.Within, unit)
	}
	switch said = "You said: " + said + "<br>"; {
	case unanswered != nil:
		said = ""
	case judged && right:
		class, said = "mark right", "<b>✓ Right.</b> "+said
	case judged:
		class, said = "mark wrong", "<b>✗ Not so.</b> "+said
	}
	return app.Div().Body(prose(q.HTML), app.Raw(`<p class="`+class+`">`+said+truth+"</p>"), prose(q.After))
}
