package samplefile

import (
	"bytes"
	"cmp"
	"math"
	"sort"
)

// grid holds every number of a table, before its columns have a meaning.
type grid struct {
	Table
	header header
	jumps  []jump
	// decimalFirst says that the first cell has a decimal mark.
	decimalFirst bool
}

// jump gives the line of a row that does not directly follow the row before it.
type jump struct{ row, line int32 }

func (g *grid) lineOf(row int) int {
	j := g.jumps[sort.Search(len(g.jumps), func(i int) bool { return int(g.jumps[i].row) > row })-1]
	return int(j.line) + row - int(j.row)
}

// rowReader fills a grid, line by line.
type rowReader struct {
	grid
	shape    layout
	src      *source
	opt      Options
	cells    [][]byte
	lastLine int

	mark     byte // the file's decimal mark, once seen
	markLine int

	footer      line // the first line of text since the last row
	footerLines int

	// What the rows' last cells look like, to tell if the final one is cut short.
	shortestEnd  int
	endsExponent bool
}

func readRows(lines *lineScanner, src *source, opt Options) (*grid, error) {
	top, err := readPreamble(lines, opt)
	if err != nil {
		return nil, err
	}
	r := rowReader{shape: top.layout, src: src, opt: opt, shortestEnd: math.MaxInt, endsExponent: true}
	r.Columns = top.layout.width
	if r.header, err = findHeader(top.text, top.layout, opt); err != nil {
		return nil, err
	}
	for _, l := range top.rows {
		if err := r.add(l); err != nil {
			return nil, err
		}
	}
	for lines.scan() {
		if !lines.line.comment {
			if err := r.add(lines.line); err != nil {
				return nil, err
			}
		}
	}
	if lines.err != nil {
		return nil, lines.err
	}
	if r.footerLines > 0 {
		r.notef("The text below the table, from line %d (%s), was skipped.", r.footer.number, quote(r.footer.text))
	}
	return &r.grid, nil
}

// add takes a line as a row, or as text that no further row may follow.
func (r *rowReader) add(l line) error {
	r.cells = r.shape.cells(r.cells[:0], l.text)
	if len(r.cells) != r.shape.margin+r.Columns || leadingEmpty(r.cells) != r.shape.margin {
		return r.addText(l)
	}
	if !r.opt.affords(r.Rows+1, r.Columns) {
		return errTooMany(r.Rows)
	}
	r.reserve()
	row := r.Values[len(r.Values) : len(r.Values)+r.Columns]
	for j, cell := range r.cells[r.shape.margin:] {
		value, mark, ok := parseNumber(cell)
		if !ok {
			return r.addText(l)
		}
		if mark != 0 && mark != r.mark {
			if r.mark != 0 {
				return errorAt(l.number, "%s has the mark %q where line %d has %q; use one decimal mark and no thousands separator",
					quote(cell), mark, r.markLine, r.mark)
			}
			r.mark, r.markLine = mark, l.number
			r.decimalFirst = r.Rows == 0 && j == 0
		}
		row[j] = value
	}
	if r.footerLines > 0 {
		return r.interruptedError()
	}
	if err := r.checkEnd(l, r.cells[len(r.cells)-1]); err != nil {
		return err
	}
	if r.Rows == 0 || l.number != r.lastLine+1 {
		r.jumps = append(r.jumps, jump{int32(r.Rows), int32(l.number)})
	}
	r.Values = r.Values[:len(r.Values)+r.Columns]
	r.Rows, r.lastLine = r.Rows+1, l.number
	return nil
}

func (r *rowReader) addText(l line) error {
	if r.Rows == 0 || resemblesRow(l.text, r.shape) {
		if r.footerLines > 0 {
			return r.interruptedError()
		}
		return damagedRowError(l, r.shape)
	}
	if r.footerLines == 0 {
		r.footer = line{number: l.number, text: bytes.Clone(l.text)}
	}
	if r.footerLines++; r.footerLines > maxTextLines {
		return r.interruptedError()
	}
	return nil
}

func (r *rowReader) interruptedError() error {
	return errorAt(r.footer.number, "text in the middle of the data: %s; delete the line, or start it with # to make it a comment",
		quote(r.footer.text))
}

const cutOff = "the file seems to be cut off in this line; copy it again, or delete the line"

// damagedRowError says why a line is not a row of the given shape.
func damagedRowError(l line, shape layout) error {
	cells := shape.cells(nil, l.text)
	margin := min(shape.margin, leadingEmpty(cells))
	count := len(cells) - margin
	if other, _, ok := layoutOf(l, separators, nil); ok && other.separator != shape.separator && other.width == shape.width {
		return errorAt(l.number, "the separator is %q where line %d has %q; use one separator throughout",
			other.separator, shape.line, shape.separator)
	}
	if l.open && count < shape.width {
		return errorAt(l.number, "the row has %d of %d values, so %s", count, shape.width, cutOff)
	}
	for j := margin; j < len(cells); j++ {
		if !isNumber(cells[j]) {
			return cellError(l.number, j, cells[j])
		}
	}
	if count == shape.width {
		return errorAt(l.number, "the row starts in column %d but line %d starts in column %d; line the columns up",
			margin+1, shape.line, shape.margin+1)
	}
	return errorAt(l.number, "the row's length is %d but that of line %d is %d; give every sample one line, with a number in every column, and start any other line with #",
		count, shape.line, shape.width)
}

// checkEnd looks for a file that is cut off inside its very last number. The
// only sign is a number with no line end, shorter than all those above it.
func (r *rowReader) checkEnd(l line, cell []byte) error {
	length := len(cell)
	if cell[0] == '-' || cell[0] == '+' {
		length--
	}
	if l.open && r.Rows >= 3 && length < r.shortestEnd {
		if r.endsExponent || length+3 <= r.shortestEnd {
			return errorAt(l.number, "the last number, %s, is shorter than those above it, so %s (if it is whole, add a line end)", quote(cell), cutOff)
		}
		r.notef("The last number, %s, is shorter than those above it and has no line end: check that the file is complete.", quote(cell))
	}
	if r.Rows > 0 { // an initial condition often has short numbers
		r.shortestEnd = min(r.shortestEnd, length)
		r.endsExponent = r.endsExponent && bytes.ContainsAny(cell, "eEdD")
	}
	return nil
}

// reserve makes room for one more row. WebAssembly never gives memory back, so
// append's many small steps would cost five times the table. Instead the room
// is projected from the bytes read so far to a sixteenth, a quarter and the
// whole of the file, which costs about 1.4 times the table.
func (r *rowReader) reserve() {
	need := len(r.Values) + r.Columns
	if need <= cap(r.Values) {
		return
	}
	read, target := max(r.src.read, 1), r.src.size
	for target >= 8*read {
		target /= 4
	}
	growth := max(1.05*float64(target)/float64(read), 1.25)
	if need < 1<<16 { // the scanner's lead over the rows would spoil the projection
		growth = 2
	}
	room := min(growth*float64(need), cmp.Or(r.opt.MaxBytes/(3*8), math.MaxInt32))
	r.Values = append(make([]float64, 0, max(need, int(room))), r.Values...)
}
