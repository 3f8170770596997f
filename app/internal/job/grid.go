package job

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/app/internal/plot"
	"example.com/shadowlab/core/study"
	"example.com/shadowlab/core/system"
)

// Panels holds a state over time, ready to plot: one grid for each field. Named
// variables make one grid, with a column for each.
type Panels []plot.Grid

// A grid is thinned to about what a screen can show.
const (
	mostPoints = 200_000
	mostRows   = 2000
)

// thinning returns how many rows and columns of a grid to take one from.
func thinning(rows, cols int) (rowStep, colStep int) {
	rowStep, colStep = (rows-1)/mostRows+1, 1
	for (rows/rowStep)*(cols/colStep) > mostPoints {
		if rows/rowStep > cols/colStep {
			rowStep++
		} else {
			colStep++
		}
	}
	return rowStep, colStep
}

// newPanels splits states, one row a sample, into the fields of a case.
func newPanels(c study.Case, states *mat.Dense) Panels {
	layout := c.Layout()
	rows, _ := states.Dims()
	var panels Panels
	if layout.Shape == system.Variables {
		rowStep, _ := thinning(rows, 1)
		return Panels{{Values: pick(states, rowStep, layout.Order(), 1), DT: c.T / float64(rows) * float64(rowStep)}}
	}
	x := layout.Positions()
	rowStep, colStep := thinning(rows, len(x))
	for indices := range slices.Chunk(layout.Order(), len(x)) {
		g := plot.Grid{
			Values: pick(states, rowStep, indices, colStep), DT: c.T / float64(rows) * float64(rowStep),
			X0: x[0], DX: layout.Spacing * float64(colStep), Length: layout.Length(), Wraps: layout.Shape != system.Walls,
			Free: c.Get(link.Equations) != "", // typed walls can have any value
		}
		if layout.Shape == system.Ring {
			g.DX, g.Length = float64(colStep), float64(len(x))
		}
		panels = append(panels, g)
	}
	return panels
}

// pick returns every rowStep-th row of m, at every colStep-th of the columns.
func pick(m *mat.Dense, rowStep int, columns []int, colStep int) *mat.Dense {
	rows, _ := m.Dims()
	picked := mat.NewDense((rows-1)/rowStep+1, (len(columns)-1)/colStep+1, nil)
	for j := range picked.RawMatrix().Rows {
		from, to := m.RawRowView(j*rowStep), picked.RawRowView(j)
		for i := range to {
			to[i] = from[columns[i*colStep]]
		}
	}
	return picked
}

func timeMean(m *mat.Dense) []float64 {
	rows, cols := m.Dims()
	mean := make([]float64, cols)
	for j := range rows {
		floats.AddScaled(mean, 1/float64(rows), m.RawRowView(j))
	}
	return mean
}

func newSolution(c study.Case, f *study.Fields) Solution {
	s := Solution{V: newPanels(c, f.V), Mean: timeMean(f.V), Integrand: f.Integrand, ByHarmonic: f.ByHarmonic}
	rows, cols := f.V.Dims()
	rowStep := int(math.Round(s.V[0].DT * float64(rows) / c.T))
	for j := 0; j < rows; j += rowStep {
		row := f.V.RawRowView(j)
		s.Times = append(s.Times, float64(len(s.Times))*s.V[0].DT)
		s.Size = append(s.Size, math.Sqrt(floats.Dot(row, row)/float64(cols)))
		if f.Eta != nil {
			s.Eta = append(s.Eta, f.Eta[j])
		}
	}
	return s
}
