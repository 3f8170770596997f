package methods

import (
	"cmp"
	"context"
	"math"
	"time"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/methods/leastsquares"
	"example.com/shadowlab/core/internal/methods/linear"
)

var leastSquaresMethod = &Method{
	Name: diagnosis.LeastSquares, Title: "Least-squares harmonic", Color: "#7a3fb5", Kind: exact,
	Help:    "harmonic with the smallest v, which may jump at the seam: Shadowlab's own variant",
	Caption: "The smallest v that solves the equation, which need not be periodic. This variant is our own.",
	Adjoint: true, HasFields: true, Repairs: harmonicMethod.Name,
	solve: solveLeastSquares, adjoint: adjointLeastSquares, Cost: leastSquaresCost,
}

func (s Setup) spanLength() float64 { return cmp.Or(s.Span, s.Info.Times.T) }

func (s Setup) spans() leastsquares.Spans {
	return leastsquares.Cut(s.Plan.Samples, s.Plan.Interval, s.spanLength(), s.Q)
}

func (s *Session) leastSquares() *leastsquares.Method {
	// η is priced as v is over three tenths of a segment. The answer changes little
	// from a hundredth of a segment up to that, and is biased from a whole one.
	return leastsquares.New(s.Trajectory, s.spans(), 0.3*s.Segment)
}

func solveLeastSquares(ctx context.Context, s *Session, a *Answer, keepFields bool) error {
	start := time.Now()
	method := s.leastSquares()
	found, err := method.Tangent(ctx, s.Wanted())
	a.Seconds = time.Since(start).Seconds()
	if err != nil {
		return err
	}
	a.Slope, a.Gradient = found.Sensitivity[0], found.Sensitivity
	a.Residual, a.Findings = found.Residual, diagnosis.OfNormalEquations(found.Residual)
	a.Amplification, a.risk = s.amplification(found.V), s.truncationRisk(found.Eta, a.Slope)
	if !keepFields {
		return nil
	}
	a.Fields = newFields(&linear.Problem{Trajectory: s.Trajectory}, found.V, found.Eta, method.Weights)
	// A span's harmonic k goes with the nearest harmonic of the whole trajectory.
	stretch := s.Plan.Samples / s.spans().Samples
	for objective, name := range s.Info.Objectives {
		shares := make([]float64, s.Q+1)
		for k, share := range found.ByHarmonic[objective] {
			shares[min(s.Q, int(math.Round(float64(k)*stretch)))] += share
		}
		a.Fields.ByHarmonic[name] = shares
	}
	return nil
}

func adjointLeastSquares(ctx context.Context, s *Session, objective int) (*Adjoint, error) {
	found, err := s.leastSquares().Adjoint(ctx, objective)
	if err != nil {
		return nil, err
	}
	adjoint := &Adjoint{
		Gradient: found.Gradient, Field: found.Field.Dense(),
		Mean: make([]float64, found.Field.Cols), Findings: diagnosis.OfNormalEquations(found.Residual),
	}
	for j := range found.Field.Rows {
		kernel.AddScaled(adjoint.Mean, 1/float64(found.Field.Rows), found.Field.Row(j))
	}
	return adjoint, nil
}

func leastSquaresCost(s Setup) Cost {
	spans, whole := s.spans(), s.fieldBytes()
	w := float64(s.Info.Bandwidth)
	band := min(2*w, float64(s.Info.Size-1))
	s.Q, s.Plan.Samples = int(spans.Q), spans.Samples
	c := s.blockCost(s.Q, band+2, (band+1)*(band+4)/2+(s.varying()+1)*(s.varying()+2)/2)
	// The rows of K that are held while those of S are assembled.
	held := 8 * math.Pow(2*spans.Q+1, 2) * (band + 1) * (min(s.varying(), band) + 2)
	return Cost{
		Bytes: c.Bytes + held + s.operatorBytes() + 2*whole, Seconds: spans.Count * c.Seconds,
		remedy: "span, q or L",
	}
}
