package pilot

import (
	"math"
	"slices"
)

// findTurns returns, for each field that is an angle, the turn after which f repeats, and zero
// for the others. An angle may grow for ever, so only what it does within a turn has a scale.
func findTurns(p Problem, start []float64) []float64 {
	turns, u := make([]float64, p.Fields), noise(p.Size, 3)
	for i := range u {
		u[i] = start[i] + float64(u[i]*0.3)
	}
	l := line{Problem: p, u: u, here: make([]float64, p.Size), there: make([]float64, p.Size)}
	last := 0.0
	for l.component = range turns {
		if !l.keepsSwinging() {
			continue
		}
		// The search is dear, and the angles of a large system are mostly alike.
		if p.Fields <= few || !(l.miss(last, last/3) < l.miss(last/3, last/3)/20) {
			last = l.turn()
		}
		turns[l.component] = last
	}
	return turns
}

// line looks at f along one component of the state.
type line struct {
	Problem
	component      int
	u, here, there []float64
}

// change returns how much f differs between two distances along the line.
func (l line) change(from, to float64) (most float64) {
	origin := l.u[l.component]
	l.u[l.component] = origin + from
	l.RHS(l.here, l.u, l.P)
	l.u[l.component] = origin + to
	l.RHS(l.there, l.u, l.P)
	l.u[l.component] = origin
	for i := range l.here {
		most = max(most, math.Abs(l.there[i]-l.here[i]))
	}
	return most
}

// miss returns how much a shift changes f, at three points of a stretch. One point alone
// would also come back within a turn, on the way down.
func (l line) miss(shift, stretch float64) float64 {
	middle := float64(stretch / 2)
	return max(l.change(0, shift), l.change(middle, middle+shift), l.change(stretch, stretch+shift))
}

// The turns that can be found lie between these. They are no round numbers, which a turn might divide.
const shortestTurn, longestTurn = 1e-8 * math.Sqrt2, 1e8 * math.Sqrt2

// keepsSwinging says whether f neither grows nor levels off, far along the line.
func (l line) keepsSwinging() bool {
	swing := func(from float64) (most float64) {
		for _, factor := range []float64{math.Phi, math.E, math.Pi, math.Ln10, math.SqrtE, math.SqrtPi} {
			most = max(most, l.change(from, float64(factor*from)))
		}
		return most
	}
	near := swing(longestTurn)
	return near > l.change(0, 1000*longestTurn)/10 && swing(1000*longestTurn) > near/10
}

// turn returns the first distance at which f is all but the same again. If f has no period,
// that is where it comes closest, or zero if it never comes near.
func (l line) turn() float64 {
	var distances, changes []float64
	for s := shortestTurn; s < longestTurn; s = float64(s * 1.1) {
		distances, changes = append(distances, s), append(changes, l.change(0, s))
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
