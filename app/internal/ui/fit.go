//go:build js && wasm

package ui

import "math"

// This file fits the plots of a lesson's step, or of an embed, into the window together.

const (
	// A drawing has about chrome pixels of axes and legend. The rest is from flattest to
	// tallest times as high as the drawing is wide, even if the plots then overflow.
	chrome, flattest, tallest = 90, 0.5, 1.1
	// narrowest is the least width of a plot beside another, and wording about the height of its title and caption.
	narrowest, wording = 240, 90
	// A lesson's plots may be flatter, to stay in sight with its text. On a phone that takes sheetShare of the height.
	flattestInLesson, sheetShare = 0.2, 0.42
	// A plot larger than unzoomed each way grows with its text, up to mostZoom times.
	unzoomed, mostZoom = 500, 1.8
	// paperWidth is that of a worksheet, which fits A4 and US Letter.
	paperWidth = 680
)

// fitted says whether the plots on show share the window.
func (p *page) fitted() bool {
	return p.plan.Embed == "figure" || p.inLesson() && p.plan.Figure != "" && !p.course.sheet
}

// hasDesk says that the live flow is on show. Its controls take height, and a flat picture does it no harm.
func (p *page) hasDesk() bool { return len(p.shown.Sections) > 0 && p.shown.Sections[0].Desk }

func (p *page) onPhoneSheet() bool { return p.inLesson() && p.width < wideWindow }

// lessonColumn returns the width of a lesson's text, as lesson.css sets it.
func (p *page) lessonColumn() float64 { return max(sideColumn, 0.28*p.width) }

// box returns the room that the plots have, with all that is said about them.
func (p *page) box() (width, height float64) {
	const header, footer = 64, 34
	switch {
	case p.onPhoneSheet():
		return p.mainWidth(), (1-sheetShare)*p.height - header
	case p.plan.Embed == "full":
		return p.mainWidth(), p.height - header - gutter
	}
	return p.mainWidth(), p.height - footer
}

// grid returns the number of rows that makes the plots largest, and the width and the zoom of each.
func (p *page) grid() (rows, width, zoom float64) {
	count := 0.0
	for _, s := range p.shown.Sections {
		count += float64(len(s.Figures))
	}
	w, h := p.box()
	best := math.Inf(-1)
	for columns := 1.0; columns <= max(1, count); columns++ {
		down := math.Ceil(max(1, count) / columns)
		across, high := (w+gap)/columns-gap, h/down-wording-chrome
		wide := min(across, max(high/flattest, 2*narrowest))
		if p.hasDesk() {
			wide = across
		}
		if area := wide * min(high, tallest*wide); area > best && (across >= narrowest || columns == 1) {
			best, rows, width = area, down, wide
		}
	}
	return rows, width, max(1, min(width/unzoomed, h/rows/unzoomed, mostZoom))
}

// paperSize returns the size of a worksheet's plots, which stand two abreast.
func (p *page) paperSize() size {
	width := min(p.room(), (paperWidth-gap)/2)
	return size{width, chrome + flattest*width, 1}
}

// fittedSize returns the size of each of the plots that share the window.
func (p *page) fittedSize() size {
	rows, width, zoom := p.grid()
	_, height := p.box()
	least := flattest
	if width = math.Floor(width / zoom); p.inLesson() || p.hasDesk() {
		least = flattestInLesson
	}
	height = (height-p.overhead)/rows/zoom - chrome
	return size{width, math.Floor(chrome + max(least*width, min(height, tallest*width))), zoom}
}

// measure finds the height of all among the results that is not a plot. Widths alone decide
// that, so the plots' heights follow from it in one step.
func (p *page) measure() {
	results := element("results")
	if !p.fitted() || p.zoomed != "" || !results.Truthy() {
		return
	}
	pictures, all := results.Call("querySelectorAll", ".picture"), results.Call("getBoundingClientRect")
	plots, top, bottom := 0.0, all.Get("top").Float(), all.Get("top").Float()
	for i := range pictures.Length() {
		if box := pictures.Index(i).Call("getBoundingClientRect"); box.Get("top").Float() >= bottom { // a new row
			plots, bottom = plots+box.Get("height").Float(), box.Get("bottom").Float()
		}
	}
	if !p.onPhoneSheet() { // there the rest can be scrolled to
		bottom = all.Get("bottom").Float()
	}
	const slack = 6 // against rounding
	if overhead := bottom - top - plots; plots > 0 && math.Abs(overhead-p.overhead) > slack {
		p.do(func() { p.overhead = overhead })
	}
}
