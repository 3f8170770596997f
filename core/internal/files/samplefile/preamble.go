package samplefile

import (
	"bytes"
	"errors"
	"slices"
)

// Limits on the text round a table, which keep a file of prose from costing
// time and memory.
const (
	maxTextLines = 1000
	maxTextBytes = 2 * maxLineBytes
	keptComments = 10
)

// layout is the shape that every row has.
type layout struct {
	separator byte
	margin    int // empty cells before the first number
	width     int // numbers
	line      int // where the layout was seen
	// spare marks the cells that a header has shown to be neither the time nor the state. They may hold anything.
	spare []bool
}

// cells is split, with a zero for each spare cell that is not a number.
func (s layout) cells(dst [][]byte, text []byte) [][]byte {
	dst = split(dst, text, s.separator)
	for len(dst) < len(s.spare) && s.spare[len(dst)] && text[len(text)-1] == s.separator {
		dst = append(dst, nil)
	}
	for j, cell := range dst {
		if len(dst) == len(s.spare) && s.spare[j] && !isNumber(cell) {
			dst[j] = []byte("0")
		}
	}
	return dst
}

// spareCells returns layout.spare and the line's separator, if the line names the time, the state and something else.
func spareCells(l line, opt Options) (spare []bool, separator string) {
	for _, separator := range []byte("\t" + separators) {
		h := newHeader(l.number, cellsOfHeader(l.text, separator), opt)
		if h.time < 0 {
			continue
		}
		state := h.named(span(0, len(h.names)), opt)
		spare = make([]bool, len(h.names))
		for j, name := range h.names {
			spare[j] = name != "" && j != h.time
		}
		for _, j := range state {
			spare[j] = false
		}
		if state != nil && slices.Contains(spare, true) {
			return spare, string(separator)
		}
	}
	return nil, ""
}

// preamble is the top of a file.
type preamble struct {
	text   []line // titles, headers and the last few comments
	rows   []line // the first one or two lines of the table
	layout layout
}

// separators are tried in this order, since a comma may be a decimal mark and
// blanks may be padding.
const separators = ";|, "

// layoutOf returns the layout of a line, if it is two or more numbers and nothing else.
func layoutOf(l line, candidates string, spare []bool) (layout, []float64, bool) {
	for _, separator := range []byte(candidates) {
		shape := layout{separator: separator, line: l.number, spare: spare}
		cells := shape.cells(nil, l.text)
		shape.margin = leadingEmpty(cells)
		if values, ok := parseAll(cells[shape.margin:]); ok && len(values) >= 2 {
			shape.width = len(values)
			return shape, values, true
		}
	}
	return layout{}, nil, false
}

func leadingEmpty(cells [][]byte) int {
	n := 0
	for n < len(cells) && len(cells[n]) == 0 {
		n++
	}
	return n
}

// readPreamble reads up to the first row of numbers, and one line further: a
// header such as ",0,1,2" differs from a row only in being shorter than the next.
func readPreamble(lines *lineScanner, opt Options) (*preamble, error) {
	var (
		p          preamble
		comments   []line
		first      []float64
		spare      []bool
		candidates = separators
		size       int
	)
	for len(p.rows) < 2 && len(p.text) < maxTextLines && size < maxTextBytes && lines.scan() {
		l := lines.line
		l.text = bytes.Clone(l.text)
		if len(p.rows) == 0 && spare == nil && l.number < maxTextLines {
			var own string
			spare, own = spareCells(l, opt)
			candidates = own + candidates
		}
		if l.comment {
			if len(p.rows) == 0 {
				comments = append(comments[max(0, len(comments)+1-keptComments):], l)
			}
			continue
		}
		shape, values, ok := layoutOf(l, candidates, spare)
		switch {
		case len(p.rows) == 1:
			p.rows = append(p.rows, l)
			if ok && shape.width == p.layout.width+1 && labelsColumns(first) {
				p.text, p.rows, p.layout = slices.Concat(comments, p.text, p.rows[:1]), p.rows[1:], shape
				return &p, nil
			}
			if ok && shape.margin < p.layout.margin {
				p.layout = shape // the first row has a gap, not a margin
			}
		case ok:
			p.rows, p.layout, first = []line{l}, shape, values
		case len(l.text) == len("sep=;") && bytes.EqualFold(l.text[:4], []byte("sep=")):
			candidates = string(l.text[4:]) + separators
		default:
			p.text = append(p.text, l)
			size += len(l.text)
		}
	}
	if lines.err != nil {
		return nil, lines.err
	}
	if len(p.rows) == 0 {
		return nil, noRowsError(p.text, len(comments) > 0)
	}
	p.text = append(comments, p.text...)
	return &p, nil
}

var word = pattern(`\pL{2}`)

// resemblesRow reports whether a line of text may be a damaged row, and so
// must not be skipped as a title or a footer.
func resemblesRow(text []byte, shape layout) bool {
	cells := split(nil, text, shape.separator)
	cells = cells[min(shape.margin, leadingEmpty(cells)):]
	if len(cells) == 0 {
		return false
	}
	n := countFunc(cells, meantAsNumber)
	if len(cells) == shape.width && (meantAsNumber(cells[0]) || 2*n > len(cells) || n == len(cells)-1) {
		return true
	}
	if 2*n > max(shape.width, len(cells)) && n > 3 {
		return true
	}
	// A row may also be cut short. Among blanks, only words tell it from "80 rows".
	if isNumber(cells[0]) && (shape.separator != blanks || !word().Match(text)) {
		return true
	}
	// Or it may have another separator.
	words := bytes.FieldsFunc(text, func(r rune) bool { return bytes.ContainsRune([]byte(separators+"\t\""), r) })
	return len(words) > 0 && isNumber(words[0]) && 3*countFunc(words, isNumber) > 2*len(words)
}

func isNumber(cell []byte) bool {
	_, _, ok := parseNumber(cell)
	return ok
}

func countFunc[T any](items []T, f func(T) bool) int {
	n := 0
	for _, item := range items {
		if f(item) {
			n++
		}
	}
	return n
}

// likelyCells splits a line at the separator that gives the most numbers.
func likelyCells(text []byte) [][]byte {
	var best [][]byte
	most := 0
	for _, separator := range []byte(separators) {
		cells := split(nil, text, separator)
		if n := countFunc(cells, meantAsNumber); n > most {
			best, most = cells, n
		}
	}
	if 2*most <= len(best) {
		return nil
	}
	return best
}

const (
	rowFormat  = "write one row a sample: the time, then the state"
	transposed = "the table seems to be transposed, with time running across; " + rowFormat
)

// noRowsError says why a file has no line of numbers alone.
func noRowsError(text []line, hasComments bool) error {
	if len(text) == 0 && !hasComments {
		return errors.New("the file is empty; " + rowFormat)
	}
	timesAcross := false
	for _, l := range text {
		cells := likelyCells(l.text)
		if len(cells) == 0 {
			continue
		}
		bad := slices.IndexFunc(cells, func(cell []byte) bool { return !isNumber(cell) })
		switch {
		case timeName().Match(cells[0]):
			timesAcross = true
		case timesAcross && bad == 0 && !meantAsNumber(cells[0]):
			return errorAt(l.number, "the row starts with %s, so %s", quote(cells[0]), transposed)
		case bad < 0:
			return errorAt(l.number, "the row has a single number; %s", rowFormat)
		case len(cells) > 1:
			return cellError(l.number, bad, cells[bad])
		}
	}
	if len(text) == 0 {
		return errors.New("the file has only comments and no rows of numbers; " + rowFormat)
	}
	last := text[len(text)-1]
	return errorAt(last.number, "no rows of numbers up to here, only text such as %s; %s, separated by commas, semicolons, tabs or spaces",
		quote(last.text), rowFormat)
}
