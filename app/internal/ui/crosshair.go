//go:build js && wasm

package ui

import (
	"fmt"
	"slices"
	"syscall/js"
	"time"

	"example.com/shadowlab/app/internal/dom"
	"example.com/shadowlab/app/internal/plot"
)

// figures is what the figures on the page share: a queue of painting, and one
// crosshair. Both work on the DOM directly, since a render would be too slow.
type figures struct {
	live []*figure
	work []func()
	wake chan struct{}
	// The crosshair is at these shares of the way along x and t, if it is on.
	alongX, alongT float64
	on             bool
	// dark says which colour map the contours have, and darkScheme whether the visitor prefers that one.
	dark       bool
	darkScheme js.Value
}

func (g *figures) start() {
	g.wake, g.alongX, g.alongT = make(chan struct{}, 1), 0.5, 0.5
	go g.paint()
	g.darkScheme = dom.Window.Call("matchMedia", "(prefers-color-scheme: dark)")
	dom.Listen(g.darkScheme, "change", func(js.Value) { g.repaint(false) })
	dom.Listen(dom.Window, "beforeprint", func(js.Value) { g.repaint(true) })
	dom.Listen(dom.Window, "afterprint", func(js.Value) { g.repaint(false) })
	dom.Listen(document, "pointermove", g.point)
	dom.Listen(document, "pointerdown", g.point)
	dom.Listen(document, "keydown", g.key)
	dom.Listen(document, "focusin", func(e js.Value) { g.show(g.on || isCrosshair(e)) })
}

func (g *figures) add(f *figure) {
	if !slices.Contains(g.live, f) {
		g.live = append(g.live, f)
	}
	g.queue(func() {
		if f.paint(g.dark); g.on {
			g.read(f)
		}
	})
}

// repaint gives the contours the colour map of the page's theme. Paper is always light.
func (g *figures) repaint(onPaper bool) {
	theme := document.Get("documentElement").Call("getAttribute", "data-theme").String()
	dark := !onPaper && (theme == "dark" || theme != "light" && g.darkScheme.Get("matches").Bool())
	if dark != g.dark {
		g.dark = dark
		for _, f := range g.live {
			f.paint(dark)
		}
	}
}

func (g *figures) remove(f *figure) {
	g.live = slices.DeleteFunc(g.live, func(other *figure) bool { return other == f })
}

func (g *figures) queue(work func()) {
	g.work = append(g.work, work)
	select {
	case g.wake <- struct{}{}:
	default:
	}
}

// paint works through the queue in short tasks, so that the page stays responsive.
func (g *figures) paint() {
	yield := dom.NewYield()
	for range g.wake {
		for len(g.work) > 0 {
			for start := time.Now(); len(g.work) > 0 && time.Since(start) < 15*time.Millisecond; {
				next := g.work[0]
				g.work = g.work[1:]
				next()
			}
			yield()
		}
	}
}

func isCrosshair(e js.Value) bool { return closest(e, ".crosshair").Truthy() }

// arrows holds the direction of each arrow key.
var arrows = map[string]plot.Point{"ArrowLeft": {X: -1}, "ArrowRight": {X: 1}, "ArrowUp": {Y: 1}, "ArrowDown": {Y: -1}}

// point moves the crosshair. It stays where the pointer left it, until a click elsewhere.
func (g *figures) point(e js.Value) {
	if isCrosshair(e) {
		target := e.Get("target")
		g.alongX = e.Get("offsetX").Float() / target.Get("clientWidth").Float()
		g.alongT = 1 - e.Get("offsetY").Float()/target.Get("clientHeight").Float()
		g.show(true)
	} else if e.Get("type").String() == "pointerdown" {
		g.show(false)
	}
}

func (g *figures) key(e js.Value) {
	if e.Get("key").String() == "Escape" {
		g.show(false)
	}
	move, ok := arrows[e.Get("key").String()]
	if !ok || !isCrosshair(e) {
		return
	}
	e.Call("preventDefault")
	g.alongX, g.alongT = g.alongX+move.X/64, g.alongT+move.Y/50
	g.show(true)
	element("reading").Set("textContent", e.Get("target").Call("closest", "figure").Call("querySelector", ".readout").Get("textContent"))
}

func (g *figures) show(on bool) {
	if !on && !g.on {
		return
	}
	g.on, g.alongX, g.alongT = on, max(0, min(g.alongX, 1)), max(0, min(g.alongT, 1))
	root := document.Get("documentElement")
	root.Get("classList").Call("toggle", "crosshair-on", on)
	root.Get("style").Call("setProperty", "--along-x", fmt.Sprintf("%.2f%%", 100*g.alongX))
	root.Get("style").Call("setProperty", "--along-t", fmt.Sprintf("%.2f%%", 100*g.alongT))
	for _, f := range g.live {
		g.read(f)
	}
}

func (g *figures) read(f *figure) {
	if !f.Mounted() {
		return
	}
	text := ""
	if field := f.Figure.Field; field != nil && g.on {
		x, t, value := field.Sample(g.alongX, g.alongT)
		text = fmt.Sprintf("%s(%.6g, %.6g) = %s", field.Label, x, t, plot.Number(value, 3))
	}
	f.root().Call("querySelector", ".readout").Set("textContent", text)
}
