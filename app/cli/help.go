package cli

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"slices"
	"strings"
)

// example is some lines for a shell, and what they do.
type example struct{ does, lines string }

// group is a heading of the help, and the names of the flags under it.
type group struct {
	title string
	flags []string
}

// helpWidth is the length of a line of help, and helpIndent the column in which a flag's words start.
const helpWidth, helpIndent = 100, 24

func printOverview(w io.Writer) {
	fmt.Fprint(w, "Shadowlab finds how a chaotic system's long-time averages respond to a parameter.\n")
	printExamples(w, []example{serveCommand.examples[0], runCommand.examples[0], sweepCommand.examples[0]})
	fmt.Fprint(w, "\nCommands:\n")
	for _, command := range commands {
		fmt.Fprintf(w, "  shadowlab %-9s %s\n", command.name, command.summary)
	}
	fmt.Fprintln(w, "\nshadowlab COMMAND --help lists a command's flags, and shadowlab --version names this build.")
}

func printExamples(w io.Writer, examples []example) {
	fmt.Fprint(w, "\nExamples:\n")
	for _, e := range examples {
		fmt.Fprintf(w, "  # %s\n  %s\n", e.does, strings.ReplaceAll(e.lines, "\n", "\n  "))
	}
}

// parseFlags parses args, which must all be flags. If they ask for help, it prints the
// command's examples and the flags in groups, and returns flag.ErrHelp.
func parseFlags(env environment, flags *flag.FlagSet, args []string, groups func() []group) error {
	flags.SetOutput(io.Discard)
	err := flags.Parse(args)
	switch {
	case errors.Is(err, flag.ErrHelp):
		fmt.Fprintf(env.stdout, "shadowlab %s: %s\n", flags.Name(), env.command.summary)
		printExamples(env.stdout, env.command.examples)
		fmt.Fprintf(env.stdout, "\nusage: shadowlab %s [flags]\n", flags.Name())
		for _, g := range groups() {
			g.print(env.stdout, flags)
		}
		return err
	case err != nil:
		return usageErrorf("%v: see shadowlab %s --help", err, flags.Name())
	case flags.NArg() > 0:
		return usageErrorf("unexpected argument %q: see shadowlab %s --help", flags.Arg(0), flags.Name())
	}
	return nil
}

// flagNames returns the names of all the flags that are defined.
func flagNames(flags *flag.FlagSet) (names []string) {
	flags.VisitAll(func(f *flag.Flag) { names = append(names, f.Name) })
	return names
}

func (g group) print(w io.Writer, flags *flag.FlagSet) {
	if len(g.flags) > 0 {
		fmt.Fprintf(w, "\n%s:\n", g.title)
	}
	for _, name := range g.flags {
		f := flags.Lookup(name)
		value, usage := flag.UnquoteUsage(f)
		if !slices.Contains([]string{"", "0", "false"}, f.DefValue) {
			usage += " (default " + f.DefValue + ")"
		}
		value = strings.NewReplacer("float", "number", "int", "number").Replace(value)
		margin := fmt.Sprintf("  --%s %s ", name, strings.ToUpper(value))
		for line := range strings.Lines(usage) {
			for _, part := range wrap(strings.TrimRight(line, " \n"), helpWidth-helpIndent) {
				fmt.Fprintf(w, "%-*s%s\n", helpIndent, margin, part)
				margin = ""
			}
		}
	}
}

// wrap breaks a line at spaces. One that is indented is the row of a table, and is kept whole.
func wrap(line string, width int) []string {
	if len(line) <= width || line[0] == ' ' {
		return []string{line}
	}
	at := strings.LastIndex(line[:width+1], " ")
	if at < 0 {
		return []string{line}
	}
	return append([]string{line[:at]}, wrap(line[at+1:], width)...)
}
