// Package cli is Shadowlab's command line.
package cli

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/signal"
	"strings"
	"syscall"
)

// environment is what a command gets from its process.
type environment struct {
	sources        fs.FS
	stdout, stderr io.Writer
}

// Main runs the command that args name and returns the exit status: 2 for bad
// input and 1 for any other failure.
func Main(args []string, sources fs.FS, stdout, stderr io.Writer) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()

	err := dispatch(ctx, environment{sources, stdout, stderr}, args)
	if err == nil || errors.Is(err, flag.ErrHelp) {
		return 0
	}
	fmt.Fprintln(stderr, "shadowlab:", err)
	if errors.As(err, new(usageError)) {
		return 2
	}
	return 1
}

func dispatch(ctx context.Context, env environment, args []string) error {
	name := "serve"
	if len(args) > 0 && !strings.HasPrefix(args[0], "-") {
		name, args = args[0], args[1:]
	}
	switch name {
	case "serve":
		return serve(ctx, env, args)
	case "build":
		return build(ctx, env, args)
	}
	return usageErrorf("unknown command %q: use serve or build", name)
}

// usageError marks bad input.
type usageError struct{ error }

func usageErrorf(format string, a ...any) error {
	return usageError{fmt.Errorf(format, a...)}
}

// parseFlags parses args, which must all be flags. After printing the help it
// returns flag.ErrHelp.
func parseFlags(env environment, flags *flag.FlagSet, args []string) error {
	flags.SetOutput(io.Discard)
	err := flags.Parse(args)
	switch {
	case errors.Is(err, flag.ErrHelp):
		flags.SetOutput(env.stdout)
		flags.PrintDefaults()
		return err
	case err != nil:
		return usageErrorf("%v: see shadowlab %s --help", err, flags.Name())
	case flags.NArg() > 0:
		return usageErrorf("unexpected argument %q: see shadowlab %s --help", flags.Arg(0), flags.Name())
	}
	return nil
}

// checkLink vets the link of a preset or of a lesson's step.
func checkLink(link string) error {
	if !strings.Contains(link, "=") {
		return errors.New("it sets nothing: write it as key=value&key=value")
	}
	return nil
}
