//go:build !js

package main

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"

	"example.com/shadowlab/app/internal/browsertest"
	"example.com/shadowlab/core/study"
)

// lastRelease is the commit that the present code is timed against.
const lastRelease = "433fc3c"

// released is the last release, built from this checkout's history.
type released struct {
	binary string
	*bench
}

func (b *bench) buildRelease() (r released, stop func()) {
	dir := filepath.Join(must(os.UserCacheDir()), "shadowlab", "release-"+lastRelease)
	r.binary = filepath.Join(dir, "shadowlab")
	if _, err := os.Stat(filepath.Join(dir, "dist", "index.html")); err != nil {
		const script = `mkdir -p "$1" && git archive "$2" | tar -x -C "$1" && cd "$1" && go build -o shadowlab . && ./shadowlab build`
		command := exec.CommandContext(b.ctx, "sh", "-c", script, "sh", dir, lastRelease)
		command.Dir, command.Stdout, command.Stderr = must(browsertest.Root()), os.Stderr, os.Stderr
		check(command.Run())
	}
	sent := &counter{Handler: http.FileServer(http.Dir(filepath.Join(dir, "dist")))}
	server := httptest.NewServer(sent)
	r.bench = &bench{ctx: b.ctx, browser: b.browser, url: server.URL + "/", sent: sent}
	return r, server.Close
}

// price returns the median over seeds of a method's seconds times its squared error in du/dc.
// That is what an error of 1 would cost.
func price(runs []study.SeedResult, method string) float64 {
	var prices []float64
	for _, run := range runs {
		r := run.Methods[method]
		prices = append(prices, r.Seconds*r.StdErr["u"]*r.StdErr["u"])
	}
	return median(prices)
}

func (b *bench) trueSlope() {
	old, stop := b.buildRelease()
	defer stop()
	now, before := b.engine(true), old.engine(true)
	defer now.tab.Close()
	defer before.tab.Close()
	now.seeds("averaging=20000", "response", 1) // these warm the compiler up
	before.seeds("fdlength=3000", "fd", 1)

	got := rounds{}
	for seed := 1; seed <= 5; seed++ {
		var result study.Result
		out := must(exec.CommandContext(b.ctx, old.binary, "run", "--json", "--method", "fd", "--seed", fmt.Sprint(seed)).Output())
		check(json.Unmarshal(out, &result))
		native, browser := b.native(fmt.Sprint("runs=1&method=response&seed=", seed)), now.seed("", "response", seed)
		got.add("fd native", price(result.Runs, "fd"))
		got.add("native", price(native, "response"))
		got.add("fd Chromium", price(before.seed("", "fd", seed), "fd"))
		got.add("Chromium", price(browser, "response"))
		got.add("seconds native", methodSeconds(native, "response"))
		got.add("seconds Chromium", methodSeconds(browser, "response"))
	}
	for _, where := range []string{"native", "Chromium"} {
		row("`response`, "+where+": its time, and seconds × error² against the release's `fd`", "≤ 1/10", "%s, 1/%.1f",
			got.time("seconds "+where), got.ratio("fd "+where, where))
	}
}

// firstVisit times navigation to the first contours, with empty caches.
func (b *bench) firstVisit() {
	old, stop := b.buildRelease()
	defer stop()
	var sent []float64
	for _, line := range []struct {
		name           string
		bytesPerSecond int64
	}{{"on loopback", 0}, {"at 10 Mbit/s", 1_250_000}} {
		times := rounds{}
		for range 5 {
			for name, site := range map[string]*bench{"now": b, "before": old.bench} {
				site.sent.bytes.Store(0)
				site.sent.bytesPerSecond.Store(line.bytesPerSecond)
				tab := site.visit("", 2, "probe.until(() => probe.paints.length && navigator.serviceWorker.controller)")
				times.add(name, must(browsertest.Eval[float64](tab, "probe.paints[0] / 1000")))
				tab.Close()
				site.sent.bytesPerSecond.Store(0)
			}
			sent = append(sent, float64(b.sent.bytes.Load()))
		}
		row("navigation to the first contours, "+line.name, "≤ 0.75", "%s, %.2f of the release's",
			times.time("now"), times.ratio("now", "before"))
	}
	row("first visit, transferred", "≤ 3.0 MB", "%.2f MB", slices.Max(sent)/1e6)
}
