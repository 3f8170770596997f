// Package samplefile reads a trajectory from a text table.
package samplefile

import (
	"errors"
	"fmt"
	"io"
)

// MaxBytes is the size of the largest file that Read accepts.
const MaxBytes = 256 << 20

// Options says what the system expects of a file.
type Options struct {
	// Columns is the state's size where the system fixes it, and 0 where the file decides.
	Columns int
	// Walls says that the system has zero-valued wall nodes that a file may include.
	Walls bool
}

// Table holds evenly spaced samples of a state.
type Table struct {
	Start, Step   float64
	Rows, Columns int
	Values        []float64
	Spacing       float64
	Notes         []string
}

// CheckSize refuses a file of more than MaxBytes.
func CheckSize(bytes int64) error {
	if bytes > MaxBytes {
		return fmt.Errorf("the file is larger than %d MB", MaxBytes>>20)
	}
	return nil
}

// Read reads a table.
func Read(_ io.Reader, _ Options) (*Table, error) {
	return nil, errors.ErrUnsupported
}
