// Package study computes how the long-time averages of a chaotic system respond
// to a parameter. It is the engine behind Shadowlab's page and command line.
//
// Start from a [Case]: [KS], [Lorenz63], or [For] a system of your own. [Run]
// solves it for each of its seeds with each of its [Methods], and [Sweep] does
// so over a range of one setting. [Open] gives a [Session] on one trajectory,
// for fields, singular modes, adjoints and Lyapunov exponents.
//
// Every call is safe to use concurrently, stops when its context does, and
// returns an error where a system's own function panics. An error that comes
// from the settings and not from the computation wraps [ErrInput].
package study

import (
	"context"
	"errors"
	"fmt"

	"example.com/shadowlab/core/internal/progress"
)

// ErrInput marks a setting or a file that is refused before any work is done.
var ErrInput = errors.New("bad input")

type inputError struct{ error }

func (inputError) Is(target error) bool { return target == ErrInput }

func badInput(format string, a ...any) error { return inputError{fmt.Errorf(format, a...)} }

// guard, deferred, turns a panic into an error.
func guard(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("the computation panicked: %v; if the system is your own, system.Check tests its sizes and derivatives", cause)
	}
}

// WithProgress returns a context under which each call reports the fraction of
// its work that is done. Reports come often, one at a time.
func WithProgress(ctx context.Context, report func(fraction float64)) context.Context {
	return progress.With(ctx, report)
}
