package survey

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
)

// few is the largest state whose every component a record keeps. Among more, nearness means nothing.
const few = 16

// record holds a few numbers for each sample of a run, by which to see trends.
type record struct {
	tr    *trajectory.Trajectory
	speed []float64
	// objectives and features hold series. The features place a sample on the attractor:
	// they are the components of a small state, or else its norm and its speed's logarithm.
	objectives, features [][]float64
}

func newRecord(tr *trajectory.Trajectory) *record {
	features := 2
	if tr.U.Cols <= few {
		features = tr.U.Cols
	}
	return &record{tr: tr, objectives: make([][]float64, len(tr.Info.Objectives)), features: make([][]float64, features)}
}

func (r *record) add(piece *trajectory.Trajectory) {
	f := make([]float64, piece.U.Cols)
	for j := range piece.U.Rows {
		u := piece.U.Row(j)
		piece.System.RHS(f, u, piece.P)
		speed := kernel.Norm(f)
		r.speed = append(r.speed, speed)
		for i := range r.objectives {
			r.objectives[i] = append(r.objectives[i], piece.System.Objective(u, piece.P, i))
		}
		if len(u) > few {
			u = []float64{kernel.Norm(u), math.Log(speed + 1e-300)}
		}
		for i, v := range u {
			r.features[i] = append(r.features[i], v)
		}
	}
}

// partMeans returns the means of some equal parts of a series, or nil if it is too short.
func partMeans(series []float64, parts int) (means []float64) {
	for width, i := len(series)/parts, 0; width > 0 && i < parts; i++ {
		means = append(means, stat.Mean(series[i*width:][:width], nil))
	}
	return means
}

// unending says whether a series moves one way from each eighth to the next, and is not
// slowing down.
func unending(series []float64) bool {
	means := partMeans(series, 8)
	if means == nil {
		return false
	}
	if means[7] < means[0] {
		floats.Scale(-1, means)
	}
	moved := means[7] - means[0]
	return slices.IsSorted(means) && moved > max(stat.StdDev(series, nil), 1e-6*math.Abs(means[0])) &&
		means[7]-means[6] > 0.7*moved/7
}

// rising says whether the speed grows without a sign of levelling off.
func (r *record) rising() bool {
	means := partMeans(r.speed, 8)
	return unending(r.speed) && means[7] > 1.5*means[0]
}

// drift returns how far an objective has moved if it does so without end, and otherwise zero.
func (r *record) drift(objective int) float64 {
	if series := r.objectives[objective]; unending(series) {
		means := partMeans(series, 8)
		return math.Abs(means[7] - means[0])
	}
	return 0
}

// trending says whether the run shows a reason to doubt that it has settled.
func (r *record) trending() bool {
	return unending(r.speed) || slices.ContainsFunc(r.objectives, unending)
}

// startUp returns the time for which the run, from its start, lies where the later one
// never goes, or zero. "Never" is farther from any of the later samples than they ever
// are from those of another part of their own run, with a margin.
func (r *record) startUp(later *record, unit float64) float64 {
	const most = 2000 // samples that stand for the attractor
	count := len(later.speed)
	stride := 1 + count/most
	var used []int
	var ranges []float64
	for i, series := range later.features {
		// A phase has new values all the time, and so has no place in this.
		early, width := series[:count/2], slices.Max(series)-slices.Min(series)
		if slices.Max(early)-slices.Min(early) > 0.6*width && width > 1e-9*(unit+math.Abs(series[0])) {
			used, ranges = append(used, i), append(ranges, width)
		}
	}
	// nearest returns the distance from a sample to the first so many of the later ones.
	nearest := func(of *record, j, among int) float64 {
		least := math.Inf(1)
		for k := 0; k < among; k += stride {
			sum := 0.0
			for place, i := range used {
				apart := (of.features[i][j] - later.features[i][k]) / ranges[place]
				sum += apart * apart
			}
			least = min(least, sum)
		}
		return math.Sqrt(least)
	}
	limit := 0.03
	if r.tr.U.Cols > few {
		limit = 0.5 // two features need not look alike over a few correlation times
	}
	for j := count / 2; j < count; j += 1 + count/200 {
		limit = max(limit, 1.5*nearest(later, j, count/2))
	}
	// The start-up has ended once a tenth of the run has passed on the attractor.
	rows, end := len(r.speed), 0
	for j := 0; j < min(rows, end+1+rows/10); j += 1 + rows/200 {
		if nearest(r, j, count) > limit {
			end = j + 1 + rows/200
		} else if j == 0 {
			break
		}
	}
	return float64(end) * r.tr.Interval
}

// fading says whether the motion in the trajectory's second half is much less
// than in its first, or has stopped in a part of the state.
func fading(tr *trajectory.Trajectory) bool {
	var arena kernel.Arena
	defer arena.Release()
	steps := tr.U.Rows - 1
	if steps < 2 {
		return false
	}
	change := arena.New(steps, tr.U.Cols)
	kernel.Combine(change, 1, tr.U.RowRange(1, steps+1), -1, tr.U.RowRange(0, steps))
	motion := func(from int) []float64 {
		sum, half := arena.Floats(tr.U.Cols), change.RowRange(from, from+steps/2)
		kernel.ProductAdd(kernel.Repeat(sum, half.Rows), 1, half, half)
		return sum
	}
	early, late := motion(0), motion(steps/2)
	return floats.Sum(late) < floats.Sum(early)/3 || slices.Min(late) < 1e-6*slices.Max(late)
}
