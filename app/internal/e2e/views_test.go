//go:build !js

package e2e

import (
	"fmt"
	"strings"
	"testing"

	"example.com/shadowlab/app/internal/link"
)

// cheapViews makes a case cheap in every view.
const cheapViews = "&method=harmonic,rbs&fdlength=50&averaging=500"

// eachView clicks on each tab in turn, and checks the view once it is done.
func (p page) eachView(check func(p page, view string)) {
	for _, view := range link.Views {
		p.t.Run(view, func(t *testing.T) {
			p := page{p.Tab, t}
			p.click("#view-" + view)
			p.done()
			check(p, view)
		})
	}
}

func TestViews(t *testing.T) {
	t.Parallel()
	p := playground(t, cheapCase)

	for system, fragment := range map[string]string{"ks": cheapCase, "lorenz63": cheapLorenz} {
		p.part(system, fragment+cheapViews, func(_ *testing.T, p page) {
			p.eachView(func(p page, view string) {
				p.wantInLink("view", view)
				p.want(query("nav [aria-current=true]") + `.id === "view-` + view + `"`)
				p.want(query("#results section") + " && " + queryAll("#results section") + `.every(s => s.querySelector("figure svg text, [data-seed]"))`)
				if p.count(".error, .waiting") > 0 {
					p.t.Errorf("a part is missing: %s", p.text(".error, .waiting"))
				}
				markup := eval[string](p.t, p.Tab, query("#results")+".innerHTML")
				for _, junk := range []string{"NaN", "Inf", "%!"} {
					if i := strings.Index(markup, junk); i >= 0 {
						p.t.Errorf("the view holds %s", markup[max(0, i-80):i+len(junk)])
					}
				}
				if system == "ks" && view != "sweep" && view != "resolvent" {
					p.wantPainted()
				}
				p.want(`!["", "Computing."].includes(` + query("#announcement") + ".textContent)")
			})
		})
	}

	p.part("picking a mode", cheapCase+"&view=modes&count=5", func(t *testing.T, p page) {
		first := p.picture("shapes-response")
		must(t, p.ClickAt(p.point("#figure-gains-projections circle:nth-of-type(4)", 0.5, 0.5)))
		p.done()
		p.wantInLink("mode", "4")
		p.waitText("#figure-shapes-response h3", "mode 4")
		if p.picture("shapes-response") == first {
			t.Error("the response is still the first mode's")
		}
	})

	p.part("picking ω", cheapCase+"&view=resolvent", func(t *testing.T, p page) {
		before := 0.0
		for _, across := range []float64{0.4, 0.8} {
			must(t, p.ClickAt(p.point("#figure-gains-plain .picture", across, 0.5)))
			p.done()
			omega := p.state().Omega
			if omega <= before {
				t.Errorf("a click at %g of the width picks ω = %g, want more than %g", across, omega, before)
			}
			p.waitText("#section-shapes h2", fmt.Sprintf("ω = %g", omega))
			before = omega
		}
	})

	p.part("a figure's numbers", cheapCase, func(_ *testing.T, p page) {
		p.click("#figure-fields-u-Data")
		p.waitText("#figure-fields-u table", "x=1")
		p.want(query("#figure-fields-u-Data") + `.ariaExpanded === "true"`)
		p.click("#view-adjoint")
		p.done()
		p.waitCount("figure table", 0)
	})
}
