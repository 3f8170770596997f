package cli

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/app/internal/site"
	"example.com/shadowlab/core/study"
)

func textFile(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.MkdirAll(filepath.Dir(path), 0o750); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestTheManualsEquationsRun(t *testing.T) {
	examples := regexp.MustCompile("(?s)```equations\n(.*?)```").FindAllStringSubmatch(string(must(os.ReadFile("../../docs/equations.md"))), -1)
	if len(examples) < 5 {
		t.Fatalf("the manual has %d examples", len(examples))
	}
	for i, example := range examples {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			t.Parallel()
			result := decode[study.Result](t, "run --averaging 2000 --equations "+textFile(t, "system.txt", example[1]))
			if len(result.Summary) != 4 || len(result.Verdict) != 3 {
				t.Errorf("%s\nhas the results %v", example[1], result.Summary)
			}
		})
	}
}

func TestTypedEquationsReachEveryViewAndCommand(t *testing.T) {
	for name, text := range map[string]string{
		"forced":  "# <b>&\nx'' = -0.1 x' + x - x^3 + out cos(1.4 t); out = 0.35; x(0) = -1.2",
		"one":     "x' = out - x^3; out = 1",
		"a field": "u_t = u_xx + u - u^2 w; w_t = 9 w_xx + out u - w; out = 2; L = 8; dx = 1; walls u_x = 0, w = 1; u(0) = 1",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			flags := " --q 20 --fdlength 100 --averaging 2000 --p.out 1.01 --equations " + textFile(t, "system.txt", text)
			for _, view := range link.Views {
				if view != "modes" || name == "forced" { // a steady state has no harmonic modes
					succeed(t, "figures --runs 2 --view "+view+" --out "+dir+flags)
				}
			}
			for _, name := range must(filepath.Glob(dir + "/*.svg")) {
				if text := string(must(os.ReadFile(name))); strings.Contains(text, "<b>") {
					t.Errorf("%s holds the title as markup", name)
				}
			}
			succeed(t, "sweep --over p.out=1,1.1"+flags)
			succeed(t, "shadow --delta 0.0001"+flags)
			succeed(t, "modes --operator resolvent --omega 0.3 --count 1"+flags)
			succeed(t, "run --json --out "+dir+"/run.json --fields "+dir+"/run.npz"+flags)
			again := decode[study.Result](t, "run --p.out 1.01 --case "+dir+"/run.json")
			if want := decode[study.Result](t, "run"+flags); fmt.Sprint(again.Summary) != fmt.Sprint(want.Summary) {
				t.Errorf("the saved run gives %v, want %v", again.Summary, want.Summary)
			}
		})
	}
}

func TestEquationsThatWindowsEchoedRun(t *testing.T) {
	result := decode[study.Result](t, "run --method rbs --equations "+textFile(t, "echoed.txt", "\"x' = a - 4 x; a = 8; average x\" \r\n"))
	if slope := result.Summary["rbs"]["x"].Mean; math.Abs(slope-0.25) > 1e-9 {
		t.Errorf("the slope is %v", slope)
	}
}

func TestAFaultInEquationsIsPointedAt(t *testing.T) {
	status, _, stderr := call(t.Context(), "run --equations "+textFile(t, "bad.txt", "a = 1\r\nx' = a xy\r\ny' = x"))
	if want := "line 2, column 8: xy is not defined; for a product, write x y\nx' = a xy\n       ^"; status != 2 || !strings.Contains(stderr, want) {
		t.Errorf("status %d: %s", status, stderr)
	}
}

func TestALecturerAddsASystem(t *testing.T) {
	path := textFile(t, "systems/01-cooling.txt", "# Cooling\n# After Newton.\nx' = a - x\na = 20")
	dir := filepath.Dir(filepath.Dir(path))
	library, err := site.LibraryWith(t.Context(), sources, dir)
	if err != nil || len(library.Systems) != 1 || !strings.Contains(library.Systems[0].Equations, "# scales: dt=") {
		t.Fatalf("got %v, %v", library.Systems, err)
	}
	if state, faults := link.Parse("system=cooling&a=3"); faults != nil || state.Case.NeedsScales() || !strings.Contains(state.Fragment(), "After%20Newton") {
		t.Errorf("%v: %s", faults, state.Fragment())
	}
}
