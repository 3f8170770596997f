package link

import (
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"example.com/shadowlab/app/internal/content"
	"example.com/shadowlab/core/study"
)

// A link that the page writes starts with link=1, the version of its format, and
// closes with end=1, so that one which was cut short can be told.
const (
	version    = "1"
	maxLength  = 100_000 // room for the longest equations, with every character escaped
	mostFaults = 5
)

// Equations is the setting that holds typed equations, and Scales what a pilot run found for them.
const Equations, Scales = "equations", "scales"

// Characters that are safe in a fragment stay readable.
var readable = strings.NewReplacer("%2C", ",", "%3A", ":", "%3D", "=", "+", "%20")

func pair(name, value string) string { return name + "=" + readable.Replace(url.QueryEscape(value)) }

// Key returns the name that a setting has in a link. It is the setting's own,
// unless that is a parameter's and a link has another use for it.
func Key(setting study.Setting) string {
	_, isOption := FindOption(setting.Name)
	if isOption || slices.Contains([]string{"link", "end", "preset"}, setting.Name) {
		return "p." + setting.Parameter
	}
	return setting.Name
}

// CaseText returns every setting of a case as name=value pairs, without those
// named.
func CaseText(c study.Case, without ...string) string {
	var pairs []string
	for _, setting := range c.Settings() {
		if key := Key(setting); !slices.Contains(without, key) {
			pairs = append(pairs, pair(key, setting.Value(c)))
		}
	}
	return strings.Join(pairs, "&")
}

// Fragment returns the state as a fragment, without the #. It spells out every
// setting, and every option of its view, so that a later change of a default
// cannot change its meaning.
func (s State) Fragment() string {
	pairs := []string{pair("link", version), CaseText(s.Case)}
	for _, option := range Options {
		if value := option.get(s.Display); value != option.Default || slices.Contains(option.Views, s.View) {
			pairs = append(pairs, pair(option.Name, value))
		}
	}
	return strings.Join(append(pairs, "end=1"), "&")
}

// SystemText returns the pairs that say what a case's system is. It takes no pilot run.
func SystemText(c study.Case) string {
	switch text := c.Get(Equations); {
	case text == "":
		return pair("system", c.System)
	case c.NeedsScales():
		return pair(Equations, text)
	default:
		return pair(Equations, text) + "&" + pair(Scales, c.Get(Scales))
	}
}

// EquationsIn returns the equations in a fragment, be they right or wrong.
func EquationsIn(fragment string) (text string) {
	entries, _ := split(strings.TrimPrefix(fragment, "#"))
	for _, e := range entries {
		if e.Name == Equations {
			text = e.Value
		}
	}
	return text
}

// entry is one name=value of a fragment.
type entry = study.Assignment

// Parse reads a fragment on top of the default state. It keeps all that it can,
// and returns a clause for each fault.
func Parse(fragment string) (State, []string) { return Open(content.Library{}, fragment) }

// Open is Parse for a fragment that may start from one of the library's presets
// (preset=ID) or lessons (lesson=ID&step=N).
func Open(library content.Library, fragment string) (State, []string) {
	s := Default()
	entries, faults := split(strings.TrimPrefix(fragment, "#"))
	base, fault := startingPoint(library, entries)
	if fault != "" {
		faults = append(faults, fault)
	}
	inherited, _ := split(base) // the site build has checked it
	if slices.ContainsFunc(entries, func(e entry) bool { return e.Name == Equations || e.Name == "system" }) {
		inherited = slices.DeleteFunc(inherited, func(e entry) bool { return e.Name == Equations || e.Name == Scales })
	}
	entries = append(inherited, slices.DeleteFunc(entries, func(e entry) bool { return e.Name == "preset" || e.Name == "link" })...)
	for _, e := range study.InOrder(entries) {
		if err := s.Set(e.Name, e.Value); err != nil {
			faults = append(faults, err.Error())
			if e.Name == Equations { // the settings that follow belong to them
				faults[len(faults)-1] = "its equations have a fault: " + err.Error()
				return withDisplay(entries), faults
			}
		}
	}
	if len(faults) > mostFaults {
		faults = append(faults[:mostFaults], fmt.Sprintf("and %d more faults", len(faults)-mostFaults))
	}
	return s, faults
}

// withDisplay returns the default state with the embedding and the theme among some entries.
func withDisplay(entries []entry) State {
	s := Default()
	for _, e := range entries {
		if e.Name == "embed" || e.Name == "theme" {
			_ = s.Set(e.Name, e.Value) // one fault is enough to report
		}
	}
	return s
}

// startingPoint returns the link of the preset or the lesson's step that the
// entries name. A link that the page wrote is whole, and needs none.
func startingPoint(library content.Library, entries []entry) (base, fault string) {
	named := map[string]string{"step": "1"}
	for _, e := range entries {
		named[e.Name] = e.Value
	}
	if id, ok := named["preset"]; ok {
		if i := slices.IndexFunc(library.Presets, func(p content.Preset) bool { return p.ID == id }); i >= 0 {
			return library.Presets[i].Link, ""
		}
		return "", fmt.Sprintf("this site has no preset %.40q; choose one from its list", id)
	}
	if named["lesson"] == "" || library.Lessons == nil {
		return "", ""
	}
	i := slices.IndexFunc(library.Lessons, func(l content.Lesson) bool { return l.ID == named["lesson"] })
	step, _ := strconv.Atoi(named["step"])
	switch {
	case i < 0:
		return "", fmt.Sprintf("this site has no lesson %.40q; choose one from its list", named["lesson"])
	case step < 1 || step > len(library.Lessons[i].Steps):
		return "", fmt.Sprintf("that lesson has no step %.10q; use 1 to %d", named["step"], len(library.Lessons[i].Steps))
	case named["link"] != "":
		return "", ""
	}
	return library.Lessons[i].Steps[step-1].Link, ""
}

func split(fragment string) (entries []entry, faults []string) {
	if len(fragment) > maxLength {
		return nil, []string{fmt.Sprintf("it is %d characters long, and a link has at most %d", len(fragment), maxLength)}
	}
	opened, closed := false, false
	for part := range strings.SplitSeq(fragment, "&") {
		// Mail and course editors sometimes leave & as &amp;.
		part = strings.TrimPrefix(part, "amp;")
		text, err := url.PathUnescape(part)
		name, value, hasValue := strings.Cut(text, "=")
		switch {
		case part == "":
		case err != nil || strings.Contains(text, "%") && name != Equations:
			faults = append(faults, fmt.Sprintf("%.40q has a stray %%; remove it", strings.ReplaceAll(part, "%25", "%")))
		case !hasValue:
			faults = append(faults, fmt.Sprintf("%.40q has no value, so it may be cut short; write name=value", text))
		case name == "link":
			entries = append(entries, entry{Name: name, Value: value})
			if opened = true; value != version {
				faults = append(faults, fmt.Sprintf("it is in format %.10q, and this Shadowlab reads format %s; it may need a newer one", value, version))
			}
		case name == "end":
			closed = true
		default:
			if slices.ContainsFunc(entries, func(e entry) bool { return e.Name == name && e.Value != value }) {
				faults = append(faults, fmt.Sprintf("%.40q is given twice; the last value is used", name))
			}
			entries = append(entries, entry{Name: name, Value: value})
		}
	}
	if opened && !closed {
		faults = append([]string{"it is cut short (its closing end=1 is missing), so settings may be lost or wrong; copy the whole link again"}, faults...)
	}
	return entries, faults
}

// RangeText returns a sweep's range as the option "over" takes it.
func RangeText(r study.Range) string {
	values := make([]string, len(r.Values))
	for i, v := range r.Values {
		values[i] = strconv.FormatFloat(v, 'f', -1, 64)
	}
	return r.Name + "=" + strings.Join(values, ",")
}
