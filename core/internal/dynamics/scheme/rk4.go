package scheme

// Default is the scheme that a system's MaxStep is for. Stored links depend on its bits.
var Default = rk4()

// DefaultReach is the largest dt |λ| at which it is stable, for any rate λ that does not grow.
const DefaultReach = 2.6

// rk4 returns the classical Runge–Kutta method,
//
//	k1 = f(u),   k2 = f(u + dt/2 k1),   k3 = f(u + dt/2 k2),   k4 = f(u + dt k3),
//	u ← u + dt/6 (k1 + k4 + 2 (k2 + k3)).
func rk4() *Scheme {
	const odd, even, first, middle, latest Register = 1, 2, 3, 4, 5
	advance := func(to, slope Register, parts float64) Sum {
		return Sum{to, []Term{{State, 1, 0}, {slope, 1, parts}}}
	}
	return &Scheme{Registers: 6, Order: 4, Faithful: 0.7, Stages: []Stage{
		{State, first, []Sum{advance(odd, first, 2)}},
		{odd, middle, []Sum{advance(even, middle, 2)}},
		{even, latest, []Sum{{middle, []Term{{middle, 1, 0}, {latest, 1, 0}}}, advance(odd, latest, 1)}},
		{odd, latest, []Sum{{first, []Term{{first, 1, 0}, {latest, 1, 0}, {middle, 2, 0}}}, advance(State, first, 6)}},
	}}
}
