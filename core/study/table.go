package study

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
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
	// settingPrefix starts the name of a setting that has left its own to a parameter.
	settingPrefix = "s."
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
	// A push comes before its strength, as links and JSON are read in order.
	grid, common := append(grid, m.besideParameters(m.pushSettings())...), m.besideParameters(commonSettings)
	others := slices.Concat([]Setting{{Name: systemSetting}, wrt}, grid, common)
	parameters := make([]Setting, len(m.Parameters))
	for i, r := range m.Parameters {
		s := Setting{Name: r.Name, Parameter: r.Name, Help: r.Meaning, Min: r.Min, Max: r.Max}
		s.yields = m.pushable == nil && i == len(m.Parameters)-1 // the strength of a push
		if slices.ContainsFunc(others, func(other Setting) bool { return other.Name == s.Name }) {
			s.Name = parameterPrefix + s.Name
		}
		parameters[i] = number(s, func(c *Case) *float64 {
			// Copies of a case share the slice, so it is never written in place.
			own := c.model().info.Defaults()
			copy(own, c.Parameters)
			c.Parameters = own
			return &own[i]
		})
	}
	return slices.Concat(grid, parameters, []Setting{wrt}, common)
}

// besideParameters returns settings that leave the parameters their names. Programs and equations were
// free to give a parameter the name of a setting that came later.
func (m *model) besideParameters(settings []Setting) (kept []Setting) {
	for _, s := range settings {
		taken := slices.Contains(parameterNames(m.info), s.Name)
		if taken && s.yields {
			s.Name = settingPrefix + s.Name
		}
		if !taken || s.yields || !s.later || !m.own {
			kept = append(kept, s)
		}
	}
	return kept
}

// gridSettings returns the settings of a grid, with the limits of its length and its spacing.
func gridSettings(length, dx [2]float64) []Setting {
	return []Setting{
		number(Setting{
			Name: "L", Label: "Length of the domain, L",
			Help: "length of the domain", Min: length[0], Max: length[1], FixedByFile: true,
		}, func(c *Case) *float64 { return &c.L }),
		number(Setting{
			Name: "dx", Label: "Grid spacing, dx", scaled: true,
			Help: "grid spacing", Min: dx[0], Max: dx[1], ReadsFile: true,
		}, func(c *Case) *float64 { return &c.Dx }),
		{
			Name: "window", Label: "Window of the averages",
			Help: "where the objectives average: x0:x1, or all", get: getWindow, set: setWindow,
		},
	}
}

// commonSettings holds the settings of every system.
var commonSettings = []Setting{
	number(Setting{
		Name: "T", Label: "Length of a run, T", scaled: true,
		Help: "length of the trajectory", Min: shortest, Max: longest, FixedByFile: true,
	}, func(c *Case) *float64 { return &c.T }),
	{
		Name: "q", Label: "Highest harmonic, q",
		Help: "highest harmonic: a number, a multiple of T such as 0.3T, or auto",
		Min:  1, Max: maxHarmonic, Integer: true, get: getQ, set: setQ,
	},
	number(Setting{
		Name: "diagonals", Label: "Diagonals kept",
		Help: "diagonals of the Hill matrix kept on each side, up to 2q",
		Max:  2 * maxHarmonic, auto: "q", unset: -1,
	}, func(c *Case) *int { return &c.Diagonals }),
	{Name: methodSetting, Help: "comma list of methods", get: getMethods, set: setMethods},
	number(Setting{
		Name: "nu", Label: "Eddy viscosity, ν",
		Help: "eddy viscosity of rbs-damped", Max: 1000,
	}, func(c *Case) *float64 { return &c.Nu }),
	number(Setting{
		Name: "iterations", Label: "Iterations",
		Help: "stationary iterations of RbS, or of harmonic with fewer diagonals", Min: 1, Max: 1000,
	}, func(c *Case) *int { return &c.Iterations }),
	number(Setting{
		Name: "rank", Label: "RbS: rank",
		Help: "singular modes of each resolvent that RbS keeps", Min: 1, Max: 1e6, auto: "all",
	}, func(c *Case) *int { return &c.Rank }),
	number(Setting{
		Name: "seed", Label: "First seed",
		Help: "first seed", Max: 2e9, FixedByFile: true,
	}, func(c *Case) *int { return &c.Seed }),
	number(Setting{
		Name: "runs", Label: "Number of seeds",
		Help: "number of seeds", Min: 1, Max: 10000, FixedByFile: true,
	}, func(c *Case) *int { return &c.Runs }),
	number(Setting{
		Name: "spinup", Label: "Spin-up time", scaled: true,
		Help: "time discarded before the trajectory", Max: longest, FixedByFile: true,
	}, func(c *Case) *float64 { return &c.Spinup }),
	number(Setting{
		Name: "dt", Label: "Longest time step, dt",
		Help: "longest time step", Min: shortest / 1000, Max: longest, auto: "auto",
	}, func(c *Case) *float64 { return &c.Dt }),
	number(Setting{
		Name: "krylov", Label: "GMRES: Krylov vectors",
		Help: "Krylov vectors that rbs-gmres keeps", Min: 2, Max: 5000,
	}, func(c *Case) *int { return &c.Krylov }),
	number(Setting{
		Name: "coupled", Label: "GMRES: coupled harmonics",
		Help: "highest harmonic that the preconditioner of rbs-gmres couples fully",
		Max:  maxHarmonic, auto: "auto", unset: -1,
	}, func(c *Case) *int { return &c.Coupled }),
	number(Setting{
		Name: "segment", Label: "Length of a segment", scaled: true,
		Help: "length of a segment in mss, nilss, harmonic-ls and a shadow", Min: shortest, Max: longest,
	}, func(c *Case) *float64 { return &c.Segment }),
	number(Setting{
		Name: "fdlength", Label: "Finite difference: length", scaled: true,
		Help: "length of each of fd's two averages", Min: shortest, Max: 1000 * longest,
	}, func(c *Case) *float64 { return &c.FDLength }),
	number(Setting{
		Name: "fdstep", Label: "Finite difference: step",
		Help: "fd's change of the parameter to either side", Min: 1e-100, Max: 1e100, auto: "auto",
	}, func(c *Case) *float64 { return &c.FDStep }),
	number(Setting{
		Name: "fdruns", Label: "Finite difference: seeds",
		Help: "how many of the seeds run fd", Min: 1, Max: 10000, auto: "all",
	}, func(c *Case) *int { return &c.FDRuns }),
	number(Setting{
		Name: "span", Label: "Least squares: span",
		Help: "longest stretch that harmonic-ls solves at once", Min: shortest, Max: longest, auto: "auto",
		later: true, usedBy: diagnosis.LeastSquares,
	}, func(c *Case) *float64 { return &c.Span }),
	number(Setting{
		Name: "averaging", Label: "True slope: averaging time",
		Help: "total length of the runs that response fits", Min: shortest, Max: 1000 * longest,
		auto: "auto", later: true, usedBy: diagnosis.Response,
	}, func(c *Case) *float64 { return &c.Averaging }),
	number(Setting{
		Name: "spread", Label: "Spread between starts",
		Help: "how far a seed moves each component of the start", Min: 1e-100, Max: 1e100, auto: "auto",
		FixedByFile: true, later: true,
	}, func(c *Case) *float64 { return &c.Spread }),
	{
		Name: "stepper", Label: "Time stepper", Help: "time-stepping scheme", Choices: trajectory.Steppers, auto: "auto",
		later: true, yields: true,
		get: func(c Case) string { return cmp.Or(c.Stepper, "auto") },
		set: func(c *Case, text string) error { c.Stepper = strings.TrimPrefix(text, "auto"); return nil },
	},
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
	return diagnosis.Format(c.Window[0]) + ":" + diagnosis.Format(c.Window[1])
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
	if c.Q == 0 && c.Cutoff == unscaled && c.NeedsScales() {
		return unscaledQ
	}
	if c.Q == 0 {
		return diagnosis.Format(c.Cutoff) + "T"
	}
	return strconv.Itoa(c.Q)
}

func setQ(c *Case, text string) error {
	if text == "auto" {
		c.Q, c.Cutoff, c.AutoQ = 0, c.unpushed().newCase().Cutoff, true
		return nil
	}
	if text == unscaledQ && c.NeedsScales() {
		c.Q, c.Cutoff, c.AutoQ = 0, unscaled, false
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
		if err := checkMethod(name); err != nil {
			return err
		}
		if !slices.Contains(chosen, name) {
			chosen = append(chosen, name)
		}
	}
	c.Methods = chosen
	return nil
}
