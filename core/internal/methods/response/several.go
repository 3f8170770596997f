package response

import (
	"math"
	"slices"
)

// This file takes the slopes by several parameters for the price of a few, as a map of pushes needs.

const (
	// briefReach is the Reach of each curve, and sharedRounds how many rounds they have between them.
	briefReach, sharedRounds = 4, 48
	// PlannedForSeveral is about how many runs eight curves take.
	PlannedForSeveral = (2*briefReach+1)*sharedRounds + 8*40
)

// Several returns the curve of each design, whose runs come from the source with its index. One
// round of each gives a first estimate. Further rounds go to the curves in proportion to their errors,
// which makes the sum of their squares least. Each curve is then confirmed.
func Several(designs []Design, sources []Source) (curves []Curve) {
	designs = slices.Clone(designs)
	for i := range designs {
		d := &designs[i]
		d.Reach, d.Rounds, d.Spare = briefReach, 1, d.Spare/float64(len(designs))
		curves = append(curves, d.Curve(sources[i], Level{}))
	}
	if slices.ContainsFunc(curves, func(c Curve) bool { return c.Fits == nil }) {
		for i := range curves {
			curves[i].Complete = curves[i].Complete && curves[i].Fits == nil
		}
		return curves
	}
	for i, share := range errorShares(curves) {
		designs[i].Rounds = max(1, int(math.Round(share*sharedRounds)))
		if better := designs[i].Estimate(sources[i]); better.Fits != nil || better.Complete {
			curves[i] = better
		} else { // its range is being halved
			curves[i].Complete = false
		}
	}
	return curves
}

// errorShares returns each curve's share of the errors of all, on average over the objectives.
func errorShares(curves []Curve) []float64 {
	shares, objectives := make([]float64, len(curves)), len(curves[0].Fits)
	for objective := range objectives {
		total := 0.0
		for _, c := range curves {
			total += c.Fits[objective].SlopeError
		}
		for i, c := range curves {
			shares[i] += c.Fits[objective].SlopeError / total / float64(objectives)
		}
	}
	return shares
}
