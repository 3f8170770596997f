//go:build !js

package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	cdpbrowser "github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/dom"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"example.com/shadowlab/app/internal/browsertest"
)

// This file gives a tab a mouse, a keyboard and files.

const pollInterval = 25 * time.Millisecond

// Tab is a tab, or a frame in one. Use it from one goroutine at a time.
type Tab struct {
	*browsertest.Tab
	downloads string
}

// open opens url in a tab that closes with the test.
func open(t *testing.T, url string, options browsertest.Options) *Tab {
	t.Helper()
	return openIn(t, browser, url, options)
}

func openIn(t *testing.T, browser *browsertest.Browser, url string, options browsertest.Options) *Tab {
	t.Helper()
	downloads := t.TempDir()
	tab, err := browser.Open(url, options)
	must(t, err)
	t.Cleanup(tab.Close)
	_, err = chromedp.CallBrowser(tab.Context(), cdpbrowser.SetDownloadBehavior, cdpbrowser.SetDownloadBehaviorParams{
		Behavior:         cdpbrowser.SetDownloadBehaviorBehaviorAllow,
		BrowserContextID: chromedp.FromContext(tab.Context()).BrowserContextID,
		DownloadPath:     downloads,
	})
	must(t, err)
	return &Tab{tab, downloads}
}

// Reload reloads the page.
func (t *Tab) Reload() error { return t.Do("reloading", chromedp.Reload()) }

// ClickAt clicks a point of the viewport.
func (t *Tab) ClickAt(x, y float64) error { return t.Do("clicking", chromedp.MouseClickXY(x, y)) }

// MoveTo moves the mouse to a point of the viewport.
func (t *Tab) MoveTo(x, y float64) error {
	return t.Do("moving the mouse", chromedp.MouseEvent(chromedp.MouseMoved, x, y))
}

// Press presses each of the keys in turn, wherever the focus is. Package
// chromedp/kb names those that are not characters, such as kb.Tab.
func (t *Tab) Press(keys string, modifiers ...chromedp.Modifier) error {
	return t.Do(fmt.Sprintf("pressing %q", keys), chromedp.KeyEvent(keys, chromedp.KeyModifiers(modifiers...)))
}

// Upload chooses a file in an <input type="file">, which may be hidden.
func (t *Tab) Upload(selector, path string) error {
	path, err := filepath.Abs(path)
	if err != nil {
		return err
	}
	if err := t.Wait(query(selector), patience); err != nil {
		return err
	}
	field, err := chromedp.Call(t.Context(), runtime.Evaluate, runtime.EvaluateParams{Expression: query(selector)})
	if err != nil {
		return err
	}
	_, err = chromedp.Call(t.Context(), dom.SetFileInputFiles,
		dom.SetFileInputFilesParams{Files: []string{path}, ObjectID: field.Result.ObjectID})
	return err
}

// Download waits for the tab to finish saving a file whose name matches a
// pattern such as "*.csv", and takes it out of the downloads folder.
func (t *Tab) Download(pattern string, timeout time.Duration) (name string, data []byte, err error) {
	for deadline := time.Now().Add(timeout); time.Now().Before(deadline); time.Sleep(pollInterval) {
		entries, err := os.ReadDir(t.downloads)
		if err != nil {
			return "", nil, err
		}
		for _, entry := range entries {
			name := entry.Name()
			matches, err := filepath.Match(pattern, name)
			if err != nil {
				return "", nil, err
			}
			if !matches || name[0] == '.' || filepath.Ext(name) == ".crdownload" {
				continue
			}
			// Chromium may reserve the name with an empty file before it moves the data there.
			path := filepath.Join(t.downloads, name)
			if data, err := os.ReadFile(path); err == nil && len(data) > 0 {
				return name, data, os.Remove(path)
			}
		}
	}
	return "", nil, fmt.Errorf("after %v nothing like %s has been downloaded", timeout, pattern)
}

// Frame attaches to the tab's iframe whose URL starts with prefix. Chromium
// offers that only for a frame with a process of its own: one that is sandboxed,
// or from another site, as localhost is to 127.0.0.1. The frame ends with the tab.
func (t *Tab) Frame(prefix string, timeout time.Duration) (*Tab, error) {
	own := string(chromedp.FromContext(t.Context()).Target.TargetID)
	for deadline := time.Now().Add(timeout); time.Now().Before(deadline); time.Sleep(pollInterval) {
		targets, err := chromedp.Targets(t.Context())
		if err != nil {
			return nil, err
		}
		for _, info := range targets {
			if info.Type == "iframe" && string(info.ParentFrameID) == own && strings.HasPrefix(info.URL, prefix) {
				return &Tab{browsertest.Attach(t.Context(), chromedp.WithTargetID(info.TargetID)), t.downloads}, nil
			}
		}
	}
	return nil, fmt.Errorf("after %v there is no cross-site or sandboxed frame at %s", timeout, prefix)
}
