package samplefile

import (
	"math"
	"slices"
	"strconv"
)

// table decides what each column is, and packs the state's values in place.
func (g *grid) table(h header, opt Options) (*Table, error) {
	if !h.certain && !h.guessed {
		labels, err := g.firstRowIsHeader()
		if err != nil {
			return nil, err
		}
		if labels {
			h = g.takeHeader()
		}
	}
	if g.rows < 2 {
		return nil, errorAt(g.lineOf(0), "this is the only row, and a trajectory needs many; %s", rowFormat)
	}
	if h.guessed {
		g.notef("Line %d was read as a header, since its numbers increase evenly.", h.line)
	}
	t := &Table{Step: opt.Sample, Rows: g.rows, Columns: g.width, Values: g.values[:g.rows*g.width]}
	first, err := g.readTimes(t, h, opt)
	if err != nil {
		return nil, err
	}
	first, end, err := g.findState(first, opt)
	if err != nil {
		return nil, err
	}
	t.keepColumns(first, end, 1)
	t.Values, t.Notes = slices.Clip(t.Values), g.notes
	if end == g.width { // it has no walls
		t.findEnds(opt)
	}
	t.Spacing, err = h.spacing(first, end, opt.Walls && !t.Periodic)
	return t, err
}

// readTimes sets the table's times, and returns the first column of the state.
func (g *grid) readTimes(t *Table, h header, opt Options) (int, error) {
	if _, even := g.column(0).fit(); opt.Sample > 0 && h.timeColumn() < 0 && (!even || g.width == opt.Columns) {
		return 0, nil
	}
	timeAt, err := g.findTime(h, opt)
	if err != nil {
		return 0, err
	}
	times := g.column(timeAt)
	fit, ok := times.fit()
	if !ok {
		return 0, g.timeError(h, timeAt)
	}
	if fit.rounded {
		g.notef("The times are rounded in the file; the time step was taken as %.9g.", fit.step)
	}
	if t.Start, t.Step = times.at(0), fit.step; opt.Sample > 0 && h.timeColumn() < 0 && fit.step == 1 {
		t.Start, t.Step = 0, opt.Sample
		g.notes = append(slices.DeleteFunc(g.notes, func(note string) bool { return note == countsUp }),
			"The first column was dropped as an index.")
	}
	return timeAt + 1, nil
}

const countsUp = "The first column counts up by 1 and was taken as the time; if it is an index, add a time column " +
	"or set sample."

// firstRowIsHeader recognises a header of numbers alone: pandas' 0,1,2,3, or
// positions after a corner cell. An initial condition can look the same, but
// it comes earlier than the second row and leads smoothly into it.
func (g *grid) firstRowIsHeader() (bool, error) {
	if g.rows < 3 || g.width < 3 || !labelsColumns(g.row(0)[1:]) {
		return false, nil
	}
	if g.row(0)[0] >= g.row(1)[0] {
		return true, nil
	}
	if g.change(0) <= 3*g.change(1) {
		return false, nil
	}
	if _, onTime := g.column(0).fit(); !onTime || g.width > 5 {
		return true, nil
	}
	if seriesOf(g.row(0)).counts() {
		return false, errorAt(g.lineOf(0), "these numbers may be the first sample or may number the columns; put a header that starts with t above the first sample")
	}
	return false, nil
}

// change returns the largest difference between the states of rows i and i+1.
func (g *grid) change(i int) float64 {
	largest := 0.0
	for j := 1; j < g.width; j++ {
		largest = max(largest, math.Abs(g.row(i + 1)[j]-g.row(i)[j]))
	}
	return largest
}

// takeHeader turns the first row into a header.
func (g *grid) takeHeader() header {
	h := header{line: g.lineOf(0), guessed: true}
	for _, x := range g.row(0) {
		h.names = append(h.names, strconv.FormatFloat(x, 'g', -1, 64))
	}
	g.values, g.rows = g.values[g.width:], g.rows-1
	for i := range g.jumps {
		g.jumps[i].row--
	}
	return h
}

// findTime returns the time's column. Any before it are indices.
func (g *grid) findTime(h header, opt Options) (int, error) {
	timeAt := h.timeColumn()
	indices := 0
	for indices < timeAt && g.column(indices).all(isWhole) {
		indices++
	}
	switch {
	case timeAt == g.width-1 && h.certain, indices < timeAt && h.certain && !h.short:
		return 0, errorAt(h.line, "the time is in column %d; move it to the first column, before the state", timeAt+1)
	case indices < timeAt && h.certain:
		return 0, h.widthError(g.width-1, g.width)
	case timeAt < 0, timeAt > 0 && !h.certain:
		var err error
		if timeAt, err = g.guessTime(h, opt); err != nil {
			return 0, err
		}
	}
	switch {
	case timeAt == 1:
		g.notef("The first column was dropped as an index; the time is in the second.")
	case timeAt > 1:
		g.notef("The first %d columns were dropped as indices; the time follows them.", timeAt)
	}
	return timeAt, nil
}

// guessTime tells an index from the time where no name does. Whole numbers in
// the first column may be either, so the second column has to decide.
func (g *grid) guessTime(h header, opt Options) (int, error) {
	first, second := g.column(0), g.column(1)
	if !first.all(isWhole) {
		return 0, nil
	}
	if g.width > 2 && g.rows > 2 {
		if _, even := second.fit(); even {
			return 1, nil
		}
		if _, even := first.fit(); even && second.rises() && g.width != opt.Columns+1 {
			i, _ := second.firstUneven()
			return 0, errorAt(g.lineOf(i), "column 1 may be an index and column 2 the time, but then the steps are uneven (%.10g follows %.10g); "+
				"correct the times or, if column 1 is the time, name it t in a header", second.at(i), second.at(i-1))
		}
	}
	fit, even := first.fit()
	if !even {
		return 0, nil
	}
	// pandas and R leave the index unnamed. pandas writes times as 0.0, 1.0.
	unnamed := (h.certain || h.guessed) && h.names[0] == "" && fit.step == 1 && !g.decimalFirst
	if (unnamed || h.names != nil && indexName().MatchString(h.names[0])) && opt.Sample == 0 {
		return 0, errorAt(h.line, "the first column looks like an index, and no column holds the time; add one or, if the first column is the time, name it t")
	}
	if first.counts() {
		g.notef(countsUp)
	}
	return 0, nil
}

// timeError says why a column does not hold evenly spaced times.
func (g *grid) timeError(h header, column int) error {
	times := g.column(column)
	i, usual := times.firstUneven()
	line, before, now := g.lineOf(i), times.at(i-1), times.at(i)
	falls := times.falls()
	unnamed := h.timeColumn() != column
	wanders := falls > 1 && 10*falls > g.rows
	switch {
	case wanders && unnamed && h.guessed && h.names[0] != "":
		return errorAt(h.line, "this row increases evenly but column %d does not, so %s", column+1, transposed)
	case unnamed && (wanders || times.all(func(t float64) bool { return t == now })):
		return errorAt(line, "column %d is not a time column (%.10g follows %.10g); %s. If the file has no times, give "+
			"their interval with the setting sample", column+1, now, before, rowFormat)
	case now == before:
		return errorAt(line, "the time %.10g is repeated; write each sample once, on one line, and print its time with enough digits", now)
	case now < before:
		return errorAt(line, "the time decreases from %.10g to %.10g; the first column must be the time of a single run, in increasing order", before, now)
	}
	return errorAt(line, "uneven time steps: %.10g follows %.10g, a step of %.6g where the usual one is %.6g; "+
		"restore any missing rows, sample at a fixed step, or print the times with more digits", now, before, now-before, usual)
}

// findState returns the range of the state's columns, from first on, without the walls.
func (g *grid) findState(first int, opt Options) (from, end int, err error) {
	from, end = first, g.width
	if opt.Walls && end-from >= 2 {
		// A wall computed as, say, sin(π) is zero only to rounding.
		scale := 0.0
		for i := range g.rows {
			for _, u := range g.row(i)[from:] {
				scale = max(scale, math.Abs(u))
			}
		}
		zero := func(u float64) bool { return math.Abs(u) < 1e-12*scale }
		left, right := g.column(from).all(zero), g.column(end-1).all(zero)
		if left != right {
			wall := from + 1
			if right {
				wall = end
			}
			return 0, 0, errorAt(g.lineOf(0), "column %d is zero in every row, like a wall, but the other end of the state is not; include both walls or neither", wall)
		}
		if left {
			from, end = from+1, end-1
			g.notef("The first and last columns of the state are zero and were dropped as the walls.")
		}
	}
	if opt.Columns > 0 && end-from != opt.Columns && end-from != opt.Columns-opt.Phases {
		return 0, 0, errorAt(g.lineOf(0), "the system needs the time and then %d values a row, but the file has %d; choose the system that made the file, or correct its columns",
			opt.Columns, end-from)
	}
	return from, end, nil
}
