// Package samplefile reads a trajectory from a file of arrays, or from a text table
// with one row a sample: the time first, and then the state.
//
// The reader takes tables as numerical tools and spreadsheets save them, and
// refuses what it could only guess at. One pass decodes the text, cleans each
// line, finds the first row and stores the numbers. What each column means is
// decided afterwards, when all of its values are known.
// docs/trajectory-files.md lists what is accepted.
package samplefile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"example.com/shadowlab/core/internal/files/arrayfile"
)

// MaxBytes is the size of the largest file that Read accepts.
const MaxBytes = 256 << 20

// Options says what the system expects of a file.
type Options struct {
	// Columns is the state's size where the system fixes it,
	// and 0 where the file decides.
	Columns int
	// Walls says that the system has wall nodes, which a file may include as the first and last
	// of each field. Periodic says that its ends meet, so that a file may repeat the first node.
	// Both are set for a system with walls that can become periodic.
	Walls, Periodic bool
	// Fields names the fields of a grid or a ring. Length and Spacing are those of the case's own grid.
	Fields          []string
	Length, Spacing float64
	// Variables names the columns, if they are named variables. A file may leave out
	// Phases more, which follow them.
	Variables []string
	Phases    int
	// Sample, unless zero, is the interval of a file that has no times.
	Sample float64
	// Array, unless empty, names the arrays to use.
	Array string
	// MaxBytes, unless zero, bounds the memory for the numbers.
	MaxBytes float64
}

// fields counts the runs of nodes in a row.
func (opt Options) fields() int { return max(1, len(opt.Fields)) }

// fits says whether the system takes a state of so many values.
func (opt Options) fits(columns int) bool {
	return opt.Columns == 0 || columns == opt.Columns || columns == opt.Columns-opt.Phases
}

// ErrMemory marks a file whose numbers do not fit in Options.MaxBytes.
var ErrMemory = errors.New("would not fit")

func errTooMany(rows int) error {
	return fmt.Errorf("its first %d rows and the rest %w", rows, ErrMemory)
}

// affords says whether a table fits: as it grows, as it is, and in the padded rows of a trajectory.
func (opt Options) affords(rows, width int) bool {
	return opt.MaxBytes == 0 || 8*float64(rows)*(3*float64(width)+8) <= opt.MaxBytes
}

// Table holds samples of a state at the times Start + i·Step.
type Table struct {
	Start, Step   float64
	Rows, Columns int
	// Values is Rows × Columns, row-major, without time, index or wall columns.
	Values []float64
	// Spacing is the grid spacing if the header names positions, such as
	// x=0.5,x=1, and otherwise 0. Bare numbers that go up by 1 may only count
	// the columns, and give 0.
	Spacing float64
	// Arrays says that the file was one of arrays, and Case holds the JSON of the case that
	// it carries, if any.
	Arrays bool
	Case   string
	// Periodic says that the field's ends meet.
	Periodic bool
	// Notes are sentences for the user on what was skipped, dropped or assumed.
	Notes []string
}

func (t *Table) notef(format string, args ...any) {
	t.Notes = append(t.Notes, fmt.Sprintf(format, args...))
}

func (t *Table) row(i int) []float64 { return t.Values[i*t.Columns:][:t.Columns] }

func (t *Table) column(j int) series { return series{t.Values[j:], t.Columns, t.Rows} }

// keep packs some of the columns in place, in the order in which they are given.
func (t *Table) keep(columns []int) {
	kept, row := t.Values[:0], make([]float64, t.Columns)
	for i := range t.Rows {
		copy(row, t.row(i))
		for _, j := range columns {
			kept = append(kept, row[j])
		}
	}
	t.Values, t.Columns = slices.Clip(kept), len(columns)
}

// span returns the numbers from one up to another.
func span(from, end int) (numbers []int) {
	for i := from; i < end; i++ {
		numbers = append(numbers, i)
	}
	return numbers
}

var errTooLarge = fmt.Errorf("the file is larger than the limit of %d MB; save fewer samples or fewer digits", MaxBytes>>20)

// Read reads a table of at least two rows, and stops with an error after
// MaxBytes. Its errors are written for the user: the line, the cause, the remedy.
//
// If r is an io.Seeker, its size is checked before anything is read, and the
// memory for the values is fitted to it.
func Read(r io.Reader, opt Options) (*Table, error) {
	src, err := newSource(r)
	if err != nil {
		return nil, err
	}
	start := bufio.NewReaderSize(src, 1<<16)
	if head, _ := start.Peek(arrayfile.HeadBytes); arrayfile.Recognize(head) {
		file, err := src.whole(start, opt)
		if err != nil {
			return nil, err
		}
		return readArrays(file, opt)
	}
	decoded, err := decode(start)
	if err != nil {
		return nil, err
	}
	text, read := bufio.NewReader(decoded), readRows
	first, _ := text.Peek(len(octaveHeader))
	byOctave := string(first) == octaveHeader
	if bytes.HasPrefix(bytes.TrimPrefix(first, []byte("\ufeff")), []byte(plottedHeader)) {
		read = readPlotted
	}
	g, err := read(newLineScanner(text), src, opt)
	if err == nil {
		err = g.interpret(opt)
	}
	switch {
	case err == nil:
		return &g.Table, nil
	case byOctave:
		return nil, fmt.Errorf("%w. Or save it from Octave with save -v7 new.mat", err)
	}
	return nil, err
}

// octaveHeader starts the text that Octave saves by default, which is a table only if it has one matrix.
const octaveHeader = "# Created by Octave"

// errorAt returns an error about one line of the file.
func errorAt(line int, format string, args ...any) error {
	return fmt.Errorf("line %d: %s", line, fmt.Sprintf(format, args...))
}

// quote returns the start of a user's text, with all that does not print escaped.
func quote[T string | []byte](text T) string {
	const most = 30
	runes := []rune(string(text[:min(len(text), 4*most+1)]))
	if len(runes) > most {
		runes = append(runes[:most], '…')
	}
	return strconv.Quote(string(runes))
}

// SizeNote returns a file's size for a message, if that is known.
func SizeNote(r io.Reader) string {
	seeker, ok := r.(io.Seeker)
	if !ok {
		return ""
	}
	at, err := seeker.Seek(0, io.SeekCurrent)
	end, _ := seeker.Seek(0, io.SeekEnd)
	if _, _ = seeker.Seek(at, io.SeekStart); err != nil { // a pipe cannot seek
		return ""
	}
	return fmt.Sprintf(" (%.3g MB)", float64(end-at)/1e6)
}
