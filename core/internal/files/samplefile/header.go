package samplefile

import (
	"slices"
	"strconv"
	"strings"
)

// header holds a name for every column. The zero header stands for none.
type header struct {
	line    int
	names   []string
	short   bool // the line has no name for the first column, as R writes it
	certain bool // the line cannot be prose that happens to have as many words
	guessed bool // the line has numbers and no name for the time
}

var (
	timeName     = pattern(`(?i)^(t|times?|zeit|temps|tiempo|tempo|tijd|время|时间|時間)( ?[(\[/\\].*|[_ .]+(s|sec|seconds)\.?)?$`)
	indexName    = pattern(`(?i)^(index|idx|id|i|k|n|no\.?|#|row|sample|step|time.?step|iter|iteration|unnamed: 0)$`)
	positionName = pattern(`(?i)^(?:u ?[(\[@_]? ?)?x ?= ?([^ )\]]+)`)
	instantName  = pattern(`(?i)^(?:u ?[(\[@_]? ?)?t ?= ?[-.\d]`)
	numberedName = pattern(`^(\D+)(\d+)\D*$`)
	// spacesInName matches the spaces in "x = 1" and "t (s)".
	spacesInName = pattern(` *(=) *| +([(\[])`)
)

// timeColumn returns the first column that is named as the time, or -1.
func (h header) timeColumn() int {
	return slices.IndexFunc(h.names, timeName().MatchString)
}

// rank orders the lines above a table by how much they say about its columns.
func (h header) rank() int {
	rank := 0
	if slices.ContainsFunc(h.names, positionName().MatchString) {
		rank += 2
	}
	if h.timeColumn() >= 0 {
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
func findHeader(text []line, shape layout) (header, error) {
	var best, misfit header
	var damaged error
	for _, l := range text {
		h := splitHeader(l, shape)
		fits, timeAt := len(h.names) == shape.width, h.timeColumn()
		named := timeAt >= 0 && timeAt <= 2
		if !l.comment && !named {
			// Below a header that names the time, numbers are a row that lacks its time.
			h.guessed = fits && h.numbered() && (!best.certain || best.timeColumn() < 0)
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
		case l.comment && timeAt < 0 && h.rank() < 2:
		case h.rank() >= best.rank():
			best = h
		}
	}
	if damaged != nil {
		return header{}, damaged
	}
	if misfit.names != nil && best.rank() == 0 {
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
func splitHeader(l line, shape layout) header {
	var best header
	for _, separator := range []byte{'\t', shape.separator, ',', ';', blanks} {
		text := l.text
		if separator == blanks {
			text = spacesInName().ReplaceAll(text, []byte("$1$2"))
		}
		cells := split(nil, text, separator)
		cells = cells[min(leadingEmpty(cells), max(0, len(cells)-shape.width)):]
		if len(cells) < 2 {
			continue
		}
		h := header{line: l.number}
		for _, cell := range cells {
			h.names = append(h.names, string(cell))
		}
		h.certain = !l.comment && (separator != blanks || h.names[0] == "t") ||
			countFunc(h.names, positionName().MatchString) > 1
		if len(h.names) == shape.width-1 && (len(h.names) > 2 || !isNumber(cells[1]) || isNumber(cells[0])) {
			h.names, h.short = slices.Insert(h.names, 0, ""), true
		}
		if len(h.names) == shape.width {
			return h
		}
		if best.names == nil {
			best = h
		}
	}
	return best
}

// spacing checks the names of the state's columns, from first up to end, and
// returns the grid spacing that they give, or 0.
func (h header) spacing(first, end int, walls bool) (float64, error) {
	if h.names == nil {
		return 0, nil
	}
	names := h.names[first:end]
	positions, bare := parseAll(names)
	if !bare {
		if countFunc(names, positionName().MatchString) < min(2, len(names)) {
			return 0, h.checkOrder(names)
		}
		for i, name := range names {
			x, ok := positionOf(name)
			if !ok {
				return 0, errorAt(h.line, "column %d is named %s where the others name positions; delete it if it is not part of the state",
					first+i+1, quote(name))
			}
			positions = append(positions, x)
		}
	}
	if len(positions) < 2 {
		return 0, nil
	}
	s := seriesOf(positions)
	fit, ok := s.fit()
	switch {
	case !ok:
		i, _ := s.firstUneven()
		return 0, errorAt(h.line, "the header's positions do not increase evenly: %s follows %s; give every node of a uniform grid, in order",
			quote(names[i]), quote(names[i-1]))
	case bare && fit.step == 1:
		return 0, nil
	case walls && bare && (positions[0] < 0.75*fit.step || positions[0] > 1.25*fit.step):
		return 0, errorAt(h.line, "the header's numbers start at %s, which is not the first interior node, so %s", quote(names[0]), transposed)
	case walls && positions[0] == 0:
		return 0, errorAt(h.line, "column %d is the wall %s but is not zero; the equation needs u = 0 at both walls", first+1, quote(names[0]))
	}
	return fit.step, nil
}

func positionOf(name string) (x float64, ok bool) {
	if match := positionName().FindStringSubmatch(name); match != nil {
		x, _, ok = parseNumber([]byte(match[1]))
	}
	return x, ok
}

// checkOrder refuses names which show that the columns are not the state in
// its order: z,y,x, or u1,u10,u2, or u1,u2,u3,energy.
func (h header) checkOrder(names []string) error {
	if len(names) == 3 {
		joined := strings.ToLower(strings.Join(names, ","))
		if slices.Contains([]string{"x,z,y", "y,x,z", "y,z,x", "z,x,y", "z,y,x"}, joined) {
			return errorAt(h.line, "the columns are in the order %s; put them in the order x,y,z", joined)
		}
	}
	var stems []string
	var numbers []int
	for _, name := range names {
		if match := numberedName().FindStringSubmatch(name); match != nil {
			if n, err := strconv.Atoi(match[2]); err == nil {
				stems, numbers = append(stems, match[1]), append(numbers, n)
			}
		}
	}
	if len(numbers) < 3 || len(slices.Compact(stems)) > 1 {
		return nil
	}
	if i := slices.IndexFunc(names, func(name string) bool { return !strings.ContainsAny(name, "0123456789") }); i >= 0 {
		return errorAt(h.line, "the column %s is not numbered like the others; delete it if it is not part of the state", quote(names[i]))
	}
	for i := 1; i < len(names) && len(numbers) == len(names); i++ {
		if numbers[i] <= numbers[i-1] {
			return errorAt(h.line, "the column %s follows %s; put the columns in the order of the nodes", quote(names[i]), quote(names[i-1]))
		}
	}
	return nil
}
