package progress

import (
	"fmt"
	"path"
	"runtime"
	"strings"
)

// Guard, deferred, turns a panic into an error.
func Guard(err *error) {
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
