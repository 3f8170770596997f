package study

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"sort"
	"sync"

	"example.com/shadowlab/core/internal/progress"
)

// Run solves a case for each of its seeds. A seed or a method that fails is
// recorded in the result, and the others go on. The error is for a case that is
// refused, for a method that failed on every seed, which is [ErrNoResult], and
// for a context that ended. In the last two the result holds what finished.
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
		return !c.runs(name, seed)
	})
	return one
}

// runAll runs every seed of every case on one set of workers, the first seeds of
// all the cases first. A method that Streams comes last, and has all the workers.
func runAll(ctx context.Context, cases []Case) ([]*Result, error) {
	setups := make([]setup, len(cases))
	workers, streaming, total := cases[0].workers(), 0.0, 0.0
	for i, c := range cases {
		c, err := c.WithScales(progress.Span(ctx, 0, 0))
		if err != nil {
			return nil, err
		}
		s, err := c.setup(ctx)
		if cases[i] = c; err != nil {
			return nil, err
		}
		setups[i] = s
		workers = int(min(float64(workers), float64(s.MemoryLimit)/s.cost().Bytes))
		seed := s.only(false).cost().Seconds
		last := s.cost().Seconds - seed
		streaming, total = streaming+last, total+last+float64(s.Runs)*seed
	}
	share := 1 - streaming/total
	runs, err := runSeeds(progress.Span(ctx, 0, share), setups, workers)
	if err != nil {
		return nil, err
	}
	results := make([]*Result, len(cases))
	for i, c := range cases {
		finished := stream(progress.Part(progress.Span(ctx, share, 1), i, len(cases)), setups[i], runs[i])
		results[i] = Collect(c.withFile(), runs[i])
		results[i].Incomplete = results[i].Incomplete || !finished
	}
	if err := ctx.Err(); err != nil {
		return results, err
	}
	for _, method := range cases[0].Methods {
		if !slices.ContainsFunc(results, func(r *Result) bool { return r.Has(method) }) {
			return results, noResult{firstFailure(results[0], method)}
		}
	}
	return results, nil
}

// only returns the setup with those of its methods that stream, or that do not.
func (s setup) only(streams bool) setup {
	s.Methods = slices.DeleteFunc(slices.Clone(s.Methods), func(name string) bool {
		return MethodNamed(name).Streams != streams
	})
	return s
}

// runSeeds returns the seeds of each case that finished, without the methods that stream.
func runSeeds(ctx context.Context, setups []setup, workers int) ([][]SeedResult, error) {
	type task struct{ index, seed int }
	var tasks []task
	for i, s := range setups {
		for offset := range s.Runs {
			tasks = append(tasks, task{i, s.Seed + offset})
		}
	}
	turn := func(t task) int { return t.seed - setups[t.index].Seed }
	sort.SliceStable(tasks, func(i, j int) bool { return turn(tasks[i]) < turn(tasks[j]) })
	var mutex sync.Mutex // guards runs
	runs := make([][]SeedResult, len(setups))
	return runs, progress.InParallel(ctx, workers, len(tasks), func(ctx context.Context, i int) error {
		at := tasks[i]
		s := setups[at.index].only(false)
		s.Case, s.work.Seed = s.ForSeed(at.seed), at.seed
		if run := runSeed(ctx, s); ctx.Err() == nil {
			mutex.Lock()
			defer mutex.Unlock()
			runs[at.index] = append(runs[at.index], run)
		}
		return nil
	})
}

// stream adds the methods that stream to the first seed's result, and reports whether
// they finished. One that is stopped adds what it has.
func stream(ctx context.Context, s setup, runs []SeedResult) (finished bool) {
	s = s.only(true)
	first := slices.IndexFunc(runs, func(run SeedResult) bool { return run.Seed == s.Seed })
	if len(s.Methods) == 0 || first < 0 || runs[first].Error != "" {
		return true
	}
	for name, r := range runSeed(ctx, s).Methods {
		if r.Sensitivity != nil || ctx.Err() == nil {
			runs[first].Methods[name] = r
		}
	}
	return ctx.Err() == nil
}

func firstFailure(r *Result, method string) error {
	run := r.Runs[0]
	if run.Error != "" {
		return errors.New(run.Error)
	}
	return errors.New(method + ": " + run.Methods[method].Error)
}

func runSeed(ctx context.Context, s setup) SeedResult {
	total := s.cost().Seconds
	shares := make([]float64, len(s.Methods))
	at := 1.0
	for i, m := range s.chosen() {
		shares[i] = m.Cost(s.work).Seconds / total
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

// workers returns how many goroutines may work on the case at once.
func (c Case) workers() int {
	if c.Workers <= 0 {
		return runtime.GOMAXPROCS(0)
	}
	return c.Workers
}
