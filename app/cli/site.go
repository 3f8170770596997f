package cli

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"net"
	"net/http"
	"path/filepath"
	"strconv"
	"time"

	"example.com/shadowlab/app/internal/site"
)

const contentHelp = "a `folder` whose lessons/, presets/ and systems/ are added to the site"

var serveCommand = command{
	name: "serve", summary: "build the site if needed, serve it and print its URL (the default)", run: serve,
	examples: []example{
		{"Serve the playground, to open in a browser.", "shadowlab serve"},
		{"Take any port that is free.", "shadowlab serve --addr 127.0.0.1:0"},
	},
}

var buildCommand = command{
	name: "build", summary: "write the static site to a folder", run: build,
	examples: []example{{"Write the site to the folder public, for any file host.", "shadowlab build --out public"}},
}

// oneGroup puts all of a command's flags under one heading.
func oneGroup(flags *flag.FlagSet) func() []group {
	return func() []group { return []group{{"Flags", flagNames(flags)}} }
}

// serve builds the site and serves it from memory until ctx ends.
func serve(ctx context.Context, env environment, args []string) error {
	flags := flag.NewFlagSet("serve", flag.ContinueOnError)
	addr := flags.String("addr", "127.0.0.1:8000", "the `host:port` to listen on; port 0 picks a free one")
	contentDir := flags.String("content", "", contentHelp)
	if err := parseFlags(env, flags, args, oneGroup(flags)); err != nil {
		return err
	}

	// Listening comes first, so that a busy port is reported before the long compile.
	listener, err := listen(ctx, *addr)
	if err != nil {
		return err
	}
	defer listener.Close()
	built, err := buildSite(ctx, env, *contentDir)
	if err != nil {
		return err
	}

	server := &http.Server{Handler: built, ReadHeaderTimeout: 10 * time.Second}
	defer context.AfterFunc(ctx, func() { server.Close() })()
	fmt.Fprintln(env.stdout, browserURL(listener.Addr().(*net.TCPAddr)))
	fmt.Fprintln(env.stderr, "Open that address in a browser. Ctrl-C stops the server.")
	if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return fmt.Errorf("the server stopped: %w", err)
	}
	return nil
}

// build writes the static site to a folder.
func build(ctx context.Context, env environment, args []string) error {
	flags := flag.NewFlagSet("build", flag.ContinueOnError)
	out := flags.String("out", "dist", "the `folder` to write the site to")
	contentDir := flags.String("content", "", contentHelp)
	if err := parseFlags(env, flags, args, oneGroup(flags)); err != nil {
		return err
	}
	if *out == "" {
		return usageErrorf("--out is empty: name a folder, such as --out dist")
	}

	built, err := buildSite(ctx, env, *contentDir)
	if err != nil {
		return err
	}
	if err := built.Write(*out); err != nil {
		return blameInput(err)
	}
	fmt.Fprintf(env.stdout, "The site is in %s; %s holds all of it in one file.\n", *out, filepath.Join(*out, site.SingleFile))
	return nil
}

func buildSite(ctx context.Context, env environment, contentDir string) (*site.Site, error) {
	built, err := site.Build(ctx, site.Options{
		Sources:    env.sources,
		ContentDir: contentDir,
		CheckLink:  checkLink,
		Progress:   env.stderr,
	})
	return built, blameInput(err)
}

// blameInput gives the exit status of bad input to the faults that are the user's to mend.
func blameInput(err error) error {
	if errors.As(err, new(*site.InputError)) {
		return usageErrorf("%v", err)
	}
	return err
}

func listen(ctx context.Context, addr string) (net.Listener, error) {
	_, port, err := net.SplitHostPort(addr)
	if err == nil {
		_, err = strconv.ParseUint(port, 10, 16)
	}
	if err != nil {
		return nil, usageErrorf("--addr %q is not a host and a port from 0 to 65535: write it like 127.0.0.1:8000", addr)
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", addr)
	if err != nil {
		return nil, fmt.Errorf("%w: if another program has that port, stop it or pass --addr 127.0.0.1:0 to pick a free one", err)
	}
	return listener, nil
}

// browserURL is an address of the listener that a browser on this machine can open.
func browserURL(addr *net.TCPAddr) string {
	host := addr.IP.String()
	if addr.IP.IsUnspecified() {
		host = "localhost"
	}
	return "http://" + net.JoinHostPort(host, strconv.Itoa(addr.Port)) + "/"
}
