package samplefile

import (
	"slices"
	"strings"
)

// header holds a name for every column. One with no names stands for none.
type header struct {
	line    int
	names   []string
	time    int  // the column that is named as the time, or -1
	short   bool // the line has no name for the first column, as R writes it
	certain bool // the line cannot be prose that happens to have as many words
	guessed bool // the line has numbers and no name for the time
}

var (
	timeName     = pattern(`(?i)^(t|times?|zeit|temps|tiempo|tempo|tijd|время|时间|時間)( ?[(\[/\\].*|[_ .]+(s|sec|seconds)\.?)?$`)
	indexName    = pattern(`(?i)^(index|idx|id|i|k|n|no\.?|#|row|sample|step|time.?step|iter|iteration|unnamed: 0)$`)
	positionName = pattern(`(?i)^(?:u ?|(\pL[\pL\d]*) ?[(\[@_ ] ?)?x ?= ?([^ )\]]+)`)
	instantName  = pattern(`(?i)^(?:u ?[(\[@_]? ?)?t ?= ?[-.\d]`)
	// spacesInName matches the spaces in "x = 1" and "t (s)".
	spacesInName = pattern(` *(=) *| +([(\[])`)
)

// newHeader finds the time among some names. A variable may have a name that would suit it, such as T.
func newHeader[T string | []byte](line int, names []T, opt Options) header {
	h := header{line: line}
	for _, name := range names {
		h.names = append(h.names, string(name))
	}
	h.time = slices.IndexFunc(h.names, func(name string) bool {
		return timeName().MatchString(name) && !slices.Contains(opt.Variables, plain(name))
	})
	return h
}

// rank orders the lines above a table by how much they say about its columns.
func (h header) rank(opt Options) int {
	rank := 0
	if slices.ContainsFunc(h.names, positionName().MatchString) || h.variables(opt) != nil {
		rank += 2
	}
	if h.time >= 0 {
		rank += 2
	}
	if h.numbered() {
		rank++
	}
	return rank
}

// numbered reports whether the names after the first are an even run of numbers.
func (h header) numbered() bool {
	values, ok := parseAll(h.names[min(1, len(h.names)):])
	return ok && labelsColumns(values)
}

// labelsColumns reports whether numbers are too regular to be a state. The
// fewer they are, the more regular they must be.
func labelsColumns(values []float64) bool {
	s := seriesOf(values)
	fit, ok := s.fit()
	return ok && (s.n >= 6 || s.n >= 3 && !fit.rounded || s.counts())
}

// findHeader picks the header among the lines above a table, and checks that
// none of the others is a damaged row.
func findHeader(text []line, shape layout, opt Options) (header, error) {
	best, misfit := header{time: -1}, header{}
	var damaged error
	for _, l := range text {
		h := splitHeader(l, shape, opt)
		fits, named := len(h.names) == shape.width, h.time >= 0 && h.time <= 2 || h.variables(opt) != nil
		if !l.comment && !named {
			// Below a header that names the time, numbers are a row that lacks its time.
			h.guessed = fits && h.numbered() && (!best.certain || best.time < 0)
			if !h.guessed && damaged == nil && resemblesRow(l.text, shape) {
				damaged = damagedRowError(l, shape)
				if numberStart().Match(l.text) {
					return header{}, damaged
				}
			}
		}
		if named && fits && h.certain {
			damaged = nil // above the header, "parameters,10,28,2.67" is a title
		}
		switch {
		case !fits:
			if named && h.certain && len(h.names) > 2 {
				misfit = h
			}
		case l.comment && h.rank(opt) < 2:
		case h.rank(opt) >= best.rank(opt):
			best = h
		}
	}
	if damaged != nil {
		return header{}, damaged
	}
	if misfit.names != nil && best.rank(opt) == 0 {
		return header{}, misfit.widthError(len(misfit.names), shape.width)
	}
	if n := len(best.names); n > 2 && countFunc(best.names, instantName().MatchString) >= n-1 ||
		best.guessed && strings.EqualFold(best.names[0], "x") {
		return header{}, errorAt(best.line, transposed)
	}
	return best, nil
}

func (h header) widthError(names, width int) error {
	return errorAt(h.line, "the header names %d columns but the rows have %d; look for a missing or empty column, or correct the header",
		names, width)
}

// splitHeader splits a line into as many names as there are columns, if some
// separator does that. It need not be the rows' own: numpy.savetxt, for one,
// writes the header as it is given.
func splitHeader(l line, shape layout, opt Options) header {
	best := header{time: -1}
	for _, separator := range []byte{'\t', shape.separator, ',', ';', blanks} {
		cells := cellsOfHeader(l.text, separator)
		cells = cells[min(leadingEmpty(cells), max(0, len(cells)-shape.width)):]
		if len(cells) < 2 {
			continue
		}
		first := string(cells[0])
		short := len(cells) == shape.width-1 && (len(cells) > 2 || !isNumber(cells[1]) || isNumber(cells[0]))
		if short {
			cells = append([][]byte{nil}, cells...)
		}
		h := newHeader(l.number, cells, opt)
		h.short, h.certain = short, !l.comment && (separator != blanks || first == "t") ||
			countFunc(h.names, positionName().MatchString) > 1 || h.variables(opt) != nil && (h.time >= 0 || !l.comment)
		if len(h.names) == shape.width {
			return h
		}
		if best.names == nil {
			best = h
		}
	}
	return best
}

func cellsOfHeader(text []byte, separator byte) [][]byte {
	if separator == blanks {
		text = spacesInName().ReplaceAll(text, []byte("$1$2"))
	}
	return split(nil, text, separator)
}

// positions returns the grid that the names of one field's columns give. It is zero if they give none.
func (h header) positions(columns []int) (x spaced, bare bool, err error) {
	names := h.pick(columns)
	positions, bare := parseAll(names)
	if len(names) < 2 || !bare && countFunc(names, positionName().MatchString) < 2 {
		return x, false, nil
	}
	for i, name := range names[len(positions):] {
		stem, at, ok := nodeOf(name)
		if !ok || !strings.HasSuffix(stem, "=") {
			return x, false, errorAt(h.line, "column %d is named %s where the others name positions; delete it if it is not part of the state",
				columns[i]+1, quote(name))
		}
		positions = append(positions, at)
	}
	s := seriesOf(positions)
	fit, ok := s.fit()
	if !ok {
		i, _ := s.firstUneven()
		return x, false, errorAt(h.line, "the header's positions do not increase evenly: %s follows %s; give every node of a uniform grid, in order",
			quote(names[i]), quote(names[i-1]))
	}
	if bare && fit.step == 1 { // they may only count the columns
		return x, false, nil
	}
	return spaced{positions[0], fit.step}, bare, nil
}

// pick returns the names of some columns, if there are names.
func (h header) pick(columns []int) (names []string) {
	for _, j := range columns[:min(len(columns), len(h.names))] {
		names = append(names, h.names[j])
	}
	return names
}
