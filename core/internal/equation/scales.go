package equation

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/shadowlab/core/internal/codegen/expr"
	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/dynamics/pilot"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/system"
)

// Scales holds what a pilot run found. The zero Scales stands for one that is still to come.
type Scales pilot.Scales

// LayoutFor returns the layout on the grid that some scales were found on.
func (m *Model) LayoutFor(s Scales) system.Layout {
	if s.Cells == 0 || float64(s.Cells) == math.Round(m.Layout.Length()/m.Layout.Spacing) {
		return m.Layout
	}
	return m.Layout.OnGrid(s.Cells, m.Layout.Length()/float64(s.Cells))
}

// problem returns the system for a pilot run on a grid of so many cells.
func (m *Model) problem(cells int) (pilot.Problem, error) {
	layout := m.LayoutFor(Scales{Cells: cells})
	built, err := m.Build(layout, [2]float64{0, layout.Length()}, Scales{})
	if err != nil {
		return pilot.Problem{}, err
	}
	s := built.(*typed)
	p := s.info.Defaults()
	return pilot.Problem{
		Equation: s, P: p, Size: s.info.Size, Fields: len(layout.Fields), Bandwidth: s.info.Bandwidth, Weight: m.Cost.Weight(),
		Begin: func(u, spreads []float64, positive []bool) { s.begin(u, p, s.spreads(spreads), positive) },
		Cells: cells, OnGrid: m.problem,
		Resample: func(u []float64, cells int) []float64 {
			return trajectory.Resample(u, m.LayoutFor(Scales{Cells: cells}), layout)
		},
	}, nil
}

// FindScales runs the pilot at the text's own parameters, on a grid of so many cells or, if that is
// zero, on the text's own. A field that blows up there is tried on finer grids.
func (m *Model) FindScales(ctx context.Context, cells int) (Scales, error) {
	const finest = 16 // times as many cells
	if cells == 0 && m.Layout.HasGrid() {
		cells = int(math.Round(m.Layout.Length() / m.Layout.Spacing))
	}
	err := pilot.ErrEscape
	for finer := 1; finer <= finest && errors.Is(err, pilot.ErrEscape) && (finer == 1 || cells > 0); finer *= 2 {
		problem, refused := m.problem(finer * cells)
		if refused != nil && finer == 1 {
			return Scales{}, refused
		} else if refused != nil {
			break
		}
		var found pilot.Scales
		switch found, err = pilot.Find(ctx, problem); {
		case err != nil:
		case found.Unfinished && finer > 1: // it has only been too slow to get there
			err, finer = pilot.ErrEscape, finest
		default:
			found.Spreads = problem.Equation.(*typed).spreads(found.Spreads)
			return m.ParseScales(Scales(found).String()) // so that the text stands for exactly these
		}
	}
	if errors.Is(err, pilot.ErrEscape) && !slices.ContainsFunc(m.starts, func(start *expr.Node) bool { return !start.Is(0) }) {
		err = fmt.Errorf("%w, which is near 0 unless you add a line such as %s(0) = 0.5", err, m.Layout.Fields[0])
	}
	return Scales{}, err
}

// Scales returns what the system was built with.
func (s *typed) Scales() pilot.Scales { return pilot.Scales(s.scales) }

func (s Scales) times() system.Times {
	if s.Step == 0 {
		return system.Times{T: 1, Spinup: 1, Sample: 1, Cutoff: 1, Segment: 1, Average: 1}
	}
	return system.Times{T: s.T, Spinup: s.Spinup, Sample: s.Sample, Cutoff: s.Cutoff, Segment: s.Segment, Average: s.Average}
}

// scale is one name in the text of Scales, with its numbers.
type scale struct {
	name   string
	values []float64
}

// required is how many of the parts every text has. The others are left out where they are zero.
const required = 9

// parts lists the scales in the order of their text. Links store that.
func (s Scales) parts() []scale {
	marks := func(flags ...bool) []float64 {
		list := make([]float64, len(flags))
		for i, flag := range flags {
			if flag {
				list[i] = 1
			}
		}
		return list
	}
	one := func(name string, v float64) scale { return scale{name, []float64{v}} }
	return []scale{
		one("dt", s.Step), one("sample", s.Sample), one("T", s.T), one("spinup", s.Spinup), one("cutoff", s.Cutoff),
		one("segment", s.Segment), one("average", s.Average), {"size", s.Sizes}, {"spread", s.Spreads},
		{"positive", marks(s.Positive...)}, one("cells", float64(s.Cells)), one("radius", s.Radius),
		one("chebyshev", s.StiffStep), {"unfinished", marks(s.Unfinished)},
	}
}

// String returns a text such as "dt=0.01,sample=0.02,…,size=8:9:8,spread=0.1:0.1:0.1".
func (s Scales) String() string {
	var parts []string
	for i, part := range s.parts() {
		digits, numbers := 6, []string{}
		if part.name == "size" {
			digits = 2
		}
		for _, value := range part.values {
			numbers = append(numbers, strings.Replace(strconv.FormatFloat(diagnosis.Round(value, digits), 'g', -1, 64), "+", "", 1))
		}
		if i < required || slices.ContainsFunc(part.values, func(v float64) bool { return v != 0 }) {
			parts = append(parts, part.name+"="+strings.Join(numbers, ":"))
		}
	}
	return strings.Join(parts, ",")
}

// ParseScales reads what [Scales.String] wrote for this model.
func (m *Model) ParseScales(text string) (Scales, error) {
	fields := len(m.Layout.Fields)
	given, read := strings.Split(strings.ReplaceAll(text, " ", ""), ","), 0
	misfit := func(name string) error {
		return fmt.Errorf("scales has no %s that fits these equations; leave scales out, or set it to auto, "+
			"to have them found again", name)
	}
	parts := Scales{Sizes: make([]float64, fields), Spreads: make([]float64, fields), Positive: make([]bool, fields)}.parts()
	for k, part := range parts {
		i := slices.IndexFunc(given, func(g string) bool { return strings.HasPrefix(g, part.name+"=") })
		if i < 0 && k >= required {
			continue
		}
		numbers := strings.Split(strings.TrimPrefix(given[max(i, 0)], part.name+"="), ":")
		fits := i >= 0 && len(numbers) == len(part.values)
		for j := 0; fits && j < len(numbers); j++ {
			v, err := strconv.ParseFloat(numbers[j], 64)
			mayBeZero := k >= required || part.name == "size" || part.name == "spread"
			part.values[j], fits = v, err == nil && v < 1e100 && (v > 0 || v == 0 && mayBeZero)
		}
		if read++; !fits {
			return Scales{}, misfit(part.name)
		}
	}
	at := func(k int) float64 { return parts[k].values[0] }
	s := Scales{
		Step: at(0), Sample: at(1), T: at(2), Spinup: at(3), Cutoff: at(4), Segment: at(5), Average: at(6),
		Sizes: parts[7].values, Spreads: parts[8].values, Cells: int(min(at(10), maxState+1)), Radius: at(11), StiffStep: at(12),
		Unfinished: at(13) != 0,
	}
	for field := 0; field < fields && slices.Max(parts[9].values) > 0; field++ {
		s.Positive = append(s.Positive, parts[9].values[field] > 0)
	}
	if read != len(given) || s.Cells != 0 && (s.Cells < 4 || s.Cells > maxState || !m.Layout.HasGrid()) {
		return Scales{}, misfit("list of parts")
	}
	return s, nil
}
