//go:build js && wasm

package worker

import (
	"bytes"
	"encoding/gob"
	"encoding/json"
	"slices"
	"syscall/js"
	"time"

	"example.com/shadowlab/app/internal/dom"
	"example.com/shadowlab/app/internal/job"
)

// patience is how long a worker has to acknowledge a cancellation before it is
// terminated. Asking first keeps its warmed-up memory and its factorisation.
const patience = 400 * time.Millisecond

// Pool runs requests on workers, which it starts as it needs them.
type Pool struct {
	// Files holds the File that each job.Request.File stands for.
	Files map[int]js.Value
	// OnReply gets each reply. OnProgress, if set, hears that Running has changed.
	OnReply    func(job.Request, *job.Reply)
	OnProgress func()
	// Budget bounds the memory of all workers together, and Each is what one needs for
	// the present work.
	Budget, Each int64

	workers []*handle
	limit   int
	// trimmedFor is the Each for which the workers were last trimmed.
	trimmedFor int64
	queue      []job.Request
	// lost holds the requests that are on their second try.
	lost []job.Request
}

// handle is the page's end of one worker.
type handle struct {
	js.Value
	listeners []js.Func
	received  bytes.Buffer
	decoder   *gob.Decoder

	busy     bool
	request  job.Request
	progress float64
	// memory is the size of its WebAssembly memory, which never shrinks.
	memory int64
	// cancelled counts down to termination once the request is no longer wanted.
	cancelled *time.Timer
	// holds is the trajectory that its executor has kept.
	holds job.Request
}

// Want makes requests the work to do, in order, on at most limit workers at
// once. It cancels whatever else is running.
func (p *Pool) Want(requests []job.Request, limit int) {
	p.queue, p.limit = slices.Clone(requests), limit
	for _, w := range p.workers {
		if !w.busy || w.cancelled != nil {
			continue
		}
		if i := slices.Index(p.queue, w.request); i >= 0 {
			p.queue = slices.Delete(p.queue, i, i+1)
			continue
		}
		w.Call("postMessage", dom.Object{"cancel": true})
		w.cancelled = time.AfterFunc(patience, func() {
			if w.cancelled != nil {
				p.remove(w)
				p.assign()
			}
		})
	}
	if p.trimmedFor != p.Each {
		p.trimmedFor = p.Each
		p.trim()
	}
	p.assign()
}

// Running returns the sum of the fractions done of the requests under way.
func (p *Pool) Running() (sum float64) {
	for _, w := range p.workers {
		if w.busy && w.cancelled == nil {
			sum += w.progress
		}
	}
	return sum
}

// Footprint returns the memory of a worker whose work takes so many bytes.
func Footprint(bytes int64) int64 { return 32<<20 + bytes + bytes/4 }

// Release ends the idle workers, and so frees their memory. It may spare one that is small,
// for the next change to be quick.
func (p *Pool) Release(spareOne bool) {
	for _, w := range slices.Clone(p.workers) {
		if spareOne && w.memory <= Footprint(40<<20) {
			spareOne = false
		} else if !w.busy {
			p.remove(w)
		}
	}
}

// trim ends the idle workers that have grown far beyond the present work, and then others
// until those that may run fit in the budget.
func (p *Pool) trim() {
	held := int64(0)
	for _, w := range p.workers {
		held += max(w.memory, p.Each)
	}
	held += int64(max(0, p.limit-len(p.workers))) * p.Each
	for _, w := range slices.Backward(slices.Clone(p.workers)) {
		isSpare, isLarge := len(p.workers) > p.limit, w.memory > p.Each
		overgrown := w.memory > 2*p.Each+32<<20 && w.holds.File == 0
		if !w.busy && (overgrown || held > p.Budget && (isSpare || isLarge && len(p.workers) > 1)) {
			if held -= max(w.memory, p.Each); !isSpare {
				held += p.Each
			}
			p.remove(w)
		}
	}
}

func (p *Pool) assign() {
	if !dom.Window.Get("shadowlab").Call("hasThreads").Bool() {
		p.limit = 1
	}
	busy := len(slices.DeleteFunc(slices.Clone(p.workers), func(w *handle) bool { return !w.busy }))
	for i := 0; i < len(p.queue) && busy < p.limit; i++ {
		if w := p.choose(p.queue[i]); w != nil {
			p.send(w, p.queue[i])
			p.queue, i, busy = slices.Delete(p.queue, i, i+1), i-1, busy+1
		}
	}
}

// choose returns an idle worker for a request, or nil if it should wait for the
// one that has its file or its factorisation.
func (p *Pool) choose(r job.Request) *handle {
	waits := r.Kind == job.Modes || r.Kind == job.Shape || r.Kind == job.Adjoint || r.Kind == job.Shadow
	for _, w := range p.workers {
		switch holds := w.holds == r.Trajectory() || r.File != 0 && w.holds.File == r.File; {
		case holds && !w.busy:
			return w
		case holds && (waits || r.File != 0):
			return nil
		}
	}
	if i := slices.IndexFunc(p.workers, func(w *handle) bool { return !w.busy }); i >= 0 {
		return p.workers[i]
	}
	return p.spawn()
}

func (p *Pool) send(w *handle, r job.Request) {
	text, _ := json.Marshal(r) // it holds only strings and finite numbers
	w.busy, w.request, w.progress = true, r, 0
	if r.Kind != job.Numbers || r.File != 0 {
		w.holds = r.Trajectory()
	}
	w.Call("postMessage", dom.Object{"request": string(text), "file": p.Files[r.File]})
}

func (p *Pool) spawn() *handle {
	w := &handle{Value: dom.Window.Get("shadowlab").Call("spawnWorker", true)}
	w.decoder = gob.NewDecoder(&w.received)
	w.listeners = []js.Func{
		dom.Func(func(event js.Value) { p.receive(w, event.Get("data")) }),
		dom.Func(func(js.Value) { p.replace(w) }),
	}
	w.Set("onmessage", w.listeners[0])
	w.Set("onerror", w.listeners[1])
	p.workers = append(p.workers, w)
	return w
}

func (p *Pool) remove(w *handle) {
	w.Set("onmessage", nil)
	w.Set("onerror", nil)
	w.Call("terminate")
	w.finish()
	for _, listener := range w.listeners {
		listener.Release()
	}
	p.workers = slices.DeleteFunc(p.workers, func(other *handle) bool { return other == w })
}

// finish marks the worker idle, and reports whether its request is still wanted.
func (w *handle) finish() (wanted bool) {
	wanted = w.busy && w.cancelled == nil
	if w.cancelled != nil {
		w.cancelled.Stop()
	}
	w.busy, w.cancelled = false, nil
	return wanted
}

func (p *Pool) receive(w *handle, message js.Value) {
	w.memory = int64(message.Get("memory").Float())
	if progress := message.Get("progress"); !progress.IsUndefined() {
		if w.progress = progress.Float(); p.OnProgress != nil {
			p.OnProgress()
		}
		return
	}
	var reply job.Reply
	if buffer := message.Get("reply"); buffer.Truthy() {
		reply.Size, _ = w.received.Write(dom.ToBytes(buffer)) // a buffer takes any write
		if w.decoder.Decode(&reply) != nil {
			p.replace(w)
			return
		}
	}
	request, wanted := w.request, w.finish()
	if !wanted { // it may have grown for work that is over
		p.trim()
	}
	p.assign()
	if wanted {
		p.OnReply(request, &reply)
	}
}

// replace drops a worker that died, and gives its request one more try.
func (p *Pool) replace(w *handle) {
	request, wanted := w.request, w.finish()
	p.remove(w)
	switch {
	case wanted && slices.Contains(p.lost, request):
		p.lost = slices.DeleteFunc(p.lost, func(r job.Request) bool { return r == request })
		p.OnReply(request, &job.Reply{Error: "the worker died twice on this case, most likely for lack of memory; reduce L, T or q, or close other tabs"})
	case wanted:
		p.lost, p.queue = append(p.lost, request), slices.Insert(p.queue, 0, request)
	}
	p.assign()
}
