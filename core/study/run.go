package study

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"example.com/shadowlab/core/internal/progress"
)

// Run solves a case for each of its seeds. A seed or a method that fails is
// recorded in the result, and the others go on. The error is for a case that is
// refused, for one in which nothing succeeded, and for a context that ended; in
// the last two the result holds the seeds that finished.
func Run(ctx context.Context, c Case) (*Result, error) {
	results, err := runAll(ctx, []Case{c})
	if results == nil {
		return nil, err
	}
	return results[0], err
}

// ForSeed returns the part of a case that one of its seeds runs. Its Methods can
// be empty, since some methods run on the first seeds alone.
func (c Case) ForSeed(seed int) Case {
	one := c
	one.Seed, one.Runs = seed, 1
	one.Methods = slices.DeleteFunc(slices.Clone(c.Methods), func(name string) bool {
		return !MethodNamed(name).runsOn(c, seed)
	})
	return one
}

// runAll runs every seed of every case on one set of workers, the first seeds of
// all the cases first.
func runAll(ctx context.Context, cases []Case) ([]*Result, error) {
	setups := make([]setup, len(cases))
	workers, total, most := cases[0].Workers, 0, 0
	if workers <= 0 {
		workers = runtime.GOMAXPROCS(0)
	}
	for i, c := range cases {
		s, err := c.setup()
		if err != nil {
			return nil, err
		}
		setups[i], total, most = s, total+s.Runs, max(most, s.Runs)
		workers = int(min(float64(workers), float64(s.MemoryLimit)/s.cost().bytes))
	}

	var (
		group errgroup.Group
		mutex sync.Mutex // guards what follows
		runs  = make([][]SeedResult, len(cases))
		done  float64
	)
	group.SetLimit(workers)
	for offset := 0; offset < most && ctx.Err() == nil; offset++ {
		for i, s := range setups {
			if offset >= s.Runs {
				continue
			}
			group.Go(func() (err error) {
				defer guard(&err) // for the caller's progress function
				own := 0.0
				report := func(fraction float64) {
					if fraction > own {
						mutex.Lock()
						defer mutex.Unlock()
						done, own = done+fraction-own, fraction
						_ = progress.Tick(ctx, done/float64(total)) // the seed's own Tick returns the error
					}
				}
				s.Case = s.ForSeed(s.Seed + offset)
				run := runSeed(progress.With(ctx, report), s)
				if ctx.Err() == nil {
					report(1)
					mutex.Lock()
					defer mutex.Unlock()
					runs[i] = append(runs[i], run)
				}
				return nil
			})
		}
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}

	results := make([]*Result, len(cases))
	for i, c := range cases {
		results[i] = Collect(c.withFile(), runs[i])
	}
	if err := ctx.Err(); err != nil {
		return results, err
	}
	if slices.ContainsFunc(results, func(r *Result) bool { return len(r.Summary) > 0 }) {
		return results, nil
	}
	return results, firstFailure(results[0])
}

func firstFailure(r *Result) error {
	run, method := r.Runs[0], r.Case.Methods[0]
	if run.Error != "" {
		return errors.New(run.Error)
	}
	return errors.New(method + ": " + run.Methods[method].Error)
}

func runSeed(ctx context.Context, s setup) SeedResult {
	total := s.cost().seconds
	shares := make([]float64, len(s.Methods))
	at := 1.0
	for i, m := range s.chosen() {
		shares[i] = m.cost(s).seconds / total
		at -= shares[i]
	}
	session, err := open(progress.Span(ctx, 0, at), s)
	if err != nil {
		return SeedResult{Seed: s.Seed, Average: Values{}, Methods: map[string]MethodResult{}, Error: err.Error()}
	}
	run := session.Seed()
	for i, m := range s.chosen() {
		// The result holds the error.
		run.Methods[m.Name], _ = session.solve(progress.Span(ctx, at, at+shares[i]), m, false)
		session.Close()
		at += shares[i]
	}
	return run
}
