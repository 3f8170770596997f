package study

import (
	"errors"
	"fmt"
	"path"
	"runtime"
	"strings"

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

// guard, deferred, turns a panic into an error.
func guard(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("%s panicked: %v; if the system is your own, system.Check tests its sizes and derivatives", panicSite(), cause)
	}
}

// panicSite names the function whose panic its caller has recovered.
func panicSite() string {
	callers := make([]uintptr, 16)
	frames := runtime.CallersFrames(callers[:runtime.Callers(3, callers)])
	for more := true; more; {
		var frame runtime.Frame
		if frame, more = frames.Next(); frame.Function != "" && !strings.Contains(frame.Function, "runtime") {
			if frame.Line == 0 { // as in a browser
				return path.Base(frame.Function)
			}
			return fmt.Sprintf("%s (%s:%d)", path.Base(frame.Function), path.Base(frame.File), frame.Line)
		}
	}
	return "the computation"
}
