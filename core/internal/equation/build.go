package equation

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"example.com/shadowlab/core/internal/codegen/expr"
	"example.com/shadowlab/core/internal/codegen/stencil"
	"example.com/shadowlab/core/internal/dynamics/grid"
	"example.com/shadowlab/core/system"
)

// formulas holds some formulas on a grid, with their derivatives.
type formulas struct {
	values []*expr.Node
	// slopes holds those of one formula by one field at one offset, where they are not zero.
	slopes []slope
}

type slope struct {
	of, field, offset int
	formula           *expr.Node
}

func newFormulas(d *discretizer, of []*expr.Node) (f formulas) {
	partials := map[*expr.Node]func(*expr.Node) *expr.Node{}
	for i, formula := range of {
		value := d.at(formula, 0)
		if formula.Has(expr.Derivative) {
			value = collected(d.g, value)
		}
		f.values = append(f.values, value)
		for _, leaf := range expr.Leaves(expr.State, value) {
			if partials[leaf] == nil {
				partials[leaf] = d.g.Partial(leaf)
			}
			f.slopes = append(f.slopes, slope{i, leaf.Index, leaf.Offset, partials[leaf](value)})
		}
	}
	return f
}

func (f formulas) slopeFormulas() (list []*expr.Node) {
	for _, s := range f.slopes {
		list = append(list, s.formula)
	}
	return list
}

// reaches returns how far along each field is read.
func (f formulas) reaches(fields int) []int {
	reaches := make([]int, fields)
	for _, s := range f.slopes {
		reaches[s.field] = max(reaches[s.field], s.offset, -s.offset)
	}
	return reaches
}

// check finishes a model with what only its differences can tell.
func (r *reader) check() error {
	fields := len(r.Layout.Fields)
	for i, rate := range r.rates {
		if r.hasGrid {
			r.rates[i] = conservative(r.g, rate, fields)
		}
	}
	d := newDiscretizer(r.Layout)
	rates := newFormulas(d, r.rates)
	reaches := rates.reaches(fields)
	if r.hasGrid && max(slices.Max(reaches), 1+slices.Max(newFormulas(d, r.averages).reaches(fields))) > stencil.Reach {
		r.all.rates[0].head.Fail("the derivatives are nested too deeply; use a lower order")
	}
	if r.Layout.Shape == system.Walls {
		r.checkWalls(reaches)
	}
	r.Cost.Operations = expr.Operations((*expr.Node).Fixed, rates.values...) / fields
	_, err := r.Build(r.Layout, [2]float64{0, r.Layout.Length()}, Scales{})
	return err
}

// Build returns the system on a grid, with its objectives averaged over the window. Its
// programs are compiled when they are first needed.
func (m *Model) Build(layout system.Layout, window [2]float64, scales Scales) (_ system.System, err error) {
	defer catch(&err)
	if layout.Size() > maxState {
		return nil, fmt.Errorf("the state would have %d numbers, and may have %d; use fewer nodes", layout.Size(), maxState)
	}
	d := newDiscretizer(layout)
	s := &typed{model: m, layout: layout, scales: scales}
	s.rates, s.averages = newFormulas(d, m.rates), newFormulas(d, m.averages)
	for _, start := range m.starts {
		s.starts = append(s.starts, d.at(start, 0))
	}
	for i := range m.parameters {
		partial := d.g.Partial(d.g.Parameter(i))
		for _, value := range slices.Concat(s.rates.values, s.averages.values) {
			s.byParameter = append(s.byParameter, partial(value))
		}
	}
	s.placeGrid(d, window)
	s.info = system.Info{
		Name: m.Title, Size: layout.Size(), Bandwidth: s.bandwidth(), Parameters: m.parameters, Objectives: m.objectives,
		Times: scales.times(), Spread: slices.Max(s.spreads(scales.Spreads)),
	}
	s.prepareSteps()
	s.compileLater()
	return s, nil
}

// placeGrid sets the nodes, the ghosts behind them, and each node's weight in an average.
func (s *typed) placeGrid(d *discretizer, window [2]float64) {
	layout := s.layout
	s.grid = stencil.Grid{Fields: len(layout.Fields), Nodes: layout.Size() / len(layout.Fields), Order: layout.Order()}
	s.grid.First, s.grid.Spacing = s.model.firstSite, 1
	s.weights = slices.Repeat([]float64{1 / float64(s.grid.Nodes)}, s.grid.Nodes)
	if layout.HasGrid() {
		cells := int(math.Round(layout.Length() / layout.Spacing))
		s.grid.Spacing, s.weights = layout.Spacing, grid.Weights(cells, layout.Spacing, window[0], window[1])
	}
	switch layout.Shape {
	case system.Walls: // an average takes in the walls themselves
		s.grid.First, s.margin = layout.Spacing, 1
	case system.Periodic:
		s.weights[0] += s.weights[s.grid.Nodes]
		s.weights = s.weights[:s.grid.Nodes]
	}

	s.ghosts = map[site]ghost{}
	reach := stencil.Reach
	if layout.Shape == system.Ring {
		reach = stencil.ReachOf(layout.Nodes)
	}
	for field := range s.grid.Fields {
		for depth := 1; depth <= reach && s.grid.Nodes > 1; depth++ {
			for _, node := range []int{-depth, s.grid.Nodes - 1 + depth} {
				found := ghost{Ghost: s.model.ghost(d, field, node)}
				if found.Source != nil && found.Source.Has(expr.Parameter, expr.State) {
					var slopes []*expr.Node
					for i := range s.model.parameters {
						slopes = append(slopes, d.g.Partial(d.g.Parameter(i))(found.Source))
					}
					for _, leaf := range expr.Leaves(expr.State, found.Source) {
						slopes = append(slopes, d.g.Partial(leaf)(found.Source))
						found.reads = append(found.reads, s.index(field, leaf.Offset))
					}
					found.slopes, s.wallsMove = expr.NewEvaluator(slopes...), true
				}
				s.ghosts[site{field, node}] = found
			}
		}
	}
	s.grid.Ghost = func(field, node int) stencil.Ghost { return s.ghosts[site{field, node}].Ghost }
}

// bandwidth returns the farthest that a row of the Jacobian reaches from its diagonal.
func (s *typed) bandwidth() (width int) {
	// The pattern repeats away from the ends and from the middle of a fold.
	const near = 3 * stencil.Reach
	n := s.grid.Nodes
	for node := range n {
		if min(node, n-1-node, max(node-n/2, n/2-node)) > near {
			continue
		}
		for _, slope := range s.rates.slopes {
			s.spreadOver(slope.field, node+slope.offset, func(column int, _ float64) {
				row := s.index(slope.of, node)
				width = max(width, row-column, column-row)
			})
		}
	}
	return width
}

func (s *typed) compileLater() {
	kernel := func(margin int, formulas []*expr.Node) func() *stencil.Kernel {
		return sync.OnceValue(func() *stencil.Kernel { return stencil.NewKernel(s.grid, formulas, margin) })
	}
	s.rhs, s.jacobian = kernel(0, s.rates.values), kernel(0, s.rates.slopeFormulas())
	s.densities = kernel(s.margin, s.averages.values)
	gradients := s.averages.slopeFormulas()
	for byOne := range slices.Chunk(s.byParameter, len(s.rates.values)+len(s.averages.values)) {
		s.forcings = append(s.forcings, kernel(0, byOne[:len(s.rates.values)]))
		gradients = append(gradients, byOne[len(s.rates.values):]...)
	}
	s.gradients = kernel(s.margin, gradients)
	s.entries, s.invariants = sync.OnceValue(s.listEntries), sync.OnceValue(s.findInvariants)
}
