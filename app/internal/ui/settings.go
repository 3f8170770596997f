//go:build js && wasm

package ui

import (
	"slices"

	"github.com/maxence-charriere/go-app/v9/pkg/app"

	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/app/internal/view"
	"example.com/shadowlab/core/study"
)

// This file holds the side panel, which has every setting that is not in front.

// The settings that have a group of their own. The others are under "Fine tuning".
var (
	systemSettings     = []string{"system", "wrt", "L", "dx", "window"}
	trajectorySettings = []string{"T", "q", "seed", "runs"}
)

// displayOptions are set in the panel, since few visitors need them.
var displayOptions = []string{"show", "scale", "lines", "stat"}

func (p *page) settingsToggle() app.HTMLButton {
	return button("settings", "Settings", func() { p.panel = !p.panel }).Aria("expanded", p.panel)
}

func (p *page) settings() app.UI {
	var system, parameters, trajectory, fine, methods, display []app.UI
	for _, s := range p.plan.Case.Settings() {
		switch {
		case s.Name == "method", s.Name == link.Equations:
		case p.besideEquation(s.Parameter) && !p.inLesson():
		case s.Parameter != "":
			parameters = append(parameters, p.parameterSlider(s.Parameter+"-", s.Parameter))
		case slices.Contains(systemSettings, s.Name):
			system = append(system, p.settingControl("", s))
		case slices.Contains(trajectorySettings, s.Name):
			trajectory = append(trajectory, p.settingControl("", s))
		default:
			fine = append(fine, p.settingControl("", s))
		}
	}
	for _, m := range study.Methods() {
		methods = append(methods, p.methodChip("", m))
	}
	for _, name := range displayOptions {
		has := func(s *view.Section) bool { return slices.Contains(s.Options, name) }
		if at := slices.IndexFunc(p.shown.Sections, has); at >= 0 {
			display = append(display, slot(p.optionControl(p.shown.Sections[at].ID+"-", name)))
		}
	}
	group := func(legend string, controls ...app.UI) app.HTMLFieldSet {
		return app.FieldSet().Body(append([]app.UI{app.Legend().Text(legend)}, controls...)...)
	}
	return app.Aside().ID("panel").Aria("label", "Settings").Body(
		app.Div().Class("heading").Body(
			app.H2().Text("Settings"),
			app.Div().Class("actions").Body(
				button("reset", "Reset", p.reset),
				button("panel-close", "Close", func() {
					p.panel = false
					element("settings").Call("focus")
				}),
			),
		),
		group("System", slot(system...), slot(parameters...)),
		group("Methods", methods...).Class("methods"),
		group("Trajectories", trajectory...),
		slot(when(display != nil, func() app.UI { return group("Display", display...).Class("display") })),
		app.Details().ID("more").Body(app.Summary().Text("Fine tuning"), slot(fine...)),
		group("Files", p.fileButtons()),
	)
}

// reset returns to what the page opens on, or in a frame to what its host asked for.
func (p *page) reset() {
	p.file = nil
	p.open(p.home)
	p.start("")
}
