package study

import (
	"cmp"
	"context"
	"errors"

	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/dynamics/push"
	"example.com/shadowlab/core/internal/methods"
	"example.com/shadowlab/core/internal/methods/response"
	"example.com/shadowlab/core/internal/progress"
	"example.com/shadowlab/core/system"
)

// This file measures where a steady push changes each average. predict.go has what the methods make of it.

const usualShapes, mostShapes = 8, 64

// MapResult says where a small steady push g changes each average: by Σ value · g · dx, where dx is 1
// without a grid. Its maps are by method and by objective, and its JSON is what the command line prints.
type MapResult struct {
	Version int  `json:"version"`
	Case    Case `json:"case"`
	// X holds the position of each value. For an ODE it counts the Variables from 1.
	X         []float64 `json:"x"`
	Variables []string  `json:"variables,omitempty"`
	// Shapes counts the pushes that were tried, and Resolution says how fine a detail they show.
	Shapes     int    `json:"shapes"`
	Resolution string `json:"resolution"`
	// Measured is nil until there is a first estimate, or if there is an Error.
	Measured map[string]MeasuredMap             `json:"measured"`
	Methods  map[string]map[string]PredictedMap `json:"methods"`
	Verdict  map[string]map[string]Verdict      `json:"verdict"`
	// Failed counts the seeds on which a method gave no map, if there are any.
	Failed   map[string]int `json:"failed,omitempty"`
	Warnings []string       `json:"warnings"`
	Findings Findings       `json:"findings"`
	Error    string         `json:"error,omitempty"`

	basis push.Basis
	// truths holds the slope for each shape, by objective.
	truths map[string][]diagnosis.Truth
}

// MeasuredMap is one average's map, from long runs.
type MeasuredMap struct {
	Value  []float64 `json:"value"`
	StdErr []float64 `json:"stderr"`
	// Confirmed says that every slope which matters to it has held, as [MethodResult.Confirmed] does.
	Confirmed bool `json:"confirmed"`
}

// Map measures the map of a case's flow without its push, by pushing it with so many smooth shapes. Zero
// takes 8. Beside it stands the map that each of the case's methods predicts, over its seeds. If ctx ends,
// the result holds what was known by then.
func Map(ctx context.Context, c Case, shapes int) (m *MapResult, err error) {
	defer progress.Guard(&err)
	s, err := c.forMap(ctx, shapes)
	if err != nil {
		return nil, err
	}
	const predicting = 0.2 // of the progress
	predictions, err := s.only(false).predictAll(progress.Span(ctx, 0, predicting), shapes)
	if err != nil {
		return nil, err
	}
	session, err := open(progress.Span(ctx, predicting, predicting), s)
	if err != nil {
		return nil, err
	}
	err = session.take(progress.Span(ctx, predicting, 1), response.PlannedForSeveral, func(taken func(Probe) *Probed) (complete bool) {
		m, complete = s.measure(shapes, taken)
		return complete
	})
	if m.Error != "" {
		return nil, errors.New(m.Error)
	}
	m.Compare(predictions)
	return m, err
}

// Map is to the function [Map] what [Case.Response] is to [Run]. It has no Methods until [MapResult.Compare].
// The probes are those of the case without its push.
func (c Case) Map(shapes int, taken func(Probe) *Probed) (m *MapResult, complete bool) {
	s, err := c.forMap(context.Background(), shapes)
	if err != nil {
		return &MapResult{Error: err.Error()}, true
	}
	return s.measure(shapes, taken)
}

// forMap returns the setup of the case without its push.
func (c Case) forMap(ctx context.Context, shapes int) (setup, error) {
	if shapes < 0 || shapes > mostShapes {
		return setup{}, badInput("shapes cannot be %d; use a whole number from 1 to %d", shapes, mostShapes)
	}
	c.setPush(nil)
	s, err := c.prepare(ctx)
	if err == nil {
		err = s.work.Affords([]*methods.Method{entryOf(diagnosis.Response)})
	}
	return s, err
}

func (s setup) basis(shapes int) push.Basis {
	return s.target(s.work.System).Basis(cmp.Or(shapes, usualShapes))
}

// pushedBy returns the setup with one of a map's shapes, whose strength is Wrt.
func (s setup) pushedBy(shape push.Shape) (methods.Setup, error) {
	c := s.Case
	c.setPush(shape.Values)
	c.Wrt = c.unpushed().strengthName()
	pushed, err := c.changed(nil)
	if err == nil {
		pushed.Maps, pushed.Parameters[pushed.Wrt].Name = true, "the strength of "+shape.Name
	}
	return pushed, err
}

// underShape returns the session with the shape of a map that has the index k.
func (s *Session) underShape(k int) (*methods.Session, error) {
	shapes := s.setup.basis(k + 1).Shapes
	if k < 0 || k >= len(shapes) || s.setup.push != nil {
		return nil, badInput("there is no shape %d; take a map's probes on the case without its push", k+1)
	}
	pushed, err := s.setup.pushedBy(shapes[k])
	return s.work.Under(pushed), err
}

// measure returns the map as far as its probes have been taken.
func (s setup) measure(shapes int, taken func(Probe) *Probed) (m *MapResult, complete bool) {
	basis, runs := s.basis(shapes), newProbes(taken)
	m = &MapResult{
		Version: formatVersion, Case: s.Case, X: basis.Positions(), Shapes: len(basis.Shapes), Resolution: basis.Resolution(),
		basis: basis, truths: map[string][]diagnosis.Truth{},
	}
	for i := 0; basis.Shape == system.Variables && i < len(basis.Places()); i++ {
		m.X, m.Variables = append(m.X, float64(i+1)), append(m.Variables, basis.Fields[i])
	}
	if m.Shapes == 0 {
		m.Error = "every push would only feed a sum that the equation conserves, so there is no map; push another field"
		return m, true
	}
	setups, designs, sources := make([]methods.Setup, m.Shapes), make([]response.Design, m.Shapes), make([]response.Source, m.Shapes)
	for k, shape := range basis.Shapes {
		pushed, err := s.pushedBy(shape)
		if err != nil {
			m.Error = err.Error()
			return m, true
		}
		setups[k], designs[k], sources[k] = pushed, pushed.Design(pushed.Wrt), runs.source(pushed.Wrt, k+1)
	}
	curves, complete := response.Several(designs, sources), true
	a := runs.Answer
	for k, curve := range curves {
		done, err := setups[k].Conclude(&a, curves[k:k+1])
		if complete = complete && done; err != nil {
			m.Error = err.Error()
			return m, true
		}
		for i := range curve.Fits {
			name := s.work.Info.Objectives[i]
			m.truths[name] = append(m.truths[name], curve.Truth(i))
		}
	}
	m.Findings, m.Warnings = report(diagnosis.Join(diagnosis.OfPush(basis.Balanced), a.Findings).FirstOfEach())
	if len(m.truths[s.work.Info.Objectives[0]]) == m.Shapes {
		m.Measured = map[string]MeasuredMap{}
		for name, truths := range m.truths {
			m.Measured[name] = m.measured(truths)
		}
	}
	return m, complete
}

func (m *MapResult) measured(truths []diagnosis.Truth) MeasuredMap {
	var slopes, errors []float64
	for _, t := range truths {
		slopes, errors = append(slopes, t.Slope), append(errors, t.StdErr)
	}
	value, stdErr := m.basis.Map(slopes, errors)
	return MeasuredMap{value, stdErr, !diagnosis.Together(truths).Unconfirmed}
}

// Steepest returns the setting "push" of height 1 that, at a small positive strength, raises or lowers an
// average most. It leaves out the shapes whose slope is within its error, and is not ok if that is all.
func (m *MapResult) Steepest(objective string, raise bool) (shape string, ok bool) {
	if m.Measured == nil {
		return "", false
	}
	slopes := make([]float64, m.Shapes)
	for k, t := range m.truths[objective] {
		if diagnosis.Significant(t.Slope, t.StdErr+t.Rounding) {
			slopes[k], ok = -lowering(raise)*t.Slope, true
		}
	}
	if !ok {
		return "", false
	}
	return push.Text(m.basis.Steepest(slopes)), true
}

// lowering returns the sign of an average that is to be made least.
func lowering(raise bool) float64 {
	if raise {
		return -1
	}
	return 1
}
