package study

import (
	"cmp"
	"context"
	"math"
	"time"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/methods/leastsquares"
	"example.com/shadowlab/core/internal/methods/linear"
)

const leastSquaresName = "harmonic-ls"

var leastSquaresMethod = Method{
	Name: leastSquaresName, Title: "Least-squares harmonic", Color: "#7a3fb5", Kind: Exact,
	Help:    "harmonic with the smallest v, which may jump at the seam: Shadowlab's own variant",
	Caption: "The smallest v that solves the equation, which need not be periodic. This variant is our own.",
	Adjoint: true, HasFields: true, Repairs: harmonicMethod.Name,
	solve: solveLeastSquares, adjoint: adjointLeastSquares, cost: leastSquaresCost,
}

var spanSetting = number(Setting{
	Name: "span", Label: "Least squares: span",
	Help: "longest stretch that harmonic-ls solves at once", Min: shortest, Max: longest, auto: "auto",
	later: true, usedBy: leastSquaresName,
}, func(c *Case) *float64 { return &c.Span })

func (s setup) spanLength() float64 { return cmp.Or(s.Span, s.info.Times.T) }

func (s setup) spans() leastsquares.Spans {
	return leastsquares.Cut(s.plan.Samples, s.plan.Interval, s.spanLength(), s.Q)
}

func (s *Session) leastSquares() *leastsquares.Method {
	// η is priced as v is over three tenths of a segment. The answer changes little
	// from a hundredth of a segment up to that, and is biased from a whole one.
	return leastsquares.New(s.tr, s.setup.spans(), 0.3*s.setup.Segment)
}

func solveLeastSquares(ctx context.Context, s *Session, r *MethodResult, keepFields bool) error {
	start := time.Now()
	method, wanted := s.leastSquares(), s.setup.wanted()
	found, err := method.Tangent(ctx, wanted)
	r.Seconds = time.Since(start).Seconds()
	if err != nil {
		return err
	}
	for i, parameter := range wanted {
		s.setup.record(r, parameter, found.Sensitivity[i])
	}
	r.Residual, r.Warnings = found.Residual, found.Warnings
	r.Amplification, r.risk = s.amplification(found.V), s.truncationRisk(found.Eta, r.Sensitivity)
	if !keepFields {
		return nil
	}
	r.Fields = s.fields(&linear.Problem{Trajectory: s.tr}, found.V, found.Eta, method.Weights)
	// A span's harmonic k goes with the nearest harmonic of the whole trajectory.
	stretch := s.setup.plan.Samples / s.setup.spans().Samples
	for objective, name := range s.setup.info.Objectives {
		shares := make([]float64, s.setup.Q+1)
		for k, share := range found.ByHarmonic[objective] {
			shares[min(s.setup.Q, int(math.Round(float64(k)*stretch)))] += share
		}
		r.Fields.ByHarmonic[name] = shares
	}
	return nil
}

func adjointLeastSquares(ctx context.Context, s *Session, objective int) (*Adjoint, error) {
	found, err := s.leastSquares().Adjoint(ctx, objective)
	if err != nil {
		return nil, err
	}
	adjoint := &Adjoint{
		Gradient: map[string]float64{}, Field: toDense(found.Field),
		Mean: make([]float64, found.Field.Cols), Warnings: found.Warnings,
	}
	for i, parameter := range s.setup.info.Parameters {
		adjoint.Gradient[parameter.Name] = found.Gradient[i]
	}
	for j := range found.Field.Rows {
		kernel.AddScaled(adjoint.Mean, 1/float64(found.Field.Rows), found.Field.Row(j))
	}
	return adjoint, nil
}

func leastSquaresCost(s setup) cost {
	spans, whole := s.spans(), s.fieldBytes()
	w := float64(s.info.Bandwidth)
	band := min(2*w, float64(s.info.Size-1))
	s.Q, s.plan.Samples = int(spans.Q), spans.Samples
	c := s.blockCost(s.Q, band+2, (band+1)*(band+4)/2+(s.varying()+1)*(s.varying()+2)/2)
	// The rows of K that are held while those of S are assembled.
	held := 8 * math.Pow(2*spans.Q+1, 2) * (band + 1) * (min(s.varying(), band) + 2)
	return cost{
		bytes: c.bytes + held + s.operatorBytes() + 2*whole, seconds: spans.Count * c.seconds,
		remedy: "span, q or L",
	}
}
