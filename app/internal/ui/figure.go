//go:build js && wasm

package ui

import (
	"fmt"
	"math"
	"strconv"

	"github.com/maxence-charriere/go-app/v9/pkg/app"

	"example.com/shadowlab/app/internal/dom"
	"example.com/shadowlab/app/internal/plot"
)

// figure shows one plot: SVG, over a canvas if it has contours. go-app renders it
// again only when an exported field differs.
type figure struct {
	app.Compo
	Figure *plot.Figure
	Width  float64
	Page   *page

	// drawing and svg are those of the figure drawn, at the drawing's width.
	drawn   *plot.Figure
	drawing *plot.Drawing
	svg     string
	painted *plot.Drawing
	// showData says that the table of numbers is open.
	showData bool
}

// OnMount starts the painting of the contours.
func (f *figure) OnMount(app.Context) { f.Page.figures.add(f) }

// OnUpdate paints them again.
func (f *figure) OnUpdate(app.Context) { f.Page.figures.add(f) }

// OnDismount takes the figure out of the crosshair's reach.
func (f *figure) OnDismount() { f.Page.figures.remove(f) }

// Render lays the figure out.
func (f *figure) Render() app.UI {
	if f.drawn != nil && f.drawn.ID != f.Figure.ID {
		f.showData = false // go-app has reused the component for another figure
	}
	if f.drawn != f.Figure || f.drawing.Width != f.Width {
		f.drawn, f.drawing = f.Figure, f.Figure.Layout(f.Width, false)
		f.svg = f.drawing.Inline()
	}
	fig, area := f.Figure, f.drawing.Plot
	place := fmt.Sprintf("left:%gpx;top:%gpx;width:%gpx;height:%gpx", area.X, area.Y, area.W, area.H)
	picture := app.Div().Class("picture").Role("img").Aria("label", fig.Description()).OnClick(f.click).Body(
		slot(when(fig.Field != nil, func() app.UI { return app.Canvas().Attr("style", place) })),
		app.Raw(f.svg),
	)
	if fig.Picks != "" {
		picture.Class("picks")
	}
	tool := func(label, purpose string, click func()) app.HTMLButton {
		return button("figure-"+fig.ID+"-"+label, label, click).Aria("label", label+": "+purpose+" "+fig.Title)
	}
	return app.Figure().ID("figure-"+fig.ID).Style("width", fmt.Sprintf("%gpx", f.Width)).Body(
		app.Div().Class("title").Body(app.H3().Text(fig.Title), app.Span().Class("readout")),
		app.Div().Class("frame").Body(picture, slot(when(fig.Field != nil, func() app.UI {
			return app.Div().Class("crosshair").Attr("style", place).TabIndex(0).Role("application").
				Aria("label", fig.Title+": the arrow keys move a crosshair that reads its values")
		}))),
		app.P().Class("caption").Text(fig.Caption),
		app.Div().Class("tools").Body(
			tool("PNG", "save", func() { go f.Page.savePNG(f.Figure) }),
			tool("SVG", "save", func() { download(f.Page.fileName(f.Figure, "svg"), "image/svg+xml", f.Figure.File().SVG()) }),
			tool("CSV", "save the numbers of", func() { download(f.Page.fileName(f.Figure, "csv"), "text/csv", f.Figure.CSV()) }),
			tool("Data", "show the numbers of", func() { f.showData = !f.showData }).Aria("expanded", f.showData),
		),
		slot(when(f.showData, func() app.UI {
			preview, caption := fig.Preview(), "The numbers of "+fig.Title+"."
			if preview.Thinned {
				caption = "A sample of the numbers of " + fig.Title + ". The CSV has them all."
			}
			return table(preview, caption)
		})),
	)
}

// click shows the seed of the nearest dot, or picks the value under the pointer.
func (f *figure) click(ctx app.Context, e app.Event) {
	box := ctx.JSSrc().Call("getBoundingClientRect")
	at := plot.Point{X: e.Get("clientX").Float() - box.Get("left").Float(), Y: e.Get("clientY").Float() - box.Get("top").Float()}
	if seed := f.drawing.SeedNear(at); seed != "" {
		f.Page.set("show", seed)
		return
	}
	if area := f.drawing.Plot; at.X < area.X || at.X > area.X+area.W {
		return
	}
	switch x := f.drawing.XAt(at.X); f.Figure.Picks {
	case "omega":
		f.Page.set("omega", strconv.FormatFloat(x, 'g', 3, 64))
	case "mode":
		f.Page.set("mode", strconv.Itoa(int(max(1, min(math.Round(x), float64(len(f.Figure.Series[0].X)))))))
	}
}

// paint fills the canvas. Smooth colours need few pixels, and lines the screen's own.
func (f *figure) paint() {
	if !f.Mounted() || f.painted == f.drawing || f.drawn.Field == nil {
		return
	}
	f.painted = f.drawing
	density := 1.0
	if f.drawn.Field.Lines {
		density = min(2, dom.Window.Get("devicePixelRatio").Float())
	}
	img := f.drawing.Image(density)
	canvas, size := app.JSValue(f.JSValue()).Call("querySelector", "canvas"), img.Rect.Size()
	canvas.Set("width", size.X)
	canvas.Set("height", size.Y)
	pixels := dom.Window.Get("Uint8ClampedArray").New(dom.FromBytes(img.Pix).Get("buffer"))
	canvas.Call("getContext", "2d").Call("putImageData", dom.Window.Get("ImageData").New(pixels, size.X), 0, 0)
}
