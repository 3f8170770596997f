package study

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/dynamics/scheme"
	"example.com/shadowlab/core/internal/progress"
)

// This file holds the maps that the methods predict, and their verdicts.

// Prediction is the map that one method predicts on one seed, by objective, or the Error that it has none for.
type Prediction struct {
	Method   string
	Map      map[string][]float64
	Findings Findings
	Error    string
}

// PredictedMap holds the median and the quartiles of a method's maps over the seeds.
type PredictedMap struct {
	Median []float64 `json:"median"`
	Q1     []float64 `json:"q1"`
	Q3     []float64 `json:"q3"`
}

// Predict returns the map that a method predicts. One with an adjoint gives every detail from that. Any
// other is solved for each of so many shapes, as in [Map]. The session's case must have no push.
func (s *Session) Predict(ctx context.Context, method string, shapes int) Prediction {
	p := Prediction{Method: method, Map: map[string][]float64{}}
	if err := s.predict(ctx, &p, shapes); err != nil {
		p.Map, p.Error = nil, err.Error()
	}
	for _, values := range p.Map {
		if !scheme.Bounded(values) {
			p.Map, p.Error = nil, "the map is not finite; change T, q or the seed"
		}
	}
	return p
}

func (s *Session) predict(ctx context.Context, p *Prediction, shapes int) (err error) {
	defer progress.Guard(&err)
	m, err := s.method(p.Method)
	if err != nil {
		return err
	} else if m.Streams {
		return badInput("%s measures a map, and predicts none; choose another method", m.Name)
	}
	basis, objectives := s.setup.basis(shapes), s.work.Info.Objectives
	if m.Adjoint {
		for i, name := range objectives {
			adjoint, err := s.Adjoint(progress.Part(ctx, i, len(objectives)), m.Name, name)
			if err != nil {
				return err
			}
			p.Map[name], p.Findings = basis.MapOf(adjoint.Mean), diagnosis.Join(p.Findings, adjoint.Findings)
		}
		return nil
	}
	slopes := map[string][]float64{}
	for k := range basis.Shapes {
		pushed, err := s.underShape(k)
		if err != nil {
			return err
		}
		a, err := pushed.Solve(progress.Part(ctx, k, len(basis.Shapes)), m, false)
		if pushed.Close(); err != nil {
			return err
		}
		for name, slope := range s.setup.values(a.Slope) {
			slopes[name], p.Findings = append(slopes[name], slope), diagnosis.Join(p.Findings, a.Findings)
		}
	}
	for name, slopes := range slopes {
		p.Map[name], _ = basis.Map(slopes, slopes)
	}
	return nil
}

// predictAll returns the predictions of each of the case's methods on each of its seeds.
func (s setup) predictAll(ctx context.Context, shapes int) ([]Prediction, error) {
	bySeed := make([][]Prediction, s.Runs)
	workers := int(max(1, min(float64(s.workers()), float64(s.MemoryLimit)/s.cost().Bytes)))
	err := progress.InParallel(ctx, workers, s.Runs, func(ctx context.Context, i int) error {
		one := s
		one.Case, one.work.Seed = s.ForSeed(s.Seed+i), s.Seed+i
		session, err := open(progress.Span(ctx, 0, 0), one)
		for k, method := range one.Methods {
			if err != nil {
				bySeed[i] = append(bySeed[i], Prediction{Method: method, Error: err.Error()})
				continue
			}
			bySeed[i] = append(bySeed[i], session.Predict(progress.Part(ctx, k, len(one.Methods)), method, shapes))
			session.Close()
		}
		return nil
	})
	return slices.Concat(bySeed...), errors.Join(err, ctx.Err())
}

// Compare sets the Methods, the Failed and, once the map is measured, the Verdict. The first finding of each
// kind, and the first failure, of each method join the map's own. Call it once.
func (m *MapResult) Compare(predictions []Prediction) {
	m.Methods, m.Verdict, m.Failed = map[string]map[string]PredictedMap{}, map[string]map[string]Verdict{}, map[string]int{}
	good, own := map[string][]Prediction{}, m.Findings
	said := map[[2]string]bool{}
	for _, p := range predictions {
		if p.Error == "" {
			good[p.Method] = append(good[p.Method], p)
		} else {
			m.Failed[p.Method]++
		}
		for _, f := range slices.Concat(p.Findings, diagnosis.OfPrediction(p.Error)) {
			if key := [2]string{p.Method, string(f.Code)}; !said[key] && !own.Has(f.Code) {
				f.Message = cmp.Or(MethodNamed(p.Method).Title, p.Method) + ": " + f.Message
				said[key], m.Findings = true, append(slices.Clip(m.Findings), f)
			}
		}
	}
	m.Findings, m.Warnings = report(m.Findings)
	for method, seeds := range good {
		m.Methods[method] = map[string]PredictedMap{}
		if m.Measured != nil {
			m.Verdict[method] = map[string]Verdict{}
		}
		for objective := range seeds[0].Map {
			m.compare(method, objective, seeds)
		}
	}
}

func (m *MapResult) compare(method, objective string, seeds []Prediction) {
	var maps, slopes [][]float64
	for _, p := range seeds {
		maps, slopes = append(maps, p.Map[objective]), append(slopes, m.basis.Slopes(p.Map[objective]))
	}
	var predicted PredictedMap
	for _, s := range summarizeEach(maps) {
		predicted.Median, predicted.Q1, predicted.Q3 = append(predicted.Median, s.Median), append(predicted.Q1, s.Q1), append(predicted.Q3, s.Q3)
	}
	if m.Methods[method][objective] = predicted; m.Measured != nil {
		m.Verdict[method][objective] = newVerdict(diagnosis.JudgeMap(m.truths[objective], summarizeEach(slopes)))
	}
}

// summarizeEach returns the statistics of each column, over the rows.
func summarizeEach(rows [][]float64) (each []diagnosis.Seeds) {
	column := make([]float64, len(rows))
	for i := range rows[0] {
		for j, row := range rows {
			column[j] = row[i]
		}
		each = append(each, Summarize(column).seeds())
	}
	return each
}
