package site

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"example.com/shadowlab/app/internal/content"
	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/app/internal/view"
)

// usualTolerance is how near a number must come, unless the question says otherwise.
const usualTolerance = "10%"

var (
	choiceLine = regexp.MustCompile(`^\s*[-*] \[([ xX])\] +(\S.*)`)
	answerLine = regexp.MustCompile(`(?i)^answer:\s*(.*?)(?:\s+within\s+(.*?))?\s*$`)
)

// question reads a step's block of the form
//
//	```question
//	What is asked?
//	- [ ] a wrong choice
//	- [x] the right one
//	```
//
// or with a line such as "answer: harmonic u within 10%" in place of the choices.
func (d document) question(s section, step content.Step) (*content.Question, error) {
	q := &content.Question{}
	var asked []string
	marked := 0 // counts the right choices and the answers
	for i, line := range s.question {
		var err error
		if choice := choiceLine.FindStringSubmatch(line); choice != nil {
			if choice[1] != " " {
				q.Right, marked = len(q.Choices), marked+1
			}
			var html string
			html, err = renderMarkdown(choice[2:], d.image)
			q.Choices = append(q.Choices, strings.TrimSuffix(strings.TrimPrefix(html, "<p>"), "</p>"))
		} else if answer := answerLine.FindStringSubmatch(line); answer != nil {
			marked++
			err = readAnswer(q, step, answer[1], answer[2])
		} else {
			asked = append(asked, line)
		}
		if err != nil {
			return nil, d.errorf(s.asks+1+i, "%v", err)
		}
	}
	if marked != 1 || (q.Quantity == "") != (len(q.Choices) > 1) || len(q.Choices) == 1 {
		return nil, d.errorf(s.asks, `a question needs either a line such as "answer: average u", `+
			`or choices that start with "- [ ]" and one that starts with "- [x]"`)
	}
	var err error
	if q.HTML, err = d.render(s, asked); err == nil {
		q.After, err = d.render(s, s.after)
	}
	return q, err
}

func readAnswer(q *content.Question, step content.Step, quantity, tolerance string) (err error) {
	if tolerance == "" {
		tolerance = usualTolerance
	}
	tolerance, q.Percent = strings.CutSuffix(tolerance, "%")
	q.Quantity = strings.Join(strings.Fields(quantity), " ")
	q.Within, err = strconv.ParseFloat(strings.TrimSpace(tolerance), 64)
	switch {
	case err != nil || !(q.Within > 0) || math.IsInf(q.Within, 0):
		return inputErrorf(`%q is no tolerance: write it like "within 10%%" or "within 0.1"`, tolerance)
	case step.TextOnly:
		return inputErrorf(`a number is checked against the step's case: add a line such as "link: c=0.8"`)
	}
	state, _ := link.Parse(step.Link)
	plan, err := view.NewPlan(state, 0)
	if err != nil {
		return err
	}
	return plan.CheckQuantity(q.Quantity)
}
