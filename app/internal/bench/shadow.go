//go:build !js

package main

import (
	"fmt"

	"example.com/shadowlab/app/internal/browsertest"
)

// shadow times the Shadow view: its first result, steps of δ, and the film as it plays.
func (b *bench) shadow() {
	e := b.engine(true)
	defer e.tab.Close()
	e.seeds("", "harmonic", 5)
	tab := b.open("runs=1", 2)
	defer tab.Close()
	got := must(browsertest.Eval[struct {
		First     float64
		Steps     []float64
		LongTasks int
	}](tab, `(async () => {
		const timed = async (change) => {
			const start = performance.now(), painted = probe.paints.length;
			change();
			await probe.until(() => probe.paints.length > painted);
			const seconds = (probe.paints[painted] - start) / 1000;
			await probe.done();
			return seconds;
		};
		const first = await timed(() => document.getElementById("view-shadow").click()), steps = [];
		for (let i = 1; i <= 9; i++) steps.push(await timed(() => probe.set("play-delta-slider", i / 100 + 0.005, "input")));
		await new Promise((resolve) => setTimeout(resolve, 500));
		probe.longTasks.length = 0;
		await new Promise((resolve) => setTimeout(resolve, 4000));
		return { first, steps, longTasks: probe.longTasks.length };
	})()`))
	check(tab.Navigate("about:blank"))
	harmonic := methodSeconds(e.seeds("", "harmonic", 9), "harmonic")
	row("a first shadow, Chromium", "%s", ms(got.First))
	row("the Shadow view, redrawn after a step of δ by 0.01", "%s, %.1f times `harmonic`", ms(median(got.Steps)), median(got.Steps)/harmonic)
	row("main-thread tasks over 50 ms while it plays", "%s", fmt.Sprint(got.LongTasks))
}
