package cli

import (
	"bytes"
	"context"
	"encoding/json"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"codeberg.org/sbinet/npyio/npz"

	"example.com/shadowlab/app/internal/site"
	"example.com/shadowlab/core/study"
)

const (
	small     = " --L 32 --T 20"
	reference = " --c 0.25 --trajectory ../../core/study/testdata/ks-small.csv"
)

var sources = os.DirFS("../..")

func call(ctx context.Context, line string) (status int, stdout, stderr string) {
	var out, errs bytes.Buffer
	status = execute(ctx, environment{sources: sources, stdout: &out, stderr: &errs}, strings.Fields(line))
	return status, out.String(), errs.String()
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func decode[T any](t *testing.T, line string) (result T) {
	t.Helper()
	status, stdout, stderr := call(t.Context(), line+" --json")
	if err := json.Unmarshal([]byte(stdout), &result); status != 0 || err != nil {
		t.Fatalf("%s: status %d, %v, %s", line, status, err, stderr)
	}
	return result
}

// The names are spelled out here, since programs rely on them.
func TestRunPrintsTheDocumentedJSON(t *testing.T) {
	got := decode[map[string]any](t, "run"+reference)
	at := func(v any, path ...string) any {
		for _, name := range path {
			v = v.(map[string]any)[name]
		}
		return v
	}
	run := got["runs"].([]any)[0]
	harmonic := at(run, "methods", "harmonic")
	for _, c := range [][2]any{
		{got["version"], 1.0}, {at(got, "case", "L"), 32.0}, {at(got, "case", "q"), 12.0}, {at(run, "seed"), 1.0},
		{at(run, "average", "u2"), 1.5378911}, {at(harmonic, "sensitivity", "u"), -0.9498085}, {at(harmonic, "residual"), 0.0},
		{at(got, "summary", "rbs", "u2", "median"), 5.7441234}, {at(got, "summary", "rbs", "u2", "q1"), 5.7441234},
		{at(got, "summary", "rbs", "u2", "q3"), 5.7441234}, {at(got, "summary", "rbs", "u2", "mean"), 5.7441234},
		{at(got, "summary", "rbs", "u2", "stderr"), 0.0},
	} {
		if value, ok := c[0].(float64); !ok || math.Abs(value-c[1].(float64)) > 1e-6 {
			t.Errorf("got %v, want %v", c[0], c[1])
		}
	}
	if _, ok := at(harmonic, "warnings").([]any); !ok || at(harmonic, "seconds").(float64) <= 0 || at(got, "case", "system") != "ks" {
		t.Errorf("got %v", got)
	}
}

func TestModesAndLyapunov(t *testing.T) {
	type result struct{ Gains, Exponents []float64 }
	for line, want := range map[string]float64{"modes": 2666.78597, "modes --operator resolvent --omega 0.164": 69.567969} {
		if gains := decode[result](t, line+reference).Gains; len(gains) != 5 || math.Abs(gains[0]/want-1) > 1e-6 {
			t.Errorf("%s: got %v", line, gains)
		}
	}
	if exponents := decode[result](t, "lyapunov --system lorenz63").Exponents; len(exponents) != 3 || math.Abs(exponents[0]-0.906) > 0.05 {
		t.Errorf("got %v", exponents)
	}
}

func TestStatusesAndMessages(t *testing.T) {
	for _, c := range []struct {
		line   string
		status int
		says   string
	}{
		{"--help", 0, "shadowlab sweep"},
		{"run --help", 0, "rbs-damped"},
		{"run --runs 3 --wrt all" + small, 0, "du2/dc, median"},
		{"run --rho 30 --system lorenz63 --T 2", 0, "rho=30"},
		{"sweep --over T=10,20 --L 32", 0, "20  rbs-damped"},
		{"run --L 8 --c 0", 0, "steady state"},
		{"run --help", 0, "(default 100; for lorenz63: 20"},
		{"run --L 8 --c 0", 0, "harmonic, rbs, rbs-damped warned"},
		{"sweep --over dx=1,2 --method rbs" + small, 0, "1 of 2 trajectories, first at dx = 2, seed 1"},
		{"sweep --over c=0,1 --wrt all" + small, 0, "at c = 1, harmonic"},
		{"modes" + reference + " --c 2", 0, "do not solve this equation"},
		{"modes --operator resolvent" + reference + " --c 2", 0, "do not solve this equation"},
		{"lyapunov --length 5" + small, 0, "too short"},
		{"modes --runs 3", 2, "--seed"},
		{"modes --operator resolvent --nu 5", 2, "--damped"},
		{"run --out same --fields ./same", 2, "would overwrite"},
		{"fly", 2, "unknown command"},
		{"run --c x", 2, `c cannot be "x"`},
		{"run --rho 30", 2, "not a setting of ks"},
		{"run --T 400 --memory 100MiB", 2, "reduce q"},
		{"run --memory 100", 2, "with a unit"},
		{"run --trajectory nowhere.csv", 2, "check the path"},
		{"run --trajectory cli.go", 2, "cli.go: "},
		{"run --T 50" + reference, 2, "makes it 40"},
		{"run --out nowhere/x.json", 2, "does not exist"},
		{"run --case cli.go", 2, "not a whole JSON"},
		{"sweep", 2, "--over"},
		{"modes --operator resolvent --count 32" + small, 2, "1 to 31"},
		{"modes --operator x", 2, "harmonic or resolvent"},
		{"figures --link c=1&x", 2, "cut short"},
		{"run --dt 0.5" + small, 1, "blew up"},
		{"run --iterations 9 --method harmonic,rbs" + small, 1, "diverged"},
	} {
		status, stdout, stderr := call(t.Context(), c.line)
		if status != 0 {
			stdout = stderr
		}
		if status != c.status || !strings.Contains(stdout, c.says) {
			t.Errorf("%s: status %d, and it says %q", c.line, status, stdout)
		}
	}
}

// stopper ends a context at the first progress report.
type stopper struct{ stop func() }

func (s stopper) Write(p []byte) (int, error) {
	s.stop()
	return len(p), nil
}

func TestAnInterruptedSweepPrintsWhatItHas(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	var stdout bytes.Buffer
	status := execute(ctx, environment{sources: sources, stdout: &stdout, stderr: stopper{stop}}, strings.Fields("sweep --over c=0:1:9 --runs 10000 --json --method rbs --spinup 20"+small))
	var result study.SweepResult
	if err := json.Unmarshal(stdout.Bytes(), &result); err != nil || status != 130 || len(result.Points[0].Runs) == 0 || !result.Points[0].Incomplete {
		t.Errorf("status %d, %v", status, err)
	}
}

func TestSavedFilesOpenAgain(t *testing.T) {
	dir := t.TempDir()
	saved, fields := filepath.Join(dir, "run.json"), filepath.Join(dir, "fields.npz")
	first := decode[study.Result](t, "run --c 0.7 --seed 5 --window 4:9 --out "+saved+" --fields "+fields+small)
	again := decode[study.Result](t, "run --case "+saved)
	if again.Summary["rbs"]["u"] != first.Summary["rbs"]["u"] || decode[study.Result](t, "run --T 40 --case "+saved).Case.Q != 12 {
		t.Errorf("got %+v", again)
	}
	archive := must(npz.Open(fields))
	defer archive.Close()
	var u []float64
	if err := archive.Read("u.npy", &u); err != nil || !slices.Equal(archive.Header("v_rbs_damped.npy").Descr.Shape, []int{40, 31}) {
		t.Fatal(err, archive.Keys())
	}
	if want := must(study.Open(t.Context(), first.Case)).Trajectory().RawMatrix().Data; !slices.Equal(u, want) {
		t.Error("u differs")
	}
	if entries := must(os.ReadDir(dir)); len(entries) != 2 {
		t.Errorf("the folder holds %v", entries)
	}
}

func TestAnEarlierFileSurvives(t *testing.T) {
	path := filepath.Join(t.TempDir(), "mine.csv")
	data := must(os.ReadFile("../../core/study/testdata/ks-small.csv"))
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	stopped, stop := context.WithCancel(t.Context())
	stop()
	for line, want := range map[string]int{"run --trajectory " + path: 2, "run": 130, "sweep --over c=0,1": 130} {
		if status, _, _ := call(stopped, line+" --out "+path); status != want || !bytes.Equal(must(os.ReadFile(path)), data) {
			t.Fatalf("%s: status %d, or the file changed", line, status)
		}
	}
}

func TestFiguresDrawsASavedSweep(t *testing.T) {
	dir := t.TempDir()
	saved := filepath.Join(dir, "sweep.json")
	decode[study.SweepResult](t, "sweep --over a=1,1.25 --method rbs --out "+saved+small)
	if _, stdout, stderr := call(t.Context(), "figures --case "+saved+" --out "+dir); !strings.Contains(stdout, "sweep-sweep-u") {
		t.Fatal(stdout, stderr)
	}
	if csv := must(os.ReadFile(filepath.Join(dir, "sweep-sweep-u.csv"))); !bytes.Contains(csv, []byte("1.25")) {
		t.Errorf("got %s", csv)
	}
}

func TestAFileIsNotSweptOverAParameterInSilence(t *testing.T) {
	line := "figures --view sweep --out " + t.TempDir() + reference
	if _, stdout, stderr := call(t.Context(), line); stdout == "" || strings.Contains(stderr, "stay the same") {
		t.Errorf("by default: %s", stderr)
	}
	if _, stdout, stderr := call(t.Context(), line+" --over c=0,1"); strings.Contains(stdout, "slopes") || !strings.Contains(stderr, "stay the same") {
		t.Errorf("over c: %s%s", stdout, stderr)
	}
}

// A run saved by the first release must always open to the same numbers.
func TestAReleasedRunOpens(t *testing.T) {
	const path = "testdata/run-1.json"
	var want study.Result
	if err := json.Unmarshal(must(os.ReadFile(path)), &want); err != nil {
		t.Fatal(err)
	}
	got := decode[study.Result](t, "run --case "+path)
	for method, summary := range want.Summary {
		if miss := math.Abs(got.Summary[method]["u2"].Mean - summary["u2"].Mean); !(miss < 1e-6) {
			t.Errorf("%s is off by %g", method, miss)
		}
	}
}

func TestFiguresSavesEachPlotThreeWays(t *testing.T) {
	dir := t.TempDir()
	if status, _, stderr := call(t.Context(), "figures --link http://example.com/#preset=window --window all --runs 1 --method rbs --lines on --out "+dir+small); status != 0 {
		t.Fatal(stderr)
	}
	path := filepath.Join(dir, "compare-fields-u")
	img := must(png.Decode(bytes.NewReader(must(os.ReadFile(path + ".png")))))
	if r, g, b, _ := img.At(500, 300).RGBA(); img.Bounds().Dx() != 1120 || r+g+b == 3*0xffff {
		t.Errorf("the PNG is %v, or blank", img.Bounds())
	}
	if svg := string(must(os.ReadFile(path + ".svg"))); !strings.Contains(svg, "The flow u(x, t)") || !strings.Contains(svg, "<image") {
		t.Error("the SVG lacks its title or its contours")
	}
	// The CSV of u is a trajectory file.
	fromFile, seeded := decode[study.Result](t, "run --trajectory "+path+".csv"), decode[study.Result](t, "run"+small)
	if fromFile.Summary["harmonic"]["u"] != seeded.Summary["harmonic"]["u"] {
		t.Errorf("got %+v", fromFile.Summary)
	}
}

func TestEveryPresetAndLessonCanBeRun(t *testing.T) {
	library := must(site.Library(sources))
	var links []string
	for _, preset := range library.Presets {
		links = append(links, preset.Link)
	}
	for _, lesson := range library.Lessons {
		for _, step := range lesson.Steps {
			links = append(links, step.Link)
		}
	}
	for _, link := range links {
		if err := checkLink(link); err != nil {
			t.Errorf("%s: %v", link, err)
		}
	}
	if len(links) < 40 || checkLink("T=5000") == nil {
		t.Errorf("%d links were checked, or the check passes anything", len(links))
	}
}

func TestTheTerminalSaysEachFindingOnce(t *testing.T) {
	_, text, _ := call(t.Context(), "run --system vanderpol --method harmonic-ls,harmonic,rbs --T 40 --runs 2")
	for _, words := range []string{"cycle of period 6.663", "whole number of periods", "\nharmonic, rbs warned on 2 of 2"} {
		if strings.Count(text, words) != 1 {
			t.Errorf("%q is not said once in\n%s", words, text)
		}
	}
}
