//go:build !js

package main

import (
	"example.com/shadowlab/app/internal/job"
	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/core/study"
)

// grids times response on fine grids by the stepper that the pilot chooses, against RK4.
func (b *bench) grids() {
	const (
		walls = "u_t = -(u + c) u_x - u_xx - u_xxxx; c = 0.5; L = 128; dx = 0.25; walls u = 0, u_x = 0"
		ring  = "u_t = -u u_x - a u_xx - u_xxxx; a = 1; L = 32 pi; N = 256; periodic; average u^2"
	)
	e := b.engine(true)
	defer e.tab.Close()
	fine := link.SystemText(must(study.Parse(b.ctx, walls))) + "&method=response&averaging=4000&stepper="
	periodic := link.SystemText(must(study.Parse(b.ctx, ring))) + "&averaging=10000&stepper="
	times := rounds{}
	for range 2 {
		for _, stepper := range []string{"auto", "rk4"} {
			times.add(stepper+" native", timed(func() { b.native(fine + stepper) }))
			reply, _ := e.ask(job.Request{Case: periodic + stepper, Methods: "response", Seed: 1})
			times.add(stepper+" Chromium", reply.Seed.Methods["response"].Seconds)
		}
	}
	row("`response` on typed KS at dx = 0.25, native, against `rk4`", "≤ 1/12", "1/%.1f", times.ratio("rk4 native", "auto native"))
	row("the same at L = 32π with 256 points, Chromium", "≤ 1/6", "1/%.1f", times.ratio("rk4 Chromium", "auto Chromium"))
}
