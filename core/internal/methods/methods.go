package methods

import (
	"context"
	"slices"

	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/dynamics/pilot"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/internal/methods/linear"
	"example.com/shadowlab/core/internal/methods/timedomain"
	"example.com/shadowlab/core/system"
)

// All is the one list of methods.
var All = []*Method{
	harmonicMethod,
	leastSquaresMethod,
	rbsMethod,
	dampedMethod,
	coupledMethod,
	gmresMethod,
	mssMethod,
	nilssMethod,
	responseMethod,
	differenceMethod,
	tangentMethod,
}

// ForTyped names the methods of a new case of typed equations, which always gets a verdict.
// Where T holds too many harmonics for them to be coupled, a method that marches takes over.
func ForTyped(info system.Info) []string {
	if info.Times.Cutoff*info.Times.T > 2*pilot.MostHarmonics(info.Size, info.Bandwidth) {
		return []string{nilssMethod.Name, rbsMethod.Name, responseMethod.Name}
	}
	return []string{leastSquaresMethod.Name, harmonicMethod.Name, rbsMethod.Name, responseMethod.Name}
}

// The kinds of method, as study.MethodKind has them.
const exact, approximate, reference = "exact", "approximate", "reference"

// Method is a way to compute sensitivities. study.Method explains the fields that it shares.
type Method struct {
	Name, Help, Title, Color, Caption, Kind, Repairs      string
	Adjoint, HasFields, Unbounded, Damped, Quick, Streams bool

	// Undamped names the method to use in place of a Damped one.
	Undamped string
	// ByDefault puts the method in a new case.
	ByDefault bool
	// Seeds, if set, returns how many of a case's seeds run the method, given the setting fdruns.
	Seeds func(fdRuns int) int
	Cost  func(Setup) Cost
	// Check, if set, may refuse a case for a reason besides memory.
	Check func(Setup) error

	// A method that does not stream has one of factor, march and solve. One with solve has an
	// adjoint only if it has that function too.
	factor  func(context.Context, Setup, *linear.Problem) (linear.Solver, error)
	march   func(ctx context.Context, s Setup, tr *trajectory.Trajectory, parameter int) (*timedomain.Result, error)
	solve   func(ctx context.Context, s *Session, a *Answer, keepFields bool) error
	adjoint func(ctx context.Context, s *Session, objective int) (*Adjoint, error)
	// verify, if set, tests the answer of a method that marches.
	verify func(context.Context, *Session, *Answer) (diagnosis.Findings, error)
	// kept says that a session keeps the factorisation, which is slow to repeat.
	kept bool
	// iterative says that solving takes longer than factoring.
	iterative bool
}

// findings says why an answer of the method should not be taken as it stands.
func (s *Session) findings(m *Method, a Answer) diagnosis.Findings {
	about := diagnosis.Answer{
		Shadows: m.Kind != reference, Approximates: m.Kind == approximate, Unbounded: m.Unbounded,
		Spectral: m.Adjoint, Periodic: m.factor != nil, Marches: m.march != nil, Amplification: a.Amplification, Risk: a.risk,
		Pushes: !s.Maps && slices.ContainsFunc(s.Wanted(), s.IsStrength),
	}
	if s.IsStrength(s.Wrt) { // a wide push acts for long, so a large v is no sign of a bad solve
		about.Amplification = 0
	}
	for _, other := range All {
		if other.Repairs == m.Name {
			about.Repair = other.Name
		}
	}
	return diagnosis.Join(s.Facts.OfAnswer(about), a.Findings)
}
