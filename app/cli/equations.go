package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/app/internal/view"
	"example.com/shadowlab/core/study"
)

// builtIn returns the systems that are not typed. Their parameters always have flags.
func builtIn() []study.Case {
	return slices.DeleteFunc(study.Systems(), func(c study.Case) bool { return c.Get(link.Equations) != "" })
}

// flagValue returns the last value of a flag, before the flags are known.
func flagValue(args []string, name string) (value string, found bool) {
	for i, arg := range args {
		key, attached, hasValue := strings.Cut(arg, "=")
		switch {
		case key != "-"+name && key != "--"+name:
		case hasValue:
			value, found = attached, true
		case i+1 < len(args):
			value, found = args[i+1], true
		}
	}
	return value, found
}

// chosenSystem returns the system that the arguments choose, since its parameters need flags.
// A fault in --system or --case is left to be reported with the others.
func chosenSystem(args []string) (study.Case, error) {
	c := study.Default()
	if path, found := flagValue(args, "case"); found {
		if saved, err := (&caseFlags{saved: path, trajectory: "any"}).openSaved(); err == nil {
			c = saved
		}
	}
	if name, found := flagValue(args, "system"); found {
		_ = c.Set("system", name)
	}
	path, found := flagValue(args, link.Equations)
	if !found {
		return c, nil
	}
	file, err := openInput(link.Equations, path)
	if err != nil {
		return c, err
	}
	defer file.Close()
	text, err := study.ReadEquations(file)
	// The echo of Windows's cmd keeps the quotes round its text.
	if line := strings.TrimSpace(text); strings.Count(line, `"`) == 2 && line[0] == '"' && line[len(line)-1] == '"' {
		text = line[1 : len(line)-1]
	}
	if err == nil {
		err = c.Set(link.Equations, text)
	}
	if fault := (*study.EquationError)(nil); errors.As(err, &fault) {
		return c, usageErrorf("%s: %w\n%s", path, err, view.PointAt(text, fault))
	} else if err != nil {
		return c, usageErrorf("%s: %w", path, err)
	}
	return c, nil
}

// scalesLine gives the note of typed equations, and what their pilot run has found. It is empty for other systems.
func scalesLine(c study.Case) string {
	if c.Get(link.Equations) == "" {
		return ""
	}
	return fmt.Sprintln(strings.TrimSpace(c.Description().Note + "\n" + view.Scales(c)))
}
