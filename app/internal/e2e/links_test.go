//go:build !js

package e2e

import (
	"fmt"
	"strings"
	"testing"

	"example.com/shadowlab/app/internal/browsertest"
)

const (
	heavyCase = "#L=32&T=20&runs=1&method=harmonic,fd&fdlength=1e8"
	// markup would show as an element #injected if it were taken for HTML.
	markup = "<img id=injected>"
)

func TestReloadBackAndForward(t *testing.T) {
	t.Parallel()
	p := playground(t, cheapCase)
	first := p.picture("fields-u")
	p.enter("#set-c", "0.8")
	p.click("#fields-lines")
	p.done()
	second := p.picture("fields-u")
	p.click("#view-adjoint")
	p.done()

	must(t, p.Reload())
	p.done()
	p.waitValue("#set-c", "0.8")
	p.want(query("#view-adjoint") + `.ariaCurrent === "true" && !` + query("#notice"))

	for _, step := range []struct {
		by, picture int
		c           string
		lines       bool
	}{{-1, second, "0.8", true}, {-2, first, "0.5", false}, {2, second, "0.8", true}} {
		p.travel(fmt.Sprintf("history.go(%d)", step.by))
		p.done()
		p.waitValue("#set-c", step.c)
		p.waitValue("#slider", step.c)
		p.want(fmt.Sprintf("%s.checked === %v && %s === %d", query("#fields-lines"), step.lines, pixels("fields-u"), step.picture))
	}
}

func TestDamagedLinks(t *testing.T) {
	t.Parallel()
	p := playground(t, cheapCase+"&c=50%&colour=red")
	p.waitText("#notice", `"c=50%" has a stray %`, `"colour" is not a setting`)
	p.waitValue("#set-L", "32")
	p.click("#dismiss")
	p.waitCount("#notice", 0)

	whole := "#" + parse(t, cheapCase).Fragment()
	for _, c := range []struct{ name, fragment, message string }{
		{"stray percent", cheapCase + "&c=%zz", "stray %"},
		{"bad value", cheapCase + "&c=fast", `c cannot be "fast"`},
		{"unknown view", cheapCase + "&view=best", `view cannot be "best"`},
		{"unknown lesson", cheapCase + "&lesson=none", `no lesson "none"`},
		{"cut short", whole[:strings.Index(whole, "&spinup")], "cut short"},
		{"too large to run", "#T=20000", "cannot be run: this case needs"},
		{"unknown figure", cheapCase + "&embed=figure&figure=none", `figure cannot be "none"`},
		{"markup", cheapCase + "&c=" + markup + "&" + markup, markup},
	} {
		p.part(c.name, cheapCase, func(_ *testing.T, p page) {
			p.want("!" + query("#notice"))
			p.show(c.fragment)
			p.waitText("#notice", c.message)
			p.want("!" + query("#injected"))
			p.wantPainted()
		})
	}
}

func TestHeavyLinkAsksFirst(t *testing.T) {
	t.Parallel()
	p := openPage(t, siteURL+heavyCase, browsertest.Options{})
	wantAsking := func() {
		t.Helper()
		p.waitState("waiting")
		p.waitText("#question", "heavy case")
		p.want("spy.requests.length === 0")
	}
	wantAsking()
	p.click("#fields-lines") // looking around is not an answer
	p.wait(query("#fields-lines") + `.checked && location.hash.includes("lines=on")`)
	wantAsking()

	p.click("#start")
	p.wait(`spy.working.some(r => r.Methods === "fd")`)
	p.waitCount("#question", 0)

	p.show(cheapCase)
	p.run("spy.requests = []")
	p.follow(heavyCase + "&c=0.9")
	wantAsking()
	p.waitCount("#results canvas", 0) // the last case's plots are gone
	p.click("#method-fd")             // what is left is light
	p.done()
	p.waitCount("#question", 0)
}
