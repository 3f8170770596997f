package view

import (
	"context"
	"sync"

	"example.com/shadowlab/app/internal/job"
)

// Workers returns how many of the plan's jobs may run at once, of at most limit,
// without passing the memory limit together.
func (p *Plan) Workers(limit int) int {
	bytes, _ := p.Cost()
	return max(1, min(limit, int(p.Case.MemoryLimit/max(1, bytes))))
}

// Compute builds the whole view in this process. If ctx ends it returns what it has.
func (p *Plan) Compute(ctx context.Context, workers int, file job.File, report func(float64)) Page {
	store, executors := job.NewStore(), make([]job.Executor, p.Workers(workers))
	for {
		page := p.Build(store)
		missing, asked := store.EndRound()
		if state := p.State; page.Next.Name != "" && state.Set(page.Next.Name, page.Next.Value) == nil {
			if next, err := NewPlan(state, 0); err == nil {
				p = next
				continue
			}
		}
		if len(missing) == 0 || ctx.Err() != nil {
			return page
		}
		var group sync.WaitGroup
		var mutex sync.Mutex // guards store and left
		queue, left := make(chan job.Request, len(missing)), len(missing)
		for _, r := range missing {
			queue <- r
		}
		close(queue)
		for i := range executors {
			group.Go(func() {
				for r := range queue {
					reply := executors[i].Do(ctx, r, file, func(float64) {})
					if ctx.Err() != nil {
						return
					}
					mutex.Lock()
					store.Put(r, reply)
					left--
					report(1 - float64(left)/float64(asked))
					mutex.Unlock()
				}
			})
		}
		group.Wait()
	}
}
