//go:build !js

package main

import (
	"fmt"

	"example.com/shadowlab/app/internal/job"
)

func (b *bench) studies() {
	e := b.engine(true)
	for _, m := range []string{"mss", "nilss", "rbs-gmres", "fd"} {
		row("`"+m+"`, native and in Chromium", "%s, %s",
			ms(methodSeconds(b.native("runs=3&fdruns=all&method="+m), m)), ms(methodSeconds(e.seeds("", m, 3), m)))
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
		row(fmt.Sprintf("%d modes of H, Chromium", count), "%s", ask(job.Request{Kind: job.Modes, Count: count}))
	}
	row("the resolvent's gain curve, Chromium", "%s", ask(job.Request{Kind: job.Gains, Count: 5}))
	row("a Lorenz run, Chromium", "%s", ask(job.Request{Kind: job.Fields, Case: "system=lorenz63", Methods: "harmonic,rbs"}))
	e.tab.Close()
	row("the c sweep, 7 × 20 seeds by four methods, two workers", "%s", ms(b.preset("sweep-c")))
}
