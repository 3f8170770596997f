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
}

// The exit statuses besides 0.
const (
	exitFailed      = 1
	exitBadInput    = 2
	exitInterrupted = 130
)

var commands = []struct {
	name, summary string
	run           func(context.Context, environment, []string) error
}{
	{"serve", "build the site if needed, serve it and print its URL (the default)", serve},
	{"build", "write the static site to a folder", build},
	{"run", "compute the sensitivities of one case", run},
	{"sweep", "run a case over a range of one setting", sweep},
	{"shadow", "find a true solution at a changed parameter that stays near the trajectory", shadow},
	{"modes", "find the gains of the harmonic operator or of the resolvent", modes},
	{"lyapunov", "find the Lyapunov spectrum", lyapunov},
	{"figures", "save the plots of one of the page's views as SVG, PNG and CSV", figures},
}

// Main runs the command that args name and returns the exit status.
func Main(args []string, sources fs.FS, stdout, stderr io.Writer) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	// The heap is a few large arrays without pointers, so collecting often is
	// cheap, and keeps the peak near the estimate behind --memory.
	debug.SetGCPercent(20)
	return execute(ctx, environment{sources, stdout, stderr}, args)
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
		fmt.Fprint(env.stdout, "Shadowlab finds how a chaotic system's long-time averages respond to a parameter.\n\n")
		for _, command := range commands {
			fmt.Fprintf(env.stdout, "  shadowlab %-9s %s\n", command.name, command.summary)
		}
		fmt.Fprintln(env.stdout, "\nshadowlab COMMAND --help lists a command's flags, and shadowlab --version names this build.")
		return nil
	}
	for _, command := range commands {
		if command.name == name {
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

// parseFlags parses args, which must all be flags. After printing the help it
// returns flag.ErrHelp.
func parseFlags(env environment, flags *flag.FlagSet, args []string) error {
	flags.SetOutput(io.Discard)
	err := flags.Parse(args)
	switch {
	case errors.Is(err, flag.ErrHelp):
		var list strings.Builder
		flags.SetOutput(&list)
		flags.PrintDefaults()
		fmt.Fprintf(env.stdout, "usage: shadowlab %s [flags]%s", flags.Name(), strings.ReplaceAll("\n"+list.String(), "\n  -", "\n  --"))
		return err
	case err != nil:
		return usageErrorf("%v: see shadowlab %s --help", err, flags.Name())
	case flags.NArg() > 0:
		return usageErrorf("unexpected argument %q: see shadowlab %s --help", flags.Arg(0), flags.Name())
	}
	return nil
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
