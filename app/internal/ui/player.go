//go:build js && wasm

package ui

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"syscall/js"
	"time"

	"github.com/maxence-charriere/go-app/v9/pkg/app"

	"example.com/shadowlab/app/internal/dom"
	"example.com/shadowlab/app/internal/plot"
	"example.com/shadowlab/app/internal/view"
)

// A film lasts playSeconds, and rests on its last frame for restSeconds before it repeats.
const playSeconds, restSeconds = 16, 3

// player moves the figures that follow time. It works on the DOM directly, since a
// render for each frame would be too slow.
type player struct {
	page *page
	// paused says that it stands still, and resting that the visitor pressed Pause, which outlasts a change of view.
	paused, resting bool
	// share is how far the film has got. It passes 1 while the film rests.
	share float64
	// turn is the side from which attractors are seen. held is where the pointer has one, while it does.
	turn plot.Turn
	held *plot.Point
	// last is when the frame before was drawn, or zero if the player is asleep.
	last     float64
	awake    bool
	onFrame  js.Func
	observer js.Value
}

func (y *player) start(p *page) {
	y.page, y.onFrame = p, dom.Func(y.frame)
	y.rewind()
	y.observer = dom.Window.Get("IntersectionObserver").New(dom.Func(func(entries js.Value) {
		for i := range entries.Length() {
			entries.Index(i).Get("target").Set("inSight", entries.Index(i).Get("isIntersecting"))
		}
		y.wake()
	}))
	for _, event := range []string{"pointerdown", "pointermove", "keydown"} {
		dom.Listen(document, event, y.handle)
	}
}

// rewind starts the film again, unless the visitor wants no motion.
func (y *player) rewind() {
	y.paused, y.share, y.turn = false, 0, plot.Turn{}
	if y.resting || dom.Window.Call("matchMedia", "(prefers-reduced-motion: reduce)").Get("matches").Bool() {
		y.paused, y.share = true, 1
	}
}

func moves(f *plot.Figure) bool { return f.Film != nil || f.Timing != plot.Still }

func timed(s *view.Section) bool { return slices.ContainsFunc(s.Figures, moves) }

// wake asks for a frame.
func (y *player) wake() {
	if !y.awake {
		y.awake = true
		dom.Window.Call("requestAnimationFrame", y.onFrame)
	}
}

// frame draws the figures that are in sight, and goes on while there are any to move.
func (y *player) frame(timestamp js.Value) {
	const longestStep = 0.1 // seconds, so that a stall or a hidden tab skips nothing
	const busyStep = 0.03   // seconds between frames while the workers need the processor
	now := timestamp.Float() / 1000
	if y.awake = false; y.page.busy() && now-y.last < busyStep {
		y.wake()
		return
	}
	seconds := 0.0
	if y.last != 0 && !y.paused {
		seconds = min(now-y.last, longestStep)
		y.share = math.Mod(y.share+seconds/playSeconds, 1+float64(restSeconds)/playSeconds)
	}
	y.last = 0
	for _, f := range y.page.figures.live {
		switch {
		case !f.Mounted() || !moves(f.drawn) || !f.root().Get("inSight").Truthy():
			continue
		case isLive(f.drawn):
			y.roll(f, seconds)
		default:
			y.draw(f, false)
		}
		y.last = now
	}
	if scrub := element("scrub"); scrub.Truthy() {
		scrub.Set("value", min(y.share, 1))
		element("clock").Set("textContent", fmt.Sprintf("t = %.3g", plot.Rounded(min(y.share, 1)*y.page.plan.Case.T, 2)))
	}
	if y.paused {
		y.last = 0
	}
	if y.last != 0 {
		y.wake()
	}
}

func isLive(f *plot.Figure) bool { return f.Staged && f.Film != nil && f.Film.Endless }

// roll runs the live flow on. While it is paused, only the end of what was due is shown.
func (y *player) roll(f *figure, seconds float64) {
	const patience = 8 * time.Millisecond
	p := y.page
	added, rebuild := p.reel.Run(seconds, patience)
	if rebuild {
		p.do(p.refresh)
	}
	if f.unpainted += added; y.paused && p.reel.Behind() {
		y.wake()
	} else if f.unpainted > 0 {
		f.scroll(p.figures.dark)
		y.draw(f, false)
	}
}

// draw moves a figure to the present time. With whole, it also draws what stands still.
func (y *player) draw(f *figure, whole bool) {
	share := min(y.share, 1)
	marked := share
	if f.drawn.Film != nil && f.drawn.Film.Endless {
		share, marked = 1, y.page.reel.Changed()
	}
	if film := f.root().Call("querySelector", ".film"); film.Truthy() && f.drawn.Film != nil {
		if whole {
			film.Get("previousSibling").Set("innerHTML", f.drawing.Backdrop(y.turn))
		}
		film.Set("innerHTML", f.drawing.Frame(share, y.turn))
	}
	if mark := f.root().Call("querySelector", ".veil, .cursor, .level"); mark.Truthy() {
		mark.Get("style").Call("setProperty", "--now", fmt.Sprintf("%.2f%%", 100*marked))
	}
}

// handle turns the attractors, by the pointer or by the arrow keys.
func (y *player) handle(e js.Value) {
	const perPixel, perKey = 0.01, 15 // radians, and pixels
	target, kind := closest(e, ".turns"), e.Get("type").String()
	var by plot.Point
	switch arrow, isArrow := arrows[e.Get("key").String()]; {
	case target.Truthy() && isArrow:
		e.Call("preventDefault")
		by = plot.Point{X: perKey * arrow.X, Y: -perKey * arrow.Y}
	case !target.Truthy() || kind == "keydown" || e.Get("buttons").Int() != 1:
		y.held = nil
		return
	default:
		at := plot.Point{X: e.Get("clientX").Float(), Y: e.Get("clientY").Float()}
		if kind == "pointerdown" {
			target.Call("setPointerCapture", e.Get("pointerId"))
		} else if y.held != nil {
			by = plot.Point{X: at.X - y.held.X, Y: at.Y - y.held.Y}
		}
		y.held = &at
	}
	y.turn = plot.Turn{Around: y.turn.Around - perPixel*by.X, Above: y.turn.Above + perPixel*by.Y}
	for _, f := range y.page.figures.live {
		if f.Mounted() && f.drawn.Film.Turns() {
			y.draw(f, true)
		}
	}
}

func (y *player) toggle() app.UI {
	label := "Pause"
	if y.paused {
		label = "Play"
	}
	return button("play", label, func() {
		if y.paused = !y.paused; !y.paused && y.share >= 1 {
			y.share = 0
		}
		y.resting = y.paused
		y.wake()
	}).Class(strings.ToLower(label))
}

// controls returns play and pause, and the slider for the time.
func (y *player) controls() app.UI {
	return app.Div().ID("player").Body(
		y.toggle(),
		app.Input().ID("scrub").Type("range").Aria("label", "Time").Min(0).Max(1).Step(0.002).
			OnInput(func(ctx app.Context, _ app.Event) {
				y.share, y.paused = ctx.JSSrc().Get("valueAsNumber").Float(), true
				y.wake()
			}),
		app.Span().ID("clock").Attr("translate", "no"),
	)
}
