package samplefile

import (
	"math"
	"slices"
	"sort"
	"strconv"
)

// interpret decides what each column is, and leaves the state's alone in the table.
func (g *grid) interpret(opt Options) error {
	if !g.header.certain && !g.header.guessed {
		if labels, err := g.firstRowIsHeader(); err != nil {
			return err
		} else if labels {
			g.takeHeader()
		}
	}
	h := g.header
	if g.Rows < 2 {
		return errorAt(g.lineOf(0), "this is the only row, and a trajectory needs many; %s", rowFormat)
	}
	if h.guessed {
		g.notef("Line %d was read as a header, since its numbers increase evenly.", h.line)
	}
	rest, err := g.readTimes(opt)
	if err != nil {
		return err
	}
	state, err := g.findState(h, rest, opt)
	if err != nil {
		return errorAt(h.line, "%v", err)
	}
	if g.keep(state); !opt.fits(g.Columns) || g.Columns == 0 {
		return errorAt(g.lineOf(0), "the system needs the time and then %d values a row, but the file has %d; choose the system that made the file, or correct its columns",
			opt.Columns, g.Columns)
	}
	x, bare, err := h.positions(state[:len(state)/opt.fields()])
	if err != nil {
		return err
	}
	if err := g.findEnds(x, opt); err != nil {
		return errorAt(g.lineOf(0), "%v", err)
	}
	switch {
	case x.step == 0 || !opt.Walls || g.Periodic || g.Columns < len(state):
	case bare && math.Abs(x.first-x.step) > x.step/4:
		return errorAt(h.line, "the header's numbers start at %s, which is not the first interior node, so %s", quote(h.names[state[0]]), transposed)
	case x.first == 0:
		return errorAt(h.line, "column %d is the wall %s but is not zero; the equation needs u = 0 at both walls", state[0]+1, quote(h.names[state[0]]))
	}
	return nil
}

// readTimes sets the table's times, and returns the columns that are neither those nor indices.
func (g *grid) readTimes(opt Options) (rest []int, err error) {
	h, named := g.header, g.header.variables(opt)
	rest = span(0, g.Columns)
	timeAt := h.time
	if timeAt < 0 || timeAt > 0 && !h.certain {
		if timeAt, err = g.guessTime(g.clocks(named), opt); timeAt < 0 || err != nil {
			g.Step = opt.Sample
			return rest, err
		}
	}
	indices := 0
	for indices < timeAt && named == nil && g.column(indices).all(isWhole) && (timeAt < g.Columns-1 || g.column(indices).rises()) {
		indices++
	}
	switch {
	case h.short && h.certain && timeAt > 0 && !g.column(0).all(isWhole):
		return nil, h.widthError(g.Columns-1, g.Columns)
	case indices < timeAt && timeAt < g.Columns-1 && opt.Columns == 0 && h.nodes(rest, opt) == nil:
		return nil, errorAt(h.line, "the time is in column %d; move it to the first column, before the state", timeAt+1)
	}
	times := g.column(timeAt)
	fit, ok := times.fit()
	if !ok {
		return nil, g.timeError(timeAt)
	}
	if fit.rounded {
		g.notef(roundedTimes, fit.step)
	}
	g.Start, g.Step = times.at(0), fit.step
	switch {
	case indices == 1:
		g.notef("The first column was dropped as an index; the time is in column %d.", timeAt+1)
	case indices > 1:
		g.notef("The first %d columns were dropped as indices; the time follows them.", indices)
	case h.time >= 0:
	case opt.Sample > 0 && fit.step == 1:
		g.Start, g.Step = 0, opt.Sample
		g.notef("The first column was dropped as an index.")
	case times.counts():
		g.notef("The first column counts up by 1 and was taken as the time; if it is an index, add a time column or set sample.")
	}
	return slices.Delete(rest, timeAt, timeAt+1)[indices:], nil
}

const roundedTimes = "The times are rounded in the file; the time step was taken as %.9g."

// clocks returns the columns that may be the time, the likeliest first. That is their own order
// unless the variables are named: then those that count lead, and those that rise evenly follow.
func (g *grid) clocks(named []int) []int {
	free := slices.DeleteFunc(span(0, g.Columns), func(j int) bool { return slices.Contains(named, j) })
	rank := func(j int) int {
		if _, even := g.column(j).fit(); !even {
			return 2
		} else if !g.column(j).counts() {
			return 1
		}
		return 0
	}
	if named != nil {
		sort.SliceStable(free, func(a, b int) bool { return rank(free[a]) < rank(free[b]) })
	}
	return free
}

// firstRowIsHeader recognises a header of numbers alone: pandas' 0,1,2,3, or
// positions after a corner cell. An initial condition can look the same, but
// it comes earlier than the second row and leads smoothly into it.
func (g *grid) firstRowIsHeader() (bool, error) {
	if g.Rows < 3 || g.Columns < 3 || !labelsColumns(g.row(0)[1:]) {
		return false, nil
	}
	if g.row(0)[0] >= g.row(1)[0] {
		return true, nil
	}
	if g.change(0) <= 3*g.change(1) {
		return false, nil
	}
	if _, onTime := g.column(0).fit(); !onTime || g.Columns > 5 {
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
	for j := 1; j < g.Columns; j++ {
		largest = max(largest, math.Abs(g.row(i + 1)[j]-g.row(i)[j]))
	}
	return largest
}

// takeHeader turns the first row into the header.
func (g *grid) takeHeader() {
	g.header = header{line: g.lineOf(0), time: -1, guessed: true}
	for _, x := range g.row(0) {
		g.header.names = append(g.header.names, strconv.FormatFloat(x, 'g', -1, 64))
	}
	g.Values, g.Rows = g.Values[g.Columns:], g.Rows-1
	for i := range g.jumps {
		g.jumps[i].row--
	}
}

// guessTime finds the time where no name does, or returns -1 if the setting sample stands for it.
// Whole numbers in the first of the clocks may be an index too, so the second has to decide.
func (g *grid) guessTime(clocks []int, opt Options) (int, error) {
	if len(clocks) == 0 && opt.Sample == 0 {
		return -1, errorAt(g.header.line, "%v", errNoTimes)
	} else if len(clocks) == 0 {
		return -1, nil
	}
	h, first := g.header, g.column(clocks[0])
	fit, even := first.fit()
	switch {
	case opt.Sample > 0 && (!even || g.Columns == opt.Columns):
		return -1, nil
	case !first.all(isWhole):
		return clocks[0], nil
	case len(clocks) > 1 && g.Columns > 2 && g.Rows > 2:
		second := g.column(clocks[1])
		if _, ok := second.fit(); ok {
			return clocks[1], nil
		} else if even && second.rises() && g.Columns != opt.Columns+1 {
			i, _ := second.firstUneven()
			return 0, errorAt(g.lineOf(i), "column %d may be an index and column %d the time, but then the steps are uneven (%.10g follows %.10g); "+
				"correct the times or, if column %[1]d is the time, name it t in a header", clocks[0]+1, clocks[1]+1, second.at(i), second.at(i-1))
		}
	}
	// pandas and R leave the index unnamed. pandas writes times as 0.0, 1.0.
	unnamed := (h.certain || h.guessed) && h.names[clocks[0]] == "" && fit.step == 1 && !g.decimalFirst
	if even && (unnamed || h.names != nil && indexName().MatchString(h.names[clocks[0]])) && opt.Sample == 0 {
		return 0, errorAt(h.line, "the first column looks like an index, and no column holds the time; add one, set sample or, if the first column is the time, name it t")
	}
	return clocks[0], nil
}

// timeError says why a column does not hold evenly spaced times.
func (g *grid) timeError(column int) error {
	h, times := g.header, g.column(column)
	i, usual := times.firstUneven()
	line, before, now := g.lineOf(i), times.at(i-1), times.at(i)
	falls := times.falls()
	unnamed := h.time != column
	wanders := falls > 1 && 10*falls > g.Rows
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
