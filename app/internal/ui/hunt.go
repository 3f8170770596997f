//go:build js && wasm

package ui

import (
	"fmt"
	"slices"
	"syscall/js"

	"github.com/maxence-charriere/go-app/v9/pkg/app"

	"example.com/shadowlab/app/internal/dom"
	"example.com/shadowlab/app/internal/view"
)

// This file lets the visitor move the start in the hunt for a shadow.

func (p *page) moveStart(across, up float64) {
	p.slide(view.HuntPad, fmt.Sprintf("%.3f,%.3f", max(-1, min(across, 1)), max(-1, min(up, 1))))
}

// dropStart ends a move, and puts it in the address.
func (p *page) dropStart() { p.set(view.HuntPad, p.value(view.HuntPad)) }

// watchHunt follows a pointer that went down on the pad.
func (p *page) watchHunt() {
	drag := func(e js.Value) {
		i := slices.IndexFunc(p.figures.live, func(f *figure) bool { return f.Figure.ID == view.HuntPad })
		if i < 0 || e.Get("buttons").Int() != 1 {
			return
		}
		picture, d := p.figures.live[i].root().Call("querySelector", ".picture"), p.figures.live[i].drawing
		if e.Get("type").String() == "pointerdown" && picture.Call("contains", e.Get("target")).Bool() {
			picture.Call("setPointerCapture", e.Get("pointerId")) // the SVG inside is replaced as it moves
		}
		if picture.Call("hasPointerCapture", e.Get("pointerId")).Bool() {
			box := picture.Call("getBoundingClientRect")
			scale := d.Width / box.Get("width").Float()
			x := scale*(e.Get("clientX").Float()-box.Get("left").Float()) - d.Plot.X
			y := scale*(e.Get("clientY").Float()-box.Get("top").Float()) - d.Plot.Y
			p.do(func() { p.moveStart(2*x/d.Plot.W-1, 1-2*y/d.Plot.H) })
		}
	}
	dom.Listen(document, "pointerdown", drag)
	dom.Listen(document, "pointermove", drag)
	dom.Listen(document, "lostpointercapture", func(e js.Value) {
		if pad := element("figure-" + view.HuntPad); pad.Truthy() && pad.Call("contains", e.Get("target")).Bool() {
			p.do(p.dropStart)
		}
	})
}

// huntControls returns sliders that do what dragging does, and the button that ends the hunt.
func (p *page) huntControls(id string) app.UI {
	slider := func(axis int, label string) app.UI {
		shares := func() (at [2]float64) {
			at[0], at[1], _ = view.HuntShares(p.value(view.HuntPad)) // once it is solved, they are zero
			return at
		}
		id := fmt.Sprint(id, "-", axis+1)
		p.setSlider(id, func() string { return fmt.Sprint(shares()[axis]) })
		return labelled(label, app.Input().ID(id).Type("range").Min(-1).Max(1).Step(0.005).
			OnInput(func(ctx app.Context, _ app.Event) {
				at := shares()
				at[axis] = ctx.JSSrc().Get("valueAsNumber").Float()
				p.moveStart(at[0], at[1])
			}).OnChange(func(app.Context, app.Event) { p.dropStart() }))
	}
	label, next := "Solve it for me", view.Solved
	if p.value(view.HuntPad) == view.Solved {
		label, next = "Hunt again", "0,0"
	}
	return app.Div().Class("hunt").Body(
		button(id+"-solve", label, func() { p.set(view.HuntPad, next) }), slider(0, "Across"), slider(1, "Up"))
}
