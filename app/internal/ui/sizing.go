//go:build js && wasm

package ui

import (
	"math"
	"slices"
	"syscall/js"

	"example.com/shadowlab/app/internal/dom"
	"example.com/shadowlab/app/internal/plot"
	"example.com/shadowlab/app/internal/view"
)

// This file decides how large each figure is drawn.

// These match style.css.
const (
	gutter = 16
	gap    = 20
	// A lesson's text and the side panel each take a column this wide, on a window that is.
	sideColumn, wideWindow = 330, 900
)

// window holds the sizes that the figures are fitted to.
type window struct {
	width, height float64
	// zoomed is the ID of the figure that fills the screen, if one does.
	zoomed string
}

// size is that of a figure's drawing, which is shown Zoom times as large, text and all.
type size struct{ Width, Height, Zoom float64 }

func (p *page) resized() {
	now := p.window
	now.width = element("shadowlab").Get("clientWidth").Float()
	// A host that fits the frame to its content is no reason to fit the content again.
	if height := dom.Window.Get("innerHeight").Float(); math.Abs(height-p.reported) > 1 {
		now.height = height
	}
	// Nor is a phone's address bar, as it slides in and out.
	if math.Abs(now.height-p.height) < 100 && now.width == p.width && now.width < wideWindow && !p.framed {
		now.height = p.height
	}
	if now != p.window {
		p.do(func() { p.width, p.height = now.width, now.height })
	}
	p.reportHeight()
}

// docked says whether the side panel has a column of its own, and does not lie over the page.
func (p *page) docked() bool {
	if p.inLesson() {
		return p.panel && p.width >= wideWindow+sideColumn+gap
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
		width -= sideColumn + gap
	}
	return width
}

// room returns the width that a section has.
func (p *page) room() float64 {
	room := p.mainWidth()
	if p.paired() {
		room = math.Floor((room - gap) / 2)
	}
	return max(240, room)
}

// paired says whether a lesson's sections stand two abreast, so that both are in sight.
func (p *page) paired() bool {
	const twoSections = 718
	return p.inLesson() && p.plan.Figure != "" && len(p.shown.Sections) > 1 && p.width >= wideWindow && p.mainWidth() >= twoSections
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
		width := min(720, math.Floor((room+gap)/columns-gap))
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
		case s.Stage:
			sizes[i] = p.stageSizes(s)[i]
		case p.plan.Embed == "figure" && len(p.shown.Sections) == 1:
			sizes[i] = p.inFrame(s, f)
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
	natural := max(250, min(0.62*width+70, 420))
	switch {
	case p.width < wideWindow && p.inLesson():
		return max(160, min(natural, p.height/2-190)) // the lesson's text has the other half
	case p.width < wideWindow || p.framed && p.plan.Embed != "full":
		return min(natural, 300)
	case f.Rows != nil && !p.inLesson():
		return 66 + 36*float64(len(f.Rows))
	}
	twoRows := slices.ContainsFunc(p.shown.Sections[0].Figures, func(f *plot.Figure) bool { return f.Wide })
	if twoRows {
		return max(180, min(natural, (p.height-320)/2))
	}
	return max(220, min(natural, p.height-300))
}

// inFrame shares a frame among all of a section's figures, as large as they can be.
func (p *page) inFrame(s *view.Section, f *plot.Figure) size {
	const footer, forTable, forLine, narrowest = 44, 170, 60, 230
	width, height := p.room(), p.height-footer-forTable*float64(len(s.Tables))
	for _, present := range []bool{s.Text != "", s.Warnings != nil, s.Board != nil, timed(s)} {
		if present {
			height -= forLine
		}
	}
	count := float64(len(s.Figures))
	best, cellWidth, cellHeight := math.Inf(-1), 0.0, 0.0
	for columns := 1.0; columns <= count; columns++ {
		w, h := (width+gap)/columns-gap, (height+gap)/math.Ceil(count/columns)-gap
		if score := min(w, 1.3*(h-110)); score > best && (w >= narrowest || columns == 1) {
			best, cellWidth, cellHeight = score, w, h
		}
	}
	return fill(f, cellWidth, cellHeight)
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
	dom.Window.Get("ResizeObserver").New(soon).Call("observe", element("shadowlab"))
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
