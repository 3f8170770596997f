//go:build js && wasm

package ui

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/maxence-charriere/go-app/v9/pkg/app"

	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/core/study"
)

// inFront lists the settings that are not under "More", after the slider's.
var inFront = []string{"L", "T", "q", "seed", "runs"}

var choiceLabels = map[string]string{"own": "each its own", "median": "median, quartiles", "mean": "mean ± error"}

// choiceLabel returns a menu's words for one value of a setting or an option.
func (p *page) choiceLabel(name, choice string) string {
	for _, c := range study.Systems() {
		if name == "system" && c.System == choice {
			return c.Description().Title
		}
	}
	return cmp.Or(choiceLabels[choice], p.plan.Symbol(choice))
}

func sourceValue(ctx app.Context) string { return ctx.JSSrc().Get("value").String() }

func (p *page) onChange(name string) app.EventHandler {
	return func(ctx app.Context, _ app.Event) {
		p.set(name, sourceValue(ctx))
		// Where the text comes to the value that was there, go-app sees nothing to update.
		ctx.JSSrc().Set("value", p.value(name))
	}
}

func (p *page) refused(name string) bool {
	return p.refusal != "" && slices.ContainsFunc(p.drafts, func(e edit) bool { return e.name == name })
}

func (p *page) textInput(id, name string) app.HTMLInput {
	return app.Input().ID(id).Type("text").AutoComplete(false).Spellcheck(false).Value(p.value(name)).Aria("invalid", p.refused(name)).
		Disabled(p.plan.Fixed(name)).OnChange(p.onChange(name), name)
}

func (p *page) menu(id, name, chosen string, choices []string) app.HTMLSelect {
	options := make([]app.UI, len(choices))
	for i, choice := range choices {
		options[i] = app.Option().Value(choice).Selected(choice == chosen).Text(p.choiceLabel(name, choice))
	}
	return app.Select().ID(id).Body(options...).OnChange(p.onChange(name), name)
}

func labelled(label string, control app.UI, rest ...app.UI) app.HTMLLabel {
	return app.Label().Class("field").Body(append([]app.UI{app.Span().Text(label), control}, rest...)...)
}

func (p *page) settingControl(s study.Setting) app.UI {
	if s.Choices != nil {
		return p.menu("set-"+s.Name, s.Name, p.value(s.Name), s.Choices)
	}
	return p.textInput("set-"+s.Name, s.Name)
}

func (p *page) controls() app.UI {
	first := p.plan.System.Parameters[0]
	var front, more []app.UI
	for _, s := range p.plan.Case.Settings() {
		s.Name = link.Key(s)
		label := p.plan.Symbol(s.Name)
		switch {
		case s.Name == "method":
		case s.Parameter == first.Name:
			front = slices.Insert(front, 0, p.slider(s, first.Slider))
		case slices.Contains(inFront, s.Name):
			comesTo := when(s.Name == "q" && p.plan.Case.Q == 0, func() app.UI { return app.Span().Text("= " + strconv.Itoa(p.plan.Case.Harmonics())) })
			front = append(front, labelled(label, p.settingControl(s).(app.HTMLInput).Title(s.Help), comesTo))
		default:
			more = append(more, labelled(label, p.settingControl(s), app.Small().Text(s.Help)))
		}
	}
	return app.Section().Class("controls").Aria("label", "Settings").Body(
		app.Div().Class("front").Body(app.Div().Class("numbers").Body(front...), p.methodChips()),
		app.Details().ID("more").Body(app.Summary().Text("More settings"), app.Div().Class("more").Body(more...)),
	)
}

func (p *page) slider(s study.Setting, limits [3]float64) app.UI {
	name := s.Name
	// go-app sets attributes in no order, and a value set before its range is clamped.
	p.ctx.Defer(func(app.Context) {
		if slider := element("slider"); slider.Truthy() && !p.refused(name) {
			slider.Set("value", p.value(name))
		}
	})
	return app.Div().Class("slider").Body(
		labelled(p.plan.Symbol(name), p.textInput("set-"+name, name).Title(s.Help)),
		app.Input().ID("slider").Type("range").Aria("label", name+", "+s.Help).Min(limits[0]).Max(limits[1]).Step(limits[2]).
			OnInput(func(ctx app.Context, _ app.Event) { p.slide(name, sourceValue(ctx)) }, name).
			OnChange(p.onChange(name), name),
	)
}

func (p *page) methodChips() app.UI {
	chips := []app.UI{app.Legend().Text("methods")}
	chosen := strings.Split(p.value("method"), ",")
	for _, m := range study.Methods() {
		chips = append(chips, app.Label().Class("chip").Title(m.Help).Style("--method", m.Color).Body(
			app.Input().ID("method-"+m.Name).Type("checkbox").Checked(slices.Contains(chosen, m.Name)).
				OnChange(func(app.Context, app.Event) { p.toggleMethod(m.Name) }, m.Name),
			app.Text(m.Name),
		))
	}
	return app.FieldSet().Class("methods").Body(chips...)
}

func (p *page) toggleMethod(name string) {
	chosen := strings.FieldsFunc(p.value("method"), func(r rune) bool { return r == ',' })
	if i := slices.Index(chosen, name); i >= 0 {
		chosen = slices.Delete(chosen, i, i+1)
	} else {
		chosen = append(chosen, name)
	}
	p.set("method", strings.Join(chosen, ","))
}

// optionControl returns the control of a display option within a section.
func (p *page) optionControl(section, name string) app.UI {
	option, _ := link.FindOption(name)
	id, c := section+"-"+name, p.plan.Case
	switch {
	case name == "lines" && !p.plan.HasContours(), name == "show" && c.Runs == 1:
		return nil
	case name == "show":
		// The span keeps go-app from reusing this input for text, which it would drop if it set the value before the type.
		return labelled(option.Label, app.Span().Body(app.Input().ID(id).Type("number").Min(c.Seed).Max(c.Seed+c.Runs-1).Value(p.value(name)).
			Aria("invalid", p.refused(name)).OnChange(p.onChange(name), name)))
	case name == "objective":
		return labelled(option.Label, p.menu(id, name, p.plan.AdjointObjective(), c.Objectives()))
	case slices.Equal(option.Choices, []string{"off", "on"}):
		next := map[string]string{"off": "on", "on": "off"}
		return app.Label().Class("field").Body(
			app.Input().ID(id).Type("checkbox").Checked(p.value(name) == "on").OnChange(func(app.Context, app.Event) { p.set(name, next[p.value(name)]) }, name),
			app.Span().Text(option.Label),
		)
	case option.Choices != nil:
		return labelled(option.Label, p.menu(id, name, p.value(name), option.Choices))
	case name == "over":
		return labelled(option.Label, p.textInput(id, name).Class("wide").Title("name=from:to:count, or a list such as T=25,50,100"))
	case name == "overlay":
		return labelled(option.Label, p.textInput(id, name).Class("wide").Placeholder(fmt.Sprintf("such as %g,%g", c.T/2, 2*c.T)))
	}
	return labelled(option.Label, p.textInput(id, name))
}
