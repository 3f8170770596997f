package pilot

import "math"

// findTurns returns, for each field that is an angle, the turn after which f repeats, and zero
// for the others. An angle may grow for ever, so only what it does within a turn has a scale.
func findTurns(p Problem, start []float64) []float64 {
	turns, u := make([]float64, p.Fields), noise(p.Size, 3)
	for i := range u {
		u[i] = start[i] + float64(u[i]*0.3)
	}
	here, there := make([]float64, p.Size), make([]float64, p.Size)
	p.RHS(here, u, p.P)
	change := func(i int, by float64) (most float64) {
		u[i] += by
		p.RHS(there, u, p.P)
		u[i] -= by
		for j := range here {
			most = max(most, math.Abs(there[j]-here[j]))
		}
		return most
	}
	for field := range turns {
		for _, turn := range []float64{2 * math.Pi, 1} {
			if within := change(field, turn/3); max(change(field, turn), change(field, -2*turn)) < 1e-9*within {
				turns[field] = turn
			}
		}
	}
	return turns
}

// folded returns component i of the state or, for an angle, a triangular wave of it.
func (e *explorer) folded(i int) float64 {
	turn := e.turns[i%e.Fields]
	if turn == 0 {
		return e.u[i]
	}
	return math.Abs(math.Remainder(e.u[i]+turn/4, turn)) - turn/4
}
