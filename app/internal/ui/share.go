//go:build js && wasm

package ui

import (
	"cmp"
	"fmt"
	"html"

	"github.com/maxence-charriere/go-app/v9/pkg/app"

	"example.com/shadowlab/app/internal/dom"
	"example.com/shadowlab/app/internal/link"
)

// sharing is the state of the Share dialog.
type sharing struct {
	open          bool
	level, figure string
	// said tells how the last copy went.
	said string
}

var levels = []struct {
	name, label string
	height      int
}{
	{"figure", "Figure: plots alone", 520},
	{"compact", "Compact: with controls", 800},
	{"full", "Full: the whole page", 900},
}

// rowHeight is that of each further row of plots in an embed.
const rowHeight = 400

// fitScript sizes each frame to its content. A host that strips scripts keeps
// the frame's fixed height.
const fitScript = `<script>addEventListener("message", e => { for (const f of document.querySelectorAll("iframe")) ` +
	`if (f.contentWindow === e.source && e.data?.type === "shadowlab:height") f.style.height = e.data.height + "px" })</script>`

func (p *page) openShare() {
	p.share = sharing{open: true, level: "figure"}
	p.ctx.Defer(func(app.Context) { element("share-dialog").Call("showModal") })
}

func (p *page) shareDialog() app.UI {
	dialog := app.Dialog().ID("share-dialog").Aria("label", "Share").On("close", func(app.Context, app.Event) { p.share.open = false })
	if !p.share.open {
		return dialog
	}
	embedded := p.plan.State
	if embedded.Embed = p.share.level; p.share.level != "full" {
		embedded.Figure = cmp.Or(p.share.figure, embedded.Figure)
	}
	choices, height := []app.UI{app.Legend().Text("Embed")}, 0
	for _, level := range levels {
		if level.name == p.share.level {
			height = level.height
		}
		choices = append(choices, app.Label().Class("field").Body(
			app.Input().ID("level-"+level.name).Type("radio").Name("level").Checked(level.name == p.share.level).
				OnChange(func(app.Context, app.Event) { p.share.level = level.name }, level.name),
			app.Span().Text(level.label),
		))
	}
	height += rowHeight * (p.embeddedRows(embedded) - 1)
	// The frame is not lazy, since one that has not loaded cannot print. It computes nothing until it is seen.
	source := html.EscapeString(address(embedded))
	snippet := fmt.Sprintf(`<iframe src="%s" title="Shadowlab" `+
		`style="width: 100%%; height: %dpx; border: 0; break-inside: avoid"></iframe>`, source, height)
	return dialog.Body(
		app.Div().Class("heading").Body(app.H2().Text("Share this case"), button("share-close", "Close", func() { element("share-dialog").Call("close") })),
		slot(p.shareCaveats()...),
		p.copyable("share-link", "Link", address(p.plan.State)),
		app.FieldSet().Class("options").Body(append(choices, p.figureMenu())...),
		p.copyable("share-snippet", "HTML for a course page", snippet+"\n"+fitScript),
		app.P().Class("caption").Role("status").Body(say(p.share.said)),
		app.Raw(`<iframe id="share-preview" title="Preview of the embed" src="`+source+`"></iframe>`),
	)
}

// embeddedRows returns how many rows an embed's plots take in a column of text, which has
// room for three, though four look better in pairs.
func (p *page) embeddedRows(embedded link.State) int {
	for _, s := range p.shown.Sections {
		if embedded.Embed != "full" && (embedded.Figure == "" || embedded.Figure == s.ID) {
			return max(1, (len(s.Figures)+2)/3+len(s.Tables))
		}
	}
	return 1
}

func (p *page) shareCaveats() (caveats []app.UI) {
	if host := location.Get("hostname").String(); host == "" || host == "localhost" || host == "127.0.0.1" {
		caveats = append(caveats, app.P().Class("message").Text(
			"This address works only on this computer. Upload the folder that “shadowlab build” writes, open it there, and share from that page."))
	}
	if p.file != nil {
		caveats = append(caveats, app.P().Class("message").Text("A link cannot hold your file. It opens these settings on a seeded trajectory."))
	}
	return caveats
}

func (p *page) figureMenu() app.UI {
	option := func(id, label string) app.UI {
		return app.Option().Value(id).Selected(id == p.share.figure).Text(label)
	}
	options := []app.UI{option("", "Default")}
	for _, section := range p.shown.Sections {
		group := []app.UI{option(section.ID, "All of these")}
		for _, f := range section.Plots() {
			group = append(group, option(f.ID, f.Title))
		}
		options = append(options, app.OptGroup().Label(section.Title).Body(group...))
	}
	return labelled("Plots", app.Select().ID("share-figure").Disabled(p.share.level == "full").Body(options...).
		OnChange(func(ctx app.Context, _ app.Event) { p.share.figure = sourceValue(ctx) }))
}

func (p *page) copyable(id, label, text string) app.UI {
	return app.Div().Class("copyable").Body(
		app.Label().For(id).Text(label),
		app.Textarea().ID(id).ReadOnly(true).Rows(3).Attr("value", text),
		button(id+"-copy", "Copy", func() { go p.copyFrom(id) }).Aria("label", "Copy: "+label),
	)
}

// copyFrom leaves the text selected, for frames where the clipboard is closed.
func (p *page) copyFrom(id string) {
	field := element(id)
	field.Call("select")
	var refused error
	thrown := dom.Try(func() {
		_, refused = dom.Await(dom.Window.Get("navigator").Get("clipboard").Call("writeText", field.Get("value")))
	})
	p.do(func() {
		if p.share.said = "Copied."; thrown != nil || refused != nil {
			p.share.said = "The text is selected. Press Ctrl+C or ⌘C to copy it."
		}
	})
}
