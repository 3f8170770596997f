//go:build !js

package e2e

import (
	"context"
	_ "embed"
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"sync"
	"testing"

	"example.com/shadowlab/app/internal/browsertest"
	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/core/study"
)

//go:embed testdata/spy.js
var spyScript string

const (
	// fewSeeds and cheapLorenz are nearly as cheap as cheapCase.
	fewSeeds    = "#L=32&T=20&runs=4"
	cheapLorenz = "#system=lorenz63&T=10&runs=2"
)

// page is a tab or a frame as a visitor uses it. A step that fails ends the test.
type page struct {
	*Tab
	t *testing.T
}

// openPage opens an address with the spy of testdata/spy.js. The test fails if
// the console ends up with errors.
func openPage(t *testing.T, url string, options browsertest.Options) page {
	t.Helper()
	options.Script = spyScript + options.Script
	p := page{open(t, url, options), t}
	t.Cleanup(func() { wantNoErrors(t, p.Tab) })
	return p
}

// playground opens a fragment and waits for its result.
func playground(t *testing.T, fragment string) page {
	t.Helper()
	p := openPage(t, siteURL+fragment, browsertest.Options{})
	p.done()
	return p
}

// part runs a subtest on the same tab, since loading one is most of a test's
// time. The page shows the fragment's result, with the spy holding nothing.
func (p page) part(name, fragment string, test func(t *testing.T, p page)) {
	p.t.Run(name, func(t *testing.T) {
		p := page{p.Tab, t}
		p.run("spy.release()")
		p.show(fragment)
		test(t, p)
	})
}

func (p page) run(code string) {
	p.t.Helper()
	must(p.t, p.Run(code))
}

func (p page) wait(condition string) {
	p.t.Helper()
	if err := p.Wait(condition, patience); err != nil {
		p.t.Fatalf("%v\n%s", err, p.describe())
	}
}

// describe says where the page stands, for the message of a failure.
func (p page) describe() string {
	text, err := browsertest.Eval[string](p.Tab.Tab, `JSON.stringify({
		address: location.hash, state: `+query("#shadowlab")+`?.dataset.state,
		messages: `+queryAll(".message")+`.map(e => e.textContent), working: globalThis.spy?.working.map(r => [r.Kind, r.Seed, r.Methods]),
	})`)
	if err != nil {
		return err.Error()
	}
	return text
}

// want checks a condition that must hold already.
func (p page) want(condition string) {
	p.t.Helper()
	if !eval[bool](p.t, p.Tab, "Boolean("+condition+")") {
		p.t.Errorf("false: %s", condition)
	}
}

func (p page) waitState(state string) {
	p.t.Helper()
	p.wait(query("#shadowlab[data-state=" + state + "]"))
}

func (p page) done() {
	p.t.Helper()
	p.waitState("done")
}

// follow changes the fragment, and returns once the page has taken it up.
func (p page) follow(fragment string) {
	p.t.Helper()
	p.run(`history.replaceState(null, "", "#elsewhere")`) // so that it is a change
	p.travel(fmt.Sprintf("location.hash = %q", fragment))
}

// travel runs code that changes the fragment, such as history.back().
func (p page) travel(code string) {
	p.t.Helper()
	p.run(`new Promise(heard => { addEventListener("hashchange", () => heard(), {once: true}); ` + code + ` })`)
	p.settle()
}

func (p page) show(fragment string) {
	p.t.Helper()
	p.follow(fragment)
	p.done()
}

func query(selector string) string { return fmt.Sprintf("document.querySelector(%q)", selector) }

func queryAll(selector string) string {
	return fmt.Sprintf("[...document.querySelectorAll(%q)]", selector)
}

func (p page) text(selector string) string {
	p.t.Helper()
	return eval[string](p.t, p.Tab, query(selector)+".textContent")
}

func (p page) value(selector string) string {
	p.t.Helper()
	return eval[string](p.t, p.Tab, query(selector)+".value")
}

func (p page) count(selector string) int {
	p.t.Helper()
	return eval[int](p.t, p.Tab, queryAll(selector)+".length")
}

// waitText waits for an element to hold each of the phrases.
func (p page) waitText(selector string, phrases ...string) {
	p.t.Helper()
	for _, phrase := range phrases {
		if err := p.Wait(fmt.Sprintf("%s.textContent.includes(%q)", query(selector), phrase), patience); err != nil {
			p.t.Fatalf("%v\nit says: %.1000s", err, p.text(selector))
		}
	}
}

func (p page) waitValue(selector, value string) {
	p.t.Helper()
	p.wait(fmt.Sprintf("%s.value === %q", query(selector), value))
}

func (p page) waitCount(selector string, count int) {
	p.t.Helper()
	p.wait(fmt.Sprintf("%s.length === %d", queryAll(selector), count))
}

// pixels is the JavaScript for a checksum of a figure's contours.
func pixels(figure string) string {
	return `(c => new Int32Array(c.getContext("2d").getImageData(0, 0, c.width, c.height).data.buffer)
		.reduce((sum, pixel) => Math.imul(sum, 31) + pixel | 0))(` + query("#figure-"+figure+" canvas") + ")"
}

func (p page) picture(figure string) int {
	p.t.Helper()
	return eval[int](p.t, p.Tab, pixels(figure))
}

// wantPainted checks that there are contours, and that each has many colours.
func (p page) wantPainted() {
	p.t.Helper()
	colours := eval[[]int](p.t, p.Tab, queryAll("canvas")+
		`.map(c => new Set(new Int32Array(c.getContext("2d").getImageData(0, 0, c.width, c.height).data.buffer)).size)`)
	if len(colours) == 0 {
		p.t.Error("there is no canvas")
	}
	for i, count := range colours {
		if count < 20 {
			p.t.Errorf("canvas %d has only %d colours", i, count)
		}
	}
}

// state returns what the address bar says.
func (p page) state() link.State {
	p.t.Helper()
	return parse(p.t, eval[string](p.t, p.Tab, "location.hash"))
}

func (p page) wantInLink(name, value string) {
	p.t.Helper()
	if got := p.state().Get(name); got != value {
		p.t.Errorf("the link has %s=%s, want %s", name, got, value)
	}
}

func parse(t *testing.T, fragment string) link.State {
	t.Helper()
	state, faults := link.Parse(fragment)
	if faults != nil {
		t.Fatalf("%s: %s", fragment, strings.Join(faults, "; "))
	}
	return state
}

// save clicks a button and returns the file that it saves.
func (p page) save(selector, pattern string) []byte {
	p.t.Helper()
	p.click(selector)
	_, data, err := p.Download(pattern, patience)
	must(p.t, err)
	return data
}

func (p page) result() (result study.Result) {
	p.t.Helper()
	p.openPanel()
	must(p.t, json.Unmarshal(p.save("#save-json", "*.json"), &result))
	return result
}

func jsonText(t *testing.T, value any) string {
	t.Helper()
	data, err := json.Marshal(value)
	must(t, err)
	return string(data)
}

// nativeRuns holds a function for the result of each case, since many tests ask about the same few.
var nativeRuns sync.Map

// wantNative checks a result against the native engine's for a case.
func wantNative(t *testing.T, got study.Result, c study.Case) {
	t.Helper()
	run, _ := nativeRuns.LoadOrStore(link.CaseText(c), sync.OnceValues(func() (*study.Result, error) {
		return study.Run(context.Background(), c)
	}))
	want, err := run.(func() (*study.Result, error))()
	must(t, err)
	wantSameResult(t, got, *want)
}

// wantSameResult holds the averages to rounding. Chaos would turn one wrong bit
// of a trajectory into another average altogether.
func wantSameResult(t *testing.T, got, want study.Result) {
	t.Helper()
	if a, b := jsonText(t, got.Case), jsonText(t, want.Case); a != b {
		t.Fatalf("the case is\n%s, want\n%s", a, b)
	}
	if got.Incomplete || len(got.Runs) != want.Case.Runs {
		t.Fatalf("there are %d runs, want %d", len(got.Runs), want.Case.Runs)
	}
	for i, run := range want.Runs {
		wantValues(t, fmt.Sprintf("seed %d, average", run.Seed), got.Runs[i].Average, run.Average, 1e-12)
		for name, method := range run.Methods {
			wantValues(t, fmt.Sprintf("seed %d, %s", run.Seed, name), got.Runs[i].Methods[name].Sensitivity, method.Sensitivity, 1e-6)
		}
	}
	for name, summary := range want.Summary {
		for objective, s := range summary {
			wantValues(t, name+" "+objective, study.Values{"median": got.Summary[name][objective].Median}, study.Values{"median": s.Median}, 1e-6)
		}
	}
}

func wantValues(t *testing.T, what string, got, want study.Values, tolerance float64) {
	t.Helper()
	if len(want) == 0 {
		t.Errorf("%s: there is nothing to compare with", what)
	}
	for name, value := range want {
		if v, ok := got[name]; !ok || !(math.Abs(v-value) <= tolerance*max(1, math.Abs(value))) {
			t.Errorf("%s: %s is %.16g, want %.16g", what, name, v, value)
		}
	}
}
