package samplefile

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// source counts the bytes of a file, and fails after MaxBytes.
type source struct {
	r    io.Reader
	read int64
	size int64 // MaxBytes if unknown
	// section is the file, if it can be read anywhere.
	section *io.SectionReader
	err     error
}

func newSource(r io.Reader) (*source, error) {
	src := &source{r: r, size: MaxBytes}
	seeker, ok := r.(io.Seeker)
	if !ok {
		return src, nil
	}
	// A pipe has a Seek method that fails, and is read as a stream.
	if at, err := seeker.Seek(0, io.SeekCurrent); err == nil {
		if end, err := seeker.Seek(0, io.SeekEnd); err == nil {
			if _, err := seeker.Seek(at, io.SeekStart); err != nil {
				return nil, fmt.Errorf("cannot read the file: %w", err)
			}
			src.size = end - at
			if anywhere, ok := r.(io.ReaderAt); ok {
				src.section = io.NewSectionReader(anywhere, at, src.size)
			}
		}
	}
	if src.size > MaxBytes {
		return nil, errTooLarge
	}
	return src, nil
}

func (s *source) Read(p []byte) (int, error) {
	if s.err != nil {
		return 0, s.err
	}
	n, err := s.r.Read(p)
	s.read += int64(n)
	switch {
	case s.read > MaxBytes:
		s.err = errTooLarge
	case err == io.EOF:
		s.err = err
	case err != nil:
		s.err = fmt.Errorf("cannot read the file: %w", err)
	}
	return n, s.err
}

// whole returns the file for reading anywhere. A stream, of which rest has all, is held in memory.
func (s *source) whole(rest io.Reader, opt Options) (*io.SectionReader, error) {
	if s.section != nil {
		return s.section, nil
	}
	most := int64(cmp.Or(opt.MaxBytes/4, MaxBytes))
	data, err := io.ReadAll(io.LimitReader(rest, most+1))
	if int64(len(data)) > most {
		return nil, fmt.Errorf("its arrays %w", ErrMemory)
	}
	return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))), err
}

const saveAsText = "save the table as text (CSV)"

var binaryFormats = []struct{ magic, name, remedy string }{
	{"CDF\x01", "a NetCDF file", saveAsText},
	{"CDF\x02", "a NetCDF file", saveAsText},
	{"\xd0\xcf\x11\xe0", "an Excel .xls workbook", saveAsText},
	{"\x1f\x8b", "compressed with gzip", "unpack it first"},
	{"%PDF-", "a PDF document", saveAsText},
}

// decode turns UTF-16 and UTF-32 into UTF-8, and passes other text through.
// Legacy code pages need no tables, since they all write numbers in ASCII.
func decode(src io.Reader) (io.Reader, error) {
	r := bufio.NewReader(src)
	head, err := r.Peek(4096)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	for _, f := range binaryFormats {
		if bytes.HasPrefix(head, []byte(f.magic)) {
			return nil, fmt.Errorf("the file is not text but %s; %s", f.name, f.remedy)
		}
	}
	if enc := wideEncoding(head); enc != nil {
		return enc.NewDecoder().Reader(r), nil
	}
	if bytes.IndexByte(head, 0) >= 0 {
		return nil, errors.New("the file is not text but binary data; " + saveAsText)
	}
	return r, nil
}

// Text returns a short file's text, from UTF-8, UTF-16, UTF-32 or else Windows-1252.
func Text(data []byte) (string, error) {
	if wide := wideEncoding(data); wide != nil {
		text, err := wide.NewDecoder().Bytes(data)
		return string(text), err
	}
	for _, f := range binaryFormats {
		if bytes.HasPrefix(data, []byte(f.magic)) {
			return "", fmt.Errorf("the file is not text but %s; save it as plain text", f.name)
		}
	}
	switch {
	case bytes.IndexByte(data, 0) >= 0, bytes.HasPrefix(data, []byte(`{\rtf`)):
		return "", errors.New("the file is not plain text; save it as plain text")
	case utf8.Valid(data):
		return string(data), nil
	}
	text, err := charmap.Windows1252.NewDecoder().Bytes(data)
	return string(text), err
}

// wideEncoding recognises UTF-16 and UTF-32 by the byte-order mark, or else by
// where the zero bytes of ASCII characters fall. It returns nil for other text.
func wideEncoding(head []byte) encoding.Encoding {
	var zeros [4]int
	for i, b := range head {
		if b == 0 {
			zeros[i%4]++
		}
	}
	pattern := ""
	for _, n := range zeros {
		if 8*n > len(head) {
			pattern += "0"
		} else {
			pattern += "x"
		}
	}
	for _, e := range []struct {
		mark, pattern string
		encoding      encoding.Encoding
	}{
		{"\xff\xfe\x00\x00", "x000", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
		{"\x00\x00\xfe\xff", "000x", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
		{"\xff\xfe", "x0x0", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
		{"\xfe\xff", "0x0x", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
	} {
		if pattern == e.pattern || bytes.HasPrefix(head, []byte(e.mark)) {
			return e.encoding
		}
	}
	return nil
}
