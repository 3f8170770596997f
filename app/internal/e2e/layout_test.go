//go:build !js

package e2e

import (
	"fmt"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"example.com/shadowlab/app/internal/browsertest"
)

// resize changes the window, and waits for the page to follow.
func (p page) resize(width, height int) {
	p.t.Helper()
	must(p.t, chromedp.Do(p.Context(), chromedp.EmulateViewport(int64(width), int64(height))))
	p.wait(fmt.Sprintf("innerWidth === %d", width))
	for range 2 { // the new sizes may bring or remove a scroll bar
		p.run("new Promise(requestAnimationFrame).then(() => new Promise(setTimeout))")
		p.settle()
	}
}

func (p page) emulate(media string, features ...*emulation.MediaFeature) {
	p.t.Helper()
	_, err := chromedp.Call(p.Context(), emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Media: media, Features: features})
	must(p.t, err)
}

// controlsInSight is the JavaScript for the controls that show in the window.
var controlsInSight = queryAll("button, input, select, textarea, summary, a") + `.filter(e =>
	e.checkVisibility({opacityProperty: true}) && e.getBoundingClientRect().top < innerHeight).map(e => e.id || e.textContent)`

func TestTheOpeningScreen(t *testing.T) {
	t.Parallel()
	p := openPage(t, siteURL, browsertest.Options{
		Width: 1366, Height: 768, Script: "spy.opensPanel = false; spy.holds = r => r.Probe.Repeat > 0",
	})
	// The long runs come after every seed, and their first round gives a number.
	p.waitText("#score-response .name", "Long runs, so far")
	p.wait(query("#score-response b") + `.textContent !== ""`)
	p.want(`spy.requests.findIndex(r => r.Methods === "" && !r.Delta) > spy.requests.findLastIndex(r => r.Methods !== "")`)
	p.want(`spy.requests.findIndex(r => r.Delta) < spy.requests.findIndex(r => r.Seed === 5)`) // the shadow comes early
	provisional := p.text("#score-response .cells")
	p.run("spy.release()")
	p.done()
	if final := p.text("#score-response .cells"); final == provisional {
		t.Errorf("the true slope stayed at %s", final)
	}
	p.waitText("#score-harmonic summary", "✗ 10% too steep", "✓ agrees")
	p.waitText("#figure-fields-u .caption", "At c = 0.55", "drifts off")
	p.waitCount("#figure-fields-u .film polyline", 3)
	p.want(query("#figure-fields-u canvas") + ".offsetHeight > 280")
	if controls := eval[[]string](t, p.Tab, controlsInSight); len(controls) > 18 || len(controls) < 12 {
		t.Errorf("%d controls are in sight: %q", len(controls), controls)
	}
	p.want("!" + queryAll(".warning") + ".some(e => e.checkVisibility())")
	p.click("#score-rbs .badge")
	p.want(query("#score-rbs .warning") + ".checkVisibility()")
	p.waitText("#score-rbs .story", "d⟨u⟩/dc cannot be judged", "of 20 seeds, such as seed 1")
	p.click("#score-rbs .badge")
	p.run("scrollTo(0, 0)")
	for _, part := range []string{
		"#problem p", "#problem math", "#slider", "#figure-fields-u", "#figure-fields-harmonic", "#figure-fields-rbs",
		"#player", "#scoreboard",
	} {
		p.want(inSight(part))
	}
	p.want(query("#start-here") + ".getBoundingClientRect().top < 50")
	native := parse(t, "#method=harmonic,rbs,response").Case
	wantNative(t, p.result(), native)

	// The panel is open now, beside the plots.
	p.want(inSight("#figure-fields-u .picture") + " && " + inSight("#figure-fields-rbs .picture"))
	p.click("#score-harmonic .remedy[name=method]")
	p.click("#repair-rbs-damped")
	p.wait(query("#figure-fields-harmonic-ls") + " && " + query("#figure-fields-rbs-damped"))
	p.click("#reset")
	p.waitCount("#section-fields figure", 3)
	p.wantInLink("method", "harmonic,rbs,response")
	p.click("#panel-close")

	p.run("scrollTo(0, 0)")
	p.resize(390, 844)
	p.want(inSight("#figure-fields-u") + " && " + inSight("#figure-fields-harmonic") + " && " + inSight("#figure-fields-rbs"))

	// Any link at all has the released defaults.
	p.follow("#L=32&T=20&runs=1")
	p.wait(query("#figure-fields-rbs-damped") + " && !" + query("#score-response"))
}

const film = `document.querySelector(".film").innerHTML`

// moves says whether the first film plays.
func (p page) moves() bool {
	const frames = "(async () => { for (let i = 0; i < 5; i++) await new Promise(requestAnimationFrame) })()"
	p.run(frames)
	before := eval[string](p.t, p.Tab, film)
	p.run(frames)
	return eval[string](p.t, p.Tab, film) != before
}

func TestTheShadowView(t *testing.T) {
	t.Parallel()
	p := openPage(t, siteURL+cheapCase+"&view=shadow", browsertest.Options{Motion: true})
	p.done()
	if !p.moves() {
		t.Error("it does not play by itself")
	}
	p.run("scrollTo(0, 1e5)")
	if p.moves() {
		t.Error("it plays out of sight")
	}
	p.click("#play")
	p.waitText("#play", "Play")
	if p.moves() {
		t.Error("it plays while paused")
	}
	must(t, p.ClickAt(p.point("#scrub", 0.5, 0.5)))
	p.waitText("#clock", "t = 10")
	p.wait(`Math.abs(parseFloat(getComputedStyle(` + query(".veil") + `).getPropertyValue("--now")) - 50) < 1`)

	// A change of δ keeps the time, and the flow's own line.
	const lines = `[...document.querySelectorAll(".film polyline")].map(e => e.getAttribute("points"))`
	before := eval[[]string](t, p.Tab, lines)
	p.run(query("#play-delta-slider") + ".focus()")
	p.press(kb.ArrowRight)
	p.waitText("#figure-play-runs .caption", "c = 0.555")
	p.done()
	p.wantInLink("delta", "0.055")
	p.wait(fmt.Sprintf("(after => after.length === 3 && after[1] === %q && after[2] !== %q)(%s)", before[1], before[2], lines))

	p.emulate("", &emulation.MediaFeature{Name: "prefers-reduced-motion", Value: "reduce"})
	must(t, p.Navigate(siteURL+"#system=lorenz63&T=5&view=shadow&delta=-27"))
	p.done()
	p.waitText("#figure-play-runs .warning", "No shadow was found at δ = -27")
	if p.moves() {
		t.Error("it plays although the visitor asks for less motion")
	}
	unturned := eval[string](t, p.Tab, film)
	p.run(query(".turns") + ".focus()")
	p.press(kb.ArrowRight)
	p.wait(fmt.Sprintf("%s !== %q", film, unturned))
}

func TestInTheLectureHall(t *testing.T) {
	t.Parallel()
	p := openPage(t, siteURL+cheapCase, browsertest.Options{Width: 1920, Height: 1080, Dark: true})
	p.done()
	large := func(figure string) string {
		return fmt.Sprintf(`%[1]s.querySelector(".picture").offsetHeight > 700 && %[1]s.querySelector("svg text").getBoundingClientRect().height > 24 &&
			%[1]s.querySelector(".caption").getBoundingClientRect().bottom <= innerHeight`, query("#figure-"+figure))
	}
	const paper = "getComputedStyle(document.body).backgroundColor"

	p.part("a plot fills the screen", cheapCase, func(_ *testing.T, p page) {
		p.click("#figure-fields-rbs-zoom")
		p.wait(large("fields-rbs"))
		p.click("#figure-fields-rbs-zoom")
		p.waitCount(".zoomed", 0)
	})
	p.part("an embed fills its frame, with its own warnings", "#runs=1&embed=figure&figure=fields-harmonic", func(_ *testing.T, p page) {
		p.wait(large("fields-harmonic"))
		p.waitCount(".warning", 0)
		p.show("#runs=1&embed=figure&figure=fields-rbs")
		p.waitCount(".warning", 1)
	})
	p.part("several plots fit a plain frame", "#runs=1&embed=figure", func(_ *testing.T, p page) {
		p.resize(760, 800)
		p.want(queryAll("figure") + ".filter(f => f.getBoundingClientRect().bottom <= innerHeight).length === 4")
	})
	p.part("themes", cheapCase, func(_ *testing.T, p page) {
		p.want(paper + ` === "rgb(20, 24, 29)"`)
		p.show(cheapCase + "&theme=light")
		p.want(paper + ` === "rgb(253, 253, 251)"`)
		p.show(cheapCase + "&theme=dark")
		p.emulate("print")
		p.want(paper + ` === "rgb(253, 253, 251)"`)
		p.want(queryAll("button") + ".every(e => !e.checkVisibility())")
		p.want(queryAll("figure") + `.every(e => getComputedStyle(e).breakInside === "avoid")`)
	})
	t.Run("a frame is light unless it is told", func(t *testing.T) {
		frame := openCourse(t, iframe("", siteURL+cheapCase+"&embed=figure")).frame(siteURL)
		frame.emulate("", &emulation.MediaFeature{Name: "prefers-color-scheme", Value: "dark"})
		frame.done()
		frame.want(`matchMedia("(prefers-color-scheme: dark)").matches && ` + paper + ` === "rgb(253, 253, 251)"`)
	})
}
