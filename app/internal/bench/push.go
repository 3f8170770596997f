//go:build !js

package main

import (
	"fmt"
	"slices"
	"time"

	"example.com/shadowlab/app/internal/browsertest"
	"example.com/shadowlab/core/study"
)

// pushMap times the measured map of the paper's case against response.
func (b *bench) pushMap() {
	times := rounds{}
	for seed := range 3 {
		c := parse(fmt.Sprint("runs=1&method=response&seed=", seed))
		times.add("response", timed(func() { must(study.Run(b.ctx, c)) }))
		times.add("map", timed(func() { must(study.Map(b.ctx, c, 0)) }))
		session, taken := must(study.Open(b.ctx, c)), map[study.Probe]*study.Probed{}
		times.add("rough", timed(func() {
			for m := (&study.MapResult{}); m.Measured == nil; {
				var missing []study.Probe
				m, _ = c.Map(0, func(p study.Probe) *study.Probed { missing = append(missing, p); return taken[p] })
				for _, p := range missing {
					if taken[p] == nil && m.Measured == nil {
						taken[p] = must(session.Probe(b.ctx, p))
					}
				}
			}
		}))
	}
	row("the measured map, native", "%s, %.1f times `response`; a first rough one takes %.2f times",
		times.time("map"), times.ratio("map", "response"), times.ratio("rough", "response"))
}

// push draws in the Push view while its long runs go on, and then leaves it playing.
func (b *bench) push() {
	const minutes = 10
	tab := b.visit("view=push", 2, "probe.paints.length > 60", playing)
	defer tab.Close()
	seconds := must(browsertest.Eval[[]float64](tab, `(async () => {
		const seconds = [], press = (type, key) => pad.dispatchEvent(new KeyboardEvent(type, { key, bubbles: true }));
		probe.longTasks.length = 0;
		for (let i = 0; i < 15; i++) {
			press("keydown", "ArrowRight");
			const start = performance.now(), painted = probe.paints.length;
			press("keydown", "ArrowUp");
			await probe.until(() => probe.paints[painted]);
			seconds.push((probe.paints[painted] - start) / 1000);
			press("keyup", "ArrowUp");
			await new Promise((resolve) => setTimeout(resolve, 1000));
		}
		return seconds;
	})()`))
	check(tab.Wait(browsertest.Done, 5*time.Minute))
	row("from a stroke to the pushed flow's next picture", "%s, at most %s", ms(median(seconds)), ms(slices.Max(seconds)))
	row("main-thread tasks over 50 ms, during 15 strokes and their long runs", "%s", tasks(must(browsertest.Eval[[]float64](tab, "probe.longTasks"))))
	// The workers are left out: they end when idle, which would hide any growth.
	after := func(wait time.Duration) string {
		time.Sleep(wait)
		return megabytes(must(browsertest.Eval[float64](tab, "goMemory.buffer.byteLength")))
	}
	row(fmt.Sprintf("the main thread's WebAssembly memory then, and after %d minutes of play", minutes), "%s, %s", after(0), after(minutes*time.Minute))
}
