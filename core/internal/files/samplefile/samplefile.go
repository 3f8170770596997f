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
	// Walls says that the system has zero-valued wall nodes, which a file may
	// include as the first and last columns of the state.
	Walls bool
	// Periodic says that it is one periodic field, whose first node a file may repeat.
	Periodic bool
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

var errTooLarge = fmt.Errorf("the file is larger than the limit of %d MB; save fewer samples or fewer digits", MaxBytes>>20)

// CheckSize returns an error if a file of that many bytes is too large to read.
func CheckSize(bytes int64) error {
	if bytes > MaxBytes {
		return errTooLarge
	}
	return nil
}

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
	if head, _ := start.Peek(128); arrayfile.Recognize(head) {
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
	text := bufio.NewReader(decoded)
	first, _ := text.Peek(16)
	isPlot, lines := bytes.HasPrefix(bytes.TrimPrefix(first, []byte("\ufeff")), []byte(plottedHeader)), newLineScanner(text)
	if isPlot {
		return readPlotted(lines, opt)
	}
	top, err := readPreamble(lines)
	if err != nil {
		return nil, err
	}
	head, err := findHeader(top.text, top.layout)
	if err != nil {
		return nil, err
	}
	g, err := readRows(top, lines, src, opt)
	if err != nil {
		return nil, err
	}
	return g.table(head, opt)
}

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
