//go:build js && wasm

package ui

import (
	"html"
	"strings"
	"syscall/js"
	"unicode"

	"github.com/maxence-charriere/go-app/v9/pkg/app"

	"example.com/shadowlab/app/internal/dom"
)

// This file holds the small pieces that the rest of the page is made of.

// slot keeps a place for parts that come and go. go-app matches children by
// position, and would otherwise rebuild the ones after them, losing the focus.
func slot(children ...app.UI) app.HTMLDiv { return app.Div().Class("slot").Body(children...) }

// when returns the part if it is to be shown, and otherwise nothing.
func when(shown bool, part func() app.UI) app.UI {
	if !shown {
		return nil
	}
	return part()
}

// say returns text that may change. go-app would change a text node in place, but a
// browser that translates the page swaps the nodes for its own, and would go on showing
// the old words. This replaces the element around them.
func say(text string) app.UI { return app.Raw("<span>" + html.EscapeString(text) + "</span>") }

// prose returns HTML that the site's build has made.
func prose(markup string) app.UI { return app.Raw(`<div class="prose">` + markup + "</div>") }

func button(id, label string, click func()) app.HTMLButton {
	return app.Button().Type("button").ID(id).Body(say(label)).
		OnClick(func(app.Context, app.Event) { click() }, id, label)
}

// helpLink opens the manual at a place such as "#findings/long-step". See web/shell/help.js.
func helpLink(place, label string) app.HTMLA {
	return app.A().Class("help").Href("help.html" + place).Target("_blank").Body(say(label))
}

func labelled(label string, control ...app.UI) app.HTMLLabel {
	return app.Label().Class("field").Body(append([]app.UI{say(label)}, control...)...)
}

func capitalised(text string) string {
	for _, first := range text {
		return string(unicode.ToUpper(first)) + strings.TrimPrefix(text, string(first))
	}
	return ""
}

// closest returns the nearest element around an event's target that a selector matches, or null.
func closest(event js.Value, selector string) js.Value {
	if target := event.Get("target"); target.Get("closest").Truthy() {
		return target.Call("closest", selector)
	}
	return js.Null()
}

// dropdown is a menu that lies over the page while it is open.
func dropdown(summary app.HTMLSummary, content ...app.UI) app.HTMLDetails {
	return app.Details().Class("menu").Body(summary, app.Div().Body(content...))
}

// watchMenus shuts an open dropdown on Escape, or when the pointer or the focus goes elsewhere.
func watchMenus() {
	for _, event := range []string{"pointerdown", "focusin", "keydown"} {
		dom.Listen(document, event, func(e js.Value) {
			open := document.Call("querySelector", ".menu[open]")
			switch {
			case !open.Truthy():
			case !closest(e, ".menu[open]").Equal(open):
				open.Set("open", false)
			case e.Get("key").String() == "Escape":
				shutMenu(open)
			}
		})
	}
}

func shutMenu(menu js.Value) {
	menu.Set("open", false)
	menu.Get("firstElementChild").Call("focus")
}
