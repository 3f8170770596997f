package equation

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/shadowlab/core/internal/codegen/expr"
	"example.com/shadowlab/core/internal/dynamics/pilot"
	"example.com/shadowlab/core/system"
)

// Scales holds what a pilot run found. The zero Scales stands for one that is still to come.
type Scales pilot.Scales

// FindScales runs the pilot, at the text's own parameters and on its own grid.
func (m *Model) FindScales(ctx context.Context) (Scales, error) {
	built, err := m.Build(m.Layout, [2]float64{0, m.Layout.Length()}, Scales{})
	if err != nil {
		return Scales{}, err
	}
	s := built.(*typed)
	p := s.info.Defaults()
	found, err := pilot.Find(ctx, pilot.Problem{
		Equation: s, P: p, Size: s.info.Size, Fields: s.grid.Fields, Bandwidth: s.info.Bandwidth,
		Weight: m.Cost.Weight(), Begin: func(u, spreads []float64) { s.begin(u, p, s.spreads(spreads)) },
	})
	if errors.Is(err, pilot.ErrEscape) && !slices.ContainsFunc(m.starts, func(start *expr.Node) bool { return !start.Is(0) }) {
		err = fmt.Errorf("%w, which is near 0 unless you add a line such as %s(0) = 0.5", err, m.Layout.Fields[0])
	}
	if err != nil {
		return Scales{}, err
	}
	found.Spreads = s.spreads(found.Spreads)
	return m.ParseScales(Scales(found).String()) // so that the text stands for exactly these
}

func (s Scales) times() system.Times {
	if s.Step == 0 {
		return system.Times{T: 1, Spinup: 1, Sample: 1, Cutoff: 1, Segment: 1, Average: 1}
	}
	return system.Times{T: s.T, Spinup: s.Spinup, Sample: s.Sample, Cutoff: s.Cutoff, Segment: s.Segment, Average: s.Average}
}

// scale is one name in the text of Scales, with where its numbers are kept.
type scale struct {
	name   string
	values []*float64
}

// parts lists the scales in the order of their text. Links store that.
func (s *Scales) parts() []scale {
	each := func(values []float64) (list []*float64) {
		for i := range values {
			list = append(list, &values[i])
		}
		return list
	}
	return []scale{
		{"dt", []*float64{&s.Step}}, {"sample", []*float64{&s.Sample}}, {"T", []*float64{&s.T}},
		{"spinup", []*float64{&s.Spinup}}, {"cutoff", []*float64{&s.Cutoff}}, {"segment", []*float64{&s.Segment}},
		{"average", []*float64{&s.Average}}, {"size", each(s.Sizes)}, {"spread", each(s.Spreads)},
	}
}

// String returns a text such as "dt=0.01,sample=0.02,…,size=8:9:8,spread=0.1:0.1:0.1".
func (s Scales) String() string {
	var parts []string
	for _, part := range s.parts() {
		var numbers []string
		for _, value := range part.values {
			digits := 6
			if part.name == "size" {
				digits = 2
			}
			rounded, _ := strconv.ParseFloat(strconv.FormatFloat(*value, 'g', digits, 64), 64)
			numbers = append(numbers, strings.Replace(strconv.FormatFloat(rounded, 'g', -1, 64), "+", "", 1))
		}
		parts = append(parts, part.name+"="+strings.Join(numbers, ":"))
	}
	return strings.Join(parts, ",")
}

// ParseScales reads what [Scales.String] wrote for this model.
func (m *Model) ParseScales(text string) (Scales, error) {
	fields := len(m.Layout.Fields)
	s := Scales{Sizes: make([]float64, fields), Spreads: make([]float64, fields)}
	given := strings.Split(strings.ReplaceAll(text, " ", ""), ",")
	for _, part := range s.parts() {
		var numbers []string
		if i := slices.IndexFunc(given, func(g string) bool { return strings.HasPrefix(g, part.name+"=") }); i >= 0 {
			numbers = strings.Split(given[i][len(part.name)+1:], ":")
		}
		fits := len(numbers) == len(part.values) && len(given) == len(s.parts())
		for i := 0; fits && i < len(numbers); i++ {
			v, err := strconv.ParseFloat(numbers[i], 64)
			mayBeZero := part.name == "size" || part.name == "spread"
			*part.values[i], fits = v, err == nil && v < 1e100 && (v > 0 || v == 0 && mayBeZero)
		}
		if !fits {
			return Scales{}, fmt.Errorf("scales has no %s that fits these equations; leave scales out, or set it to auto, "+
				"to have them found again", part.name)
		}
	}
	return s, nil
}
