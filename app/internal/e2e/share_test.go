//go:build !js

package e2e

import (
	"fmt"
	"testing"

	"github.com/chromedp/chromedp/kb"
)

func TestShare(t *testing.T) {
	t.Parallel()
	p := playground(t, cheapCase+"&c=0.8&lines=on")
	picture := p.picture("fields-u")
	p.click("#share")
	p.waitText("#share-dialog[open]", "works only on this computer")

	const preview = `document.querySelector("#share-preview").contentDocument`
	for _, level := range []struct {
		name             string
		controls, header bool
	}{{"figure", false, false}, {"full", true, true}, {"compact", true, false}} {
		p.click("#level-" + level.name)
		p.wait(fmt.Sprintf(`%[1]s.defaultView.frameElement.scrollIntoView(), %[1]s.querySelector(".embed-%s[data-state=done] canvas")`, preview, level.name))
		p.want(fmt.Sprintf(`!!%[1]s.querySelector("#set-c") === %[2]v && !!%[1]s.querySelector("header") === %[3]v`, preview, level.controls, level.header))
	}
	p.run(fmt.Sprintf(`{ const menu = %s; menu.value = "fields-harmonic"; menu.dispatchEvent(new Event("change")) }`, query("#share-figure")))
	p.wait(query("#share-snippet") + `.value.includes("figure=fields-harmonic")`)
	address, snippet := p.value("#share-link"), p.value("#share-snippet")

	p.click("#share-link-copy")
	p.wait(`/Copied|selected/.test(` + query("#share-dialog [role=status]") + ".textContent)")
	p.press(kb.Escape)
	p.waitCount("#share-dialog[open], #share-preview", 0)
	p.want(`document.activeElement.id === "share"`)

	must(t, p.Navigate(address))
	p.done()
	p.want(fmt.Sprintf("%s === %d && !%s", pixels("fields-u"), picture, query("#notice")))

	course := openCourse(t, snippet)
	frame := course.frame(siteURL)
	frame.done()
	frame.waitValue("#set-c", "0.8")
	frame.want(queryAll("figure") + `.map(f => f.id).join() === "figure-fields-harmonic" && !` + query("#notice"))
	frame.wantPainted()
	frame.wait(`Math.abs(innerHeight - ` + query("#shadowlab") + `.offsetHeight) <= 1`)
}
