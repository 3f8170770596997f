package study

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/algebra/spectral"
	"example.com/shadowlab/core/internal/methods/linear"
	"example.com/shadowlab/core/internal/progress"
	"example.com/shadowlab/core/system"
)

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

func (s *Session) solve(ctx context.Context, m Method, keepFields bool) (MethodResult, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	var r MethodResult
	var err error
	if s.raises(m) {
		var higher *Session
		higher, err = s.settle(ctx, m, &r, keepFields)
		higher.release(func(Method) bool { return true })
		r.Fields.thin(s.tr.U.Rows)
	} else {
		err = s.compute(ctx, m, &r, keepFields)
	}
	if err == nil && !r.finite() {
		err = errors.New("the result is not finite; change T, q or the seed")
	}
	switch {
	case m.Streams && (err == nil || ctx.Err() != nil && r.Sensitivity != nil):
		return r, err // its warnings came with its probes
	case err == nil:
		r.Warnings = append(s.warnings(m, r), r.Warnings...)
		return r, nil
	case ctx.Err() == nil:
		err = s.blame(err)
	}
	return MethodResult{History: r.History, Seconds: r.Seconds, Warnings: s.commonWarnings(), Error: err.Error()}, err
}

// raises says whether q is to be raised until the method's answer settles.
func (s *Session) raises(m Method) bool { return s.setup.AutoQ && m.Adjoint && s.steady == nil }

func (r MethodResult) finite() bool {
	ok := finite(r.Residual, r.Amplification)
	for _, v := range r.Sensitivity {
		ok = ok && finite(v)
	}
	for _, values := range r.Gradient {
		for _, v := range values {
			ok = ok && finite(v)
		}
	}
	return ok
}

func (s *Session) compute(ctx context.Context, m Method, r *MethodResult, keepFields bool) (err error) {
	defer guard(&err)
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case m.factor != nil, s.steady != nil && m.Kind != Reference:
		return s.substitute(ctx, m, r, keepFields)
	case m.march != nil:
		return s.march(ctx, m, r, keepFields)
	}
	return m.solve(ctx, s, r, keepFields)
}

// wanted returns the indices of the parameters to differentiate by. The first is wrt.
func (s setup) wanted() []int {
	wanted := []int{s.wrt}
	for i := 1; i < len(s.Parameters) && s.Wrt == everyParameter; i++ {
		wanted = append(wanted, i)
	}
	return wanted
}

// record puts the sensitivities to one of the wanted parameters into a result.
func (s setup) record(r *MethodResult, parameter int, sensitivities []float64) {
	if parameter == s.wrt {
		r.Sensitivity = s.values(sensitivities)
	}
	if s.Wrt != everyParameter {
		return
	}
	if r.Gradient == nil {
		r.Gradient = map[string]Values{}
	}
	r.Gradient[s.info.Parameters[parameter].Name] = s.values(sensitivities)
}

// values names one number for each objective.
func (s setup) values(numbers []float64) Values {
	if numbers == nil {
		return nil
	}
	values := Values{}
	for i, name := range s.info.Objectives {
		values[name] = numbers[i]
	}
	return values
}

// substitute runs a method that factors one matrix, or solves for a steady state.
func (s *Session) substitute(ctx context.Context, m Method, r *MethodResult, keepFields bool) error {
	c, solves := s.setup, 1
	if c.Wrt == everyParameter {
		solves += len(c.info.Objectives)
	}
	share := 0.9 // of the work that is factoring
	if m.iterative || c.Iterations > 1 {
		share = 0.1
	}
	f, err := s.factor(progress.Span(ctx, 0, share), m)
	if err != nil {
		return err
	}
	ctx = progress.Span(ctx, share, 1)

	start := time.Now()
	b, x := f.Load(c.wrt), make([]float64, f.Len())
	report, err := f.Solve(progress.Part(ctx, 0, solves), x, b, false)
	r.History, r.Warnings = report.History, report.Warnings
	if err != nil {
		return err
	}
	r.Sensitivity = c.values(f.Sensitivity(x, c.wrt))
	if c.Wrt == everyParameter {
		if err := s.gradient(progress.Span(ctx, 1/float64(solves), 1), f, r); err != nil {
			return err
		}
	}
	r.Seconds = f.seconds + time.Since(start).Seconds()

	r.Residual = f.Target().Residual(make([]float64, len(x)), x, b, false)
	series, etaSeries := f.Split(x)
	if m.Kind == Exact && s.steady == nil {
		r.risk = s.truncationRisk(spectral.Values(f.Basis().Synthesize(nil, spectral.Column(etaSeries))), r.Sensitivity)
	}
	r.Amplification = ratio(kernel.Norm(series.Data), kernel.Norm(b))
	if !keepFields {
		return nil
	}
	var scratch kernel.Arena
	defer scratch.Release()
	v, eta := f.Fields(&scratch, x)
	r.Fields = s.fields(f.Problem, v, eta, f.EvenWeights())
	for objective, name := range c.info.Objectives {
		r.Fields.ByHarmonic[name] = f.ByHarmonic(x, c.wrt, objective)
	}
	return nil
}

func ratio(size, scale float64) float64 {
	if scale == 0 {
		return 0
	}
	return size / scale
}

// amplification returns the size of v at the samples over that of ∂f/∂s.
func (s *Session) amplification(v kernel.Matrix) float64 {
	return ratio(kernel.Norm(v.Data), kernel.Norm(s.tr.Forcing(s.setup.wrt).Data))
}

// march runs a time-domain method, once for each parameter that is wanted.
func (s *Session) march(ctx context.Context, m Method, r *MethodResult, keepFields bool) error {
	wanted := s.setup.wanted()
	for i, parameter := range wanted {
		start := time.Now()
		out, err := m.march(progress.Part(ctx, i, len(wanted)), s.setup, s.tr, parameter)
		r.Seconds += time.Since(start).Seconds()
		if err != nil {
			return err
		}
		if out.Sensitivity == nil {
			return errors.New(strings.Join(out.Warnings, " "))
		}
		r.addWarnings(out.Warnings)
		s.setup.record(r, parameter, out.Sensitivity)
		if i > 0 {
			continue
		}
		r.StdErr, r.Residual, r.History = s.setup.values(out.Error), out.Residual, out.History
		if out.V.Rows > 0 {
			r.Amplification = s.amplification(out.V)
			if keepFields {
				r.Fields = &Fields{V: toDense(out.V)}
			}
		}
	}
	if m.verify != nil {
		return m.verify(progress.Span(ctx, 1, 1), s, r)
	}
	return nil
}

func (r *MethodResult) addWarnings(warnings []string) {
	for _, warning := range warnings {
		if !slices.Contains(r.Warnings, warning) {
			r.Warnings = append(r.Warnings, warning)
		}
	}
}

// fields returns a frequency-domain method's fields, with ByHarmonic still empty.
// v, eta and the weights of the time mean are at the samples.
func (s *Session) fields(p *linear.Problem, v kernel.Matrix, eta, weights []float64) *Fields {
	fields := &Fields{V: toDense(v), Eta: eta, ByHarmonic: map[string][]float64{}}
	if grid, gridded := p.System.(system.Gridded); gridded {
		fields.Integrand = map[string][]float64{}
		for objective, name := range p.Info.Objectives {
			fields.Integrand[name] = p.ByNode(grid, v, eta, weights, objective)
		}
	}
	return fields
}
