//go:build js && wasm

package ui

import (
	"slices"
	"sort"
	"time"

	"github.com/maxence-charriere/go-app/v9/pkg/app"

	"example.com/shadowlab/app/internal/dom"
	"example.com/shadowlab/app/internal/job"
	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/app/internal/view"
	"example.com/shadowlab/app/internal/worker"
)

const (
	// redrawEvery limits how often an ensemble's seeds are drawn as they come.
	redrawEvery = 250 * time.Millisecond
	// A first picture may keep the ensemble, or a slider's next value, waiting
	// for headStart. settling is the pause that ends a drag.
	headStart = 1500 * time.Millisecond
	settling  = 200 * time.Millisecond
	// idleAfter is when idle workers give their memory back.
	idleAfter = 15 * time.Second
	// briefSeconds is the native time of a case that two workers are enough for.
	briefSeconds = 8
)

// schedule is the state of the computing.
type schedule struct {
	store   *job.Store
	pool    *worker.Pool
	workers int
	// tasks are saves and a host's runs, which go on whatever the view is.
	tasks []task

	// shown is the last page that had anything on it. It is stale if it belongs
	// to an earlier plan.
	shown view.Page
	stale bool
	// failure says why the plan has nothing to show, and asking why it waits.
	failure, asking string
	// The plan is not computed while it is stopped, or hidden in a frame.
	stopped, hidden bool

	// Of the requests asked for, missing were unanswered at the last refresh, and
	// arrived have come since. drawing says that a picture is among the missing.
	asked, missing, arrived int
	drawing                 bool
	changed, slid           time.Time
	// sliding says that a slider's value waits in the drafts.
	sliding     bool
	refreshSoon *time.Timer
	refreshTime time.Duration
	refreshes   int
}

// task is work besides the view. try asks the store for what it needs, and
// reports whether it has finished. abandon, if set, is told of a Stop.
type task struct {
	try     func() bool
	abandon func()
	workers int
}

// memoryBudget returns the memory that all workers together may have. It is less on a phone,
// which ends a tab long before its memory is full.
func memoryBudget() int64 {
	gigabytes, screen := dom.Window.Get("navigator").Get("deviceMemory"), dom.Window.Get("screen")
	isPhone := min(screen.Get("width").Float(), screen.Get("height").Float()) < 600 &&
		dom.Window.Call("matchMedia", "(pointer: coarse)").Get("matches").Bool()
	if isPhone || gigabytes.Truthy() && gigabytes.Float() <= 2 {
		return 384 << 20
	}
	return link.MemoryLimit
}

func (p *page) restart() {
	limit := 8
	if p.framed {
		limit = 4 // a course page may hold several frames
	}
	if cores := dom.Window.Get("navigator").Get("hardwareConcurrency"); cores.Truthy() {
		limit = min(limit, cores.Int())
	}
	bytes, seconds := p.plan.Cost()
	if seconds < briefSeconds { // more would save little time for their memory
		limit = min(limit, 2)
	}
	p.pool.Each = worker.Footprint(bytes)
	p.workers, p.changed = max(1, min(limit, int(p.pool.Budget/p.pool.Each))), time.Now()
	p.stopped, p.sliding, p.asking = false, false, ""
	p.store.Forget()
}

// refresh redraws the view from the replies so far, and sets the workers to what
// is missing.
func (p *page) refresh() {
	start := time.Now()
	if p.refreshSoon != nil {
		p.refreshSoon.Stop()
		p.refreshSoon = nil
	}
	p.tasks = slices.DeleteFunc(p.tasks, func(t task) bool { return t.try() })
	forTasks := p.store.Missing()
	var built view.Page
	if p.awaited == nil {
		built = p.build()
	}
	missing, asked := p.store.EndRound()
	if built.Next.Name != "" {
		p.follow(built.Next)
	}
	if len(p.drafts) == 0 { // a sketch has steered by itself
		p.steer()
	}

	wasStale := p.stale
	p.failure, p.stale = "", !built.Ready
	if built.Ready || !p.shown.Ready || p.asking != "" { // old plots would stand under the question for long
		p.shown = built
	}
	if len(missing) == 0 {
		p.asking = ""
		if !built.Ready {
			p.failure = built.Error
		}
	}
	p.asked, p.missing, p.arrived = asked, len(missing), 0
	p.drawing = slices.ContainsFunc(missing, job.Request.Pictures)

	p.refreshes++
	if p.stopped || p.hidden {
		missing = missing[:forTasks]
	}
	p.assign(missing, forTasks, wasStale && !p.stale)
	p.refreshTime = time.Since(start)
	p.publishState()
}

// assign sets the workers to the missing requests, the first few of which are the
// tasks'. The view's ensemble would compete for the processor with a first
// picture, so it waits until that is computed and painted, and for a drag to pause.
func (p *page) assign(missing []job.Request, forTasks int, firstPicture bool) {
	workers := p.workers
	for _, t := range p.tasks {
		workers = min(workers, t.workers)
	}
	sort.SliceStable(missing[forTasks:], func(i, j int) bool { return p.turn(missing[forTasks+i]) < p.turn(missing[forTasks+j]) })
	urgent := slices.Concat(missing[:forTasks], without(missing[forTasks:], job.Request.Background))
	switch {
	case len(urgent) == len(missing):
	case p.stale && p.drawing && time.Since(p.changed) < headStart || time.Since(p.slid) < settling:
		missing = urgent
		p.refreshSoon = p.after(settling, p.refresh)
	case firstPicture && p.plan.Tab.Stage:
		all := slices.Clone(missing)
		missing = urgent
		p.oncePainted(func() { p.pool.Want(all, workers) })
	}
	p.pool.Want(missing, workers)
}

// turn orders the work. Long runs come last, so that they delay nothing. They go round by round, with a
// few seeds' maps in each, so that every plot soon has something rough.
func (p *page) turn(r job.Request) int {
	const seedsInRound = 5
	switch r.Kind {
	case job.Probe:
		return 1 + r.Probe.Repeat
	case job.Predict:
		return 1 + (r.Seed-p.plan.Case.Seed)/seedsInRound
	}
	return 0
}

func without(requests []job.Request, drop func(job.Request) bool) []job.Request {
	return slices.DeleteFunc(slices.Clone(requests), drop)
}

// oncePainted does something after the figures of this refresh, unless another has followed.
func (p *page) oncePainted(then func()) {
	refreshes := p.refreshes
	// The figures queue their painting after the render, and this comes last.
	p.ctx.Defer(func(ctx app.Context) {
		ctx.Defer(func(app.Context) {
			p.figures.queue(func() {
				if p.refreshes == refreshes {
					then()
				}
			})
		})
	})
}

func (p *page) receive(r job.Request, reply *job.Reply) {
	p.store.Put(r, reply)
	p.arrived++
	if (r.Background() || r.Kind == job.Means) && p.arrived < p.missing {
		// Even the progress bar waits: a frame for each seed would take a tenth of the workers' time.
		if p.refreshSoon == nil {
			p.refreshSoon = p.after(max(redrawEvery, 10*p.refreshTime), p.refresh)
		}
		return
	}
	p.do(func() {
		if p.refresh(); p.sliding {
			p.applyDrafts()
		}
	})
}

// slide is a slider's movement. Cancelling on each would never draw anything, so
// the newest value waits for the picture under way.
func (p *page) slide(name, value string) {
	p.draft(name, value)
	p.slid, p.sliding = time.Now(), true
	if !p.drawing || p.stopped || time.Since(p.changed) > headStart {
		p.applyDrafts()
	}
}

func (p *page) busy() bool { return len(p.tasks) > 0 || p.missing > 0 && !p.stopped && !p.hidden }

func (p *page) stop() {
	for _, t := range p.tasks {
		if t.abandon != nil {
			t.abandon()
		}
	}
	p.stopped, p.tasks, p.awaited = true, nil, nil
	p.refresh()
}

func (p *page) resume() {
	p.stopped, p.asking = false, ""
	p.refresh()
}

func (p *page) begin(t task) {
	p.tasks = append(p.tasks, t)
	p.refresh()
}

// publishState sets the root's data-state, for style sheets and for scripts:
// running, waiting, stopped, failed, or done once everything has been painted.
func (p *page) publishState() {
	set := func(state string) { element("shadowlab").Call("setAttribute", "data-state", state) }
	refreshes := p.refreshes
	switch {
	case p.busy():
		set("running")
		return
	case p.missing > 0 && (p.hidden || p.asking != ""):
		set("waiting")
	case p.missing > 0:
		set("stopped")
	case p.failure != "":
		set("failed")
	default:
		set("running")
		p.oncePainted(func() { set("done") })
	}
	time.AfterFunc(idleAfter, func() {
		if p.refreshes == refreshes {
			p.pool.Release(!p.framed)
		}
	})
}

// showProgress moves the bar without a render.
func (p *page) showProgress() {
	if bar := element("progress"); bar.Truthy() && p.asked > 0 {
		bar.Set("value", (float64(p.asked-p.missing+p.arrived)+p.pool.Running())/float64(p.asked))
	}
}

func (p *page) status() app.UI {
	p.showProgress()
	said, text := p.shown.Summary, ""
	var action app.UI
	switch {
	case p.busy():
		said, text, action = "Computing.", "Computing…", button("stop", "Stop", p.stop)
	case p.missing > 0 && p.stopped && p.asking == "":
		said, text, action = "Stopped. "+said, "Stopped", button("continue", "Continue", p.resume)
	case p.stale:
		said = ""
	case said == "" && p.shown.Ready:
		said = "The plots are ready."
	}
	return app.Div().Class("status").Body(
		app.Span().Aria("hidden", true).Body(say(text)),
		app.Progress().ID("progress").Aria("label", "Progress").Hidden(!p.busy()),
		slot(action),
		app.P().ID("announcement").Class("unseen").Role("status").Body(say(said)),
		app.P().ID("reading").Class("unseen").Aria("live", "polite"),
	)
}
