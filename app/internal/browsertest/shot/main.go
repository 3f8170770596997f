//go:build !js

// Command shot builds the site from the checkout and saves a screenshot of it:
//
//	go run ./app/internal/browsertest/shot [flags] FRAGMENT out.png
//
// It prints the page's console, and fails if that holds errors or if the page
// does not finish; the screenshot is saved all the same.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"net/http/httptest"
	"os"
	"strings"
	"time"

	"example.com/shadowlab/app/internal/browsertest"
)

var (
	width   = flag.Int("w", 1280, "width of the viewport")
	height  = flag.Int("h", 900, "height of the viewport")
	dark    = flag.Bool("dark", false, "prefer the dark colour scheme")
	full    = flag.Bool("full", false, "capture the whole page")
	script  = flag.String("js", "", "`code` to run once the page is ready; its value is awaited and printed")
	file    = flag.String("page", "", "the site's `file` to open, if not the playground")
	ready   = flag.String("wait", browsertest.Done, "JavaScript `condition` that the page is ready")
	timeout = flag.Duration("timeout", 30*time.Second, "how long to wait for that")
)

func main() {
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, "usage: shot [flags] FRAGMENT out.png")
		flag.PrintDefaults()
	}
	flag.Parse()
	if flag.NArg() != 2 {
		flag.Usage()
		os.Exit(2)
	}
	if err := shoot(context.Background(), strings.TrimPrefix(flag.Arg(0), "#"), flag.Arg(1)); err != nil {
		fmt.Fprintln(os.Stderr, "shot:", err)
		os.Exit(1)
	}
}

func shoot(ctx context.Context, fragment, out string) error {
	built, err := browsertest.BuildSite(ctx)
	if err != nil {
		return err
	}
	server := httptest.NewServer(built)
	defer server.Close()
	browser, err := browsertest.Start(ctx)
	if err != nil {
		return err
	}
	defer browser.Close()
	tab, err := browser.Open(server.URL+"/"+*file+"#"+fragment, browsertest.Options{Width: *width, Height: *height, Dark: *dark, Motion: true})
	if err != nil {
		return err
	}
	defer tab.Close()

	pageErr := exercise(tab)
	png, err := tab.Screenshot(*full)
	if err == nil {
		err = os.WriteFile(out, png, 0o644)
	}
	return errors.Join(pageErr, err)
}

// exercise waits for the page, runs the script, and waits for what that started.
func exercise(tab *browsertest.Tab) error {
	if err := tab.Wait(*ready, *timeout); err != nil {
		return err
	}
	if *script != "" {
		code, err := json.Marshal(*script)
		if err != nil {
			return err
		}
		value, err := browsertest.Eval[string](tab, "Promise.resolve((0, eval)("+string(code)+")).then(v => JSON.stringify(v) ?? '')")
		if err != nil {
			return err
		}
		fmt.Println(value)
		time.Sleep(200 * time.Millisecond) // for the page to leave its ready state
		if err := tab.Wait(*ready, *timeout); err != nil {
			return err
		}
	}
	for _, line := range tab.Console() {
		fmt.Fprintln(os.Stderr, line)
	}
	if count := len(tab.Errors()); count > 0 {
		return fmt.Errorf("the console holds %d errors", count)
	}
	return nil
}
