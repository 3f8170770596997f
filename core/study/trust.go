package study

import (
	"context"
	"fmt"
	"math"
	"slices"

	"example.com/shadowlab/core/internal/kernel"
	"example.com/shadowlab/core/internal/progress"
	"example.com/shadowlab/core/internal/spectral"
	"example.com/shadowlab/core/internal/trajectory"
	"example.com/shadowlab/core/system"
)

// The limits beyond which a result carries a warning. docs/validation.md gives
// how often each is passed, and what it catches.
const (
	tailLimit = 0.01
	// v over the forcing is a time, so its limit is in the system's Times.Segment.
	amplificationLimit = 5
	growthLimit        = 3
	defectLimit        = 0.1
)

// commonWarnings returns a copy of the warnings that every result carries. It is
// never nil, so that JSON has a list.
func (s *Session) commonWarnings() []string { return append([]string{}, s.fileWarnings...) }

// warnings says why a method's result should not be trusted as it stands.
func (s *Session) warnings(m Method, r MethodResult) []string {
	warnings := s.commonWarnings()
	add := func(format string, a ...any) { warnings = append(warnings, fmt.Sprintf(format, a...)) }
	if s.steady != nil {
		if s.settles == 0 {
			add("The flow is not chaotic: it has settled on a steady state.")
		} else {
			add("The flow is not chaotic in the long run: this trajectory is a transient that ends in a steady state "+
				"by t = %.0f. Raise spinup to see that state and its averages.", s.settles)
		}
		if m.Kind != Reference {
			add("In a steady state f vanishes and η is undefined, so this is the steady-state sensitivity, v = −A⁻¹ ∂f/∂s.")
		}
		return warnings
	}
	if m.Unbounded && s.seed.Growth >= growthLimit {
		add("The plain tangent grows exponentially in a chaotic flow, so its average is not the sensitivity. Use a shadowing method.")
	}
	if m.Kind == Reference {
		return warnings
	}
	if m.Adjoint && s.seed.Tail > tailLimit {
		add("q = %d cuts off %.2g%% of the trajectory's spectrum. Raise q.", s.setup.Q, 100*s.seed.Tail)
	}
	if r.Amplification > amplificationLimit*s.setup.info.Times.Segment {
		size := significant(r.Amplification, 2)
		switch {
		case m.Kind == Approximate:
			add("v is %.6g times the forcing, as a resolvent is nearly singular. Take the median of many seeds.", size)
		case m.repair() != "":
			add("v is %.6g times the forcing, which is large for this system: the solve may be nearly singular. "+
				"Do not rely on this one seed, or use %s, which has no such outliers.", size, m.repair())
		default:
			add("v is %.6g times the forcing, which is large for this system: the solve may be nearly singular. "+
				"Do not rely on this one seed.", size)
		}
	}
	if s.seed.Growth < growthLimit {
		add("A perturbation ends at only %.2g times its size along this trajectory: T is a few Lyapunov times at most, "+
			"or the flow is not chaotic. Raise T, or spinup if it is still settling.", math.Exp(s.seed.Growth))
	}
	return warnings
}

// tail returns the share of the fluctuations' energy above the harmonic q. A
// Hann window keeps the jump between the trajectory's ends from counting.
func tail(tr *trajectory.Trajectory, q int) float64 {
	var arena kernel.Arena
	defer arena.Release()
	count := tr.U.Rows
	mean, windowed := spectral.Basis{N: count}.Analyze(&arena, tr.U), arena.New(count, tr.U.Cols)
	for j := range count {
		weight := 1 - math.Cos(2*math.Pi*float64(j)/float64(count))
		kernel.Combine(windowed.RowRange(j, j+1), weight, tr.U.RowRange(j, j+1), -weight, mean)
	}
	kept := spectral.Basis{N: count, Q: q}.Analyze(&arena, windowed)
	total := kernel.Dot(windowed.Data, windowed.Data) / float64(count)
	if share := ratio(total-kernel.Dot(kept.Data, kept.Data), total); share > 0 {
		return share
	}
	return 0
}

// follow steps a slightly perturbed state from each sample to the next, and
// returns the logarithm of the perturbation's whole growth. For samples that are
// foreign it also returns their defect: how far a step from one misses the next,
// against the change between them.
func follow(ctx context.Context, tr *trajectory.Trajectory, foreign bool) (growth, defect float64, err error) {
	stepper, n := trajectory.NewStepper(tr.System, tr.P), tr.U.Cols
	advance := func(u []float64) {
		for range tr.Substeps {
			stepper.Step(u, tr.Step())
		}
	}
	difference := func(dst, a, b []float64) float64 {
		kernel.Combine(kernel.AsRow(dst), 1, kernel.AsRow(a), -1, kernel.AsRow(b))
		return kernel.Norm(dst)
	}
	size := 1e-7 * (1 + kernel.Norm(tr.U.Row(0)))
	direction := trajectory.Initial(system.Info{Size: n}, 0)
	twin, stepped := make([]float64, n), make([]float64, n)
	missed, changed := 0.0, 0.0
	for j := range tr.U.Rows - 1 {
		u, next := tr.U.Row(j), tr.U.Row(j+1)
		if foreign {
			copy(stepped, u)
			advance(stepped)
			missed, changed = math.Hypot(missed, difference(twin, stepped, next)), math.Hypot(changed, difference(twin, u, next))
			next = stepped
		}
		kernel.Combine(kernel.AsRow(twin), 1, kernel.AsRow(u), size/kernel.Norm(direction), kernel.AsRow(direction))
		advance(twin)
		gain := math.Log(difference(direction, twin, next) / size)
		if !finite(gain) {
			direction = trajectory.Initial(system.Info{Size: n}, 0)
			continue
		}
		growth += gain
		if j%16 == 0 || tr.Substeps > 16 {
			if err := progress.Tick(ctx, float64(j)/float64(tr.U.Rows)); err != nil {
				return 0, 0, err
			}
		}
	}
	// The floor lets rounding pass in a file that hardly changes.
	return growth, missed / (changed + 1e-3*kernel.Norm(tr.U.Data) + 1e-300), nil
}

func finite(values ...float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return math.IsNaN(v - v) })
}

// blame returns an error that names the system's derivative that is not finite
// on the trajectory, if there is one, and otherwise cause.
func (s *Session) blame(cause error) (err error) {
	defer guard(&err)
	tr := s.tr
	w := tr.Info.Bandwidth
	band, du, dp := system.NewBand(tr.U.Cols, w), make([]float64, tr.U.Cols), make([]float64, len(tr.P))
	for j := range tr.U.Rows {
		fault := func(what string) error {
			return fmt.Errorf("%s is NaN or infinite at t = %.5g; check its formula", what, float64(j)*tr.Interval)
		}
		u := tr.U.Row(j)
		tr.System.Jacobian(band, u, tr.P)
		for offset := -w; offset <= w; offset++ {
			if !finite(band.Diagonal(offset)...) {
				return fault("the Jacobian")
			}
		}
		for i, parameter := range tr.Info.Parameters {
			if tr.System.Forcing(du, u, tr.P, i); !finite(du...) {
				return fault("the forcing ∂f/∂" + parameter.Name)
			}
		}
		for i, name := range tr.Info.Objectives {
			if tr.System.Gradient(du, dp, u, tr.P, i); !finite(du...) || !finite(dp...) {
				return fault("the gradient of " + name)
			}
		}
	}
	return cause
}
