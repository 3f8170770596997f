package study

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"example.com/shadowlab/core/internal/dynamics/scheme"
	"example.com/shadowlab/core/internal/progress"
)

// Live is a flow that goes on for as long as it is asked to.
type Live struct {
	stepper *scheme.Stepper
	step    float64
	u, next []float64
}

// Live returns the case's flow from a state. Nil is the seed's start, with no spin-up. To change
// the push or a parameter, call it again with the state that was reached.
func (c Case) Live(state []float64) (_ *Live, err error) {
	defer progress.Guard(&err)
	s, err := c.changed(nil)
	if err != nil {
		return nil, err
	}
	if state == nil {
		state = s.Initial(s.Plan.Spread, uint64(s.Seed))
	}
	if len(state) != s.Info.Size || !scheme.Bounded(state) {
		return nil, badInput("the flow needs a state of %d finite numbers", s.Info.Size)
	}
	return &Live{s.Stepper(), s.MaxStep, slices.Clone(state), slices.Clone(state)}, nil
}

// State returns the state that was reached. The next Advance overwrites it.
func (l *Live) State() []float64 { return l.u }

// Advance goes on for a time. If the flow blows up, even with shorter steps, the state stays as it was.
func (l *Live) Advance(ctx context.Context, time float64) (err error) {
	const retries, mostSteps = 3, 1e9
	defer progress.Guard(&err)
	steps := max(1, scheme.Count(time, l.step))
	if !(time >= 0 && steps <= mostSteps) {
		return badInput("a flow cannot go on for a time of %g; use one from 0 to %.3g", time, mostSteps*l.step)
	}
	for range retries + 1 {
		copy(l.next, l.u)
		if err = l.stepper.Advance(ctx, l.next, 0, time/steps, int(steps)); err == nil {
			copy(l.u, l.next)
		}
		if !errors.As(err, new(*scheme.BlowUp)) {
			return err
		}
		steps *= 2
	}
	return fmt.Errorf("the flow blew up, even with time steps of %.2g; use a weaker push, or milder parameters", 2*time/steps)
}
