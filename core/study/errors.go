package study

import (
	"errors"

	"example.com/shadowlab/core/internal/methods"
)

// ErrInput marks a setting or a file that is refused before any work is done.
var ErrInput = methods.ErrInput

// ErrNoResult marks the error of a method that failed on every seed. The other methods'
// results come with it.
var ErrNoResult = errors.New("a method has no result")

type noResult struct{ error }

func (noResult) Is(target error) bool { return target == ErrNoResult }

func badInput(format string, a ...any) error { return methods.Refuse(format, a...) }
