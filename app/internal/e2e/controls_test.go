//go:build !js

package e2e

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// onSlider sends a mouse event with the button down, at a share of the slider's width.
func (p page) onSlider(event input.DispatchMouseEventType, across float64) {
	p.t.Helper()
	const halfThumb = 8
	x, y := p.point("#slider", across, 0.5)
	x += halfThumb * (1 - 2*across)
	must(p.t, chromedp.Do(p.Context(), chromedp.MouseEvent(event, x, y, chromedp.ButtonLeft, chromedp.ClickCount(1))))
}

func TestControls(t *testing.T) {
	t.Parallel()
	p := playground(t, cheapCase)

	p.part("c by its field", cheapCase, func(t *testing.T, p page) {
		before := p.picture("fields-u")
		p.enter("#set-c", "0.8")
		p.done()
		if p.picture("fields-u") == before {
			t.Error("the contours did not change")
		}
		p.waitValue("#slider", "0.8")
		p.wantInLink("c", "0.8")
		wantNative(t, p.result(), parse(t, cheapCase+"&c=0.8").Case)
	})

	p.part("c by its slider", fewSeeds, func(t *testing.T, p page) {
		entries := eval[int](t, p.Tab, "history.length")
		p.onSlider(input.DispatchMouseEventTypeMousePressed, 0.17)
		for _, across := range []float64{0.25, 0.3} {
			before := p.picture("fields-harmonic")
			p.onSlider(input.DispatchMouseEventTypeMouseMoved, across)
			p.wait(fmt.Sprintf("%s !== %d", pixels("fields-harmonic"), before))
		}
		for across := 0.3; across > 0.1; across -= 0.01 {
			p.onSlider(input.DispatchMouseEventTypeMouseMoved, across)
		}
		p.onSlider(input.DispatchMouseEventTypeMouseMoved, 0.1)
		p.onSlider(input.DispatchMouseEventTypeMouseReleased, 0.1)
		p.done()
		last, dragged := p.value("#slider"), p.picture("fields-harmonic")
		if c, _ := strconv.ParseFloat(last, 64); c < 0.2 || c > 0.32 {
			t.Errorf("the slider ended on %s, want about a tenth of the way to 3", last)
		}
		p.waitValue("#set-c", last)
		p.wantInLink("c", last)
		p.want(fmt.Sprintf("history.length === %d", entries+1))
		p.show(cheapCase)
		if p.show(fewSeeds + "&c=" + last); p.picture("fields-harmonic") != dragged {
			t.Errorf("the drag ended on other contours than those of c = %s", last)
		}
	})

	p.part("methods", cheapCase, func(t *testing.T, p page) {
		p.click("#method-rbs")
		p.click("#method-nilss")
		p.done()
		p.wantInLink("method", "harmonic,rbs-damped,nilss")
		p.want(query("#figure-fields-nilss") + " && !" + query("#figure-fields-rbs"))
	})

	p.part("a dot shows its seed", fewSeeds+"&show=3", func(t *testing.T, p page) {
		third := p.picture("fields-u")
		p.show(fewSeeds)
		x, y := p.point(`#score-rbs [data-plot=seeds-u2] [data-seed="3"]`, 0.5, 0.5)
		must(t, p.ClickAt(x, y))
		p.done()
		p.waitText("#section-methods h2", "Seed 3")
		p.waitValue("#fields-show", "3")
		p.waitCount("#scoreboard [open]", 0)
		if p.picture("fields-u") != third {
			t.Error("the contours are not those of seed 3")
		}
	})

	p.part("the seed field names the seed shown", fewSeeds, func(t *testing.T, p page) {
		p.enter("#fields-show", "99")
		p.waitValue("#fields-show", "1")
	})

	p.part("shared scale", cheapCase, func(t *testing.T, p page) {
		scales := `new Set(` + queryAll("#section-fields .picture") + `.slice(1).map(e => e.ariaLabel.split("coloured")[1])).size`
		p.want(scales + " > 1")
		before := p.picture("fields-rbs-damped")
		p.next("#fields-scale")
		p.done()
		p.want(scales + " === 1")
		if p.picture("fields-rbs-damped") == before {
			t.Error("the contours kept their own scale")
		}
	})

	p.part("contour lines", cheapCase, func(t *testing.T, p page) {
		plain, requests := p.picture("fields-u"), eval[int](t, p.Tab, "spy.requests.length")
		for _, lines := range []bool{true, false} {
			p.click("#fields-lines")
			p.done()
			if changed := p.picture("fields-u") != plain; changed != lines {
				t.Errorf("with lines %v, the contours' having changed is %v", lines, changed)
			}
		}
		p.want(fmt.Sprintf("spy.requests.length === %d", requests))
	})

	p.part("crosshair", cheapCase, testCrosshair)

	p.part("switching system", cheapCase, func(t *testing.T, p page) {
		p.openMore()
		p.next("#set-system")
		p.done()
		p.want(query("#figure-fields-attractor") + " && !" + query("canvas") + " && !" + query("#set-L"))
		p.waitValue("#slider", "28")
		wantNative(t, p.result(), parse(t, "#system=lorenz63&runs=1").Case)
		p.click("#method-rbs-damped")
		p.waitText("#refusal", "needs a grid")

		p.run(query("#set-system") + ".focus()")
		p.press(kb.ArrowUp)
		p.done()
		p.waitCount("#refusal", 0)
		p.waitValue("#slider", "0.5")
		p.wantPainted()
	})
}

var readout = regexp.MustCompile(`^[uv]\((.+), (.+)\) = (.+)$`)

// wantCrosshairAt checks that every panel reads a value at one node and time.
func (p page) wantCrosshairAt(x, t string) {
	p.t.Helper()
	p.waitText("#figure-fields-u .readout", "("+x+", "+t+")")
	readings := eval[map[string]string](p.t, p.Tab,
		"Object.fromEntries("+queryAll("#section-fields figure")+`.map(f => [f.id, f.querySelector(".readout").textContent]))`)
	for figure, reading := range readings {
		parts := readout.FindStringSubmatch(reading)
		if parts == nil || parts[1] != x || parts[2] != t {
			p.t.Fatalf("%s reads %q, want a value at (%s, %s)", figure, reading, x, t)
		}
	}
}

func testCrosshair(t *testing.T, p page) {
	u := readCSV(t, p.save("#figure-fields-u-CSV", "*.csv"))
	must(t, p.MoveTo(p.point("#figure-fields-harmonic .crosshair", 0.25, 0.25)))
	p.wantCrosshairAt("8", "15")
	shown := readout.FindStringSubmatch(p.text("#figure-fields-u .readout"))[3]
	got, want := number(t, strings.ReplaceAll(shown, "−", "-")), number(t, u[1+(len(u)-1)*3/4][8])
	if diff := got - want; diff*diff > 1e-4*want*want {
		t.Errorf("the crosshair reads %g, and the CSV has %g", got, want)
	}

	must(t, p.MoveTo(1, 1)) // the reading stays until it is dismissed
	p.wantCrosshairAt("8", "15")
	p.press(kb.Escape)
	p.wait(queryAll(".readout") + `.every(e => e.textContent === "")`)

	p.run(query("#figure-fields-u .crosshair") + ".focus()")
	p.press(strings.Repeat(kb.ArrowRight, 4) + strings.Repeat(kb.ArrowDown, 5))
	p.wantCrosshairAt("10", "13")
	p.waitText("#reading", "u(10, 13)")
}
