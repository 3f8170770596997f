//go:build !js

package e2e

import (
	"fmt"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"example.com/shadowlab/app/internal/browsertest"
)

// drag moves the mouse from the middle of an element by so many pixels, with its button down.
func (p page) drag(selector string, right, down float64) {
	p.t.Helper()
	x, y := p.point(selector, 0.5, 0.5)
	held := func(e *input.DispatchMouseEventParams) {
		e.Button, e.Buttons, e.ClickCount = input.MouseButtonLeft, 1, 1
	}
	must(p.t, chromedp.Do(p.Context(),
		chromedp.MouseEvent(input.DispatchMouseEventTypeMousePressed, x, y, held),
		chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, x+right, y+down, held),
		chromedp.MouseEvent(input.DispatchMouseEventTypeMouseReleased, x+right, y+down, chromedp.ButtonLeft),
	))
}

func TestTheStage(t *testing.T) {
	t.Parallel()
	p := openPage(t, siteURL+cheapCase, browsertest.Options{Width: 1366, Height: 768, Motion: true, Script: "spy.opensPanel = false"})
	p.done()

	p.part("it plays, pauses and scrubs", cheapCase, func(t *testing.T, p page) {
		if !p.moves() {
			t.Error("it does not play by itself")
		}
		if p.run("scrollTo(0, 1e5)"); p.moves() {
			t.Error("it plays out of sight")
		}
		must(t, p.ClickAt(p.point("#scrub", 0.5, 0.5)))
		p.waitText("#clock", "t = 10")
		if p.moves() {
			t.Error("it plays on after a scrub")
		}
		p.want(queryAll(".stage .level") + `.filter(e => Math.abs(parseFloat(e.style.getPropertyValue("--now")) - 50) < 1).length === 4`)
		p.click("#play")
		p.click("#play")
		p.click("#view-shadow")
		if p.done(); p.moves() {
			t.Error("another view forgets the pause")
		}
	})

	p.part("a plot's actions show on hover and focus", cheapCase, func(t *testing.T, p page) {
		shows := query("#figure-fields-u-zoom") + ".checkVisibility({opacityProperty: true})"
		must(t, p.MoveTo(1, 1))
		p.wait("!" + shows)
		must(t, p.MoveTo(p.point("#figure-fields-u canvas", 0.5, 0.5)))
		p.wait(shows)
		must(t, p.MoveTo(1, 1))
		p.run(query("#figure-fields-u-zoom") + ".focus()")
		p.wait(shows)
	})

	p.part("the words are explained", cheapCase, func(t *testing.T, p page) {
		p.click("#terms summary")
		p.waitText("#terms[open]", "Seed", "Shadow", "⟨u⟩", "Resolvent (RbS)", "advection speed")
		p.press(kb.Escape)
		p.waitCount(".menu[open]", 0)
	})

	p.part("long runs are a button away", cheapCase+"&averaging=2000&method=harmonic", func(t *testing.T, p page) {
		p.click("#judge")
		p.done()
		p.wantInLink("method", "harmonic,response")
		p.waitCount("#scoreboard details", 2)
	})

	p.part("the dark has its own colours", cheapCase, func(t *testing.T, p page) {
		brightness := `(c => c.getContext("2d").getImageData(0, 0, c.width, c.height).data.filter((_, i) => i % 4 === 1)
			.reduce((sum, v) => sum + v) / c.width / c.height)(` + query("#figure-fields-harmonic canvas") + ")"
		p.want(brightness + " > 160")
		p.emulate("", &emulation.MediaFeature{Name: "prefers-color-scheme", Value: "dark"})
		p.wait(brightness + " < 100")
		p.want(`dispatchEvent(new Event("beforeprint")) && ` + brightness + " > 160")
		p.run(`dispatchEvent(new Event("afterprint"))`)
		p.show(cheapCase + "&theme=light")
		p.want(brightness + " > 160")
	})

	p.part("an attractor leads, and turns both ways", cheapLorenz+"&method=rbs", func(t *testing.T, p page) {
		p.want(query("#results figure") + `.id === "figure-fields-attractor" && ` + query(".turns") + ".offsetHeight > 350")
		path := query(".backdrop") + ".innerHTML"
		for _, by := range [][2]float64{{80, 0}, {0, -250}} {
			before := eval[string](t, p.Tab, path)
			p.drag(".turns", by[0], by[1])
			p.wait(fmt.Sprintf("%s !== %q", path, before))
			p.want(fmt.Sprintf("((path, box) => path.top >= box.top && path.bottom <= box.bottom)(...%s.map(e => e.getBoundingClientRect()))",
				"["+query(".backdrop polyline")+", "+query(".turns")+"]"))
		}
		p.want("getSelection().isCollapsed")
	})

	p.part("a faulty edit dims what is old", cheapCase, func(t *testing.T, p page) {
		p.click("#edit")
		p.retype("x' = k - xx\nk = 8")
		p.wait(query("#equations-fault .error") + " && " + query("#results.stale"))
		p.waitText("#subject", "not yet run")
		p.click("#equations-revert")
		p.waitCount(".stale", 0)
		p.waitText("#subject", "Kuramoto")
	})
}
