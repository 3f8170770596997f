//go:build !js

package main

import (
	"fmt"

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

func (b *bench) push() {}
