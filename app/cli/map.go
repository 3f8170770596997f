package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	"example.com/shadowlab/core/study"
)

var mapCommand = command{
	name: "map", summary: "measure where a steady push changes each average, and judge the methods' predictions", run: pushMap,
	usage: usage{solves: true, reads: []string{"averaging", "pushed"}, ignores: []string{"wrt", "push", "strength"}},
	examples: []example{
		{"Push each variable of Lorenz's system in turn, with short runs.", "shadowlab map --system lorenz63 --method harmonic-ls --runs 5 --averaging 20000"},
		{"Save a quick, coarse map of a short KS.", "shadowlab map --L 32 --shapes 3 --averaging 60000 --runs 5 --out map.json"},
	},
}

// mapSeeds is the number of seeds, unless one is given. A method's map on one seed says little.
const mapSeeds = 20

func pushMap(ctx context.Context, env environment, args []string) error {
	flags := newCaseFlags("map")
	out := flags.output()
	shapes := flags.Int("shapes", 8, "how many smooth pushes to try on a field or a ring")
	c, err := flags.parse(env, args)
	if err := cmp.Or(err, out.check(flags, "")); err != nil {
		return err
	}
	if *shapes == 0 { // the library would take the default
		return usageErrorf("--shapes cannot be 0; use 1 or more")
	}
	if !flags.has("runs") && flags.trajectory == "" && flags.saved == "" {
		c.Runs = mapSeeds
	}
	m, err := withProgress(ctx, env, "map", func(ctx context.Context) (*study.MapResult, error) { return study.Map(ctx, c, *shapes) })
	if m == nil || m.Measured == nil {
		return err
	}
	if m.Variables != nil && flags.has("shapes") {
		noteIdle(env, "shapes", "here, since each variable is pushed in turn")
	}
	if err := cmp.Or(emit(env, out, m, func(w io.Writer) { printMap(w, m) }), err); err != nil {
		return err
	}
	for _, method := range m.Case.Methods {
		if m.Failed[method] > 0 && m.Methods[method] == nil {
			return fmt.Errorf("%s gave no map on any seed", method)
		}
	}
	return nil
}

func printMap(w io.Writer, m *study.MapResult) {
	const mostRows = 16
	printCase(w, m.Case, "", "")
	methods := slices.DeleteFunc(slices.Clone(m.Case.Methods), func(method string) bool { return m.Methods[method] == nil })
	where, every := "x", (len(m.X)+mostRows-1)/mostRows
	if m.Variables != nil {
		where, every = "push on", 1
	}
	for _, objective := range m.Case.Objectives() {
		measured, label := m.Measured[objective], "measured"
		if !measured.Confirmed {
			label += " (not confirmed)"
		}
		fmt.Fprintf(w, "Change of the average of %s for a unit push:\n", objective)
		rows := [][]string{append([]string{where, label}, methods...)}
		for i := (every - 1) / 2; i < len(m.X); i += every {
			row := []string{fmt.Sprintf("%.4g", m.X[i]), fmt.Sprintf("%.4g ± %.2g", measured.Value[i], measured.StdErr[i])}
			if m.Variables != nil {
				row[0] = m.Variables[i]
			}
			for _, method := range methods {
				row = append(row, fmt.Sprintf("%.4g", m.Methods[method][objective].Median[i]))
			}
			rows = append(rows, row)
		}
		printTable(w, rows)
		for _, method := range methods {
			fmt.Fprintf(w, "%s %s.\n", method, m.Verdict[method][objective].Text)
		}
		fmt.Fprintln(w)
	}
	if fmt.Fprintln(w, m.Resolution); every > 1 {
		fmt.Fprintf(w, "The tables show one point in %d, and --json has them all.\n", every)
	}
	printParagraph(w, m.Warnings)
}
