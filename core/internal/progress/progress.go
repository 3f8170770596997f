package progress

import "context"

type key struct{}

// With returns a context whose computations call report with the fraction
// done, from 0 to 1.
func With(ctx context.Context, report func(fraction float64)) context.Context {
	return context.WithValue(ctx, key{}, report)
}

// Span returns a context for the stage that takes its parent from the
// fraction lo to the fraction hi.
func Span(ctx context.Context, lo, hi float64) context.Context {
	report, ok := ctx.Value(key{}).(func(float64))
	if !ok {
		return ctx
	}
	return With(ctx, func(fraction float64) { report(lo + fraction*(hi-lo)) })
}

// Part returns a context for stage i of n equal ones.
func Part(ctx context.Context, i, n int) context.Context {
	return Span(ctx, float64(i)/float64(n), float64(i+1)/float64(n))
}

// Tick reports the fraction done and returns the context's error. A
// computation calls it every millisecond or so: in a browser the callback is
// also a worker's only chance to hear that it should stop.
func Tick(ctx context.Context, fraction float64) error {
	if report, ok := ctx.Value(key{}).(func(float64)); ok {
		report(max(0, min(fraction, 1)))
	}
	return ctx.Err()
}
