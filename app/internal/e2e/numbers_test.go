//go:build !js

package e2e

import (
	"testing"

	"example.com/shadowlab/app/internal/browsertest"
	"example.com/shadowlab/core/study"
)

func TestALinkStartsFromThePapersCase(t *testing.T) {
	t.Parallel()
	p := playground(t, "#view=compare")
	paper := study.KS()
	paper.Runs, paper.FDRuns = 20, 1
	for _, figure := range []string{"[data-plot=seeds-u]", "[data-plot=seeds-u2]"} {
		if dots := p.count(figure + " [data-seed]"); dots != 20*len(paper.Methods) {
			t.Errorf("%s has %d dots, want 20 for each of %v", figure, dots, paper.Methods)
		}
	}
	p.waitCount("#section-fields canvas", 1+len(paper.Methods))
	p.wantPainted()
	p.waitText("#section-seeds .lead", "in the median", "Damped RbS", "a model")
	p.want(query("#about math"))
	wantNative(t, p.result(), paper)
}

// Both kernels match the native engine, and so each other. The sizes leave every
// kind of remainder in the kernel's blocks.
func TestKernelsMatchTheNativeEngine(t *testing.T) {
	t.Parallel()
	for _, kernel := range []struct{ name, script string }{{"SIMD", ""}, {"plain", "spy.simd = false"}} {
		t.Run(kernel.name, func(t *testing.T) {
			p := openPage(t, siteURL+cheapCase, browsertest.Options{Script: kernel.script})
			p.done()
			for _, fragment := range []string{
				"#L=32&T=20&runs=2&method=harmonic,rbs,rbs-damped,rbs-coupled,mss,nilss,tangent,fd,harmonic-ls,response&averaging=3000&fdlength=200",
				"#L=23&T=17&q=1&runs=1",
				"#L=30&T=21&q=6&runs=1&wrt=a",
				"#L=37&T=33&q=9&diagonals=4&runs=1",
				cheapLorenz,
			} {
				p.part(fragment, fragment, func(t *testing.T, p page) { wantNative(t, p.result(), parse(t, fragment).Case) })
			}
		})
	}
}
