package cli

import (
	"encoding/json"
	"math"
	"strings"
	"testing"
)

// The sum over a method's map is its slope for that push.
func TestAMapGivesTheSlopeOfAnyPush(t *testing.T) {
	t.Parallel()
	const settings = " --L 20 --dx 1.25 --T 20 --runs 1 --method rbs --json"
	var m struct {
		Version  int
		X        []float64
		Measured map[string]struct{ Value, StdErr []float64 }
		Methods  map[string]map[string]struct{ Median, Q1, Q3 []float64 }
		Verdict  map[string]map[string]struct{ Kind string }
	}
	var run struct {
		Summary map[string]map[string]struct{ Median float64 }
	}
	if json.Unmarshal([]byte(succeed(t, "map --shapes 1 --averaging 2000 --spinup 50"+settings)), &m) != nil ||
		json.Unmarshal([]byte(succeed(t, "run --push 0:20 --wrt strength --strength 0 --spinup 50"+settings)), &run) != nil {
		t.Fatal("the output is not JSON")
	}
	sum := 0.0
	for i, x := range m.X {
		sum += m.Methods["rbs"]["u2"].Median[i] * x * 1.25
	}
	if want := run.Summary["rbs"]["u2"].Median; !(math.Abs(sum-want) < 1e-8*math.Abs(want)) {
		t.Errorf("the map gives %g, and the run %g", sum, want)
	}
	if m.Version != 1 || len(m.Measured["u"].StdErr) != 15 || m.Verdict["rbs"]["u"].Kind == "" {
		t.Errorf("the JSON lacks something: %+v", m)
	}
}

func TestAMapRefusesBadInput(t *testing.T) {
	for line, want := range map[string]string{
		"map --shapes 0": "1 or more", "map --shapes 65": "1 to 64", "map --pushed w": "one of u", "run --strength 1": "without a push",
	} {
		if status, _, stderr := call(t.Context(), line); status != exitBadInput || !strings.Contains(stderr, want) {
			t.Errorf("%s: status %d: %s", line, status, stderr)
		}
	}
}
