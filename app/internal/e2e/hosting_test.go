//go:build !js

package e2e

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"html"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/network"
	cdppage "github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"

	"example.com/shadowlab/app/internal/browsertest"
	"example.com/shadowlab/app/internal/site"
)

const (
	programSuffix = ".wasm.gz"
	// keptOffline holds once the page has filled its cache, since only then does it register its service worker.
	keptOffline  = `navigator.serviceWorker.controller`
	loadingAlert = `document.querySelector("#shadowlab-loading [role=alert]")`
)

// fileHost is a plain file server: no compression, no CORS, and the wrong type for the program.
type fileHost struct {
	*httptest.Server
	bytesSent, programsSent atomic.Int64
}

// hostQuirk may set headers, or answer the request itself and return true.
type hostQuirk func(w http.ResponseWriter, r *http.Request) (answered bool)

func withHeader(name, value string) hostQuirk {
	return func(w http.ResponseWriter, _ *http.Request) bool {
		w.Header().Set(name, value)
		return false
	}
}

func hostFolder(t *testing.T, dir string, quirks ...hostQuirk) *fileHost {
	host := &fileHost{}
	files := http.FileServer(http.Dir(dir))
	host.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if strings.HasPrefix(path.Base(r.URL.Path), "app-") {
			host.programsSent.Add(1)
		}
		if strings.HasSuffix(r.URL.Path, programSuffix) {
			w.Header().Set("Content-Type", "text/plain")
		}
		for _, quirk := range quirks {
			if quirk(w, r) {
				return
			}
		}
		files.ServeHTTP(countingWriter{w, &host.bytesSent}, r)
	}))
	t.Cleanup(host.Close)
	return host
}

type countingWriter struct {
	http.ResponseWriter
	total *atomic.Int64
}

func (w countingWriter) Write(p []byte) (int, error) {
	w.total.Add(int64(len(p)))
	return w.ResponseWriter.Write(p)
}

// siteFolder writes the site to each sub-path of a new folder.
func siteFolder(t *testing.T, subPaths ...string) string {
	dir := t.TempDir()
	for _, subPath := range subPaths {
		must(t, builtSite.Write(filepath.Join(dir, subPath)))
	}
	return dir
}

func programIn(t *testing.T, dir string) []byte {
	names, err := filepath.Glob(filepath.Join(dir, "*"+programSuffix))
	if err != nil || len(names) != 1 {
		t.Fatalf("%s holds the programs %q (%v), want one", dir, names, err)
	}
	data, err := os.ReadFile(names[0])
	must(t, err)
	return data
}

func visit(t *testing.T, url string, options browsertest.Options) *Tab {
	t.Helper()
	tab := open(t, url+cheapCase, options)
	waitFor(t, tab, browsertest.Done)
	return tab
}

func TestOwnServer(t *testing.T) {
	t.Parallel()
	tab := openCase(t, cheapCase)
	waitFor(t, tab, keptOffline)
	must(t, tab.Reload())
	waitFor(t, tab, browsertest.Done)
	wantNoErrors(t, tab)
}

func TestFirstVisitToPlainHost(t *testing.T) {
	t.Parallel()
	// The policy makes an error of any foreign request, a worker's too, and stops it.
	const ownOriginOnly = "default-src 'self' blob: data: 'unsafe-inline' 'wasm-unsafe-eval'"
	host := hostFolder(t, siteFolder(t, "."), withHeader("Cache-Control", "no-store"), withHeader("Content-Security-Policy", ownOriginOnly))
	tab := open(t, "about:blank", browsertest.Options{})
	var mu sync.Mutex
	var requests []string
	must(t, chromedp.Listen(tab.Context(), func(event any) {
		if sent, ok := event.(*network.EventRequestWillBeSent); ok && strings.HasPrefix(sent.Request.URL, "http") {
			mu.Lock()
			defer mu.Unlock()
			requests = append(requests, sent.Request.URL)
		}
	}))
	must(t, tab.Navigate(host.URL+"/"+cheapCase))
	waitFor(t, tab, browsertest.Done)
	waitFor(t, tab, keptOffline)
	wantNoErrors(t, tab)

	sent := host.bytesSent.Load()
	t.Logf("a first visit transfers %d bytes", sent)
	if sent > 3_000_000 {
		t.Errorf("a first visit transfers %d bytes, want at most 3.0 MB", sent)
	}
	if n := host.programsSent.Load(); n != 1 {
		t.Errorf("the program was downloaded %d times, want once", n)
	}
	mu.Lock()
	defer mu.Unlock()
	if len(requests) < 2 {
		t.Errorf("saw only the requests %q, want the page's and the program's", requests)
	}
	for _, request := range requests {
		if !strings.HasPrefix(request, host.URL+"/") {
			t.Errorf("the page asked another origin for %s", request)
		}
	}
}

func TestHostsThatMishandleTheProgram(t *testing.T) {
	t.Parallel()
	dir := siteFolder(t, ".")
	packed := programIn(t, dir)
	reader, err := gzip.NewReader(bytes.NewReader(packed))
	must(t, err)
	plain, err := io.ReadAll(reader)
	must(t, err)

	for _, c := range []struct {
		name, encoding string
		body           []byte
		downloads      int64
	}{
		{"declares the gzip as an encoding", "gzip", packed, 1},
		{"unpacks the gzip", "", plain, 1},
		{"answers with a page of its own", "", []byte("<p>This file type is not allowed."), 2},
	} {
		t.Run(c.name, func(t *testing.T) {
			host := hostFolder(t, dir, func(w http.ResponseWriter, r *http.Request) bool {
				if !strings.HasSuffix(r.URL.Path, programSuffix) {
					return false
				}
				if c.encoding != "" {
					w.Header().Set("Content-Encoding", c.encoding)
				}
				_, _ = w.Write(c.body)
				return true
			})
			wantNoErrors(t, visit(t, host.URL+"/", browsertest.Options{}))
			if n := host.programsSent.Load(); n != c.downloads {
				t.Errorf("the program was asked for %d times, want %d", n, c.downloads)
			}
		})
	}
}

func TestCrossOriginFrames(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ name, attribute, origin string }{
		{"plain", "", "http://127.0.0.1"},
		{"sandboxed", `sandbox="allow-scripts"`, "null"},
	} {
		t.Run(c.name, func(t *testing.T) {
			host := hostFolder(t, siteFolder(t, "."))
			course := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
				fmt.Fprintf(w, `<!doctype html><input autofocus><iframe %s width="900" height="700" src="%s"></iframe>`,
					c.attribute, html.EscapeString(host.URL+"/"+cheapCase+"&embed=compact"))
			}))
			defer course.Close()

			tab := open(t, strings.Replace(course.URL, "127.0.0.1", "localhost", 1), browsertest.Options{})
			frame, err := tab.Frame(host.URL, patience)
			must(t, err)
			waitFor(t, frame, browsertest.Done)
			wantNoErrors(t, frame)
			if origin := eval[string](t, frame, "origin"); !strings.HasPrefix(origin, c.origin) {
				t.Errorf("the frame's origin is %s, want %s", origin, c.origin)
			}
			if focused := eval[string](t, tab, "document.activeElement.tagName"); focused != "INPUT" {
				t.Errorf("the focus went to the %s", focused)
			}
			if n := host.programsSent.Load(); n != 1 {
				t.Errorf("the program was downloaded %d times, want once", n)
			}
		})
	}
}

func TestStorageDenied(t *testing.T) {
	t.Parallel()
	profile := t.TempDir()
	const blockSiteData = `{"profile": {"default_content_setting_values": {"cookies": 2}}}`
	writeSourceFile(t, filepath.Join(profile, "Default", "Preferences"), blockSiteData)
	strict, err := browsertest.Start(t.Context(), "user-data-dir="+profile)
	must(t, err)
	t.Cleanup(strict.Close)

	tab := openIn(t, strict, siteURL+cheapCase, browsertest.Options{
		SharedProfile: true,
		Script:        `try { localStorage.length } catch { globalThis.storageDenied = true }`,
	})
	waitFor(t, tab, browsertest.Done)
	wantNoErrors(t, tab)
	if !eval[bool](t, tab, "globalThis.storageDenied === true") {
		t.Error("the browser did not deny storage, so nothing was tested")
	}
}

func TestOfflineAtSubPathWithSpace(t *testing.T) {
	t.Parallel()
	host := hostFolder(t, siteFolder(t, "my course/week 1"), withHeader("Cache-Control", "no-store"))
	base := host.URL + "/my%20course/week%201/"
	tab := visit(t, base, browsertest.Options{})
	waitFor(t, tab, keptOffline)
	wantNoErrors(t, tab)

	host.Close()
	for _, link := range []string{"", "index.html?from=course"} {
		must(t, tab.Navigate(base+link+cheapCase+"&seed=7"))
		waitFor(t, tab, browsertest.Done)
	}
}

func TestInstallable(t *testing.T) {
	t.Parallel()
	host := hostFolder(t, siteFolder(t, "my course"))
	tab := visit(t, host.URL+"/my%20course/", browsertest.Options{SharedProfile: true}) // a private window cannot install
	waitFor(t, tab, keptOffline)
	result, err := chromedp.Call(tab.Context(), cdppage.GetInstallabilityErrors, cdp.Empty{})
	must(t, err)
	for _, fault := range result.InstallabilityErrors {
		t.Errorf("Chromium will not install the site: %s", fault.ErrorID)
	}
}

func TestRedeployBehindMaxAge(t *testing.T) {
	t.Parallel()
	checkout := copyCheckout(t)
	writeSourceFile(t, filepath.Join(checkout, "app/internal/browser/redeployed_js.go"), `package main
		import "syscall/js"
		func init() { js.Global().Set("redeployed", true) }`)
	for _, pictured := range []string{"web/presets", "web/lessons"} { // they would only slow the build
		must(t, os.RemoveAll(filepath.Join(checkout, pictured)))
	}
	next, err := site.Build(t.Context(), site.Options{Sources: os.DirFS(checkout)})
	must(t, err)

	// The same origin holds a second copy of the site, and a cache of the host's own.
	dir := siteFolder(t, ".", "other")
	host := hostFolder(t, dir, withHeader("Cache-Control", "max-age=86400"))
	tab := visit(t, host.URL+"/other/", browsertest.Options{})
	waitFor(t, tab, keptOffline)
	must(t, tab.Navigate(host.URL+"/"+cheapCase))
	waitFor(t, tab, keptOffline)
	must(t, tab.Run(`caches.open("course notes")`))
	before := eval[[]string](t, tab, "caches.keys()")
	if len(before) != 3 {
		t.Fatalf("the caches are %q, want one for each site and the host's", before)
	}
	otherSite, oldBuild, notes := before[0], before[1], before[2]

	must(t, next.Write(dir))
	host.programsSent.Store(0)
	must(t, tab.Navigate(host.URL+"/"+cheapCase))
	waitFor(t, tab, browsertest.Done)
	if !eval[bool](t, tab, "globalThis.redeployed === true") {
		t.Fatal("the first visit after the redeploy runs the old program")
	}
	waitFor(t, tab, fmt.Sprintf("!await caches.has(%q)", oldBuild))
	if after := eval[[]string](t, tab, "caches.keys()"); len(after) != 3 || after[0] != otherSite || after[1] != notes {
		t.Errorf("the caches went from %q to %q, want only the old build's replaced", before, after)
	}
	if n := host.programsSent.Load(); n != 1 {
		t.Errorf("the new program was downloaded %d times, want once", n)
	}

	host.Close()
	_, err = chromedp.Call(tab.Context(), network.ClearBrowserCache, cdp.Empty{})
	must(t, err)
	must(t, tab.Navigate(host.URL+"/"+cheapCase))
	waitFor(t, tab, "globalThis.redeployed && "+browsertest.Done)
}

func TestFromDisk(t *testing.T) {
	t.Parallel()
	folder := filepath.Join(siteFolder(t, "my course"), "my course")
	alone := filepath.Join(t.TempDir(), "renamed.html")
	must(t, os.Rename(filepath.Join(folder, site.SingleFile), alone))

	for name, path := range map[string]string{"folder": filepath.Join(folder, site.IndexFile), "single file": alone} {
		t.Run(name, func(t *testing.T) {
			address := url.URL{Scheme: "file", Path: filepath.ToSlash(path)}
			wantNoErrors(t, visit(t, address.String(), browsertest.Options{}))
		})
	}
}

func TestStrayPercentInFragment(t *testing.T) {
	t.Parallel()
	tab := open(t, siteURL+cheapCase+"&c=50%", browsertest.Options{})
	waitFor(t, tab, `document.querySelector("#shadowlab") && location.hash.includes("50%25")`)
	must(t, tab.Run(`location.hash = "#c=%zz"`))
	waitFor(t, tab, `location.hash.includes("%25zz")`)
	must(t, tab.Run(fmt.Sprintf("location.hash = %q", cheapCase)))
	waitFor(t, tab, browsertest.Done)
	wantNoErrors(t, tab)
}

func TestLoadingShowsProgressThenFailure(t *testing.T) {
	t.Parallel()
	dir := siteFolder(t, ".")
	packed := programIn(t, dir)
	cut := make(chan struct{})
	cutConnection := sync.OnceFunc(func() { close(cut) })
	defer cutConnection()
	host := hostFolder(t, dir, func(w http.ResponseWriter, r *http.Request) bool {
		if !strings.HasPrefix(r.URL.Path, "/app-") {
			return false
		}
		if strings.HasSuffix(r.URL.Path, programSuffix) {
			_, _ = w.Write(packed[:len(packed)/2])
			w.(http.Flusher).Flush()
			<-cut
		}
		panic(http.ErrAbortHandler)
	})

	tab := open(t, host.URL+"/"+cheapCase, browsertest.Options{})
	waitFor(t, tab, `Math.abs(document.querySelector("progress").value - 0.5) < 0.05`)
	cutConnection()
	waitFor(t, tab, loadingAlert+`.textContent.includes("check the connection and reload")`)
}

func TestWithoutWebAssembly(t *testing.T) {
	t.Parallel()
	tab := open(t, siteURL+cheapCase, browsertest.Options{Script: "delete globalThis.WebAssembly"})
	waitFor(t, tab, loadingAlert+`.textContent.includes("needs WebAssembly")`)
	wantNoErrors(t, tab)
}
