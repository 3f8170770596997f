package system

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"example.com/shadowlab/core/internal/dynamics/pilot"
)

// or returns t with the other's times in place of its zeros.
func (t Times) or(other Times) Times {
	return Times{
		T: cmp.Or(t.T, other.T), Spinup: cmp.Or(t.Spinup, other.Spinup), Sample: cmp.Or(t.Sample, other.Sample),
		Cutoff: cmp.Or(t.Cutoff, other.Cutoff), Segment: cmp.Or(t.Segment, other.Segment),
		Average: cmp.Or(t.Average, other.Average),
	}
}

// findScales fills in from a pilot run what the ODE leaves out.
func (s *defined) findScales() (err error) {
	defer guard(&err)
	n := s.info.Size
	found, err := pilot.Find(context.Background(), pilot.Problem{
		Equation: s, P: s.info.Defaults(), Size: n, Fields: n, Bandwidth: s.info.Bandwidth,
		Begin: func(u, spreads []float64, positive []bool) {
			for i, start := range s.info.Start {
				u[i] = start + pilot.Offset(start, u[i], spreads[i], positive != nil && positive[i])
			}
		},
	})
	if err != nil {
		return fmt.Errorf("system: %s: %w", s.info.Name, err)
	}
	s.sizes, s.positive, s.ode.Step = found.Sizes, found.Positive, cmp.Or(s.ode.Step, found.Step)
	s.info.Times = s.ode.Times.or(Times{
		T: found.T, Spinup: found.Spinup, Sample: found.Sample,
		Cutoff: found.Cutoff, Segment: found.Segment, Average: found.Average,
	})
	if widest := slices.Max(found.Spreads); s.info.Spread == 0 && widest > 0 {
		s.info.Spread = widest
		for _, spread := range found.Spreads {
			s.shares = append(s.shares, spread/widest)
		}
	}
	return nil
}

func (s *defined) Begin(u, _ []float64, spread float64) {
	for i, start := range s.info.Start {
		if s.shares != nil {
			u[i] *= s.shares[i]
		}
		u[i] = start + pilot.Offset(start, u[i], spread, s.positive != nil && s.positive[i])
	}
}

// unit returns the size of a system's component i, which is 1 unless it is known.
func unit(sys System, i int) float64 {
	if s, ok := sys.(*defined); ok && s.sizes != nil {
		return cmp.Or(s.sizes[i], slices.Max(s.sizes), 1)
	}
	return 1
}
