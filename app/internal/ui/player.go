//go:build js && wasm

package ui

import (
	"fmt"
	"math"
	"slices"
	"syscall/js"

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
	page   *page
	paused bool
	// share is how far the film has got. It passes 1 while the film rests.
	share, angle float64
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
	dom.Listen(document, "pointermove", y.drag)
}

// rewind starts the film again, unless the visitor wants no motion.
func (y *player) rewind() {
	y.paused, y.share = false, 0
	if dom.Window.Call("matchMedia", "(prefers-reduced-motion: reduce)").Get("matches").Bool() {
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
	now := timestamp.Float() / 1000
	if y.last != 0 && !y.paused {
		y.share = math.Mod(y.share+min(now-y.last, longestStep)/playSeconds, 1+float64(restSeconds)/playSeconds)
	}
	y.awake, y.last = false, 0
	for _, f := range y.page.figures.live {
		if f.Mounted() && moves(f.drawn) && f.root().Get("inSight").Truthy() {
			y.draw(f)
			y.last = now
		}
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

func (y *player) draw(f *figure) {
	share, moving := min(y.share, 1), f.root().Call("querySelector", ".moving")
	switch {
	case !moving.Truthy():
	case f.drawn.Film != nil:
		moving.Set("innerHTML", f.drawing.Frame(share, y.angle))
	default:
		moving.Get("style").Call("setProperty", "--now", fmt.Sprintf("%.2f%%", 100*share))
	}
}

// drag turns an attractor.
func (y *player) drag(e js.Value) {
	target := e.Get("target")
	if e.Get("buttons").Int() == 1 && target.Get("closest").Truthy() && target.Call("closest", ".turns").Truthy() {
		y.angle = math.Remainder(y.angle+e.Get("movementX").Float()/100, 2*math.Pi)
		if turn := element("turn"); turn.Truthy() {
			turn.Set("value", y.angle)
		}
		y.wake()
	}
}

// controls returns play and pause, and the sliders for the time and the angle.
func (y *player) controls(s *view.Section) app.UI {
	label := "Pause"
	if y.paused {
		label = "Play"
	}
	slider := func(id, label string, least, most, step float64, set func(float64)) app.HTMLInput {
		return app.Input().ID(id).Type("range").Aria("label", label).Min(least).Max(most).Step(step).
			OnInput(func(ctx app.Context, _ app.Event) {
				set(ctx.JSSrc().Get("valueAsNumber").Float())
				y.wake()
			})
	}
	y.page.ctx.Defer(func(app.Context) {
		if turn := element("turn"); turn.Truthy() {
			turn.Set("value", y.angle)
		}
	})
	turns := slices.ContainsFunc(s.Figures, func(f *plot.Figure) bool { return f.Film != nil && f.Film.Turns() })
	return app.Div().ID("player").Body(
		button("play", label, func() {
			if y.paused = !y.paused; !y.paused && y.share >= 1 {
				y.share = 0
			}
			y.wake()
		}),
		slider("scrub", "Time", 0, 1, 0.002, func(share float64) { y.share, y.paused = share, true }),
		app.Span().ID("clock").Attr("translate", "no"),
		slot(when(turns, func() app.UI {
			return labelled("Turn", slider("turn", "Turn the attractor", -3.15, 3.15, 0.05, func(angle float64) { y.angle = angle }))
		})),
	)
}
