package plot

import (
	"encoding/binary"
	"fmt"
	"image"
	"math"
)

// palette is a diverging colour map, as RGBA bytes.
type palette [256]uint32

// Both maps run from blue to red, and zero has nearly the colour of the paper.
var (
	lightShades = newPalette([][3]float64{
		{16, 56, 112}, {42, 112, 178}, {112, 172, 210}, {196, 221, 236}, {248, 247, 244},
		{250, 208, 184}, {234, 140, 108}, {194, 58, 58}, {112, 8, 36},
	})
	darkShades = newPalette([][3]float64{
		{190, 232, 255}, {96, 178, 240}, {46, 116, 190}, {32, 64, 108}, {24, 27, 34},
		{104, 44, 44}, {188, 70, 52}, {244, 136, 84}, {255, 220, 170},
	})
)

func newPalette(anchors [][3]float64) *palette {
	var table palette
	for i := range table {
		at, share := math.Modf(float64(i) / 255 * float64(len(anchors)-1))
		from, to := anchors[int(at)], anchors[min(int(at)+1, len(anchors)-1)]
		table[i] = 0xff << 24
		for channel := range 3 {
			table[i] |= uint32(math.Round(from[channel]+share*(to[channel]-from[channel]))) << (8 * channel)
		}
	}
	return &table
}

// color returns the shade at a share of the way along the map.
func (p *palette) color(share float64) Color {
	shade := p[int(255*share)]
	return Color(fmt.Sprintf("#%02x%02x%02x", byte(shade), byte(shade>>8), byte(shade>>16)))
}

// Gradient is the colour map as a CSS image, which follows the page's theme.
var Gradient = func() string {
	css := "linear-gradient(to right"
	for share := 0.0; share <= 1; share += 0.125 {
		css += fmt.Sprintf(",light-dark(%s,%s)", lightShades.color(share), darkShades.color(share))
	}
	return css + ")"
}()

// Ends returns the values at the two ends of the colour map, as text.
func (f *Field) Ends() (low, high string) {
	return trimZeros(Number(-f.Limit, 2)), trimZeros(Number(f.Limit, 2))
}

// extent returns the length of the domain and of the trajectory.
func (g Grid) extent() (length, duration float64) {
	rows, _ := g.Values.Dims()
	return g.Length, float64(rows) * g.DT
}

// Sample returns the value nearest to the given shares of the way along x and t,
// and where it is.
func (g Grid) Sample(alongX, alongT float64) (x, t, value float64) {
	rows, cols := g.Values.Dims()
	length, _ := g.extent()
	i := max(0, min(int(math.Round((alongX*length-g.X0)/g.DX)), cols-1))
	j := max(0, min(int(math.Round(alongT*float64(rows))), rows-1))
	return g.X0 + float64(i)*g.DX, float64(j) * g.DT, g.Values.At(j, i)
}

// paint interpolates the field to an image, with time running upwards.
func (f *Field) paint(width, height int, dark bool) *image.RGBA {
	shades, ink := lightShades, 0.0
	if dark {
		shades, ink = darkShades, 255
	}
	img := image.NewRGBA(image.Rect(0, 0, width, height))
	rows, cols := f.Values.Dims()
	length, _ := f.extent()
	index, share := make([]int32, width), make([]float64, width)
	for x := range index {
		at := max(0, min(((float64(x)+0.5)/float64(width)*length-f.X0)/f.DX+1, float64(cols+1)))
		index[x] = int32(at)
		share[x] = at - float64(index[x])
	}
	// Values are in units of one shade, from the middle of the map.
	nodes, line, above := make([]float64, cols+3), make([]float64, width), make([]float64, width)
	toShades := 128 / f.Limit
	for y := range height {
		at, later := math.Modf(min((float64(height-y)-0.5)/float64(height)*float64(rows), float64(rows-1)))
		before, after := f.Values.RawRowView(int(at)), f.Values.RawRowView(min(int(at)+1, rows-1))
		for i, v := range before {
			nodes[i+1] = toShades * (v + later*(after[i]-v))
		}
		if f.Wraps {
			nodes[0], nodes[cols+1] = nodes[cols], nodes[1]
		} else if f.Free {
			nodes[0], nodes[cols+1] = nodes[1], nodes[cols]
		}
		pixels := img.Pix[y*img.Stride:][:4*width]
		for x, i := range index {
			v := nodes[i] + share[x]*(nodes[i+1]-nodes[i])
			line[x] = v
			shade := 0
			if v >= 127 {
				shade = 255
			} else if v > -128 {
				shade = int(v + 128)
			}
			binary.LittleEndian.PutUint32(pixels[4*x:], shades[shade])
		}
		if f.Lines && y > 0 {
			drawLines(pixels, line, above, ink)
		}
		line, above = above, line
	}
	return img
}

// drawLines inks the pixels near the levels ±1/4 and ±3/4 of the limit. The
// distance to a level is the difference from it over the local slope.
func drawLines(pixels []byte, line, above []float64, ink float64) {
	for x := 1; x < len(line); x++ {
		v := line[x]
		off := math.Abs(math.Abs(math.Abs(v)-64) - 32)
		dx, dy := v-line[x-1], v-above[x]
		if slope := dx*dx + dy*dy; off*off < slope {
			keep := 0.3 + 0.7*off/math.Sqrt(slope)
			for channel := range 3 {
				pixels[4*x+channel] = byte(ink + keep*(float64(pixels[4*x+channel])-ink))
			}
		}
	}
}

// colorBar draws the colour scale above the plot.
func (d *Drawing) colorBar(f *Field) {
	const steps = 32
	width := min(220, d.Plot.W-40)
	bar := Rect{d.Plot.X + (d.Plot.W-width)/2, d.Plot.Y - 15, width, 8}
	for i := range steps {
		// Each step reaches the right end, so that no seam shows between two.
		left, share := bar.W*float64(i)/steps, float64(i)/(steps-1)
		d.add(Shape{
			Kind: Fill, Points: Rect{bar.X + left, bar.Y, bar.W - left, bar.H}.corners(),
			Color: lightShades.color(share), InDark: darkShades.color(share),
		})
	}
	d.add(Shape{Kind: Stroke, Points: bar.corners(), Opacity: 0.5, Size: 1})
	d.label(bar.X-8, bar.Y+3, f.Label, 1)
	low, high := f.Ends()
	for i, text := range []string{low, "0", high} {
		d.label(bar.X+bar.W*float64(i)/2, bar.Y-8, text, float64(i)/2)
	}
}
