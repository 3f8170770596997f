package study

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"example.com/shadowlab/core/internal/kernel"
	"example.com/shadowlab/core/internal/linear"
	"example.com/shadowlab/core/internal/progress"
	"example.com/shadowlab/core/system"
)

// Solve runs one method, and returns its fields as well as its numbers. If the
// method fails, the result still holds the error's text and any residual history.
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
	err := s.compute(ctx, m, &r, keepFields)
	if err == nil && !r.finite() {
		err = errors.New("the result is not finite; change T, q or the seed")
	}
	if err != nil {
		if ctx.Err() == nil {
			err = s.blame(err)
		}
		return MethodResult{History: r.History, Seconds: r.Seconds, Warnings: s.commonWarnings(), Error: err.Error()}, err
	}
	r.Warnings = append(s.warnings(m, r), r.Warnings...)
	return r, nil
}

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
	if err := ctx.Err(); err != nil {
		return err
	}
	if m.march != nil && (m.Kind == Reference || s.steady == nil) {
		return s.march(ctx, m, r, keepFields)
	}
	solves := 1
	if s.setup.Wrt == everyParameter {
		solves += len(s.setup.info.Objectives)
	}
	share := 0.9 // of the work that is factoring
	if m.iterative || s.setup.Iterations > 1 {
		share = 0.1
	}
	f, err := s.factor(progress.Span(ctx, 0, share), m)
	if err != nil {
		return err
	}
	ctx = progress.Span(ctx, share, 1)

	start := time.Now()
	b, x := f.Load(s.setup.wrt), make([]float64, f.Len())
	report, err := f.Solve(progress.Part(ctx, 0, solves), x, b, false)
	r.History, r.Warnings = report.History, report.Warnings
	if err != nil {
		return err
	}
	r.Sensitivity = s.values(f.Sensitivity(x, s.setup.wrt))
	if s.setup.Wrt == everyParameter {
		if err := s.gradient(progress.Span(ctx, 1/float64(solves), 1), f, r); err != nil {
			return err
		}
	}
	r.Seconds = f.seconds + time.Since(start).Seconds()

	r.Residual = f.Target().Residual(make([]float64, len(x)), x, b, false)
	v, _ := f.Split(x)
	r.Amplification = ratio(kernel.Norm(v.Data), kernel.Norm(b))
	if keepFields {
		r.Fields = s.fields(f.Problem, x)
	}
	return nil
}

func ratio(size, scale float64) float64 {
	if scale == 0 {
		return 0
	}
	return size / scale
}

// march runs a time-domain method, once for each parameter that is wanted.
func (s *Session) march(ctx context.Context, m Method, r *MethodResult, keepFields bool) error {
	wanted := []int{s.setup.wrt}
	if s.setup.Wrt == everyParameter {
		r.Gradient = map[string]Values{}
		for i := 1; i < len(s.tr.P); i++ {
			wanted = append(wanted, i)
		}
	}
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
		if r.Gradient != nil {
			r.Gradient[s.setup.info.Parameters[parameter].Name] = s.values(out.Sensitivity)
		}
		if i > 0 {
			continue
		}
		r.Sensitivity, r.StdErr, r.Residual, r.History = s.values(out.Sensitivity), s.values(out.Error), out.Residual, out.History
		if out.V.Rows > 0 {
			r.Amplification = ratio(kernel.Norm(out.V.Data), kernel.Norm(s.tr.Forcing(parameter).Data))
			if keepFields {
				r.Fields = &Fields{V: toDense(out.V)}
			}
		}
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

func (s *Session) fields(p *linear.Problem, x []float64) *Fields {
	var scratch kernel.Arena
	defer scratch.Release()
	v, eta := p.Fields(&scratch, x)
	fields := &Fields{V: toDense(v), Eta: eta, ByHarmonic: map[string][]float64{}}
	grid, gridded := p.System.(system.Gridded)
	if gridded {
		fields.Integrand = map[string][]float64{}
	}
	for objective, name := range p.Info.Objectives {
		fields.ByHarmonic[name] = p.ByHarmonic(x, s.setup.wrt, objective)
		if gridded {
			fields.Integrand[name] = p.ByNode(grid, v, eta, objective)
		}
	}
	return fields
}
