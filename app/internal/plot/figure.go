// Package plot lays out figures and writes them as SVG and CSV.
//
// gonum/plot is not used because its embedded fonts alone are larger than the
// page's whole download budget.
package plot

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"
)

// Figure is one plot: contours of a Field, or Series and Marks.
type Figure struct {
	// ID names the figure in links and in file names.
	ID string
	// Caption says what to see in it.
	Title, Caption string
	X, Y           Axis
	Field          *Field
	Series         []Series
	Marks          []Mark
	// Rows makes Y a list of names, the first on top, at Y = 0, 1, ….
	Rows []string
	// Picks is the option that a click sets to the X under the pointer.
	Picks string
	// Film, if set, is played on the page in place of the Series, or above the Field.
	Film   *Film
	Timing Timing
	// Wide asks for a row of its own.
	Wide bool
	// Staged leaves the caption and the page to say what a legend and a colour bar would, and Color
	// is then that of the title.
	Staged bool
	Color  Color
	// Bare leaves out even the legend that a staged figure in Ink has.
	Bare bool
	// Warnings holds sentences about the result that this figure shows.
	Warnings []string
	// Undrawn holds series that belong in the figure's table alone.
	Undrawn []Series
}

// Description says in words what the figure plots.
func (f *Figure) Description() string {
	if f.Field != nil {
		return f.Title + ": contours over " + f.X.Label + " and t, coloured from " +
			Number(-f.Field.Limit, 2) + " to " + Number(f.Field.Limit, 2) + "."
	}
	if f.Film.Turns() {
		return f.Title + ": the path of " + strings.Join(f.Film.Space.Names, ", ") + " in space."
	}
	var ranges []string
	for _, s := range f.Series {
		values := s.Y
		if f.Rows != nil {
			values = s.X
		}
		if len(values) > 0 && !math.IsNaN(slices.Min(values)) {
			ranges = append(ranges, strings.TrimSpace(s.label()+" from "+Number(slices.Min(values), 3)+" to "+Number(slices.Max(values), 3)))
		}
	}
	if f.Rows != nil {
		return f.Title + ", one dot a seed: " + strings.Join(ranges, "; ") + "."
	}
	return f.Title + ": " + f.Y.Label + " against " + f.X.Label + ". " + strings.Join(ranges, "; ") + "."
}

// Axis is a scale. With Min equal to Max, its range follows the data.
type Axis struct {
	Label    string
	Log      bool
	Min, Max float64
	// Names, if set, stand at 1, 2, … in place of numbers.
	Names []string
}

// Color is a CSS colour of the form #rrggbb. Ink is the colour of text.
type Color string

// Ink follows the page's theme.
const Ink Color = ""

// Faint is for what stands behind the subject of a figure.
const Faint Color = "#9aa3ad"

// Style is how a series is drawn.
type Style int

// The styles. A dot that is off the scale becomes a triangle at the edge.
const (
	Line Style = iota
	Dashed
	Dots
	DotsAndLine
)

// Series is a set of points. A NaN breaks a line.
type Series struct {
	// Name is the series' name in a table. It goes in the legend too, once however many
	// series share it, unless there is a Label for that.
	Name, Label string
	// Width is that of the line, or the radius of the dots, if it is not the usual one.
	Width float64
	Color Color
	Style Style
	X, Y  []float64
	// Low and High, if set, give each point an error bar, or with Band shade all between them.
	Low, High []float64
	Band      bool
	// Seeds, if set, makes each dot a way to choose that seed. Shown is ringed.
	Seeds []int
	Shown int
}

func (s Series) label() string { return cmp.Or(s.Label, s.Name) }

// Mark is a shaded rectangle, or a line if it has no width or no height. An
// infinite bound reaches the edge of the plot.
type Mark struct {
	// Name, if set, goes in the legend.
	Name           string
	Color          Color
	X0, X1, Y0, Y1 float64
}

// Grid holds a function of space and time, with one row a time. Column i is at
// X0 + i·DX and row j at j·DT. DX is zero if the columns are not positions.
type Grid struct {
	Values     *mat.Dense
	X0, DX, DT float64
	// Length is that of the domain, which starts at 0. The function is zero at both
	// ends, unless they meet, as Wraps says, or are Free, and drawn like the nodes beside them.
	Length      float64
	Wraps, Free bool
}

// Field is a Grid drawn in a diverging colour map, from −Limit to Limit.
type Field struct {
	Grid
	// Label names the quantity.
	Label string
	Limit float64
	// Lines adds contour lines.
	Lines bool
}
