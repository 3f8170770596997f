// Package response finds the slope of a long-time average from the average itself.
//
// It takes long averages at 17 evenly spaced values of the parameter, around its
// own, and fits a polynomial to them. The work comes in rounds, each of which adds
// one independent run at every value, so that the error shrinks as it goes. While
// no polynomial of low degree fits, the range is halved. An average that a cubic
// misses even on the narrowest range is rough: it has no slope at that scale.
//
// The slope is that of a fit with one odd term more than the points demand. A term
// that is too small to be seen can still bias the slope by several of its standard
// errors, and this makes the error bar cover it. Calonico, Cattaneo and Titiunik call
// that robust bias correction.
//
// A finished curve is then confirmed, as confirm.go says.
//
// The package runs nothing itself. It asks for each run, and is a pure function of
// those that it is given, so the runs can be spread over any number of workers.
package response

import (
	"cmp"
	"math"
	"slices"

	"example.com/shadowlab/core/internal/diagnosis"
)

const (
	// reach is how many values lie on each side of the parameter's own.
	reach = 8
	// Values and Rounds multiply to the number of runs on the final range.
	Values = 2*reach + 1
	Rounds = 6
	// Batches is the number of parts of a run whose means give its noise.
	Batches = 4
	// Halvings is how often the range may be halved: from ±80% of the parameter's
	// scale to ±5%.
	Halvings = 4
	// Planned is about how many runs a curve takes.
	Planned = Values * (Rounds + Halvings/2 + 1)
	// A stable flow has a slope, and a fit misses only while the range holds a bifurcation.
	// So that may be halved more often, and so may a range over which a push is saturated.
	stableHalvings = Halvings + 10
	widest         = 0.8

	// A degree fits if neither of the next two terms passes this many standard errors,
	// and if it misses the points by less than this multiple of their noise.
	visible, tolerable = 3.4, 1.9
	// unevenVariance is how many times the middle's variance an end of the range may have.
	unevenVariance = 12
	// longestMemory bounds the factor by which batches may understate a variance.
	longestMemory = 2
	// precision is the least noise, as a share of the averages' range. Without it no
	// polynomial would fit a steady state, which has none.
	precision = 1e-4
)

// Design says where the values may lie.
type Design struct {
	// Centre is the parameter's own value, and Scale a change of it that is large.
	Centre, Scale float64
	// Min and Max bound the values.
	Min, Max float64
	// Reach and Rounds, unless zero, take the place of the usual numbers.
	Reach, Rounds int
	// Work returns the cost of one run at a level, which is infinite if that cannot be had. Refining
	// may take as much as the curve itself, or Spare if that is more.
	Work  func(Level) float64
	Spare float64
	// OpenGrid says that the engine chose dx, and StatedGrid that the user did and it is to be checked.
	// Recorded says that the trajectory is a file's, and so has no start.
	OpenGrid, StatedGrid, Recorded bool
}

// rounds returns how many runs a curve takes at each value. Longer ones are fewer.
func (d Design) rounds(l Level) int {
	rounds := cmp.Or(d.Rounds, Rounds)
	return max(min(2, rounds), rounds>>max(0, l.Longer-1))
}

func (d Design) reach() int { return cmp.Or(d.Reach, reach) }

// Run is the outcome of one long run.
type Run struct {
	// Batches holds the means over each batch, by objective. Watched holds those of the variables
	// in which a slow mode would show.
	Batches, Watched [][]float64
	// Yield, unless nil, holds those of the state along a push. That is where the push shows most clearly,
	// so it tells of a range that is too wide even when noise hides the bend of an objective.
	Yield []float64
	// Terms, unless nil, holds the size of what each of those is a sum of. Where those
	// terms cancel, rounding is relative to them and not to the average.
	Terms []float64
	// Flow is the kind of the flow at the centre.
	Flow diagnosis.Kind
	// FromStart says that the flow is known to remember its start, so that every run begins there.
	FromStart bool
	// Escape, unless empty, says why there are none.
	Escape string
}

// stable says that the flow at the centre is a steady state or a cycle.
func (r *Run) stable() bool {
	return r != nil && (r.Flow == diagnosis.Steady || r.Flow == diagnosis.Cycle)
}

// Source returns the run with the given number at a value, or nil if it is not there yet.
type Source func(value float64, repeat int, level Level) *Run

// Curve is what is known after some rounds.
type Curve struct {
	// Values holds those of the parameter, and Repeats counts the runs at each.
	Values  []float64
	Repeats int
	// Fits holds one fit for each objective. It is nil if there is no range to fit
	// on so far, or none at all.
	Fits []Fit
	// Escapes says what went wrong at the values that were left out.
	Escapes []string
	// Complete says that no further run is wanted.
	Complete bool
	// Level is that of the runs, and Checks lists the choices that moved a slope.
	Level  Level
	Checks []Check

	first *Run
	// saturated says that the Yield bends.
	saturated bool
}

// Truth returns the slope of an objective, to judge a method by.
func (c Curve) Truth(objective int) diagnosis.Truth {
	f := c.Fits[objective]
	t := diagnosis.Truth{Slope: f.Coefficients[1], StdErr: f.SlopeError, Rough: f.Rough(), Unconfirmed: !f.Confirmed}
	return t.On(c.Values, f.Mean, f.Size)
}

// Fit is one objective's averages, and the polynomial through them.
type Fit struct {
	Mean, StdErr []float64
	// Size is what the averages' rounding errors are relative to.
	Size float64
	// Coefficients holds those of the powers of s − Centre. The second is the slope.
	Coefficients []float64
	SlopeError   float64
	diagnosis.Misfit
	// Confirmed says that the slope exists, and has held as each choice was refined.
	Confirmed bool
	// fits says that a polynomial of low degree goes through the points.
	fits bool
	// uneven says that the noise is far larger at one end than in the middle. The flow
	// is then of another kind there, and the noise could hide a kink.
	uneven bool
}

// Curve goes through the rounds as far as the source has their runs. It asks for
// every run of the first round that is not whole, and returns the last curve that
// had a range. It confirms nothing.
func (d Design) Curve(source Source, level Level) Curve {
	var last Curve
	for halvings, repeats := 0, 1; ; {
		width := math.Ldexp(float64(widest*d.Scale), -halvings)
		curve, whole := d.round(source, level, width, repeats)
		if !whole {
			return last
		}
		misses := curve.saturated || slices.ContainsFunc(curve.Fits, func(f Fit) bool { return !f.fits || f.uneven })
		narrowest := halvings >= Halvings && !curve.first.stable() && !curve.saturated || halvings == stableHalvings
		switch {
		case !narrowest && (misses || curve.Fits == nil || curve.Escapes != nil):
			halvings, last = halvings+1, Curve{}
		case curve.Fits == nil || repeats == d.rounds(level):
			curve.Complete = true
			return curve
		default: // beyond the usual number, ever more rounds come at once
			repeats, last = min(max(repeats+1, 2*repeats-Rounds), d.rounds(level)), curve
		}
	}
}

// round fits so many runs at each value within width of the centre. It reports
// false if some are missing.
func (d Design) round(source Source, level Level, width float64, repeats int) (curve Curve, whole bool) {
	curve.Repeats, curve.Level, whole = repeats, level, true
	var x []float64
	var runs [][]*Run // by value
	for k := -d.reach(); k <= d.reach(); k++ {
		// Halving the width is exact, so half of these values have runs already.
		at := float64(k) / float64(d.reach())
		value := d.Centre + float64(at*width)
		if value < d.Min || value > d.Max {
			continue
		}
		here, escape := make([]*Run, repeats), ""
		for repeat := range here {
			if here[repeat] = source(value, repeat, level); here[repeat] == nil {
				whole = false
			} else if escape == "" {
				escape = here[repeat].Escape
			}
		}
		if escape != "" {
			curve.Escapes = append(curve.Escapes, escape)
			continue
		}
		x, curve.Values, runs = append(x, at), append(curve.Values, value), append(runs, here)
	}
	// A slope needs more points than terms, and must not be extrapolated.
	if !whole || len(x) <= highestDegree || !slices.Contains(x, 0) {
		return curve, whole
	}
	b := newBasis(x, nil)
	curve.first = runs[0][0]
	for objective := range runs[0][0].Batches {
		curve.Fits = append(curve.Fits, fit(gather(b, runs, objective), width, d.reach()/2))
	}
	curve.saturated = curve.first.Yield != nil && gather(b, yields(runs), 0).bends()
	return curve, true
}

// yields returns runs that have their Yield as their one objective.
func yields(runs [][]*Run) [][]*Run {
	all := make([][]*Run, len(runs))
	for k, here := range runs {
		for _, run := range here {
			all[k] = append(all[k], &Run{Batches: [][]float64{run.Yield}})
		}
	}
	return all
}

// bends says whether a cubic term shows, and moves the ends by more than a share of what the slope does.
func (p points) bends() bool {
	c, _ := p.polynomial(3)
	return p.score(3) > visible && math.Abs(c[3]) > diagnosis.BendLimit*math.Abs(c[1])
}

// meanAndVariance returns the mean of some numbers, and the variance of that mean.
func meanAndVariance(values []float64) (mean, variance float64) {
	count := float64(len(values))
	for _, v := range values {
		mean += v / count
	}
	for _, v := range values {
		variance += float64((v-mean)*(v-mean)) / (count * max(1, count-1))
	}
	return mean, variance
}

// average returns the mean of some runs' batches of an objective, or past those of what is watched. Its
// variance comes both from the batches and from the whole runs.
func average(runs []*Run, i int) (mean, byBatches, byRuns float64) {
	var all, means []float64
	for _, run := range runs {
		var batches []float64
		if i < len(run.Batches) {
			batches = run.Batches[i]
		} else {
			batches = run.Watched[i-len(run.Batches)]
		}
		mean, _ := meanAndVariance(batches)
		all, means = append(all, batches...), append(means, mean)
	}
	mean, byBatches = meanAndVariance(all)
	_, byRuns = meanAndVariance(means)
	return mean, byBatches, byRuns
}

// Mean returns an objective's average over some runs at one value, and its standard error.
func Mean(runs []*Run, objective int) (mean, stdErr float64) {
	mean, byBatches, byRuns := average(runs, objective)
	return mean, math.Sqrt(max(byBatches, byRuns))
}

// gather returns an objective's average at each value, with its variance.
//
// The batches give the variance, but too little of it if the flow remembers longer
// than a batch lasts. Whole runs are independent, though too few at any one value. So
// their scatter over all the values corrects the batches' by one factor. Runs that
// scatter far more than that explains are on different attractors, which is no noise.
func gather(b basis, runs [][]*Run, objective int) points {
	p := points{basis: b}
	byBatches, byRuns := 0.0, 0.0
	for _, here := range runs {
		mean, variance, between := average(here, objective)
		p.mean, p.variance = append(p.mean, mean), append(p.variance, variance)
		byBatches, byRuns = byBatches+variance, byRuns+between
	}
	memory := 1.0
	if byRuns > byBatches {
		memory = min(byRuns/byBatches, longestMemory)
	}
	low, high := slices.Min(p.mean), slices.Max(p.mean)
	p.size = max(high, -low)
	if terms := runs[0][0].Terms; terms != nil {
		p.size = max(p.size, terms[objective])
	}
	least := max(precision*(high-low), 1e-13*p.size, 1e-150)
	for k := range p.variance {
		p.variance[k] = float64(memory*p.variance[k]) + float64(least*least)
	}
	return p
}

// fit chooses the degree for points at x = (s − Centre)/width. lowDegree is the highest that counts as
// a fit: a quarter of the points, so that enough are left to test it.
func fit(p points, width float64, lowDegree int) Fit {
	f := Fit{Mean: p.mean, Size: p.size}
	quarter := len(p.variance) / 4
	left, _ := meanAndVariance(p.variance[:quarter])
	middle, _ := meanAndVariance(p.variance[quarter : len(p.variance)-quarter])
	right, _ := meanAndVariance(p.variance[len(p.variance)-quarter:])
	f.uneven = max(left, right) > unevenVariance*middle
	for _, variance := range p.variance {
		f.StdErr = append(f.StdErr, math.Sqrt(variance))
	}
	degree := 0
	for !f.fits && degree < lowDegree {
		degree++
		_, ratio := p.misfit(degree)
		f.fits = ratio < tolerable && max(p.score(degree+1), p.score(degree+2)) < visible
	}
	miss, _ := p.misfit(3)
	_, f.Ratio = p.standardized().misfit(3)
	f.Share = miss / (slices.Max(p.mean) - slices.Min(p.mean))
	f.fits = f.fits && !f.Rough()

	degree += 1 + degree%2 // the next odd one
	if f.Rough() {
		degree = 3
	}
	f.Coefficients, f.SlopeError = p.polynomial(degree)
	if !f.fits { // what the fit misses is noise too
		_, ratio := p.misfit(degree)
		f.SlopeError *= max(1, ratio)
	}
	f.SlopeError /= width
	power := 1.0
	for i := range f.Coefficients {
		f.Coefficients[i] /= power
		power *= width
	}
	return f
}
