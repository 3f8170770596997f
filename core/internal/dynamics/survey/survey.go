// Package survey gathers the evidence about one trajectory: what it does in the long run, and
// whether it solves its equation well enough.
package survey

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/algebra/spectral"
	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/dynamics/probe"
	"example.com/shadowlab/core/internal/dynamics/scheme"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/internal/progress"
	"example.com/shadowlab/core/system"
)

// Options says where a trajectory came from.
type Options struct {
	// Foreign says that the samples were not made by stepping the equation, and Fresh
	// that they may hold a start-up.
	Foreign, Fresh bool
	// Unit is the size of a state near the origin.
	Unit float64
	// Sizes, unless nil, holds how much each component varies.
	Sizes []float64
}

const (
	// A trajectory is followed for so many of the system's default spin-ups, or segments if that is longer.
	spinups, segments = 12, 60
	// It is always followed if that takes under cheap evaluations of one component of f,
	// and never for more than affordable.
	cheap, affordable = 8e6, 2e8
)

// surveyor follows one trajectory with a twin.
type surveyor struct {
	diagnosis.Evidence
	Options
	tr   *trajectory.Trajectory
	twin *probe.Twin
}

// Look looks at a trajectory and, if that leaves a doubt, at what follows it. The
// error is for a solution that escapes.
func Look(ctx context.Context, tr *trajectory.Trajectory, o Options) (diagnosis.Evidence, error) {
	sizes := o.Sizes
	if sizes == nil {
		sizes = slices.Repeat([]float64{o.Unit + kernel.Norm(tr.U.Row(0))}, tr.U.Cols)
	}
	s := &surveyor{Options: o, tr: tr, twin: probe.Probe{Stepper: tr.Stepper(), Dt: tr.Step()}.Twin(sizes)}
	err := s.follow(ctx)
	if s.Rest = findSteady(tr, o.Unit); err != nil || s.Rest != nil {
		return s.Evidence, err
	}
	s.StepError = s.twin.StepError(tr.U, tr.Substeps)
	s.Expansion = s.expansion()
	if !s.Solves() { // the equation cannot say what these samples will do
		return s.Evidence, nil
	}

	own := newRecord(tr)
	own.add(tr)
	work := float64((tr.U.Cols+8)*len(tr.Scheme.Stages)) / tr.Step() // in a unit of time
	length := min(max(spinups*tr.Info.Times.Spinup, segments*tr.Info.Times.Segment), affordable/work)
	thorough := o.Fresh || length*work < cheap || own.trending() || fading(tr)
	if thorough || !(diagnosis.Evidence{Growth: s.twin.Across(tr.U.Row(tr.U.Rows - 1))}).Chaotic() {
		err = s.lookAhead(ctx, own, length, thorough)
	}
	return s.Evidence, err
}

// follow takes the twin along the trajectory, and finds the defect of foreign samples.
func (s *surveyor) follow(ctx context.Context) error {
	tr := s.tr
	stepped, missed, changed := make([]float64, tr.U.Cols), 0.0, 0.0
	for j := range tr.U.Rows - 1 {
		u, next := tr.U.Row(j), tr.U.Row(j+1)
		if s.Foreign {
			copy(stepped, u)
			s.twin.Steps(stepped, tr.Step(), tr.Substeps)
			missed = math.Hypot(missed, floats.Distance(stepped, next, 2))
			changed = math.Hypot(changed, floats.Distance(u, next, 2))
			next = stepped
		}
		if s.twin.Cross(u, next, tr.Substeps); j%16 == 0 || tr.Substeps*len(tr.Scheme.Stages) > 64 {
			if err := progress.Tick(ctx, float64(j)/float64(tr.U.Rows)); err != nil {
				return err
			}
		}
	}
	s.Growth, s.Length = s.twin.Growth, tr.T()
	// The floor lets rounding pass in a file that hardly changes.
	s.Defect = missed / (changed + 1e-3*kernel.Norm(tr.U.Data) + 1e-300)
	return nil
}

// trace returns a function that gives the Jacobian's trace, the rate at which volumes grow.
func (s *surveyor) trace() func(u []float64) float64 {
	band := system.NewBand(s.tr.U.Cols, s.tr.Info.Bandwidth)
	return func(u []float64) float64 {
		s.tr.System.Jacobian(band, u, s.tr.P)
		return floats.Sum(band.Diagonal(0))
	}
}

// expansion returns how much volumes change in a segment. Where they grow at some samples and
// shrink at others, that takes a mean over a run, and a longer run if it is nearly nothing.
func (s *surveyor) expansion() (change float64) {
	tr, trace, segment := s.tr, s.trace(), s.tr.Info.Times.Segment
	low, high := math.Inf(1), math.Inf(-1)
	for j := 0; j < tr.U.Rows; j += 1 + tr.U.Rows/8 {
		rate := trace(tr.U.Row(j))
		low, high = min(low, rate), max(high, rate)
	}
	change = max(high, -low) * segment
	if !(low < 0 && high > 0) || tr.U.Cols == 1 || !s.Solves() { // a lone angle has no volume but along the flow
		return change
	}
	for _, length := range []float64{100 * segment, 1000 * segment} {
		step, steps := 0, int(scheme.Count(length, tr.Step()))
		if float64(steps*tr.U.Cols) > cheap {
			break
		}
		change = segment * math.Abs(s.twin.Mean(tr.U.Row(0), length, func(u []float64) float64 {
			step++
			return float64(steps) * spectral.Taper(step-1, steps) * trace(u)
		}))
		if !(diagnosis.Evidence{Expansion: change / 30}).KeepsVolumes() {
			break
		}
	}
	return change
}

// lookAhead follows the flow for the given length or, unless thorough, until it has
// shown itself chaotic.
func (s *surveyor) lookAhead(ctx context.Context, own *record, length float64, thorough bool) error {
	tr := s.tr
	piece, later := tr.Piece(tr.Flow, 100), newRecord(tr)
	u, at := slices.Clone(tr.U.Row(tr.U.Rows-1)), tr.T()-tr.Interval
	halfway := math.NaN() // the growth by then
	for end := at + length; at < end; at += piece.T() {
		var blowUp *scheme.BlowUp
		switch err := piece.Fill(ctx, s.twin.Stepper, u, at); {
		case errors.As(err, &blowUp) && own.rising():
			return s.escape(ctx, own, blowUp.Time)
		case blowUp != nil:
			s.BlowsUp, s.Until = true, blowUp.Time
			return nil
		case err != nil:
			return err
		}
		if s.Rest = findSteady(piece, s.Unit); s.Rest != nil {
			s.Until = at + piece.T()
			return nil
		}
		if math.IsNaN(halfway) && end-at <= length/2 {
			halfway = s.twin.Growth
		}
		for j := range piece.U.Rows - 1 {
			s.twin.Cross(piece.U.Row(j), piece.U.Row(j+1), tr.Substeps)
		}
		s.twin.Cross(piece.U.Row(piece.U.Rows-1), u, tr.Substeps)
		s.LongGrowth, s.LongLength = s.twin.Growth, at+piece.T()
		if later.add(piece); !thorough && diagnosis.Exponential(s.LongGrowth-max(0, s.Growth)) {
			return nil
		}
	}
	if math.IsNaN(halfway) { // one piece was all of it
		halfway = s.Growth
	}
	if later.rising() {
		return s.escape(ctx, later, at)
	}
	if s.Drifting = s.drifting(ctx, later); !diagnosis.Exponential(s.twin.Growth - halfway) {
		s.Period = s.twin.Period(ctx, u, length/2, max(3e-4, 10*s.StepError))
	}
	if s.Period == 0 {
		s.Until = own.startUp(later, s.Unit)
	} else if !s.onCycle(u) {
		s.Until = at
	}
	return ctx.Err()
}

// drifting names the objectives that grow without end in the later run, and do so at half the time
// step too. One that the equation conserves drifts by the stepper's own damping, but far less then.
func (s *surveyor) drifting(ctx context.Context, later *record) (names []string) {
	if !slices.ContainsFunc(later.objectives, unending) {
		return nil
	}
	again, _ := s.atHalfStep(ctx, later)
	for i, name := range s.tr.Info.Objectives {
		if drift := later.drift(i); drift > 0 && again.drift(i) > drift/3 {
			names = append(names, name)
		}
	}
	return names
}

// atHalfStep follows the flow from the trajectory's end for as long as another run, at half the time step.
func (s *surveyor) atHalfStep(ctx context.Context, other *record) (again *record, whole bool) {
	piece, u := s.tr.Piece(s.tr.Flow, 100), slices.Clone(s.tr.U.Row(s.tr.U.Rows-1))
	piece.Substeps *= 2
	for again = newRecord(s.tr); len(again.speed) < len(other.speed); again.add(piece) {
		if piece.Fill(ctx, s.twin.Stepper, u, 0) != nil {
			return again, false
		}
	}
	return again, true
}

// onCycle measures the cycle through u, and says whether the trajectory begins on it.
func (s *surveyor) onCycle(u []float64) bool {
	if !s.KeepsVolumes() && s.tr.Invariants() == nil {
		s.Relaxation = s.twin.Relaxation(u, s.Period, s.Unit)
	}
	f := make([]float64, len(u))
	speed := func(u []float64) float64 { return kernel.Norm(s.twin.Rate(f, u)) }
	change := s.twin.Mean(s.tr.U.Row(0), s.Period, speed)/s.twin.Mean(u, s.Period, speed) - 1
	return !(math.Abs(change) > 0.01+100*s.StepError)
}

// escape returns the error of a run that keeps rising. It blames the equation only if a shorter step does not help.
func (s *surveyor) escape(ctx context.Context, rising *record, at float64) error {
	if again, whole := s.atHalfStep(ctx, rising); whole && again.speed[len(again.speed)-1] < again.speed[0] {
		return fmt.Errorf("the solution keeps growing at the time step %.3g, but not at half of that; set dt to %.3g or less",
			s.tr.Step(), s.tr.Step()/2)
	}
	return fmt.Errorf("the solution escapes: it is still growing, ever faster, at t = %.4g, so it has no long-time "+
		"average; check the signs, the parameters and the start, or raise spinup if it levels off later", at)
}
