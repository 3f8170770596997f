package diagnosis

import (
	"fmt"
	"strings"
)

// This file holds the rules about slopes that come from long averages.

// Range is the values of a parameter that a slope was taken over.
type Range struct {
	Parameter string
	From, To  float64
}

// OfChord judges how far an average leaves the chord of a finite difference, against its rise.
func (r Range) OfChord(objective string, bend float64) Findings {
	if !(bend > BendLimit) {
		return nil
	}
	return found("fd-bend", bend, BendLimit, use(Response), "The average of %s jumps or bends sharply between %s = %.5g and "+
		"%.5g, which may lie on different attractors. The error bar allows for that. Try a smaller fdstep, or response.",
		objective, r.Parameter, r.From, r.To)
}

// OfDifference judges the length of a finite difference's averages, each of so many batches.
func OfDifference(length, batches, segment float64) Findings {
	enough := batchSegments * batches * segment
	if length >= enough {
		return nil
	}
	return found("short-batches", length, enough, Set("fdlength", enough), "Averages of length %g are too short for "+
		"independent batches, so the error bar may be too small. Use a length of at least %g.", length, enough)
}

// OfAveraging judges the total length of a response curve's runs, which have so many batches in all.
func OfAveraging(length, batches, segment float64) Findings {
	enough := batchSegments * batches * segment
	if length >= enough {
		return nil
	}
	return found("short-batches", length, enough, Set("averaging", enough), "The runs are too short for independent "+
		"batches, so the error bar may be too small. Raise averaging to at least %g.", enough)
}

// Misfit says how far a cubic misses an objective's averages: as a multiple of their noise, and
// as a share of their range.
type Misfit struct {
	Objective    string
	Ratio, Share float64
}

// Rough says that the average has no slope at this scale.
func (m Misfit) Rough() bool { return m.Ratio > RoughRatio && m.Share > RoughShare }

// OfFits judges the fits of a response curve.
func (r Range) OfFits(misfits []Misfit) Findings {
	var misses []string
	worst := 0.0
	for _, m := range misfits {
		if m.Rough() {
			misses = append(misses, fmt.Sprintf("that of %s by %.0f times its noise", m.Objective, m.Ratio))
			worst = max(worst, m.Ratio)
		}
	}
	if misses == nil {
		return nil
	}
	return found("rough", worst, RoughRatio, nil, "A rough average has no slope, and its number is only a trend. From "+
		"%s = %.6g to %.6g, a cubic misses %s.", r.Parameter, r.From, r.To, strings.Join(misses, ", and "))
}

// OfEscapes reports the values at which runs failed, each with its reason.
func (r Range) OfEscapes(reasons []string) Findings {
	if len(reasons) == 0 {
		return nil
	}
	return found("values-left-out", float64(len(reasons)), 0, nil, "The fit leaves out %d values of %s, first because %s.",
		len(reasons), r.Parameter, reasons[0])
}

// OfProgress reports a response curve whose runs are not complete.
func OfProgress(complete bool) Findings {
	if complete {
		return nil
	}
	return found("provisional", 0, 0, nil, "Not all of the runs are in, so the slope and its error are provisional.")
}

// OfPrediction reports why a method has no map on a seed, unless that is empty.
func OfPrediction(failure string) Findings {
	if failure == "" {
		return nil
	}
	return found("no-prediction", 0, 0, nil, "A seed gave no map, and is left out of the median: %s.", failure)
}
