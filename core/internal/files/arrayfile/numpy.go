package arrayfile

import (
	"archive/zip"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"path"
	"strconv"
	"strings"
)

const npyMagic = "\x93NUMPY"

func listNPZ(file *io.SectionReader) (arrays []Array, err error) {
	archive, err := zip.NewReader(file, file.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, errDamaged
	}
	for _, member := range archive.File {
		name, isArray := strings.CutSuffix(path.Base(member.Name), ".npy")
		if !isArray || strings.HasPrefix(name, ".") || len(arrays) == maxArrays {
			continue
		}
		a, err := readNPY(name, func() (io.Reader, error) { return member.Open() })
		if err != nil {
			return nil, err
		}
		arrays = append(arrays, a)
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

func readNPY(name string, open func() (io.Reader, error)) (Array, error) {
	header, _, err := npyHeader(open)
	if err != nil {
		return Array{}, err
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
		return a, errDamaged
	}

	descr, _ := between("'descr':'", "'")
	descr += "   "
	t, parts := number{kind: descr[1], order: binary.LittleEndian}, 1
	if t.size, _ = strconv.Atoi(strings.TrimSpace(descr[2:])); descr[0] == '>' {
		t.order = binary.BigEndian
	}
	switch {
	case t.kind == 'U' && a.Shape == nil && t.size >= 0:
		a.Text, a.Shape, t.kind, t.size = true, []int{t.size}, 'u', 4
	case t.kind == 'c':
		t.kind, t.size, parts = 'f', t.size/2, 2
	}
	if !strings.ContainsRune("fiu", rune(t.kind)) || !t.valid() {
		a.Unusable = "objects, records, text or an unusual type of number"
	}
	a.values = func(dst []float64) error {
		_, r, err := npyHeader(open)
		imaginary := 0.0
		if err == nil {
			err = t.each(r, parts*len(dst), func(i int, v float64) {
				if i%parts == 0 {
					dst[i/parts] = v
				} else {
					imaginary = max(imaginary, math.Abs(v))
				}
			})
		}
		if err != nil {
			return err
		}
		if parts == 2 {
			err = checkReal(name, dst, imaginary)
		}
		return errors.Join(err, drain(r))
	}
	return a, nil
}
