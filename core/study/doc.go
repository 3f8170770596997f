// Package study computes how the long-time averages of a chaotic system respond
// to a parameter. It is the engine behind Shadowlab's page and command line.
//
// Start from a [Case]: one of [Systems], or [For] a system of your own. [Run]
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

	"example.com/shadowlab/core/internal/progress"
)

// WithProgress returns a context under which each call reports the fraction of
// its work that is done. Reports come often, one at a time.
func WithProgress(ctx context.Context, report func(fraction float64)) context.Context {
	if report == nil {
		return ctx
	}
	return progress.With(ctx, report)
}
