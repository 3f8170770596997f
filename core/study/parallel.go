package study

import (
	"context"
	"runtime"
	"sync"

	"golang.org/x/sync/errgroup"

	"example.com/shadowlab/core/internal/progress"
)

// workers returns how many goroutines may work on the case at once.
func (c Case) workers() int {
	if c.Workers <= 0 {
		return runtime.GOMAXPROCS(0)
	}
	return c.Workers
}

// inParallel does the tasks 0 … count−1, starting them in order, on at most so many
// goroutines. It reports their progress as one fraction, and starts none once ctx has ended.
func inParallel(ctx context.Context, workers, count int, task func(ctx context.Context, i int) error) error {
	var (
		group errgroup.Group
		mutex sync.Mutex // guards done
		done  float64
	)
	group.SetLimit(workers)
	for i := 0; i < count && ctx.Err() == nil; i++ {
		group.Go(func() (err error) {
			defer guard(&err) // for the caller's progress function
			own := 0.0
			report := func(fraction float64) {
				if fraction > own {
					mutex.Lock()
					defer mutex.Unlock()
					done, own = done+fraction-own, fraction
					_ = progress.Tick(ctx, done/float64(count)) // the task's own Tick returns the error
				}
			}
			if err = task(progress.With(ctx, report), i); ctx.Err() == nil {
				report(1)
			}
			return err
		})
	}
	return group.Wait()
}
