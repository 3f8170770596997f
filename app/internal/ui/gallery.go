//go:build js && wasm

package ui

import (
	"cmp"
	"slices"
	"strings"

	"github.com/maxence-charriere/go-app/v9/pkg/app"
)

func (p *page) openGallery() {
	p.gallery = true
	p.ctx.Defer(func(app.Context) { element("gallery-dialog").Call("showModal") })
}

func closeGallery() { element("gallery-dialog").Call("close") }

// galleryDialog shows the lessons and the presets as pictures, under their groups.
func (p *page) galleryDialog() app.UI {
	dialog := app.Dialog().ID("gallery-dialog").Aria("label", "Gallery").
		On("close", func(app.Context, app.Event) { p.gallery = false })
	if !p.gallery {
		return dialog
	}
	var headings []string
	cards := map[string][]app.UI{}
	add := func(heading, key, id, title, picture string) {
		if cards[heading] == nil {
			headings = append(headings, heading)
		}
		cards[heading] = append(cards[heading], app.Button().Type("button").ID("card-"+key+"-"+id).Class("card").Body(
			app.Img().Src(picture).Attr("alt", "").Width(240).Height(135), say(title),
		).OnClick(func(app.Context, app.Event) {
			if closeGallery(); key == "lesson" {
				p.openLesson(id)
			} else {
				p.jump(key + "=" + id)
			}
		}, key, id))
	}
	for _, lesson := range p.library.Lessons {
		add("Lessons", "lesson", lesson.ID, lesson.Title, lesson.Picture)
	}
	for _, systems := range []bool{true, false} { // a system has a note of its own, and no description
		for _, preset := range p.library.Presets {
			if (preset.HTML == "") == systems {
				add(cmp.Or(preset.Group, "Presets"), "preset", preset.ID, preset.Title, preset.Picture)
			}
		}
	}
	parts := []app.UI{app.Div().Class("heading").Body(app.H2().Text("Gallery"), button("gallery-close", "Close", closeGallery))}
	for _, heading := range headings {
		parts = append(parts, app.H3().Text(heading), app.Div().Class("cards").Body(cards[heading]...))
	}
	return dialog.Body(parts...)
}

// describePreset shows the description of the preset that a fragment names, if any.
func (p *page) describePreset(fragment string) {
	pairs := strings.Split(strings.TrimPrefix(fragment, "#"), "&")
	for i, preset := range p.library.Presets {
		if preset.HTML != "" && slices.Contains(pairs, "preset="+preset.ID) {
			p.preset = &p.library.Presets[i]
		}
	}
}
