package study

import (
	"context"
	"fmt"
	"maps"
	"sync"
	"time"

	"gonum.org/v1/gonum/mat"

	"example.com/shadowlab/core/internal/flow"
	"example.com/shadowlab/core/internal/kernel"
	"example.com/shadowlab/core/internal/linear"
	"example.com/shadowlab/core/internal/progress"
	"example.com/shadowlab/core/internal/timedomain"
	"example.com/shadowlab/core/internal/trajectory"
)

// Session is one trajectory and what has been factored for it, so that further
// questions about it are cheap. Its calls run one at a time.
type Session struct {
	setup setup
	tr    *trajectory.Trajectory
	// steady rests at the steady state that tr leads to, or is nil. settles is the
	// time at which it gets there, or zero if it has.
	steady  *trajectory.Trajectory
	settles float64
	seed    SeedResult
	// fileWarnings hold for every method.
	fileWarnings []string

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
	if session.steady, session.settles, err = flow.Settle(progress.Span(ctx, 0.8, 0.8), tr, s.file == nil); err != nil {
		return nil, err
	}
	session.seed = SeedResult{Seed: s.Seed, Average: Values{}, Steady: session.steady != nil}
	for i, name := range s.info.Objectives {
		if _, session.seed.Average[name] = tr.Objective(i); !finite(session.seed.Average[name]) {
			return nil, fmt.Errorf("the objective %s is NaN or infinite on the trajectory; check its formula and the data", name)
		}
	}
	growth, defect, err := follow(progress.Span(ctx, 0.8, 1), tr, s.file != nil)
	if err != nil {
		return nil, err
	}
	if session.seed.Growth = growth; session.steady == nil {
		session.seed.Tail = tail(tr, s.Q)
	}
	if s.file != nil {
		session.fileWarnings = s.file.warnings(s, defect)
	}
	return session, nil
}

func (s setup) trajectory(ctx context.Context) (*trajectory.Trajectory, error) {
	if s.file != nil {
		return &trajectory.Trajectory{
			System: s.sys, Info: s.info, P: s.Parameters, U: s.file.u, Interval: s.plan.Interval, Substeps: int(s.plan.Substeps),
		}, nil
	}
	f := make([]float64, s.info.Size)
	if s.sys.RHS(f, trajectory.Initial(s.info, uint64(s.Seed)), s.Parameters); !finite(f...) {
		return nil, fmt.Errorf("the right-hand side of %s is NaN or infinite at the initial state; check its formula, parameters and Start", s.System)
	}
	return trajectory.Generate(ctx, s.sys, s.Parameters, s.plan, uint64(s.Seed))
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
