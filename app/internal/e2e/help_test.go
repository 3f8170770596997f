//go:build !js

package e2e

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"

	"example.com/shadowlab/app/internal/browsertest"
	"example.com/shadowlab/app/internal/site"
)

// This file tests the manual as the site carries it.

const (
	// warnedCase has the finding short-run.
	warnedCase = "#L=32&T=40&q=2&runs=1&method=harmonic"
	// keepsTabs lets a test look into the tab that the page opens.
	keepsTabs = `{ const open = window.open; window.open = (...args) => (globalThis.opened = open(...args)); }`
)

// shows is the condition that a window has loaded the manual whole, and shows one page of it.
func shows(window, page string) string {
	return fmt.Sprintf(`(d => d.readyState === "complete" && d.images.length > 0 && [...d.images].every(i => i.naturalWidth > 0) &&
		[...d.querySelectorAll("article")].filter(a => a.checkVisibility()).map(a => a.id).join() === %q)(%s.document)`, page, window)
}

func TestHelpIsFetchedOnDemandAndThenKept(t *testing.T) {
	t.Parallel()
	var fetched atomic.Int64
	host := hostFolder(t, siteFolder(t, "my course"), withHeader("Cache-Control", "no-store"), func(_ http.ResponseWriter, r *http.Request) bool {
		if name := r.URL.Path; strings.Contains(name, "/help.") || strings.Contains(name, "/media/") || strings.Contains(name, "notices") {
			fetched.Add(1)
		}
		return false
	})
	base := host.URL + "/my%20course/"
	const manualKept = `(await Promise.all(JSON.parse(document.getElementById("shadowlab-config").text).manual.map(name => caches.match(name)))).every(Boolean)`
	var visitors [3]page
	for i := range visitors {
		visitors[i] = page{visit(t, base, browsertest.Options{Script: keepsTabs}), t}
	}
	reader, returner, passerBy := visitors[0], visitors[1], visitors[2]
	for _, p := range visitors {
		p.wait(keptOffline)
	}
	if n := fetched.Load(); n != 0 {
		t.Errorf("first visits fetched %d files of the manual", n)
	}
	reader.click("#help")
	reader.wait(shows("opened", "README"))
	reader.run("opened.close()")
	reader.wait(manualKept)
	must(t, returner.Reload())
	returner.wait(manualKept)

	host.Close()
	for _, p := range []page{reader, returner} {
		must(t, p.Navigate(base+"help.html#views"))
		p.wait(shows("window", "views"))
	}
	must(t, passerBy.Navigate(base+"help.html"))
	passerBy.waitText("body", "Open Help once while you are online")
}

func TestAFindingLeadsToItsEntry(t *testing.T) {
	t.Parallel()
	dir := siteFolder(t, ".")
	strict := hostFolder(t, dir, withHeader("Content-Security-Policy", "default-src 'self' 'wasm-unsafe-eval'"))
	for _, c := range []struct{ name, address, window string }{
		{"a strict host", strict.URL + "/", "opened"},
		{"the single file", "file://" + filepath.Join(dir, site.SingleFile), "frames[0]"},
	} {
		t.Run(c.name, func(t *testing.T) {
			p := page{open(t, c.address+warnedCase, browsertest.Options{Script: keepsTabs}), t}
			p.done()
			p.click(`.warning a[href$="short-run"]`)
			p.wait(shows(c.window, "findings"))
			p.wait(`(e => e.id === "findings/short-run" && Math.abs(e.getBoundingClientRect().top - 100) < 100)(` +
				c.window + `.document.querySelector(":target"))`)
			p.run(c.window + `.document.querySelector('footer a[href="#notices"]').click()`)
			p.wait(shows(c.window, "notices"))
		})
	}
	t.Run("a sandboxed frame", func(t *testing.T) {
		course := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			fmt.Fprintf(w, `<iframe sandbox="allow-scripts" width="900" height="700" src="%s&embed=compact"></iframe>`, siteURL+warnedCase)
		}))
		defer course.Close()
		frame, err := open(t, strings.Replace(course.URL, "127.0.0.1", "localhost", 1), browsertest.Options{}).Frame(siteURL, patience)
		must(t, err)
		p := page{frame, t}
		p.done()
		p.run(query(`.warning a[href$="short-run"]`) + ".click()")
		p.wait(shows("window", "findings"))
	})
}

func TestEachPageOfTheManualFitsAPhone(t *testing.T) {
	t.Parallel()
	p := openPage(t, siteURL+"help.html", browsertest.Options{Width: 360, Height: 640})
	if broken := eval[[]string](t, p.Tab, queryAll("a")+`.map(a => a.getAttribute("href")).filter(href =>
		href[0] === "#" ? !document.getElementById(decodeURI(href.slice(1))) : !/^https:|^index.html$/.test(href))`); len(broken) > 0 {
		t.Errorf("these links lead nowhere: %q", broken)
	}
	for _, id := range eval[[]string](t, p.Tab, queryAll("article")+".map(a => a.id)") {
		p.run(fmt.Sprintf("location.hash = %q", id))
		p.wait(shows("window", id))
		if !eval[bool](t, p.Tab, "document.documentElement.scrollWidth <= innerWidth") {
			t.Errorf("%s is wider than the screen", id)
		}
	}
	p.run(`location.hash = "tutorial"`)
	p.run(axeScript(t))
	p.wantAccessible()
}

// The linker writes the modules that it used into the program, which is a second source for the list.
func TestTheSiteHasTheNoticesOfItsProgram(t *testing.T) {
	t.Parallel()
	dir := siteFolder(t, ".")
	notices, err := os.ReadFile(filepath.Join(dir, "notices.txt"))
	must(t, err)
	modules := regexp.MustCompile(`\ndep\t(\S+)\t(\S+)`).FindAllSubmatch(unpacked(t, programIn(t, dir)), -1)
	if len(modules) < 2 {
		t.Fatalf("the program names the modules %q", modules)
	}
	for _, module := range modules {
		if want := fmt.Sprintf("= %s %s =", module[1], module[2]); !strings.Contains(string(notices), want) {
			t.Errorf("the notices lack %q", want)
		}
	}
}

func unpacked(t *testing.T, packed []byte) []byte {
	reader, err := gzip.NewReader(bytes.NewReader(packed))
	must(t, err)
	plain, err := io.ReadAll(reader)
	must(t, err)
	return plain
}
