//go:build js && wasm

package ui

import (
	"math"
	"slices"
	"syscall/js"

	"github.com/maxence-charriere/go-app/v9/pkg/app"

	"example.com/shadowlab/app/internal/dom"
	"example.com/shadowlab/app/internal/plot"
	"example.com/shadowlab/app/internal/view"
)

// This file decides how large each figure is drawn.

// These match style.css.
const (
	gutter = 16
	gap    = 20
	// The side panel takes a column this wide, and a lesson's text no less, on a window that is wide.
	sideColumn, wideWindow = 330, 900
)

// window holds the sizes that the figures are fitted to.
type window struct {
	width, height float64
	// zoomed is the ID of the figure that fills the screen, if one does.
	zoomed string
	// overhead is the height of the text and the controls among plots that share the window.
	overhead float64
}

// size is that of a figure's drawing, which is shown Zoom times as large, text and all.
type size struct{ Width, Height, Zoom float64 }

func (p *page) resized() {
	now := p.window
	now.width = element("shadowlab").Get("clientWidth").Float()
	// A host that fits the frame to its content is no reason to fit the content again.
	if height := dom.Window.Get("innerHeight").Float(); math.Abs(height-p.reported) > 1 || p.inLesson() {
		now.height = height
	}
	// Nor is a phone's address bar, as it slides in and out.
	if math.Abs(now.height-p.height) < 100 && now.width == p.width && now.width < wideWindow && !p.framed {
		now.height = p.height
	}
	if now != p.window {
		p.do(func() { p.width, p.height = now.width, now.height })
	}
	p.measure()
	p.reportHeight()
}

// docked says whether the side panel has a column of its own, and does not lie over the page.
func (p *page) docked() bool {
	if p.inLesson() {
		return p.panel && p.width >= wideWindow+p.lessonColumn()+gap
	}
	return p.panel && p.width >= wideWindow
}

// mainWidth returns the width that the side columns leave.
func (p *page) mainWidth() float64 {
	width := p.width - 2*gutter
	if p.docked() {
		width -= sideColumn + gap
	}
	if p.inLesson() && p.width >= wideWindow {
		width -= p.lessonColumn() + gap
	}
	return width
}

// room returns the width that a section has.
func (p *page) room() float64 {
	if p.course.sheet {
		return min(p.width-2*gutter, paperWidth)
	}
	return max(240, p.mainWidth())
}

// sizes returns the size of each of a section's figures.
func (p *page) sizes(s *view.Section) []size {
	sizes, room := make([]size, len(s.Figures)), p.room()
	cells, least := 0, 250.0
	for _, f := range s.Figures {
		if f.Wide {
			continue
		}
		cells++
		if f.Field == nil && f.Timing == plot.Still {
			least = 330
		}
	}
	columns := evenColumns(cells, math.Floor((room+gap)/(least+gap)))
	for i, f := range s.Figures {
		width := min(900, math.Floor((room+gap)/columns-gap))
		switch {
		case f.Wide:
			width = room
		case cells == 1 && len(s.Tables) > 0 && room > 1100:
			width = 440 // beside the table
		}
		sizes[i] = size{width, p.figureHeight(f, width), 1}
		switch {
		case f.ID == p.zoomed:
			sizes[i] = p.enlarged(f)
		case p.course.sheet:
			sizes[i] = p.paperSize()
		case s.Stage:
			sizes[i] = p.stageSizes(s)[i]
		case p.pushing():
			sizes[i] = p.pushSize(s)
		case p.fitted():
			sizes[i] = p.fittedSize()
		}
	}
	return sizes
}

// enlarged returns the size at which a figure fills the screen.
func (p *page) enlarged(f *plot.Figure) size {
	return fill(f, document.Get("documentElement").Get("clientWidth").Float()-2*gutter, p.height-80)
}

// evenColumns returns the fewest columns that need no more rows than the most that fit.
func evenColumns(cells int, fit float64) float64 {
	count := float64(max(1, cells))
	return math.Ceil(count / math.Ceil(count/max(1, fit)))
}

// figureHeight lets two rows of figures share the window, and one fill more of it.
func (p *page) figureHeight(f *plot.Figure, width float64) float64 {
	natural := max(250, min(0.62*width+70, 560))
	switch {
	case p.width < wideWindow && p.inLesson():
		return max(160, min(natural, p.height/2-190)) // the lesson's text has the other half
	case p.width < wideWindow || p.framed && p.plan.Embed != "full":
		return min(natural, 300, max(220, p.height/2-130)) // both plots of a pair fit the screen
	case f.Rows != nil && !p.inLesson():
		return 66 + 36*float64(len(f.Rows))
	}
	twoRows := len(p.shown.Sections) > 0 && slices.ContainsFunc(p.shown.Sections[0].Figures, func(f *plot.Figure) bool { return f.Wide })
	if twoRows {
		return max(180, min(natural, (p.height-320)/2))
	}
	return max(220, min(natural, p.height-300))
}

// fill returns the size at which a figure fills a box, with its title and its text.
func fill(f *plot.Figure, width, height float64) size {
	const title = 28 // its height
	zoom := max(1, min(width/620, height/420))
	s := size{Width: math.Floor(width / zoom), Height: height/zoom - title, Zoom: zoom}
	for _, text := range append([]string{f.Caption}, f.Warnings...) {
		s.Height -= textHeight(text, s.Width)
	}
	s.Height = math.Floor(max(1, min(s.Height, s.Width)))
	return s
}

// zoom makes a figure fill the window and, where the browser allows it, the screen.
// The empty ID ends that.
func (p *page) zoom(id string) {
	p.zoomed = id
	target, method := document.Get("documentElement"), "requestFullscreen"
	if id == "" {
		target, method = document, "exitFullscreen"
	}
	if document.Get("fullscreenEnabled").Truthy() && document.Get("fullscreenElement").Truthy() == (id == "") {
		go dom.Await(target.Call(method)) //nolint:errcheck // if it is refused, the figure still fills the window
	}
}

func (p *page) watchWindow() {
	resized := dom.Func(func(js.Value) { p.resized() })
	// To change a size inside the observer's own call is an error, and Go may render whenever it is entered.
	soon := dom.Window.Get("setTimeout").Call("bind", dom.Window, resized, 0)
	observer := dom.Window.Get("ResizeObserver").New(soon)
	observer.Call("observe", element("shadowlab"))
	p.ctx.Defer(func(app.Context) { observer.Call("observe", document.Call("querySelector", "main")) })
	dom.Window.Call("addEventListener", "resize", resized)
	p.listen(document, "fullscreenchange", func(js.Value) {
		if !document.Get("fullscreenElement").Truthy() {
			p.zoomed = ""
		}
	})
	dom.Listen(document, "keydown", func(e js.Value) {
		if e.Get("key").String() == "Escape" && p.zoomed != "" {
			p.do(func() { p.zoom("") })
		}
	})
}
