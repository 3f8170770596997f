//go:build js && wasm

package ui

import (
	"fmt"
	"math"

	"github.com/maxence-charriere/go-app/v9/pkg/app"

	"example.com/shadowlab/app/internal/view"
)

// This file sizes the stage, so that it and the scoreboard fill the first screen.

// These are heights in style.css, before the stage's zoom.
const (
	headerHeight, questionHeight, playerHeight = 54, 62, 46
	// A figure's words are its title and two lines of caption, or on a wide plot against time, one line.
	wordsHeight, lineOfWords = 62, 24
	// A scoreboard has a head and a foot, besides its rows.
	boardEnds, boardRow = 50, 35
	// A plot on the stage is at least this large.
	narrowestPanel, lowestPanel, lowestStrip = 230, 220, 104
)

// stageZoom enlarges the words on a large screen, which is often seen from afar.
func (p *page) stageZoom() float64 {
	const laptopWidth, laptopHeight, most = 1440, 850, 1.25
	if !p.plan.Staged() {
		return 1
	}
	return math.Floor(20*max(1, min(p.room()/laptopWidth, p.height/laptopHeight, most))) / 20
}

// narrow says that the stage has no room for two plots of a fair size abreast.
func (p *page) narrow() bool { return p.room() < 2*narrowestPanel+gap }

func leadsWithAttractor(s *view.Section) bool {
	return s.Figures[0].Film != nil && s.Figures[0].Field == nil
}

// beside says whether the other plots stand in a column beside an attractor.
func (p *page) beside(s *view.Section) bool { return leadsWithAttractor(s) && !p.narrow() }

// stageColumns counts those of the stage's grid. On a narrow one the methods' contours stand in pairs, under the flow.
func (p *page) stageColumns(s *view.Section) float64 {
	switch {
	case p.beside(s): // those of the plots against time, which should take no more than three rows
		return min(math.Ceil(float64(len(s.Figures)-1)/3), math.Floor(p.room()/(2*narrowestPanel)))
	case s.Figures[0].Field == nil && p.narrow():
		return 1
	case p.narrow():
		return float64(max(1, min(2, len(s.Figures)-1)))
	}
	return evenColumns(len(s.Figures), math.Floor((p.room()/p.stageZoom()+gap)/(narrowestPanel+gap)))
}

// dress gives a section what style.css needs to lay out its stage.
func (p *page) dress(section app.HTMLSection, s *view.Section) {
	columns := p.stageColumns(s)
	section.Class("stage").Style("--columns", fmt.Sprint(columns))
	switch {
	case p.narrow():
		section.Class("narrow")
	case p.beside(s):
		section.Class("beside").Style("--rows", fmt.Sprint(math.Ceil(float64(len(s.Figures)-1)/columns)))
		if columns == 1 {
			section.Class("strips")
		}
	}
}

func (p *page) stageSizes(s *view.Section) []size {
	zoom := p.stageZoom()
	room, count := p.room()/zoom, len(s.Figures)
	height := p.stageHeight() - playerHeight - boardEnds - boardRow*float64(len(p.plan.Case.Methods))
	sizes, columns := make([]size, count), p.stageColumns(s)
	for i := range sizes {
		w := math.Floor((room+gap/zoom)/columns - gap/zoom)
		h := max(lowestPanel, min(height/math.Ceil(float64(count)/columns)-wordsHeight, 1.2*w))
		switch rows := math.Ceil(float64(count-1) / columns); {
		case s.Figures[i].Field != nil && p.narrow() && i == 0:
			w, h = room, lowestPanel+20
		case s.Figures[i].Field != nil && p.narrow():
			h = lowestPanel - 40
		case p.beside(s) && i == 0:
			w, h = math.Floor(0.4*room), min(max(height-wordsHeight, 1.5*lowestPanel), 0.5*room)
		case p.beside(s) && columns == 1:
			w, h = math.Floor(0.6*room-gap/zoom), max(lowestStrip, height/rows-lineOfWords-12)
		case p.beside(s):
			w, h = math.Floor(0.6*room/columns-gap/zoom), max(lowestStrip, height/rows-wordsHeight)
		case leadsWithAttractor(s) && i == 0:
			w, h = room, 0.75*room
		case p.narrow():
			h = lowestStrip + lineOfWords
		}
		sizes[i] = size{w, math.Floor(h), zoom}
	}
	return sizes
}

// pushing says that the whole Push view is on show: the live flow, and beside it what long runs find.
func (p *page) pushing() bool { return p.plan.Tab.Question != "" && p.plan.Staged() && !p.course.sheet }

// pushColumn returns the width of what long runs find. It is the whole room if they stand under the flow.
func (p *page) pushColumn() float64 {
	const share, least = 0.42, 500
	if column := max(share*p.room(), least*p.stageZoom()); p.room() > 1.8*column {
		return math.Floor(column)
	}
	return p.room()
}

func (p *page) pushSize(s *view.Section) size {
	const deskHeight, boardHead, lowestPlot = 176, 24, 150
	zoom, width, height := p.stageZoom(), p.pushColumn(), p.stageHeight()
	switch alone := width == p.room(); {
	case s.ID == p.shown.Sections[0].ID && alone:
		height = min(0.85*width, 420)
	case s.ID == p.shown.Sections[0].ID:
		width, height = p.room()-width-gap, max(height-deskHeight, 1.5*lowestPanel)
	case alone:
		height = lowestPanel
	case len(p.shown.Sections) == 2: // there is no push yet, and so only the map
		height = max(lowestPanel, min(height-2*wordsHeight, 0.8*width/zoom))
	default:
		board := boardHead + boardRow*float64(len(p.plan.Scored()))
		height = max(lowestPlot, (height-board)/2-wordsHeight)
	}
	return size{math.Floor(width / zoom), math.Floor(height), zoom}
}

// stageHeight returns what the first screen has under the question. It is zero where a host may fit the
// frame to its content, or the editor needs the room.
func (p *page) stageHeight() float64 {
	if p.framed && p.plan.Embed != "full" || p.editor.open {
		return 0
	}
	zoom := p.stageZoom()
	return (p.height-headerHeight)/zoom - questionHeight - textHeight(p.plan.System.Note, p.room()/zoom)
}

// textHeight estimates that of a caption at a width.
func textHeight(text string, width float64) float64 {
	const line, letter = 18, 7 // a line's height, and a letter's width
	return line * math.Ceil(letter*float64(len([]rune(text)))/width)
}
