package study

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"example.com/shadowlab/core/internal/dynamics/grid"
	"example.com/shadowlab/core/internal/methods"
	"example.com/shadowlab/core/internal/progress"
	"example.com/shadowlab/core/system"
)

// model is what a case knows of its system. It is made once, when the system is
// registered or given to [For], and all cases of that system share it.
type model struct {
	// The entry's description is complete: it has a title, and a range for every
	// parameter, in the order of info.
	system.Entry
	// info is that of the system on its default grid.
	info system.Info
	// resizable says that the settings L, dx and window choose the grid.
	resizable bool
	// own says that the system was given to For, so that no name leads to it.
	own bool
	// typed is set for equations that were typed.
	typed    *typed
	settings []Setting
	// pushable returns the same with one more parameter, the strength of a push. That twin has none.
	pushable func() *model

	mutex sync.Mutex // guards what follows
	// built holds the system on the domains that were asked for last.
	built map[domain]system.System
}

// mostDomains is how many built systems a model keeps: enough for a grid and its halvings.
const mostDomains = 8

// domain holds the settings that a system is built from.
type domain struct {
	length, dx float64
	window     [2]float64
}

// registry holds the systems that have a name. The first is the default.
var registry struct {
	sync.RWMutex
	models []registration
}

// registration is a named system. One of the gallery is read only when it is wanted.
type registration struct {
	name, text string
	model      func() *model
}

func init() {
	unknownModel.addPushable()
	unknownModel.complete()
	for _, entry := range system.Entries() {
		if err := Register(entry); err != nil {
			panic(err) // a test builds every entry
		}
	}
	registerGallery()
}

// Register makes a system known by its name, to the setting "system" and so to
// JSON, links and flags. It refuses a name that is taken, and a description that
// does not fit the system.
func Register(entry system.Entry) (err error) {
	defer progress.Guard(&err)
	if entry.Name == "" || entry.Build == nil {
		return errors.New("an entry needs a Name and a Build function")
	}
	m, err := newRegistered(entry, nil)
	if err != nil {
		return fmt.Errorf("registering %s: %w", entry.Name, err)
	}
	return register(registration{name: entry.Name, model: func() *model { return m }})
}

func register(r registration) error {
	registry.Lock()
	defer registry.Unlock()
	if slices.ContainsFunc(registry.models, func(other registration) bool { return other.name == r.name }) {
		return fmt.Errorf("a system named %s is registered already; choose another name", r.name)
	}
	registry.models = append(registry.models, r)
	return nil
}

func newRegistered(entry system.Entry, typed *typed) (*model, error) {
	layout := entry.Layout
	if !layout.HasGrid() && layout.Shape != system.Variables && layout.Shape != system.Ring {
		return nil, fmt.Errorf("the layout's shape cannot be %q; choose one of package system's", layout.Shape)
	}
	whole := domain{layout.Length(), layout.Spacing, [2]float64{}}
	sys, err := entry.Build(layout, [2]float64{0, whole.length})
	if err != nil {
		return nil, err
	}
	info := sys.Info()
	if err := cmp.Or(info.Validate(), checkSize(info, layout)); err != nil {
		return nil, err
	}
	for _, described := range entry.Parameters {
		if !slices.Contains(parameterNames(info), described.Name) {
			return nil, fmt.Errorf("the description has a parameter %q, and the system has none", described.Name)
		}
	}
	m := &model{Entry: entry, info: info, typed: typed, resizable: layout.HasGrid(), built: map[domain]system.System{whole: sys}}
	m.addPushable()
	m.complete()
	return m, nil
}

// newOwn returns the model of a system that comes without a description.
func newOwn(sys system.System) *model {
	m := &model{info: sys.Info(), own: true, built: map[domain]system.System{{}: sys}}
	m.Name, m.Layout = m.info.Name, system.LayoutOf(sys)
	if slices.Contains(systemNames(), m.Name) {
		m.Name += " (custom)" // or its JSON would open as the system of that name
	}
	m.addPushable()
	m.complete()
	return m
}

// complete fills in what the description leaves out, and makes the settings.
func (m *model) complete() {
	m.Title = cmp.Or(m.Title, m.Name)
	ranges := make([]system.ParameterRange, len(m.info.Parameters))
	for i, parameter := range m.info.Parameters {
		r := system.ParameterRange{Name: parameter.Name}
		for _, described := range m.Parameters {
			if described.Name == parameter.Name {
				r = described
			}
		}
		r.Meaning = cmp.Or(r.Meaning, "parameter")
		if r.Min == r.Max {
			r.Min, r.Max = -math.MaxFloat64, math.MaxFloat64
		}
		if r.Slider == [3]float64{} {
			far := cmp.Or(2*parameter.Value, 1)
			step := math.Pow(10, math.Floor(math.Log10(math.Abs(far)))-2)
			r.Slider = [3]float64{max(r.Min, min(0, far)), min(r.Max, max(0, far)), tidy(step)}
		}
		ranges[i] = r
	}
	m.Parameters = ranges
	m.settings = m.newSettings()
}

func checkSize(info system.Info, layout system.Layout) error {
	if info.Size != layout.Size() {
		return fmt.Errorf("the system's state has %d numbers, but its layout has %d", info.Size, layout.Size())
	}
	return nil
}

// build returns the system on a domain. Asking for the same one again is free.
func (m *model) build(d domain) (system.System, error) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	for on, sys := range m.built {
		if on == d || !m.resizable {
			return sys, nil
		}
	}
	window := cmp.Or(d.window, [2]float64{0, d.length})
	cells, err := grid.Cells(d.length, d.dx, window[0], window[1])
	if err != nil {
		return nil, err
	}
	layout := m.Layout.OnGrid(cells, d.dx)
	sys, err := m.Build(layout, window)
	if err != nil {
		return nil, err
	}
	if err := checkSize(sys.Info(), layout); err != nil {
		return nil, err
	}
	if len(m.built) > mostDomains {
		clear(m.built)
	}
	m.built[d] = sys
	return sys, nil
}

// newCase returns the system's default case.
func (m *model) newCase() Case {
	times := m.info.Times
	c := Case{
		System: m.Name, Parameters: m.info.Defaults(), T: times.T, Spinup: times.Spinup, Seed: 1, Runs: 1,
		Cutoff: times.Cutoff, Diagonals: -1, Iterations: 1, Nu: 2, Krylov: 500, Coupled: -1,
		Segment: times.Segment, FDLength: times.Average, MemoryLimit: defaultMemory,
	}
	if m.own || m.typed != nil {
		c.own = m
	}
	if len(m.info.Parameters) > 0 {
		c.Wrt = m.info.Parameters[0].Name
	}
	if m.Layout.HasGrid() {
		c.L, c.Dx = m.Layout.Length(), m.Layout.Spacing
	}
	for _, method := range methods.All {
		if method.ByDefault && (!method.Damped || m.Layout.HasGrid()) {
			c.Methods = append(c.Methods, method.Name)
		}
	}
	if m.typed != nil {
		m.typed.adjust(&c)
	}
	return c
}

func registered() []registration {
	registry.RLock()
	defer registry.RUnlock()
	return registry.models
}

// named returns the registered system of that name, or nil.
func named(name string) *model {
	for _, r := range registered() {
		if r.name == name {
			return r.model()
		}
	}
	return nil
}

func systemNames() (names []string) {
	for _, r := range registered() {
		names = append(names, r.name)
	}
	return names
}

// unknownModel stands in for a system that a case names and nobody has registered.
var unknownModel model

// unpushed returns the case's system, or unknownModel.
func (c Case) unpushed() *model { return cmp.Or(c.own, named(c.System), &unknownModel) }

// model returns the case's system, with a strength if it has a push.
func (c Case) model() *model {
	if c.push != nil {
		return c.unpushed().pushable()
	}
	return c.unpushed()
}

// build returns the case's system on its grid, without its push.
func (c Case) build() (system.System, error) {
	m := c.unpushed()
	if m == &unknownModel {
		return nil, badInput("system %q is unknown; choose one of %s", clip(c.System), strings.Join(systemNames(), ", "))
	}
	return m.build(domain{c.L, c.Dx, c.Window})
}

func parameterNames(info system.Info) []string {
	names := make([]string, len(info.Parameters))
	for i, parameter := range info.Parameters {
		names[i] = parameter.Name
	}
	return names
}
