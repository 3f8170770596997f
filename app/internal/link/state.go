// Package link holds the page's whole state, and reads and writes it as a URL
// fragment.
package link

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/shadowlab/core/study"
)

// MemoryLimit is the most that a case may need in a browser.
const MemoryLimit = 1 << 30

// State is a case and how it is shown.
type State struct {
	Case study.Case
	Display
}

// Display holds what a link says besides the case. [Options] describes each field.
type Display struct {
	View, Embed, Figure, Lesson string
	Step                        int
	// Show is the seed whose fields are shown. Negative is the first.
	Show               int
	Lines, Scale, Stat string
	Over, Plot         string
	Count, Mode        int
	Overlay            string
	// Omega is negative for the frequency of the largest gain.
	Omega                     float64
	Viscosity, Objective, Via string
	// Delta is the change of the parameter in the Shadow view. Zero leaves it to the system.
	Delta float64
	// Hunt is where the start is in the hunt for a shadow.
	Hunt string
	// Best says whether the Push view looks for the push that lowers the objective most, or raises it.
	Best string
	// Theme is empty for the visitor's own, except in a frame, where it is light.
	Theme string
}

// Default returns the state that a link changes. Released links depend on it.
func Default() State {
	s := State{Case: study.Default()}
	s.Case.Runs, s.Case.FDRuns, s.Case.MemoryLimit = 20, 1, MemoryLimit
	for _, option := range Options {
		_ = option.set(&s.Display, option.Default) // a test checks the defaults
	}
	return s
}

// Opening returns the state that the page opens on if it has no link at all: the
// first exact method, the first approximate one, and the true slope to judge them by.
func Opening() State {
	s := Default()
	s.Case.Methods = []string{
		MethodsThat(func(m study.Method) bool { return m.Kind == study.Exact })[0],
		MethodsThat(func(m study.Method) bool { return m.Kind == study.Approximate })[0],
		MethodsThat(func(m study.Method) bool { return m.Streams })[0],
	}
	return s
}

// Shown returns the seed whose fields are shown.
func (s State) Shown() int {
	if s.Show < s.Case.Seed || s.Show >= s.Case.Seed+s.Case.Runs {
		return s.Case.Seed
	}
	return s.Show
}

// Option describes one field of Display.
type Option struct {
	Name, Label, Default string
	// Choices lists the values, if they are few.
	Choices []string
	// Views lists where the option matters. Nil is everywhere, unless it has its default.
	Views []string

	// ofSystem says that the value names or counts things of one system, and so
	// ends with a change of system.
	ofSystem bool
	get      func(Display) string
	set      func(*Display, string) error
}

// Views lists the views.
var Views = []string{"compare", "shadow", "push", "sweep", "chaos", "flow", "modes", "resolvent", "adjoint"}

// Options is the one list of display options.
var Options = []Option{
	word(Option{
		Name: "view", Default: "compare", Choices: Views, Views: Views,
	}, func(d *Display) *string { return &d.View }),
	word(Option{
		Name: "embed", Default: "full", Choices: []string{"full", "compact", "figure"},
	}, func(d *Display) *string { return &d.Embed }),
	word(Option{
		Name: "theme", Choices: []string{"auto", "light", "dark"},
	}, func(d *Display) *string { return &d.Theme }),
	word(Option{Name: "figure"}, func(d *Display) *string { return &d.Figure }),
	word(Option{Name: "lesson"}, func(d *Display) *string { return &d.Lesson }),
	whole(Option{Name: "step", Default: "1"}, 1, 1000, func(d *Display) *int { return &d.Step }),
	whole(Option{
		Name: "show", Label: "Seed shown", Default: "first",
	}, 0, 2_000_010_000, func(d *Display) *int { return &d.Show }),
	word(Option{
		Name: "lines", Label: "Contour lines", Default: "off", Choices: []string{"off", "on"},
		Views: []string{"compare", "flow", "modes", "adjoint"},
	}, func(d *Display) *string { return &d.Lines }),
	word(Option{
		Name: "scale", Label: "Colour scale of v", Default: "own", Choices: []string{"own", "shared"}, Views: []string{"compare"},
	}, func(d *Display) *string { return &d.Scale }),
	word(Option{
		Name: "stat", Label: "Statistic", Default: "median", Choices: []string{"median", "mean"},
		Views: []string{"compare", "sweep"},
	}, func(d *Display) *string { return &d.Stat }),
	word(Option{
		Name: "over", Label: "Sweep over", Views: []string{"sweep"}, ofSystem: true,
	}, func(d *Display) *string { return &d.Over }),
	word(Option{
		Name: "plot", Label: "Plot", Default: "values", Choices: []string{"values", "difference", "cost"},
		Views: []string{"sweep"},
	}, func(d *Display) *string { return &d.Plot }),
	whole(Option{
		Name: "count", Label: "How many", Default: "auto", Views: []string{"chaos", "modes", "resolvent"}, ofSystem: true,
	}, 1, 1_000_000, func(d *Display) *int { return &d.Count }),
	whole(Option{
		Name: "mode", Label: "Mode shown", Default: "1", Views: []string{"modes", "resolvent"}, ofSystem: true,
	}, 1, 1_000_000, func(d *Display) *int { return &d.Mode }),
	word(Option{
		Name: "overlay", Label: "Also at T", Views: []string{"modes"}, ofSystem: true,
	}, func(d *Display) *string { return &d.Overlay }),
	number(Option{
		Name: "omega", Label: "Frequency ω", Default: "peak", Views: []string{"resolvent"}, ofSystem: true,
	}, -1, "from 0 to 1e9", func(v float64) bool { return 0 <= v && v <= 1e9 },
		func(d *Display) *float64 { return &d.Omega }),
	word(Option{
		Name: "viscosity", Label: "With eddy viscosity", Default: "off", Choices: []string{"off", "on"},
		Views: []string{"resolvent"}, ofSystem: true,
	}, func(d *Display) *string { return &d.Viscosity }),
	word(Option{
		Name: "objective", Label: "Average of", Views: []string{"push", "adjoint"}, ofSystem: true,
	}, func(d *Display) *string { return &d.Objective }),
	word(Option{
		Name: "via", Label: "Method", Default: adjointMethods[0], Choices: adjointMethods,
		Views: []string{"adjoint"}, ofSystem: true,
	}, func(d *Display) *string { return &d.Via }),
	number(Option{
		Name: "delta", Label: "Change δ", Default: "auto", Views: []string{"shadow"}, ofSystem: true,
	}, 0, "that is not zero", func(v float64) bool { return v != 0 && math.Abs(v) <= 1e100 },
		func(d *Display) *float64 { return &d.Delta }),
	// No parameter's name has a hyphen, so this takes none.
	word(Option{
		Name: "hunt-start", Label: "The start", Default: "0,0", ofSystem: true,
	}, func(d *Display) *string { return &d.Hunt }),
	word(Option{
		Name: Best, Label: "Best push", Default: Off, Choices: []string{Off, Lower, Raise}, ofSystem: true,
	}, func(d *Display) *string { return &d.Best }),
}

// Best is the option that seeks the best push, and the others are its choices.
const Best, Off, Lower, Raise = "best-push", "off", "lower", "raise"

var adjointMethods = MethodsThat(func(m study.Method) bool { return m.Adjoint })

// MethodsThat returns the names of the methods that fit, in the engine's order.
func MethodsThat(fits func(study.Method) bool) (names []string) {
	for _, m := range study.Methods() {
		if fits(m) {
			names = append(names, m.Name)
		}
	}
	return names
}

func word(o Option, field func(*Display) *string) Option {
	o.get = func(d Display) string { return *field(&d) }
	o.set = func(d *Display, text string) error {
		if o.Choices != nil && text != o.Default && !slices.Contains(o.Choices, text) {
			return fmt.Errorf("%s cannot be %.40q; choose one of %s", o.Name, text, strings.Join(o.Choices, ", "))
		}
		*field(d) = text
		return nil
	}
	return o
}

// whole is an option for a whole number. A default that is a word stands for −1.
func whole(o Option, least, most int, field func(*Display) *int) Option {
	o.get = func(d Display) string {
		if v := *field(&d); v >= 0 {
			return strconv.Itoa(v)
		}
		return o.Default
	}
	o.set = func(d *Display, text string) error {
		v, err := strconv.Atoi(text)
		if err != nil && text == o.Default {
			v = -1
		} else if err != nil || v < least || v > most {
			return fmt.Errorf("%s cannot be %.40q; use a whole number from %d to %d", o.Name, text, least, most)
		}
		*field(d) = v
		return nil
	}
	return o
}

// number is an option for a number that fits a rule. Its default is a word, which stands for unset.
func number(o Option, unset float64, rule string, fits func(float64) bool, field func(*Display) *float64) Option {
	o.get = func(d Display) string {
		if v := *field(&d); v != unset {
			return strconv.FormatFloat(v, 'g', -1, 64)
		}
		return o.Default
	}
	o.set = func(d *Display, text string) error {
		v, err := strconv.ParseFloat(strings.ReplaceAll(text, "−", "-"), 64)
		if text == o.Default {
			v = unset
		} else if err != nil || !fits(v) {
			return fmt.Errorf("%s cannot be %.40q; use a number %s, or %s", o.Name, text, rule, o.Default)
		}
		*field(d) = v
		return nil
	}
	return o
}

// FindOption returns the display option of that name, if there is one.
func FindOption(name string) (Option, bool) {
	i := slices.IndexFunc(Options, func(o Option) bool { return o.Name == name })
	if i < 0 {
		return Option{}, false
	}
	return Options[i], true
}

// Set sets a setting or an option from its text, and on an error changes nothing.
func (s *State) Set(name, value string) error {
	if option, ok := FindOption(name); ok {
		return option.set(&s.Display, strings.TrimSpace(value))
	}
	before := s.Case.System + s.Case.Get(Equations)
	err := s.Case.Set(name, value)
	if _, unknown := s.Case.Setting(name); unknown != nil {
		names := make([]string, len(Options))
		for i, option := range Options {
			names[i] = option.Name
		}
		return fmt.Errorf("%w, and a link also takes %s, preset", err, strings.Join(names, ", "))
	}
	for _, option := range Options {
		if option.ofSystem && s.Case.System+s.Case.Get(Equations) != before {
			_ = option.set(&s.Display, option.Default) // a test checks the defaults
		}
	}
	return err
}

// Get returns the text of a setting or an option.
func (s State) Get(name string) string {
	if option, ok := FindOption(name); ok {
		return option.get(s.Display)
	}
	return s.Case.Get(name)
}
