//go:build js && wasm

package ui

import (
	_ "embed"
	"fmt"
	"slices"
	"strings"

	"github.com/maxence-charriere/go-app/v9/pkg/app"

	"example.com/shadowlab/app/internal/content"
)

//go:embed about.html
var aboutHTML string

func about() app.UI { return app.Raw(aboutHTML) }

// jump opens a preset or a lesson's step, at the present level of embedding.
func (p *page) jump(fragment string) {
	p.open(fragment + "&embed=" + p.plan.Embed)
	p.refresh()
	p.record("")
}

// chooser is a menu whose first line is its label, and to which it returns.
func chooser(id, label string, choose func(value string), options []app.UI) app.UI {
	return app.Select().ID(id).Aria("label", label).
		Body(append([]app.UI{app.Option().Value("").Text(label + "…")}, options...)...).
		OnChange(func(ctx app.Context, _ app.Event) {
			if value := sourceValue(ctx); value != "" {
				choose(value)
			}
		}, id).
		OnBlur(func(ctx app.Context, _ app.Event) { ctx.JSSrc().Set("value", "") }, id)
}

func (p *page) presetMenu() app.UI {
	var names []string
	groups := map[string][]app.UI{}
	for _, preset := range p.library.Presets {
		if groups[preset.Group] == nil {
			names = append(names, preset.Group)
		}
		groups[preset.Group] = append(groups[preset.Group], app.Option().Value(preset.ID).Text(preset.Title))
	}
	options := groups[""]
	for _, name := range names {
		if name != "" {
			options = append(options, app.OptGroup().Label(name).Body(groups[name]...))
		}
	}
	return chooser("presets", "Presets", func(id string) { p.jump("preset=" + id) }, options)
}

// describePreset shows the description of the preset that a fragment names, if any.
func (p *page) describePreset(fragment string) {
	pairs := strings.Split(strings.TrimPrefix(fragment, "#"), "&")
	for i, preset := range p.library.Presets {
		if preset.HTML != "" && slices.Contains(pairs, "preset="+preset.ID) {
			p.preset = &p.library.Presets[i]
		}
	}
}

func (p *page) lessonMenu() app.UI {
	var options []app.UI
	for _, lesson := range p.library.Lessons {
		options = append(options, app.Option().Value(lesson.ID).Text(lesson.Title))
	}
	return chooser("lessons", "Lessons", func(id string) { p.jump("lesson=" + id) }, options)
}

func (p *page) lesson() app.UI {
	lesson, at := p.openLesson(), p.plan.Step
	if at > len(lesson.Steps) {
		return nil
	}
	html := lesson.Steps[at-1].HTML
	if at == 1 {
		html = lesson.HTML + html
	}
	// The ends are marked rather than disabled, which would drop the focus.
	move := func(id, label string, by int) app.UI {
		return button(id, label, func() {
			if to := p.plan.Step + by; 1 <= to && to <= len(p.openLesson().Steps) {
				p.jump(fmt.Sprintf("lesson=%s&step=%d", p.plan.Lesson, to))
			}
		}).Aria("disabled", at+by < 1 || at+by > len(lesson.Steps))
	}
	return app.Section().ID("lesson").Aria("label", "Lesson").Body(
		app.Div().Class("heading").Body(
			app.H2().Text(lesson.Title),
			app.Div().Class("options").Body(
				app.Span().Text(fmt.Sprintf("Step %d of %d", at, len(lesson.Steps))),
				move("lesson-back", "Back", -1), move("lesson-next", "Next", 1),
				button("lesson-close", "Close", func() {
					p.draft("step", "1")
					p.set("lesson", "")
				}),
			),
		),
		app.Div().Aria("live", "polite").Body(app.H3().Text(lesson.Steps[at-1].Title), app.Raw(`<div class="prose">`+html+"</div>")),
	)
}

// openLesson returns the state's lesson, or one without steps.
func (p *page) openLesson() content.Lesson {
	if i := slices.IndexFunc(p.library.Lessons, func(l content.Lesson) bool { return l.ID == p.plan.Lesson }); i >= 0 {
		return p.library.Lessons[i]
	}
	return content.Lesson{}
}
