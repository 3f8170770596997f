package study_test

import (
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"testing"

	"golang.org/x/sys/cpu"

	"example.com/shadowlab/core/study"
)

// This test runs itself again with AVX2 turned off, which takes the path of Apple's processors.
func TestTheEstimateFitsThePathAndTheRunsDoNot(t *testing.T) {
	t.Parallel()
	c := study.Default()
	for _, a := range []study.Assignment{{Name: "system", Value: "lorenz96"}, {Name: "method", Value: "response"}, {Name: "averaging", Value: "300"}} {
		if err := c.Set(a.Name, a.Value); err != nil {
			t.Fatal(err)
		}
	}
	result, err := study.Run(t.Context(), c)
	if err != nil {
		t.Fatal(err)
	}
	_, seconds := c.Cost()
	runs := fmt.Sprintf("%q", fmt.Sprint(result.Runs[0].Methods["response"].Curve.Average))
	if os.Getenv("GODEBUG") == "cpu.avx2=off" {
		fmt.Println(seconds, runs)
		return
	} else if !cpu.X86.HasAVX2 || runtime.GOOS == "windows" {
		t.Skip("there is no faster path here to compare with")
	}
	again := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	again.Env = append(os.Environ(), "GODEBUG=cpu.avx2=off")
	out, err := again.Output()
	var slow float64
	var slowRuns string
	if _, unread := fmt.Sscanf(string(out), "%g %q", &slow, &slowRuns); err != nil || unread != nil {
		t.Fatalf("%v, %v: %s", err, unread, out)
	}
	if slow < 3*seconds || fmt.Sprintf("%q", slowRuns) != runs {
		t.Errorf("the estimate goes from %g s to %g s, and the averages from %s to %s", seconds, slow, runs, slowRuns)
	}
}
