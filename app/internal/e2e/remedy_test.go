//go:build !js

package e2e

import "testing"

func TestARemedyIsAButton(t *testing.T) {
	t.Parallel()
	p := playground(t, "#L=32&T=40&q=2&runs=1&method=harmonic")
	p.waitText(".remedy", "Set T = ")
	label, warning := p.text(".remedy"), p.text(".warning:has(.remedy)")
	p.click(".remedy")
	p.done()
	p.wantInLink("T", label[len("Set T = "):])
	p.want(`document.activeElement.id === "results"`)
	p.want("!" + query("#results") + ".textContent.includes(" + jsonText(t, warning) + ")")
}
