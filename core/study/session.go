package study

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"
	"sync"

	"gonum.org/v1/gonum/mat"

	"example.com/shadowlab/core/internal/methods"
	"example.com/shadowlab/core/internal/progress"
)

// Session is one trajectory and what has been factored for it, so that further
// questions about it are cheap. Its calls run one at a time.
type Session struct {
	setup setup
	work  *methods.Session

	mutex sync.Mutex
	modes *HarmonicModes
}

// Open computes the trajectory of the case's first seed. The case need not have
// a method.
func Open(ctx context.Context, c Case) (*Session, error) {
	s, err := c.prepare(ctx)
	if err != nil {
		return nil, err
	}
	return open(ctx, s)
}

func open(ctx context.Context, s setup) (_ *Session, err error) {
	defer progress.Guard(&err)
	work, err := methods.Open(ctx, s.work)
	if err != nil {
		return nil, err
	}
	return &Session{setup: s, work: work}, nil
}

// Close gives the factorisations' memory back for the next session to use. It is
// optional, and a session factors again if it is used afterwards.
func (s *Session) Close() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.work.Close()
}

// Seed returns what is known of the trajectory, with Methods empty.
func (s *Session) Seed() SeedResult {
	e := s.work.Facts.Evidence
	return SeedResult{
		Seed: s.work.Seed, Average: s.setup.values(s.work.Averages), Flow: newFlow(e), Steady: e.Rest != nil,
		Growth: e.Growth, Tail: e.Tail, Methods: map[string]MethodResult{},
	}
}

// Trajectory returns the states, one row a sample. The N samples are T/N apart.
func (s *Session) Trajectory() *mat.Dense { return s.work.Trajectory.U.Dense() }

// Forcing returns ∂f/∂s at the samples.
func (s *Session) Forcing() (forcing *mat.Dense, err error) {
	defer progress.Guard(&err)
	return s.work.Trajectory.Forcing(s.work.Wrt).Dense(), nil
}

// method finds a method and checks that the session's case can afford it.
func (s *Session) method(name string) (*methods.Method, error) {
	c := s.setup.Case
	c.Methods = []string{name}
	return entryOf(name), cmp.Or(c.Validate(), checkMethod(name))
}

// Solve runs one method, and returns its fields as well as its numbers. If the
// method fails, the result still holds the error's text and any residual history.
// If one that Streams is stopped, the result holds what it had found.
func (s *Session) Solve(ctx context.Context, method string) (MethodResult, error) {
	m, err := s.method(method)
	if err != nil {
		return MethodResult{Warnings: []string{}, Error: err.Error()}, err
	}
	return s.solve(ctx, m, true)
}

func (s *Session) solve(ctx context.Context, m *methods.Method, keepFields bool) (r MethodResult, err error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	defer func() {
		if r.Warnings = r.Findings.Messages(); err != nil && r.Sensitivity == nil {
			r.Error = err.Error()
		}
	}()
	defer progress.Guard(&err)
	if m.Streams {
		return s.respond(ctx)
	}
	a, err := s.work.Solve(ctx, m, keepFields)
	return s.setup.result(a), err
}

// result gives names to the numbers of an answer.
func (s setup) result(a methods.Answer) MethodResult {
	r := MethodResult{
		Sensitivity: s.values(a.Slope), StdErr: s.values(a.StdErr), Harmonics: a.Harmonics, Residual: a.Residual,
		History: a.History, Amplification: a.Amplification, Seconds: a.Seconds, Fields: (*Fields)(a.Fields),
	}
	if r.Findings, r.Warnings = report(a.Findings); s.work.All && a.Slope != nil {
		r.Gradient = map[string]Values{}
		for i, name := range parameterNames(s.work.Info) {
			r.Gradient[name] = s.values(a.Gradient[i])
		}
	}
	return r
}

// Adjoint is the outcome of one transposed solve for one objective.
type Adjoint struct {
	// Gradient holds dJ/ds for every parameter that has one, by name.
	Gradient map[string]float64
	// Field is the adjoint w, one row a sample. The method predicts that a small forcing g(t) on
	// the right-hand side changes the average by the time mean of w·g.
	Field *mat.Dense
	// Mean is the time mean of w, and so the prediction for a steady forcing of each component.
	// In chaos, long runs can contradict it.
	Mean     []float64
	Warnings []string
	Findings Findings
}

// Adjoint solves the transposed system of a frequency-domain method.
func (s *Session) Adjoint(ctx context.Context, method, objective string) (_ *Adjoint, err error) {
	defer progress.Guard(&err)
	m, err := s.method(method)
	names := s.work.Info.Objectives
	switch {
	case err != nil:
		return nil, err
	case !m.Adjoint:
		return nil, badInput("%s has no adjoint here; choose a method in the frequency domain", method)
	case !slices.Contains(names, objective):
		return nil, badInput("objective cannot be %q; choose one of %s", clip(objective), strings.Join(names, ", "))
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	found, err := s.work.Adjoint(ctx, m, slices.Index(names, objective))
	if err != nil {
		return nil, err
	}
	adjoint := &Adjoint{map[string]float64{}, found.Field, found.Mean, found.Findings.Messages(), found.Findings}
	for i, name := range parameterNames(s.work.Info) {
		if slope := found.Gradient[i]; !math.IsNaN(slope - slope) {
			adjoint.Gradient[name] = slope
		}
	}
	return adjoint, nil
}
