package scheme

import (
	"math"
	"sync"
)

const (
	// damping makes the stiffest modes shrink to three quarters in each step. The usual 2/13 saves
	// a twentieth of the stages, but leaves 95% of those modes, and less room for advection.
	damping = 1
	// mostStages keeps a generated step small, and its rounding errors far below the step's own.
	mostStages = 400
	// StiffReach is the largest dt |λ| that a [Stiff] scheme can take.
	StiffReach = 0.58 * mostStages * mostStages
)

// stiff holds the schemes that have been made, by their stages.
var stiff sync.Map

// Stiff returns the cheapest scheme that is stable for the rates λ from −reach/dt to 0. It does not
// help where λ is imaginary, as in dispersion.
func Stiff(reach float64) *Scheme {
	stages := int(max(2, math.Sqrt(min(reach, StiffReach)/0.6)))
	for {
		if w0, w1, _ := shifts(stages); (1+w0)/w1 >= reach || stages >= mostStages {
			break
		}
		stages++
	}
	known, ok := stiff.Load(stages)
	if !ok {
		known, _ = stiff.LoadOrStore(stages, chebyshev(stages))
	}
	return known.(*Scheme)
}

// Pays says whether steps of dt by a [Stiff] scheme, for rates up to radius, are so much faster
// than steps of the [Default] that their lower order is worth it. A stage costs about half as much again.
func Pays(dt, radius, defaultStep float64) bool {
	return 4*float64(len(Stiff(dt*radius).Stages))/dt < float64(len(Default.Stages))/defaultStep
}

// polynomial holds a Chebyshev polynomial's value and its first two derivatives.
type polynomial struct{ value, slope, bend float64 }

// shifts returns the argument w0 + w1 z of T_s in the stability polynomial, and T_0 … T_s at w0.
func shifts(s int) (w0, w1 float64, t []polynomial) {
	w0 = 1 + damping/float64(s*s)
	t = []polynomial{{1, 0, 0}, {w0, 1, 0}}
	for j := 2; j <= s; j++ {
		a, b := t[j-1], t[j-2]
		t = append(t, polynomial{
			float64(2*w0*a.value) - b.value,
			float64(2*a.value) + float64(2*w0*a.slope) - b.slope,
			float64(4*a.slope) + float64(2*w0*a.bend) - b.bend,
		})
	}
	return w0, t[s].slope / t[s].bend, t
}

// chebyshev returns the Runge–Kutta–Chebyshev method of second order with s stages, by Sommeijer,
// Shampine and Verwer (J. Comput. Appl. Math. 88, 1997). From y_0 = u and y_1 = u + b_1 w1 dt f(u),
//
//	y_j = (1 − μ − ν) u + μ y_(j−1) + ν y_(j−2) + m dt (f(y_(j−1)) − (1 − b_(j−1) T_(j−1)) f(u)),
//
// with b_j = T_j″/T_j′², μ = 2 w0 b_j/b_(j−1), ν = −b_j/b_(j−2) and m = μ w1/w0. The new u is y_s.
func chebyshev(s int) *Scheme {
	const first, latest Register = 1, 2
	y := func(j int) Register {
		if j == 0 || j == s {
			return State
		}
		return 3 + Register(j%3)
	}
	w0, w1, t := shifts(s)
	b := func(j int) float64 { p := t[max(2, j)]; return p.bend / float64(p.slope*p.slope) }
	stages := []Stage{{State, first, []Sum{{y(1), []Term{{State, 1, 0}, {first, b(1) * w1, 1}}}}}}
	for j := 2; j <= s; j++ {
		mu, nu, m := 2*w0*b(j)/b(j-1), -b(j)/b(j-2), 2*w1*b(j)/b(j-1)
		stages = append(stages, Stage{y(j - 1), latest, []Sum{{y(j), []Term{
			{State, 1 - mu - nu, 0}, {y(j - 2), nu, 0}, {first, -m * (1 - float64(b(j-1)*t[j-1].value)), 1},
			{y(j - 1), mu, 0}, {latest, m, 1},
		}}}})
	}
	return &Scheme{Stages: stages, Registers: 6, Order: 2, Faithful: 0.2}
}
