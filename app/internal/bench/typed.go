//go:build !js

package main

import (
	"fmt"

	"example.com/shadowlab/app/internal/browsertest"
	"example.com/shadowlab/app/internal/job"
	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/core/study"
)

// typed times each built-in system against its own text. Both run the same settings, by the
// methods that typed equations default to. The pilot run is timed apart, since it runs once a text.
func (b *bench) typed() {
	e := b.engine(true)
	defer e.tab.Close()
	for _, test := range []struct {
		c    study.Case
		step float64
	}{{study.KS(), 0.1}, {study.Lorenz63(), 0.01}} {
		var own study.Case
		pilot := timed(func() { own = must(study.Parse(b.ctx, test.c.Description().Source)) })
		settings := fmt.Sprintf("&dt=%g&averaging=%g&", test.step, 6*test.c.FDLength) +
			link.CaseText(test.c, "system", "dt", "averaging", "method", "spread")
		cases := map[string]string{"built in": link.SystemText(test.c) + settings, "typed": link.SystemText(own) + settings}
		times := rounds{}
		for round := range 4 {
			if round == 1 {
				times = rounds{} // the first warms the compiler up
			}
			for name, text := range cases {
				times.add(name+" native", timed(func() { b.native(text + "&method=" + own.Get("method")) }))
				reply, seconds := e.ask(job.Request{Case: text, Methods: own.Get("method"), Seed: 1})
				times.add(name+" Chromium", seconds)
				times.add(name+" response", reply.Seed.Methods["response"].Seconds)
			}
		}
		title := own.Description().Title
		row("a run of typed "+title+" against the built-in, native and in Chromium", "%.2f, %.2f; its pilot run takes %s",
			times.ratio("typed native", "built in native"), times.ratio("typed Chromium", "built in Chromium"), ms(pilot))
		if own.Layout().HasGrid() {
			row("its `response` alone, Chromium", "%.2f", times.ratio("typed response", "built in response"))
		}
	}
	b.typing()
}

// typing times keystrokes in the editor, each up to the frame that shows its equation.
func (b *bench) typing() {
	tab := b.open("", 2)
	defer tab.Close()
	seconds := must(browsertest.Eval[[]float64](tab, `(async () => {
		const frame = () => new Promise(requestAnimationFrame), seconds = [];
		document.getElementById("edit").click();
		await probe.until(() => document.getElementById("equations")?.value);
		const field = document.getElementById("equations"), text = field.value;
		for (let i = 100; i < 115; i++) {
			await new Promise((resolve) => setTimeout(resolve, 130));
			const start = performance.now();
			field.value = text.replace("u_t =", "u_t = " + i);
			field.dispatchEvent(new Event("input"));
			while (!document.querySelector("#problem .equation").textContent.includes(i)) await frame();
			seconds.push((performance.now() - start) / 1000);
		}
		return seconds;
	})()`))
	row("from a keystroke to the typeset equation", "%s", ms(median(seconds)))
}
