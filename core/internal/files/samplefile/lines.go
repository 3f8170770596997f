package samplefile

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"unicode"
	"unicode/utf8"
)

const maxLineBytes = 4 << 20

// line is a cleaned line that is not blank.
type line struct {
	number  int
	text    []byte // for a comment, without its marker
	comment bool
	open    bool // the file ends here, without a line end
}

// lineScanner yields the lines of a text that end in LF, CR or CRLF.
type lineScanner struct {
	scanner  *bufio.Scanner
	line     line // valid until the next scan
	err      error
	searched int // bytes known to hold no line end, so that short reads cost linear time
	afterCR  bool
	unusual  bool // the line has more than printable ASCII
	folded   []byte
}

func newLineScanner(r io.Reader) *lineScanner {
	s := &lineScanner{scanner: bufio.NewScanner(r)}
	s.scanner.Buffer(make([]byte, 64<<10), maxLineBytes)
	s.scanner.Split(s.split)
	return s
}

func (s *lineScanner) split(data []byte, atEOF bool) (int, []byte, error) {
	start := 0
	if s.afterCR && len(data) > 0 && data[0] == '\n' {
		start = 1
	}
	for i := max(start, s.searched); i < len(data); i++ {
		switch b := data[i]; {
		case b >= ' ' && b <= '~', b == '\t':
		case b == '\n', b == '\r':
			s.searched, s.afterCR = 0, b == '\r'
			return i + 1, data[start:i], nil
		default:
			s.unusual = true
		}
	}
	if atEOF && len(data) > start {
		s.searched, s.line.open = 0, true
		return len(data), data[start:], nil
	}
	s.searched = len(data)
	return 0, nil, nil
}

// scan moves to the next line that holds more than spaces and separators.
func (s *lineScanner) scan() bool {
	// After a failed read the scanner still yields the part of a line that it has.
	for s.scanner.Scan() && s.scanner.Err() == nil {
		s.line.number++
		text := s.scanner.Bytes()
		if s.unusual {
			s.unusual = false
			if bytes.IndexByte(text, 0) >= 0 {
				s.err = errorAt(s.line.number, "binary data in the text, so the file is damaged or mixes encodings; save it again")
				return false
			}
			s.folded = fold(s.folded[:0], text)
			text = s.folded
		}
		s.line.text, s.line.comment = cutComment(trim(text))
		s.line.text = unwrap(s.line.text)
		if len(bytes.TrimLeft(s.line.text, " \t,;|\"")) > 0 {
			return true
		}
	}
	s.err = s.scanner.Err()
	if errors.Is(s.err, bufio.ErrTooLong) {
		s.err = errorAt(s.line.number+1, "the line is longer than %d MB; write one sample a line", maxLineBytes>>20)
	}
	return false
}

// fold appends text to dst with the typographic forms of spaces, signs, quotes
// and digits turned into ASCII. Bytes that are not UTF-8 are taken as Latin-1,
// with the dash of the Windows code pages.
func fold(dst, text []byte) []byte {
	// Only between explicit cell boundaries can a no-break space group digits.
	grouped := bytes.ContainsAny(text, ";\t\"")
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		if size == 1 {
			r = rune(text[0])
		}
		text = text[size:]
		switch {
		case r >= ' ' && r <= '~' || r == '\t':
		case r == '−' || r >= '‐' && r <= '–' || r == 0x96:
			r = '-'
		case r == '“' || r == '”':
			r = '"'
		case r >= '！' && r <= '～':
			r -= '！' - '!'
		case unicode.Is(unicode.Cf, r): // byte-order and direction marks
			continue
		case unicode.IsSpace(r) || r == 0x1a: // Ctrl-Z ends a DOS file
			if grouped && len(dst) > 0 && isDigit(dst[len(dst)-1]) && countDigits(text) == 3 {
				continue
			}
			r = ' '
		}
		dst = utf8.AppendRune(dst, r)
	}
	return dst
}

// spreadsheetError matches cells such as #N/A and #DIV/0!, which are not comments.
var spreadsheetError = pattern(`^#(N/[AD]|NV\b|[A-Z/0]{3,8}[!?]|#+[,;\t]-?\d)`)

// cutComment removes the marker of a comment line, or a comment after a row.
func cutComment(text []byte) (rest []byte, comment bool) {
	if len(text) == 0 {
		return text, false
	}
	if b := text[0]; b == '%' || b == '!' || b == '#' && !spreadsheetError().Match(text) || bytes.HasPrefix(text, []byte("//")) {
		return trim(bytes.TrimLeft(text, "#%!/")), true
	}
	if i := bytes.IndexByte(text, '#'); i > 0 && isDigit(text[0]) && isSpace(text[i-1]) && !spreadsheetError().Match(text[i:]) {
		return trim(text[:i]), false
	}
	return text, false
}

// unwrap removes the brackets round a row of a printed list, and the quotes
// round a row that a spreadsheet held in a single cell.
func unwrap(text []byte) []byte {
	switch {
	case len(text) == 0:
	case text[0] == '{' || text[0] == '[':
		return bytes.TrimRight(bytes.TrimLeft(text, "{[ "), "}],; ")
	case text[0] == '"' && len(text) > 1 && bytes.IndexByte(text[1:], '"') == len(text)-2:
		return trim(text[1 : len(text)-1])
	}
	return text
}
