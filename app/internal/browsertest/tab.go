//go:build !js

package browsertest

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/css"
	"github.com/chromedp/cdproto/dom"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"
)

// Done is the JavaScript condition that the page has computed and drawn its case.
const Done = `document.querySelector('#shadowlab[data-state="done"]')`

// actionTimeout bounds a click, a navigation and the like, which would otherwise wait for ever.
const actionTimeout = 2 * time.Minute

// Options describes a tab. The zero value is a light desktop window.
type Options struct {
	Width, Height int    // of the viewport; 1280 by 900 if zero
	Dark          bool   // prefer the dark colour scheme
	Motion        bool   // do not ask for reduced motion, so that films play and take the processor
	Touch         bool   // be a touch screen
	Script        string // JavaScript to run before the scripts of each document
	// SharedProfile opens the tab in the browser's own profile. Otherwise it is
	// a private window, which starts with empty caches and storage.
	SharedProfile bool
}

// Tab is one page. Use it from one goroutine at a time.
type Tab struct {
	ctx    context.Context
	cancel context.CancelFunc

	mu      sync.Mutex
	console []chromedp.ConsoleMessage
}

// Open opens url in a new tab and waits for its load event.
func (b *Browser) Open(url string, options Options) (*Tab, error) {
	var isolation []chromedp.ContextOption
	if !options.SharedProfile {
		isolation = append(isolation, chromedp.WithNewBrowserContext())
	}
	tab := Attach(b.ctx, isolation...)
	err := tab.prepare(options)
	if err == nil {
		err = tab.Do("opening "+url, chromedp.Navigate(url))
	}
	if err != nil {
		tab.Close()
		return nil, err
	}
	return tab, nil
}

// Attach returns the Tab of a new chromedp context, and records its console from now on.
func Attach(parent context.Context, options ...chromedp.ContextOption) *Tab {
	t := &Tab{}
	t.ctx, t.cancel = chromedp.NewContext(parent, options...)
	messages := chromedp.Console(t.ctx)
	go func() {
		for message, err := range messages {
			if err != nil {
				return
			}
			t.mu.Lock()
			t.console = append(t.console, message)
			t.mu.Unlock()
		}
	}()
	return t
}

func (t *Tab) prepare(options Options) error {
	scheme, motion := "light", "reduce"
	if options.Motion {
		motion = "no-preference"
	}
	if options.Dark {
		scheme = "dark"
	}
	_, mediaErr := chromedp.Call(t.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
		Features: []*emulation.MediaFeature{
			{Name: "prefers-color-scheme", Value: scheme}, {Name: "prefers-reduced-motion", Value: motion},
		},
	})
	_, scriptErr := chromedp.Call(t.ctx, page.AddScriptToEvaluateOnNewDocument,
		page.AddScriptToEvaluateOnNewDocumentParams{Source: options.Script})
	var device []chromedp.EmulateViewportOption
	if options.Touch {
		device = append(device, chromedp.EmulateTouch)
	}
	viewport := chromedp.EmulateViewport(int64(cmp.Or(options.Width, 1280)), int64(cmp.Or(options.Height, 900)), device...)
	// chromedp would keep a copy of the document, at a cost to each change. Elements are found by script instead.
	_, cssErr := chromedp.Call(t.ctx, css.Disable, cdp.Empty{})
	_, domErr := chromedp.Call(t.ctx, dom.Disable, cdp.Empty{})
	return errors.Join(mediaErr, scriptErr, cssErr, domErr, t.Do("setting the viewport", viewport))
}

// Close closes the tab.
func (t *Tab) Close() { t.cancel() }

// Context is the tab's chromedp context, for what this package does not cover.
func (t *Tab) Context() context.Context { return t.ctx }

// Do runs some actions, and gives up if they hang. what names them in the error.
func (t *Tab) Do(what string, actions ...chromedp.Action[chromedp.Void]) error {
	ctx, cancel := context.WithTimeout(t.ctx, actionTimeout)
	defer cancel()
	if err := chromedp.Do(ctx, actions...); err != nil {
		return fmt.Errorf("%s: %w", what, err)
	}
	return nil
}

// Navigate loads url afresh, even if it differs from the present one in the
// fragment alone. To change only the fragment, set location.hash.
func (t *Tab) Navigate(url string) error {
	return t.Do("opening "+url, chromedp.Navigate("about:blank"), chromedp.Navigate(url))
}

// Screenshot returns a PNG of the viewport or, if full, of the whole page.
func (t *Tab) Screenshot(full bool) ([]byte, error) {
	ctx, cancel := context.WithTimeout(t.ctx, actionTimeout)
	defer cancel()
	if full {
		const lossless = 100
		return chromedp.Run(ctx, chromedp.FullScreenshot(lossless))
	}
	return chromedp.Run(ctx, chromedp.CaptureScreenshot())
}

// Console returns all that the page and its workers have logged. A Go panic's trace is here.
func (t *Tab) Console() []string {
	return t.messages(func(chromedp.ConsoleMessage) bool { return true })
}

// Errors returns the console's errors, failed requests and uncaught exceptions.
func (t *Tab) Errors() []string {
	return t.messages(func(m chromedp.ConsoleMessage) bool { return m.IsException() || m.Type == chromedp.ConsoleError })
}

// consoleSoFar logs a marker and waits for it. The console arrives as a stream,
// so a message just logged might otherwise be missed.
func (t *Tab) consoleSoFar() []chromedp.ConsoleMessage {
	const prefix = "browsertest marker "
	marker := prefix + rand.Text()
	_, err := evaluate[bool](t.ctx, fmt.Sprintf("console.debug(%q), true", marker), time.Second)
	for deadline := time.Now().Add(time.Second); ; time.Sleep(time.Millisecond) {
		t.mu.Lock()
		all := slices.Clone(t.console)
		t.mu.Unlock()
		arrived := slices.ContainsFunc(all, func(m chromedp.ConsoleMessage) bool { return m.Text == marker })
		if arrived || err != nil || time.Now().After(deadline) {
			return slices.DeleteFunc(all, func(m chromedp.ConsoleMessage) bool { return strings.HasPrefix(m.Text, prefix) })
		}
	}
}

func (t *Tab) messages(keep func(chromedp.ConsoleMessage) bool) []string {
	all := t.consoleSoFar()
	var lines []string
	for _, m := range all {
		if !keep(m) {
			continue
		}
		line := fmt.Sprintf("%s: %s", m.Type, m.Text)
		if m.Source == "network" {
			line += " " + m.URL
		}
		lines = append(lines, strings.TrimSpace(line))
	}
	return lines
}
