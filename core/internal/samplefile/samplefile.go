// Package samplefile reads a trajectory from a text table: one row a sample,
// with the time first and then the state.
//
// The reader takes tables as numerical tools and spreadsheets save them, and
// refuses what it could only guess at. One pass decodes the text, cleans each
// line, finds the first row and stores the numbers. What each column means is
// decided afterwards, when all of its values are known.
// docs/trajectory-files.md lists what is accepted.
package samplefile

import (
	"fmt"
	"io"
	"strconv"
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
	text, err := decode(src)
	if err != nil {
		return nil, err
	}
	lines := newLineScanner(text)
	top, err := readPreamble(lines)
	if err != nil {
		return nil, err
	}
	head, err := findHeader(top.text, top.layout)
	if err != nil {
		return nil, err
	}
	g, err := readRows(top, lines, src)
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
