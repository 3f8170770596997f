//go:build !js

package e2e

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"example.com/shadowlab/app/internal/browsertest"
)

// firstLesson is the JavaScript for the ID of the first lesson.
const firstLesson = `JSON.parse(document.querySelector("#shadowlab-content").text).lessons[0].id`

// wantNoOverflow checks each element, since the root clips what would stick out.
// Only a table may be wider than the screen, in a box that scrolls.
func (p page) wantNoOverflow() {
	p.t.Helper()
	wide := eval[[]string](p.t, p.Tab, queryAll("#shadowlab *:not(svg *, table, table *, .unseen *)")+`.filter(e => {
		const box = e.getBoundingClientRect();
		return e.checkVisibility() && (box.left < 0 || box.right > document.documentElement.clientWidth);
	}).map(e => e.outerHTML.slice(0, 100))`)
	if len(wide) > 0 {
		p.t.Errorf("%d elements stick out sideways, such as %s", len(wide), wide[0])
	}
	p.want(queryAll("html, dialog") + ".every(e => e.scrollWidth <= e.clientWidth)")
}

func TestOnAPhone(t *testing.T) {
	t.Parallel()
	p := openPage(t, siteURL+cheapCase, browsertest.Options{Width: 360, Height: 740, Touch: true})
	p.done()

	p.part("views fit", cheapCase+cheapViews, func(_ *testing.T, p page) {
		p.openMore()
		p.eachView(func(p page, _ string) { p.wantNoOverflow() })
		p.click("#panel-close")
	})

	p.part("the rest fits", cheapCase, func(t *testing.T, p page) {
		lesson := "&lesson=" + eval[string](t, p.Tab, firstLesson)
		whole := "#" + parse(t, cheapCase).Fragment()
		for _, fragment := range []string{cheapLorenz, cheapCase + "&embed=figure", cheapCase + "&embed=compact&colour=red", whole + lesson} {
			p.show(fragment)
			p.wantNoOverflow()
		}
		p.click("#share")
		p.wait(query("#share-dialog[open]"))
		p.wantNoOverflow()
		p.click("#share-close")
		p.click("#gallery")
		p.wait(query(".card"))
		p.wantNoOverflow()
		p.click("#gallery-close")
	})

	p.part("touch", fewSeeds, func(t *testing.T, p page) {
		tap := func(selector string, across, down float64) {
			t.Helper()
			must(t, chromedp.Do(p.Context(), chromedp.TapXY(p.point(selector, across, down))))
		}
		tap("#figure-fields-u .crosshair", 0.25, 0.25)
		p.wantCrosshairAt("8", "15")
		tap(`[data-plot=seeds-u2] [data-seed="3"]`, 0.5, 0.5)
		p.waitText("#section-methods h2", "Seed 3")
		p.done()
		p.want(inSight("#figure-fields-u .picture"))
		tap("#slider", 0.5, 0.5)
		p.wait(`location.hash.includes("&c=1.5")`)
		p.done()
		tap("#more-toggle", 0.5, 0.5)
		p.wait(query("#more-views[open]"))
		tap("#view-adjoint", 0.5, 0.5)
		p.wait(query("#view-adjoint") + `.ariaCurrent === "true"`)
		p.done()
		p.want(queryAll("button, select, input[type=text]") + ".every(e => !e.checkVisibility() || e.offsetHeight >= 24)")
	})
}

// tabTo presses Tab until an element has the focus.
func (p page) tabTo(id string) {
	p.t.Helper()
	for range 150 {
		if must(p.t, p.Press(kb.Tab)); eval[string](p.t, p.Tab, "document.activeElement.id") == id {
			return
		}
	}
	p.t.Fatalf("Tab never reaches #%s", id)
}

func TestKeyboardAlone(t *testing.T) {
	t.Parallel()
	p := playground(t, fewSeeds)
	p.waitText("#announcement[role=status]", "Medians over 4 seeds", "harmonic d⟨u⟩/dc")

	for _, step := range []struct{ id, keys, name, value string }{
		{"slider", kb.ArrowRight + kb.ArrowRight, "c", "0.52"},
		{"set-T", "15" + kb.Enter, "T", "15"},
		{"set-runs", "3" + kb.Enter, "runs", "3"},
		{"method-rbs", " ", "method", "harmonic,rbs-damped"},
		{"more-toggle", kb.Enter + strings.Repeat(kb.Tab, 4) + kb.Enter, "view", "modes"},
		{"gains-count", "4" + kb.Enter, "count", "4"},
		{"shapes-mode", "2" + kb.Enter, "mode", "2"},
		{"shapes-show", kb.ArrowUp, "show", "2"},
		{"shapes-lines", " ", "lines", "on"},
	} {
		p.tabTo(step.id)
		p.run("globalThis.focused = document.activeElement")
		p.press(step.keys)
		p.done()
		p.wantInLink(step.name, step.value)
		p.want(fmt.Sprintf("document.activeElement === focused && focused.id === %q", step.id))
	}

	// A refusal appears above the results, and takes the focus from nothing.
	p.enter("#set-c", "fast")
	p.wait(query("#refusal [role=alert]"))
	p.want(`document.activeElement.id === "set-c"`)
	p.tabTo("undo")
	p.press(kb.Enter)
	p.waitValue("#set-c", "0.52")

	p.run("spy.holds = () => true")
	p.enter("#set-c", "0.6")
	p.waitText("#announcement", "Computing")
	p.tabTo("stop")
	p.press(kb.Enter)
	p.wait(`document.activeElement.id === "continue"`)
	p.run("spy.release()")
	p.press(kb.Enter)
	p.done()
	p.waitText("#announcement", "The largest gain is")
}

func axeScript(t *testing.T) string {
	path := os.Getenv("AXE_JS")
	if path == "" {
		const reason = "AXE_JS does not name axe.min.js: run ./build.sh test, which fetches it"
		if os.Getenv("CI") == "true" {
			t.Fatal(reason)
		}
		t.Skip(reason)
	}
	return string(readFile(t, path))
}

// wantAccessible runs all of axe-core in the light scheme, and its rules on colour
// in the dark one. What a frame holds is checked as a page of its own.
func (p page) wantAccessible() {
	p.t.Helper()
	for _, pass := range []struct{ scheme, rules string }{{"dark", `runOnly: ["color-contrast", "link-in-text-block"]`}, {"light", ""}} {
		_, err := chromedp.Call(p.Context(), emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
			Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: pass.scheme}},
		})
		must(p.t, err)
		p.wait(`matchMedia("(prefers-color-scheme: ` + pass.scheme + `)").matches`)
		for _, violation := range eval[[]string](p.t, p.Tab, `axe.run({iframes: false, resultTypes: ["violations"], `+pass.rules+`}).then(r => r.violations
			.filter(v => v.impact === "serious" || v.impact === "critical")
			.map(v => v.id + " at " + v.nodes[0].target + ": " + v.nodes[0].failureSummary))`) {
			p.t.Errorf("%s: %s", pass.scheme, violation)
		}
	}
}

func TestAxe(t *testing.T) {
	t.Parallel()
	axe := axeScript(t)
	p := playground(t, cheapCase)
	p.run(axe)

	p.part("views", cheapCase+cheapViews, func(_ *testing.T, p page) {
		p.eachView(func(p page, _ string) { p.wantAccessible() })
	})
	for _, level := range []string{"compact", "figure"} {
		p.part(level, cheapCase+"&embed="+level, func(_ *testing.T, p page) { p.wantAccessible() })
	}
	p.part("a lesson, messages, settings and data", cheapCase, func(t *testing.T, p page) {
		p.show("#" + parse(t, cheapCase).Fragment() + "&colour=red&lesson=" + eval[string](t, p.Tab, firstLesson))
		p.openMore()
		p.click("#figure-fields-u-Data")
		p.enter("#set-T", "fast")
		p.waitCount("#lesson, #notice, #refusal, #figure-fields-u table", 4)
		p.wantAccessible()
	})
	p.part("the gallery and a verdict", cheapCase+"&method=harmonic,response&averaging=2000", func(_ *testing.T, p page) {
		p.click("#score-harmonic .name")
		p.run(query("#terms") + ".open = true")
		p.wantAccessible()
		p.click("#gallery")
		p.wait(query(".card"))
		p.wantAccessible()
		p.click("#gallery-close")
	})
	p.part("Share", cheapCase, func(_ *testing.T, p page) {
		p.click("#share")
		p.wait(query("#share-dialog[open]"))
		p.wantAccessible()
	})
	t.Run("course page", func(t *testing.T) {
		p := page{p.Tab, t}
		must(t, p.Navigate(siteURL+"course.html"))
		p.run(axe)
		p.wantAccessible()
	})
}
