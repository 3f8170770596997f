package samplefile

import (
	"bytes"
	"math"
	"strconv"
)

// blanks, as a separator, stands for any run of spaces and tabs.
const blanks = ' '

func isSpace(b byte) bool { return b == ' ' || b == '\t' }
func isDigit(b byte) bool { return b >= '0' && b <= '9' }

func countDigits(text []byte) int {
	n := 0
	for n < len(text) && isDigit(text[n]) {
		n++
	}
	return n
}

func trim(text []byte) []byte {
	for len(text) > 0 && isSpace(text[0]) {
		text = text[1:]
	}
	for len(text) > 0 && isSpace(text[len(text)-1]) {
		text = text[:len(text)-1]
	}
	return text
}

// split appends a line's cells to dst, without their padding and quotes, and
// without the empty cells at the end. It is written by hand because encoding/csv
// knows neither runs of blanks nor single quotes, and allocates for every row.
func split(dst [][]byte, text []byte, separator byte) [][]byte {
	for len(text) > 0 {
		if isSpace(text[0]) && (separator != '\t' || text[0] != '\t') {
			text = text[1:]
			continue
		}
		quoted := 0 // the length of the quoted part, with its quotes
		if q := text[0]; q == '"' || q == '\'' {
			if i := bytes.IndexByte(text[1:], q); i >= 0 {
				quoted = i + 2
			}
		}
		end := quoted
		for end < len(text) && text[end] != separator && (separator != blanks || text[end] != '\t') {
			end++
		}
		cell := trim(text[:end])
		if quoted > 0 && quoted == len(cell) {
			cell = trim(cell[1 : quoted-1])
		}
		dst = append(dst, cell)
		text = text[min(end+1, len(text)):]
	}
	for len(dst) > 0 && len(dst[len(dst)-1]) == 0 {
		dst = dst[:len(dst)-1]
	}
	return dst
}

// parseNumber reads a finite number, and returns its decimal mark, or 0 if it
// has none. It rewrites other tools' spellings for strconv, which knows only Go's.
func parseNumber(cell []byte) (value float64, mark byte, ok bool) {
	if value, mark, ok := parseShort(cell); ok {
		return value, mark, true
	}
	var scratch [32]byte
	plain := scratch[:0]
	for i := 0; i < len(cell); i++ {
		b := cell[i]
		if isDigit(b) {
			plain = append(plain, b)
			continue
		}
		rest := cell[i+1:]
		switch b {
		case '.':
			mark = b
		case ',':
			if countDigits(rest) == 0 {
				return 0, 0, false
			}
			mark, b = b, '.'
		case '+', '-':
			// Fortran drops the E from an exponent of three digits: 0.1-100.
			if mark != 0 && isDigit(cell[i-1]) && len(rest) == 3 && rest[0] != '0' {
				plain = append(plain, 'e')
			}
		case 'e', 'E', 'd', 'D', 'q', 'Q', 'f': // Fortran's kinds, and Julia's Float32
			b = 'e'
		case '*': // Mathematica: 1.5*^-7 and 1.5*10^-7
			skip := bytes.IndexByte(rest, '^')
			if skip != 0 && !bytes.HasPrefix(rest, []byte("10^")) {
				return 0, 0, false
			}
			i, b = i+skip+1, 'e'
		case '`': // Mathematica's precision: 1.5`15.9
			i += len(rest) - len(bytes.TrimLeft(rest, "`.0123456789"))
			continue
		case '/':
			return parseFraction(cell[:i], rest)
		default:
			return 0, 0, false
		}
		plain = append(plain, b)
	}
	value, err := strconv.ParseFloat(string(plain), 64)
	return value, mark, err == nil
}

// parseShort reads the usual cell, such as -1.25, in one pass instead of the two
// that rewriting it for strconv takes. With at most 15 digits both sides of the
// division are exact, so the result is correctly rounded, as strconv's is.
func parseShort(cell []byte) (value float64, mark byte, ok bool) {
	scale := 1.0
	if len(cell) > 0 && cell[0] == '-' {
		scale, cell = -1, cell[1:]
	}
	if len(cell) == 0 || len(cell) > 15 {
		return 0, 0, false
	}
	var digits int64
	for i, b := range cell {
		switch {
		case isDigit(b):
			digits = 10*digits + int64(b-'0')
		case (b == '.' || b == ',') && mark == 0 && i < len(cell)-1:
			mark, scale = b, scale*math.Pow10(len(cell)-1-i)
		default:
			return 0, 0, false
		}
	}
	return float64(digits) / scale, mark, true
}

// parseFraction reads an exact time as Mathematica writes it: 3/2.
func parseFraction(above, below []byte) (value float64, mark byte, ok bool) {
	p, errP := strconv.ParseInt(string(above), 10, 64)
	q, errQ := strconv.ParseUint(string(below), 10, 64)
	if errP != nil || errQ != nil || q == 0 {
		return 0, 0, false
	}
	return float64(p) / float64(q), 0, true
}

// parseAll reads cells that must all be numbers.
func parseAll[T string | []byte](cells []T) (values []float64, ok bool) {
	for _, cell := range cells {
		value, _, ok := parseNumber([]byte(cell))
		if !ok {
			return nil, false
		}
		values = append(values, value)
	}
	return values, true
}

func isWhole(x float64) bool { return x == math.Trunc(x) }

var (
	numberStart  = pattern(`^["(]?[-+]?[.,]?\d`)
	notFinite    = pattern(`(?i)^[-+]?(nan(\(.*\))?|inf|infinity|∞|indeterminate|1\.#.*|\d[\d.]*e\+?\d{3,})$`)
	missingValue = pattern(`(?i)^(na|n/a|<na>|null|none|missing)$`)
	overflowed   = pattern(`^\*{3,}$`)
	thousands    = pattern(`^[-+]?\d{1,3}([,.' ]\d{3})+([.,]\d+)?$`)
	runTogether  = pattern(`^[-+]?\d*\.\d+([EeDd][-+]\d+)?-\d*\.\d`)
)

// meantAsNumber reports whether a cell is a number, a damaged number, or what
// a tool writes in place of one.
func meantAsNumber(cell []byte) bool {
	return numberStart().Match(cell) || notFinite().Match(cell) || missingValue().Match(cell) ||
		overflowed().Match(cell) || spreadsheetError().Match(cell)
}

// cellError says why the cell in a column, counted from 0, is not a number.
func cellError(line, column int, cell []byte) error {
	cause := "is not a number; write a plain number such as -1.25e-3, or delete the row or column if it is not data"
	switch {
	case len(cell) == 0:
		return errorAt(line, "column %d is empty; every row needs a number in every column", column+1)
	case notFinite().Match(cell):
		cause = "is not a finite number; check that the simulation did not blow up, and keep only its finite part"
	case missingValue().Match(cell) || spreadsheetError().Match(cell):
		cause = "marks a missing value; every row needs a number in every column"
	case overflowed().Match(cell) || runTogether().Match(cell):
		cause = "comes from a Fortran field that is too narrow; write the file with a wider format"
	case thousands().Match(cell):
		cause = "has a thousands separator; save the numbers without one"
	}
	return errorAt(line, "%s in column %d %s", quote(cell), column+1, cause)
}
