package cli

import (
	"cmp"
	"context"
	"flag"
	"fmt"

	"example.com/shadowlab/app/internal/view"
	"example.com/shadowlab/core/study"
)

// header starts the JSON of a command that is about one trajectory.
type header struct {
	Version int        `json:"version"`
	Case    study.Case `json:"case"`
}

// analysed returns the case with the one method whose memory an analysis needs.
func analysed(c study.Case, method string) study.Case {
	c.Methods = []string{method}
	return c
}

// count returns --count, which if it was not given is at most the size.
func count(flags *caseFlags, value, size int) int {
	given := false
	flags.Visit(func(f *flag.Flag) { given = given || f.Name == "count" })
	if given {
		return value
	}
	return min(value, size)
}

func modes(ctx context.Context, env environment, args []string) error {
	flags := newCaseFlags("modes")
	out := flags.output()
	operator := flags.String("operator", "harmonic", "harmonic or resolvent")
	omega := flags.Float64("omega", 0, "the resolvent's angular frequency")
	damped := flags.Bool("damped", false, "give the resolvent the eddy viscosity --nu")
	wanted := flags.Int("count", 5, "how many modes")
	c, err := flags.parse(env, args)
	if err := cmp.Or(err, checkOutput("out", out.file)); err != nil {
		return err
	}
	switch {
	case *operator == "harmonic" && (*omega != 0 || *damped):
		return usageErrorf("--omega and --damped belong to the resolvent; add --operator resolvent")
	case *operator == "harmonic":
		return harmonicModes(ctx, env, out, c, *wanted)
	case *operator != "resolvent":
		return usageErrorf("--operator cannot be %q; choose harmonic or resolvent", *operator)
	}
	result := struct {
		header
		Operator string    `json:"operator"`
		Omega    float64   `json:"omega"`
		Nu       float64   `json:"nu"`
		Gains    []float64 `json:"gains"`
	}{header: header{1, c}, Operator: "resolvent", Omega: *omega}
	if *damped {
		result.Nu = c.Nu
	}
	found, err := inSession(ctx, env, "modes", analysed(c, "tangent"), func(ctx context.Context, s *study.Session) (*study.ResolventModes, error) {
		return s.ResolventModes(ctx, *omega, count(flags, *wanted, view.StateSize(c)), result.Nu)
	})
	if err != nil {
		return err
	}
	result.Gains = found.Gains
	return emit(env, out, result, func() { printColumns(env.stdout, []string{"mode", "gain"}, found.Gains) })
}

func harmonicModes(ctx context.Context, env environment, out *output, c study.Case, count int) error {
	found, err := inSession(ctx, env, "modes", analysed(c, "harmonic"), func(ctx context.Context, s *study.Session) (*study.HarmonicModes, error) {
		return s.HarmonicModes(ctx, count)
	})
	if err != nil {
		return err
	}
	result := struct {
		header
		Operator string `json:"operator"`
		*study.HarmonicModes
	}{header{1, c}, "harmonic", found}
	return emit(env, out, result, func() {
		names, columns := []string{"mode", "gain", "projection"}, [][]float64{found.Gains, found.Projections}
		for _, objective := range c.Objectives() {
			names, columns = append(names, derivative(c, objective)+" so far"), append(columns, found.Truncated[objective])
		}
		printColumns(env.stdout, names, columns...)
	})
}

func lyapunov(ctx context.Context, env environment, args []string) error {
	flags := newCaseFlags("lyapunov")
	out := flags.output()
	wanted := flags.Int("count", 20, "how many exponents")
	length := flags.Float64("length", 0, "the time to average over (default for ks: 10000; for lorenz63: 500)")
	c, err := flags.parse(env, args)
	if err := cmp.Or(err, checkOutput("out", out.file)); err != nil {
		return err
	}
	found, err := inSession(ctx, env, "lyapunov", analysed(c, "tangent"), func(ctx context.Context, s *study.Session) (*study.Lyapunov, error) {
		return s.Lyapunov(ctx, count(flags, *wanted, view.StateSize(c)), *length)
	})
	if err != nil {
		return err
	}
	result := struct {
		header
		*study.Lyapunov
	}{header{1, c}, found}
	return emit(env, out, result, func() {
		printColumns(env.stdout, []string{"index", "exponent", "standard error"}, found.Exponents, found.StdErr)
		dimension := fmt.Sprintf("%.3g", found.KaplanYorke)
		if !found.Closed {
			dimension = "at least " + dimension + " (raise --count to fix it)"
		}
		fmt.Fprintf(env.stdout, "\n%d positive; Kaplan–Yorke dimension %s\n", found.Positive, dimension)
	})
}
