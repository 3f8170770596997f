package arrayfile

import (
	"archive/zip"
	"cmp"
	"encoding/binary"
	"errors"
	"io"
	"path"
	"strconv"
	"strings"
)

const npyMagic = "\x93NUMPY"

func listNPY(file *io.SectionReader) ([]*Array, error) {
	return readNPY("array", func() (io.Reader, error) { return io.NewSectionReader(file, 0, file.Size()), nil })
}

func listNPZ(file *io.SectionReader) (arrays []*Array, err error) {
	archive, err := zip.NewReader(file, file.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, errDamaged
	}
	for _, member := range archive.File {
		name, isArray := strings.CutSuffix(member.Name, ".npy")
		if !isArray || strings.HasPrefix(path.Base(name), ".") || len(arrays) >= maxArrays {
			continue
		}
		found, err := readNPY(name, func() (io.Reader, error) { return member.Open() })
		if err != nil { // the trajectory may not need it
			found = []*Array{{Name: name, Unusable: "damaged data"}}
		}
		arrays = append(arrays, found...)
	}
	if arrays == nil {
		return nil, errors.New("the file is a zip archive with no NumPy array in it, such as .xlsx or .ods; " +
			"save the table as text (CSV)")
	}
	return arrays, nil
}

// npyHeader opens a .npy, and returns its header and the rest of it.
func npyHeader(open func() (io.Reader, error)) (header string, rest io.Reader, err error) {
	r, err := open()
	if err != nil {
		return "", nil, errDamaged
	}
	r = buffered(r)
	start := make([]byte, 12) // the magic, the version, and a length of two or four bytes
	if _, err := io.ReadFull(r, start); err != nil || string(start[:6]) != npyMagic {
		return "", nil, errDamaged
	}
	length, begun := int(binary.LittleEndian.Uint32(start[8:])), ""
	if start[6] == 1 {
		length, begun = length&0xffff-2, string(start[10:])
	}
	text := make([]byte, max(0, min(length, 1<<16)))
	if _, err := io.ReadFull(r, text); err != nil || len(text) != length {
		return "", nil, errDamaged
	}
	return strings.NewReplacer(" ", "", `"`, "'").Replace(begun + string(text)), r, nil
}

// readNPY returns the array in a .npy or, if it holds records, one for each of their fields.
func readNPY(name string, open func() (io.Reader, error)) (arrays []*Array, err error) {
	header, _, err := npyHeader(open)
	if err != nil {
		return nil, err
	}
	between := func(before, after string) (string, bool) {
		_, rest, found := strings.Cut(header, before)
		value, _, closed := strings.Cut(rest, after)
		return value, found && closed
	}
	a := Array{Name: name, Fortran: strings.Contains(header, "'fortran_order':True")}
	shape, found := between("'shape':(", ")")
	for text := range strings.FieldsFuncSeq(shape, func(c rune) bool { return c == ',' || c == 'L' }) {
		length, err := strconv.Atoi(text)
		found, a.Shape = found && err == nil && length >= 0, append(a.Shape, length)
	}
	if !found || len(a.Shape) > 32 {
		return nil, errDamaged
	}

	fields, isRecord := between("'descr':[('", "')]")
	if !isRecord {
		descr, _ := between("'descr':'", "'")
		fields = "','" + descr
	}
	recordSize := 0
	for field := range strings.SplitSeq(fields, "'),('") {
		label, descr, _ := strings.Cut(field, "','")
		t, count := npyType(descr)
		if count == 0 {
			a.Unusable = "objects, or an unusual type of number"
			return []*Array{&a}, nil
		}
		column, offset := a, recordSize
		if recordSize += count * t.size; isRecord {
			column.Name += "." + label
		}
		parts := count
		if kind := descr[1]; kind == 'U' || kind == 'S' {
			column.Text, column.Unusable, parts = count, "text", 1
		}
		if column.Epsilon = t.epsilon(); !t.valid() {
			column.Unusable = "an unusual type of number"
		} else {
			column.values = func(dst []float64) error {
				_, r, err := npyHeader(open)
				if err != nil {
					return err
				}
				own := &fieldReader{r: r, skip: offset, size: count * t.size, stride: recordSize}
				return cmp.Or(t.fill(own, column.Name, dst, parts, true), drain(r))
			}
		}
		arrays = append(arrays, &column)
	}
	return arrays, nil
}

// npyType reads a description such as <f8, and returns how many numbers of which type an element is.
// A complex number is two, and a string has one for each character. The count is zero if its size is unknown.
func npyType(descr string) (t number, count int) {
	if len(descr) < 3 {
		return t, 0
	}
	size, err := strconv.Atoi(descr[2:])
	if t, count = (number{descr[1], size, binary.LittleEndian}), 1; descr[0] == '>' {
		t.order = binary.BigEndian
	}
	switch {
	case err != nil || size < 1 || size > 1<<30 || t.kind == 'O':
		return t, 0
	case t.kind == 'U':
		t.kind, t.size, count = 'u', 4, size
	case t.kind == 'S':
		t.kind, t.size, count = 'u', 1, size
	case t.kind == 'c':
		t.kind, t.size, count = 'f', size/2, 2
	}
	return t, count
}

// fieldReader reads one field of every record: size bytes in each stride. skip counts the bytes
// before its next part, and left those that remain of the present one.
type fieldReader struct {
	r                        io.Reader
	skip, left, size, stride int
}

func (f *fieldReader) Read(p []byte) (int, error) {
	if f.size == f.stride {
		return f.r.Read(p)
	}
	if f.left == 0 {
		if _, err := io.CopyN(io.Discard, f.r, int64(f.skip)); err != nil {
			return 0, err
		}
		f.skip, f.left = f.stride-f.size, f.size
	}
	n, err := f.r.Read(p[:min(len(p), f.left)])
	f.left -= n
	return n, err
}
