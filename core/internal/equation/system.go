package equation

import (
	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/codegen/expr"
	"example.com/shadowlab/core/internal/codegen/stencil"
	"example.com/shadowlab/core/system"
)

// typed is a Model on a grid.
type typed struct {
	model  *Model
	layout system.Layout
	info   system.Info
	scales Scales
	timing

	rates, averages formulas
	// byParameter holds, for each parameter, the derivatives of the rates and the averages.
	starts, byParameter []*expr.Node

	grid   stencil.Grid
	ghosts map[site]ghost
	// wallsMove says that a ghost's Source depends on a parameter, or on the state.
	wallsMove bool
	// weights holds each node's share of an average, from the node −margin on.
	weights []float64
	margin  int

	rhs, jacobian, densities, gradients func() *stencil.Kernel
	forcings                            []func() *stencil.Kernel
	entries                             func() [][]entry
	invariants                          func() [][]float64
}

type site struct{ field, node int }

type ghost struct {
	stencil.Ghost
	// slopes, unless nil, gives the Source's derivatives: by each parameter, and then by
	// each component of the state that it reads.
	slopes *expr.Evaluator
	reads  []int
}

var (
	_ system.Starter    = (*typed)(nil)
	_ system.Conserving = (*typed)(nil)
)

func (s *typed) Info() system.Info { return s.info }

func (s *typed) index(field, node int) int { return s.grid.Order[field*s.grid.Nodes+node] }

// spreadOver visits the components of the state that make up a field at a node.
func (s *typed) spreadOver(field, node int, visit func(index int, weight float64)) {
	if 0 <= node && node < s.grid.Nodes {
		visit(s.index(field, node), 1)
		return
	}
	for _, term := range s.ghosts[site{field, node}].Terms {
		visit(s.index(field, term.Node), term.Weight)
	}
}

func (s *typed) RHS(dst, u, p []float64) {
	values := s.rhs().Evaluate(u, p)
	values.Scatter(dst, 0)
	values.Release()
}

// entry says where a slope's values at so many nodes go in the Jacobian. Their rows are
// stride apart, on one diagonal.
type entry struct {
	node, count, row, stride, diagonal int
	weight                             float64
}

// listEntries returns the entries of each of the rates' slopes.
func (s *typed) listEntries() (all [][]entry) {
	for _, slope := range s.rates.slopes {
		var list []entry
		for node := range s.grid.Nodes {
			row := s.index(slope.of, node)
			s.spreadOver(slope.field, node+slope.offset, func(column int, weight float64) {
				if len(list) > 0 {
					last := &list[len(list)-1]
					if last.count == 1 {
						last.stride = row - last.row
					}
					if node == last.node+last.count && row == last.row+last.count*last.stride &&
						column-row == last.diagonal && weight == last.weight {
						last.count++
						return
					}
				}
				list = append(list, entry{node, 1, row, 0, column - row, weight})
			})
		}
		all = append(all, list)
	}
	return all
}

func (s *typed) Jacobian(dst *system.Band, u, p []float64) {
	for offset := -s.info.Bandwidth; offset <= s.info.Bandwidth; offset++ {
		clear(dst.Diagonal(offset))
	}
	values := s.jacobian().Evaluate(u, p)
	defer values.Release()
	for i, list := range s.entries() {
		slopes := values.Of(i)
		for _, e := range list {
			diagonal, row := dst.Diagonal(e.diagonal), e.row
			for _, value := range slopes[e.node:][:e.count] {
				diagonal[row] += e.weight * value
				row += e.stride
			}
		}
		of := s.rates.slopes[i]
		s.throughWalls(of, 0, u, p, func(node int, reads []int, moves []float64) {
			for k, column := range reads {
				row := s.index(of.of, node)
				dst.Diagonal(column - row)[row] += slopes[node] * moves[len(p)+k]
			}
		})
	}
}

// throughWalls visits each node at which a slope reads a ghost whose Source moves, with
// what that reads of the state, and its derivatives.
func (s *typed) throughWalls(of slope, margin int, u, p []float64, visit func(node int, reads []int, moves []float64)) {
	last := s.grid.Nodes - 1
	state := func(leaf *expr.Node) float64 { return u[s.index(leaf.Index, leaf.Offset)] }
	for depth := 1; depth <= stencil.Reach && s.wallsMove; depth++ {
		for _, outside := range []int{-depth, last + depth} {
			if node := outside - of.offset; -margin <= node && node <= last+margin {
				if g := s.ghosts[site{of.field, outside}]; g.slopes != nil {
					visit(node, g.reads, g.slopes.At(p, state))
				}
			}
		}
	}
}

func (s *typed) Forcing(dst, u, p []float64, parameter int) {
	values := s.forcings[parameter]().Evaluate(u, p)
	values.Scatter(dst, 0)
	values.Release()
	if !s.wallsMove {
		return
	}
	slopes := s.jacobian().Evaluate(u, p)
	defer slopes.Release()
	for i, slope := range s.rates.slopes {
		s.throughWalls(slope, 0, u, p, func(node int, _ []int, moves []float64) {
			dst[s.index(slope.of, node)] += slopes.Of(i)[node] * moves[parameter]
		})
	}
}

func (s *typed) Objective(u, p []float64, objective int) float64 {
	values := s.densities().Evaluate(u, p)
	defer values.Release()
	return dot(s.weights, values.Of(objective))
}

// dot has the same bits on every platform, which kernel.Dot has not.
func dot(x, y []float64) (sum float64) {
	y = y[:len(x)]
	for i, v := range x {
		sum += float64(v * y[i])
	}
	return sum
}

func (s *typed) Gradient(du, dp, u, p []float64, objective int) {
	values := s.gradients().Evaluate(u, p)
	defer values.Release()
	for i := range dp {
		dp[i] = kernel.Dot(s.weights, values.Of(len(s.averages.slopes)+i*len(s.averages.values)+objective))
	}
	clear(du)
	for i, slope := range s.averages.slopes {
		if slope.of != objective {
			continue
		}
		slopes := values.Of(i)
		for k, weight := range s.weights {
			s.spreadOver(slope.field, k-s.margin+slope.offset, func(index int, share float64) {
				du[index] += share * weight * slopes[k]
			})
		}
		s.throughWalls(slope, s.margin, u, p, func(node int, reads []int, moves []float64) {
			share := s.weights[node+s.margin] * slopes[node+s.margin]
			kernel.AddScaled(dp, share, moves[:len(p)])
			for k, index := range reads {
				du[index] += share * moves[len(p)+k]
			}
		})
	}
}
