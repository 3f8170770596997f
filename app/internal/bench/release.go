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
const lastRelease = "ab9af00"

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

// responses returns a function that times response on a case in Chromium, now and in the release. It gives
// the present time, and its ratio to the release's.
func (b *bench) responses() (compare func(now, before string, seeds int) (string, float64), stop func()) {
	old, stopOld := b.buildRelease()
	engines := []*engine{b.engine(true), old.engine(true)}
	for _, e := range engines {
		e.seeds("averaging=20000", "response", 1) // this warms the compiler up
	}
	return func(now, before string, seeds int) (string, float64) {
		times := rounds{}
		for seed := 1; seed <= seeds; seed++ {
			times.add("now", methodSeconds(engines[0].seed(now, "response", seed), "response"))
			times.add("before", methodSeconds(engines[1].seed(before, "response", seed), "response"))
		}
		return times.time("now"), times.ratio("now", "before")
	}, func() { engines[0].tab.Close(); engines[1].tab.Close(); stopOld() }
}

// nativeSeconds returns the time of response in a command, on one thread.
func (b *bench) nativeSeconds(binary string, args ...string) float64 {
	var result struct{ Runs []study.SeedResult }
	args = append([]string{"run", "--json", "--method", "response", "--workers", "1"}, args...)
	check(json.Unmarshal(must(exec.CommandContext(b.ctx, binary, args...).Output()), &result))
	return methodSeconds(result.Runs, "response")
}

// trueSlope times response, which confirms its slope, against the release's, which does not.
func (b *bench) trueSlope() {
	old, stop := b.buildRelease()
	defer stop()
	for _, system := range []string{"ks", "lorenz63", "lorenz96", "ks-periodic", "ks-dispersion", "ginzburg-landau", "rossler"} {
		times := rounds{}
		for seed := range 3 {
			times.add("now", methodSeconds(b.native(fmt.Sprint("runs=1&method=response&system=", system, "&seed=", seed)), "response"))
			times.add("before", b.nativeSeconds(old.binary, "--system", system, "--seed", fmt.Sprint(seed)))
		}
		row("`response` on `"+system+"`, native", "%s, %.2f of the release's", times.time("now"), times.ratio("now", "before"))
	}
	compare, stop := b.responses()
	defer stop()
	took, ratio := compare("", "", 3)
	row("`response` on `ks`, Chromium", "%s, %.2f of the release's", took, ratio)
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
				tab := site.visit("", 2, "probe.until(() => probe.paints.length && navigator.serviceWorker.controller)", playing)
				times.add(name, must(browsertest.Eval[float64](tab, "probe.paints[0] / 1000")))
				tab.Close()
				site.sent.bytesPerSecond.Store(0)
			}
			sent = append(sent, float64(b.sent.bytes.Load()))
		}
		row("navigation to the first contours, "+line.name, "%s, %.2f of the release's",
			times.time("now"), times.ratio("now", "before"))
	}
	row("first visit, transferred", "%.2f MB", slices.Max(sent)/1e6)
}
