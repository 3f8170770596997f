package study

import (
	"cmp"
	"math"
	"slices"

	"example.com/shadowlab/core/system"
)

// Case is everything that decides a result. Start from [Systems] or [For],
// and set its fields, or use [Case.Set] with the names of [Case.Settings], which
// flags, links and JSON share.
type Case struct {
	// System is the name of a registered system, or of the one given to [For].
	System string
	// L and Dx are the length and the spacing of the grid, if there is one. Window
	// is where the objectives average; zero is the whole domain. A system given to
	// [For] has its own grid, which these do not change.
	L, Dx  float64
	Window [2]float64
	// Parameters holds the system's parameters, in the order of its Info. Once the setting
	// "push" is set, its strength follows them.
	Parameters []float64
	// Wrt names the parameter to differentiate by, or is "all".
	Wrt string

	// T is the length of the trajectory, and Spinup the time discarded before it.
	T, Spinup float64
	// Dt is the longest time step. Zero chooses a stable one.
	Dt float64
	// Stepper is "rk4", or "chebyshev" for a fine grid. Empty takes the second where a pilot run
	// has found that it pays.
	Stepper string
	// Spread is how far a seed moves each component of the start, at most. Zero takes
	// the system's own.
	Spread float64
	// Sample is the interval of a trajectory file that has no times, and Skip the time cut
	// from a file's start. Array names the arrays to use in it. A Coarsen of 4 keeps
	// every fourth node, and zero chooses.
	Sample, Skip float64
	Array        string
	Coarsen      int
	// The seeds are Seed … Seed+Runs−1.
	Seed, Runs int

	// Methods holds names from [Methods].
	Methods []string
	// Q is the highest harmonic. Zero takes Cutoff·T.
	Q      int
	Cutoff float64
	// AutoQ raises the highest harmonic from there until each method's answer settles.
	AutoQ bool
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
	// Span is the longest stretch that harmonic-ls solves at once. Zero takes the
	// system's default T.
	Span float64
	// Averaging is the total length of the runs that response fits. Zero takes twelve
	// times the system's Times.Average, or more if the system is small.
	Averaging float64

	// MemoryLimit is the most memory to use, in bytes. A case that needs more is
	// refused, and fewer seeds run at once if they would not fit together. Zero
	// is 4 GiB.
	MemoryLimit int64
	// Workers is how many seeds run at once. Zero is one for each core. The
	// numbers do not depend on it.
	Workers int

	// push, unless nil, holds the values of that setting, and pushed is the index of its field.
	push   []float64
	pushed int
	// own is the system that was given to For, or typed, if any.
	own  *model
	file *file
}

const defaultMemory = 4 << 30

// Systems returns the default case of each system that has a name. The first is
// the one that commands and links start from.
func Systems() []Case {
	var cases []Case
	for _, r := range registered() {
		cases = append(cases, r.model().newCase())
	}
	return cases
}

// Default returns the first of [Systems].
func Default() Case { return registered()[0].model().newCase() }

// For returns the default case of any system. Unlike [Register], it gives the
// system no name that JSON could open it by.
func For(sys system.System) Case {
	if sys == nil {
		return Case{}
	}
	return newOwn(sys).newCase()
}

// clone returns a copy that later changes to c's slices do not reach.
func (c Case) clone() Case {
	c.Parameters, c.Methods = slices.Clone(c.Parameters), slices.Clone(c.Methods)
	return c
}

// Description returns what is said about the case's system, with the layout of
// the case's own grid. It has a title, and a range for every parameter, in the
// order of Parameters. Its slices and its map are shared, and must not be changed.
func (c Case) Description() system.Description {
	d := c.model().Description
	d.Layout = c.Layout()
	if last := len(d.Parameters) - 1; c.push != nil {
		d.Parameters = append(slices.Clip(d.Parameters[:last]), c.strengthRange(d.Parameters[last]))
	}
	return d
}

// Layout returns what the state is, on the case's grid. If that grid is not
// valid, neither is the layout.
func (c Case) Layout() system.Layout {
	m := c.model()
	if c = c.scaled(); !m.resizable || c.Dx == unscaled {
		return m.Layout
	}
	return m.Layout.OnGrid(int(math.Round(c.L/c.Dx)), c.Dx)
}

// Times returns the default time scales of the case's system. They are zero while it [Case.NeedsScales].
func (c Case) Times() system.Times {
	if c = c.scaled(); c.NeedsScales() {
		return system.Times{}
	}
	return c.model().info.Times
}

// Objectives returns the names of the averages, in the system's order.
func (c Case) Objectives() []string { return slices.Clone(c.model().info.Objectives) }

// Harmonics returns q, the highest harmonic, whether it is Q or follows T. With AutoQ
// it is the first that is tried.
func (c Case) Harmonics() int { return c.resolved().Q }

// resolved returns the case with what a file fixes, and with a number for each
// setting that follows another.
func (c Case) resolved() Case {
	c = c.scaled().withFile()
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
