package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"strings"

	"example.com/shadowlab/core/study"
)

// harmonicReads names the settings that the harmonic operator's modes depend on.
var harmonicReads = []string{"wrt", "window", "q", "diagonals"}

var modesCommand = command{
	name: "modes", summary: "find the gains of the harmonic operator or of the resolvent", run: modes,
	usage: usage{reads: append([]string{"nu"}, harmonicReads...)},
	examples: []example{
		{"Find the 10 largest gains of the harmonic operator.", "shadowlab modes --count 10"},
		{"Find those of the mean flow's resolvent at one frequency.", "shadowlab modes --operator resolvent --omega 0.3"},
	},
}

var lyapunovCommand = command{
	name: "lyapunov", summary: "find the Lyapunov spectrum", run: lyapunov, usage: usage{reads: []string{"seed"}},
	examples: []example{
		{"Find all three exponents of Lorenz's system.", "shadowlab lyapunov --system lorenz63"},
		{"Find the first 8 of the Kuramoto–Sivashinsky equation, as JSON.", "shadowlab lyapunov --L 32 --count 8 --length 2000 --json"},
	},
}

// header starts the JSON of a command that is about one trajectory.
type header struct {
	Version int        `json:"version"`
	Case    study.Case `json:"case"`
}

// withoutMethods returns the case for an analysis, which checks its own memory and
// should not be refused for that of the case's methods.
func withoutMethods(c study.Case) study.Case {
	c.Methods = nil
	return c
}

// describeLengths gives the default length of a run for exponents, in each system.
func describeLengths() string {
	const segments = 1000 // as study.Session.Lyapunov takes
	var defaults []string
	for _, c := range builtIn() {
		defaults = append(defaults, fmt.Sprintf("for %s: %g", c.System, segments*c.Times().Segment))
	}
	return "the time to average over (default " + strings.Join(defaults, "; ") + ")"
}

func oneSeed(flags *caseFlags, c study.Case) error {
	if flags.has("runs") && c.Runs > 1 {
		return usageErrorf("%s looks at one trajectory; leave --runs out, and choose it with --seed", flags.Name())
	}
	return nil
}

// count returns --count, which if it was not given is at most the size.
func count(flags *caseFlags, value, size int) int {
	if flags.has("count") {
		return value
	}
	return min(value, size)
}

func modes(ctx context.Context, env environment, args []string) error {
	flags := newCaseFlags("modes")
	out := flags.output()
	operator := flags.String("operator", "harmonic", "the operator's `name`: harmonic or resolvent")
	omega := flags.Float64("omega", 0, "the resolvent's angular frequency")
	damped := flags.Bool("damped", false, "give the resolvent the eddy viscosity --nu")
	wanted := flags.Int("count", 5, "how many modes")
	c, err := flags.load(env, args)
	if err := cmp.Or(err, out.check(flags, ""), oneSeed(flags, c)); err != nil {
		return err
	}
	switch {
	case *operator == "harmonic" && (*omega != 0 || *damped):
		return usageErrorf("--omega and --damped belong to the resolvent; add --operator resolvent")
	case *operator == "harmonic":
		flags.noteIdle(env, "the harmonic operator", usage{reads: harmonicReads}, c)
		return harmonicModes(ctx, env, out, c, *wanted)
	case *operator != "resolvent":
		return usageErrorf("--operator cannot be %q; choose harmonic or resolvent", *operator)
	case flags.has("nu") && !*damped:
		return usageErrorf("the resolvent takes the eddy viscosity --nu only with --damped; add that")
	}
	flags.noteIdle(env, "the resolvent", usage{reads: []string{"nu"}}, c)
	result := struct {
		header
		Operator string         `json:"operator"`
		Omega    float64        `json:"omega"`
		Nu       float64        `json:"nu"`
		Gains    []float64      `json:"gains"`
		Warnings []string       `json:"warnings"`
		Findings study.Findings `json:"findings"`
	}{header: header{1, c}, Operator: "resolvent", Omega: *omega}
	if *damped {
		result.Nu = c.Nu
	}
	found, err := inSession(ctx, env, "modes", withoutMethods(c), func(ctx context.Context, s *study.Session) (*study.ResolventModes, error) {
		return s.ResolventModes(ctx, *omega, count(flags, *wanted, c.Layout().Size()), result.Nu)
	})
	if err != nil {
		return err
	}
	result.Gains, result.Warnings, result.Findings = found.Gains, found.Warnings, found.Findings
	return emit(env, out, result, func(w io.Writer) {
		printColumns(w, []string{"mode", fmt.Sprintf("gain at ω = %g", *omega)}, found.Gains)
		printParagraph(w, found.Warnings)
	})
}

func harmonicModes(ctx context.Context, env environment, out *output, c study.Case, count int) error {
	found, err := inSession(ctx, env, "modes", withoutMethods(c), func(ctx context.Context, s *study.Session) (*study.HarmonicModes, error) {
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
	return emit(env, out, result, func(w io.Writer) {
		names, columns := []string{"mode", "gain", "projection"}, [][]float64{found.Gains, found.Projections}
		for _, objective := range c.Objectives() {
			names, columns = append(names, derivative(c, objective)+" so far"), append(columns, found.Truncated[objective])
		}
		printColumns(w, names, columns...)
		var lines []string
		for _, objective := range c.Objectives() {
			lines = append(lines, fmt.Sprintf("%s from all modes: %.6g", derivative(c, objective), found.Full[objective]))
		}
		printParagraph(w, lines)
		printParagraph(w, found.Warnings)
	})
}

func lyapunov(ctx context.Context, env environment, args []string) error {
	flags := newCaseFlags("lyapunov")
	out := flags.output()
	wanted := flags.Int("count", 20, "how many exponents")
	length := flags.Float64("length", 0, describeLengths())
	c, err := flags.parse(env, args)
	if err := cmp.Or(err, out.check(flags, ""), oneSeed(flags, c)); err != nil {
		return err
	}
	found, err := inSession(ctx, env, "lyapunov", withoutMethods(c), func(ctx context.Context, s *study.Session) (*study.Lyapunov, error) {
		return s.Lyapunov(ctx, count(flags, *wanted, c.Layout().Size()), *length)
	})
	if err != nil {
		return err
	}
	result := struct {
		header
		*study.Lyapunov
	}{header{1, c}, found}
	return emit(env, out, result, func(w io.Writer) {
		printColumns(w, []string{"index", "exponent", "standard error"}, found.Exponents, found.StdErr)
		dimension := fmt.Sprintf("%.3g", found.KaplanYorke)
		if !found.Closed {
			dimension = "at least " + dimension + " (a larger --count would settle it)"
		}
		fmt.Fprintf(w, "\n%d positive; Kaplan–Yorke dimension %s\n", found.Positive, dimension)
		printParagraph(w, found.Warnings)
	})
}
