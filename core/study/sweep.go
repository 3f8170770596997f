package study

import (
	"context"
	"math"
	"slices"
	"strings"

	"example.com/shadowlab/core/internal/diagnosis"
)

const maxPoints = 1000

// Range is a numeric setting and the values to give it.
type Range struct {
	Name   string    `json:"name"`
	Values []float64 `json:"values"`
}

// ParseRange reads "T=20:100:5", which is 5 even steps from 20 to 100, or a list
// such as "T=25,50,100".
func ParseRange(text string) (Range, error) {
	name, values, _ := strings.Cut(text, "=")
	r := Range{Name: strings.TrimSpace(name)}
	malformed := badInput("over cannot be %q; use name=from:to:count, such as T=20:100:5, "+
		"or a list such as T=25,50,100, with up to %d values", clip(text), maxPoints)
	separator := ","
	if strings.Contains(values, ":") {
		separator = ":"
	}
	for part := range strings.SplitSeq(values, separator) {
		v, ok := parseFinite(part)
		if !ok || len(r.Values) == maxPoints {
			return Range{}, malformed
		}
		r.Values = append(r.Values, v)
	}
	if separator == "," {
		return r, nil
	}
	if len(r.Values) != 3 {
		return Range{}, malformed
	}
	from, to, count := r.Values[0], r.Values[1], r.Values[2]
	if count < 1 || count > maxPoints || count != math.Trunc(count) {
		return Range{}, malformed
	}
	r.Values = make([]float64, int(count))
	for i := range r.Values {
		steps := max(1, count-1)
		r.Values[i] = tidy((from*(steps-float64(i)) + to*float64(i)) / steps)
		if math.Abs(r.Values[i]) < 1e-13*math.Abs(to-from) {
			r.Values[i] = 0
		}
	}
	return r, nil
}

// Cases returns the case at each value, or the reason why one is refused.
func (r Range) Cases(c Case) ([]Case, error) {
	s, err := c.Setting(r.Name)
	switch {
	case err != nil:
		return nil, err
	case s.Min == s.Max:
		return nil, badInput("%s is not a number, so it cannot be swept; choose a numeric setting such as T", r.Name)
	case len(r.Values) == 0:
		return nil, badInput("the sweep over %s has no values", r.Name)
	case c.file != nil && s.FixedByFile:
		return nil, badInput("%s is fixed by %s; sweep another setting, or use a seeded trajectory", r.Name, c.file.name)
	}
	cases := make([]Case, len(r.Values))
	for i, v := range r.Values {
		cases[i] = c
		if err := s.parse(&cases[i], diagnosis.Format(v)); err != nil {
			return nil, err
		}
		if err := cases[i].Validate(); err != nil {
			return nil, badInput("at %s = %g: %w", r.Name, v, err)
		}
	}
	return cases, nil
}

// SweepResult is the outcome of a [Sweep]. Its JSON is what the command line prints.
type SweepResult struct {
	Version int   `json:"version"`
	Case    Case  `json:"case"`
	Over    Range `json:"over"`
	// Points holds the result at each value of Over.
	Points []*Result `json:"points"`
}

// Sweep runs a case, with all of its seeds, at each value of a setting. Errors
// are as for [Run].
func Sweep(ctx context.Context, c Case, over Range) (*SweepResult, error) {
	cases, err := over.Cases(c)
	if err != nil {
		return nil, err
	}
	points, err := runAll(ctx, cases)
	return &SweepResult{Version: formatVersion, Case: c.clone(), Over: Range{over.Name, slices.Clone(over.Values)}, Points: points}, err
}
