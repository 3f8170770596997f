//go:build !js

package e2e

import (
	"fmt"
	"net/url"
	"strings"
	"testing"

	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/core/study"
)

// retype replaces the editor's text, as pasting would.
func (p page) retype(text string) {
	p.t.Helper()
	p.run(fmt.Sprintf(`{const field = %s; field.value = %s; field.dispatchEvent(new Event("input"))}`,
		query("#equations"), jsonText(p.t, text)))
}

func typedLink(text string) string {
	return "#equations=" + strings.ReplaceAll(url.QueryEscape(text), "+", "%20")
}

func TestEditor(t *testing.T) {
	t.Parallel()
	const cubic = "# <img src=x onerror=alert(1)> 100%\nx' = k - x^3 / w\nk = 8; w = 1\naverage x"
	p := playground(t, "#system=lorenz63&runs=1&method=rbs")
	p.click("#edit")
	p.wait(query("#equations") + `.value.includes("x y - beta z")`)

	p.retype(cubic)
	p.waitText("#problem .equation", "k")
	p.wait(`location.hash.includes("scales=")`)
	p.waitText("#section-seeds", "0.0833")
	p.want(query("#editor-scales") + `.textContent.includes("dt = ")`)
	p.want(query("#problem img") + " === null && " + query("#editor-w-slider") + " !== null")

	p.retype("x' = k - xx\nk = 8")
	p.waitText("#equations-fault", "Line 1, column 10", "x x")
	p.click("#equations-show")
	p.wait(query("#equations") + ".selectionStart === 9")
	p.waitText("#section-seeds", "0.0833")

	// A paper's spelling is typeset as it was understood, and each reading of it is one press.
	p.retype(`\dot{x} + \frac{x^3}{w} = 16/w k; k = 8, w = 1; average x`)
	p.waitText("#equations-fault", "unclear", "Write / (w k)", "Write / w * k")
	p.want(query("#equations-fault mark") + `.textContent === "/" && !` + query("#problem .equation") + `.textContent.includes("frac")`)
	p.click("#equations-fix-1")
	p.waitValue("#equations", `\dot{x} + \frac{x^3}{w} = 16/ (w k); k = 8, w = 1; average x`)
	p.waitText("#section-seeds", "0.0524") // x³ = 16/k
	p.run(fmt.Sprintf(`{const s = %s; s.value = "w"; s.dispatchEvent(new Event("change"))}`, query("#editor-set-wrt")))
	p.wait(`location.hash.includes("wrt=w")`)
	p.retype(cubic)
	p.waitText("#section-seeds", "0.666") // x³ = k w, and the slope is still by w
	p.done()
	good := eval[string](t, p.Tab, "location.hash")

	p.retype("x' = k x\nk = 8; x(0) = 1")
	p.waitText("#equations-fault", "no long-time average")
	p.waitText("#section-seeds", "0.666")
	must(t, p.Reload())
	p.waitValue("#equations", "x' = k x\nk = 8; x(0) = 1")
	p.done()
	if now := eval[string](t, p.Tab, "location.hash"); now != good || parse(t, now).Case.Get(link.Equations) != cubic {
		t.Errorf("the link is %s, want %s", now, good)
	}
}

func TestAnUnfinishedTextWaitsAsideForAnotherSystem(t *testing.T) {
	t.Parallel()
	p := playground(t, "#lesson=equations")
	p.retype("x' = (a")
	p.waitText("#equations-fault", "never closed")
	p.show("#system=lorenz63&runs=1&method=rbs")
	p.click("#edit")
	p.wait(query("#equations") + `.value.includes("x y - beta z")`)
	p.click("#equations-aside")
	p.waitValue("#equations", "x' = (a")
	p.waitText("#equations-fault", "never closed")
}

func TestALinkWithFaultyEquationsKeepsThem(t *testing.T) {
	t.Parallel()
	p := playground(t, typedLink("x' = (a"))
	p.waitValue("#equations", "x' = (a")
	p.waitText("#equations-fault", "never closed")
}

// Chaos turns one wrong bit into another trajectory, so these show that the browser's
// pilot run, generated code and functions have the command line's bits.
func TestTypedLinksGiveTheNativeNumbers(t *testing.T) {
	t.Parallel()
	p := playground(t, cheapCase)
	// Each T spans several Lyapunov times, and the spin-up before it far more.
	for _, c := range []struct{ T, text string }{
		{"50", "x'' = -0.1 x' + x - x^3 + g cos(1.4 t) + 0.001 (tanh(x) + log(2 + abs(x)) + exp(min(x, 0)) + sqrt(2 + max(x, 0))); g = 0.35"},
		{"3", "i in 1..13; x[i]' = (x[i+1] - x[i-2]) x[i-1] - x[i] + F; F = 8"},
		{"50", "u_t = -u u_x - a u_xx - u_xxxx; a = 1; L = 40; dx = 1; periodic"},
		{"3", "i in 1..5; x' = (x[i+1] - x[i-2]) x[i-1] - x + F + 0.01 mean(atan(x[j] - j) + sech(x) + abs(x[j])^n); F = 8; n = 1.3"},
		{"50", study.KS().Description().Source},
	} {
		fragment := typedLink(c.text) + "&runs=2&method=harmonic-ls,response&averaging=300&T=" + c.T
		p.follow(fragment)
		p.wait(`location.hash.includes("scales=")`)
		p.done()
		wantNative(t, p.result(), parse(t, fragment).Case)
	}
}
