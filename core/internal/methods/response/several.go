package response

import (
	"math"
	"slices"
)

// This file takes the slopes by several parameters for the price of a few, as a map of pushes needs.

const (
	// sharedValues is about how many values the curves have between them, and sharedRuns how many runs.
	sharedValues, sharedRuns = 64, 486
	// PlannedForSeveral is about how many runs eight curves take.
	PlannedForSeveral = sharedRuns + 8*30
)

// Several returns the curve of each design, whose runs come from the source with its index. One
// round of each gives a first estimate. Half of the further rounds go to the curves in proportion to
// their errors, which makes the sum of their squares least. The others are shared evenly, since a small
// error may come from a fit that more runs would reject. Each curve is then confirmed.
func Several(designs []Design, sources []Source) (curves []Curve) {
	designs = slices.Clone(designs)
	for i := range designs {
		d := &designs[i]
		d.Reach, d.Rounds, d.Spare = min(max(reach/2, sharedValues/2/len(designs)&^1), reach), 1, d.Spare/float64(len(designs))
		curves = append(curves, d.Curve(sources[i], Level{}))
	}
	if slices.ContainsFunc(curves, func(c Curve) bool { return c.Fits == nil }) {
		for i := range curves {
			curves[i].Complete = curves[i].Complete && curves[i].Fits == nil
		}
		return curves
	}
	for i, share := range errorShares(curves) {
		runs := (share + 1/float64(len(designs))) / 2 * sharedRuns
		designs[i].Rounds = max(1, int(math.Round(runs/float64(2*designs[i].Reach+1))))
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
