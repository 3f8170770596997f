package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"example.com/shadowlab/app/internal/runfile"
	"example.com/shadowlab/core/study"
)

var runCommand = command{
	name: "run", summary: "compute the sensitivities of one case", run: run, usage: usage{solves: true},
	examples: []example{
		{"Find a slope of Lorenz's system by shadowing, and judge it against the true slope.",
			"shadowlab run --system lorenz63 --method harmonic-ls,response"},
		{"Compare two methods over 5 trajectories of the Kuramoto–Sivashinsky equation.",
			"shadowlab run --c 0.8 --runs 5 --method harmonic,rbs"},
		{"Solve an equation of your own, and save the result.",
			`echo "x' = a - x^3; a = 8; average x" > mine.txt` + "\nshadowlab run --equations mine.txt --out result.json"},
	},
}

var sweepCommand = command{
	name: "sweep", summary: "run a case over a range of one setting", run: sweep, usage: usage{solves: true},
	examples: []example{
		{"Find the slopes at 4 values of the parameter c, from 0 to 1.2.", "shadowlab sweep --over c=0:1.2:4 --method harmonic"},
		{"See how the scatter falls as the trajectories lengthen.", "shadowlab sweep --system lorenz63 --over T=2,4,8 --runs 5"},
	},
}

func run(ctx context.Context, env environment, args []string) error {
	flags := newCaseFlags("run")
	out := flags.output()
	fields := flags.String("fields", "", "also save the first seed's u, v and η to this .npz `file`")
	c, err := flags.parse(env, args)
	if err := cmp.Or(err, out.check(flags, *fields)); err != nil {
		return err
	}
	announceCost(env, c)
	result, err := withProgress(ctx, env, "run", func(ctx context.Context) (*study.Result, error) { return study.Run(ctx, c) })
	if result == nil {
		return err
	}
	if len(result.Runs) == 0 {
		out.file = "" // a stop that came at once must not replace an earlier result
	}
	if err := cmp.Or(emit(env, out, result, func(w io.Writer) { printRun(w, result) }), err); err != nil {
		return err
	}
	if *fields != "" {
		data, err := inSession(ctx, env, "fields", c, func(ctx context.Context, s *study.Session) ([]byte, error) { return runfile.NPZ(ctx, s, c) })
		if err != nil {
			return err
		}
		if err := writeFile(*fields, data); err != nil {
			return err
		}
	}
	return unanswered(c, result)
}

// announceCost says what a long run will take before it starts.
func announceCost(env environment, cases ...study.Case) {
	seconds := 0.0
	for _, c := range cases {
		_, first := c.ForSeed(c.Seed).Cost()
		_, later := c.ForSeed(c.Seed + c.Runs - 1).Cost()
		seconds += first + later*float64(c.Runs-1)
	}
	if seconds <= 60 {
		return
	}
	wait := "a minute"
	if seconds >= 90 {
		wait = fmt.Sprintf("%.0f minutes", seconds/60)
	}
	fmt.Fprintf(env.stderr, "This takes roughly %s of one core. A coarser grid or fewer methods would be faster.\n", wait)
}

// unanswered returns the failure of a method that has no result at all.
func unanswered(c study.Case, results ...*study.Result) error {
	var failures []error
	for _, method := range c.Methods {
		if !slices.ContainsFunc(results, func(r *study.Result) bool { return r.Has(method) }) {
			first := results[0].Runs[0]
			failures = append(failures, fmt.Errorf("%s: %s", method, cmp.Or(first.Error, first.Methods[method].Error)))
		}
	}
	return errors.Join(failures...)
}

func sweep(ctx context.Context, env environment, args []string) error {
	flags := newCaseFlags("sweep")
	out := flags.output()
	text := flags.String("over", "", "the `range`: T=20:100:5 is 5 even steps, and T=25,50,100 is a list")
	c, err := flags.load(env, args)
	if err := cmp.Or(err, out.check(flags, "")); err != nil {
		return err
	}
	over := flags.over
	if *text != "" {
		if over, err = study.ParseRange(*text); err != nil {
			return err
		}
	}
	if over.Name == "" {
		return usageErrorf("a sweep needs a range, such as --over T=20:100:5")
	}
	announceCost(env, flags.noteSwept(env, c, over)...)
	result, err := withProgress(ctx, env, "sweep", func(ctx context.Context) (*study.SweepResult, error) { return study.Sweep(ctx, c, over) })
	if result == nil {
		return err
	}
	if !slices.ContainsFunc(result.Points, func(point *study.Result) bool { return len(point.Runs) > 0 }) {
		out.file = "" // as in run
	}
	if err := cmp.Or(emit(env, out, result, func(w io.Writer) { printSweep(w, result) }), err); err != nil {
		return err
	}
	return unanswered(c, result.Points...)
}

// noteSwept says which flags a sweep has no use for, and whether it varies something that is not used.
// It returns the sweep's cases.
func (f *caseFlags) noteSwept(env environment, c study.Case, over study.Range) []study.Case {
	cases, err := over.Cases(c)
	if err != nil {
		return nil // the sweep reports it
	}
	u := usage{solves: true}
	if !slices.ContainsFunc(cases, func(c study.Case) bool { return c.Uses(over.Name) }) {
		noteIdle(env, "over "+over.Name, u.whyIdle(f.Name(), c, over.Name))
	} else if f.has(over.Name) && !slices.Contains(f.own, over.Name) {
		noteIdle(env, over.Name, "here, since the sweep sets it")
	}
	f.noteIdle(env, f.Name(), u, cases...)
	return cases
}

// inSession does some work on the case's first trajectory.
func inSession[T any](ctx context.Context, env environment, what string, c study.Case, work func(context.Context, *study.Session) (T, error)) (T, error) {
	session, err := withProgress(ctx, env, "trajectory", func(ctx context.Context) (*study.Session, error) { return study.Open(ctx, c) })
	if err != nil {
		var none T
		return none, err
	}
	return withProgress(ctx, env, what, func(ctx context.Context) (T, error) { return work(ctx, session) })
}
