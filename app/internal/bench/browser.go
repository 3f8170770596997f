//go:build !js

package main

import (
	"bytes"
	_ "embed"
	"encoding/gob"
	"encoding/json"
	"fmt"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"example.com/shadowlab/app/internal/browsertest"
	"example.com/shadowlab/app/internal/job"
	"example.com/shadowlab/core/study"
)

//go:embed probe.js
var probeJS string

// counter counts the bytes that a handler sends and, unless bytesPerSecond is zero, paces them.
type counter struct {
	http.Handler
	bytes, bytesPerSecond atomic.Int64

	line sync.Mutex // guards free
	free time.Time  // when the line has sent all that it was given
}

type countedWriter struct {
	http.ResponseWriter
	*counter
}

func (w countedWriter) Write(p []byte) (int, error) {
	w.bytes.Add(int64(len(p)))
	if rate := w.bytesPerSecond.Load(); rate > 0 {
		w.line.Lock()
		if time.Since(w.free) > 20*time.Millisecond {
			w.free = time.Now()
		}
		w.free = w.free.Add(time.Duration(len(p)) * time.Second / time.Duration(rate))
		wait := time.Until(w.free)
		w.line.Unlock()
		time.Sleep(wait)
	}
	return w.ResponseWriter.Write(p)
}

func (c *counter) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	c.Handler.ServeHTTP(countedWriter{w, c}, r)
}

// hasResult is the condition that the page has finished computing.
const hasResult = `document.getElementById("shadowlab") && probe.done()`

// These say whether the films of a tab play.
const playing, still = true, false

// open opens a fragment with empty caches, as if on so many cores, and waits for
// its result.
func (b *bench) open(fragment string, cores int) *browsertest.Tab {
	return b.visit(fragment, cores, hasResult, playing)
}

// openStill is open, but no film plays. Without a GPU a film takes up much of a core, which is then
// missing from whatever is timed beside it.
func (b *bench) openStill(fragment string, cores int) *browsertest.Tab {
	return b.visit(fragment, cores, hasResult, still)
}

// visit is open, but waits for a condition.
func (b *bench) visit(fragment string, cores int, until string, motion bool) *browsertest.Tab {
	script := probeJS + fmt.Sprintf(`Object.defineProperty(navigator, "hardwareConcurrency", {value: %d});`, cores)
	tab := must(b.browser.Open("about:blank", browsertest.Options{Script: script, Motion: motion}))
	time.Sleep(time.Second) // opening this window, and closing the last, is not the page's work
	check(tab.Navigate(b.url + "#" + fragment))
	// Polling from inside the page disturbs it less.
	check(tab.Wait(until, 5*time.Minute))
	return tab
}

// engine is a worker that the benchmark talks to directly.
type engine struct {
	tab     *browsertest.Tab
	stream  bytes.Buffer
	decoder *gob.Decoder
	// memory is the size of its WebAssembly memory.
	memory float64
}

func (b *bench) engine(simd bool) *engine {
	e := &engine{tab: b.openStill("L=16&T=10&runs=1", 1)}
	e.decoder = gob.NewDecoder(&e.stream)
	check(e.tab.Run(fmt.Sprintf("globalThis.engine = shadowlab.spawnWorker(%v)", simd)))
	return e
}

// reply is the part of a job.Reply that every release has.
type reply struct {
	Error string
	Seed  study.SeedResult
}

// ask returns the reply, and the seconds until it came.
func (e *engine) ask(r job.Request) (reply, float64) {
	answer := must(browsertest.Eval[struct {
		Seconds, Memory float64
		Reply           []byte
	}](e.tab, fmt.Sprintf("probe.ask(engine, %q)", must(json.Marshal(r)))))
	e.stream.Write(answer.Reply)
	var reply reply
	if check(e.decoder.Decode(&reply)); reply.Error != "" {
		panic(reply.Error)
	}
	e.memory = answer.Memory
	return reply, answer.Seconds
}

// seeds runs the seeds from 1.
func (e *engine) seeds(fragment, methods string, count int) (runs []study.SeedResult) {
	for i := range count {
		runs = append(runs, e.seed(fragment, methods, 1+i)...)
	}
	return runs
}

func (e *engine) seed(fragment, methods string, seed int) []study.SeedResult {
	reply, _ := e.ask(job.Request{Case: fragment, Methods: methods, Seed: seed})
	return []study.SeedResult{reply.Seed}
}
