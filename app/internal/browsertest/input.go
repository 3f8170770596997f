//go:build !js

package browsertest

import (
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"
)

// Click waits for the first element that a CSS selector matches to be visible,
// scrolls to it and clicks its middle with the mouse.
func (t *Tab) Click(selector string) error {
	return t.do("clicking "+selector, chromedp.Click(chromedp.CSS(selector)))
}

// ClickAt clicks a point of the viewport.
func (t *Tab) ClickAt(x, y float64) error {
	return t.do("clicking", chromedp.MouseClickXY(x, y))
}

// MoveTo moves the mouse to a point of the viewport.
func (t *Tab) MoveTo(x, y float64) error {
	return t.do("moving the mouse", chromedp.MouseEvent(chromedp.MouseMoved, x, y))
}

// Press presses each of the keys in turn, wherever the focus is. Package
// chromedp/kb names those that are not characters, such as kb.Tab.
func (t *Tab) Press(keys string, modifiers ...chromedp.Modifier) error {
	return t.do(fmt.Sprintf("pressing %q", keys), chromedp.KeyEvent(keys, chromedp.KeyModifiers(modifiers...)))
}

// Type types over the text of an input, and leaves the focus there.
func (t *Tab) Type(selector, text string) error {
	return t.do("typing in "+selector,
		chromedp.Focus(chromedp.CSS(selector)),
		chromedp.Evaluate[chromedp.Void]("document.activeElement.select()"),
		chromedp.KeyEvent(text))
}

// Upload chooses a file in an <input type="file">, which may be hidden.
func (t *Tab) Upload(selector, path string) error {
	path, err := filepath.Abs(path)
	if err != nil {
		return err
	}
	return t.do("uploading to "+selector, chromedp.SetUploadFiles(chromedp.CSS(selector), []string{path}))
}

func (t *Tab) allowDownloads() (err error) {
	if t.downloads, err = os.MkdirTemp("", "shadowlab-downloads-"); err != nil {
		return err
	}
	_, err = chromedp.CallBrowser(t.ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{
		Behavior:         browser.SetDownloadBehaviorBehaviorAllow,
		BrowserContextID: chromedp.FromContext(t.ctx).BrowserContextID,
		DownloadPath:     t.downloads,
	})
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
