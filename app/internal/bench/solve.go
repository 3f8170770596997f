//go:build !js

package main

import (
	_ "embed"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"example.com/shadowlab/app/internal/job"
	"example.com/shadowlab/app/internal/runfile"
	"example.com/shadowlab/core/study"
)

//go:embed peer.py
var peerScript string

var rbsFamily = []string{"rbs", "rbs-coupled", "rbs-damped"}

// peer times LAPACK on the paper's case, and checks that it solves the same system.
func (b *bench) peer() (seconds float64) {
	c := parse("method=harmonic")
	session := must(study.Open(b.ctx, c))
	dir := must(os.MkdirTemp("", "shadowlab-bench"))
	defer os.RemoveAll(dir)
	fields := filepath.Join(dir, "fields.npz")
	check(os.WriteFile(fields, must(runfile.NPZ(b.ctx, session, c)), 0o600))

	// Debian's SciPy belongs to the system's Python, which may not be first on PATH.
	python := "/usr/bin/python3"
	if _, err := os.Stat(python); err != nil {
		python = "python3"
	}
	command := exec.CommandContext(b.ctx, python, "-c", peerScript, fields, c.Get("c"), fmt.Sprint(c.Harmonics()))
	// OpenBLAS gets one thread, and its own choice of kernel.
	command.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "OPENBLAS_") })
	command.Env, command.Stderr = append(command.Env, "OPENBLAS_NUM_THREADS=1"), os.Stderr
	var got float64
	must(fmt.Sscan(string(must(command.Output())), &seconds, &got))
	if want := must(session.Solve(b.ctx, "harmonic")).Sensitivity["u"]; !(math.Abs(got-want) < 1e-6) {
		panic(fmt.Sprintf("the peer finds du/dc = %g, and harmonic %g", got, want))
	}
	return seconds
}

func (b *bench) solve() {
	peer, methods := b.peer(), "harmonic,"+strings.Join(rbsFamily, ",")
	row("peer: LAPACK's banded LU and a Schur complement", "", "%s", ms(peer))
	report := func(platform, goal string, runs []study.SeedResult) float64 {
		harmonic := methodSeconds(runs, "harmonic")
		row("`harmonic`, "+platform, goal, "%s, %.2f of the peer", ms(harmonic), harmonic/peer)
		for _, method := range rbsFamily {
			seconds := methodSeconds(runs, method)
			row("`"+method+"`, "+platform, "≤ 1/20", "%s, 1/%.0f of `harmonic`", ms(seconds), harmonic/seconds)
		}
		return harmonic
	}
	report("native", "≤ 0.33", b.native("runs=21&method="+methods))

	simd := b.engine(true)
	b.harmonic = report("Chromium", "≤ 0.75", simd.seeds("", methods, 21))
	row("a worker's whole memory", "< 64 MB", "%s", megabytes(simd.memory))
	var seconds []float64
	for seed := range 11 {
		_, s := simd.ask(job.Request{Kind: job.Means, Seed: seed})
		seconds = append(seconds, s)
	}
	row("trajectory, with spin-up and checks, Chromium", "≤ 1", "%s, %.2f of `harmonic`", ms(median(seconds)), median(seconds)/b.harmonic)
	simd.tab.Close()

	plain := b.engine(false)
	defer plain.tab.Close()
	without := methodSeconds(plain.seeds("", "harmonic", 5), "harmonic")
	row("`harmonic` without SIMD, Chromium", "≤ 0.5", "%s; SIMD takes %.2f of that", ms(without), b.harmonic/without)
}
