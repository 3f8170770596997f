package stencil

import (
	"slices"
	"sync"

	"example.com/shadowlab/core/internal/codegen/expr"
	"example.com/shadowlab/core/internal/dynamics/scheme"
)

// Stepping compiles whole time steps of du/dt = f, when they are first wanted. Their arithmetic
// is that of scheme.Stepper, to the bit. It is safe for concurrent use.
type Stepping struct {
	Grid Grid
	// F has a formula for each field, in so many Parameters.
	F          []*expr.Node
	Parameters int

	mutex sync.Mutex
	done  map[form]*compiled
}

// form is a scheme, with or without a push.
type form struct {
	*scheme.Scheme
	pushed bool
}

func (s *Stepping) compiled(steps form) *compiled {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.done == nil {
		s.done = map[form]*compiled{}
	}
	if s.done[steps] == nil {
		s.done[steps] = s.compile(steps)
	}
	return s.done[steps]
}

// compile makes one loop of each stage, which stores only the registers that are read later.
func (s *Stepping) compile(steps form) *compiled {
	g := &expr.Graph{}
	c := newCompiler(g, s.Grid)
	arrays, dt := []array{c.state}, g.Parameter(s.Parameters)
	for len(arrays) < steps.Registers {
		arrays = append(arrays, c.array(len(s.F)))
	}
	if steps.pushed {
		c.push = c.array(len(s.F))
	}
	for i, stage := range steps.Stages {
		c.fillGhosts(arrays[stage.At], s.F, 0)
		l := c.newLoop(s.Grid.Nodes, arrays[stage.At], 0)
		for field, slope := range s.F {
			values := make([]*expr.Node, len(arrays))
			for r, a := range arrays {
				values[r] = l.load(a.at(field))
			}
			set := func(r scheme.Register, value *expr.Node) {
				if values[r] = value; isRead(steps.Stages[i+1:], r) {
					l.store(arrays[r].at(field), value)
				}
			}
			if steps.pushed {
				slope = g.Add(slope, l.load(c.push.at(field)))
			}
			set(stage.Slope, slope)
			for _, sum := range stage.Then {
				total := g.Number(0)
				for _, term := range sum.Terms {
					factor := g.Number(term.Weight)
					if term.Parts != 0 {
						factor = g.Mul(factor, g.Div(dt, g.Number(term.Parts)))
					}
					total = g.Add(total, g.Mul(factor, values[term.Of]))
				}
				set(sum.To, total)
			}
		}
	}
	return c.finish()
}

// isRead says whether the stages, or the next step, read a register before they write it.
func isRead(stages []scheme.Stage, r scheme.Register) bool {
	for _, stage := range stages {
		if stage.At == r || stage.Slope == r {
			return stage.At == r
		}
		for _, sum := range stage.Then {
			if reads := slices.ContainsFunc(sum.Terms, func(t scheme.Term) bool { return t.Of == r }); reads || sum.To == r {
				return reads
			}
		}
	}
	return r == scheme.State
}

// Native is Stepper where the steps run as machine code, and nil elsewhere.
func (s *Stepping) Native(steps *scheme.Scheme, p, push []float64) scheme.Steps {
	if !s.compiled(form{steps, push != nil}).program.Native() {
		return nil
	}
	return s.Stepper(steps, p, push)
}

// Stepper returns the steps at the parameters p. A push, unless nil, is added to F.
func (s *Stepping) Stepper(steps *scheme.Scheme, p, push []float64) scheme.Steps {
	w, p := s.compiled(form{steps, push != nil}).newWorkspace(), append(slices.Clone(p), 0)
	if push != nil {
		w.gather(w.push, push)
	}
	batch := 1 + 200_000/w.work // steps in one call of the program
	return func(u []float64, dt float64, steps int) {
		p[len(p)-1] = dt
		w.setParameters(p)
		w.gather(w.state, u)
		for ; steps > 0; steps -= batch {
			w.program.Run(w.memory, min(steps, batch))
		}
		w.scatter(u, w.state)
	}
}
