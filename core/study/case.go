package study

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"example.com/shadowlab/core/internal/trajectory"
	"example.com/shadowlab/core/system"
)

// Case is everything that decides a result. Start from [KS], [Lorenz63] or [For],
// and set its fields, or use [Case.Set] with the names of [Case.Settings], which
// flags, links and JSON share.
type Case struct {
	// System is "ks", "lorenz63", or the name of the system given to [For].
	System string
	// L and Dx are the length and the grid spacing of KS. Window is where its
	// objectives average; zero is the whole domain. A system given to [For] has
	// its own grid, which these do not change.
	L, Dx  float64
	Window [2]float64
	// Parameters holds the system's parameters, in the order of its Info.
	Parameters []float64
	// Wrt names the parameter to differentiate by, or is "all".
	Wrt string

	// T is the length of the trajectory, and Spinup the time discarded before it.
	T, Spinup float64
	// Dt is the longest time step. Zero chooses a stable one.
	Dt float64
	// The seeds are Seed … Seed+Runs−1.
	Seed, Runs int

	// Methods holds names from [Methods].
	Methods []string
	// Q is the highest harmonic. Zero takes Cutoff·T.
	Q      int
	Cutoff float64
	// Diagonals is how many diagonals of the Hill matrix the harmonic method
	// keeps on each side. Negative takes Q.
	Diagonals int
	// Iterations counts the stationary iterations of the RbS family, and of the
	// harmonic method with fewer than Q diagonals.
	Iterations int
	// Nu is the eddy viscosity of rbs-damped.
	Nu float64
	// Rank is how many singular modes of each resolvent RbS keeps. Zero keeps all.
	Rank int
	// Krylov bounds the vectors that rbs-gmres keeps, and Coupled is the highest
	// harmonic that its preconditioner couples fully. Negative takes 3Q/4, up to 150.
	Krylov, Coupled int
	// Segment is the length of a segment in mss and nilss.
	Segment float64
	// FDLength is the length of each of fd's two averages, and FDStep the change
	// of the parameter to either side. A zero FDStep is chosen from the parameter.
	FDLength, FDStep float64
	// FDRuns is how many of the seeds run fd. Zero is all of them.
	FDRuns int

	// MemoryLimit is the most memory to use, in bytes. A case that needs more is
	// refused, and fewer seeds run at once if they would not fit together. Zero
	// is 4 GiB.
	MemoryLimit int64
	// Workers is how many seeds run at once. Zero is one for each core. The
	// numbers do not depend on it.
	Workers int

	custom system.System
	file   *file
}

const defaultMemory = 4 << 30

// builtin is a system that a case can name.
type builtin struct {
	name  string
	build func(Case) (system.System, error)
	// gridded says that L, dx and window apply.
	gridded bool
	// limits holds the range and the meaning of each parameter.
	limits []Setting
}

var builtins = []builtin{
	{name: "ks", gridded: true, build: buildKS, limits: []Setting{
		{Min: -20, Max: 20, Help: "advection speed"},
		{Min: -10, Max: 10, Help: "strength of u_xx, which feeds the flow"},
		{Min: 0.01, Max: 100, Help: "strength of u_xxxx, which damps it"},
	}},
	{name: "lorenz63", build: func(Case) (system.System, error) { return system.Lorenz63(), nil }, limits: []Setting{
		{Min: 0, Max: 1000, Help: "Rayleigh number"},
		{Min: 0.01, Max: 1000, Help: "Prandtl number"},
		{Min: 0.01, Max: 100, Help: "aspect factor"},
	}},
}

func buildKS(c Case) (system.System, error) { return system.KS(c.L, c.Dx, c.Window[0], c.Window[1]) }

// KS returns the case of Kantarakias and Papadakis: the Kuramoto–Sivashinsky
// equation with L = 128, c = 0.5, T = 100 and q = 30.
func KS() Case { return builtins[0].newCase() }

// Lorenz63 returns the default case of the Lorenz system.
func Lorenz63() Case { return builtins[1].newCase() }

// For returns the default case of any system.
func For(sys system.System) Case {
	if sys == nil {
		return Case{}
	}
	c := defaults(sys)
	if slices.Contains(systemNames(), c.System) {
		c.System += " (custom)" // or its JSON would open as the built-in default
	}
	c.custom = sys
	return c
}

// clone returns a copy that later changes to c's slices do not reach.
func (c Case) clone() Case {
	c.Parameters, c.Methods = slices.Clone(c.Parameters), slices.Clone(c.Methods)
	return c
}

// defaultSystem returns the system on the default grid, which is valid.
func (b builtin) defaultSystem() system.System {
	sys, _ := b.build(Case{L: 128, Dx: 1})
	return sys
}

func (b builtin) newCase() Case { return defaults(b.defaultSystem()) }

func defaults(sys system.System) Case {
	info := sys.Info()
	c := Case{
		System: info.Name, Parameters: info.Defaults(),
		T: info.Times.T, Spinup: info.Times.Spinup, Seed: 1, Runs: 1,
		Methods: []string{"harmonic", "rbs"}, Cutoff: info.Times.Cutoff, Diagonals: -1, Iterations: 1,
		Nu: 2, Krylov: 500, Coupled: -1, Segment: info.Times.Segment, FDLength: info.Times.Average,
		MemoryLimit: defaultMemory,
	}
	if len(info.Parameters) > 0 {
		c.Wrt = info.Parameters[0].Name
	}
	if grid, ok := sys.(system.Gridded); ok {
		c.L, c.Dx = float64(info.Size+1)*grid.Spacing(), grid.Spacing()
		c.Methods = append(c.Methods, "rbs-damped")
	}
	return c
}

// builtin returns the case's built-in system, or a zero one.
func (c Case) builtin() builtin {
	if i := slices.IndexFunc(builtins, func(b builtin) bool { return b.name == c.System }); i >= 0 && c.custom == nil {
		return builtins[i]
	}
	return builtin{}
}

// names returns an Info with the system's names, even if its grid is invalid.
func (c Case) names() system.Info {
	if b := c.builtin(); b.build != nil {
		return b.defaultSystem().Info()
	}
	if c.custom != nil {
		return c.custom.Info()
	}
	return system.Info{}
}

// Objectives returns the names of the averages, in the system's order.
func (c Case) Objectives() []string { return c.names().Objectives }

// Harmonics returns q, the highest harmonic, whether it is Q or follows T.
func (c Case) Harmonics() int { return c.resolved().Q }

func parameterNames(info system.Info) []string {
	names := make([]string, len(info.Parameters))
	for i, parameter := range info.Parameters {
		names[i] = parameter.Name
	}
	return names
}

// resolved returns the case with what a file fixes, and with a number for each
// setting that follows another.
func (c Case) resolved() Case {
	c = c.withFile()
	c.MemoryLimit = cmp.Or(c.MemoryLimit, defaultMemory)
	if c.Q == 0 {
		c.Q = int(max(1, min(math.Round(c.Cutoff*c.T), maxHarmonic+1)))
	}
	if c.Diagonals < 0 {
		c.Diagonals = c.Q
	}
	if c.Coupled < 0 {
		c.Coupled = min(3*c.Q/4, 150)
	}
	return c
}

// setup is a valid, resolved case, ready to run.
type setup struct {
	Case
	sys  system.System
	info system.Info
	plan trajectory.Plan
	// wrt is the index of the parameter; with Wrt "all" it is the first.
	wrt int
}

// Validate returns the error that [Run] would refuse the case with, if any. It
// allocates next to nothing.
func (c Case) Validate() error {
	_, err := c.setup()
	return err
}

func (c Case) setup() (s setup, err error) {
	defer guard(&err)
	s.Case = c.resolved()
	if s.sys, err = s.build(); err != nil {
		return s, inputError{err}
	}
	s.info = s.sys.Info()
	if err := s.info.Validate(); err != nil {
		return s, inputError{err}
	}
	if err := s.checkSettings(c.withFile()); err != nil {
		return s, err
	}
	s.wrt = max(0, slices.Index(parameterNames(s.info), s.Wrt))
	step := s.Dt
	if step == 0 {
		step = s.sys.MaxStep(s.Parameters)
	}
	if !(step > 0) {
		return s, badInput("the system's MaxStep is %g; it must be positive", step)
	}
	s.plan = trajectory.NewPlan(s.T, s.info.Times.Sample, step, s.Spinup, s.Q)
	if s.file != nil {
		if s.plan, err = s.file.plan(s, step); err != nil {
			return s, err
		}
	}
	return s, s.checkCost()
}

func (c Case) build() (system.System, error) {
	if c.custom != nil {
		return c.custom, nil
	}
	if b := c.builtin(); b.build != nil {
		return b.build(c)
	}
	return nil, badInput("system %q is unknown; choose %s", clip(c.System), strings.Join(systemNames(), " or "))
}

func systemNames() (names []string) {
	for _, b := range builtins {
		names = append(names, b.name)
	}
	return names
}

// checkSettings checks each setting as it was given, and then how they fit together.
func (s setup) checkSettings(given Case) error {
	if len(s.Parameters) != len(s.info.Parameters) {
		return badInput("the case has %d parameters, but %s takes %d", len(s.Parameters), s.System, len(s.info.Parameters))
	}
	if slices.Contains(parameterNames(s.info), "all") {
		return badInput(`the parameter name "all" stands for every parameter in wrt; rename it`)
	}
	table := given.Settings()
	for i, setting := range table {
		if slices.ContainsFunc(table[:i], func(other Setting) bool { return other.Name == setting.Name }) {
			return badInput("the parameter name %q is also a setting's; rename it", setting.Name)
		}
		if scratch := given; setting.Name != "system" {
			if err := setting.parse(&scratch, setting.get(given)); err != nil {
				return err
			}
		}
	}
	_, gridded := s.sys.(system.Gridded)
	switch {
	case s.Q > maxHarmonic:
		return badInput("q = %gT is more than %d; reduce q or T", s.Cutoff, maxHarmonic)
	case s.Diagonals > 2*s.Q:
		return badInput("diagonals = %d is more than the Hill matrix has; use at most 2q = %d", s.Diagonals, 2*s.Q)
	case s.Coupled > s.Q:
		return badInput("coupled = %d is more than the harmonics there are; use at most q = %d", s.Coupled, s.Q)
	case s.Rank > s.info.Size:
		return badInput("rank = %d is more than the resolvent's size; use at most %d", s.Rank, s.info.Size)
	case !gridded && slices.Contains(s.Methods, "rbs-damped"):
		return badInput("rbs-damped does not apply to %s, because eddy viscosity needs a grid; use rbs-coupled", s.System)
	}
	return nil
}
