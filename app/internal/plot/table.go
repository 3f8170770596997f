package plot

import (
	"bytes"
	"encoding/csv"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Table is rows of text under a header. The first cell of a row names it.
type Table struct {
	Caption string
	Header  []string
	Rows    [][]string
}

// Preview returns a table of the figure's numbers that is short enough to read.
func (f *Figure) Preview() Table {
	return f.table(func(v float64) string { return trimZeros(Number(v, 4)) }, 40, 8)
}

// CSV returns all of the figure's numbers. A field comes out as a trajectory
// file: one row a time.
func (f *Figure) CSV() []byte {
	t := f.table(func(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }, math.MaxInt32, math.MaxInt32)
	var b bytes.Buffer
	w := csv.NewWriter(&b)
	for _, row := range append([][]string{t.Header}, t.Rows...) {
		for i, cell := range row {
			// A spreadsheet would take text that starts like this for a formula.
			if cell != "" && strings.ContainsRune("=+-@\t\r", rune(cell[0])) {
				if _, err := strconv.ParseFloat(cell, 64); err != nil {
					row[i] = "'" + cell
				}
			}
		}
		_ = w.Write(row) // a buffer takes any write
	}
	w.Flush()
	// Without a byte-order mark, Excel reads a code page. ASCII needs none.
	if bytes.ContainsFunc(b.Bytes(), func(c rune) bool { return c >= utf8.RuneSelf }) {
		return append([]byte("\ufeff"), b.Bytes()...)
	}
	return b.Bytes()
}

func (f *Figure) table(format func(float64) string, maxRows, maxColumns int) Table {
	t := Table{Caption: "The numbers of " + f.Title + "."}
	step := func(count, most int) int {
		if count > most {
			t.Caption = "A sample of the numbers of " + f.Title + ". The CSV has them all."
		}
		return (count-1)/most + 1
	}
	if g := f.Field; g != nil {
		rows, cols := g.Values.Dims()
		rowStep, colStep := step(rows, maxRows), step(cols, maxColumns)
		t.Header = []string{"t"}
		for i := 0; i < cols; i += colStep {
			t.Header = append(t.Header, f.X.Label+"="+strconv.FormatFloat(g.X0+float64(i)*g.DX, 'g', 10, 64))
		}
		for j := 0; j < rows; j += rowStep {
			row := []string{format(float64(j) * g.DT)}
			for i := 0; i < cols; i += colStep {
				row = append(row, format(g.Values.At(j, i)))
			}
			t.Rows = append(t.Rows, row)
		}
		return t
	}
	if film := f.Film; film.Turns() { // the picture is scaled and turned, and the numbers are not
		t.Header = append([]string{"series", "t"}, film.Space.Names...)
		for _, track := range film.Tracks {
			for j := 0; j < film.rows(); j += step(film.rows(), maxRows) {
				row := []string{track.Name, format(float64(j) * film.DT)}
				for _, v := range track.States.RawRowView(j) {
					row = append(row, format(v))
				}
				t.Rows = append(t.Rows, row)
			}
		}
		return t
	}
	t.Header = []string{"series", f.X.Label, f.Y.Label}
	if f.Rows != nil {
		t.Header[2] = "seed"
	}
	bars := slices.ContainsFunc(f.Series, func(s Series) bool { return s.Low != nil })
	if bars {
		t.Header = append(t.Header, "low", "high")
	}
	for _, s := range slices.Concat(f.Series, f.Undrawn) {
		every := max(1, step(len(s.X), maxRows))
		for i := 0; i < len(s.X); i += every {
			if math.IsNaN(s.X[i]) || math.IsNaN(s.Y[i]) {
				continue
			}
			row := make([]string, len(t.Header))
			if row[0], row[1], row[2] = s.Name, format(s.X[i]), format(s.Y[i]); s.Name == "" {
				row[0] = f.Y.Label
			}
			if s.Seeds != nil {
				row[2] = strconv.Itoa(s.Seeds[i])
			}
			if s.Low != nil {
				row[3], row[4] = format(s.Low[i]), format(s.High[i])
			}
			t.Rows = append(t.Rows, row)
		}
	}
	return t
}
