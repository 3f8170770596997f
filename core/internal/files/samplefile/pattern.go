package samplefile

import (
	"regexp"
	"sync"
)

// pattern compiles a regular expression on first use, so that a page which opens
// no file does not pay for it when it starts.
func pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}
