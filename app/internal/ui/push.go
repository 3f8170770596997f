//go:build js && wasm

package ui

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"syscall/js"
	"time"

	"github.com/maxence-charriere/go-app/v9/pkg/app"

	"example.com/shadowlab/app/internal/dom"
	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/app/internal/plot"
	"example.com/shadowlab/app/internal/view"
	"example.com/shadowlab/core/study"
)

// This file holds the controls of a push: the pad that it is drawn on, its strength, and the search for the best.

// padReach is how far the pad reaches above and below zero, in heights of a full push.
const padReach = 1.15

// pen is where the visitor last drew: at which of the shape's values, and how high.
type pen struct {
	at     int
	height float64
}

func (p *page) shape() []float64 { return view.Shape(p.plan.Case, p.value(view.PushSetting)) }

// steer hands the push that the controls show to the live flow.
func (p *page) steer() {
	p.plan.Steer(p.value(view.PushSetting), p.value(view.StrengthSetting), p.player.paused)
	p.player.wake()
}

// sketch shows a shape, and pushes with it. Long runs wait for [page.finishSketch], since each stroke would cancel them.
func (p *page) sketch(shape []float64) {
	const firstShare = 0.7 // of the slider for a push of full height
	text, strength := view.ShapeText(shape), p.value(view.StrengthSetting)
	p.drafts = []edit{{view.PushSetting, text}}
	if c, full := p.plan.Case, slices.Clone(shape); text != view.NoPush {
		for i, v := range full {
			full[i] = math.Ceil(math.Abs(v))
		}
		if v, _ := strconv.ParseFloat(strength, 64); v == 0 && c.Set(view.PushSetting, view.ShapeText(full)) == nil {
			parameters := c.Description().Parameters
			strength = fmt.Sprint(plot.Rounded(firstShare*parameters[len(parameters)-1].Slider[1], 1))
		}
		p.draft(view.StrengthSetting, strength)
	}
	if line := element("pad-line"); line.Truthy() {
		line.Call("setAttribute", "d", p.outline(shape))
	}
	if !p.player.paused {
		p.steer()
	}
}

func (p *page) finishSketch() {
	if len(p.drafts) > 0 && p.applyDrafts() {
		p.record(view.PushSetting)
	}
}

// place returns how far along the pad one of so many values lies. A ring's first site is at 1.
func (p *page) place(i, count int) float64 {
	if p.plan.System.Layout.HasGrid() {
		return float64(i) / float64(count-1)
	}
	return float64(i+1) / float64(count)
}

// fullHeight is 1, unless a link has brought a taller shape.
func fullHeight(shape []float64) float64 { return max(1, slices.Max(shape), -slices.Min(shape)) }

// outline returns the SVG path of a shape.
func (p *page) outline(shape []float64) string {
	var path strings.Builder
	scale := fullHeight(shape)
	fmt.Fprintf(&path, "M%.4f,0", p.place(0, len(shape)))
	for i, v := range shape {
		fmt.Fprintf(&path, "L%.4f,%.3f", p.place(i, len(shape)), -v/scale)
	}
	return path.String() + "V0"
}

// watchPad follows a pointer that went down on the pad, and the keys.
func (p *page) watchPad() {
	for _, event := range []string{"pointerdown", "pointermove"} {
		dom.Listen(document, event, p.drawOnPad)
	}
	dom.Listen(document, "keydown", p.typeOnPad)
	for _, event := range []string{"lostpointercapture", "keyup"} {
		dom.Listen(document, event, func(e js.Value) {
			if closest(e, "#pad").Truthy() {
				p.do(p.finishSketch)
			}
		})
	}
}

func (p *page) drawOnPad(e js.Value) {
	pad, down := closest(e, "#pad"), e.Get("type").String() == "pointerdown"
	if pad.Truthy() && down && e.Get("buttons").Int() == 1 {
		pad.Call("setPointerCapture", e.Get("pointerId"))
	}
	if !pad.Truthy() || !pad.Call("hasPointerCapture", e.Get("pointerId")).Bool() {
		return
	}
	box, shape := pad.Call("getBoundingClientRect"), p.shape()
	share := func(at, from, size string) float64 {
		return (e.Get(at).Float() - box.Get(from).Float()) / box.Get(size).Float()
	}
	first := p.place(0, len(shape))
	from, along := p.pen, (share("clientX", "x", "width")-first)/(1-first)
	p.pen = pen{
		at:     int(math.Round(max(0, min(along, 1)) * float64(len(shape)-1))),
		height: max(-1, min(padReach*(1-2*share("clientY", "y", "height")), 1)),
	}
	if down {
		from = p.pen
	}
	scale := fullHeight(shape)
	for i := min(from.at, p.pen.at); i <= min(max(from.at, p.pen.at), len(shape)-1); i++ {
		back := math.Abs(float64(i-p.pen.at)) / max(1, math.Abs(float64(from.at-p.pen.at)))
		shape[i] = scale * math.Round(100*(p.pen.height+back*(from.height-p.pen.height))) / 100
	}
	p.sketch(shape)
}

// typeOnPad moves the pen with Left and Right. Up and Down raise and lower a hump around it.
func (p *page) typeOnPad(e js.Value) {
	const stops, lift = 16, 0.2
	arrow, isArrow := arrows[e.Get("key").String()]
	pad := closest(e, "#pad")
	if !isArrow || !pad.Truthy() {
		return
	}
	e.Call("preventDefault")
	shape := p.shape()
	stride, scale := max(1, len(shape)/stops), fullHeight(shape)
	p.pen.at = max(0, min(p.pen.at+stride*int(arrow.X), len(shape)-1))
	if arrow.Y != 0 {
		for i, v := range shape {
			away := float64(i-p.pen.at) / float64(2*stride)
			shape[i] = scale * math.Round(100*max(-1, min(v/scale+lift*arrow.Y*math.Exp(-away*away), 1))) / 100
		}
		p.sketch(shape)
	}
	along := 100 * p.place(p.pen.at, len(shape))
	element("shadowlab").Get("style").Call("setProperty", "--pen", fmt.Sprintf("%.2f%%", along))
	element("reading").Set("textContent", fmt.Sprintf("%.0f%% along, the push is %s", along, plot.Number(shape[p.pen.at], 2)))
}

// desk returns the live flow, under the controls of its push, with what the search for the best has found.
func (p *page) desk(flow *figure, found string) app.UI {
	const oneRow = 690 // the width that the controls need to stand abreast
	c, has := p.plan.Case, view.HasPush(p.plan.Case)
	title, shaper := "Push a variable", p.variableSliders
	if p.plan.HasContours() {
		title, shaper = "Draw a push", func() app.UI { return p.pad(flow) }
	}
	var goals []app.UI
	for _, objective := range c.Objectives() {
		for _, goal := range []string{link.Lower, link.Raise} {
			goals = append(goals, button("best-"+goal+"-"+objective, capitalised(goal)+" the average of "+p.plan.Symbol(objective), func() {
				shutMenu(element("best"))
				p.become("", edit{"objective", objective}, edit{view.PushSetting, view.NoPush}, edit{link.Best, goal})
			}))
		}
	}
	fields := p.plan.System.Layout.Fields
	desk := app.Div().Class("desk").Style("--width", fmt.Sprintf("%gpx", math.Floor(flow.Size.Width*flow.Size.Zoom)))
	if flow.Size.Width*flow.Size.Zoom < oneRow*p.stageZoom() {
		desk.Class("narrow")
	}
	return desk.Body(
		app.H3().Body(say(title), slot(when(p.plan.HasContours() && len(fields) > 1, func() app.UI {
			return labelled("on", p.menu("pushed", view.PushedSetting, p.value(view.PushedSetting), fields))
		}))),
		app.Div().Class("strength").Body(when(has, func() app.UI { return p.parameterSlider("push-", view.StrengthName(c)) })),
		app.Div().Class("actions").Body(
			dropdown(app.Summary().Text("Best push"), goals...).ID("best"),
			button("clear", "Clear", func() { p.set(view.PushSetting, view.NoPush) }).Aria("disabled", !has),
			p.player.toggle(),
		),
		shaper(),
		flow,
		slot(when(found != "", func() app.UI { return say(found) })).ID("best-found"),
	)
}

// pad is as wide as the flow's contours.
func (p *page) pad(flow *figure) app.UI {
	margin := flow.Figure.Fit(flow.Size.Width, flow.Size.Height).Plot.X / flow.Size.Width
	return app.Div().ID("pad").TabIndex(0).Role("application").Style("margin-left", fmt.Sprintf("%.2f%%", 100*margin)).
		Aria("label", "The push's shape: Left and Right choose a place, and Up and Down push there").Body(
		app.Raw(fmt.Sprintf(`<svg viewBox="0 %g 1 %g" preserveAspectRatio="none" aria-hidden="true"><path id="pad-line" d="%s"/></svg>`,
			-padReach, 2*padReach, p.outline(p.shape()))),
		slot(when(!view.HasPush(p.plan.Case), func() app.UI { return say("Drag here: up adds, down takes away") })),
	)
}

func (p *page) variableSliders() app.UI {
	var sliders []app.UI
	shape := p.shape()
	for i, name := range p.plan.System.Layout.Fields[:len(shape)] {
		id := fmt.Sprint("push-", i+1)
		p.setSlider(id, func() string { return fmt.Sprint(shape[i]) })
		reach := fullHeight(shape)
		sliders = append(sliders, labelled(p.plan.Symbol(name), app.Input().ID(id).Type("range").Min(-reach).Max(reach).Step(reach/20).
			OnInput(func(ctx app.Context, _ app.Event) {
				shape := p.shape()
				shape[i] = ctx.JSSrc().Get("valueAsNumber").Float()
				p.sketch(shape)
			}, i).OnChange(func(app.Context, app.Event) { p.finishSketch() }),
			app.Span().Class("weight").Aria("hidden", true).Text(plot.Number(shape[i], 2))))
	}
	return app.Div().ID("push-variables").Body(sliders...)
}

// become makes changes that leave the search for the best push going, as a visitor's own do not.
func (p *page) become(name string, edits ...edit) {
	state := p.plan.State
	for _, e := range edits {
		_ = state.Set(e.name, e.value) // the view has offered it
	}
	if p.adopt(state) == nil {
		p.refresh()
		p.record(name)
	}
}

// follow makes a setting that the view has found. It adds nothing to the history, or Back would lead to it again.
func (p *page) follow(next study.Assignment) {
	plan := p.plan
	p.do(func() {
		if p.plan == plan && len(p.drafts) == 0 {
			p.history = history{link.Best, time.Now()}
			p.become(link.Best, edit{next.Name, next.Value})
		}
	})
}
