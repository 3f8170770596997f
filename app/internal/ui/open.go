//go:build js && wasm

package ui

import (
	"fmt"
	"syscall/js"

	"github.com/maxence-charriere/go-app/v9/pkg/app"

	"example.com/shadowlab/app/internal/dom"
	"example.com/shadowlab/app/internal/job"
	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/app/internal/runfile"
	"example.com/shadowlab/app/internal/view"
	"example.com/shadowlab/core/study"
)

// openFile is a trajectory that the visitor opened. Only a worker reads it. A nil
// *openFile is no file.
type openFile struct {
	id   int
	name string
	// read is the case as the worker found it on reading the file.
	read study.Case
}

func (f *openFile) number() int {
	if f == nil {
		return 0
	}
	return f.id
}

// constrain returns the state with what the file fixes.
func (f *openFile) constrain(state link.State) link.State {
	if f != nil {
		state.Case = state.Case.FixedLike(f.read)
	}
	return state
}

func (p *page) fileButtons() app.UI {
	return app.Div().Class("actions").Body(
		button("open", "Open…", func() { element("file-input").Call("click") }).Title("Open a trajectory or a saved run, or drop one on the page"),
		button("save-json", "Save JSON", p.saveJSON).Title("Save the case and its results"),
		button("save-npz", "Save .npz", p.saveFields).Title("Save the fields of the seed shown, for NumPy"),
	)
}

func (p *page) fileInput() app.UI {
	return app.Input().ID("file-input").Type("file").Hidden(true).OnChange(func(ctx app.Context, _ app.Event) {
		input := app.JSValue(ctx.JSSrc())
		p.openFiles(input.Get("files"))
		input.Set("value", "")
	})
}

func (p *page) acceptDrops() {
	carriesFiles := func(e js.Value) bool { return e.Get("dataTransfer").Get("types").Call("includes", "Files").Bool() }
	dom.Listen(document, "dragover", func(e js.Value) {
		if carriesFiles(e) {
			e.Call("preventDefault")
		}
	})
	dom.Listen(document, "drop", func(e js.Value) {
		if carriesFiles(e) {
			e.Call("preventDefault")
			files := e.Get("dataTransfer").Get("files")
			p.do(func() { p.openFiles(files) })
		}
	})
}

func (p *page) openFiles(files js.Value) {
	if count := files.Length(); count != 1 {
		if count > 1 {
			p.notice = "Shadowlab opens one file at a time; drop just one."
		}
		return
	}
	file := files.Index(0)
	name := file.Get("name").String()
	go func() {
		data, err := readStart(file, 200)
		saved := err == nil && runfile.IsJSON(data)
		if saved {
			data, err = readStart(file, runfile.MaxBytes)
		}
		p.do(func() {
			switch {
			case err != nil:
				p.refuseFile(fmt.Sprintf("%s could not be read (%v); open it again", name, err))
			case saved:
				p.openSaved(name, data)
			default:
				p.openTrajectory(name, file)
			}
		})
	}()
}

func readStart(file js.Value, bytes int) ([]byte, error) {
	buffer, err := dom.Await(file.Call("slice", 0, bytes).Call("arrayBuffer"))
	if err != nil {
		return nil, err
	}
	return dom.ToBytes(buffer), nil
}

func (p *page) refuseFile(reason string) {
	p.notice = view.Sentence(reason) + " The case that was open is unchanged."
}

func (p *page) openSaved(name string, data []byte) {
	saved, err := runfile.Open(data)
	if err != nil {
		p.refuseFile(name + ": " + err.Error())
		return
	}
	state, before := link.Default(), p.file
	state.Case, state.Embed, state.Theme = saved.Case, p.plan.Embed, p.plan.Theme
	state.Case.MemoryLimit = link.MemoryLimit
	if saved.Over.Name != "" {
		state.View, state.Over = "sweep", link.RangeText(saved.Over)
	}
	if p.file != nil && p.file.name != saved.Trajectory {
		p.file = nil
	}
	if err := p.adopt(state); err != nil {
		p.file = before
		p.refuseFile(name + ": " + err.Error())
		return
	}
	if p.notice = ""; saved.Trajectory != "" && p.file == nil {
		p.notice = fmt.Sprintf("That run used the trajectory in %.80s. Open that file too; until then a seeded trajectory is shown.", saved.Trajectory)
	}
	p.askIfHeavy()
	p.refresh()
	p.record("")
}

// openTrajectory has a worker read the file, and takes it only if it can be run.
func (p *page) openTrajectory(name string, file js.Value) {
	r := p.plan.Request(job.Read)
	r.File = len(p.pool.Files) + 1
	p.pool.Files[r.File] = file
	p.begin(task{workers: p.workers, try: func() bool {
		reply := p.store.Ask(r)
		if reply != nil {
			p.do(func() { p.useTrajectory(name, r.File, reply) })
		}
		return reply != nil
	}})
}

func (p *page) useTrajectory(name string, id int, reply *job.Reply) {
	if reply.Error != "" {
		p.refuseFile(reply.Error)
		return
	}
	read, _ := link.Parse(reply.Case)
	before := p.file
	p.file = &openFile{id: id, name: name, read: read.Case}
	if err := p.adopt(p.plan.State); err != nil {
		p.file = before
		p.refuseFile(name + ": " + err.Error())
		return
	}
	p.notice = ""
	p.refresh()
	p.record("")
}

func (p *page) closeFile() {
	p.file = nil
	p.dropDrafts()
	p.applyDrafts()
}
