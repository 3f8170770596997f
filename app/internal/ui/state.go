//go:build js && wasm

package ui

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/app/internal/view"
)

// A link asks before it starts if it needs more than this.
const (
	heavySeconds = 30
	heavyBytes   = 300 << 20
)

// redrawing lists the options that draw the same results another way, and so
// leave a stopped run stopped.
var redrawing = []string{"lines", "scale", "stat", "plot"}

type edit struct{ name, value string }

// value returns the text that a control shows.
func (p *page) value(name string) string {
	if i := slices.IndexFunc(p.drafts, func(e edit) bool { return e.name == name }); i >= 0 {
		return p.drafts[i].value
	}
	switch name {
	case "show":
		return strconv.Itoa(p.plan.Shown())
	case "delta":
		return strconv.FormatFloat(p.plan.ShadowDelta(), 'g', -1, 64)
	case "over":
		return p.plan.SweepText()
	}
	return p.plan.Get(name)
}

func (p *page) draft(name, value string) {
	p.drafts = append(slices.DeleteFunc(p.drafts, func(e edit) bool { return e.name == name }), edit{name, value})
}

func (p *page) dropDrafts() { p.drafts, p.refusal = nil, "" }

// set is a visitor's change of one setting or option.
func (p *page) set(name, value string) {
	if name == "system" {
		p.dropDrafts()
		p.editor.leave()
	}
	if setting, _ := p.plan.Case.Setting(name); (setting.ReadsFile || name == "system") && p.file != nil {
		if state := p.plan.State; state.Set(name, value) == nil {
			for _, kept := range state.Case.Settings() {
				if text := p.plan.Case.Get(kept.Name); kept.ReadsFile && kept.Name != name && text != "" {
					_ = state.Set(kept.Name, text) // a new system has reset it, and may refuse it
				}
			}
			p.read(p.file, state)
			return
		}
	}
	if p.draft(name, value); p.applyDrafts() {
		p.record(name)
	}
}

// applyDrafts tries the drafts together, since one may need another: a shorter
// domain needs a window that fits it.
func (p *page) applyDrafts() bool {
	state, asking := p.plan.State, p.asking != ""
	stopped := p.stopped && len(p.drafts) == 1 && slices.Contains(redrawing, p.drafts[0].name)
	state.Best = link.Off // the visitor takes over
	var err error
	for _, e := range p.drafts {
		if err == nil {
			err = state.Set(e.name, e.value)
		}
	}
	if err == nil {
		err = p.adopt(state)
	}
	if err != nil {
		p.refusal = view.Sentence(err.Error())
		return false
	}
	if p.stopped = stopped; asking {
		p.askIfHeavy()
	}
	p.refresh()
	return true
}

// adopt makes a state the one to compute, unless it is refused.
func (p *page) adopt(state link.State) error {
	if p.awaited = nil; state.Case.NeedsScales() {
		p.awaitScales(state)
		return nil
	}
	state.Case.MemoryLimit = p.pool.Budget
	plan, err := view.NewPlan(p.file.constrain(state), p.file.number())
	if err != nil {
		return err
	}
	plan.Live, plan.Trail, plan.Reel = true, &p.course.trail, &p.reel
	if plan.View != p.plan.View || plan.Figure != p.plan.Figure {
		p.shown, p.zoomed, p.reel = view.Page{}, "", view.Reel{}
		p.player.rewind()
	}
	if plan.Lesson != p.plan.Lesson && plan.Lesson != "" {
		p.panel = false // it would crowd out the lesson's text
	}
	p.plan, p.preset = plan, nil
	p.editor.follow(plan.System.Source)
	p.applyTheme(state)
	p.dropDrafts()
	p.restart()
	return nil
}

// showView keeps the case and the lesson, and drops the options that each view counts its own way.
func (p *page) showView(name string) {
	if name != p.plan.View || p.inLesson() {
		p.course.sheet, p.drafts = false, []edit{{"count", "auto"}, {"mode", "1"}, {"figure", ""}}
		p.set("view", name)
	}
}

// open shows a fragment: a link, a preset or a lesson's step. What is wrong with
// it becomes the notice.
func (p *page) open(fragment string) {
	state, faults := link.Open(p.library, fragment)
	if strings.TrimPrefix(fragment, "#") == "" {
		state = link.Opening()
	}
	if state.Case.Description().Source != p.plan.System.Source {
		p.editor.leave()
	}
	if text := link.EquationsIn(fragment); text != "" && state.Case.Get(link.Equations) == "" {
		p.editor.rescue(text)
	}
	if link.SystemText(state.Case) != link.SystemText(p.plan.Case) ||
		link.CaseText(p.file.constrain(state).Case) != link.CaseText(state.Case) {
		p.file = nil // Back and Forward keep the file only while the case fits it
	}
	p.notice = ""
	if faults != nil {
		p.notice = "This link is damaged: " + strings.Join(faults, "; ") + ". The rest of it is used."
	}
	if err := p.adopt(state); err != nil {
		p.notice = strings.TrimSpace(p.notice + " This link cannot be run: " + err.Error() + ". Another case is shown.")
		fallback := p.plan.State
		fallback.Embed = state.Embed
		_ = p.adopt(fallback) // it was valid before
		return
	}
	p.describePreset(fragment)
}

func (p *page) openLocation() {
	p.history = history{} // the next edit gets an entry of its own
	p.open(location.Get("hash").String())
	p.askIfHeavy()
	p.refresh()
}

func (p *page) askIfHeavy() {
	if p.awaited != nil {
		return
	}
	bytes, seconds := p.plan.Cost()
	// WebAssembly takes about twice the native time.
	if seconds *= 2 / float64(p.workers); seconds > heavySeconds || bytes > heavyBytes {
		p.stopped = true
		p.asking = fmt.Sprintf("This is a heavy case: roughly %s of computing, with %d MiB of memory for each worker. Start it?",
			roughly(seconds), bytes>>20+1)
	}
}

func roughly(seconds float64) string {
	switch {
	case seconds < 100:
		return fmt.Sprintf("%.0f seconds", max(2, seconds))
	case seconds < 6000:
		return fmt.Sprintf("%.0f minutes", seconds/60)
	}
	return fmt.Sprintf("%.0f hours", seconds/3600)
}
