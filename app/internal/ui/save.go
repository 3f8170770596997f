//go:build js && wasm

package ui

import (
	"encoding/base64"
	"fmt"
	"image"
	"syscall/js"
	"time"

	"example.com/shadowlab/app/internal/dom"
	"example.com/shadowlab/app/internal/job"
	"example.com/shadowlab/app/internal/plot"
	"example.com/shadowlab/app/internal/runfile"
)

func download(name, mediaType string, data []byte) {
	saveBlob(name, dom.Window.Get("Blob").New([]any{dom.FromBytes(data)}, dom.Object{"type": mediaType}))
}

func saveBlob(name string, blob js.Value) {
	anchor, url := document.Call("createElement", "a"), dom.Window.Get("URL").Call("createObjectURL", blob)
	anchor.Set("href", url)
	anchor.Set("download", name)
	anchor.Call("click")
	time.AfterFunc(time.Minute, func() { dom.Window.Get("URL").Call("revokeObjectURL", url) })
}

func (p *page) fileName(f *plot.Figure, extension string) string {
	return p.plan.View + "-" + f.ID + "." + extension
}

// dataURL has the browser encode an image as PNG.
func dataURL(img *image.RGBA) string {
	canvas := document.Call("createElement", "canvas")
	putImage(canvas, img, true)
	return canvas.Call("toDataURL").String()
}

// savePNG has the browser draw the figure's SVG at twice its size.
func (p *page) savePNG(f *plot.Figure) {
	drawing, img := f.File(), dom.Window.Get("Image").New()
	img.Set("src", "data:image/svg+xml;base64,"+base64.StdEncoding.EncodeToString(drawing.SVG(dataURL)))
	blob, err := dom.Await(img.Call("decode"))
	if err == nil {
		canvas := dom.Window.Get("OffscreenCanvas").New(2*drawing.Width, 2*drawing.Height)
		canvas.Call("getContext", "2d").Call("drawImage", img, 0, 0, 2*drawing.Width, 2*drawing.Height)
		blob, err = dom.Await(canvas.Call("convertToBlob"))
	}
	if err != nil {
		p.do(func() { p.notice = fmt.Sprintf("This browser could not draw the PNG (%v). Save the SVG instead.", err) })
		return
	}
	saveBlob(p.fileName(f, "png"), blob)
}

// saveJSON waits for the seeds, unless the visitor stops them.
func (p *page) saveJSON() {
	plan, name := p.plan, ""
	if p.file != nil {
		name = p.file.name
	}
	save := func() {
		result := plan.Result(p.store)
		result.Trajectory = name
		data, err := runfile.JSON(result)
		if plan.Sweeps() {
			data, err = runfile.JSON(plan.Sweep(p.store))
		}
		if err != nil {
			p.notice = "The run could not be saved: " + err.Error() + "."
			return
		}
		download("shadowlab-run.json", "application/json", data)
	}
	if p.stopped {
		save()
		return
	}
	p.begin(task{workers: p.workers, abandon: save, try: func() bool {
		complete := plan.Ask(p.store)
		if complete {
			save()
		}
		return complete
	}})
}

func (p *page) saveFields() {
	r := p.plan.Request(job.Archive)
	p.begin(task{workers: p.workers, try: func() bool {
		reply := p.store.Ask(r)
		switch {
		case reply == nil:
		case reply.Error != "":
			p.notice = "The fields could not be saved: " + reply.Error + "."
		default:
			download("shadowlab-fields.npz", "application/zip", reply.Bytes)
		}
		return reply != nil
	}})
}
