//go:build !js

package e2e

import (
	"bytes"
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"example.com/shadowlab/app/internal/browsertest"
	"example.com/shadowlab/app/internal/site"
)

// This file tests hosts that restrict or rewrite what they serve.

func TestContentSecurityPolicies(t *testing.T) {
	t.Parallel()
	const canvas = "script-src 'self' 'unsafe-eval' 'unsafe-inline'"
	dir := siteFolder(t, ".")
	for _, c := range []struct {
		policy, file string
		threads      bool
	}{
		{canvas, "", true},
		{"script-src 'self' 'wasm-unsafe-eval'", "", true},
		{"default-src 'self' 'wasm-unsafe-eval'", "", true},
		{"script-src 'self' 'wasm-unsafe-eval'; worker-src 'none'", "", false},
		{canvas, site.SingleFile, false},
	} {
		t.Run(c.policy+" "+c.file, func(t *testing.T) {
			host := hostFolder(t, dir, withHeader("Content-Security-Policy", c.policy))
			p := page{open(t, host.URL+"/"+c.file+fewSeeds, browsertest.Options{}), t}
			p.done()
			p.want(fmt.Sprintf("shadowlab.hasThreads() === %v", c.threads))
			p.want(`getComputedStyle(document.querySelector("header")).display === "flex"`)
			p.wantPainted()
			wantNative(t, p.result(), parse(t, fewSeeds).Case)
			if c.threads && c.policy == canvas {
				wantNoErrors(t, p.Tab)
			}
			if !c.threads { // the page still answers while its own thread computes
				p.run(`location.hash = "runs=2000"`)
				p.click("#start")
				p.click("#stop")
				p.waitState("stopped")
			}
		})
	}
}

func TestPoliciesThatForbidTheProgramAreNamed(t *testing.T) {
	t.Parallel()
	dir := siteFolder(t, ".")
	for policy, shown := range map[string]string{
		"default-src 'self'":                "#shadowlab-loading [role=alert]",
		"script-src 'self' 'unsafe-inline'": "#shadowlab-loading [role=alert]",
		"script-src 'none'":                 "#shadowlab-stalled",
	} {
		host := hostFolder(t, dir, withHeader("Content-Security-Policy", policy))
		p := page{open(t, host.URL, browsertest.Options{}), t}
		p.waitText(shown, "ask", "'wasm-unsafe-eval'")
	}
}

// rewriting serves the page at every address that names no file, changed as given.
func rewriting(t *testing.T, dir string, change func(http.ResponseWriter, []byte) []byte) hostQuirk {
	return func(w http.ResponseWriter, r *http.Request) bool {
		if strings.Contains(r.URL.Path, ".") {
			return false
		}
		index, err := os.ReadFile(filepath.Join(dir, site.IndexFile))
		if err != nil {
			t.Error(err)
		}
		w.Header().Set("Content-Type", "text/html")
		_, _ = w.Write(change(w, index))
		return true
	}
}

func TestAHostWithABannerAWrongCharsetAndNoRedirect(t *testing.T) {
	t.Parallel()
	dir := siteFolder(t, "course")
	host := hostFolder(t, dir, rewriting(t, filepath.Join(dir, "course"), func(w http.ResponseWriter, index []byte) []byte {
		w.Header().Set("Content-Type", "text/html; charset=ISO-8859-1")
		return bytes.Replace(index, []byte("<body>"), []byte(`<body><p id="banner">Our university</p>`), 1)
	}))
	p := page{open(t, host.URL+"/course#lesson=shadow&step=5&L=32&T=20", browsertest.Options{}), t}
	p.done()
	p.waitText("#lesson", "Kuramoto–Sivashinsky")
	p.waitText("#banner", "Our university")
	p.waitCount("#shadowlab-loading", 0)
}

func TestATranslatedPageShowsNoStaleNumber(t *testing.T) {
	t.Parallel()
	p := playground(t, fewSeeds)
	const numbers = `[...document.querySelectorAll("#scoreboard summary .cells, #scoreboard .story, #section-fields .caption")].map((e) => e.textContent).join().match(/[\d.]+/g).join()`
	p.run(`{
		const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), texts = [];
		while (walker.nextNode()) texts.push(walker.currentNode);
		for (const text of texts.filter((t) => t.parentElement.translate && !t.parentElement.closest("script, style"))) {
			text.replaceWith(Object.assign(document.createElement("font"), {textContent: text.data}));
		}
	}`)
	p.want(query("#about font") + " !== null")
	p.enter("#set-c", "0.9")
	p.wantInLink("c", "0.9")
	p.done()
	if got, want := eval[string](t, p.Tab, numbers), eval[string](t, playground(t, fewSeeds+"&c=0.9").Tab, numbers); got != want {
		t.Errorf("the page shows\n%s\nwant\n%s", got, want)
	}
}

func TestWorkersShareOneMemoryBudget(t *testing.T) {
	t.Parallel()
	const script = `Object.defineProperty(navigator, "hardwareConcurrency", {value: 64});
		{
			const instantiate = WebAssembly.instantiate, sizes = new Map();
			let own;
			WebAssembly.instantiate = async (...args) => { const made = await instantiate(...args); own ??= made.exports.mem; return made; };
			globalThis.Worker = class extends Worker {
				constructor(url) { super(url); this.addEventListener("message", ({data}) => sizes.set(this, data.memory ?? 0)); }
				terminate() { sizes.delete(this); super.terminate(); }
			};
			globalThis.mebibytes = () => [...sizes.values()].reduce((a, b) => a + b, own.buffer.byteLength) / 2 ** 20;
		}`
	p := openPage(t, siteURL, browsertest.Options{Script: script})
	p.done()
	for _, step := range []struct {
		fragment string
		most     float64
	}{{"", 200}, {"#T=240&runs=3", 1100}, {"#T=400&runs=2&method=harmonic", 1100}, {"#runs=4&c=0.6", 200}} {
		if step.fragment != "" {
			p.follow(step.fragment)
			p.wait(`document.getElementById("start")?.click() ?? ` + browsertest.Done)
		}
		if got := eval[float64](t, p.Tab, "mebibytes()"); got > step.most {
			t.Errorf("at %q the tab holds %.0f MiB, want at most %g", step.fragment, got, step.most)
		}
	}
}

func TestANewBuildArrivesOnASlowHost(t *testing.T) {
	t.Parallel()
	dir := siteFolder(t, ".")
	var redeployed atomic.Bool
	stalled, resume := context.WithCancel(t.Context())
	defer resume()
	host := hostFolder(t, dir, rewriting(t, dir, func(_ http.ResponseWriter, index []byte) []byte {
		if !redeployed.Load() {
			return index
		}
		<-stalled.Done()
		time.Sleep(3500 * time.Millisecond) // longer than the wait for a build that is not known to be new
		return bytes.Replace(index, []byte(`"version":"`), []byte(`"version":"new`), 1)
	}))
	const isNew = `document.getElementById("shadowlab-config").text.includes('"version":"new')`
	p := page{visit(t, host.URL+"/", browsertest.Options{}), t}
	p.wait(keptOffline)
	redeployed.Store(true)
	must(t, p.Reload())
	p.done()
	resume()
	p.waitText("#shadowlab-newer", "newer")
	p.want("!" + isNew)
	must(t, p.Reload())
	p.done()
	p.want(isNew)
}

func TestTheAddressCatchesUpWhereHistoryIsRationed(t *testing.T) {
	t.Parallel()
	const rationed = `for (const name of ["pushState", "replaceState"]) {
		const write = history[name].bind(history);
		history[name] = (...args) => {
			(globalThis.writes ??= []).push(performance.now());
			if (globalThis.refusing) throw new DOMException("too often", "SecurityError");
			write(...args);
		};
	}`
	p := openPage(t, siteURL+cheapCase, browsertest.Options{Script: rationed})
	p.done()
	p.run("spy.holds = () => true") // the results do not matter
	p.run(`(async () => {
		for (let i = 1; i <= 150; i++) {
			refusing = i > 140;
			Object.assign(document.getElementById("set-c"), {value: i / 100}).dispatchEvent(new Event("change"));
			await new Promise(requestAnimationFrame);
		}
		setTimeout(() => { refusing = false; }, 700);
	})()`)
	p.wait(`location.hash.includes("&c=1.5&")`)
	p.want("writes.every(from => writes.filter(at => from <= at && at < from + 30e3).length < 100)") // WebKit's ration
}

func TestASandboxWithoutPopupsOffersTheAddress(t *testing.T) {
	t.Parallel()
	course := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprintf(w, `<iframe sandbox="allow-scripts" width="900" height="700" src="%s&embed=figure"></iframe>`, siteURL+cheapCase)
	}))
	defer course.Close()
	frame, err := open(t, strings.Replace(course.URL, "127.0.0.1", "localhost", 1), browsertest.Options{}).Frame(siteURL, patience)
	must(t, err)
	p := page{frame, t}
	p.done()
	p.run(query("#open-full") + ".click()")
	p.wait(query("#open-address") + `?.value.includes("L=32")`)
}

func TestArrayFilesOnThePage(t *testing.T) {
	t.Parallel()
	p := playground(t, cheapLorenz)
	saved := filepath.Join(t.TempDir(), "lorenz.npz")
	must(t, os.WriteFile(saved, p.save("#save-npz", "*.npz"), 0o600))
	want := p.result().Runs[0].Methods["harmonic"].Sensitivity

	p.show(cheapCase)
	must(t, p.Upload("#file-input", saved))
	p.waitText("#file", "lorenz.npz")
	p.done()
	wantValues(t, "the reopened file", p.result().Runs[0].Methods["harmonic"].Sensitivity, want, 1e-9)

	two, err := filepath.Abs("../../../core/internal/files/samplefile/testdata/two.npz")
	must(t, err)
	must(t, p.Upload("#file-input", two))
	p.waitText("#notice", `"first" (5 × 3)`)
	p.enter("#unread-array", "second")
	p.waitText("#file", "two.npz")

	// A change of system reads the file again, or says that it is closed.
	choose := func(system string) {
		p.run(fmt.Sprintf(`Object.assign(%s, {value: %q}).dispatchEvent(new Event("change"))`, query("#set-system"), system))
		p.wait(fmt.Sprintf(`location.hash.includes("system=%s&")`, system))
	}
	choose("rossler")
	p.waitText("#file", "two.npz")
	choose("vanderpol")
	p.waitText("#notice", "two.npz", "closed")
	p.waitCount("#file", 0)
}
