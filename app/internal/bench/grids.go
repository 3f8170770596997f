//go:build !js

package main

import (
	"os"
	"path/filepath"
	"strings"

	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/core/study"
)

// grids times response on fine grids against the release, which has RK4 alone. That would take twenty
// minutes, so both get short runs, with a tenth of the spin-up. Confirming does not shorten in proportion,
// so the gain is less than in full runs.
func (b *bench) grids() {
	// Each gives the case now, and with those of its scales that the release knows.
	shortened := func(text string) (now, before study.Case) {
		now = must(study.Parse(b.ctx, text))
		scales := strings.Replace(now.Get(link.Scales), "spinup=500", "spinup=50", 1)
		known, _, _ := strings.Cut(scales, ",cells=")
		before = now
		check(now.Set(link.Scales, scales))
		check(before.Set(link.Scales, known))
		return now, before
	}
	old, stop := b.buildRelease()
	defer stop()
	now, before := shortened("u_t = -(u + c) u_x - u_xx - u_xxxx; c = 0.5; L = 128; dx = 0.25; walls u = 0, u_x = 0")
	file := filepath.Join(filepath.Dir(old.binary), "fine.txt")
	check(os.WriteFile(file, []byte(now.Get(link.Equations)), 0o600))
	seconds := methodSeconds(b.native(link.SystemText(now)+"&runs=1&method=response&averaging=15000"), "response")
	row("`response` on typed KS at dx = 0.25, in short runs, native", "1/%.1f of the release's time",
		b.nativeSeconds(old.binary, "--equations", file, "--scales", before.Get(link.Scales), "--averaging", "15000")/seconds)

	compare, stop := b.responses()
	defer stop()
	now, before = shortened("u_t = -u u_x - a u_xx - u_xxxx; a = 1; L = 32 pi; dx = pi/8; periodic; average u2 = u^2")
	_, ratio := compare(link.SystemText(now)+"&averaging=30000", link.SystemText(before)+"&averaging=30000", 1)
	row("the same at L = 32π with 256 points, Chromium", "1/%.1f of the release's time", 1/ratio)

	const plain = "u_t = -(u + c) u_x - u_xx - u_xxxx; c = 0.5; L = 128; dx = 1; walls u = 0, u_x = 0"
	times := rounds{}
	for range 3 {
		for _, terms := range []string{"", "0.001 sin(2 pi x/L) + 0.001 cos(4 pi x/L) "} {
			c := must(study.Parse(b.ctx, strings.Replace(plain, "-(", terms+"-(", 1)))
			times.add(terms[:min(1, len(terms))], methodSeconds(b.native(link.SystemText(c)+"&runs=1&method=response"), "response"))
		}
	}
	row("`response` on typed KS with two terms like sin(2πx/L), against none", "%.2f", times.ratio("0", ""))
}
