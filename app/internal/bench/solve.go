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
	old, stop := b.buildRelease()
	defer stop()
	simd, plain, before := b.engine(true), b.engine(false), old.engine(true)
	defer before.tab.Close()
	defer simd.tab.Close()
	defer plain.tab.Close()
	methods := append([]string{"harmonic", "harmonic-ls"}, rbsFamily...)
	list := strings.Join(methods, ",")
	simd.seeds("", list, 15) // these warm the compiler up
	before.seeds("", "harmonic", 15)
	plain.seeds("", "harmonic", 1)

	times := rounds{}
	for range 9 {
		times.add("peer", b.peer())
		native, browser := b.native("runs=11&method="+list), simd.seeds("", list, 11)
		for _, method := range methods {
			times.add("`"+method+"`, native", methodSeconds(native, method))
			times.add("`"+method+"`, Chromium", methodSeconds(browser, method))
		}
		times.add("release", methodSeconds(before.seeds("", "harmonic", 11), "harmonic"))
		var seconds []float64
		for seed := range 5 {
			_, s := simd.ask(job.Request{Kind: job.Means, Seed: seed})
			seconds = append(seconds, s)
		}
		times.add("trajectory", median(seconds))
		times.add("plain", methodSeconds(plain.seeds("", "harmonic", 1), "harmonic"))
	}

	row("peer: LAPACK's banded LU and a Schur complement", "%s", times.time("peer"))
	for _, platform := range []string{"native", "Chromium"} {
		harmonic := "`harmonic`, " + platform
		row(harmonic, "%s, %.2f of the peer", times.time(harmonic), times.ratio(harmonic, "peer"))
		least := "`harmonic-ls`, " + platform
		row(least, "%s, %.2f of the peer", times.time(least), times.ratio(least, "peer"))
		for _, method := range rbsFamily {
			name := "`" + method + "`, " + platform
			row(name, "%s, 1/%.0f of `harmonic`", times.time(name), times.ratio(harmonic, name))
		}
	}
	const harmonic = "`harmonic`, Chromium"
	row("the release's `harmonic`, Chromium", "%s, %.2f of the peer; the present one takes %.2f of that",
		times.time("release"), times.ratio("release", "peer"), times.ratio(harmonic, "release"))
	row("`harmonic` without SIMD, Chromium", "%s; SIMD takes %.2f of that", times.time("plain"), times.ratio(harmonic, "plain"))
	row("trajectory, with spin-up and checks, Chromium", "%s, %.2f of `harmonic`", times.time("trajectory"), times.ratio("trajectory", harmonic))
	row("a worker's whole memory", "%s", megabytes(simd.memory))
}
