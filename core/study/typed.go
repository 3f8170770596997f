package study

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/equation"
	"example.com/shadowlab/core/internal/files/samplefile"
	"example.com/shadowlab/core/internal/methods"
	"example.com/shadowlab/core/internal/progress"
	"example.com/shadowlab/core/system"
)

// This file makes cases of typed equations.

const (
	equationsName, scalesName = "equations", "scales"
	// typedName is the System of equations that are not in the gallery.
	typedName = "typed"
	// unscaled is the value of a time whose default the pilot run has yet to find.
	unscaled = -1
	// unscaledQ is how q reads meanwhile.
	unscaledQ = "autoT"
)

// EquationError is a fault in typed equations, at a line and a column that count from 1.
type EquationError = equation.Error

// Parse returns the default case of a system that is typed as on a blackboard, such as
//
//	x' = sigma (y - x); y' = x (rho - z) - y; z' = x y - beta z
//	rho = 28; sigma = 10; beta = 8/3
//	average z
//
// It takes the time scales from a short pilot run. docs/equations.md has the language.
func Parse(ctx context.Context, equations string) (Case, error) {
	c := Default()
	if err := c.Set(equationsName, equations); err != nil {
		return Case{}, err
	}
	return c.WithScales(ctx)
}

// ReadEquations returns the text of a file of equations, in any usual encoding.
func ReadEquations(r io.Reader) (string, error) {
	const most = 4*equation.MaxLength + 4 // bytes
	data, err := io.ReadAll(io.LimitReader(r, most+1))
	if err != nil {
		return "", err
	}
	if len(data) > most {
		return "", badInput("the file is too long for equations, which may have %d characters", equation.MaxLength)
	}
	text, err := samplefile.Text(data)
	if err != nil {
		return "", badInput("%w", err)
	}
	return equation.Normalize(text), nil
}

// typed is what a model keeps of its equations.
type typed struct {
	*equation.Model
	text string
	// scales is empty until they are known.
	scales string
	// sizes, unless nil, holds how much each field varies.
	sizes []float64

	mutex sync.Mutex // held by the pilot run
	// found and failure are its outcome, once it has finished.
	found   atomic.Pointer[string]
	failure error

	gridMutex sync.Mutex // guards grids
	// grids holds the checks of the grid, by what they depend on.
	grids map[string][]diagnosis.Shift
}

// recent holds the latest typed models, since a page reads a link again for each task.
var recent struct {
	sync.Mutex
	models []*model
}

// typedModel returns the model of some equations, with the given scales or none yet.
func typedModel(text, scales string) (*model, error) {
	const kept = 8
	recent.Lock()
	defer recent.Unlock()
	var parsed *equation.Model
	for _, m := range recent.models {
		if m.typed.text == text {
			if m.typed.scales == scales {
				return m, nil
			}
			if !isUncounted(m.typed.scales) {
				parsed = m.typed.Model
			}
		}
	}
	m, err := newTyped(parsed, text, scales)
	if err != nil {
		return nil, badInput("%w", err)
	}
	recent.models = append(recent.models[max(0, len(recent.models)-kept):], m)
	return m, nil
}

// isUncounted says whether scales name no grid. Those of a field were then stored when its N was a
// parameter like any other, and not a count of cells.
func isUncounted(scales string) bool { return scales != "" && !strings.Contains(scales, "cells=") }

// newTyped makes a model. It reads the text unless that is parsed already.
func newTyped(parsed *equation.Model, text, scales string) (_ *model, err error) {
	if parse := equation.Parse; parsed == nil || isUncounted(scales) && parsed.Counted {
		if isUncounted(scales) {
			parse = equation.ParseUncounted
		}
		if parsed, err = parse(text); err != nil {
			return nil, err
		}
	}
	var known equation.Scales
	if scales != "" {
		if known, err = parsed.ParseScales(scales); err != nil {
			return nil, err
		}
	}
	entry := system.Entry{Description: parsed.Description}
	if entry.Name, entry.Source = typedName, text; parsed.OpenGrid {
		entry.Layout = parsed.LayoutFor(known)
	}
	if i := slices.IndexFunc(registered(), func(r registration) bool { return r.text == text }); i >= 0 {
		entry.Name = registered()[i].name
	}
	entry.Build = func(layout system.Layout, window [2]float64) (system.System, error) {
		return parsed.Build(layout, window, known)
	}
	return newRegistered(entry, &typed{Model: parsed, text: text, scales: scales, sizes: known.Sizes})
}

// adjust gives a new case the defaults of typed equations: a verdict always comes with them.
func (t *typed) adjust(c *Case) {
	c.Methods = methods.ForTyped(c.own.info)
	for _, time := range c.scaledTimes() {
		if t.scales == "" {
			*time = unscaled
		}
	}
	if t.scales == "" && t.OpenGrid {
		c.Dx = unscaled
	}
}

// scaledTimes returns the settings whose defaults come from the scales.
func (c *Case) scaledTimes() []*float64 {
	return []*float64{&c.T, &c.Spinup, &c.Cutoff, &c.Segment, &c.FDLength}
}

func equationsSetting() Setting {
	return Setting{
		Name: equationsName, Help: "your own equations, in place of a system", ofSystem: true, set: setEquations,
		get: func(c Case) string {
			if t := c.model().typed; t != nil {
				return t.text
			}
			return ""
		},
	}
}

func setEquations(c *Case, text string) error {
	text = equation.Normalize(text)
	if t := c.model().typed; t != nil && t.text == text {
		return nil
	}
	if i := slices.IndexFunc(registered(), func(r registration) bool { return r.text == text }); i >= 0 && text != "" {
		c.restart(registered()[i].model())
		return nil
	}
	m, err := typedModel(text, "")
	if err == nil {
		c.restart(m)
	}
	return err
}

func scalesSetting() Setting {
	return Setting{
		Name: scalesName, Label: "Scales from the pilot run",
		Help: "scales that the pilot run found", ofSystem: true, set: setScales,
		get: func(c Case) string { return cmp.Or(c.scaled().model().typed.scales, "auto") },
	}
}

// setScales changes the scales, and with them each setting that still has its default.
func setScales(c *Case, text string) error {
	if text == "auto" {
		text = ""
	}
	m, err := typedModel(c.model().typed.text, text)
	if err != nil {
		return err
	}
	before, after := c.unpushed().newCase(), m.newCase()
	for i, time := range c.scaledTimes() {
		if *time == *before.scaledTimes()[i] {
			*time = *after.scaledTimes()[i]
		}
	}
	if len(before.Parameters) != len(after.Parameters) {
		c.Parameters, c.Wrt, c.push = after.Parameters, after.Wrt, nil
	}
	if slices.Equal(c.Methods, before.Methods) {
		c.Methods = after.Methods
	}
	if c.own = m; c.Dx == before.Dx || c.Dx == unscaled {
		c.Dx = after.Dx
	}
	return nil
}

// NeedsScales says that the setting "equations" has been set and "scales" has not. T and the other
// times that were not set are then −1, as is a Dx that the text leaves open.
// Whatever can return an error runs the pilot first. A getter
// never does: it has the scales once any call has found them, and until then such a setting reads "auto".
func (c Case) NeedsScales() bool {
	t := c.model().typed
	return t != nil && t.scales == ""
}

// WithScales returns the case with its scales. If it NeedsScales, that takes a pilot run.
func (c Case) WithScales(ctx context.Context) (_ Case, err error) {
	if !c.NeedsScales() {
		return c, nil
	}
	defer progress.Guard(&err)
	t := c.model().typed
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.found.Load() == nil && t.failure == nil {
		scales, err := t.findScales(ctx)
		if ctx.Err() != nil {
			return c, ctx.Err()
		}
		if t.failure = err; err == nil {
			t.found.Store(new(scales.String()))
		}
	}
	if t.failure != nil {
		return c, fmt.Errorf("in the pilot run, %w", t.failure)
	}
	err = setScales(&c, *t.found.Load())
	return c, err
}

// findScales runs the pilot. If the text leaves dx open, the grid is halved and the pilot run again
// for as long as that moves the averages, and the methods can still afford the state.
func (t *typed) findScales(ctx context.Context) (equation.Scales, error) {
	const largest, seconds = 4096, 2 // numbers in the state, and the time for one comparison
	scales, err := t.FindScales(ctx, 0)
	for ctx := progress.Span(ctx, 1, 1); err == nil && t.OpenGrid && 2*t.LayoutFor(scales).Size() <= largest; {
		m, err := newTyped(t.Model, t.text, scales.String())
		if err != nil {
			return scales, err
		}
		s, err := m.newCase().changed(nil)
		if err != nil || diagnosis.Worst(s.GridShifts(ctx, diagnosis.ResolvedWithin, seconds), diagnosis.ResolvedWithin) == nil {
			break // a case that is refused will say so itself
		}
		if scales, err = t.FindScales(ctx, 2*scales.Cells); err != nil {
			return scales, err
		}
	}
	return scales, err
}

// checkGrid returns what halving a case's dx does. Its seeds share one check.
func (t *typed) checkGrid(ctx context.Context, s methods.Setup, window [2]float64) []diagnosis.Shift {
	const seconds, most = 1, 256 // of one check, and checks that are kept
	t.gridMutex.Lock()
	defer t.gridMutex.Unlock()
	key := fmt.Sprint(s.Layout, window, s.P, s.MaxStep, s.StepperName(), s.Spinup, s.Plan.Spread)
	shifts, known := t.grids[key]
	if known {
		return shifts
	}
	if shifts = s.GridShifts(ctx, diagnosis.GridLimit, seconds); ctx.Err() == nil {
		if t.grids == nil || len(t.grids) > most {
			t.grids = map[string][]diagnosis.Shift{}
		}
		t.grids[key] = shifts
	}
	return shifts
}

// scaled returns the case with its scales, if they have been found.
func (c Case) scaled() Case {
	if c.NeedsScales() {
		if found := c.model().typed.found.Load(); found != nil && setScales(&c, *found) != nil {
			panic("the scales of a pilot run do not fit its equations") // FindScales has read them back
		}
	}
	return c
}

// scalesLine starts the last line of a gallery's file, which pins its scales.
const scalesLine = "\n# scales: "

// RegisterEquations makes typed equations known by a name, as [Register] does. If their last
// line is "# scales: " and the setting of that name, they need no pilot run, and a seed keeps
// its trajectory whatever a later pilot would find. The same again is no error.
func RegisterEquations(name, equations string) error {
	text, scales, _ := strings.Cut(equation.Normalize(equations), scalesLine)
	text = equation.Normalize(text)
	if slices.ContainsFunc(registered(), func(r registration) bool { return r.name == name && r.text == text }) {
		return nil
	}
	m, err := newTyped(nil, text, scales)
	if err != nil {
		return badInput("%w", err)
	}
	m.Name = name
	return register(registration{name, text, func() *model { return m }})
}
