package study

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

const maxHarmonic = 100_000

// Setting describes one setting of a [Case]. Flags, links, JSON, the page's form
// and validation all derive from these.
type Setting struct {
	Name, Help string
	// Min and Max bound a number. They are both zero for other settings.
	Min, Max float64
	// Integer says that the number is whole.
	Integer bool
	// Choices lists the values of a setting that is not a number, if they are few.
	Choices []string

	// auto is the word that stands for the value unset, if there is one.
	auto  string
	unset float64
	get   func(Case) string
	set   func(*Case, string) error
}

// Value returns the setting's text in a case, as [Case.Get] does.
func (s Setting) Value(c Case) string {
	if s.get == nil {
		return ""
	}
	return s.get(c)
}

// Settings returns the settings that apply to the case's system.
func (c Case) Settings() []Setting {
	info, b := c.names(), c.builtin()
	table := []Setting{{
		Name: "system", Help: "the equation to solve", Choices: systemNames(),
		get: func(c Case) string { return c.System }, set: setSystem,
	}}
	if c.custom != nil {
		table[0].Choices = append(table[0].Choices, c.System)
	}
	if b.gridded {
		table = append(table,
			number(Setting{Name: "L", Help: "length of the domain", Min: 1, Max: 1e6}, func(c *Case) *float64 { return &c.L }),
			number(Setting{Name: "dx", Help: "grid spacing", Min: 0.01, Max: 4}, func(c *Case) *float64 { return &c.Dx }),
			Setting{Name: "window", Help: "where the objectives average: x0:x1, or all", get: getWindow, set: setWindow},
		)
	}
	for i, parameter := range info.Parameters {
		s := Setting{Help: "parameter", Min: -math.MaxFloat64, Max: math.MaxFloat64}
		if b.limits != nil {
			s = b.limits[i]
		}
		s.Name = parameter.Name
		table = append(table, number(s, func(c *Case) *float64 {
			// Copies of a case share the slice, so it is never written in place.
			own := info.Defaults()
			copy(own, c.Parameters)
			c.Parameters = own
			return &own[i]
		}))
	}
	return append(append(table, Setting{
		Name: "wrt", Help: "the parameter to differentiate by, or all", Choices: append(parameterNames(info), "all"),
		get: func(c Case) string { return c.Wrt }, set: func(c *Case, text string) error { c.Wrt = text; return nil },
	}), commonSettings...)
}

var commonSettings = []Setting{
	number(Setting{Name: "T", Help: "length of the trajectory", Min: 0.001, Max: 1e6}, func(c *Case) *float64 { return &c.T }),
	{
		Name: "q", Help: "highest harmonic: a number, or a multiple of T such as 0.3T", Min: 1, Max: maxHarmonic, Integer: true,
		get: getQ, set: setQ,
	},
	number(Setting{Name: "diagonals", Help: "diagonals of the Hill matrix kept on each side, up to 2q", Max: 2 * maxHarmonic, auto: "q", unset: -1},
		func(c *Case) *int { return &c.Diagonals }),
	{Name: "method", Help: "comma list of methods", get: func(c Case) string { return strings.Join(c.Methods, ",") }, set: setMethods},
	number(Setting{Name: "nu", Help: "eddy viscosity of rbs-damped", Max: 1000}, func(c *Case) *float64 { return &c.Nu }),
	number(Setting{Name: "iterations", Help: "stationary iterations of RbS, or of harmonic with fewer diagonals", Min: 1, Max: 1000},
		func(c *Case) *int { return &c.Iterations }),
	number(Setting{Name: "rank", Help: "singular modes of each resolvent that RbS keeps", Min: 1, Max: 1e6, auto: "all"},
		func(c *Case) *int { return &c.Rank }),
	number(Setting{Name: "seed", Help: "first seed", Max: 2e9}, func(c *Case) *int { return &c.Seed }),
	number(Setting{Name: "runs", Help: "number of seeds", Min: 1, Max: 10000}, func(c *Case) *int { return &c.Runs }),
	number(Setting{Name: "spinup", Help: "time discarded before the trajectory", Max: 1e6}, func(c *Case) *float64 { return &c.Spinup }),
	number(Setting{Name: "dt", Help: "longest time step", Min: 1e-9, Max: 1e6, auto: "auto"}, func(c *Case) *float64 { return &c.Dt }),
	number(Setting{Name: "krylov", Help: "Krylov vectors that rbs-gmres keeps", Min: 2, Max: 5000}, func(c *Case) *int { return &c.Krylov }),
	number(Setting{Name: "coupled", Help: "highest harmonic that the preconditioner of rbs-gmres couples fully", Max: maxHarmonic, auto: "auto", unset: -1},
		func(c *Case) *int { return &c.Coupled }),
	number(Setting{Name: "segment", Help: "segment length of mss and nilss", Min: 0.001, Max: 1e6}, func(c *Case) *float64 { return &c.Segment }),
	number(Setting{Name: "fdlength", Help: "length of each of fd's two averages", Min: 1, Max: 1e9}, func(c *Case) *float64 { return &c.FDLength }),
	number(Setting{Name: "fdstep", Help: "fd's change of the parameter to either side", Min: 1e-9, Max: 1000, auto: "auto"},
		func(c *Case) *float64 { return &c.FDStep }),
	number(Setting{Name: "fdruns", Help: "how many of the seeds run fd", Min: 1, Max: 10000, auto: "all"}, func(c *Case) *int { return &c.FDRuns }),
}

// number completes the setting for a numeric field.
func number[N int | float64](s Setting, field func(*Case) *N) Setting {
	s.Integer = N(1)/2 == 0
	s.get = func(c Case) string {
		v := float64(*field(&c))
		if s.auto != "" && (v == s.unset || s.unset < 0 && v < 0) {
			return s.auto
		}
		return formatNumber(v)
	}
	s.set = func(c *Case, text string) error {
		v, err := s.unset, error(nil)
		if s.auto == "" || text != s.auto && text != "auto" {
			v, err = s.parseNumber(text)
		}
		if err == nil {
			*field(c) = N(v)
		}
		return err
	}
	return s
}

func formatNumber(v float64) string {
	if v == math.Trunc(v) && math.Abs(v) < 1e15 {
		return strconv.FormatInt(int64(v), 10)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

func parseFinite(text string) (float64, bool) {
	v, err := strconv.ParseFloat(strings.ReplaceAll(strings.TrimSpace(text), "−", "-"), 64)
	return v, err == nil && !math.IsNaN(v-v)
}

func (s Setting) parseNumber(text string) (float64, error) {
	kind, or := "a number", ""
	if s.Integer {
		kind = "a whole number"
	}
	if s.auto != "" {
		or = ", or " + s.auto
	}
	v, ok := parseFinite(text)
	if !ok || v < s.Min || v > s.Max || s.Integer && v != math.Trunc(v) {
		return 0, badInput("%s cannot be %q; use %s from %s to %s%s", s.Name, clip(text), kind, formatNumber(s.Min), formatNumber(s.Max), or)
	}
	return v, nil
}

// clip shortens a user's text for a message.
func clip(text string) string {
	if runes := []rune(text); len(runes) > 40 {
		return string(runes[:40]) + "…"
	}
	return text
}

func (s Setting) parse(c *Case, text string) error {
	text = strings.TrimSpace(text)
	if s.Choices != nil && !slices.Contains(s.Choices, text) {
		return badInput("%s cannot be %q; choose one of %s", s.Name, clip(text), strings.Join(s.Choices, ", "))
	}
	return s.set(c, text)
}

func (c Case) setting(name string) (Setting, error) {
	table := c.Settings()
	names := make([]string, len(table))
	for i, s := range table {
		if names[i] = s.Name; s.Name == name {
			return s, nil
		}
	}
	return Setting{}, badInput("%q is not a setting of %s; its settings are %s", clip(name), c.System, strings.Join(names, ", "))
}

// Set sets one setting or parameter from its text, and on an error changes
// nothing. Another "system" brings that system's defaults, so set it first.
func (c *Case) Set(name, value string) error {
	s, err := c.setting(name)
	if err != nil {
		return err
	}
	return s.parse(c, value)
}

// Get returns the text that [Case.Set] takes for a setting's present value, or ""
// if there is no such setting.
func (c Case) Get(name string) string {
	s, _ := c.setting(name)
	return s.Value(c)
}

func setSystem(c *Case, name string) error {
	if name != c.System {
		next := Case{System: name}.builtin().newCase()
		next.Seed, next.Runs, next.FDRuns, next.MemoryLimit, next.Workers = c.Seed, c.Runs, c.FDRuns, c.MemoryLimit, c.Workers
		*c = next
	}
	return nil
}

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
	if c.Q == 0 {
		return formatNumber(c.Cutoff) + "T"
	}
	return strconv.Itoa(c.Q)
}

func setQ(c *Case, text string) error {
	if text == "auto" {
		c.Q, c.Cutoff = 0, c.names().Times.Cutoff
		return nil
	}
	if factor, ok := strings.CutSuffix(text, "T"); ok {
		if cutoff, ok := parseFinite(factor); ok && cutoff > 0 {
			c.Q, c.Cutoff = 0, cutoff
			return nil
		}
	}
	q, err := Setting{Name: "q", Min: 1, Max: maxHarmonic, Integer: true, auto: "a multiple of T such as 0.3T"}.parseNumber(text)
	if err == nil {
		c.Q = int(q)
	}
	return err
}

func setMethods(c *Case, text string) error {
	if text == "" {
		return badInput("no method is chosen; choose at least one, such as harmonic")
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
