package equation

import (
	"math"
	"slices"

	"example.com/shadowlab/core/internal/codegen/expr"
	"example.com/shadowlab/core/internal/dynamics/pilot"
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
	s.begin(u, p, spreads, s.scales.Positive)
}

// begin scales the noise in u, takes out what would change an invariant, and adds the start. If
// taking that out leaves a positive field too low anywhere, all of the noise shrinks.
func (s *typed) begin(u, p, spreads []float64, positive []bool) {
	start, starts, fields := make([]float64, len(u)), expr.NewEvaluator(s.starts...), len(spreads)
	for node := range s.grid.Nodes {
		position := func(*expr.Node) float64 { return s.grid.First + float64(float64(node)*s.grid.Spacing) }
		for field, value := range starts.At(p, position) {
			i := s.index(field, node)
			start[i], u[i] = value, pilot.Offset(value, u[i], spreads[field], positive != nil && positive[field])
		}
	}
	for _, invariant := range s.Invariants() {
		reject(u, invariant)
	}
	share := 1.0
	for i, offset := range u {
		if positive != nil && positive[i%fields] && offset < 0 && start[i] >= 0 {
			share = min(share, start[i]/-offset/2)
		}
	}
	for i := range u {
		u[i] = float64(share*u[i]) + start[i]
	}
}

// reject takes from u its part along a unit vector.
func reject(u, unit []float64) {
	along := dot(u, unit)
	for i, v := range unit {
		u[i] -= float64(along * v)
	}
}
