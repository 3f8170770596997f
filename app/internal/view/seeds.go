package view

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"example.com/shadowlab/app/internal/job"
	"example.com/shadowlab/core/study"
)

// groups splits methods into the comma lists that make a job each. The quick ones
// share a job, and each other has its own, so that a slow one holds nothing up.
func groups(methods []string) []string {
	var together, apart []string
	for _, method := range methods {
		if study.MethodNamed(method).Quick {
			together = append(together, method)
		} else {
			apart = append(apart, method)
		}
	}
	if together == nil {
		return apart
	}
	return append([]string{strings.Join(together, ",")}, apart...)
}

// seed gathers one seed's numbers from its jobs. It reports whether any has given a
// result, and whether all have answered.
func (at point) seed(seed int, get func(job.Request) *job.Reply) (run study.SeedResult, begun, complete bool) {
	methods := map[string]study.MethodResult{}
	r := at.base
	r.Seed, complete = seed, true
	for _, r.Methods = range groups(at.c.ForSeed(seed).Methods) {
		if r.Methods == streaming {
			result, first, whole := at.streamed(get)
			complete = complete && whole
			if result.Sensitivity != nil || result.Error != "" {
				methods[streaming] = result
			}
			if first != nil && run.Average == nil {
				run = first.Seed
			}
			continue
		}
		reply := get(r)
		if reply == nil {
			complete = false
			continue
		}
		if failure := cmp.Or(reply.Error, reply.Seed.Error); failure != "" {
			for _, method := range r.MethodList() {
				methods[method] = study.MethodResult{Error: failure, Warnings: []string{}}
			}
			continue
		}
		run = reply.Seed
		maps.Copy(methods, run.Methods)
	}
	run.Seed, run.Methods = seed, methods
	return run, len(methods) > 0, complete
}

func (at point) collect(get func(job.Request) *job.Reply) *study.Result {
	var runs []study.SeedResult
	incomplete := false
	for seed := at.c.Seed; seed < at.c.Seed+at.c.Runs; seed++ {
		run, begun, complete := at.seed(seed, get)
		if begun {
			runs = append(runs, run)
		}
		incomplete = incomplete || !complete
	}
	result := study.Collect(at.c, runs)
	result.Incomplete = incomplete
	return result
}

// sensitivities returns a method's value on each seed where it has one.
func sensitivities(r *study.Result, method, objective string) (seeds []int, values []float64) {
	for _, run := range r.Runs {
		if value, ok := run.Methods[method].Sensitivity[objective]; ok {
			seeds, values = append(seeds, run.Seed), append(values, value)
		}
	}
	return seeds, values
}

// checkThePush is the finding that asks for long runs beside a shadow's slope by the strength.
const checkThePush study.Code = "push-pattern"

// tally counts the seeds on which a method ran, warned and failed.
type tally struct {
	ran, warned, failed int
	failure             string
}

func count(method string, results ...*study.Result) (t tally) {
	for _, r := range results {
		for _, run := range r.Runs {
			m, ok := run.Methods[method]
			switch {
			case !ok:
				continue
			case m.Error != "":
				t.failed, t.failure = t.failed+1, cmp.Or(t.failure, m.Error)
			case len(m.Findings) == 1 && m.Findings[0].Code == checkThePush && slices.Contains(r.Case.Methods, streaming): // that is being done
			case len(m.Warnings) > 0:
				t.warned++
			}
			t.ran++
		}
	}
	return t
}

// shown holds the fields of the seed that is shown.
type shown struct {
	*job.Reply // the first to arrive, for u
	solutions  map[string]job.Solution
	results    map[string]study.MethodResult
}

// fields asks for the shown seed's fields by the methods. Reply is nil until
// some have come.
func (b *builder) fields(methods []string) shown {
	s := shown{solutions: map[string]job.Solution{}, results: map[string]study.MethodResult{}}
	r := b.Request(job.Fields)
	lists := groups(methodsThat(methods, func(m study.Method) bool { return m.HasFields }))
	if len(lists) == 0 {
		lists = []string{""}
	}
	for _, r.Methods = range lists {
		if reply := b.ask(r); reply != nil {
			s.Reply = cmp.Or(s.Reply, reply)
			maps.Copy(s.solutions, reply.Solutions)
			maps.Copy(s.results, reply.Seed.Methods)
		}
	}
	return s
}

// numbers asks for a seed's numbers, unless they will come with its fields.
func (b *builder) numbers(r job.Request) *job.Reply {
	if r.Kind == job.Numbers && b.store.Wanted(r.As(job.Fields)) {
		return b.store.Peek(r)
	}
	return b.store.Ask(r)
}
