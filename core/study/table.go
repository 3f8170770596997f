package study

import (
	"slices"
	"strconv"
	"strings"
)

// This file holds the table of settings. settings.go has what is done with it.

const (
	maxHarmonic = 100_000
	// A time may be in any unit. What a case costs is checked apart.
	shortest, longest = 1e-12, 1e12

	systemSetting = "system"
	methodSetting = "method"
	// parameterPrefix starts the name that a parameter always answers to.
	parameterPrefix = "p."
	// everyParameter is the value of wrt that asks for all the sensitivities.
	everyParameter = "all"
)

// newSettings returns the settings of a system, in the order in which links and
// JSON have them. The setting "system" is not among them, since its choices can grow.
func (m *model) newSettings() []Setting {
	var grid []Setting
	switch {
	case m.typed != nil:
		grid = []Setting{equationsSetting(), scalesSetting()}
		if m.resizable { // in any units
			grid = append(grid, gridSettings([2]float64{1e-12, 1e12}, [2]float64{1e-12, 1e12})...)
		}
	case m.resizable:
		grid = gridSettings([2]float64{1, 1e6}, [2]float64{0.01, 4})
	}
	wrt := Setting{
		Name: "wrt", Label: "Differentiate by",
		Help:    "the parameter to differentiate by, or all",
		Choices: append(parameterNames(m.info), everyParameter), prefix: parameterPrefix,
		get: func(c Case) string { return c.Wrt },
		set: func(c *Case, text string) error { c.Wrt = text; return nil },
	}
	// Programs were free to give a parameter the name of a setting that came later.
	common := slices.DeleteFunc(slices.Clone(commonSettings), func(s Setting) bool {
		return m.own && s.later && slices.Contains(parameterNames(m.info), s.Name)
	})
	others := slices.Concat([]Setting{{Name: systemSetting}, wrt}, grid, common)
	parameters := make([]Setting, len(m.Parameters))
	for i, r := range m.Parameters {
		s := Setting{Name: r.Name, Parameter: r.Name, Help: r.Meaning, Min: r.Min, Max: r.Max}
		if slices.ContainsFunc(others, func(other Setting) bool { return other.Name == s.Name }) {
			s.Name = parameterPrefix + s.Name
		}
		parameters[i] = number(s, func(c *Case) *float64 {
			// Copies of a case share the slice, so it is never written in place.
			own := m.info.Defaults()
			copy(own, c.Parameters)
			c.Parameters = own
			return &own[i]
		})
	}
	return slices.Concat(grid, parameters, []Setting{wrt}, common)
}

// gridSettings returns the settings of a grid, with the limits of its length and its spacing.
func gridSettings(length, dx [2]float64) []Setting {
	return []Setting{
		number(Setting{
			Name: "L", Label: "Length of the domain, L",
			Help: "length of the domain", Min: length[0], Max: length[1], FixedByFile: true,
		}, func(c *Case) *float64 { return &c.L }),
		number(Setting{
			Name: "dx", Label: "Grid spacing, dx",
			Help: "grid spacing", Min: dx[0], Max: dx[1], ReadsFile: true,
		}, func(c *Case) *float64 { return &c.Dx }),
		{
			Name: "window", Label: "Window of the averages",
			Help: "where the objectives average: x0:x1, or all", get: getWindow, set: setWindow,
		},
	}
}

// commonSettings holds the settings of every system. One that belongs to a
// method is defined beside that method.
var commonSettings = []Setting{
	number(Setting{
		Name: "T", Label: "Length of a run, T",
		Help: "length of the trajectory", Min: shortest, Max: longest, FixedByFile: true,
	}, func(c *Case) *float64 { return &c.T }),
	{
		Name: "q", Label: "Highest harmonic, q",
		Help: "highest harmonic: a number, a multiple of T such as 0.3T, or auto",
		Min:  1, Max: maxHarmonic, Integer: true, get: getQ, set: setQ,
	},
	diagonalsSetting,
	{Name: methodSetting, Help: "comma list of methods", get: getMethods, set: setMethods},
	nuSetting,
	iterationsSetting,
	rankSetting,
	number(Setting{
		Name: "seed", Label: "First seed",
		Help: "first seed", Max: 2e9, FixedByFile: true,
	}, func(c *Case) *int { return &c.Seed }),
	number(Setting{
		Name: "runs", Label: "Number of seeds",
		Help: "number of seeds", Min: 1, Max: 10000, FixedByFile: true,
	}, func(c *Case) *int { return &c.Runs }),
	number(Setting{
		Name: "spinup", Label: "Spin-up time",
		Help: "time discarded before the trajectory", Max: longest, FixedByFile: true,
	}, func(c *Case) *float64 { return &c.Spinup }),
	number(Setting{
		Name: "dt", Label: "Longest time step, dt",
		Help: "longest time step", Min: shortest / 1000, Max: longest, auto: "auto",
	}, func(c *Case) *float64 { return &c.Dt }),
	krylovSetting,
	coupledSetting,
	segmentSetting,
	fdLengthSetting,
	fdStepSetting,
	fdRunsSetting,
	spanSetting,
	averagingSetting,
	number(Setting{
		Name: "spread", Label: "Spread between starts",
		Help: "how far a seed moves each component of the start", Min: 1e-100, Max: 1e100, auto: "auto",
		FixedByFile: true, later: true,
	}, func(c *Case) *float64 { return &c.Spread }),
	sampleSetting,
	arraySetting,
	coarsenSetting,
	skipSetting,
}

// systemChoice returns the setting "system".
func (c Case) systemChoice() Setting {
	s := Setting{
		Name: systemSetting, Label: "Equation",
		Help: "the equation to solve", Choices: systemNames(), ofSystem: true,
		get: func(c Case) string { return c.System }, set: setSystem,
	}
	if !slices.Contains(s.Choices, c.System) && c.own != nil {
		s.Choices = append(s.Choices, c.System)
	}
	return s
}

// setSystem starts again from the system's default case, and keeps only what does
// not depend on the system.
func setSystem(c *Case, name string) error {
	if name != c.System {
		c.restart(named(name))
	}
	return nil
}

func (c *Case) restart(m *model) {
	next := m.newCase()
	next.Seed, next.Runs, next.FDRuns = c.Seed, c.Runs, c.FDRuns
	next.MemoryLimit, next.Workers = c.MemoryLimit, c.Workers
	*c = next
}

func getMethods(c Case) string { return strings.Join(c.Methods, ",") }

func getWindow(c Case) string {
	if c.Window == [2]float64{} {
		return "all"
	}
	return formatNumber(c.Window[0]) + ":" + formatNumber(c.Window[1])
}

func setWindow(c *Case, text string) error {
	if text == "all" || text == "" {
		c.Window = [2]float64{}
		return nil
	}
	left, right, _ := strings.Cut(text, ":")
	from, fromOK := parseFinite(left)
	to, toOK := parseFinite(right)
	if !fromOK || !toOK || from < 0 || from >= to {
		return badInput("window cannot be %q; use x0:x1 with 0 ≤ x0 < x1, such as 32:64, or all", clip(text))
	}
	c.Window = [2]float64{from, to}
	return nil
}

func getQ(c Case) string {
	if c.AutoQ {
		return "auto"
	}
	if c.Q == 0 {
		return formatNumber(c.Cutoff) + "T"
	}
	return strconv.Itoa(c.Q)
}

func setQ(c *Case, text string) error {
	if text == "auto" {
		c.Q, c.Cutoff, c.AutoQ = 0, c.model().info.Times.Cutoff, true
		return nil
	}
	if factor, ok := strings.CutSuffix(text, "T"); ok {
		if cutoff, ok := parseFinite(factor); ok && cutoff > 0 {
			c.Q, c.Cutoff, c.AutoQ = 0, cutoff, false
			return nil
		}
	}
	whole := Setting{Name: "q", Min: 1, Max: maxHarmonic, Integer: true, auto: "a multiple of T such as 0.3T, or auto"}
	q, err := whole.parseNumber(text)
	if err == nil {
		c.Q, c.AutoQ = int(q), false
	}
	return err
}

func setMethods(c *Case, text string) error {
	if text == "" {
		return errNoMethod
	}
	var chosen []string
	for name := range strings.SplitSeq(text, ",") {
		name = strings.TrimSpace(name)
		if _, err := findMethod(name); err != nil {
			return err
		}
		if !slices.Contains(chosen, name) {
			chosen = append(chosen, name)
		}
	}
	c.Methods = chosen
	return nil
}
