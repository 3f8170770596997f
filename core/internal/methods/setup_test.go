package methods

import (
	"errors"
	"math"
	"strings"
	"testing"

	"example.com/shadowlab/core/system"
)

// The central difference of a wave with k periods on a ring of n nodes is the wave
// times −(2 − 2 cos(2πk/n))/dx². With k = n/2 that is −4/dx².
func TestDiffusionFollowsTheLayout(t *testing.T) {
	layout := system.Layout{Shape: system.Periodic, Fields: []string{"a", "b"}, Nodes: 6, Spacing: 0.5, Folded: true}
	s := Setup{}
	s.Layout, s.Info = layout, system.Info{Size: layout.Size(), Bandwidth: 4}
	band, err := s.diffusion()
	if err != nil {
		t.Fatal(err)
	}
	u := make([]float64, layout.Size())
	for node := range layout.Nodes {
		u[layout.Index(0, node)], u[layout.Index(1, node)] = float64(1-node%2*2), 7
	}
	for i := range u {
		sum := 0.0
		for j, v := range u {
			sum += band.At(i, j) * v
		}
		if want := []float64{-16 * u[i], 0}[i%2]; math.Abs(sum-want) > 1e-12 {
			t.Errorf("row %d gives %g, want %g", i, sum, want)
		}
	}
	s.Info.Bandwidth = 1
	if _, err := s.diffusion(); !errors.Is(err, ErrInput) || !strings.Contains(err.Error(), "neighbouring nodes") {
		t.Errorf("got %v", err)
	}
}
