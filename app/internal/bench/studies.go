//go:build !js

package main

import (
	"fmt"

	"example.com/shadowlab/app/internal/job"
)

func (b *bench) studies() {
	e := b.engine(true)
	for _, m := range []struct{ name, goal string }{{"mss", "< 2 s native"}, {"nilss", "< 0.5 s native"}, {"rbs-gmres", ""}, {"fd", "about 1 s native"}} {
		row("`"+m.name+"`, native and in Chromium", m.goal, "%s, %s",
			ms(methodSeconds(b.native("runs=3&fdruns=all&method="+m.name), m.name)), ms(methodSeconds(e.seeds("", m.name, 3), m.name)))
	}
	ask := func(r job.Request) string {
		var seconds []float64
		for r.Seed = 1; r.Seed <= 3; r.Seed++ {
			_, s := e.ask(r)
			seconds = append(seconds, s)
		}
		return ms(median(seconds))
	}
	for _, count := range []int{10, 100} {
		row(fmt.Sprintf("%d modes of H, Chromium", count), fmt.Sprintf("about %d s", count/10), "%s", ask(job.Request{Kind: job.Modes, Count: count}))
	}
	row("the resolvent's gain curve, Chromium", "about 2 s", "%s", ask(job.Request{Kind: job.Gains, Count: 5}))
	row("a Lorenz run, Chromium", "< 1 s", "%s", ask(job.Request{Kind: job.Fields, Case: "system=lorenz63", Methods: "harmonic,rbs"}))
	e.tab.Close()
	row("the c sweep, 7 × 20 seeds by four methods, two workers", "about 15 s", "%s", ms(b.preset("sweep-c")))
}
