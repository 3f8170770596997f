package study

import (
	"cmp"
	"context"
	"slices"

	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/internal/methods"
	"example.com/shadowlab/core/internal/progress"
)

// setup is a valid, resolved case, ready to run.
type setup struct {
	Case
	// work holds the same as the methods take it.
	work methods.Setup
}

// Validate returns the error that [Run] would refuse the case with, if any. It allocates
// next to nothing, unless the case [Case.NeedsScales] and so takes a pilot run.
func (c Case) Validate() error {
	_, err := c.setup(context.Background())
	return err
}

// setup checks a case that is to be solved by its methods.
func (c Case) setup(ctx context.Context) (setup, error) {
	s, err := c.prepare(ctx)
	if err == nil && len(c.Methods) == 0 {
		err = errNoMethod
	}
	return s, err
}

// prepare checks a case, which need not have a method.
func (c Case) prepare(ctx context.Context) (s setup, err error) {
	defer progress.Guard(&err)
	if c, err = c.clone().WithScales(progress.Span(ctx, 0, 0)); err != nil {
		return s, err
	}
	s.Case = c.resolved()
	var balanced float64
	sys, err := s.build()
	if err == nil {
		err = sys.Info().Validate()
	}
	if err == nil {
		sys, balanced, err = s.withPush(sys)
	}
	if err != nil {
		return s, badInput("%w", err)
	}
	s.work.Info = sys.Info()
	if err := cmp.Or(s.checkEach(c.withFile()), s.checkTogether()); err != nil {
		return s, err
	}
	s.work = methods.Setup{
		Flow: trajectory.NewFlow(sys, s.Parameters, trajectory.Stepping{Stepper: s.Stepper, Dt: s.Dt}), Description: s.Description(),
		Wrt: max(0, slices.Index(parameterNames(s.work.Info), s.Wrt)), All: s.Wrt == everyParameter,
		T: s.T, Spinup: s.Spinup, Nu: s.Nu, Segment: s.Segment, Span: s.Span, FDLength: s.FDLength, FDStep: s.FDStep,
		Averaging: s.Averaging, Seed: s.Seed, Q: s.Q, Diagonals: s.Diagonals, Iterations: s.Iterations, Rank: s.Rank,
		Krylov: s.Krylov, Coupled: s.Coupled, AutoQ: s.AutoQ, MemoryLimit: float64(s.MemoryLimit),
		Regrids: s.model().resizable, With: c.changed, Balanced: balanced,
	}
	t := s.model().typed
	if s.work.Jumps = t != nil && t.Jumps; t != nil && s.work.Regrids && s.file == nil {
		s.work.OpenGrid = t.OpenGrid && s.Dx == s.model().Layout.Spacing
		s.work.GridCheck = func(ctx context.Context, s methods.Setup) []diagnosis.Shift { return t.checkGrid(ctx, s, c.Window) }
	}
	if !(s.work.MaxStep > 0) {
		return s, badInput("the system's MaxStep is %g; it must be positive", s.work.MaxStep)
	}
	s.work.Plan = trajectory.NewPlan(s.T, s.work.Info.Times.Sample, s.work.MaxStep, s.Spinup, s.Q)
	s.work.Plan.Spread = s.Spread
	if s.file != nil {
		if s.work.Plan, err = s.file.plan(s); err != nil {
			return s, err
		}
		s.work.File, s.work.Samples = s.file.facts(s), s.file.kept(s.Skip)
	}
	return s, s.work.Affords(s.chosen())
}

// changed returns the setup of the case with other settings, and no method unless they name one.
func (c Case) changed(settings Remedy) (methods.Setup, error) {
	c.Methods = nil
	for name, value := range settings {
		if err := c.Set(name, value); err != nil {
			return methods.Setup{}, err
		}
	}
	s, err := c.prepare(context.Background())
	return s.work, err
}

// checkEach checks each setting as it was given, before any followed another.
func (s setup) checkEach(given Case) error {
	if have, want := len(s.Parameters), len(s.work.Info.Parameters); have != want {
		return badInput("the case has %d parameters, but %s takes %d", have, s.System, want)
	}
	if slices.Contains(parameterNames(s.work.Info), everyParameter) {
		return badInput(`the parameter name "all" stands for every parameter in wrt; rename it`)
	}
	for _, setting := range s.model().settings {
		if setting.ofSystem || setting.Name == methodSetting && len(given.Methods) == 0 {
			continue
		}
		scratch := given
		if err := setting.parse(&scratch, setting.get(given)); err != nil {
			return err
		}
	}
	return nil
}

// checkTogether checks how the settings fit one another.
func (s setup) checkTogether() error {
	switch {
	case s.Q > maxHarmonic:
		return badInput("q = %gT is more than %d; reduce q or T", s.Cutoff, maxHarmonic)
	case s.Diagonals > 2*s.Q:
		return badInput("diagonals = %d is more than the Hill matrix has; use at most 2q = %d", s.Diagonals, 2*s.Q)
	case s.Coupled > s.Q:
		return badInput("coupled = %d is more than the harmonics there are; use at most q = %d", s.Coupled, s.Q)
	case s.Rank > s.work.Info.Size:
		return badInput("rank = %d is more than the resolvent's size; use at most %d", s.Rank, s.work.Info.Size)
	}
	for _, m := range s.chosen() {
		if m.Damped && !s.Layout().HasGrid() {
			return badInput("%s does not apply to %s, because eddy viscosity needs a grid; use %s",
				m.Name, s.System, m.Undamped)
		}
	}
	return nil
}

// values names one number for each objective.
func (s setup) values(numbers []float64) Values {
	if numbers == nil {
		return nil
	}
	values := Values{}
	for i, name := range s.work.Info.Objectives {
		values[name] = numbers[i]
	}
	return values
}

// Cost estimates one seed's peak memory, and its time on one core of a desktop computer to
// within a small factor. The time is longer where this platform has no vector code.
// Both are zero for a case that is invalid, or still [Case.NeedsScales].
func (c Case) Cost() (bytes int64, seconds float64) {
	s, ok := c.ready()
	if !ok || len(c.Methods) == 0 {
		return 0, 0
	}
	return int64(s.Total(c.chosen()).Bytes), s.Seconds(c.chosen())
}

// ready returns the numbers of a valid case, if that takes no pilot run.
func (c Case) ready() (methods.Setup, bool) {
	if c = c.scaled(); c.NeedsScales() {
		return methods.Setup{}, false
	}
	s, err := c.prepare(context.Background())
	return s.work, err == nil
}

func (s setup) cost() methods.Cost { return s.work.Total(s.chosen()) }
