// Package cli is Shadowlab's command line. It is for the shadowlab command alone,
// and is not part of the library.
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
	"runtime/debug"
	"slices"
	"strings"
	"syscall"

	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/app/internal/view"
	"example.com/shadowlab/core/study"
)

// environment is what a command gets from its process.
type environment struct {
	sources        fs.FS
	stdout, stderr io.Writer
	command        command
}

// The exit statuses besides 0.
const (
	exitFailed      = 1
	exitBadInput    = 2
	exitInterrupted = 130
)

// command is one of the words that can follow "shadowlab".
type command struct {
	name, summary string
	examples      []example
	usage
	run func(context.Context, environment, []string) error
}

var commands = []command{
	serveCommand,
	buildCommand,
	runCommand,
	sweepCommand,
	mapCommand,
	shadowCommand,
	modesCommand,
	lyapunovCommand,
	figuresCommand,
	noticesCommand,
}

// Main runs the command that args name and returns the exit status.
func Main(args []string, sources fs.FS, stdout, stderr io.Writer) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	// The heap is a few large arrays without pointers, so collecting often is
	// cheap, and keeps the peak near the estimate behind --memory.
	debug.SetGCPercent(20)
	return execute(ctx, environment{sources: sources, stdout: stdout, stderr: stderr}, args)
}

func execute(ctx context.Context, env environment, args []string) int {
	err := dispatch(ctx, env, args)
	switch {
	case err == nil || errors.Is(err, flag.ErrHelp):
		return 0
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(env.stderr, "shadowlab: stopped early; any results above are those that had finished")
		return exitInterrupted
	}
	fmt.Fprintln(env.stderr, "shadowlab:", err)
	if errors.As(err, new(usageError)) || errors.Is(err, study.ErrInput) {
		return exitBadInput
	}
	return exitFailed
}

func dispatch(ctx context.Context, env environment, args []string) error {
	name := "serve"
	if len(args) > 0 && slices.Contains([]string{"--version", "-version", "version"}, args[0]) {
		return version(env)
	}
	if len(args) > 0 && (!strings.HasPrefix(args[0], "-") || slices.Contains([]string{"-h", "-help", "--help"}, args[0])) {
		name, args = strings.TrimLeft(args[0], "-"), args[1:]
	}
	if name == "help" || name == "h" {
		if len(args) > 0 {
			return dispatch(ctx, env, []string{args[0], "--help"})
		}
		printOverview(env.stdout)
		return nil
	}
	for _, command := range commands {
		if command.name == name {
			env.command = command
			return command.run(ctx, env, args)
		}
	}
	return usageErrorf("unknown command %q: see shadowlab help", name)
}

// usageError marks bad input.
type usageError struct{ error }

func usageErrorf(format string, a ...any) error {
	return usageError{fmt.Errorf(format, a...)}
}

// checkLink vets the link of a preset or of a lesson's step.
func checkLink(fragment string) error {
	state, faults := link.Parse(fragment)
	if faults != nil {
		return errors.New(strings.Join(faults, "; "))
	}
	_, err := view.NewPlan(state, 0)
	return err
}
