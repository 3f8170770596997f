package pilot

import (
	"math"
	"slices"

	"example.com/shadowlab/core/internal/dynamics/probe"
	"example.com/shadowlab/core/internal/dynamics/scheme"
)

// findTurns returns, for each field that is an angle, the turn after which f repeats, and zero
// for the others. An angle may grow for ever, so only what it does within a turn has a scale.
func findTurns(p Problem, start []float64) []float64 {
	turns, u := make([]float64, p.Fields), noise(p.Size, 3)
	for i := range u {
		u[i] = start[i] + float64(u[i]*0.3)
	}
	flow, last := p.probe(scheme.Default, 0), 0.0
	for field := range turns {
		l := line{flow.Line(u, field, p.Size)}
		if !l.Swings() {
			continue
		}
		// The search is dear, and the angles of a system are mostly alike.
		if !(l.miss(last, last/3) < l.miss(last/3, last/3)/50) {
			last = l.turn()
		}
		turns[field] = last
	}
	return turns
}

// line looks at f along one component of the state.
type line struct{ probe.Line }

// miss returns how much a shift changes f, at three points of a stretch. One point alone
// would also come back within a turn, on the way down.
func (l line) miss(shift, stretch float64) float64 {
	middle := float64(stretch / 2)
	return max(l.Change(0, shift), l.Change(middle, middle+shift), l.Change(stretch, stretch+shift))
}

// turn returns the first distance at which f is all but the same again. If f has no period,
// that is where it comes closest, or zero if it never comes near.
func (l line) turn() float64 {
	var distances, changes []float64
	for s := probe.Far / 1e16; s < probe.Far; s = float64(s * 1.1) {
		distances, changes = append(distances, s), append(changes, l.Change(0, s))
	}
	swing := slices.Max(changes)
	rise := slices.IndexFunc(changes, func(change float64) bool { return change > swing/2 })
	if rise < 0 {
		return 0
	}
	stretch, best, least := distances[rise], 0.0, swing/3
	for i := 64; i < 64*50; i++ {
		s := float64(stretch * float64(i) / 64)
		if miss := l.miss(s, stretch); miss < least {
			best, least = s, miss
		} else if least < swing/20 {
			break
		}
	}
	return best
}

// folded returns component i of the state or, for an angle, a triangular wave of it.
func (e *explorer) folded(i int) float64 {
	turn := e.turns[i%e.Fields]
	if turn == 0 {
		return e.u[i]
	}
	return math.Abs(math.Remainder(e.u[i]+turn/4, turn)) - turn/4
}
