package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/shadowlab/app/internal/runfile"
	"example.com/shadowlab/app/internal/view"
	"example.com/shadowlab/core/study"
)

var shadowCommand = command{
	name: "shadow", summary: "find a true solution at a changed parameter that stays near the trajectory", run: shadow,
	usage: usage{reads: []string{"wrt", "window", "segment"}},
	examples: []example{
		{"Raise rho by 0.5, and compare the shadow with a run from the same start.", "shadowlab shadow --system lorenz63 --delta 0.5"},
		{"Save the runs for NumPy.", "shadowlab shadow --L 32 --T 50 --fields shadow.npz"},
	},
}

func shadow(ctx context.Context, env environment, args []string) error {
	flags := newCaseFlags("shadow")
	out := flags.output()
	delta := flags.Float64("delta", 0, "the change of the parameter --wrt (default: about a twentieth of its scale)")
	fields := flags.String("fields", "", "also save the three runs to this .npz `file`")
	c, err := flags.parse(env, args)
	if err := cmp.Or(err, out.check(flags, *fields), oneSeed(flags, c)); err != nil {
		return err
	}
	if !flags.has("delta") {
		*delta = withoutMethods(c).ShadowDelta()
	}
	var u *mat.Dense
	found, err := inSession(ctx, env, "shadow", withoutMethods(c),
		func(ctx context.Context, s *study.Session) (*study.Shadow, error) {
			u = s.Trajectory()
			return s.Shadow(ctx, *delta)
		})
	if err != nil {
		return err
	}
	result := struct {
		header
		*study.Shadow
	}{header{1, c}, found}
	if err := emit(env, out, result, func(w io.Writer) { printShadow(w, c, found) }); err != nil {
		return err
	}
	if *fields != "" {
		data, err := runfile.ShadowNPZ(c, u, found)
		if err != nil {
			return err
		}
		if err := writeFile(*fields, data); err != nil {
			return err
		}
	}
	if math.Abs(found.Delta-*delta) > 1e-9*math.Abs(*delta) {
		return fmt.Errorf("no shadow was found at δ = %g; the results are for δ = %.3g", *delta, found.Delta)
	}
	return nil
}

func printShadow(w io.Writer, c study.Case, s *study.Shadow) {
	fmt.Fprintf(w, "%s, seed %d: %s changed by δ = %g\n\n", c.System, c.Seed, view.Wrt(c), s.Delta)
	number := func(v float64) string { return fmt.Sprintf("%.4g", v) }
	rows := [][]string{
		{"", "shadow", "same start", "η's part"},
		{"furthest from u", number(slices.Max(s.Distance)), number(slices.Max(s.SameStartDistance))},
	}
	for _, name := range c.Objectives() {
		rows = append(rows,
			[]string{derivative(c, name), number(s.Slope[name]), number(s.SameStartSlope[name]), number(s.Dilation[name])})
	}
	printTable(w, rows)
	printParagraph(w, s.Warnings)
}
