// Package leastsquares is the least-squares harmonic method.
//
// A periodic v must close a trajectory that is not periodic, and now and then that
// makes the harmonic method nearly singular. Here v may jump at the seam, and is the
// smallest that the equations then allow:
//
//	minimise |v|² + α² |η|²   subject to   P (dv/dt − A v − η f − ∂f/∂s) = 0,
//	dJ/ds = Σ_j W_j (∂J/∂s + ∂J/∂u·v + η (J − J̄))_j,   J̄ = Σ_j W_j J_j.
//
// P removes an impulse at t = 0, α is τ times the root mean square of |f|, and the
// weights W_j ∝ sin²(π j/N) vanish at the seam. This is the least squares shadowing
// of Wang, Hu and Blonigan, with the windowed average of Blonigan and Wang, in the
// basis of Kantarakias and Papadakis. The combination is Shadowlab's own.
//
// A long trajectory is cut into spans that overlap by at least half. Each is solved
// alone, and the sums run over all of them. The cost is thus linear in T, and about
// 45 n (2q+1)³ operations a span for a Jacobian of five diagonals.
package leastsquares

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/internal/methods/linear"
	"example.com/shadowlab/core/internal/progress"
)

// Spans says how a trajectory is cut. The numbers are whole, and are float64 so that
// an absurd case can be costed without overflow.
type Spans struct {
	// Count spans of so many Samples each have harmonics up to Q.
	Count, Samples, Q float64
}

// Cut returns the spans of about the given length in a trajectory of so many
// samples. q is the highest harmonic of the whole trajectory.
func Cut(samples, interval, length float64, q int) Spans {
	const fewest = 8 // samples in a span
	s := Spans{Samples: min(samples, max(fewest, math.Round(length/interval)))}
	s.Count = 1 + math.Ceil(2*(samples-s.Samples)/s.Samples)
	s.Q = max(1, min(math.Round(float64(q)*s.Samples/samples), math.Floor((s.Samples-1)/2)))
	return s
}

// Method is the method on one trajectory.
type Method struct {
	tr    *trajectory.Trajectory
	spans Spans
	tau   float64
	// taper holds W over one span. Weights holds its sum over the spans, at each
	// sample of the trajectory, and sums to 1.
	taper, Weights []float64
	// means holds J̄ for each objective.
	means []float64
}

// New returns the method. tau is a time that sets the price of η against v.
func New(tr *trajectory.Trajectory, spans Spans, tau float64) *Method {
	m := &Method{tr: tr, spans: spans, tau: tau, Weights: make([]float64, tr.U.Rows)}
	for j := range int(spans.Samples) {
		// The floor leaves the blend of the spans defined where no window has weight.
		sine := math.Sin(math.Pi * float64(j) / spans.Samples)
		m.taper = append(m.taper, max(sine*sine, 1e-30))
	}
	floats.Scale(1/(spans.Count*floats.Sum(m.taper)), m.taper)
	for i := range int(spans.Count) {
		floats.Add(m.Weights[m.start(i):][:len(m.taper)], m.taper)
	}
	for objective := range tr.Info.Objectives {
		values, _ := tr.Objective(objective)
		m.means = append(m.means, floats.Dot(m.Weights, values))
	}
	return m
}

// start returns the first sample of span i.
func (m *Method) start(i int) int {
	return int(math.Round(float64(i) * (float64(m.tr.U.Rows) - m.spans.Samples) / max(1, m.spans.Count-1)))
}

// Report says how well the solves went.
type Report struct {
	// Residual is the largest true residual of any solve, relative to its right-hand side.
	Residual float64
}

// eachSpan factors one span at a time, in the memory of the one before, and calls
// solve with it and its first sample. solve returns its residual.
func (m *Method) eachSpan(ctx context.Context, solve func(s *span, start int) float64) (Report, error) {
	const useless = 1e-3 // residual
	var report Report
	var arena kernel.Arena
	defer arena.Release()
	count := int(m.spans.Count)
	for i := range count {
		piece, start := *m.tr, m.start(i)
		piece.U = m.tr.U.RowRange(start, start+len(m.taper))
		problem := &linear.Problem{Trajectory: &piece, Q: int(m.spans.Q), Arena: &arena}
		s, err := newSpan(progress.Part(ctx, i, count), problem, m.tau)
		if err != nil {
			return report, err
		}
		if report.Residual = max(report.Residual, solve(s, start)); !(report.Residual < useless) {
			return report, errRounding
		}
		arena.Release()
	}
	return report, ctx.Err()
}

// Tangent is the outcome of [Method.Tangent].
type Tangent struct {
	Report
	// Sensitivity holds dJ/ds for each parameter that was asked for, by objective.
	Sensitivity [][]float64

	// The rest is for the first parameter. V and Eta blend the spans' v and η by
	// their weights, at the trajectory's samples.
	V   kernel.Matrix
	Eta []float64
	// ByHarmonic holds, for each objective, the share of each of a span's harmonics.
	ByHarmonic [][]float64
}

// Tangent solves for each of the parameters.
func (m *Method) Tangent(ctx context.Context, parameters []int) (*Tangent, error) {
	objectives, u := len(m.means), m.tr.U
	t := &Tangent{V: kernel.New(u.Rows, u.Cols), Eta: make([]float64, u.Rows)}
	for range parameters {
		t.Sensitivity = append(t.Sensitivity, make([]float64, objectives))
	}
	for range objectives {
		t.ByHarmonic = append(t.ByHarmonic, make([]float64, int(m.spans.Q)+1))
	}
	var err error
	t.Report, err = m.eachSpan(ctx, func(s *span, start int) (worst float64) {
		solutions := make([][]float64, len(parameters))
		for i, parameter := range parameters {
			var residual float64
			solutions[i], residual = s.tangent(s.Load(parameter))
			worst = max(worst, residual)
		}
		for objective, mean := range m.means {
			g, direct := s.WeightedFunctional(objective, m.taper, mean)
			for i, x := range solutions {
				t.Sensitivity[i][objective] += direct[parameters[i]] + kernel.Dot(g, x)
			}
			floats.Add(t.ByHarmonic[objective], s.Shares(g, solutions[0], direct[parameters[0]]))
		}
		v, eta := s.Fields(s.Arena, solutions[0])
		for j, weight := range m.taper {
			share := weight / m.Weights[start+j]
			kernel.AddScaled(t.V.Row(start+j), share, v.Row(j))
			t.Eta[start+j] += share * eta[j]
		}
		return worst
	})
	return t, err
}

// Adjoint is the outcome of [Method.Adjoint].
type Adjoint struct {
	Report
	// Gradient holds dJ/ds for every parameter.
	Gradient []float64
	// Field is w at the trajectory's samples. A small forcing g(t) changes the
	// average by the time mean of w·g.
	Field kernel.Matrix
}

// Adjoint solves the transposed problem for one objective.
func (m *Method) Adjoint(ctx context.Context, objective int) (*Adjoint, error) {
	u := m.tr.U
	a := &Adjoint{Gradient: make([]float64, len(m.tr.P)), Field: kernel.New(u.Rows, u.Cols)}
	var err error
	a.Report, err = m.eachSpan(ctx, func(s *span, start int) float64 {
		g, direct := s.WeightedFunctional(objective, m.taper, m.means[objective])
		w, residual := s.adjoint(g)
		for parameter := range a.Gradient {
			a.Gradient[parameter] += direct[parameter] + kernel.Dot(w, s.Load(parameter))
		}
		field, _ := s.Fields(s.Arena, w)
		part := a.Field.RowRange(start, start+field.Rows)
		kernel.Combine(part, 1, part, float64(u.Rows)/float64(field.Rows), field)
		return residual
	})
	return a, err
}
