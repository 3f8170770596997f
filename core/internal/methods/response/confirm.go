package response

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"example.com/shadowlab/core/internal/diagnosis"
)

// This file confirms a curve. A long average is an answer only if it does not depend on what the
// engine chose, so each choice is refined, and the curve's rise from end to end is taken again.
// The rise needs runs at two values only, and a few of those know it as well as the slope is known.

// Level says how far each choice has been refined.
type Level struct {
	// FromStart begins a run at the system's start, and not on the trajectory.
	FromStart bool
	// Shorter and Finer count how often the time step and dx are halved. Longer counts how often
	// a run is doubled, of which the first half is then its spin-up.
	Shorter, Finer, Longer int
}

// refined returns the level with one choice refined once more.
func (l Level) refined(choice diagnosis.Choice) Level {
	switch choice {
	case diagnosis.Start:
		l.FromStart = true
	case diagnosis.Step:
		l.Shorter++
	case diagnosis.Grid:
		l.Finer++
	default:
		l.Longer++
	}
	return l
}

// Check is a choice that moved the slope of an objective.
type Check struct {
	diagnosis.Check
	Objective int
	// Level is that at which the slope held, or the last that was tried.
	Level Level
}

// confirmer refines the choices of one curve.
type confirmer struct {
	Design
	source Source
	// spare is the work that refining may still take, and missing says that a run was not there.
	spare   float64
	missing bool
	checks  []Check
	// doubts holds, by choice and objective, what is left of a choice's effect on the slope.
	doubts [diagnosis.Length + 1][]float64
}

// Estimate returns the curve as far as the source has its runs. It asks for all the runs that
// it can use next. Once it is Complete, the slopes that hold under refining are Confirmed.
func (d Design) Estimate(source Source) Curve {
	c := &confirmer{Design: d, source: source, spare: max(d.Spare, Planned*d.Work(Level{}))}
	curve := d.Curve(source, Level{})
	for done := map[diagnosis.Choice]bool{}; curve.Complete && curve.Fits != nil; {
		level := c.refine(curve, done)
		if c.missing {
			curve.Complete = false
			break
		}
		if level == curve.Level {
			return c.conclude(curve)
		}
		c.spare -= c.curveWork(level)
		next := d.Curve(source, level)
		if !next.Complete && next.Fits == nil { // what is known so far stays on show
			curve.Complete = false
			break
		}
		curve = next
	}
	return curve
}

func (c *confirmer) curveWork(l Level) float64 {
	return float64((2*c.reach()+1)*(c.rounds(l)+1)) * c.Work(l)
}

// refine tries each choice that is not done, and returns the level at which the first that moves
// a slope settles. That is the curve's own if there is none.
func (c *confirmer) refine(curve Curve, done map[diagnosis.Choice]bool) Level {
	var firsts [len(c.doubts)][]diagnosis.Shift
	for choice := range diagnosis.Length + 1 {
		if !done[choice] && c.applies(curve, choice) {
			firsts[choice] = c.compare(curve, curve.Level, choice)
		}
	}
	for choice := range diagnosis.Length + 1 {
		if c.missing || firsts[choice] == nil {
			continue
		}
		if level := c.follow(curve, choice, firsts[choice]); level != nil {
			if done[choice] = true; *level != curve.Level {
				return *level
			}
		}
	}
	return curve.Level
}

func (c *confirmer) applies(curve Curve, choice diagnosis.Choice) bool {
	switch choice {
	case diagnosis.Start:
		return !curve.Level.FromStart && !curve.first.FromStart && !c.Recorded
	case diagnosis.Grid:
		// In chaos a stated grid is left to the check of its averages, which noise hides less.
		affordable := c.Work(curve.Level.refined(choice)) < c.spare/4
		return c.OpenGrid && !math.IsInf(c.Work(curve.Level.refined(choice)), 0) || c.StatedGrid && curve.first.Flow != diagnosis.Chaos && affordable
	}
	return true
}

// follow refines a choice for as long as that moves a slope and is affordable, given what its first
// refining did. It returns the level to go on with, or nil if nothing moved.
func (c *confirmer) follow(curve Curve, choice diagnosis.Choice, first []diagnosis.Shift) *Level {
	share, stated := diagnosis.MovedShare, choice == diagnosis.Grid && c.StatedGrid
	if stated {
		share = diagnosis.GridLimit
	}
	moved := func(shifts []diagnosis.Shift) []int { return curve.moved(shifts, share) }
	note := func(objectives []int, shifts []diagnosis.Shift, level Level, settled bool) {
		for _, i := range objectives {
			c.checks = append(c.checks, Check{diagnosis.Check{Choice: choice, Shift: shifts[i], Settled: settled, Stated: stated}, i, level})
		}
	}
	level, last := curve.Level.refined(choice), first
	switch {
	case moved(first) == nil && stated:
		return nil
	case moved(first) == nil:
		// On a narrow range even a shift of next to nothing is much of a slope.
		c.doubts[choice] = amounts(first, func(s diagnosis.Shift) bool { s.Floor = 0; return s.Moved(0) })
		return nil
	case stated:
		note(moved(first), first, level, false)
		return &curve.Level
	case choice == diagnosis.Start:
		if curve.first.stable() && !c.isSlope(curve, first) {
			return nil
		}
		note(moved(first), first, level, true)
		return &level
	}
	for {
		next := level.refined(choice)
		work := 2 * float64(c.repeats(curve, choice, next)) * c.Work(next)
		if c.spare -= work; !(c.spare >= c.curveWork(level)) {
			c.spare = max(0, c.spare+work)
			note(moved(last), last, level, false)
			c.doubts[choice] = amounts(last, func(diagnosis.Shift) bool { return true })
			return &curve.Level
		}
		if last = c.compare(curve, level, choice); c.missing {
			return nil
		}
		if moved(last) == nil {
			note(moved(first), first, level, true)
			c.doubts[choice] = amounts(last, func(diagnosis.Shift) bool { return true })
			return &level
		}
		level = next
	}
}

func amounts(shifts []diagnosis.Shift, counts func(diagnosis.Shift) bool) []float64 {
	list := make([]float64, len(shifts))
	for i, s := range shifts {
		if counts(s) {
			list[i] = s.Amount()
		}
	}
	return list
}

// moved returns the objectives whose slope a refining has moved, the most moved first. A rough
// one has no slope to move. If the response of a variable that feeds the flow is still growing,
// so may any objective's.
func (c Curve) moved(shifts []diagnosis.Shift, share float64) (objectives []int) {
	slow := slices.ContainsFunc(shifts[min(len(shifts), len(c.Fits)):], func(s diagnosis.Shift) bool {
		return s.Moved(diagnosis.SlowShare) && math.Abs(s.After) > math.Abs(s.Before)
	})
	for i, s := range shifts[:min(len(shifts), len(c.Fits))] {
		if slow || s.Moved(share) && !c.Fits[i].Rough() {
			objectives = append(objectives, i)
		}
	}
	sort.SliceStable(objectives, func(i, j int) bool { return cmp.Less(shifts[objectives[j]].Share(), shifts[objectives[i]].Share()) })
	return objectives
}

// repeats returns how many runs at each end a comparison takes. Together the comparisons then cost
// under half of the curve.
func (d Design) repeats(curve Curve, choice diagnosis.Choice, level Level) int {
	most := [...]int{diagnosis.Start: 4, diagnosis.Step: 4, diagnosis.Grid: 1, diagnosis.Length: 4}[choice]
	if curve.first.stable() {
		most = min(most, 2)
	}
	return min(most, d.rounds(level))
}

// compare returns the slope from end to end at a level, and with a choice refined: for each objective
// and, if the choice is the length, for each variable that is watched.
func (c *confirmer) compare(curve Curve, level Level, choice diagnosis.Choice) []diagnosis.Shift {
	ends, next := [2]float64{curve.Values[0], slices.Max(curve.Values)}, level.refined(choice)
	have := c.repeats(curve, choice, level)
	if level == curve.Level {
		have = curve.Repeats
	}
	shifts, whole := Compare(c.source, ends, level, next, have, c.repeats(curve, choice, next))
	c.missing = c.missing || !whole
	for i, fit := range curve.Fits[:min(len(shifts), len(curve.Fits))] {
		shifts[i].Size = (slices.Max(fit.Mean) - slices.Min(fit.Mean)) / (ends[1] - ends[0])
	}
	if choice != diagnosis.Length {
		return shifts[:min(len(shifts), len(curve.Fits))]
	}
	return shifts
}

// isSlope says whether what the start does over the curve's range is part of a slope.
func (c *confirmer) isSlope(curve Curve, wide []diagnosis.Shift) bool {
	found, whole := c.Narrows(c.source, [2]float64{curve.Values[0], slices.Max(curve.Values)}, curve.Level, wide)
	c.missing = c.missing || !whole
	return found
}

// Narrows says whether the shifts that the start makes between two ends are there on a far narrower
// range too, as a part of a slope is. A jump to another attractor is not.
func (d Design) Narrows(source Source, ends [2]float64, level Level, wide []diagnosis.Shift) (found, whole bool) {
	const parts = 16
	for i, end := range ends {
		ends[i] = d.Centre + (end-d.Centre)/parts
	}
	narrow, whole := Compare(source, ends, level, level.refined(diagnosis.Start), 1, 1)
	for i := range min(len(wide), len(narrow)) {
		there, here := wide[i].After-wide[i].Before, narrow[i].After-narrow[i].Before
		alike := here/there > 1.0/4 && here/there < 4
		found = found || alike && wide[i].Moved(diagnosis.MovedShare) && narrow[i].Moved(diagnosis.MovedShare)
	}
	return found, whole
}

// Compare returns the slopes between two ends at two levels, from so many runs of each: those of the
// objectives, and then those of what is watched. There are none if a run escapes.
func Compare(source Source, ends [2]float64, before, after Level, have, more int) (shifts []diagnosis.Shift, whole bool) {
	var runs [4][]*Run // before at each end, and then after
	whole = true
	for k := range runs {
		for repeat := range [...]int{have, more}[k/2] {
			run := source(ends[k%2], repeat, [...]Level{before, after}[k/2])
			whole, runs[k] = whole && run != nil, append(runs[k], run)
		}
	}
	if !whole || slices.ContainsFunc(slices.Concat(runs[:]...), func(run *Run) bool { return run.Escape != "" }) {
		return nil, whole
	}
	width, objectives := ends[1]-ends[0], len(runs[0][0].Batches)
	for i := range objectives + len(runs[0][0].Watched) {
		var mean [4]float64
		noise, size, drift := 0.0, 0.0, 0.0
		// A trend is no noise. Nor is a slope settled while the averages at both ends move together.
		trend := after.Longer > before.Longer && i < objectives && trending(slices.Concat(runs[:]...), i)
		for k, here := range runs {
			var byBatches, byRuns float64
			mean[k], byBatches, byRuns = average(here, i)
			if trend {
				byBatches = 0
			}
			noise, size = noise+max(byBatches, byRuns), max(size, math.Abs(mean[k]))
		}
		if trend {
			drift = min(math.Abs(mean[2]-mean[0]), math.Abs(mean[3]-mean[1])) / width
		}
		if terms := runs[0][0].Terms; i < len(terms) {
			size = max(size, terms[i])
		}
		nothing := 1e-6 // of an average, over the whole range
		if i >= objectives {
			nothing = 1e-9 // a slow mode starts as nearly that
		}
		shifts = append(shifts, diagnosis.Shift{
			Before: (mean[1] - mean[0]) / width, After: (mean[3] - mean[2]) / width,
			Noise: math.Sqrt(noise) / width, Floor: nothing * size / width, Drift: drift,
		})
	}
	return shifts, true
}

// trending says whether an objective moves one way through the batches of every run.
func trending(runs []*Run, objective int) bool {
	return !slices.ContainsFunc(runs, func(run *Run) bool {
		batches := run.Batches[objective]
		return !slices.IsSorted(batches) && !slices.IsSortedFunc(batches, func(a, b float64) int { return cmp.Compare(b, a) })
	})
}

// conclude marks the slopes that have held, and widens their errors by what is left of each choice.
func (c *confirmer) conclude(curve Curve) Curve {
	curve.Checks = c.checks
	for i := range curve.Fits {
		fit := &curve.Fits[i]
		fit.Confirmed = !fit.Rough() && !slices.ContainsFunc(c.checks, func(check Check) bool {
			return check.Objective == i && !check.Settled && !check.Stated
		})
		for _, doubts := range c.doubts {
			if i < len(doubts) && doubts[i] > 0 {
				fit.SlopeError = math.Sqrt(float64(fit.SlopeError*fit.SlopeError) + float64(doubts[i]*doubts[i]))
			}
		}
	}
	return curve
}
