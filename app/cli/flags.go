package cli

import (
	"context"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/app/internal/runfile"
	"example.com/shadowlab/core/study"
)

// caseFlags holds the flags of a command that takes a case.
type caseFlags struct {
	*flag.FlagSet
	given                     []study.Assignment
	trajectory, saved, memory string
	equations                 string
	workers                   int
	// own names the flags that are not the case's: those that the command adds, and the ones above.
	own []string
	// over is the range of a sweep that --case opened.
	over study.Range
}

func newCaseFlags(command string) *caseFlags {
	f := &caseFlags{FlagSet: flag.NewFlagSet(command, flag.ContinueOnError)}
	f.StringVar(&f.equations, link.Equations, "", "a `file` of your own equations, in place of a system")
	f.StringVar(&f.trajectory, "trajectory", "", "a `file` of samples to use in place of a seeded trajectory")
	f.StringVar(&f.saved, "case", "", "a saved run's JSON `file` to take the settings from")
	f.StringVar(&f.memory, "memory", "4GiB", "the most memory to use, as a `size` such as 500MiB or 16GiB")
	f.IntVar(&f.workers, "workers", 0, "how many seeds run at once (default: one for each core)")
	return f
}

// read parses the arguments. The parameters' flags are added last, since a
// parameter has its bare name only if the command has no other use for it.
func (f *caseFlags) read(env environment, args []string) error {
	chosen, err := chosenSystem(args)
	if err != nil {
		return err
	}
	f.own = slices.DeleteFunc(flagNames(f.FlagSet), func(name string) bool { return name == link.Equations || name == "workers" })
	f.setting(link.Scales, "scales of typed equations, as a saved run has them (default: from a pilot run)")
	// Another system's parameters are flags too, so that the case can say what is wrong with one.
	for _, c := range append([]study.Case{chosen}, builtIn()...) {
		for _, setting := range c.Settings() {
			f.describeOnce(c, setting, link.Key(setting))
			if long := "p." + setting.Parameter; setting.Parameter != "" && f.Lookup(long) == nil {
				f.setting(long, "the parameter "+setting.Parameter+", whatever else has that name")
			}
		}
	}
	// A case has a strength only once it has a push. Its long name is for when a parameter has the short one.
	for _, name := range []string{"strength", "s.strength", "s.push", "s.pushed"} {
		if f.Lookup(name) == nil {
			f.setting(name, "the parameter that multiplies the push (default 0)")
		}
	}
	groups := func() []group { return f.groups(env.command.usage, chosen) }
	if err := parseFlags(env, f.FlagSet, args, groups); err != nil || !f.has(link.Equations) {
		return err
	}
	if f.has("system") {
		return usageErrorf("--equations and --system both say what to solve; keep one")
	}
	f.given = append(f.given, study.Assignment{Name: link.Equations, Value: chosen.Get(link.Equations)})
	return nil
}

// describeOnce adds a flag for one of a case's settings, unless there is one of
// that name. Its help gives the default of each system.
func (f *caseFlags) describeOnce(c study.Case, setting study.Setting, name string) {
	if f.Lookup(name) != nil {
		return
	}
	if c.NeedsScales() && setting.Parameter == "" { // its defaults are not known yet
		f.setting(name, describe(setting))
		return
	}
	first := setting.Value(c)
	defaults := "default " + first
	for _, other := range builtIn() {
		if value := other.Get(name); value != "" && value != first && name != "system" && c.System == study.Default().System {
			defaults += "; for " + other.System + ": " + value
		}
	}
	f.setting(name, describe(setting)+"("+defaults+")")
}

func describe(setting study.Setting) string {
	if setting.Choices != nil && setting.Name != "wrt" {
		return setting.Help + ": " + strings.Join(setting.Choices, ", ") + " "
	}
	if setting.Name != "method" {
		return setting.Help + " "
	}
	help := setting.Help + ":"
	for _, m := range study.Methods() {
		help += fmt.Sprintf("\n  %-12s %s", m.Name, m.Help)
	}
	return help + "\n"
}

func (f *caseFlags) setting(name, help string) {
	f.Func(name, help, func(value string) error {
		f.given = append(f.given, study.Assignment{Name: name, Value: value})
		return nil
	})
}

// has reports whether a flag was given.
func (f *caseFlags) has(name string) (given bool) {
	f.Visit(func(flag *flag.Flag) { given = given || flag.Name == name })
	return given
}

// parse returns the case that the arguments describe, and notes the flags that the command has no use for.
func (f *caseFlags) parse(env environment, args []string) (study.Case, error) {
	c, err := f.load(env, args)
	if err == nil {
		f.noteIdle(env, f.Name(), env.command.usage, c)
	}
	return c, err
}

// load is parse without the notes.
func (f *caseFlags) load(env environment, args []string) (study.Case, error) {
	if err := f.read(env, args); err != nil {
		return study.Case{}, err
	}
	c := study.Default()
	return c, f.apply(&c, c.Set)
}

// apply brings the flags to c. set takes each setting, and may know more names
// than c does.
func (f *caseFlags) apply(c *study.Case, set func(name, value string) error) (err error) {
	if f.saved != "" {
		if *c, err = f.openSaved(); err != nil {
			return err
		}
	}
	for _, a := range study.InOrder(f.given) {
		if err := set(a.Name, a.Value); err != nil {
			return usageError{err}
		}
	}
	if c.MemoryLimit, err = parseSize(f.memory); err != nil {
		return err
	}
	if c.Workers = f.workers; c.Workers < 0 {
		return usageErrorf("--workers cannot be %d; use 1 or more", f.workers)
	}
	if *c, err = c.WithScales(context.Background()); err != nil || f.trajectory == "" {
		return err
	}
	return f.readTrajectory(c)
}

func (f *caseFlags) openSaved() (study.Case, error) {
	file, err := openInput("case", f.saved)
	if err != nil {
		return study.Case{}, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, runfile.MaxBytes))
	if err != nil {
		return study.Case{}, err
	}
	saved, err := runfile.Open(data)
	if err != nil {
		return study.Case{}, usageErrorf("%s: %w", f.saved, err)
	}
	if saved.Trajectory != "" && f.trajectory == "" {
		return study.Case{}, usageErrorf("%s was run on the file %q; give that with --trajectory", f.saved, saved.Trajectory)
	}
	f.over = saved.Over
	return saved.Case, nil
}

func openInput(flagName, path string) (*os.File, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return nil, usageErrorf("--%s: %s is a folder; name a file", flagName, path)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, usageErrorf("--%s: %w; check the path", flagName, err)
	}
	return file, nil
}

func (f *caseFlags) readTrajectory(c *study.Case) error {
	file, err := openInput("trajectory", f.trajectory)
	if err != nil {
		return err
	}
	defer file.Close()
	asked := *c
	if err := c.ReadTrajectory(file, filepath.Base(f.trajectory)); err != nil {
		return err
	}
	// The file may have brought settings, or another system. Those of the flags still hold.
	read := *c
	for _, a := range study.InOrder(f.given) {
		setting, unknown := c.Setting(a.Name)
		_, isOption := link.FindOption(a.Name)
		switch {
		case isOption, setting.FixedByFile, a.Name == "system" && a.Value == asked.System:
		case unknown != nil:
			return usageErrorf("%s makes the system %s, which has no %s; leave the flag out", f.trajectory, c.System, a.Name)
		default:
			if err := c.Set(a.Name, a.Value); err != nil {
				return usageError{err}
			}
		}
	}
	*c = c.WithTrajectoryOf(read)
	for _, a := range f.given {
		if setting, _ := c.Setting(a.Name); setting.FixedByFile && asked.Get(a.Name) != c.Get(a.Name) {
			return usageErrorf("--%s is %s, but %s makes it %s; leave the flag out", a.Name, a.Value, f.trajectory, c.Get(a.Name))
		}
	}
	return nil
}

func parseSize(text string) (int64, error) {
	number := strings.TrimRight(strings.ToUpper(text), "KMGTIB ")
	unit := strings.TrimSuffix(strings.TrimSuffix(strings.TrimSpace(strings.ToUpper(text)[len(number):]), "B"), "I")
	power := slices.Index([]string{"K", "M", "G", "T"}, unit) + 1
	size, err := strconv.ParseFloat(number, 64)
	if size *= math.Pow(1024, float64(power)); err != nil || power == 0 || !(1 <= size && size < 1<<60) {
		return 0, usageErrorf("--memory cannot be %q; use a size with a unit, such as 500MiB or 16GiB", text)
	}
	return int64(size), nil
}
