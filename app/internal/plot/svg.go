package plot

import (
	"fmt"
	"html"
	"image"
	"math"
	"strconv"
)

// fileWidth is the width of a figure that is saved.
const fileWidth = 560

// File lays the figure out for saving.
func (f *Figure) File() *Drawing { return f.layout(fileWidth, 0, true) }

// SVG returns a file that stands alone: dark ink on white, with its contours.
// dataURL encodes those. The page has the browser do that, and so carries no code for PNG.
func (d *Drawing) SVG(dataURL func(*image.RGBA) string) []byte {
	b := fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" width="%g" height="%g" viewBox="0 0 %[1]g %[2]g" `+
		`color="#1d232b" font-family="Helvetica, Arial, sans-serif"><title>%s</title><desc>%s</desc><rect width="100%%" height="100%%" fill="#fff"/>`,
		d.Width, d.Height, html.EscapeString(d.figure.Title), html.EscapeString(d.figure.Caption))
	if img := d.Image(2, false); img != nil {
		b = fmt.Appendf(b, `<image x="%g" y="%g" width="%g" height="%g" preserveAspectRatio="none" href="%s"/>`,
			d.Plot.X, d.Plot.Y, d.Plot.W, d.Plot.H, dataURL(img))
	}
	return d.appendShapes(b, false)
}

// Inline returns SVG for a page, which paints the contours behind it and gives
// the text alternative.
func (d *Drawing) Inline() string {
	return string(d.appendShapes(fmt.Appendf(nil, `<svg viewBox="0 0 %g %g" aria-hidden="true">`, d.Width, d.Height), true))
}

func (d *Drawing) appendShapes(b []byte, themed bool) []byte {
	for _, s := range d.Shapes {
		if !themed {
			s.InDark = Ink
		}
		if s.Clipped {
			b = fmt.Appendf(b, `<svg x="%g" y="%g" width="%g" height="%g" viewBox="%[1]g %[2]g %[3]g %[4]g">`, d.Plot.X, d.Plot.Y, d.Plot.W, d.Plot.H)
			b = append(s.appendSVG(b), "</svg>"...)
		} else {
			b = s.appendSVG(b)
		}
	}
	return append(b, "</svg>"...)
}

// appendTenths is a quick way to write a coordinate, of which there are thousands.
func appendTenths(b []byte, v float64) []byte {
	tenths := int64(math.Round(10 * v))
	if tenths < 0 {
		b, tenths = append(b, '-'), -tenths
	}
	return append(strconv.AppendInt(b, tenths/10, 10), '.', byte('0'+tenths%10))
}

type tag []byte

func (t tag) text(name, value string) tag {
	return append(append(append(append(append(t, ' '), name...), `="`...), value...), '"')
}

func (t tag) number(name string, v float64) tag {
	return append(appendTenths(append(append(append(t, ' '), name...), `="`...), v), '"')
}

func (s Shape) appendSVG(b []byte) []byte {
	color, at := string(s.Color), s.Points[0]
	if s.Color == Ink {
		color = "currentColor"
	}
	name := [...]string{Stroke: "polyline", Fill: "polygon", Disc: "circle", Ring: "circle", Label: "text"}[s.Kind]
	t := append(append(tag(b), '<'), name...)
	switch s.Kind {
	case Stroke, Fill:
		t = append(t, ` points="`...)
		for _, p := range s.Points {
			t = append(appendTenths(append(appendTenths(t, p.X), ','), p.Y), ' ')
		}
		t = append(t, '"')
	case Disc, Ring:
		t = t.number("cx", at.X).number("cy", at.Y).number("r", s.Size)
	case Label:
		t = t.number("x", at.X).number("y", at.Y+0.35*s.Size).number("font-size", s.Size).
			text("text-anchor", [...]string{"start", "middle", "end"}[int(2*s.Anchor)])
	}
	t = s.appendStyle(t, color)
	switch {
	case s.Kind == Label:
		return append(t, ">"+html.EscapeString(s.Text)+"</text>"...)
	case s.Text != "":
		return append(t, "><title>"+html.EscapeString(s.Text)+"</title></"+name+">"...)
	}
	return append(t, "/>"...)
}

func (s Shape) appendStyle(t tag, color string) tag {
	switch s.Kind {
	case Stroke:
		t = t.text("fill", "none").text("stroke", color).number("stroke-width", s.Size).text("stroke-linejoin", "round")
	case Ring:
		t = t.text("fill", "none").text("stroke", color).text("stroke-width", "1.3")
	default:
		t = t.text("fill", color)
	}
	if s.InDark != Ink {
		t = t.text("style", "fill:light-dark("+color+","+string(s.InDark)+")")
	}
	if s.Opacity != 1 {
		t = t.text("opacity", strconv.FormatFloat(s.Opacity, 'f', 2, 64))
	}
	if s.Dashed {
		t = t.text("stroke-dasharray", "5 3")
	}
	if s.Upright {
		t = t.text("transform", fmt.Sprintf("rotate(-90 %.1f %.1f)", s.Points[0].X, s.Points[0].Y))
	}
	if s.Bold {
		t = t.text("font-weight", "bold")
	}
	if s.Seed != "" {
		t = t.text("data-seed", s.Seed)
	}
	return t
}
