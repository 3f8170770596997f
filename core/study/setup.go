package study

import (
	"context"
	"slices"

	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/system"
)

// setup is a valid, resolved case, ready to run.
type setup struct {
	Case
	// given is the case before it was resolved.
	given  Case
	sys    system.System
	info   system.Info
	layout system.Layout
	plan   trajectory.Plan
	// wrt is the index of the parameter; with Wrt "all" it is the first.
	wrt int
}

// Validate returns the error that [Run] would refuse the case with, if any. It
// allocates next to nothing.
func (c Case) Validate() error {
	_, err := c.setup()
	return err
}

// setup checks a case that is to be solved by its methods.
func (c Case) setup() (setup, error) {
	s, err := c.prepare()
	if err == nil && len(c.Methods) == 0 {
		err = errNoMethod
	}
	return s, err
}

// prepare checks a case, which need not have a method.
func (c Case) prepare() (s setup, err error) {
	defer guard(&err)
	if c, err = c.WithScales(context.Background()); err != nil {
		return s, err
	}
	s.Case, s.given = c.resolved(), c.clone()
	if s.sys, err = s.build(); err != nil {
		return s, inputError{err}
	}
	s.info, s.layout = s.sys.Info(), s.Layout()
	if err := s.info.Validate(); err != nil {
		return s, inputError{err}
	}
	if err := s.checkEach(c.withFile()); err != nil {
		return s, err
	}
	if err := s.checkTogether(); err != nil {
		return s, err
	}
	s.wrt = max(0, slices.Index(parameterNames(s.info), s.Wrt))
	step := s.Dt
	if step == 0 {
		step = s.sys.MaxStep(s.Parameters)
	}
	if !(step > 0) {
		return s, badInput("the system's MaxStep is %g; it must be positive", step)
	}
	s.plan = trajectory.NewPlan(s.T, s.info.Times.Sample, step, s.Spinup, s.Q)
	s.plan.Spread = s.Spread
	if s.file != nil {
		if s.plan, err = s.file.plan(s, step); err != nil {
			return s, err
		}
	}
	return s, s.checkCost()
}

// checkEach checks each setting as it was given, before any followed another.
func (s setup) checkEach(given Case) error {
	if have, want := len(s.Parameters), len(s.info.Parameters); have != want {
		return badInput("the case has %d parameters, but %s takes %d", have, s.System, want)
	}
	if slices.Contains(parameterNames(s.info), everyParameter) {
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
	case s.Rank > s.info.Size:
		return badInput("rank = %d is more than the resolvent's size; use at most %d", s.Rank, s.info.Size)
	}
	for _, m := range s.chosen() {
		if !m.appliesTo(s.layout) {
			return badInput("%s does not apply to %s, because eddy viscosity needs a grid; use %s",
				m.Name, s.System, m.undamped)
		}
	}
	return nil
}

// diffusion returns ∂²/∂x² for each field, with the Jacobian's bandwidth. It is
// the system's own if that is Gridded, and otherwise the central difference.
func (s setup) diffusion() (*system.Band, error) {
	layout, band := s.layout, system.NewBand(s.info.Size, s.info.Bandwidth)
	if !layout.HasGrid() {
		return nil, badInput("eddy viscosity needs a grid, and %s has none", s.System)
	}
	if gridded, ok := s.sys.(system.Gridded); ok {
		gridded.Diffusion(band)
		return band, nil
	}
	weight := 1 / (layout.Spacing * layout.Spacing)
	for field := range layout.Fields {
		for node := range layout.Nodes {
			i := layout.Index(field, node)
			band.Set(i, i, -2*weight)
			if node+1 == layout.Nodes && layout.Shape == system.Walls {
				break
			}
			j := layout.Index(field, (node+1)%layout.Nodes)
			if max(i-j, j-i) > s.info.Bandwidth {
				return nil, badInput("eddy viscosity couples neighbouring nodes, and the Jacobian of %s does not; "+
					"use a method without it", s.System)
			}
			band.Set(i, j, weight)
			band.Set(j, i, weight)
		}
	}
	return band, nil
}
