//go:build !js

package e2e

import (
	"bytes"
	"fmt"
	"html"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"example.com/shadowlab/app/internal/browsertest"
	"example.com/shadowlab/app/internal/site"
	"example.com/shadowlab/core/study"
)

// openCourse opens some HTML as a page of another site, which keeps the messages
// that it gets in heard.
func openCourse(t *testing.T, body string) page {
	t.Helper()
	course := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprint(w, `<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">
			<script>const heard = []; addEventListener("message", e => heard.push(e.data))</script>`+body)
	}))
	t.Cleanup(course.Close)
	return openPage(t, strings.Replace(course.URL, "127.0.0.1", "localhost", 1), browsertest.Options{})
}

// spiedSite serves the site with the spy written into it, since a tab's own script
// does not reach a frame of another site.
func spiedSite(t *testing.T) (url string) {
	dir := siteFolder(t, ".")
	index := filepath.Join(dir, site.IndexFile)
	text, err := os.ReadFile(index)
	must(t, err)
	must(t, os.WriteFile(index, bytes.Replace(text, []byte("</head>"), []byte("<script>"+spyScript+"</script></head>"), 1), 0o644))
	return hostFolder(t, dir).URL + "/"
}

func iframe(attributes, url string) string {
	return fmt.Sprintf(`<iframe id="lab" %s width="900" height="600" src="%s"></iframe>`, attributes, html.EscapeString(url))
}

// frame returns the course page's frame, once that has said that it is ready.
func (p page) frame(url string) page {
	p.t.Helper()
	p.wait(`heard.some(m => m.type === "shadowlab:ready")`)
	tab, err := p.Frame(url, patience)
	must(p.t, err)
	p.t.Cleanup(func() { wantNoErrors(p.t, tab) })
	return page{tab, p.t}
}

// post sends the frame each message in a JavaScript list.
func (p page) post(messages string) {
	p.t.Helper()
	p.run(`for (const message of [` + messages + `]) lab.contentWindow.postMessage(message, "*")`)
}

type answer struct {
	Type, Message string
	Result        study.Result
}

// answer waits for the answer to the run with an id, given as JavaScript.
func (p page) answer(id string) answer {
	p.t.Helper()
	found := "heard.find(m => m.id === " + id + ")"
	p.wait(found)
	return eval[answer](p.t, p.Tab, found)
}

// hostCase returns the case that a host means by some JSON.
func hostCase(t *testing.T, settings string) (c study.Case) {
	t.Helper()
	must(t, c.UnmarshalJSON([]byte(settings)))
	return c
}

func runMessage(id, settings string) string {
	return fmt.Sprintf(`{type: "shadowlab:run", id: %s, case: %s},`, id, settings)
}

func TestMessages(t *testing.T) {
	t.Parallel()
	for name, attributes := range map[string]string{"cross-origin": "", "sandboxed": `sandbox="allow-scripts"`} {
		t.Run(name, func(t *testing.T) {
			host := openCourse(t, iframe(attributes, siteURL+cheapCase+"&embed=compact")+`<iframe id="stranger"></iframe>`)
			frame := host.frame(siteURL)
			frame.done()
			wantHeightReported(host, frame)
			frame.openMore()
			wantHeightReported(host, frame)

			const small = `{"L": 32, "T": 20}`
			host.run(`stranger.contentWindow.eval('parent.lab.contentWindow.postMessage(` + strings.TrimSuffix(runMessage(`"stranger"`, small), ",") + `, "*")')`)
			host.post(`null, undefined, 7, 7n, "shadowlab:run", [], new Blob(), {type: 7n}, {type: "shadowlab:other", id: "other"}`)

			good := map[string]string{
				`1`:      `{"L": 32, "T": 20, "c": 0.8, "method": "harmonic", "runs": 3}`,
				`"two"`:  `{"system": "lorenz63", "T": 10, "method": ["harmonic", "rbs"]}`,
				`"same"`: `{"L": 32, "T": 20, "c": 0.8, "method": "harmonic", "runs": 3}`,
			}
			bad := map[string]struct{ settings, message string }{
				`4`: {`{c: "fast"}`, `c cannot be "fast"`},
				`5`: {`{colour: 1}`, `"colour" is not a setting`},
				`6`: {`{T: 20000}`, "over the limit"},
				`7`: {`{L: 32, T: 20, dt: 1}`, "blew up"},
				`8`: {`"c=0.8"`, "object of settings"},
				`9`: {`{c: 1n}`, "object of settings"},
			}
			var messages string
			for id, settings := range good {
				messages += runMessage(id, settings)
			}
			for id, c := range bad {
				messages += runMessage(id, c.settings)
			}
			host.post(messages)
			for id, settings := range good {
				got := host.answer(id)
				if got.Type != "shadowlab:result" {
					t.Fatalf("%s is answered with %s: %s", settings, got.Type, got.Message)
				}
				wantNative(t, got.Result, hostCase(t, settings))
			}
			for id, c := range bad {
				if got := host.answer(id); got.Type != "shadowlab:error" || !strings.Contains(got.Message, c.message) {
					t.Errorf("%s is answered with %s %q, want an error with %q", c.settings, got.Type, got.Message, c.message)
				}
			}

			host.post(runMessage(`"last"`, `{L: 32, T: 20, c: 0.9}`))
			host.answer(`"last"`)
			frame.done()
			frame.waitValue("#set-c", "0.9")
			host.want(fmt.Sprintf(`heard.filter(m => "id" in m).length === %d`, len(good)+len(bad)+1))
			host.want(`heard.filter(m => m.type === "shadowlab:ready").length === 1`)
		})
	}
}

func wantHeightReported(host, frame page) {
	host.t.Helper()
	for deadline := time.Now().Add(patience); ; frame.settle() {
		height := eval[int](host.t, frame.Tab, "Math.ceil("+query("#shadowlab")+".getBoundingClientRect().height)")
		told := eval[int](host.t, host.Tab, `heard.findLast(m => m.type === "shadowlab:height")?.height ?? 0`)
		if told == height {
			return
		}
		if time.Now().After(deadline) {
			host.t.Fatalf("the host was told of a height of %d, want %d", told, height)
		}
	}
}

func TestEmbedIsAGoodGuest(t *testing.T) {
	t.Parallel()
	const focusable = "button:not(details *), summary, a, [tabindex='0']"
	url := spiedSite(t)
	host := openCourse(t, `<input id="before" autofocus><div style="height: 4000px"></div>`+
		iframe("", url+cheapCase+"&method=harmonic&embed=figure")+`<input id="after">`)
	frame := host.frame(url)
	const undisturbed = `document.activeElement.id === "before" && history.length === entries && scrollY === `
	host.run("globalThis.entries = history.length")

	frame.waitState("waiting")
	frame.want("spy.workers.length === 0")

	// A run that the host asks for is computed out of sight, but not its picture.
	host.post(runMessage("1", `{L: 32, T: 20, c: 0.7, method: "harmonic"}`))
	host.answer("1")
	frame.waitState("waiting")
	frame.want("spy.requests.length === 1")
	host.want(undisturbed + "0")

	host.run("scrollTo(0, 3400)")
	frame.done()
	frame.wantPainted()
	host.want(undisturbed + "3400")

	stops := frame.count(focusable)
	host.press(kb.Tab)
	frame.wait(`document.hasFocus() && document.activeElement.matches(".tools button")`)
	for i := 1; i < stops; i++ {
		host.press(kb.Tab)
		frame.wait(fmt.Sprintf("document.activeElement === %s[%d]", queryAll(focusable), i))
	}
	host.press(kb.Tab)
	host.wait(`document.activeElement.id === "after"`)
	must(t, host.Press(kb.Tab, chromedp.ModifierShift))
	frame.wait(`document.hasFocus() && document.activeElement.matches("a")`)

	full := eval[string](t, frame.Tab, "document.activeElement.hash")
	if state := parse(t, full); state.Embed != "full" || state.Get("c") != "0.7" {
		t.Errorf("the embed links to %s, want its case on the full page", full)
	}

	// A host is told when the visitor stops its run.
	frame.run("spy.holds = () => true")
	host.post(runMessage("2", `{L: 32, T: 20, c: 0.1}`))
	frame.wait(query("#stop"))
	frame.want(query("#stop") + ".getBoundingClientRect().top >= " + query("figure") + ".getBoundingClientRect().bottom")
	frame.run(query("#stop") + ".click()")
	if got := host.answer("2"); !strings.Contains(got.Message, "stopped") {
		t.Errorf("a stopped run is answered with %s %q", got.Type, got.Message)
	}
}

func TestVisitorsFileStaysInTheFrame(t *testing.T) {
	t.Parallel()
	host := openCourse(t, iframe("", siteURL+cheapCase+"&c=0.25"))
	frame := host.frame(siteURL)
	frame.done()
	must(t, frame.Upload("#file-input", smallTrajectory))
	frame.waitText("#file", "ks-small.csv")
	frame.done()
	before := frame.picture("fields-u")

	const sameCase = `{"L": 32, "T": 40, "c": 0.25}`
	host.post(runMessage("1", sameCase))
	wantNative(t, host.answer("1").Result, hostCase(t, sameCase))
	host.want(`!JSON.stringify(heard).includes("ks-small") && heard.filter(m => m.result).length === 1`)
	frame.done()
	frame.want(fmt.Sprintf("%s && %s === %d", query("#file"), pixels("fields-u"), before))
}

func TestExampleCoursePage(t *testing.T) {
	t.Parallel()
	p := openPage(t, siteURL+"course.html", browsertest.Options{})
	for i := range p.count("iframe") {
		frame := fmt.Sprintf("%s[%d]", queryAll("iframe"), i)
		// The frames above may still grow, and push this one out of sight.
		p.wait(fmt.Sprintf(`%[1]s.scrollIntoView(), %[1]s.contentDocument.querySelector("[data-state=done] .section svg")`, frame))
		p.want(fmt.Sprintf(`!%s.contentDocument.querySelector(".message")`, frame))
		p.wait(fmt.Sprintf(`Math.abs(%[1]s.clientHeight - %[1]s.contentDocument.querySelector("#shadowlab").offsetHeight) <= 1`, frame))
	}
	want, err := study.Run(t.Context(), hostCase(t, `{"c": 0.8, "method": "harmonic", "runs": 5}`))
	must(t, err)
	p.click("#ask")
	p.waitText("#answer", fmt.Sprintf("du/dc = %.3f", want.Summary["harmonic"]["u"].Median))
}
