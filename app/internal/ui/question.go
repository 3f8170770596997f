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

	"example.com/shadowlab/app/internal/content"
	"example.com/shadowlab/app/internal/plot"
)

// This file asks a step's question, and says how the answer stands.

// skipped is the answer of a visitor who wanted the plots without predicting.
const skipped = "skipped"

// answerKey changes with the question, so that an old answer is never taken for one to a new question.
func (p *page) answerKey(s *step) string {
	return fmt.Sprintf("answer.%s.%x", p.plan.Lesson, crc32.ChecksumIEEE(fmt.Append(nil, s.Title, s.Question.HTML, s.Question.Choices)))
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
		inputs = append(inputs, app.Button().Type("button").ID(fmt.Sprint("predict-", i+1)).Body(app.Raw("<span>"+choice+"</span>")).
			OnClick(func(app.Context, app.Event) { p.answer(strconv.Itoa(i)) }, i))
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
	q := s.Question
	given, err := strconv.ParseFloat(p.course.recall(p.answerKey(s)), 64)
	said, truth, right := strings.Replace(fmt.Sprint(given), "-", "−", 1), "The engine has not found the answer yet.", false
	switch {
	case q.Choices != nil:
		said, right = q.Choices[max(0, min(int(given), len(q.Choices)-1))], given == float64(q.Right)
		if truth = "The answer is: " + q.Choices[q.Right]; right && err == nil {
			truth = ""
		}
	case s.right == nil || s.right.Fault != "":
		if said = "You said: " + said + ". "; err != nil {
			said = ""
		}
		if s.right != nil {
			truth = "The engine has no number to check against. " + s.right.Fault
		}
		return app.Div().Body(prose(q.HTML), app.P().Class("mark").Body(say(said+truth)), prose(q.After))
	default:
		truth, right = judge(q, given, s.right.Value)
		truth = "The engine finds " + html.EscapeString(s.right.Name) + " = " + truth
	}
	class, mark := "mark", ""
	switch {
	case err == nil && right:
		class, mark = "mark right", "<b>✓ Right.</b> You said: "+said+"<br>"
	case err == nil:
		class, mark = "mark wrong", "<b>✗ Not so.</b> You said: "+said+"<br>"
	}
	return app.Div().Body(prose(q.HTML), app.Raw(`<p class="`+class+`">`+mark+truth+"</p>"), prose(q.After))
}

// judge says whether a number is near enough to the engine's, and words the range that is.
func judge(q *content.Question, given, value float64) (text string, right bool) {
	reach, unit := q.Within, ""
	if q.Percent {
		reach, unit = q.Within/100*math.Abs(value), "%"
	}
	return fmt.Sprintf("%s. Within %g%s counts as right.", plot.Number(value, 3), q.Within, unit), math.Abs(given-value) <= reach
}
