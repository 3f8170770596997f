package study

import (
	"math"
	"slices"
	"sort"
	"strconv"
	"strings"

	"example.com/shadowlab/core/internal/diagnosis"
)

// Setting describes one setting of a [Case]. Flags, links, JSON, the page's form
// and validation all derive from these.
type Setting struct {
	Name, Help string
	// Label names the setting in a form. It is empty for a parameter, whose Help is its meaning.
	Label string
	// Min and Max bound a number. They are both zero for other settings.
	Min, Max float64
	// Integer says that the number is whole.
	Integer bool
	// Choices lists the values of a setting that is not a number, if they are few.
	Choices []string
	// Parameter is the name of the system's parameter that this sets, if it sets
	// one. Name is the same, or has "p." before it if another setting has that name.
	Parameter string
	// FixedByFile says that the setting cannot be chosen once the case has read a
	// trajectory.
	FixedByFile bool
	// ReadsFile says that the setting bears on how a trajectory is read, so it is set first.
	ReadsFile bool

	// later marks a setting that the first release did not have. JSON leaves it out while
	// it is unset, unless the method usedBy runs, so that older cases read as they did.
	later  bool
	usedBy string
	// yields marks a setting that came after typed equations did, and leaves its name to a parameter.
	yields bool
	// ofSystem marks a setting that says what the system is. Only Set can change one, and checks it.
	ofSystem bool
	// scaled marks a number whose default comes from the pilot run.
	scaled bool
	// prefix may stand before one of the Choices.
	prefix string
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
	if !s.ofSystem {
		c = c.scaled()
	}
	return s.get(c)
}

// Settings returns the settings that apply to the case's system.
func (c Case) Settings() []Setting {
	table := append([]Setting{c.systemChoice()}, c.model().settings...)
	for i := range table {
		table[i].Choices = slices.Clone(table[i].Choices)
	}
	return table
}

// isWhole says whether N is a type of whole numbers, in which a half is nothing.
func isWhole[N int | float64]() bool { return N(1)/2 == 0 }

// number completes the setting for a numeric field.
func number[N int | float64](s Setting, field func(*Case) *N) Setting {
	s.Integer = isWhole[N]()
	s.get = func(c Case) string {
		v := float64(*field(&c))
		if s.auto != "" && (v == s.unset || s.unset < 0 && v < 0) {
			return s.auto
		} else if s.scaled && v == unscaled && c.NeedsScales() {
			return "auto"
		}
		return diagnosis.Format(v)
	}
	s.set = func(c *Case, text string) error {
		v, err := s.unset, error(nil)
		if s.scaled && text == "auto" && c.NeedsScales() {
			v = unscaled
		} else if s.auto == "" || text != s.auto && text != "auto" {
			v, err = s.parseNumber(text)
		}
		if err == nil {
			*field(c) = N(v)
		}
		return err
	}
	return s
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
		return 0, badInput("%s cannot be %q; use %s from %s to %s%s",
			s.Name, clip(text), kind, diagnosis.Format(s.Min), diagnosis.Format(s.Max), or)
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
	if s.Name != equationsName { // whose errors count lines
		text = strings.TrimSpace(text)
	}
	if !slices.Contains(s.Choices, text) {
		text = strings.TrimPrefix(text, s.prefix)
	}
	if s.Choices != nil && !slices.Contains(s.Choices, text) {
		if text == strengthName {
			return errNoPush
		}
		return badInput("%s cannot be %q; choose one of %s", s.Name, clip(text), strings.Join(s.Choices, ", "))
	}
	return s.set(c, text)
}

// Setting returns the setting of that name. A parameter answers to "p." and its
// name, and to its bare name unless another setting has that.
func (c Case) Setting(name string) (Setting, error) {
	switch name {
	case systemSetting:
		return c.systemChoice(), nil
	case equationsName: // it applies to any case, unless a program has a parameter of that name
		if m := c.model(); !m.own || !slices.Contains(parameterNames(m.info), name) {
			return equationsSetting(), nil
		}
	}
	names := []string{systemSetting}
	for _, s := range c.model().settings {
		if s.Name == name || s.yields && settingPrefix+s.Name == name || s.Parameter != "" && parameterPrefix+s.Parameter == name {
			s.Choices = slices.Clone(s.Choices)
			return s, nil
		}
		names = append(names, s.Name)
	}
	if name == strengthName {
		return Setting{}, errNoPush
	}
	return Setting{}, badInput("%q is not a setting of %s; its settings are %s",
		clip(name), c.System, strings.Join(names, ", "))
}

// Set sets one setting or parameter from its text, and on an error changes
// nothing. Another "system" brings that system's defaults, so set it first.
func (c *Case) Set(name, value string) error {
	s, err := c.Setting(name)
	if err != nil {
		return err
	}
	return s.parse(c, value)
}

// Get returns the text that [Case.Set] takes for a setting's present value, or ""
// if there is no such setting.
func (c Case) Get(name string) string {
	s, _ := c.Setting(name)
	return s.Value(c)
}

// Assignment is a setting's name, and the text to set it to.
type Assignment struct{ Name, Value string }

// InOrder returns assignments in the order in which to make them. The system goes
// first, because it brings its own defaults and parameters. Equations take its place,
// and their scales follow them. A push comes next, because it brings its strength.
func InOrder(assignments []Assignment) []Assignment {
	ordered := slices.Clone(assignments)
	if slices.ContainsFunc(ordered, Assignment.isEquations) {
		ordered = slices.DeleteFunc(ordered, func(a Assignment) bool { return a.Name == systemSetting })
	}
	rank := func(a Assignment) int {
		return slices.Index([]string{settingPrefix + pushName, pushName, scalesName, equationsName, systemSetting}, a.Name)
	}
	sort.SliceStable(ordered, func(i, j int) bool { return rank(ordered[i]) > rank(ordered[j]) })
	return ordered
}

// isEquations tells typed equations from a program's parameter of that name.
func (a Assignment) isEquations() bool {
	_, isNumber := parseFinite(a.Value)
	return a.Name == equationsName && !isNumber
}
