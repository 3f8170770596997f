package cli

import (
	"flag"
	"fmt"
	"slices"
	"strings"

	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/core/study"
)

// This file says which flags a command uses. Its help lists those, and any other gets a note.

// usage says what a command does with a case, besides finding its trajectory.
type usage struct {
	// solves says that it runs the case's methods, and reads names the flags that it has a use for itself.
	solves bool
	reads  []string
	// ignores names the flags that it has no use for, whatever the methods.
	ignores []string
}

// uses reports whether a flag can change what the command finds for a case.
func (u usage) uses(c study.Case, name string) bool {
	if !u.solves {
		c = withoutMethods(c)
	}
	if reads := slices.Contains(u.reads, name); reads || slices.Contains(u.ignores, name) {
		return reads
	}
	_, unknown := c.Setting(name)
	if name == "workers" {
		return u.solves
	}
	return unknown != nil || c.Uses(name)
}

// usersOf returns the methods that have a use for a setting.
func usersOf(c study.Case, name string) []string {
	return link.MethodsThat(func(m study.Method) bool {
		c.Methods = []string{m.Name}
		return c.Uses(name)
	})
}

// whyIdle returns the end of the note on a flag that is not used.
func (u usage) whyIdle(command string, c study.Case, name string) string {
	setting, _ := c.Setting(name)
	switch {
	case setting.ReadsFile:
		return "without --trajectory"
	case setting.FixedByFile && name != "runs":
		return "here, since the trajectory comes from a file"
	case !u.solves || slices.Contains(u.ignores, name):
		return "on " + command
	}
	return fmt.Sprintf("on %s; it is for %s", strings.Join(c.Methods, ", "), strings.Join(usersOf(c, name), ", "))
}

// noteIdle says which of the flags that were given are used for none of the cases.
func (f *caseFlags) noteIdle(env environment, what string, u usage, cases ...study.Case) {
	f.Visit(func(given *flag.Flag) {
		used := func(c study.Case) bool { return u.uses(c, given.Name) }
		if !slices.Contains(f.own, given.Name) && !slices.ContainsFunc(cases, used) {
			noteIdle(env, given.Name, u.whyIdle(what, cases[0], given.Name))
		}
	})
}

func noteIdle(env environment, name, why string) {
	fmt.Fprintf(env.stderr, "note: --%s has no effect %s.\n", name, why)
}

// groups sorts the flags that a command can use for a system, for its help.
func (f *caseFlags) groups(u usage, c study.Case) []group {
	common := []group{
		{"What to solve", []string{"system", link.Equations, "case", link.Scales}},
		{"Settings of " + c.System + " (add --system or --equations to see another's; --p.NAME always sets a parameter)", nil},
		{"What to find", []string{"wrt", "window", "method", "runs"}},
		{"The trajectory", []string{"T", "seed", "spinup", "spread", "dt", "stepper"}},
		{"Settings of the methods", nil},
		{"A trajectory from a file", []string{"trajectory", "sample", "array", "coarsen", "skip"}},
		{"A steady push", slices.DeleteFunc([]string{"push", "pushed", "strength"}, func(name string) bool {
			setting, _ := c.Setting(name)
			return setting.Parameter != "" && c.Get("s.strength") == "" || name == "pushed" && setting.Name == ""
		})},
		{"Output and limits", []string{"json", "out", "fields", "memory", "workers"}},
	}
	ofSystem, ofMethods := &common[1], &common[4]
	placed := func(name string) bool {
		return slices.ContainsFunc(common, func(g group) bool { return slices.Contains(g.flags, name) })
	}
	for _, setting := range c.Settings() {
		switch name := link.Key(setting); {
		case slices.Contains(f.own, name):
			ofSystem.flags = append(ofSystem.flags, "p."+name)
		case placed(name):
		case withoutMethods(c).Uses(name):
			ofSystem.flags = append(ofSystem.flags, name)
		default:
			ofMethods.flags = append(ofMethods.flags, name)
		}
	}
	c.Methods = link.MethodsThat(func(study.Method) bool { return true })
	for i, g := range common {
		common[i].flags = slices.DeleteFunc(g.flags, func(name string) bool {
			setting, unknown := c.Setting(name)
			if unknown != nil && name == "window" {
				return true
			}
			return f.Lookup(name) == nil || !setting.ReadsFile && !u.uses(c, name)
		})
	}
	return append([]group{{"Flags of " + f.Name(), slices.DeleteFunc(slices.Clone(f.own), placed)}}, common...)
}
