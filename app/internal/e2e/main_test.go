//go:build !js

// Package e2e tests the built site in Chromium, and the installed program.
package e2e

import (
	"context"
	"fmt"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
	"time"

	"example.com/shadowlab/app/internal/browsertest"
	"example.com/shadowlab/app/internal/site"
)

const (
	// cheapCase computes in a moment.
	cheapCase = "#L=32&T=20&runs=1"
	// patience is how long a test waits for the page, generous for a busy machine.
	patience = 3 * time.Minute
)

// The package's tests share these.
var (
	builtSite *site.Site
	siteURL   string // where builtSite is served; it ends with a slash
	browser   *browsertest.Browser
)

func TestMain(m *testing.M) {
	if err := runTests(m); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func runTests(m *testing.M) (err error) {
	ctx := context.Background()
	if builtSite, err = browsertest.BuildSite(ctx); err != nil {
		return err
	}
	server := httptest.NewServer(builtSite)
	defer server.Close()
	siteURL = server.URL + "/"
	// Most tabs are too short-lived to repay the optimising compiler, so it takes only the hottest code.
	if browser, err = browsertest.Start(ctx, "js-flags=--wasm-tiering-budget=200000000"); err != nil {
		return err
	}
	defer browser.Close()
	m.Run() // the test binary exits with its status
	return nil
}

// openCase opens the playground at a fragment such as cheapCase, and waits for its result.
func openCase(t *testing.T, fragment string) *Tab {
	t.Helper()
	tab := open(t, siteURL+fragment, browsertest.Options{})
	waitFor(t, tab, browsertest.Done)
	return tab
}

func waitFor(t *testing.T, tab *Tab, condition string) {
	t.Helper()
	must(t, tab.Wait(condition, patience))
}

func eval[T any](t *testing.T, tab *Tab, expression string) T {
	t.Helper()
	value, err := browsertest.Eval[T](tab.Tab, expression)
	must(t, err)
	return value
}

func wantNoErrors(t *testing.T, tab *Tab) {
	t.Helper()
	if errors := tab.Errors(); len(errors) > 0 {
		t.Errorf("the console holds errors:\n%s", strings.Join(errors, "\n"))
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
