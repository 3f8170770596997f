//go:build !js

package e2e

import (
	_ "embed"
	"fmt"

	"github.com/chromedp/chromedp/kb"
)

// This file holds what a visitor does. Each action returns once the page has drawn its
// first answer to it, so that the next step never reads the page as it was before.

//go:embed testdata/aim.js
var aimScript string

// settle waits for the render that an event has asked for. go-app renders on a timer,
// within a sixtieth of a second, and timers fire in order however busy the machine is.
func (p page) settle() {
	p.t.Helper()
	p.run("new Promise(later => setTimeout(later, 35))")
}

// click clicks an element with the mouse. A result that arrives may move the element from
// under the pointer; that click reaches nothing, and is made again.
func (p page) click(selector string) {
	p.t.Helper()
	var miss string
	for range 5 {
		p.wait(fmt.Sprintf("%s(%q)", aimScript, selector))
		target := eval[struct{ X, Y float64 }](p.t, p.Tab, "aimed")
		must(p.t, p.ClickAt(target.X, target.Y))
		p.settle()
		if miss = eval[string](p.t, p.Tab, "endAim()"); miss == "" {
			return
		}
	}
	p.t.Fatalf("a click on %s reaches %s", selector, miss)
}

func (p page) press(keys string) {
	p.t.Helper()
	must(p.t, p.Press(keys))
	p.settle()
}

// enter types over a field and presses Enter.
func (p page) enter(selector, text string) {
	p.t.Helper()
	p.wait(fmt.Sprintf("(field => (field.focus(), field.select(), document.activeElement === field))(%s)", query(selector)))
	p.press(text + kb.Enter)
}

// next chooses the next line of a menu.
func (p page) next(selector string) {
	p.t.Helper()
	p.run(query(selector) + ".focus()")
	p.press(kb.ArrowDown)
}

func (p page) openPanel() {
	p.t.Helper()
	p.wait(query("#settings"))
	p.settle() // the spy may have just pressed it, and a second press would close the panel
	p.run(query("#settings[aria-expanded=false]") + "?.click()")
	p.wait(query("#panel"))
}

func (p page) openMore() {
	p.t.Helper()
	p.openPanel()
	p.run(query("#more") + ".open = true")
}

// point scrolls to an element, and returns the point of the viewport that is at
// the given shares of its width and height.
func (p page) point(selector string, across, down float64) (x, y float64) {
	p.t.Helper()
	box := eval[struct{ X, Y, Width, Height float64 }](p.t, p.Tab,
		fmt.Sprintf(`%[1]s.scrollIntoView({block: "center"}), %[1]s.getBoundingClientRect().toJSON()`, query(selector)))
	return box.X + across*box.Width, box.Y + down*box.Height
}
