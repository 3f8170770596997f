//go:build !js

package e2e

import (
	"fmt"
	"net/http/httptest"
	"os"
	"testing"

	"github.com/chromedp/cdproto/input"
	cdppage "github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"example.com/shadowlab/app/internal/browsertest"
	"example.com/shadowlab/app/internal/site"
)

// watchPrinting has a page or a frame keep in printed what it holds as the browser takes it for paper.
func (p page) watchPrinting() {
	p.t.Helper()
	p.run(`addEventListener("beforeprint", () => { globalThis.printed = {
		text: document.querySelector("main").innerText,
		figures: ` + queryAll("figure") + `.filter(f => f.querySelector("svg text")).length,
		contours: ` + queryAll("canvas") + `.filter(c => new Set(c.getContext("2d").getImageData(0, 0, c.width, c.height).data).size > 20).length,
	} })`)
}

func (p page) print() {
	p.t.Helper()
	_, err := chromedp.Call(p.Context(), cdppage.PrintToPDF, cdppage.PrintToPDFParams{})
	must(p.t, err)
}

func (p page) waitFocus(id string) {
	p.t.Helper()
	p.wait(fmt.Sprintf("document.activeElement.id === %q", id))
}

// The lesson's numbers have closed forms: x settles at the cube root of a, with the slope 1/12 at a = 8.
func TestALecturersLesson(t *testing.T) {
	t.Parallel()
	built, err := site.Build(t.Context(), site.Options{Sources: os.DirFS("../../.."), ContentDir: "testdata/course"})
	must(t, err)
	server := httptest.NewServer(built)
	t.Cleanup(server.Close)
	p := openPage(t, server.URL+"/#lesson=cube", browsertest.Options{Script: "spy.opensPanel = false"})
	p.done()
	const plots = `document.querySelector("figure")?.checkVisibility()`

	p.want("spy.requests.length === 0 && !" + plots)
	p.want(`(([a, b]) => Math.abs(a.left - b.left) < 1 && a.bottom <= b.top)(` +
		queryAll("#lesson mo") + `.filter(e => e.textContent === "=").map(e => e.getBoundingClientRect()))`)

	// Printing takes the whole lesson from any step. No plot or text gives an answer away.
	p.watchPrinting()
	p.print()
	p.want(`/Words alone.*☐ It moves.*Your number.*Contours/s.test(printed.text) && !/waves|finds/.test(printed.text)`)
	p.want("printed.figures === 1 && printed.contours === 1")
	p.waitCount("#worksheet", 0)

	p.click("#lesson-next")
	p.done()
	p.want("!" + plots + ` && !document.body.innerText.includes("See the waves")`)
	p.run(query("#predict-1") + ".focus()")
	p.press(kb.Enter)
	p.waitText("#prediction", "✗", "It is steady", "The answer is: It moves", "See the waves")
	p.waitFocus("prediction")
	p.want(plots)

	p.click("#lesson-next")
	p.click("#predict-check") // an empty field is no answer
	p.enter("#predict-number", "0.09")
	p.waitText("#prediction", "✗", "0.0833")
	p.click("#predict-again")
	p.enter("#predict-number", "0.08")
	p.waitText("#prediction", "✓", "0.0833")

	// The answer is for the lecturer's case. It outlasts a change, a tab, a closing and a reload.
	p.enter("#lesson-set-a", "1")
	p.click("#view-shadow")
	p.waitFocus("view-shadow")
	p.waitText("#lesson", "Step 3", "✓", "0.0833")
	p.click("#lesson-close")
	p.waitFocus("start-here")
	must(t, p.Reload())
	p.waitText("#start-here", "Continue")
	p.run(query("#start-here") + ".focus()")
	p.press(kb.Enter)
	p.waitFocus("lesson-title")
	p.waitText("#lesson", "Step 3", "✓", "You said: 0.08", "0.0833")

	p.click("#lesson-sheet")
	p.click("#sheet-key")
	p.done()
	p.waitText("#worksheet", "You said: It is steady", "See the waves", "0.0833", "⟨x⟩ = 2.00")
	p.waitCount("#worksheet figure", 4)
	p.wantPainted()
	p.run(axeScript(t))
	p.wantAccessible()
	p.click("#sheet-close")
	p.waitFocus("lesson-sheet")
	p.wantAccessible()
	p.click("#lesson-next")
	p.wantAccessible()
}

func TestTheHunt(t *testing.T) {
	t.Parallel()
	p := openPage(t, siteURL+"#lesson=shadow&step=2", browsertest.Options{Script: "spy.opensPanel = false"})
	p.done()
	const title, dot = "#figure-hunt-time h3", "#figure-hunt-start circle[r^='9']"
	closeFor := func() float64 {
		p.done()
		return eval[float64](t, p.Tab, "Number("+query(title)+`.textContent.match(/[\d.]+/))`)
	}
	unshifted := closeFor()

	p.click("#lesson-hunt-start-solve")
	p.waitText(title, "all 20")
	x, y := p.point(dot, 0.5, 0.5)
	p.click("#lesson-hunt-start-solve")
	p.wantInLink("hunt-start", "0,0")

	// Dragging to where the shadow starts gains time, but no hand is fine enough for all of it.
	fromX, fromY := p.point(dot, 0.5, 0.5)
	must(t, chromedp.Do(p.Context(),
		chromedp.MouseEvent(input.DispatchMouseEventTypeMousePressed, fromX, fromY, chromedp.ButtonLeft, chromedp.ClickCount(1)),
		chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, x, y, chromedp.ButtonLeft),
		chromedp.MouseEvent(input.DispatchMouseEventTypeMouseReleased, x, y, chromedp.ButtonLeft),
	))
	p.wait(fmt.Sprintf("(b => Math.hypot(b.x + b.width / 2 - %g, b.y + b.height / 2 - %g) < 2)(%s.getBoundingClientRect())", x, y, query(dot)))
	aimed := closeFor()
	if aimed < unshifted+2 || aimed >= 20 {
		t.Errorf("the run stays close for %g from the same start, and for %g from the shadow's", unshifted, aimed)
	}

	dragged := p.state().Hunt
	p.run(query("#lesson-hunt-start-1") + ".focus()")
	p.press(kb.End)
	p.wait(`location.hash.includes("hunt-start=1.000,")`)
	p.waitText("#figure-hunt-start", fmt.Sprintf("your best, %.3g", aimed))
	if got := p.state().Hunt; got[len(got)-5:] != dragged[len(dragged)-5:] {
		t.Errorf("the slider across has moved the start from %s to %s", dragged, got)
	}
}

func TestFramesKeepTheirProportionsAndPrintWhole(t *testing.T) {
	t.Parallel()
	const butterfly = "#system=lorenz63&view=shadow&embed=figure&figure=play"
	host := openCourse(t, `<div style="height: 6000px"></div><iframe id="lab" width="800" height="480" src="`+siteURL+butterfly+`"></iframe>`)
	frame := host.frame(siteURL)
	frame.waitState("waiting")
	frame.watchPrinting()
	host.print()
	frame.want(`printed.figures === 2 && !printed.text.includes("Not computed")`)

	host.run("lab.scrollIntoView()")
	frame.done()
	const tall = `[...document.querySelectorAll("#figure-play-runs polyline")].some(e => e.getBoundingClientRect().height > 170)`
	frame.wait(tall + " && document.documentElement.scrollHeight <= innerHeight")
	host.run("lab.height = 150")
	frame.wait("innerHeight === 150")
	frame.run("new Promise(later => setTimeout(later, 200))") // for the plots to be fitted again
	frame.want(queryAll(".picture") + ".every(e => e.offsetHeight > 0.6 * e.offsetWidth)")

	// On paper the frame is narrower, and too short.
	host.run("lab.height = 300")
	host.print()
	frame.emulate("print")
	host.run("lab.width = 500")
	frame.wait("innerWidth === 500 && " + queryAll("figure") +
		".map(f => f.getBoundingClientRect()).every(b => b.width > 100 && b.right <= innerWidth && b.bottom <= innerHeight)")
}

// The lesson's layout follows the window's height, so a frame that followed the content would shrink for ever.
func TestALessonKeepsItsFrame(t *testing.T) {
	t.Parallel()
	const fit = `<script>addEventListener("message", e => e.data.height && (lab.height = e.data.height))</script>`
	host := openCourse(t, fit+iframe(`style="width: 800px"`, siteURL+"#lesson=tangent&step=2&embed=compact&L=32&T=20"))
	frame := host.frame(siteURL)
	frame.done()
	frame.wait("innerHeight === 640 && " + inSight("#predict-3"))
	frame.run(query("#predict-3") + ".click()")
	frame.wait(inSight("#figure-tangent-growth .picture") + " && " + inSight("#figure-tangent-field .picture"))
	host.want(`heard.every(m => !m.height || m.height === 640)`)
}
