package study

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/algebra/spectral"
	"example.com/shadowlab/core/internal/progress"
)

// This file says whether q is high enough, and raises it for q=auto.

const (
	// tailLimit is the share of the fluctuations' energy that q may cut off.
	tailLimit = 0.01
	// riskLimit bounds the sign that truncationRisk returns.
	riskLimit = 0.02
	// settledWithin is how far an answer may move when q is raised, against its yardstick.
	settledWithin = 0.01
	// raisingSeconds bounds the estimated time of one solve that q=auto takes.
	raisingSeconds = 20
)

// tail returns the share of the samples' fluctuating energy above the harmonic q. A
// Hann window keeps the jump between their ends from counting.
func tail(samples kernel.Matrix, q int) float64 {
	var arena kernel.Arena
	defer arena.Release()
	count := samples.Rows
	mean, windowed := spectral.Basis{N: count}.Analyze(&arena, samples), arena.New(count, samples.Cols)
	for j := range count {
		weight := 1 - math.Cos(2*math.Pi*float64(j)/float64(count))
		kernel.Combine(windowed.RowRange(j, j+1), weight, samples.RowRange(j, j+1), -weight, mean)
	}
	kept := spectral.Basis{N: count, Q: q}.Analyze(&arena, windowed)
	total := kernel.Dot(windowed.Data, windowed.Data) / float64(count)
	if share := ratio(total-kernel.Dot(kept.Data, kept.Data), total); share > 0 {
		return share
	}
	return 0
}

// yardstick returns the size against which an error in a sensitivity is judged: its
// own or, if it is near zero, the objective's swing over the parameter's scale. Without
// chaos there is no noise to hide in, and a fifth of that counts.
func (s *Session) yardstick(objective int, sensitivity float64) float64 {
	floor := s.swings[objective] / s.setup.design(s.setup.wrt).Scale
	if s.seed.Flow.Kind == Cycle {
		floor /= 5
	}
	return max(math.Abs(sensitivity), floor, 1e-300)
}

// disagreement returns the largest difference between two answers, against its yardstick.
func (s *Session) disagreement(a, b Values) (worst float64, objective string) {
	for i, name := range s.setup.info.Objectives {
		if apart := math.Abs(a[name]-b[name]) / s.yardstick(i, b[name]); apart >= worst {
			worst, objective = apart, name
		}
	}
	return worst, objective
}

// truncationRisk is a cheap sign of too low a q. What q cuts off f is a forcing that
// η f fails to balance, so the error grows with that share, with the size of η, and with
// how much an objective cares about the clock. The state's own tail does not show it.
func (s *Session) truncationRisk(eta []float64, sensitivity Values) (risk float64) {
	var arena kernel.Arena
	defer arena.Release()
	f := arena.New(s.tr.U.Rows, s.tr.U.Cols)
	for j := range f.Rows {
		s.tr.System.RHS(f.Row(j), s.tr.U.Row(j), s.tr.P)
	}
	// Over many nodes, the errors partly cancel.
	cut := math.Sqrt(tail(f, s.setup.Q)/max(1, float64(f.Cols)/3)) * stat.PopStdDev(eta, nil)
	for i, name := range s.setup.info.Objectives {
		risk = max(risk, cut*s.swings[i]/s.yardstick(i, sensitivity[name]))
	}
	return risk
}

// harmonicsWarnings says whether q looks too low for a result.
func (s *Session) harmonicsWarnings(r MethodResult) []string {
	switch q := s.setup.Q; {
	case s.setup.AutoQ:
		return nil // it is checked by raising it
	case s.seed.Tail > tailLimit:
		return []string{fmt.Sprintf("q = %d cuts off %.2g%% of the trajectory's spectrum. Raise q, or use q = auto.",
			q, 100*s.seed.Tail)}
	case r.risk > riskLimit && !s.amplified(r): // a nearly singular solve has a large η at any q
		return []string{fmt.Sprintf("q = %d may be too low: the time dilation η needs frequencies that it cuts off. "+
			"Raise q, or use q = auto.", q)}
	}
	return nil
}

// raised returns a session for the same trajectory with half as many harmonics again,
// and more samples if they need them. The error says why that is too much.
func (s *Session) raised(ctx context.Context, m Method) (*Session, error) {
	c := s.setup.given
	c.Q, c.Methods = (3*s.setup.Q+1)/2, []string{m.Name}
	next, err := c.prepare()
	if err != nil {
		return nil, err
	}
	factor := 4*c.Q/s.tr.U.Rows + 1
	next.plan.Samples, next.plan.Interval = float64(factor*s.tr.U.Rows), s.tr.Interval/float64(factor)
	if seconds := m.cost(next).seconds; seconds > raisingSeconds {
		return nil, fmt.Errorf("q = %d would take about %.0f s; set q by hand to go on, or shorten T", c.Q, seconds)
	}
	higher := &Session{setup: next, tr: s.tr, found: s.found, seed: s.seed, swings: s.swings}
	higher.factored = map[string]*factored{}
	if factor > 1 {
		higher.tr, err = s.tr.Refined(ctx, factor)
	}
	return higher, err
}

// settle raises q until a method's answer holds, and returns the session that gave it.
// The caller holds the mutex, and closes the session if it is not s.
func (s *Session) settle(ctx context.Context, m Method, r *MethodResult, keepFields bool) (*Session, error) {
	at, done := s, 0.1
	if err := s.compute(progress.Span(ctx, 0, done), m, r, keepFields); err != nil {
		return s, err
	}
	for change := math.Inf(1); change > settledWithin; done += (1 - done) / 2 {
		r.Harmonics = at.setup.Q
		higher, err := at.raised(progress.Span(ctx, done, done), m)
		if err != nil {
			r.Warnings = append(r.Warnings, fmt.Sprintf("The answer has not settled by q = %d, and %v.", at.setup.Q, err))
			return at, ctx.Err()
		}
		at.release(func(Method) bool { return true })
		next := MethodResult{Harmonics: higher.setup.Q}
		if err := higher.compute(progress.Span(ctx, done, (1+done)/2), m, &next, keepFields); err != nil {
			return higher, err
		}
		change, _ = s.disagreement(r.Sensitivity, next.Sensitivity)
		next.Seconds += r.Seconds
		at, *r = higher, next
	}
	return at, nil
}

// thinned returns every so manieth row of a field, so that it has the given number.
func thinned(field *mat.Dense, rows int) *mat.Dense {
	have, columns := field.Dims()
	thin := mat.NewDense(rows, columns, nil)
	for j := range rows {
		thin.SetRow(j, field.RawRowView(j*(have/rows)))
	}
	return thin
}

// thin brings fields that were found on more samples to the given number.
func (f *Fields) thin(rows int) {
	if f != nil {
		f.V, f.Eta = thinned(f.V, rows), thinned(mat.NewDense(len(f.Eta), 1, f.Eta), rows).RawMatrix().Data
	}
}
