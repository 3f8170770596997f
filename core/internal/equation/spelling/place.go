package spelling

import (
	"fmt"
	"strings"
)

// Error is a fault in the text. Line and Column count from 1, in characters.
type Error struct {
	Line, Column int
	Message      string
	// Fixes holds the remedy, or one for each reading of the text. The others are zero.
	Fixes [2]Fix
}

// Fix is a remedy that needs no more than a press.
type Fix struct {
	// Label says what it does, and Text is the whole text afterwards.
	Label, Text string
}

func (e *Error) Error() string {
	return fmt.Sprintf("line %d, column %d: %s", e.Line, e.Column, e.Message)
}

// Place is a stretch of the user's text. The zero Place is its beginning.
type Place struct {
	text     []rune
	from, to int
}

// Line returns the number of the line on which the place begins.
func (p Place) Line() int { return 1 + strings.Count(string(p.text[:p.from]), "\n") }

// Source returns what the user wrote there.
func (p Place) Source() string { return string(p.text[p.from:p.to]) }

// Through returns the stretch that covers both places.
func (p Place) Through(q Place) Place { return Place{p.text, min(p.from, q.from), max(p.to, q.to)} }

// Fault returns an error here.
func (p Place) Fault(format string, a ...any) *Error {
	column := 1
	for column <= p.from && p.text[p.from-column] != '\n' {
		column++
	}
	return &Error{Line: p.Line(), Column: column, Message: fmt.Sprintf(format, a...)}
}

// Fail panics with an error here, for the parser's caller to recover.
func (p Place) Fail(format string, a ...any) { panic(p.Fault(format, a...)) }

// Offer adds up to two fixes to an error.
func (e *Error) Offer(fixes ...Fix) *Error {
	copy(e.Fixes[:], fixes)
	return e
}

// Write returns the fix that puts something else here.
func (p Place) Write(instead string) Fix {
	return Fix{fmt.Sprintf("Write %.60s", instead), string(p.text[:p.from]) + instead + string(p.text[p.to:])}
}

// Add returns the fix that adds a line to the text.
func (p Place) Add(line string) Fix { return Fix{"Add " + line, string(p.text) + "\n" + line} }

// TwoWays returns the error of a stretch that has two readings.
func (p Place) TwoWays(doubt, one, other string) *Error {
	return p.Fault("it is unclear %s; write %.60s or %.60s", doubt, one, other).Offer(p.Write(one), p.Write(other))
}
