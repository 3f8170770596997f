//go:build !js

package e2e

import (
	"fmt"
	"slices"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"example.com/shadowlab/app/internal/browsertest"
	"example.com/shadowlab/app/internal/view"
)

// onPad sends a mouse event at shares of the way across the pad and down it, with the button held.
func (p page) onPad(event input.DispatchMouseEventType, across, down float64) {
	p.t.Helper()
	x, y := p.point("#pad", across, down)
	must(p.t, chromedp.Do(p.Context(), chromedp.MouseEvent(event, x, y, func(e *input.DispatchMouseEventParams) {
		e.Button, e.Buttons, e.ClickCount = input.MouseButtonLeft, 1, 1
	})))
}

// shape returns the push that the link holds.
func (p page) shape() []float64 {
	p.t.Helper()
	c := p.state().Case
	return view.Shape(c, c.Get("push"))
}

// redness is the JavaScript for how far red outweighs blue in the newest rows of the live flow.
var redness = `(c => c.getContext("2d").getImageData(0, 0, c.width, 4).data
	.reduce((sum, v, i) => sum + [v, 0, -v, 0][i % 4], 0) / c.width / 4)(` + query("#figure-live-flow canvas") + ")"

// Heat between cold walls is zero without a push, so the sign of one shows in the flow's colour.
// A uniform push gives its mean the slope (L² − dx²)/12 = 5.31.
const heat = "#equations=u_t = k u_xx; k = 1; L = 8; dx = 0.5; walls u = 0; average u" +
	"&view=push&method=harmonic&runs=1&averaging=5000&spinup=100"

func TestPushingTheFlow(t *testing.T) {
	t.Parallel()
	p := openPage(t, siteURL+heat, browsertest.Options{Width: 1366, Height: 768, Motion: true, Script: "spy.opensPanel = false"})
	p.done()
	const pressed, moved, released = input.DispatchMouseEventTypeMousePressed,
		input.DispatchMouseEventTypeMouseMoved, input.DispatchMouseEventTypeMouseReleased

	p.part("a stroke acts before it ends, with no worker", heat, func(t *testing.T, p page) {
		p.waitText("#figure-map-where", "Measured", "Harmonic ✓")
		p.run("spy.holds = () => true")
		p.onPad(pressed, 0.012, 0.05)
		p.onPad(moved, 0.999, 0.05)
		p.wait(redness + " > 30")
		p.wantInLink("push", "none")
		p.onPad(released, 0.999, 0.05)
		p.waitCount("#push-slider", 1)
		if shape := p.shape(); slices.Min(shape) != 1 || view.Strength(p.state().Case) <= 0 {
			t.Errorf("the link has %v, at the strength %g", shape, view.Strength(p.state().Case))
		}
		p.run(query("#push-slider") + ".focus()")
		p.press(kb.Home)
		p.wait(redness + " < -30")
		p.run("spy.release()")
		p.done()
		p.waitText("#score-harmonic summary", "5.31", "✓")
		for _, part := range []string{"#pad", "#figure-live-flow", "#figure-map-where", "#figure-along-strength", "#scoreboard"} {
			p.want(inSight(part))
		}
		p.run(axeScript(t))
		p.wantAccessible()

		p.click("#view-compare")
		p.click("#remove-push")
		p.wantInLink("push", "none")
	})

	p.part("the keyboard and a finger draw", heat, func(t *testing.T, p page) {
		p.run(query("#pad") + ".focus()")
		for range 20 {
			p.press(kb.ArrowLeft)
		}
		p.press(kb.ArrowRight + kb.ArrowRight + kb.ArrowDown + kb.ArrowDown)
		p.waitText("#reading", "12% along, the push is −0.40")
		p.wait(`location.hash.includes(":-0.4:")`)
		p.click("#clear")
		p.wantInLink("push", "none")

		touch := func(kind input.DispatchTouchEventType, across ...float64) {
			params := input.DispatchTouchEventParams{Type: kind, TouchPoints: []*input.TouchPoint{}}
			for _, share := range across {
				x, y := p.point("#pad", share, 0.01)
				params.TouchPoints = append(params.TouchPoints, &input.TouchPoint{X: x, Y: y})
			}
			_, err := chromedp.Call(p.Context(), input.DispatchTouchEvent, params)
			must(t, err)
		}
		touch(input.DispatchTouchEventTypeTouchStart, 0.5)
		touch(input.DispatchTouchEventTypeTouchMove, 0.75)
		touch(input.DispatchTouchEventTypeTouchEnd)
		p.waitCount("#push-slider", 1)
		if shape := p.shape(); shape[15] != 0 || slices.Min(shape[16:25]) != 1 || shape[25] != 0 {
			t.Errorf("a finger drew %v", shape)
		}
	})

	p.part("the best push heats the middle", heat, func(t *testing.T, p page) {
		p.click("#best summary")
		p.click("#best-lower-u")
		p.waitText("#best-found", "long runs confirm")
		if shape := p.shape(); shape[len(shape)/2] > -0.99 || shape[2] < -0.5 || view.Strength(p.state().Case) <= 0 {
			t.Errorf("the best push is %v", shape)
		}
		p.wait(redness + " < -30")
		p.travel("history.back()")
		p.wantInLink("best-push", "off")
	})

	// x' = s + x² − a has no rest once s > a, and then reaches infinity in a finite time.
	const brittle = "#equations=x' = x^2 - a; a = 1; x(0) = -1; average x&view=push&push=1&embed=figure"
	p.part("a blow-up is stopped, and undone", brittle, func(t *testing.T, p page) {
		p.enter("#push-set-strength", "5")
		p.waitText("#figure-live-flow .warning", "the flow blew up")
		p.waitText("#announcement", "the flow blew up")
		if p.moves() {
			t.Error("it plays on")
		}
		p.click("#figure-live-flow .remedy")
		p.waitCount(".warning", 0)
		p.wantInLink("strength", "0")
		p.wantInLink("push", "1")
	})

	p.part("an attractor has sliders, and rests out of sight", cheapLorenz+"&view=push&method=rbs&averaging=1000", func(t *testing.T, p page) {
		p.run(query("#push-2") + ".focus()")
		p.press(kb.End)
		p.wait(`location.hash.includes("push=0:1:0&")`)
		if !p.moves() {
			t.Error("it does not play by itself")
		}
		if p.run(`document.body.style.paddingBottom = "100vh"; scrollTo(0, 1e5)`); p.moves() {
			t.Error("it plays out of sight")
		}
	})

	p.emulate("", &emulation.MediaFeature{Name: "prefers-reduced-motion", Value: "reduce"})
	p.show(cheapCase)
	p.part("without motion, a still shows the effect", heat+"&embed=figure", func(t *testing.T, p page) {
		p.waitText("#play", "Play")
		p.onPad(pressed, 0.1, 0.99)
		p.onPad(moved, 0.9, 0.99)
		p.onPad(released, 0.9, 0.99)
		p.wait(redness + " < -30")
		p.wait(fmt.Sprintf(`%s.style.getPropertyValue("--now") === "33.33%%"`, query(".level")))
		if p.moves() {
			t.Error("it plays although the visitor asks for less motion")
		}
	})
}
