package view

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/shadowlab/app/internal/link"
)

// A run round the same circle is close at any pace, until its radius has grown by the reach.
func TestARunIsCloseAtItsOwnPace(t *testing.T) {
	const rows = 1000
	spiral := func(pace, growth float64) *mat.Dense {
		m := mat.NewDense(rows, 3, nil)
		for j := range rows {
			angle := pace * float64(j) / 50
			m.SetRow(j, []float64{(1 + growth*angle) * math.Cos(angle), (1 + growth*angle) * math.Sin(angle), 0})
		}
		return m
	}
	for _, pace := range []float64{0.97, 1, 1.2} {
		if _, near := beside(spiral(1, 0), spiral(pace, 0)); near != rows && pace <= 1 || near < 0.8*rows {
			t.Errorf("at the pace %g, the circle is close for %d rows", pace, near)
		}
		const growth = 0.03
		if _, near := beside(spiral(1, 0), spiral(pace, growth)); math.Abs(float64(near)-50*2*closeShare/growth) > 3 {
			t.Errorf("at the pace %g, the spiral is close for %d rows", pace, near)
		}
	}
}

func TestAHuntThatCannotBeIsRefused(t *testing.T) {
	for fragment, want := range map[string]string{
		"system=ks": "three variables", "system=duffing": "three variables",
		"system=lorenz63&hunt-start=2,0": "from -1 to 1", "system=lorenz63&hunt-start=NaN,0": "from -1 to 1",
	} {
		state, _ := link.Parse(fragment + "&view=shadow&embed=figure&figure=hunt")
		if _, err := NewPlan(state, 0); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", fragment, err)
		}
	}
}
