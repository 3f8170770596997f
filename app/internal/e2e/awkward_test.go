//go:build !js

package e2e

import (
	"fmt"
	"testing"
)

func TestAwkwardCases(t *testing.T) {
	t.Parallel()
	p := playground(t, cheapCase)

	for _, c := range []struct{ name, field, text, message, good string }{
		{"not a number", "#set-c", "fast", `c cannot be "fast"`, "0.5"},
		{"out of range", "#set-runs", "0", "from 1 to", "1"},
		{"over the memory limit", "#set-T", "20000", "over the limit of 1 GiB; reduce q", "20"},
	} {
		p.part(c.name, cheapCase, func(t *testing.T, p page) {
			before := p.picture("fields-u")
			p.run("spy.requests = []")
			p.enter(c.field, c.text)
			p.waitText("#refusal", c.message, "last good result")
			p.want(query(c.field) + `.ariaInvalid === "true"`)
			p.want(fmt.Sprintf("%s === %d && spy.requests.length === 0 && location.hash === %q", pixels("fields-u"), before, cheapCase))
			p.click("#undo")
			p.waitCount("#refusal, [aria-invalid=true]", 0)
			p.waitValue(c.field, c.good)
		})
	}

	p.part("a second edit mends the first", cheapCase+"&window=16:32", func(t *testing.T, p page) {
		p.enter("#set-L", "24")
		p.waitText("#refusal", "window")
		p.openMore()
		p.enter("#set-window", "all")
		p.waitCount("#refusal", 0)
		p.wantInLink("L", "24")
	})

	p.part("no method", cheapCase+"&method=rbs", func(t *testing.T, p page) {
		p.click("#method-rbs")
		p.waitText("#refusal", "method")
		p.click("#undo")
		p.wait(query("#method-rbs") + ".checked")
	})

	p.part("more modes than there are", cheapCase+"&view=modes&count=3", func(t *testing.T, p page) {
		p.enter("#gains-count", "5000")
		p.waitText("#refusal", "count cannot be 5000")
	})

	p.part("a blow-up", cheapCase, func(t *testing.T, p page) {
		before := p.picture("fields-u")
		p.openMore()
		p.enter("#set-dt", "1")
		p.waitState("failed")
		p.waitText("#failure", "blew up", "t = ", "dt", "last good result")
		p.want(fmt.Sprintf("%s === %d", pixels("fields-u"), before))
		p.enter("#set-dt", "auto")
		p.done()
		p.waitCount("#failure, .stale", 0)
	})

	p.part("a steady state", "#L=8&c=0&wrt=a&T=20&runs=1", func(t *testing.T, p page) {
		p.waitText("#section-fields .notes", "not chaotic", "steady-state sensitivity")
		wantNative(t, p.result(), p.state().Case)
	})

	p.part("a diverging iteration", "#runs=1&method=harmonic,rbs&iterations=6", func(t *testing.T, p page) {
		p.waitText("#section-fields .notes", "rbs has no result", "diverged")
		p.want(query("#figure-methods-residuals") + " && !" + query("#figure-fields-rbs"))
		p.waitCount("[data-plot=seeds-u] [data-seed]", 1)
		p.want(query("#section-methods tbody tr:nth-child(2) td") + `.textContent === "failed"`)
		if m := p.result().Runs[0].Methods["rbs"]; m.Sensitivity != nil || m.Error == "" {
			t.Errorf("rbs is saved as %+v, want an error and no value", m)
		}
	})
}
