package methods

import (
	"context"
	"fmt"
	"math"
	"strconv"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/algebra/spectral"
	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/progress"
)

// This file says whether q is high enough, and raises it for q=auto.

// raisingSeconds bounds the estimated time of one solve that q=auto takes.
const raisingSeconds = 20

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
	floor := s.swings[objective] / s.Scale(s.Wrt)
	if s.Facts.Kind() == diagnosis.Cycle {
		floor /= 5
	}
	return max(math.Abs(sensitivity), floor, 1e-300)
}

// disagreement returns the largest difference between two answers, against its yardstick.
func (s *Session) disagreement(a, b []float64) (worst float64, objective int) {
	for i := range a {
		if apart := math.Abs(a[i]-b[i]) / s.yardstick(i, b[i]); apart >= worst {
			worst, objective = apart, i
		}
	}
	return worst, objective
}

// truncationRisk is a cheap sign of too low a q. What q cuts off f is a forcing that
// η f fails to balance, so the error grows with that share, with the size of η, and with
// how much an objective cares about the clock. The state's own tail does not show it.
func (s *Session) truncationRisk(eta []float64, slopes []float64) (risk float64) {
	var arena kernel.Arena
	defer arena.Release()
	f := arena.New(s.Trajectory.U.Rows, s.Trajectory.U.Cols)
	for j := range f.Rows {
		s.Trajectory.System.RHS(f.Row(j), s.Trajectory.U.Row(j), s.Trajectory.P)
	}
	// Over many nodes, the errors partly cancel.
	cut := math.Sqrt(tail(f, s.Q)/max(1, float64(f.Cols)/3)) * stat.PopStdDev(eta, nil)
	for i, slope := range slopes {
		risk = max(risk, cut*s.swings[i]/s.yardstick(i, slope))
	}
	return risk
}

// raised returns a session for the same trajectory with half as many harmonics again,
// and more samples if they need them. The error says why that is too much.
func (s *Session) raised(ctx context.Context, m *Method) (*Session, error) {
	next, err := s.With(diagnosis.Remedy{"q": strconv.Itoa((3*s.Q + 1) / 2), "method": m.Name})
	if err != nil {
		return nil, err
	}
	factor := 4*next.Q/s.Trajectory.U.Rows + 1
	next.Plan.Samples, next.Plan.Interval = float64(factor*s.Trajectory.U.Rows), s.Trajectory.Interval/float64(factor)
	if seconds := m.Cost(next).Seconds; seconds > raisingSeconds {
		return nil, fmt.Errorf("q = %d would take about %.0f s; set q by hand to go on, or shorten T", next.Q, seconds)
	}
	higher := &Session{Setup: next, Trajectory: s.Trajectory, Facts: s.Facts, swings: s.swings, factored: map[*Method]*factored{}}
	if factor > 1 {
		higher.Trajectory, err = s.Trajectory.Refined(ctx, factor)
	}
	return higher, err
}

// settle raises q until a method's answer holds, and returns the session that gave it.
// The caller closes the session if it is not s.
func (s *Session) settle(ctx context.Context, m *Method, a *Answer, keepFields bool) (*Session, error) {
	at, done := s, 0.1
	if err := s.compute(progress.Span(ctx, 0, done), m, a, keepFields); err != nil {
		return s, err
	}
	for change := math.Inf(1); change > diagnosis.SettledWithin; done += (1 - done) / 2 {
		a.Harmonics = at.Q
		higher, err := at.raised(progress.Span(ctx, done, done), m)
		if err != nil {
			a.Findings = append(a.Findings, diagnosis.OfRaising(change, at.Q, err)...)
			return at, ctx.Err()
		}
		at.Close()
		next := Answer{Harmonics: higher.Q}
		if err := higher.compute(progress.Span(ctx, done, (1+done)/2), m, &next, keepFields); err != nil {
			return higher, err
		}
		change, _ = s.disagreement(a.Slope, next.Slope)
		next.Seconds += a.Seconds
		at, *a = higher, next
	}
	return at, nil
}

// thinned returns evenly spaced rows of a field, as many as are asked for.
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
