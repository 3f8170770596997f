//go:build !js

package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strings"

	"example.com/shadowlab/core/study"
)

// childCase is the variable that makes this program measure one case and exit,
// since a process's peak memory cannot be reset.
const childCase = "SHADOWLAB_BENCH_CASE"

// measureChild prints the method's seconds, and how far the heap grew in one seed.
func measureChild(fragment string) {
	c := parse(fragment + "&runs=1")
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	before := stats.HeapInuse
	first := must(study.Run(context.Background(), c)).Runs
	// HeapSys never falls, but it rises in steps of 4 MB.
	runtime.ReadMemStats(&stats)
	seconds := methodSeconds(first, c.Methods[0])
	if seconds < 3 { // the first seed also pays for fresh pages of memory
		c.Runs = 3
		seconds = methodSeconds(must(study.Run(context.Background(), c)).Runs, c.Methods[0])
	}
	fmt.Println(seconds, stats.HeapSys-before)
}

func (b *bench) growth() {
	measure := func(fragment string) (seconds, bytes float64) {
		command := exec.CommandContext(b.ctx, must(os.Executable()))
		command.Env, command.Stderr = append(os.Environ(), childCase+"="+fragment), os.Stderr
		must(fmt.Sscan(string(must(command.Output())), &seconds, &bytes))
		return seconds, bytes
	}
	for _, series := range []struct {
		method, usual string
		cases         []string
	}{
		{"harmonic", "T=100", []string{"L=1280", "T=200", "T=400"}},
		{"harmonic-ls", "T=100", []string{"L=1280"}},
		{"harmonic-ls", "T=1000", []string{"T=10000"}},
		{"rbs", "T=100", []string{"L=1280", "T=1000", "T=1001.5"}},
	} {
		for _, c := range series.cases {
			fragment := "method=" + series.method + "&" + c
			times, bytes := rounds{}, 0.0
			for range 3 {
				usual, least := measure("method=" + series.method + "&" + series.usual)
				seconds, peak := measure(fragment)
				times.add("usual", usual)
				times.add("large", seconds)
				times.add("least", least)
				times.add("peak", peak)
				bytes = max(bytes, peak)
			}
			estimate, _ := parse(fragment).Cost()
			what := fmt.Sprintf("`%s` at %s, native", series.method, c)
			if series.usual != "T=100" {
				what += ", against " + series.usual
			}
			row(strings.ReplaceAll(what, "=", " = "), "%s, × %.1f; peak %s, × %.1f, estimate %+.0f%%", times.time("large"),
				times.ratio("large", "usual"), megabytes(bytes), times.ratio("peak", "least"), 100*(float64(estimate)/bytes-1))
		}
	}
}
