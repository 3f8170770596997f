package linear

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/algebra/spectral"
	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/system"
)

// Solver is a frequency-domain method, factored and ready for any right-hand side.
type Solver interface {
	// Solve sets x to the method's answer for the right-hand side b. With
	// transpose it applies the transposed map, which is the method's adjoint.
	Solve(ctx context.Context, x, b []float64, transpose bool) (Report, error)
	// Target returns the system that the method solves or approximates.
	Target() *Operator
}

// Report is what a Solver has to say about a solve. It is valid with an error too.
type Report struct {
	// History holds the relative residual after each iteration, if it iterated.
	History  []float64
	Findings diagnosis.Findings
}

// Sensitivity returns, for each objective,
//
//	dJ/ds = mean of (∂J/∂s + ∂J/∂u·v + η (J − J̄)),
//
// where x holds v and η, and s is the parameter.
func (p *Problem) Sensitivity(x []float64, parameter int) []float64 {
	series, etaSeries := p.Split(x)
	du, dp := make([]float64, series.Stride), make([]float64, len(p.P))
	result, weight := make([]float64, len(p.Info.Objectives)), 1/float64(p.U.Rows)
	p.Basis().SynthesizeEach(series, func(j int, v []float64) {
		for objective := range result {
			p.System.Gradient(du[:len(v)], dp, p.U.Row(j), p.P, objective)
			result[objective] += weight * (dp[parameter] + kernel.Dot(du, v[:len(du)]))
		}
	})
	if kernel.Norm(etaSeries[1:]) == 0 { // a constant η contributes nothing
		return result
	}
	eta := spectral.Values(p.Basis().Synthesize(nil, spectral.Column(etaSeries)))
	for objective := range result {
		values, mean := p.Objective(objective)
		for j, value := range values {
			result[objective] += weight * eta[j] * (value - mean)
		}
	}
	return result
}

// EvenWeights returns the weights of the plain time mean, at each sample.
func (p *Problem) EvenWeights() []float64 {
	return slices.Repeat([]float64{1 / float64(p.U.Rows)}, p.U.Rows)
}

// Functional returns g and the mean of ∂J/∂p, such that dJ/ds = g·x + direct[s].
// g is the right-hand side of the adjoint.
func (p *Problem) Functional(objective int) (g, direct []float64) {
	_, mean := p.Objective(objective)
	g, direct = p.WeightedFunctional(objective, p.EvenWeights(), mean)
	_, eta := p.Split(g)
	eta[0] = 0 // the mean of J − J̄, without its rounding error
	return g, direct
}

// WeightedFunctional is Functional for a sum over the samples with the given
// weights, and with the given J̄.
func (p *Problem) WeightedFunctional(objective int, weights []float64, mean float64) (g, direct []float64) {
	g, direct = make([]float64, p.Len()), make([]float64, len(p.P))
	v, eta := p.Split(g)
	dp, count := make([]float64, len(p.P)), float64(p.U.Rows)
	p.Basis().AnalyzeEach(v, func(j int, du []float64) {
		p.System.Gradient(du, dp, p.U.Row(j), p.P, objective)
		kernel.Scale(du, count*weights[j], du)
		floats.AddScaled(direct, weights[j], dp)
	})
	values, _ := p.Objective(objective)
	for j := range values {
		values[j] = count * weights[j] * (values[j] - mean)
	}
	copy(eta, spectral.Values(p.Basis().Analyze(nil, spectral.Column(values))))
	return g, direct
}

// ByHarmonic splits a sensitivity among the harmonics 0 … Q. ∂J/∂s goes with 0.
func (p *Problem) ByHarmonic(x []float64, parameter, objective int) []float64 {
	g, direct := p.Functional(objective)
	return p.Shares(g, x, direct[parameter])
}

// Shares splits g·x + direct among the harmonics 0 … Q.
func (p *Problem) Shares(g, x []float64, direct float64) []float64 {
	gv, gEta := p.Split(g)
	v, eta := p.Split(x)
	shares := make([]float64, p.Q+1)
	shares[0] = direct
	for row := range v.Rows {
		k := row
		if row > p.Q {
			k -= p.Q
		}
		shares[k] += kernel.Dot(gv.Row(row), v.Row(row)) + gEta[row]*eta[row]
	}
	return shares
}

// ByNode splits a sensitivity, less ∂J/∂s, among the nodes of a grid. v, eta and the
// weights of the time mean are at the samples.
func (p *Problem) ByNode(grid system.Gridded, v kernel.Matrix, eta, weights []float64, objective int) []float64 {
	_, own := p.Unpushed()
	shares, work, dp := make([]float64, v.Cols), make([]float64, v.Cols), make([]float64, len(own))
	meanEta := floats.Dot(eta, weights)
	for j, weight := range weights {
		grid.Gradient(work, dp, p.U.Row(j), own, objective)
		kernel.ProductAdd(kernel.AsRow(shares), weight, kernel.AsRow(work), kernel.AsRow(v.Row(j)))
		grid.Density(work, p.U.Row(j), own, objective)
		kernel.AddScaled(shares, weight*(eta[j]-meanEta), work)
	}
	return shares
}
