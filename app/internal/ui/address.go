//go:build js && wasm

package ui

import (
	"slices"
	"strings"
	"time"

	"example.com/shadowlab/app/internal/dom"
	"example.com/shadowlab/app/internal/link"
)

// This file keeps the address bar in step with the state.

// history remembers the last entry that the page wrote.
type history struct {
	lastEdit string
	lastTime time.Time
}

// addressBar paces the writing. WebKit refuses more than 100 changes in 10 or 30 seconds.
type addressBar struct {
	written []time.Time
	due     *time.Timer
}

// record writes the state to the address bar. Quick changes of one setting share
// an entry, and a frame adds none to its host's history.
func (p *page) record(name string) {
	const window, freely, pace = 30 * time.Second, 30, 500 * time.Millisecond
	bar := &p.addressBar
	if bar.due != nil {
		bar.due.Stop()
	}
	fragment, method := "#"+p.plan.Fragment(), "pushState"
	if p.awaited != nil || fragment == location.Get("hash").String() {
		return
	}
	if p.framed || name != "" && name == p.lastEdit && time.Since(p.lastTime) < 700*time.Millisecond {
		method = "replaceState"
	}
	plan, shown := p.plan, location.Get("hash").String()
	later := func(delay time.Duration) {
		bar.due = p.after(delay, func() {
			if p.plan == plan && location.Get("hash").String() == shown { // otherwise a hashchange is on its way
				p.record(name)
			}
		})
	}
	bar.written = slices.DeleteFunc(bar.written, func(t time.Time) bool { return time.Since(t) > window })
	if count := len(bar.written); count >= freely && time.Since(bar.written[count-1]) < pace {
		later(pace - time.Since(bar.written[count-1]))
		return
	}
	p.history, bar.written = history{name, time.Now()}, append(bar.written, time.Now())
	// Some frames have no history, and work without one.
	if dom.Try(func() { dom.Window.Get("history").Call(method, nil, "", base()+fragment) }) != nil && !p.framed {
		later(2 * pace)
	}
}

func base() string {
	href, _, _ := strings.Cut(location.Get("href").String(), "#")
	return href
}

func address(state link.State) string { return base() + "#" + state.Fragment() }
