package methods

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"gonum.org/v1/gonum/mat"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/algebra/spectral"
	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/methods/linear"
	"example.com/shadowlab/core/internal/progress"
	"example.com/shadowlab/core/system"
)

// Answer is what a method finds. study.MethodResult explains the fields that it shares.
type Answer struct {
	// Slope and StdErr have a number for each objective. Gradient has the slopes by each of the
	// parameters that are wanted.
	Slope, StdErr []float64
	Gradient      [][]float64

	Harmonics                        int
	Residual, Amplification, Seconds float64
	History                          []float64
	Findings                         diagnosis.Findings
	Fields                           *Fields

	// risk is the sign of too low a q.
	risk float64
}

// Fields is study.Fields.
type Fields struct {
	V                     *mat.Dense
	Eta                   []float64
	Integrand, ByHarmonic map[string][]float64
}

// Solve runs a method that does not stream. If it fails, the answer still holds its time, any
// history of residuals, and the findings about the trajectory.
func (s *Session) Solve(ctx context.Context, m *Method, keepFields bool) (a Answer, err error) {
	if s.raises(m) {
		var higher *Session
		higher, err = s.settle(ctx, m, &a, keepFields)
		higher.Close()
		a.Fields.thin(s.Trajectory.U.Rows)
	} else {
		err = s.compute(ctx, m, &a, keepFields)
	}
	if err == nil && !finite(slices.Concat(append(a.Gradient, a.Slope, []float64{a.Residual, a.Amplification})...)...) {
		err = errors.New("the result is not finite; change T, q or the seed")
	}
	if err != nil {
		return Answer{History: a.History, Seconds: a.Seconds, Findings: s.Facts.OfTrajectory()}, s.blame(ctx, err)
	}
	a.Findings = s.findings(m, a)
	return a, nil
}

// raises says whether q is to be raised until the method's answer settles.
func (s *Session) raises(m *Method) bool { return s.AutoQ && m.Adjoint && s.steady == nil }

func (s *Session) compute(ctx context.Context, m *Method, a *Answer, keepFields bool) error {
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case m.factor != nil, s.steady != nil && m.Kind != reference:
		return s.substitute(ctx, m, a, keepFields)
	case m.march != nil:
		return s.march(ctx, m, a, keepFields)
	}
	return m.solve(ctx, s, a, keepFields)
}

// substitute runs a method that factors one matrix, or solves for a steady state.
func (s *Session) substitute(ctx context.Context, m *Method, a *Answer, keepFields bool) error {
	solves, share := 1, 0.9 // the share of the work that is factoring
	if s.All {
		solves += len(s.Info.Objectives)
		a.Gradient = make([][]float64, len(s.P))
	}
	if m.iterative || s.Iterations > 1 {
		share = 0.1
	}
	f, err := s.factor(progress.Span(ctx, 0, share), m)
	if err != nil {
		return err
	}
	ctx = progress.Span(ctx, share, 1)

	start := time.Now()
	b, x := f.Load(s.Wrt), make([]float64, f.Len())
	report, err := f.Solve(progress.Part(ctx, 0, solves), x, b, false)
	if a.History, a.Findings = report.History, report.Findings; err != nil {
		return err
	}
	a.Slope = f.Sensitivity(x, s.Wrt)
	for objective := range solves - 1 {
		adjoint, _, err := f.adjoint(progress.Part(ctx, 1+objective, solves), objective)
		if err != nil {
			return err
		}
		a.Findings = diagnosis.Join(a.Findings, adjoint.Findings)
		for parameter, slope := range adjoint.Gradient {
			a.Gradient[parameter] = append(a.Gradient[parameter], slope)
		}
	}
	a.Seconds = f.seconds + time.Since(start).Seconds()

	a.Residual = f.Target().Residual(make([]float64, len(x)), x, b, false)
	series, etaSeries := f.Split(x)
	if m.Kind == exact && s.steady == nil {
		a.risk = s.truncationRisk(spectral.Values(f.Basis().Synthesize(nil, spectral.Column(etaSeries))), a.Slope)
	}
	if a.Amplification = ratio(kernel.Norm(series.Data), kernel.Norm(b)); !keepFields {
		return nil
	}
	var scratch kernel.Arena
	defer scratch.Release()
	v, eta := f.Fields(&scratch, x)
	a.Fields = newFields(f.Problem, v, eta, f.EvenWeights())
	for objective, name := range s.Info.Objectives {
		a.Fields.ByHarmonic[name] = f.ByHarmonic(x, s.Wrt, objective)
	}
	return nil
}

// amplification returns the size of v at the samples over that of ∂f/∂s.
func (s *Session) amplification(v kernel.Matrix) float64 {
	return ratio(kernel.Norm(v.Data), kernel.Norm(s.Trajectory.Forcing(s.Wrt).Data))
}

// march runs a time-domain method, once for each parameter that is wanted.
func (s *Session) march(ctx context.Context, m *Method, a *Answer, keepFields bool) error {
	wanted := s.Wanted()
	for i, parameter := range wanted {
		start := time.Now()
		out, err := m.march(progress.Part(ctx, i, len(wanted)), s.Setup, s.Trajectory, parameter)
		if a.Seconds += time.Since(start).Seconds(); err != nil {
			return err
		}
		if a.Findings, a.Gradient = diagnosis.Join(a.Findings, out.Findings), append(a.Gradient, out.Sensitivity); i > 0 {
			continue
		}
		a.Slope, a.StdErr, a.Residual, a.History = out.Sensitivity, out.Error, out.Residual, out.History
		if out.V.Rows > 0 {
			if a.Amplification = s.amplification(out.V); keepFields {
				a.Fields = &Fields{V: out.V.Dense()}
			}
		}
	}
	if m.verify == nil {
		return nil
	}
	findings, err := m.verify(progress.Span(ctx, 1, 1), s, a)
	a.Findings = append(a.Findings, findings...)
	return err
}

// newFields returns a frequency-domain method's fields, with ByHarmonic still empty.
// v, eta and the weights of the time mean are at the samples.
func newFields(p *linear.Problem, v kernel.Matrix, eta, weights []float64) *Fields {
	fields := &Fields{V: v.Dense(), Eta: eta, ByHarmonic: map[string][]float64{}}
	sys, _ := p.Unpushed()
	if grid, gridded := sys.(system.Gridded); gridded {
		fields.Integrand = map[string][]float64{}
		for objective, name := range p.Info.Objectives {
			fields.Integrand[name] = p.ByNode(grid, v, eta, weights, objective)
		}
	}
	return fields
}

// blame returns an error that names the system's derivative that is not finite
// on the trajectory, if there is one, and otherwise cause.
func (s *Session) blame(ctx context.Context, cause error) error {
	if ctx.Err() != nil {
		return cause
	}
	tr := s.Trajectory
	w := tr.Info.Bandwidth
	band, du, dp := system.NewBand(tr.U.Cols, w), make([]float64, tr.U.Cols), make([]float64, len(tr.P))
	for j := range tr.U.Rows {
		fault := func(what string) error {
			return fmt.Errorf("%s is NaN or infinite at t = %.5g; check its formula", what, float64(j)*tr.Interval)
		}
		u := tr.U.Row(j)
		tr.System.Jacobian(band, u, tr.P)
		for offset := -w; offset <= w; offset++ {
			if !finite(band.Diagonal(offset)...) {
				return fault("the Jacobian")
			}
		}
		for i, parameter := range tr.Info.Parameters {
			if tr.System.Forcing(du, u, tr.P, i); !finite(du...) && slices.Contains(s.Wanted(), i) {
				return fmt.Errorf("%w, and mind that a power of a negative number has no slope by its exponent",
					fault("the forcing ∂f/∂"+parameter.Name))
			}
		}
		for i, name := range tr.Info.Objectives {
			if tr.System.Gradient(du, dp, u, tr.P, i); !finite(du...) || !finite(dp...) {
				return fault("the gradient of " + name)
			}
		}
	}
	return cause
}
