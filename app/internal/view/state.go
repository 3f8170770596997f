package view

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/shadowlab/app/internal/job"
	"example.com/shadowlab/app/internal/plot"
	"example.com/shadowlab/core/system"
)

// This file draws what has the shape of a state. It alone knows the shapes.

// HasContours says whether a state over time is drawn as contours, and not as a
// curve for each variable.
func (p *Plan) HasContours() bool { return p.System.Layout.Shape != system.Variables }

func (p *Plan) hasGrid() bool { return p.System.Layout.HasGrid() }

// plotted returns the names of the fields or the variables that plots over time show.
func (p *Plan) plotted() []string {
	layout := p.System.Layout
	return layout.Fields[:len(layout.Fields)-layout.Phases]
}

// symbols returns how those names are printed.
func (p *Plan) symbols() (symbols []string) {
	for _, name := range p.plotted() {
		symbols = append(symbols, p.Symbol(name))
	}
	return symbols
}

// size returns the length of the state.
func (p *Plan) size() int { return p.System.Layout.Size() }

// coordinate returns the name of a position.
func (p *Plan) coordinate() string {
	if p.hasGrid() {
		return "x"
	}
	return "i"
}

// arguments returns what a state depends on, as in "(x, t)".
func (p *Plan) arguments() string {
	if p.HasContours() {
		return "(" + p.coordinate() + ", t)"
	}
	return "(t)"
}

// componentName says where in the state a component lies, or is empty if that is hidden.
func (p *Plan) componentName(component int) string {
	layout := p.System.Layout
	place := slices.Index(layout.Order(), component)
	if !p.HasContours() {
		return append(p.symbols(), make([]string, layout.Phases)...)[place]
	}
	name := fmt.Sprintf("%s = %.6g", p.coordinate(), layout.Positions()[place%layout.Nodes])
	if len(layout.Fields) > 1 {
		return layout.Fields[place/layout.Nodes] + " at " + name
	}
	return name
}

// density turns each node's share of something into a share per unit length.
func (p *Plan) density(shares []float64) []float64 {
	cell := 1.0
	if p.hasGrid() {
		cell = p.System.Layout.Spacing
	}
	return floats.ScaleTo(make([]float64, len(shares)), 1/cell, shares)
}

// profile returns a figure for [Plan.along]'s series.
func (p *Plan) profile(title, label, caption string) plot.Figure {
	layout := p.System.Layout
	f := plot.Figure{
		Title: title, Caption: caption,
		X: plot.Axis{Label: p.coordinate(), Max: layout.Length()}, Y: plot.Axis{Label: label},
	}
	if !p.HasContours() {
		names := p.symbols()
		f.X = plot.Axis{Label: "variable", Min: 0.5, Max: float64(len(names)) + 0.5, Names: names}
	}
	return f
}

// along returns a state's values against position, with a series for each field.
// Named variables make one series of dots, without the hidden ones.
func (p *Plan) along(name string, color plot.Color, state []float64) []plot.Series {
	layout := p.System.Layout
	if state == nil {
		return nil
	}
	values := mapped(layout.Order(), func(i int) float64 { return state[i] })
	if !p.HasContours() {
		const radius = 4.5
		s := methodSeries(name, plot.Dots, steps(1, 1, len(p.plotted())), values[:len(p.plotted())])
		s.Color, s.Width = color, radius
		return []plot.Series{s}
	}
	var list []plot.Series
	for field, fieldName := range layout.Fields {
		s := plot.Series{Name: name, Color: color, X: layout.Positions(), Y: values[field*layout.Nodes:][:layout.Nodes]}
		if len(layout.Fields) > 1 {
			s.Name = strings.TrimPrefix(name+", "+fieldName, ", ")
		}
		if title := methodTitle(name); title != "" {
			s.Label = title + strings.TrimPrefix(s.Name, name)
		}
		if field > 0 {
			s.Style = plot.Dashed
		}
		list = append(list, s)
	}
	return list
}

// field adds figures of a state over time: contours of each field, or a curve for
// each named variable. The first has the ID, and any other the ID and its field's name.
func (b *builder) field(id, title, label, caption string, panels job.Panels) (added []*plot.Figure) {
	names := b.plotted()
	if !b.HasContours() {
		f := plot.Figure{Title: title, Caption: caption, X: plot.Axis{Label: "t"}, Y: plot.Axis{Label: label}}
		g := panels[0]
		times := steps(0, g.DT, g.Values.RawMatrix().Rows)
		for i, name := range b.System.Layout.Fields {
			f.Series = append(f.Series, plot.Series{
				Name: name, Label: b.Symbol(name), Color: shade(i + 1), X: times, Y: mat.Col(nil, i, g.Values),
			})
		}
		f.Series, f.Undrawn = slices.Clip(f.Series[:len(names)]), f.Series[len(names):]
		return []*plot.Figure{b.add(id, f)}
	}
	for i, g := range panels {
		f := plot.Figure{
			Title: title, Caption: caption, X: plot.Axis{Label: b.coordinate()}, Y: plot.Axis{Label: "t"},
			Field: &plot.Field{Grid: g, Label: label, Limit: plot.Limit(g), Lines: b.Lines == "on"},
		}
		if values := g.Values.RawMatrix().Data; slices.Min(values) == slices.Max(values) {
			f.Caption += " Here it is " + plot.Number(values[0], 2) + " everywhere, at all times."
			f.Field.Limit *= 4 // a pale sheet, and not a glaring one
		}
		suffix := ""
		if len(panels) > 1 {
			f.Title += ", field " + b.Symbol(names[i])
		}
		if i > 0 {
			suffix = "-" + names[i]
		}
		added = append(added, b.add(id+suffix, f))
	}
	return added
}

// markWindow shows on each of the section's figures over x where the objectives average.
func (b *builder) markWindow() {
	if b.Case.Window == [2]float64{} {
		return
	}
	for _, f := range b.Figures {
		for _, x := range b.Case.Window {
			if f.X.Label == b.coordinate() {
				f.Marks = append(f.Marks, vertical("ends of the averages' window", plot.Ink, x))
			}
		}
	}
}

// exponentsIn returns how many Lyapunov exponents to find in a state whose grid has
// one of interest in each given length. Where that is not known, it is a few dozen.
func exponentsIn(layout system.Layout, length float64) int {
	const spare, unknown = 4, 36
	count := unknown
	if length > 0 {
		count = int(layout.Length() / length)
	}
	return min(layout.Size(), spare+count)
}

// lyapunovLength is that of a run for exponents. For a field it is so many segments,
// since the engine's default takes too long in a browser.
func (p *Plan) lyapunovLength(segments float64) float64 {
	if !p.HasContours() {
		return 0
	}
	return segments * p.Case.Times().Segment
}
