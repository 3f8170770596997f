package view

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"example.com/shadowlab/app/internal/job"
	"example.com/shadowlab/app/internal/plot"
)

// builder builds one section.
type builder struct {
	*Plan
	*Section
	store *job.Store
	page  *Page
}

// ask returns the reply to a request if it has come and is not an error, which
// goes into the section.
func (b *builder) ask(r job.Request) *job.Reply {
	reply := b.store.Ask(r)
	if reply != nil && reply.Error != "" {
		b.fail(reply.Error)
		return nil
	}
	return reply
}

// about returns a request about the shown seed that involves no method.
func (p *Plan) about(kind job.Kind) job.Request {
	r := p.Request(kind)
	r.Methods = ""
	return r
}

func (b *builder) fail(message string) {
	message = Sentence(message)
	if b.page.Error = cmp.Or(b.page.Error, message); !slices.Contains(b.Errors, message) {
		b.Errors = append(b.Errors, message)
	}
}

func (b *builder) add(id string, f plot.Figure) *plot.Figure {
	f.ID = b.ID + "-" + id
	b.Figures = append(b.Figures, &f)
	return &f
}

// shade returns a colour for series that are not methods.
func shade(i int) plot.Color {
	shades := []plot.Color{plot.Ink, "#a6761d", "#5570c8", "#b5519c", "#7f9c2a", "#7c8db5"}
	return shades[i%len(shades)]
}

func steps(first, step float64, count int) []float64 {
	values := make([]float64, count)
	for i := range values {
		values[i] = first + float64(i)*step
	}
	return values
}

func mapped[T any](values []T, f func(T) float64) []float64 {
	out := make([]float64, len(values))
	for i, v := range values {
		out[i] = f(v)
	}
	return out
}

var inf = math.Inf(1)

func horizontal(name string, color plot.Color, y float64) plot.Mark {
	return plot.Mark{Name: name, Color: color, X0: -inf, X1: inf, Y0: y, Y1: y}
}

func vertical(name string, color plot.Color, x float64) plot.Mark {
	return plot.Mark{Name: name, Color: color, X0: x, X1: x, Y0: -inf, Y1: inf}
}

// tamed keeps the first series of a figure, and any further values, readable beside a series that is far larger.
func tamed(f plot.Figure, further ...float64) plot.Figure {
	kept := slices.Concat(f.Series[0].Y, further)
	low, high := slices.Min(kept), slices.Max(kept)
	low, high = low-1.5*(high-low), high+1.5*(high-low)
	var wild []string
	widest := 0.0
	for _, s := range f.Series {
		if widest = max(widest, slices.Max(s.Y)-slices.Min(s.Y)); slices.Min(s.Y) < low || slices.Max(s.Y) > high {
			wild = append(wild, strings.TrimRight(cmp.Or(s.Label, s.Name), " ✓✗?"))
		}
	}
	if widest > 2*(high-low) && high-low > 1e-9 {
		f.Y.Min, f.Y.Max = low, high
		f.Caption += " Off the scale in places: " + strings.Join(wild, ", ") + "."
	}
	return f
}
