//go:build js && wasm

package ui

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/maxence-charriere/go-app/v9/pkg/app"

	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/app/internal/plot"
	"example.com/shadowlab/app/internal/view"
	"example.com/shadowlab/core/study"
)

// This file holds the control of each setting and option. One may show in several
// places at once, so each place gives its controls' IDs a prefix.

var choiceLabels = map[string]string{"own": "each its own", "median": "median, quartiles", "mean": "mean ± error"}

// choiceLabel returns a menu's words for one value of a setting or an option.
func (p *page) choiceLabel(name, choice string) string {
	switch name {
	case "system":
		c := p.plan.Case
		_ = c.Set(name, choice) // it is one of the choices
		return c.Description().Title
	case "via":
		return study.MethodNamed(choice).Title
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
	return app.Input().ID(id).Type("text").AutoComplete(false).Spellcheck(false).Value(p.value(name)).
		Aria("invalid", p.refused(name)).Disabled(p.plan.Fixed(name)).OnChange(p.onChange(name), name)
}

func (p *page) menu(id, name, chosen string, choices []string) app.HTMLSelect {
	options := make([]app.UI, len(choices))
	for i, choice := range choices {
		options[i] = app.Option().Value(choice).Selected(choice == chosen).Text(p.choiceLabel(name, choice))
	}
	return app.Select().ID(id).Attr("translate", "no").Body(options...).OnChange(p.onChange(name), name)
}

// control returns the control of a parameter, a setting, an option or a method.
func (p *page) control(prefix, name string) app.UI {
	if _, ok := link.FindOption(name); ok {
		return p.optionControl(prefix, name)
	}
	setting, err := p.plan.Case.Setting(name)
	switch m := study.MethodNamed(name); {
	case name == link.Equations:
		return app.Div().Body(p.editorField(), p.equation())
	case setting.Parameter != "":
		return p.parameterSlider(prefix, setting.Parameter)
	case err == nil:
		return p.settingControl(prefix, setting)
	case m.Name != "":
		return p.methodChip(prefix, m)
	}
	return nil
}

// settingLabel names a setting in words, and a parameter by its meaning and its symbol.
func (p *page) settingLabel(s study.Setting) string {
	if s.Label != "" {
		return s.Label
	}
	if s.Parameter != "" && s.Parameter == view.StrengthName(p.plan.Case) {
		return "Strength"
	}
	words, _, _ := strings.Cut(view.Subscripts.Replace(s.Help), ":")
	words, _, _ = strings.Cut(words, ",")
	if strings.HasSuffix(words, " "+s.Name) {
		return capitalised(words)
	}
	return capitalised(words) + ", " + p.plan.Symbol(s.Name)
}

func (p *page) settingControl(prefix string, s study.Setting) app.UI {
	name := link.Key(s)
	id := prefix + "set-" + name
	if s.Choices != nil {
		return labelled(p.settingLabel(s), p.menu(id, name, p.value(name), s.Choices)).Class("setting")
	}
	label := p.settingLabel(s)
	if name == "q" && p.plan.Case.Q == 0 && !p.plan.Case.AutoQ {
		label += " = " + strconv.Itoa(p.plan.Case.Harmonics())
	}
	return labelled(label, p.textInput(id, name).Title(name+": "+s.Help)).Class("setting")
}

func (p *page) parameterSlider(prefix, parameter string) app.UI {
	setting, _ := p.plan.Case.Setting("p." + parameter)
	for _, r := range p.plan.System.Parameters {
		if r.Name == parameter {
			return p.slider(prefix+"slider", prefix+"set-", link.Key(setting), p.settingLabel(setting), r.Slider)
		}
	}
	return nil
}

// slider returns a field for a number beside a slider, which has the least value, the
// greatest and the step in limits.
func (p *page) slider(id, fieldPrefix, name, label string, limits [3]float64) app.UI {
	if !p.refused(name) {
		p.setSlider(id, func() string { return p.value(name) })
	}
	return app.Div().Class("slider").Body(
		labelled(label, p.textInput(fieldPrefix+name, name)),
		app.Input().ID(id).Type("range").Aria("label", label).
			Attr("min", fmt.Sprint(limits[0])).Attr("max", fmt.Sprint(limits[1])).Attr("step", fmt.Sprint(limits[2])). // go-app would keep four decimals
			OnInput(func(ctx app.Context, _ app.Event) { p.slide(name, sourceValue(ctx)) }, name).
			OnChange(p.onChange(name), name),
	)
}

// setSlider gives a slider its value after the render. go-app sets attributes in no order, and a value
// set before its range is clamped.
func (p *page) setSlider(id string, value func() string) {
	p.ctx.Defer(func(app.Context) {
		if slider := element(id); slider.Truthy() {
			slider.Set("value", value())
		}
	})
}

func (p *page) hasMethod(name string) bool {
	return slices.Contains(strings.Split(p.value("method"), ","), name)
}

func (p *page) methodChip(prefix string, m study.Method) app.UI {
	return app.Label().Class("chip").Title(m.Name+": "+m.Help).Style("--method", m.Color).Body(
		app.Input().ID(prefix+"method-"+m.Name).Type("checkbox").Checked(p.hasMethod(m.Name)).
			OnChange(func(app.Context, app.Event) { p.toggleMethod(m.Name) }, m.Name),
		say(m.Title),
	)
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

// stepper returns a field for a whole number, between buttons that step it.
func (p *page) stepper(id, name, label string, least, most int) app.UI {
	step := func(suffix, sign, word string, by int) app.UI {
		return app.Button().Type("button").ID(id+suffix).Text(sign).Aria("label", label+": "+word).
			OnClick(func(app.Context, app.Event) {
				now, _ := strconv.Atoi(p.value(name))
				p.set(name, strconv.Itoa(max(least, min(now+by, most))))
			}, id, least, most)
	}
	return app.Div().Class("stepper").Body(
		app.Label().For(id).Body(say(label)),
		step("-back", "‹", "the one before", -1),
		app.Input().ID(id).Type("number").Min(least).Max(most).Value(p.value(name)).
			Aria("invalid", p.refused(name)).OnChange(p.onChange(name), name),
		step("-next", "›", "the next", 1),
	)
}

// optionControl returns the control of a display option.
func (p *page) optionControl(prefix, name string) app.UI {
	option, _ := link.FindOption(name)
	id, c := prefix+name, p.plan.Case
	switch {
	case name == "lines" && !p.plan.HasContours(), name == "show" && c.Runs == 1, name == "mode" && p.plan.Tab.Modes == nil:
		return nil
	case name == "show":
		return p.stepper(id, name, option.Label, c.Seed, c.Seed+c.Runs-1)
	case name == view.HuntPad:
		return p.huntControls(id)
	case name == "mode":
		return p.stepper(id, name, option.Label, 1, p.plan.Tab.Modes(p.plan))
	case name == "delta":
		usual := math.Copysign(c.ShadowDelta(), p.plan.ShadowDelta())
		if own := p.ownStep(); own != nil && own.plan.Delta != 0 { // its author knows where there are shadows
			usual = own.plan.Delta
		}
		step, far := plot.Rounded(usual/10, 1), plot.Rounded(4*usual, 2)
		return p.slider(id+"-slider", prefix, name, "Change "+p.plan.Change(),
			[3]float64{min(step, far), max(step, far), math.Abs(step)})
	case name == "objective":
		return labelled(option.Label, p.menu(id, name, p.plan.ChosenObjective(), c.Objectives()))
	case slices.Equal(option.Choices, []string{"off", "on"}):
		next := map[string]string{"off": "on", "on": "off"}
		return app.Label().Class("field").Body(
			app.Input().ID(id).Type("checkbox").Checked(p.value(name) == "on").
				OnChange(func(app.Context, app.Event) { p.set(name, next[p.value(name)]) }, name),
			say(option.Label),
		)
	case option.Choices != nil:
		return labelled(option.Label, p.menu(id, name, p.value(name), option.Choices))
	case name == "over":
		return labelled(option.Label,
			p.textInput(id, name).Class("wide").Title("name=from:to:count, or a list such as T=25,50,100"))
	case name == "overlay":
		return labelled(option.Label,
			p.textInput(id, name).Class("wide").Placeholder(fmt.Sprintf("such as %g,%g", c.T/2, 2*c.T)))
	}
	return labelled(option.Label, p.textInput(id, name))
}
