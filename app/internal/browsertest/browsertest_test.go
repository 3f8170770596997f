//go:build !js

package browsertest

import (
	"bytes"
	"fmt"
	"image/png"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

const testPage = `<!doctype html><link rel="icon" href="data:,">
<button style="height: 50px" onclick="this.textContent = event.pointerType">Press</button>
<div style="height: 2000px"></div>`

func TestTab(t *testing.T) {
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, testPage) }))
	defer server.Close()
	browser, err := Start(t.Context())
	check(err)
	defer browser.Close()
	tab, err := browser.Open(server.URL, Options{Width: 360, Height: 500, Dark: true, Touch: true})
	check(err)
	defer tab.Close()
	holds := func(condition string) {
		t.Helper()
		check(tab.Wait(condition, 20*time.Second))
	}

	holds(`innerWidth === 360 && matchMedia("(prefers-color-scheme: dark)").matches`)
	point, err := Eval[struct{ X int }](tab, "Promise.resolve({x: 3})")
	if err != nil || point.X != 3 {
		t.Errorf("got %v, %v, want the promised value", point, err)
	}
	for _, expression := range []string{"undefined", "null", "NaN", "missing.name", "Promise.reject(1)"} {
		if value, err := Eval[float64](tab, expression); err == nil {
			t.Errorf("%s is %v, want an error", expression, value)
		}
	}

	check(tab.Do("tapping", chromedp.TapXY(20, 20)))
	holds(`document.querySelector("button").textContent === "touch"`)

	shot, err := tab.Screenshot(true)
	check(err)
	if size, err := png.DecodeConfig(bytes.NewReader(shot)); err != nil || size.Height < 2000 {
		t.Errorf("the full screenshot is %d high: %v", size.Height, err)
	}

	check(tab.Run(`console.log("chat"); console.error("fault"); reportError(new Error("thrown"))`))
	errors := tab.Errors()
	if len(errors) != 2 || errors[0] != "error: fault" || !strings.Contains(errors[1], "thrown") || !slices.Contains(tab.Console(), "log: chat") {
		t.Errorf("the errors are %q, of %q", errors, tab.Console())
	}
	if err := tab.Wait("false", 50*time.Millisecond); err == nil || !strings.Contains(err.Error(), "fault") {
		t.Errorf("got %v, want a timeout that quotes the console", err)
	}
}
