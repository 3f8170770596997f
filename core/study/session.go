package study

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"sync"
	"time"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/dynamics/flow"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/internal/methods/linear"
	"example.com/shadowlab/core/internal/methods/timedomain"
	"example.com/shadowlab/core/internal/progress"
)

// Session is one trajectory and what has been factored for it, so that further
// questions about it are cheap. Its calls run one at a time.
type Session struct {
	setup setup
	tr    *trajectory.Trajectory
	found flow.Findings
	// steady rests at the steady state that tr leads to, or is nil.
	steady *trajectory.Trajectory
	seed   SeedResult
	// swings holds each objective's standard deviation along tr.
	swings []float64
	// remembers says that the slopes depend on the way from the start.
	remembers bool

	mutex    sync.Mutex
	factored map[string]*factored
	modes    *HarmonicModes
	shadows  *timedomain.Shadows
}

// factored is a frequency-domain method that is ready to solve.
type factored struct {
	*linear.Problem
	linear.Solver
	seconds float64
}

// Open computes the trajectory of the case's first seed. The case need not have
// a method.
func Open(ctx context.Context, c Case) (*Session, error) {
	s, err := c.prepare()
	if err != nil {
		return nil, err
	}
	return open(ctx, s)
}

func open(ctx context.Context, s setup) (_ *Session, err error) {
	defer guard(&err)
	s.Case = s.clone()
	tr, err := s.trajectory(progress.Span(ctx, 0, 0.8))
	if err != nil {
		return nil, err
	}
	session := &Session{setup: s, tr: tr, factored: map[string]*factored{}}
	session.seed = SeedResult{Seed: s.Seed, Average: Values{}}
	session.found, err = flow.Survey(progress.Span(ctx, 0.8, 1), tr, flow.Options{
		Foreign: s.file != nil, Fresh: s.file != nil || s.Spinup < s.info.Times.Spinup/2,
		Unit: 2 * cmp.Or(s.Spread, s.info.DefaultSpread()),
	})
	if err != nil {
		return nil, err
	}
	if factor := int(s.plan.Samples) / tr.U.Rows; factor > 1 {
		if session.tr, err = tr.Refined(progress.Span(ctx, 1, 1), factor); err != nil {
			return nil, fmt.Errorf("filling in between the samples of %s: %w", s.file.name, err)
		}
	}
	if err := session.summarize(); err != nil {
		return nil, err
	}
	session.remembers = session.remembersStart(progress.Span(ctx, 1, 1))
	return session, ctx.Err()
}

// summarize fills in what is known of the seed.
func (s *Session) summarize() error {
	for i, name := range s.setup.info.Objectives {
		values, mean := s.tr.Objective(i)
		if s.seed.Average[name], s.swings = mean, append(s.swings, stat.PopStdDev(values, nil)); !finite(mean) {
			return fmt.Errorf("the objective %s is NaN or infinite on the trajectory; check its formula and the data", name)
		}
	}
	s.seed.Flow, s.seed.Growth, s.seed.Steady = newFlow(s.found), s.found.Growth, s.found.Rest != nil
	if !s.seed.Steady {
		s.seed.Tail = tail(s.tr.U, s.setup.Q)
		return nil
	}
	resting := *s.tr
	resting.U = kernel.New(s.tr.U.Rows, s.tr.U.Cols)
	for j := range resting.U.Rows {
		copy(resting.U.Row(j), s.found.Rest)
	}
	s.steady = &resting
	return nil
}

// trajectory returns the seed's samples, or a file's as they stand.
func (s setup) trajectory(ctx context.Context) (*trajectory.Trajectory, error) {
	if s.file == nil {
		return s.generate(ctx)
	}
	u := s.file.kept(s.Skip)
	return &trajectory.Trajectory{
		System: s.sys, Info: s.info, P: s.Parameters, U: u,
		Interval: s.file.interval, Substeps: int(s.plan.Substeps*s.plan.Samples) / u.Rows,
	}, nil
}

// Close gives the factorisations' memory back for the next session to use. It is
// optional, and a session factors again if it is used afterwards.
func (s *Session) Close() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.release(func(Method) bool { return true })
}

// release drops the factorisations of the methods that are chosen.
func (s *Session) release(chosen func(Method) bool) {
	for name, f := range s.factored {
		if chosen(MethodNamed(name)) {
			f.Arena.Release()
			delete(s.factored, name)
		}
	}
}

// Seed returns what is known of the trajectory, with Methods empty.
func (s *Session) Seed() SeedResult {
	seed := s.seed
	seed.Average, seed.Methods = maps.Clone(seed.Average), map[string]MethodResult{}
	return seed
}

// Trajectory returns the states, one row a sample. The N samples are T/N apart.
func (s *Session) Trajectory() *mat.Dense { return toDense(s.tr.U) }

// Forcing returns ∂f/∂s at the samples.
func (s *Session) Forcing() (forcing *mat.Dense, err error) {
	defer guard(&err)
	return toDense(s.tr.Forcing(s.setup.wrt)), nil
}

func toDense(m kernel.Matrix) *mat.Dense {
	dense := mat.NewDense(m.Rows, m.Cols, nil)
	for i := range m.Rows {
		copy(dense.RawRowView(i), m.Row(i))
	}
	return dense
}

// method finds a method and checks that the session's case can afford it.
func (s *Session) method(name string) (Method, error) {
	c := s.setup.Case
	c.Methods = []string{name}
	if err := c.Validate(); err != nil {
		return Method{}, err
	}
	return findMethod(name)
}

// factor returns the method factored, or at a steady state the steady solve.
// The caller holds the mutex.
func (s *Session) factor(ctx context.Context, m Method) (*factored, error) {
	tr := s.tr
	if s.steady != nil {
		tr, m = s.steady, steadyMethod
	}
	if f, ok := s.factored[m.Name]; ok {
		return f, nil
	}
	s.release(func(other Method) bool { return !other.kept })
	start := time.Now()
	f := &factored{Problem: &linear.Problem{Trajectory: tr, Q: s.setup.Q, Arena: &kernel.Arena{}}}
	var err error
	if f.Solver, err = m.factor(ctx, s.setup, f.Problem); err != nil {
		f.Arena.Release()
		return nil, err
	}
	f.seconds = time.Since(start).Seconds()
	s.factored[m.Name] = f
	return f, nil
}
