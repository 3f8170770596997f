//go:build !js

package main

import (
	"encoding/json"
	"fmt"
	"runtime"
	"slices"
	"time"

	"example.com/shadowlab/app/internal/browsertest"
	"example.com/shadowlab/app/internal/job"
	"example.com/shadowlab/core/study"
)

// panels is the number of contour plots on the opening page.
const panels = 3

func (b *bench) page() {
	tab := b.open("", 64)
	row("the opening page's WebAssembly memory, on 64 cores", "%.0f MiB", must(browsertest.Eval[float64](tab, "probe.memory()"))/(1<<20))
	tab.Close()
	b.redraw()
	b.scaling()
}

// redraw moves the slider, each time while the last value's other seeds are running.
func (b *bench) redraw() {
	const changes = 7
	e := b.engine(true)
	defer e.tab.Close()
	e.seeds("", "harmonic", 5)
	tab := b.open("", 2)
	defer tab.Close()
	times, longTasks := rounds{}, []float64{}
	for round := range 4 {
		got := must(browsertest.Eval[struct{ Seconds, LongTasks []float64 }](tab, fmt.Sprintf(`(async () => {
			const seconds = [];
			probe.longTasks.length = 0;
			for (let i = 1; i <= %d; i++) {
				const start = performance.now(), last = probe.paints.length + %d - 1;
				probe.set("slider", 0.5 + (%d + i) / 100, "input");
				await probe.until(() => probe.paints[last]);
				seconds.push((probe.paints[last] - start) / 1000);
				await new Promise((resolve) => setTimeout(resolve, 400));
			}
			await probe.done();
			return { seconds, longTasks: probe.longTasks };
		})()`, changes, panels, round*changes)))
		if round > 0 { // the first warms the compiler up
			times.add("redraw", median(got.Seconds))
			times.add("harmonic", methodSeconds(e.seeds("", "harmonic", 7), "harmonic"))
			longTasks = append(longTasks, got.LongTasks...)
		}
	}
	row("from a change of c to redrawn contours", "%s, %.1f times `harmonic`", times.time("redraw"), times.ratio("redraw", "harmonic"))
	row(fmt.Sprintf("main-thread tasks over 50 ms, in %d such changes", 3*changes), "%s", tasks(longTasks))
}

// tasks counts long tasks, whose times are in milliseconds.
func tasks(times []float64) string {
	if len(times) == 0 {
		return "0"
	}
	return fmt.Sprintf("%d, the longest %.0f ms", len(times), slices.Max(times))
}

// scaling times an ensemble natively, on bare workers, and on the page, whose
// drawing has a core to itself beside one worker but not beside two.
func (b *bench) scaling() {
	const seeds = 60
	fragment := fmt.Sprint("runs=", seeds)
	c := parse(fragment)
	requests := make([]string, seeds)
	for i := range requests {
		requests[i] = string(must(json.Marshal(job.Request{Kind: job.Numbers, Methods: c.Get("method"), Seed: 1 + i})))
	}
	tabs := []*browsertest.Tab{b.openStill(fragment, 1), b.openStill(fragment, 2)}
	times := rounds{}
	for round := range 6 {
		if round == 1 {
			times = rounds{} // the first warms the workers up
		}
		for i, tab := range tabs {
			c.Workers = i + 1
			cores := runtime.GOMAXPROCS(c.Workers) // or one worker would have the other core for its collector
			times.add(fmt.Sprint("native", i+1), timed(func() { must(study.Run(b.ctx, c)) }))
			runtime.GOMAXPROCS(cores)
			times.add(fmt.Sprint("in workers", i+1), must(browsertest.Eval[float64](tab, fmt.Sprintf("probe.share(%d, %s)", i+1, must(json.Marshal(requests))))))
			times.add(fmt.Sprint("with the page's drawing", i+1), must(browsertest.Eval[float64](tab, fmt.Sprintf(`(async () => {
				const start = performance.now();
				probe.set("set-c", 0.6 + %d / 100, "change");
				return (await probe.done() - start) / 1000;
			})()`, round))))
		}
	}
	for _, where := range []string{"native", "in workers", "with the page's drawing"} {
		row(fmt.Sprintf("%d seeds on two cores, %s", seeds, where), "%s, %.2f times as fast as on one", times.time(where+"2"), times.ratio(where+"1", where+"2"))
	}
	for _, tab := range tabs {
		tab.Close()
	}
}

// leak sums the WebAssembly memories of the page and its workers.
func (b *bench) leak() {
	tab := b.open("runs=1", 2)
	defer tab.Close()
	check(tab.Run(`document.getElementById("settings").click()`))
	check(tab.Wait(`document.getElementById("set-seed")`, time.Minute))
	after := func(from int) string {
		return megabytes(must(browsertest.Eval[float64](tab, fmt.Sprintf(`(async () => {
			for (let i = %d; i < %[1]d + 100; i++) {
				probe.set("set-seed", i, "change");
				await probe.done();
			}
			return probe.memory();
		})()`, from))))
	}
	row("a tab's WebAssembly memory after 100 runs, and after 200", "%s, %s", after(2), after(102))
}

func (b *bench) preset(id string) float64 {
	tab := b.open("runs=4", 2)
	defer tab.Close()
	return timed(func() {
		check(tab.Run(`location.hash = "preset=` + id + `"`))
		check(tab.Wait(`probe.until(() => document.getElementById("section-sweep")).then(probe.done)`, 5*time.Minute))
	})
}
