//go:build !js

package e2e

import (
	"encoding/json"
	"fmt"
	"testing"

	"example.com/shadowlab/app/internal/browsertest"
	"example.com/shadowlab/core/study"
)

func TestScheduling(t *testing.T) {
	t.Parallel()
	p := playground(t, cheapCase)

	p.part("a newer request cancels an older", cheapCase, func(t *testing.T, p page) {
		p.openMore()
		p.enter("#set-fdlength", "1e8") // many minutes of work
		p.click("#method-fd")
		p.wait(`spy.working.some(r => r.Methods === "fd") && ` + query("#progress") + ".checkVisibility()")
		p.enter("#set-fdlength", "100")
		p.done()
		p.wait("spy.working.length === 0")
		wantNative(t, p.result(), parse(t, cheapCase+"&method=harmonic,rbs,rbs-damped,fd&fdlength=100").Case)
	})

	p.part("Stop and Continue", cheapCase, func(t *testing.T, p page) {
		const fragment, dots = "#L=32&T=20&runs=6&c=0.3&method=harmonic", "[data-plot=seeds-u] [data-seed]"
		p.run("spy.holds = r => r.Seed > 3")
		p.follow(fragment)
		p.waitCount(dots, 3)
		p.wait("Math.abs(" + query("#progress") + ".value - 5/8) < 0.01") // three seeds, the fields and the shadow
		p.click("#stop")
		p.waitState("stopped")
		p.wait("spy.working.length === 0")
		p.waitText("#announcement", "Stopped", "3 seeds")
		p.wantPainted()
		if partial := p.result(); !partial.Incomplete || len(partial.Runs) != 3 {
			t.Errorf("the stopped run saves %d seeds, with incomplete = %v", len(partial.Runs), partial.Incomplete)
		}

		p.run("spy.release(); spy.requests = []")
		p.click("#continue")
		p.done()
		p.waitCount(dots, 6)
		p.want(`spy.requests.filter(r => r.Methods).map(r => r.Seed).sort().join() === "4,5,6"`)
		wantNative(t, p.result(), parse(t, fragment).Case)
	})

	p.part("a sweep streams and stops", cheapCase, func(t *testing.T, p page) {
		const fragment, seeds = "#L=32&T=20&runs=2&method=harmonic&view=sweep&over=c=0.1:0.7:3", "#section-sweep tbody td"
		p.run("spy.holds = r => r.Seed > 1")
		p.follow(fragment)
		p.wait(query(seeds) + `.textContent === "3"`)
		p.waitState("running")
		p.click("#stop")
		p.waitState("stopped")
		p.next("#sweep-stat") // another drawing of what there is
		p.waitText("#figure-sweep-u .caption", "standard error")
		p.waitState("stopped")
		p.want(query("#figure-sweep-u") + " && " + query(seeds) + `.textContent === "3"`)

		p.run("spy.release()")
		p.click("#continue")
		p.done()
		var sweep struct{ Points []study.Result }
		must(t, json.Unmarshal(p.save("#save-json", "*.json"), &sweep))
		if len(sweep.Points) != 3 {
			t.Fatalf("the sweep has %d points, want 3", len(sweep.Points))
		}
		wantNative(t, sweep.Points[2], parse(t, fragment+"&c=0.7").Case)
	})
}

func TestDeadWorkerIsReplaced(t *testing.T) {
	t.Parallel()
	// The deaths fill the console, so this is not an openPage.
	p := page{open(t, siteURL+cheapCase, browsertest.Options{Script: spyScript + "spy.kills = 1"}), t}
	p.done()
	p.want("spy.kills === 0 && spy.workers.length > 1")
	wantNative(t, p.result(), parse(t, cheapCase).Case)

	before := p.picture("fields-u")
	p.run("spy.kills = Infinity")
	p.enter("#set-c", "0.7")
	p.waitState("failed")
	p.waitText("#failure", "died twice", "last good result")
	p.want(fmt.Sprintf("%s === %d", pixels("fields-u"), before))

	p.run("spy.kills = 0")
	p.enter("#set-c", "0.9")
	p.done()
	p.waitCount("#failure", 0)
}
