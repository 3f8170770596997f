//go:build js && wasm

package ui

import (
	"cmp"
	"fmt"
	"html"
	"image"
	"math"
	"strconv"
	"strings"
	"syscall/js"

	"github.com/maxence-charriere/go-app/v9/pkg/app"

	"example.com/shadowlab/app/internal/dom"
	"example.com/shadowlab/app/internal/plot"
)

// figure shows one plot: SVG, over a canvas if it has contours. go-app renders it
// again only when an exported field differs.
type figure struct {
	app.Compo
	Figure *plot.Figure
	Size   size
	// Zoomed says that it fills the screen.
	Zoomed bool
	Page   *page

	// drawing and svg are those of the figure drawn, at the size sized.
	drawn   *plot.Figure
	drawing *plot.Drawing
	svg     string
	painted canvas
	sized   size
	// unpainted counts the rows of a live flow that its canvas lacks.
	unpainted int
	// showData says that the table of numbers is open.
	showData bool
}

// canvas says what was last painted. Seeds arrive many times a second, and change none of it.
type canvas struct {
	field plot.Field
	area  plot.Rect
	zoom  float64
	dark  bool
}

// OnMount starts the painting of the contours.
func (f *figure) OnMount(app.Context) {
	f.Page.player.observer.Call("observe", f.root())
	f.Page.figures.add(f)
}

// OnUpdate paints them again.
func (f *figure) OnUpdate(app.Context) { f.Page.figures.add(f) }

// OnDismount takes the figure out of the crosshair's reach.
func (f *figure) OnDismount() { f.Page.figures.remove(f) }

func (f *figure) root() js.Value { return app.JSValue(f.JSValue()) }

// Render lays the figure out.
func (f *figure) Render() app.UI {
	if f.drawn != nil && f.drawn.ID != f.Figure.ID {
		f.showData = false // go-app has reused the component for another figure
	}
	if f.drawn != f.Figure || f.sized != f.Size {
		f.drawn, f.sized, f.drawing = f.Figure, f.Size, f.Figure.Fit(f.Size.Width, f.Size.Height)
		f.svg = f.drawing.Inline()
	}
	fig := f.Figure
	root := app.Figure().ID("figure-"+fig.ID).TabIndex(-1).Style("--method", cmp.Or(string(fig.Color), "var(--ink)")).
		Style("--width", fmt.Sprintf("%gpx", math.Floor(f.Size.Width*f.Size.Zoom))).Style("--zoom", fmt.Sprint(f.Size.Zoom))
	if f.Zoomed {
		root.Class("zoomed")
	}
	return root.Body(
		app.Div().Class("title").Body(app.H3().Body(say(fig.Title)), slot(when(fig.Staged && fig.Field != nil, f.key))),
		f.tools(),
		f.picture(),
		f.caption(),
		slot(f.extras()...).Class("extras"),
	)
}

// key is a colour bar that fits beside a title.
func (f *figure) key() app.UI {
	low, high := f.Figure.Field.Ends()
	return app.Raw(`<span class="key">` + low + `<i style="background:` + plot.Gradient + `"></i>` + high + "</span>")
}

// caption serves as the legend on the stage, where it names each track in its colour.
func (f *figure) caption() app.UI {
	text := html.EscapeString(f.Figure.Caption)
	if film := f.Figure.Film; film != nil && f.Figure.Staged {
		for _, track := range film.Tracks[1:] {
			text = strings.Replace(text, track.Name, `<b style="--method:`+string(track.Color)+`">`+track.Name+"</b>", 1)
		}
	}
	if f.Figure.Film.Turns() {
		text += " Drag to turn it."
	}
	return app.Raw(`<p class="caption">` + text + "</p>")
}

func (f *figure) extras() (parts []app.UI) {
	if f.Figure.Warnings != nil {
		parts = append(parts, app.Ul().Class("notes").Body(f.Page.warnings(f.Figure.Warnings)...))
	}
	if f.showData {
		parts = append(parts, table(f.Figure.Preview()))
	}
	return parts
}

// picture stacks the contours, the axes, what moves, and the crosshair. They are placed
// in shares of the drawing, so that they stay together at any size and on paper.
func (f *figure) picture() app.UI {
	fig, d := f.Figure, f.drawing
	place := fmt.Sprintf("left:%.3f%%;top:%.3f%%;width:%.3f%%;height:%.3f%%",
		100*d.Plot.X/d.Width, 100*d.Plot.Y/d.Height, 100*d.Plot.W/d.Width, 100*d.Plot.H/d.Height)
	picture := app.Div().Class("picture").Role("img").Aria("label", fig.Description()).OnClick(f.click).Body(
		slot(when(fig.Field != nil, func() app.UI { return app.Canvas().Attr("style", place) })),
		slot(when(fig.Timing != plot.Still, func() app.UI {
			kind := map[plot.Timing]string{plot.FillsUp: "veil", plot.Cursor: "cursor"}[fig.Timing]
			if fig.Timing == plot.Cursor && fig.Field != nil {
				kind = "level"
			}
			return app.Raw(`<div class="moving ` + kind + `" style="` + place + `"></div>`)
		})),
		app.Raw(f.svg),
		slot(when(fig.Film != nil, func() app.UI {
			return app.Raw(`<div class="films"><div class="moving backdrop"></div><div class="moving film"></div></div>`)
		})),
	)
	if fig.Picks != "" {
		picture.Class("picks")
	}
	return app.Div().Class("frame").Body(picture, app.Span().Class("readout").Attr("translate", "no"),
		slot(when(fig.Field != nil, func() app.UI {
			return app.Div().Class("crosshair").Attr("style", place).TabIndex(0).Role("application").
				Aria("label", fig.Title+": the arrow keys move a crosshair that reads its values")
		}), when(fig.Film.Turns(), func() app.UI {
			return app.Div().Class("turns").TabIndex(0).Role("application").
				Aria("label", fig.Title+": the arrow keys turn it")
		})))
}

func (f *figure) tools() app.UI {
	id, title := "figure-"+f.Figure.ID+"-", f.Figure.Title
	tool := func(label, purpose string, click func()) app.HTMLButton {
		return button(id+label, label, click).Aria("label", label+": "+purpose+" "+title)
	}
	save := func(extension, mediaType string, data []byte) {
		download(f.Page.fileName(f.Figure, extension), mediaType, data)
	}
	label, zoomed := "Enlarge", f.Figure.ID
	if f.Zoomed {
		label, zoomed = "Close", ""
	}
	return app.Div().Class("tools").Body(
		button(id+"zoom", label, func() { f.Page.do(func() { f.Page.zoom(zoomed) }) }).Aria("label", label+": "+title),
		dropdown(app.Summary().Text("Save").Aria("label", "Save: "+title),
			tool("PNG", "save", func() { go f.Page.savePNG(f.Figure) }),
			tool("SVG", "save", func() { save("svg", "image/svg+xml", f.Figure.File().SVG(dataURL)) }),
			tool("CSV", "save the numbers of", func() { save("csv", "text/csv", f.Figure.CSV()) }),
			tool("Data", "show the numbers of", func() { f.showData = !f.showData }).Aria("expanded", f.showData),
		),
	)
}

// click shows the seed of the nearest dot, or picks the value under the pointer.
func (f *figure) click(ctx app.Context, e app.Event) {
	box := ctx.JSSrc().Call("getBoundingClientRect")
	scale := f.drawing.Width / box.Get("width").Float()
	at := plot.Point{
		X: scale * (e.Get("clientX").Float() - box.Get("left").Float()),
		Y: scale * (e.Get("clientY").Float() - box.Get("top").Float()),
	}
	if seed := f.drawing.SeedNear(at); seed != "" {
		f.Page.do(func() { f.Page.showSeed(seed) })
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

// showSeed shows a seed's fields, and brings them into sight.
func (p *page) showSeed(seed string) {
	p.set("show", seed)
	fields := document.Call("querySelector", "#section-fields figure")
	if fields.Truthy() && !p.framed && fields.Call("getBoundingClientRect").Get("bottom").Float() < 100 {
		element("section-fields").Call("scrollIntoView")
	}
}

// paint fills the canvas. Smooth colours need few pixels, and lines the screen's own.
func (f *figure) paint(dark bool) {
	if !f.Mounted() {
		return
	}
	if moves(f.drawn) {
		f.Page.player.draw(f, true)
		f.Page.player.wake()
	}
	if f.drawn.Field == nil {
		f.painted = canvas{}
		return
	}
	wanted := canvas{*f.drawn.Field, f.drawing.Plot, f.sized.Zoom, dark}
	if f.painted == wanted {
		return
	}
	f.painted = wanted
	if isLive(f.drawn) {
		f.put(f.drawing.Newest(math.MaxInt, dark), true)
		return
	}
	density := min(f.sized.Zoom, 1.5)
	if f.drawn.Field.Lines {
		density = min(2, f.sized.Zoom*dom.Window.Get("devicePixelRatio").Float())
	}
	f.put(f.drawing.Image(density, dark), true)
}

// scroll paints only what is new of a live flow.
func (f *figure) scroll(dark bool) {
	if f.drawn.Field != nil && f.painted.area == f.drawing.Plot {
		f.put(f.drawing.Newest(f.unpainted, dark), false)
	}
	f.unpainted = 0
}

func (f *figure) put(img *image.RGBA, whole bool) {
	f.unpainted = 0
	putImage(f.root().Call("querySelector", "canvas"), img, whole)
}

// putImage sets an image at the top of a canvas: as the whole of it, or above what was there.
func putImage(surface js.Value, img *image.RGBA, whole bool) {
	context, size := surface.Call("getContext", "2d"), img.Rect.Size()
	if whole {
		surface.Set("width", size.X)
		surface.Set("height", size.Y)
	} else {
		context.Call("drawImage", surface, 0, size.Y)
	}
	pixels := dom.Window.Get("Uint8ClampedArray").New(dom.FromBytes(img.Pix).Get("buffer"))
	context.Call("putImageData", dom.Window.Get("ImageData").New(pixels, size.X), 0, 0)
}
