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
	blob js.Value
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
				p.read(&openFile{name: name, blob: file}, p.plan.State)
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
	p.start("")
}

// read has a worker read a file as the state says, and takes it only if it can be run.
func (p *page) read(f *openFile, state link.State) {
	id := len(p.pool.Files) + 1 // a new one each time, so that no earlier reply passes for it
	p.pool.Files[id] = f.blob
	c := state.Case
	r := job.Request{
		Kind: job.Read, Case: link.CaseText(c), Seed: c.Seed, Methods: c.Get("method"), File: id, Memory: p.pool.Budget,
	}
	p.begin(task{workers: p.workers, try: func() bool {
		reply := p.store.Ask(r)
		if reply != nil {
			p.do(func() { p.useTrajectory(&openFile{id: id, name: f.name, blob: f.blob, read: c}, state, reply) })
		}
		return reply != nil
	}})
}

func (p *page) useTrajectory(f *openFile, state link.State, reply *job.Reply) {
	again := p.file != nil && p.file.blob.Equal(f.blob)
	switch p.unread = nil; {
	case reply.Error == "":
	case again && state.Case.System != p.plan.Case.System:
		p.file = nil
		p.set("system", state.Case.System)
		p.notice = f.name + " does not fit this system, so it is closed and a seeded trajectory is shown."
		return
	default:
		if p.refuseFile(reply.Error); !again {
			p.unread = f
		}
		return
	}
	read, _ := link.Parse(reply.Case)
	before := p.file
	f.read, p.file, state.Case = read.Case, f, read.Case
	if err := p.adopt(state); err != nil {
		p.file = before
		p.refuseFile(f.name + ": " + err.Error())
		return
	}
	p.notice = ""
	p.start("")
}

// readingControls holds the settings by which a file that was refused may yet be read.
func (p *page) readingControls() app.UI {
	var controls []app.UI
	for _, name := range []string{"array", "sample"} {
		controls = append(controls, labelled(name, app.Input().ID("unread-"+name).Type("text").Value(p.unread.read.Get(name)).
			OnChange(func(ctx app.Context, _ app.Event) {
				state := p.plan.State
				state.Case = p.unread.read
				if err := state.Set(name, sourceValue(ctx)); err != nil {
					p.notice = view.Sentence(err.Error())
					return
				}
				p.read(p.unread, state)
			}, name)))
	}
	return slot(controls...).Class("options")
}

func (p *page) closeFile() {
	p.file = nil
	p.dropDrafts()
	p.applyDrafts()
}
