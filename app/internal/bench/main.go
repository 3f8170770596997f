//go:build !js

// Command bench prints Shadowlab's speed and memory as one table: natively, in
// Chromium, and against LAPACK and the last release. Arguments choose among its parts:
// solve, slope, typed, grids, map, visit, shadow, push, page, leak, studies and growth.
package main

import (
	"context"
	"fmt"
	"log"
	"net/http/httptest"
	"os"
	"runtime/debug"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"example.com/shadowlab/app/internal/browsertest"
	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/core/study"
)

// bench holds what the parts share.
type bench struct {
	ctx     context.Context
	browser *browsertest.Browser
	url     string
	sent    *counter
}

func main() {
	debug.SetGCPercent(20) // as on the command line
	if fragment := os.Getenv(childCase); fragment != "" {
		measureChild(fragment)
		return
	}
	defer func() {
		if cause := recover(); cause != nil {
			log.Fatal(cause)
		}
	}()
	b := &bench{ctx: context.Background()}
	b.sent = &counter{Handler: must(browsertest.BuildSite(b.ctx))}
	server := httptest.NewServer(b.sent)
	defer server.Close()
	b.url, b.browser = server.URL+"/", must(browsertest.Start(b.ctx))
	defer b.browser.Close()

	fmt.Println("| what | measured |\n|---|---|")
	for _, part := range []struct {
		name string
		run  func()
	}{
		{"solve", b.solve}, {"slope", b.trueSlope}, {"typed", b.typed}, {"grids", b.grids}, {"map", b.pushMap},
		{"visit", b.firstVisit}, {"shadow", b.shadow}, {"push", b.push}, {"page", b.page},
		{"leak", b.leak}, {"studies", b.studies}, {"growth", b.growth},
	} {
		if len(os.Args) == 1 || slices.Contains(os.Args[1:], part.name) {
			part.run()
		}
	}
}

// must ends the benchmark on an error, after the deferred clean-up.
func must[T any](v T, err error) T {
	check(err)
	return v
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func row(what, format string, a ...any) {
	fmt.Printf("| %s | %s |\n", what, fmt.Sprintf(format, a...))
}

func median(values []float64) float64 { return study.Summarize(values).Median }

// rounds holds times that were taken in turn, several times over, so that their
// ratios survive a machine whose speed drifts.
type rounds map[string][]float64

func (r rounds) add(name string, seconds float64) { r[name] = append(r[name], seconds) }

func (r rounds) time(name string) string { return ms(median(r[name])) }

func (r rounds) ratio(name, to string) float64 {
	return median(floats.DivTo(make([]float64, len(r[name])), r[name], r[to]))
}

func ms(seconds float64) string {
	if seconds >= 0.9995 {
		return fmt.Sprintf("%.3g s", seconds)
	}
	return fmt.Sprintf("%.3g ms", 1000*seconds)
}

func megabytes(bytes float64) string { return fmt.Sprintf("%.4g MB", float64(int(bytes/1e5))/10) }

func timed(work func()) float64 {
	start := time.Now()
	work()
	return time.Since(start).Seconds()
}

// parse returns a case on one thread.
func parse(fragment string) study.Case {
	state, faults := link.Parse(fragment)
	if faults != nil {
		panic(faults)
	}
	state.Case.Workers, state.Case.MemoryLimit = 1, 16<<30
	return state.Case
}

// methodSeconds returns a method's median time over seeds.
func methodSeconds(runs []study.SeedResult, method string) float64 {
	var seconds []float64
	for _, run := range runs {
		if failure := run.Error + run.Methods[method].Error; failure != "" {
			panic(failure)
		}
		seconds = append(seconds, run.Methods[method].Seconds)
	}
	return median(seconds)
}

func (b *bench) native(fragment string) []study.SeedResult {
	return must(study.Run(b.ctx, parse(fragment))).Runs
}
