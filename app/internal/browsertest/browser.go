//go:build !js

// Package browsertest drives the built site in headless Chromium, for tests,
// benchmarks and screenshots. It returns errors and does not import testing, so
// that programs can use it too.
//
// chromedp does not compile to WebAssembly, so a file that imports this package
// carries the build constraint !js.
package browsertest

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/chromedp/chromedp"

	"example.com/shadowlab/app/internal/site"
)

// Root returns the checkout that the working directory is in.
func Root() (string, error) {
	dir, err := os.Getwd()
	if err != nil {
		return "", err
	}
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir, nil
		}
	}
	return "", errors.New("there is no go.mod here or above: run this inside the Shadowlab checkout")
}

// BuildSite builds the site from the checkout. The result is an http.Handler.
func BuildSite(ctx context.Context) (*site.Site, error) {
	root, err := Root()
	if err != nil {
		return nil, err
	}
	return site.Build(ctx, site.Options{Sources: os.DirFS(root), Progress: os.Stderr})
}

// Browser is a running Chromium with a new profile.
type Browser struct {
	ctx  context.Context
	stop context.CancelFunc
}

// Start starts the Chromium that $CHROMIUM names, or else one on PATH. The
// flags, each "name" or "name=value", are added to its command line.
func Start(ctx context.Context, flags ...string) (*Browser, error) {
	path, err := findChromium()
	if err != nil {
		return nil, err
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(path),
		chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-component-update", true),
		// Otherwise each new window starts processes ahead of need, which costs
		// nearly as much as loading the page.
		chromedp.Flag("disable-features", "Translate,WebUIOmniboxPopup,WebUIOmniboxAimPopup,PreloadTopChromeWebUI,SpareRendererForSitePerProcess"),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), // as root, Chromium does not start with its sandbox
	)
	for _, flag := range flags {
		if name, value, ok := strings.Cut(flag, "="); ok {
			options = append(options, chromedp.Flag(name, value))
		} else {
			options = append(options, chromedp.Flag(name, true))
		}
	}
	allocator, stop := chromedp.NewExecAllocator(ctx, options...)
	browserCtx, _ := chromedp.NewContext(allocator) // stop ends this too
	if err := chromedp.Do(browserCtx); err != nil {
		stop()
		return nil, fmt.Errorf("starting %s: %w: set CHROMIUM to a browser that runs here", path, err)
	}
	return &Browser{browserCtx, stop}, nil
}

// Close ends the browser and removes its profile.
func (b *Browser) Close() {
	ctx, cancel := context.WithTimeout(b.ctx, 10*time.Second)
	defer cancel()
	_ = chromedp.Cancel(ctx) // if it will not close when asked, stop kills it
	b.stop()
}

func findChromium() (string, error) {
	if name := os.Getenv("CHROMIUM"); name != "" {
		path, err := exec.LookPath(name)
		if err != nil {
			return "", fmt.Errorf("CHROMIUM does not name a program: %w: correct it or unset it", err)
		}
		return path, nil
	}
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} { // as in build.sh
		if path, err := exec.LookPath(name); err == nil {
			return path, nil
		}
	}
	return "", errors.New("there is no chromium on PATH: run ./build.sh test, which installs it, or set CHROMIUM to the path of Chromium or Chrome")
}
