package site

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/png"
)

const faviconFile = "icon-48.png"

// icons draws the icons that web/manifest.webmanifest and the page name.
func icons() (fileSet, error) {
	files := fileSet{}
	for _, size := range []int{48, 192, 512} {
		var encoded bytes.Buffer
		if err := png.Encode(&encoded, drawIcon(size)); err != nil {
			return nil, fmt.Errorf("drawing the icons: %w", err)
		}
		files[fmt.Sprintf("icon-%d.png", size)] = encoded.Bytes()
	}
	return files, nil
}

// iconGrid is the icon's width in the units of iconColour. Each size divides it.
const iconGrid = 1536

// drawIcon averages iconColour over each pixel. It uses no drawing library and
// no floating point, whose last bit would make builds differ between processors.
func drawIcon(size int) image.Image {
	icon := image.NewRGBA(image.Rect(0, 0, size, size))
	step := iconGrid / size
	for y := range size {
		for x := range size {
			var r, g, b int
			for i := range step * step {
				c := iconColour(x*step+i%step, y*step+i/step)
				r, g, b = r+int(c.R), g+int(c.G), b+int(c.B)
			}
			n := step * step
			icon.SetRGBA(x, y, color.RGBA{uint8(r / n), uint8(g / n), uint8(b / n), 0xff})
		}
	}
	return icon
}

// iconColour paints a wave and its shadow, inside the circle that a maskable icon keeps.
func iconColour(x, y int) color.RGBA {
	const halfWidth, amplitude, gap, thickness = 480, 170, 40, 150
	x, y = x-iconGrid/2, y-iconGrid/2
	if distance := max(x, -x); distance <= halfWidth {
		y -= 4 * amplitude * x * (halfWidth - distance) / (halfWidth * halfWidth) // two arcs of a parabola
		switch {
		case y < -gap && y > -gap-thickness:
			return color.RGBA{0x8e, 0xc5, 0xf5, 0xff}
		case y > gap && y < gap+thickness:
			return color.RGBA{0xf0, 0xa0, 0x5a, 0xff}
		}
	}
	return color.RGBA{0x17, 0x26, 0x3c, 0xff}
}
