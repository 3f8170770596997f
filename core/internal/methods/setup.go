package methods

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/system"
)

// ErrInput marks a setting that is refused before any work is done.
var ErrInput = errors.New("bad input")

type inputError struct{ error }

func (e inputError) Unwrap() error { return e.error }

func (inputError) Is(target error) bool { return target == ErrInput }

// Refuse returns an error that is an [ErrInput].
func Refuse(format string, a ...any) error { return inputError{fmt.Errorf(format, a...)} }

// Setup is a valid case, with a number for every setting. study.Case says what each means.
type Setup struct {
	trajectory.Flow
	// Description has the layout of the case's own grid, and a range for every parameter.
	system.Description
	Plan trajectory.Plan
	// Wrt is the index of the parameter. If All are wanted, it is the first.
	Wrt int
	All bool

	T, Spinup, Nu, Segment, Span, FDLength, FDStep, Averaging float64
	Seed, Q, Diagonals, Iterations, Rank, Krylov, Coupled     int
	AutoQ                                                     bool
	MemoryLimit                                               float64
	// Regrids says that the setting dx chooses the grid.
	Regrids bool
	// Jumps says that a formula jumps, so that its derivatives miss a part of its change.
	Jumps bool
	// Maps says that the push is one of the shapes of a map.
	Maps bool
	// Balanced is the share of a push that was taken out, because it would feed a conserved sum.
	Balanced float64
	// OpenGrid says that the engine chose it. GridCheck, unless nil, returns what halving it does, which
	// is the same for every seed.
	OpenGrid  bool
	GridCheck func(context.Context, Setup) []diagnosis.Shift

	// File, unless nil, is where the Samples came from, in place of a seed.
	File    *diagnosis.File
	Samples kernel.Matrix
	// With returns the setup of the same case with other settings, and no method unless they name one.
	With func(diagnosis.Remedy) (Setup, error)
}

// Wanted returns the indices of the parameters to differentiate by. The first is Wrt.
func (s Setup) Wanted() []int {
	wanted := []int{s.Wrt}
	for i := 1; i < len(s.P) && s.All; i++ {
		wanted = append(wanted, i)
	}
	return wanted
}

// reachesZero says whether the description gives a parameter a range with zero in it.
func (s Setup) reachesZero(parameter int) bool {
	r := s.Parameters[parameter]
	return r.Min > -math.MaxFloat64 && r.Min <= 0 && r.Max >= 0
}

// Scale returns a change of a parameter that is large: its own size or, if it may be zero,
// at least a third of its slider.
func (s Setup) Scale(parameter int) float64 {
	slider, size := s.Parameters[parameter].Slider, math.Abs(s.P[parameter])
	if size == 0 || s.reachesZero(parameter) || slider[0]*slider[1] <= 0 {
		return max(size, (slider[1]-slider[0])/3)
	}
	return size
}

// spread returns how far a seed moves each component of the start, at most.
func (s Setup) spread() float64 { return cmp.Or(s.Plan.Spread, s.Info.DefaultSpread()) }

func finite(values ...float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return math.IsNaN(v - v) })
}

func ratio(size, scale float64) float64 {
	if scale == 0 {
		return 0
	}
	return size / scale
}

// diffusion returns ∂²/∂x² for each field, with the Jacobian's bandwidth. It is
// the system's own if that is Gridded, and otherwise the central difference.
func (s Setup) diffusion() (*system.Band, error) {
	layout, band := s.Layout, system.NewBand(s.Info.Size, s.Info.Bandwidth)
	if !layout.HasGrid() {
		return nil, Refuse("eddy viscosity needs a grid, and %s has none", s.Name)
	}
	sys, _ := s.Unpushed()
	if gridded, ok := sys.(system.Gridded); ok {
		gridded.Diffusion(band)
		return band, nil
	}
	weight := 1 / (layout.Spacing * layout.Spacing)
	for field := range layout.Fields {
		for node := range layout.Nodes {
			i := layout.Index(field, node)
			band.Set(i, i, -2*weight)
			if node+1 == layout.Nodes && layout.Shape == system.Walls {
				break
			}
			j := layout.Index(field, (node+1)%layout.Nodes)
			if max(i-j, j-i) > s.Info.Bandwidth {
				return nil, Refuse("eddy viscosity couples neighbouring nodes, and the Jacobian of %s does not; "+
					"use a method without it", s.Name)
			}
			band.Set(i, j, weight)
			band.Set(j, i, weight)
		}
	}
	return band, nil
}
