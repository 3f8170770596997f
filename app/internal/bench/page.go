//go:build !js

package main

import (
	"fmt"
	"slices"
	"time"

	"example.com/shadowlab/app/internal/browsertest"
	"example.com/shadowlab/core/study"
)

// panels is the number of contour plots on the opening page.
const panels = 4

func (b *bench) page() {
	if b.harmonic == 0 {
		e := b.engine(true)
		b.harmonic = methodSeconds(e.seeds("", "harmonic", 11), "harmonic")
		e.tab.Close()
	}
	var first, sent []float64
	for range 3 {
		b.sent.bytes.Store(0)
		tab := b.open("", 2)
		first = append(first, must(browsertest.Eval[float64](tab, fmt.Sprintf("probe.paints[%d] / 1000", panels-1))))
		sent = append(sent, float64(b.sent.bytes.Load()))
		tab.Close()
	}
	row("first visit, transferred", "≤ 3.5 MB", "%.2f MB", slices.Max(sent)/1e6)
	row("first visit, from navigation to all contours", "about 1.5 s", "%s", ms(median(first)))
	b.redraw()
	b.scaling()
	b.leak()
}

// redraw moves the slider, each time while the last value's other seeds are running.
func (b *bench) redraw() {
	tab := b.open("", 2)
	defer tab.Close()
	got := must(browsertest.Eval[struct{ Seconds, LongTasks []float64 }](tab, fmt.Sprintf(`(async () => {
		const seconds = [];
		for (let i = 0; i < 24; i++) {
			if (i === 3) probe.longTasks.length = 0;
			const start = performance.now(), last = probe.paints.length + %d - 1;
			probe.set("slider", 0.51 + i / 100, "input");
			await probe.until(() => probe.paints[last]);
			seconds.push((probe.paints[last] - start) / 1000);
			await new Promise((resolve) => setTimeout(resolve, 400));
		}
		await probe.done();
		return { seconds: seconds.slice(3), longTasks: probe.longTasks };
	})()`, panels)))
	seconds := median(got.Seconds)
	row("from a change of c to redrawn contours", "≤ 2.5", "%s, %.1f times `harmonic`", ms(seconds), seconds/b.harmonic)
	longest := ""
	if len(got.LongTasks) > 0 {
		longest = fmt.Sprintf(", the longest %.0f ms", slices.Max(got.LongTasks))
	}
	row(fmt.Sprintf("main-thread tasks over 50 ms, in %d such changes", len(got.Seconds)), "0", "%d%s", len(got.LongTasks), longest)
}

func (b *bench) scaling() {
	var native, workers [3]float64
	for cores := 1; cores <= 2; cores++ {
		c := parse("runs=100")
		c.Workers = cores
		var seconds []float64
		for range 3 {
			seconds = append(seconds, timed(func() { must(study.Run(b.ctx, c)) }))
		}
		native[cores] = median(seconds)

		tab := b.open("runs=100", cores)
		workers[cores] = must(browsertest.Eval[float64](tab, `(async () => {
			const start = performance.now();
			probe.set("set-c", 0.6, "change");
			return (await probe.done() - start) / 1000;
		})()`))
		tab.Close()
	}
	row("100 seeds on two cores, native", "≥ 1.8", "%s, %.2f times as fast as on one", ms(native[2]), native[1]/native[2])
	row("100 seeds on two cores, the page", "≥ 1.8", "%s, %.2f times as fast as on one", ms(workers[2]), workers[1]/workers[2])
}

// leak sums the WebAssembly memories of the page and its workers.
func (b *bench) leak() {
	tab := b.open("runs=1", 2)
	defer tab.Close()
	after := func(from int) string {
		return megabytes(must(browsertest.Eval[float64](tab, fmt.Sprintf(`(async () => {
			for (let i = %d; i < %[1]d + 100; i++) {
				probe.set("set-seed", i, "change");
				await probe.done();
			}
			return [...probe.memories.values()].reduce((a, b) => a + b, goMemory.buffer.byteLength);
		})()`, from))))
	}
	row("a tab's WebAssembly memory after 100 runs, and after 200", "no growth", "%s, %s", after(2), after(102))
}

func (b *bench) preset(id string) float64 {
	tab := b.open("runs=4", 2)
	defer tab.Close()
	return timed(func() {
		check(tab.Run(`location.hash = "preset=` + id + `"`))
		check(tab.Wait(`probe.until(() => document.getElementById("section-sweep")).then(probe.done)`, 5*time.Minute))
	})
}
