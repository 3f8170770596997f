package response

import (
	"cmp"
	"math"
	"sort"

	"example.com/shadowlab/core/internal/diagnosis"
)

// This file follows an average far along a parameter, and looks for where it is least.

// Point is the runs at one value, none of which has escaped.
type Point struct {
	Value float64
	Runs  []*Run
}

// scanRepeats is how many runs a scan takes at each value.
const scanRepeats = 2

// points returns so many runs at each value at which none escapes. It is not whole if some are missing.
func (source Source) points(values []float64, repeats int, level Level) (found []Point, whole bool) {
	whole = true
	for _, value := range values {
		p, escaped := Point{Value: value}, false
		for repeat := range repeats {
			if run := source(value, repeat, level); run == nil {
				whole = false
			} else {
				p.Runs, escaped = append(p.Runs, run), escaped || run.Escape != ""
			}
		}
		if p.Runs != nil && !escaped {
			found = append(found, p)
		}
	}
	return found, whole
}

// Scan returns the runs that there are at values from −far to far. They crowd towards zero, where
// the average may change fastest.
func Scan(source Source, far float64) (found []Point, whole bool) {
	const side = 12
	var values []float64
	for k := -side; k <= side; k++ {
		values = append(values, diagnosis.Round(far*float64(k*max(k, -k))/(side*side), 2))
	}
	for repeats := 1; repeats <= scanRepeats; repeats++ {
		if found, whole = source.points(values, repeats, Level{}); !whole {
			break
		}
	}
	return found, whole
}

// Least searches a Scan for the value at which sign times an objective is least. The best few get ever
// more runs, until one is left. Its own runs were chosen for being low, and so would flatter it. So
// it is measured afresh, by longer runs, and zero with it. The points are those two, unless one escapes.
func Least(source Source, far float64, objective int, sign float64) (zeroAndBest []Point, whole bool) {
	const firstKept, freshRepeats = 6, 12
	found, whole := Scan(source, far)
	for kept, repeats := firstKept, scanRepeats; whole && len(found) > 0; kept /= 2 {
		sort.SliceStable(found, func(i, j int) bool {
			a, b := found[i], found[j]
			mine, _ := Mean(a.Runs, objective)
			theirs, _ := Mean(b.Runs, objective)
			return cmp.Or(cmp.Compare(sign*mine, sign*theirs), cmp.Compare(math.Abs(a.Value), math.Abs(b.Value))) < 0
		})
		if kept == 1 {
			return source.points([]float64{0, found[0].Value}, freshRepeats, Level{Longer: 1})
		}
		var values []float64
		for _, p := range found[:min(kept, len(found))] {
			values = append(values, p.Value)
		}
		repeats *= 3
		found, whole = source.points(values, repeats, Level{})
	}
	return nil, whole
}
