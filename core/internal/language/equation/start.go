package equation

import (
	"math"
	"slices"

	"example.com/shadowlab/core/internal/codegen/expr"
)

// This file makes the state that a seed starts from.

// spreads returns each field's spread: the text's, or where that is silent the one given.
func (s *typed) spreads(given []float64) []float64 {
	spreads := slices.Clone(s.model.spreads)
	for field, stated := range spreads {
		if math.IsNaN(stated) {
			if spreads[field] = 0; given != nil {
				spreads[field] = given[field]
			}
		}
	}
	return spreads
}

func (s *typed) Begin(u, p []float64, spread float64) {
	spreads := s.spreads(s.scales.Spreads)
	for field := range spreads {
		spreads[field] *= spread / s.info.DefaultSpread()
	}
	s.begin(u, p, spreads)
}

// begin scales the noise in u, takes out what would change an invariant, and adds the start.
func (s *typed) begin(u, p, spreads []float64) {
	for i := range u {
		u[i] *= spreads[i%len(spreads)]
	}
	for _, invariant := range s.Invariants() {
		reject(u, invariant)
	}
	starts := expr.NewEvaluator(s.starts...)
	for node := range s.grid.Nodes {
		position := func(*expr.Node) float64 { return s.grid.First + float64(float64(node)*s.grid.Spacing) }
		for field, start := range starts.At(p, position) {
			u[s.index(field, node)] += start
		}
	}
}

// reject takes from u its part along a unit vector.
func reject(u, unit []float64) {
	along := dot(u, unit)
	for i, v := range unit {
		u[i] -= float64(along * v)
	}
}
