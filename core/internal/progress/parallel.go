package progress

import (
	"context"
	"sync"

	"golang.org/x/sync/errgroup"
)

// InParallel does the tasks 0 … count−1, starting them in order, on at most so many
// goroutines. It reports their progress as one fraction, and starts none once ctx has ended.
func InParallel(ctx context.Context, workers, count int, task func(ctx context.Context, i int) error) error {
	var (
		group errgroup.Group
		mutex sync.Mutex // guards done
		done  float64
	)
	group.SetLimit(workers)
	for i := 0; i < count && ctx.Err() == nil; i++ {
		group.Go(func() (err error) {
			defer Guard(&err) // for the caller's progress function
			own := 0.0
			report := func(fraction float64) {
				if fraction > own {
					mutex.Lock()
					defer mutex.Unlock()
					done, own = done+fraction-own, fraction
					_ = Tick(ctx, done/float64(count)) // the task's own Tick returns the error
				}
			}
			if err = task(With(ctx, report), i); ctx.Err() == nil {
				report(1)
			}
			return err
		})
	}
	return group.Wait()
}
