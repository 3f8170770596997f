package arrayfile

import (
	"compress/zlib"
	"encoding/binary"
	"errors"
	"io"
	"math"
)

// A .mat file is a header and then elements. Each has a tag, with its type and its length.
const (
	matHeader                = 128
	matMatrix, matCompressed = 14, 15
	// The classes of numeric arrays run from double to uint64.
	firstNumeric, lastNumeric = 6, 15
	complexFlag               = 1 << 11
)

// matNumbers gives the types of elements that hold numbers. MATLAB stores whole doubles
// in the smallest that fits.
var matNumbers = map[uint32]number{
	1: {kind: 'i', size: 1}, 2: {kind: 'u', size: 1}, 3: {kind: 'i', size: 2}, 4: {kind: 'u', size: 2},
	5: {kind: 'i', size: 4}, 6: {kind: 'u', size: 4}, 7: {kind: 'f', size: 4}, 9: {kind: 'f', size: 8},
	12: {kind: 'i', size: 8}, 13: {kind: 'u', size: 8}, 16: {kind: 'u', size: 1},
}

func listMAT(file *io.SectionReader, head []byte) (arrays []Array, err error) {
	if len(head) < matHeader {
		return nil, errDamaged
	}
	order := binary.ByteOrder(binary.LittleEndian)
	if string(head[126:]) == "MI" {
		order = binary.BigEndian
	}
	for at := int64(matHeader); at < file.Size() && len(arrays) < maxArrays; {
		top := &matReader{io.NewSectionReader(file, at, 8), order, nil}
		kind, length := top.word(), int64(top.word())
		if top.err != nil || at+8+length > file.Size() || kind != matMatrix && kind != matCompressed {
			return nil, errDamaged
		}
		from := at + 8
		open := func() *matReader {
			m := &matReader{buffered(io.NewSectionReader(file, from, length)), order, nil}
			if kind == matCompressed {
				if m.r, m.err = zlib.NewReader(m.r); m.word() != matMatrix {
					m.err = errDamaged
				}
				m.word()
			}
			return m
		}
		a, err := readMatrix(open)
		if err != nil {
			return nil, err
		}
		if at = from + length; a.Name != "" { // MATLAB's own records have none
			arrays = append(arrays, a)
		}
	}
	return arrays, nil
}

// matReader reads elements, and keeps its first error.
type matReader struct {
	r     io.Reader
	order binary.ByteOrder
	err   error
}

func (m *matReader) word() uint32 {
	var b [4]byte
	if m.err == nil {
		_, m.err = io.ReadFull(m.r, b[:])
	}
	return m.order.Uint32(b[:])
}

// element reads one that holds up to so many numbers, and returns how many it held.
func (m *matReader) element(most int, use func(i int, v float64)) (count int) {
	kind, length, unit := m.word(), 0, 8
	if kind>>16 != 0 { // a short one shares its tag's first word with its length
		kind, length, unit = kind&0xffff, int(kind>>16), 4
	} else {
		length = int(m.word())
	}
	t, known := matNumbers[kind]
	if t.order = m.order; m.err != nil || !known || length/t.size > most {
		m.err = errDamaged
		return 0
	}
	m.err = t.each(m.r, length/t.size, use)
	// The last element of a file may lack its padding.
	_, _ = io.CopyN(io.Discard, m.r, int64(-length&(unit-1)))
	return length / t.size
}

// heading reads what comes before a matrix's values.
func (m *matReader) heading() (a Array, isComplex bool) {
	flags, name := 0, []byte(nil)
	m.element(2, func(i int, v float64) { flags += int(v) * (1 - i) })
	if class := flags & 0xff; class < firstNumeric || class > lastNumeric {
		if a.Unusable = "text, cells, a struct or a sparse matrix"; class > lastNumeric {
			return a, false // an object, which has no shape here
		}
	}
	m.element(32, func(_ int, v float64) { a.Shape = append(a.Shape, int(max(0, min(v, maxLen)))) })
	m.element(4096, func(_ int, v float64) { name = append(name, byte(v)) })
	a.Name, a.Fortran = string(name), true
	return a, flags&complexFlag != 0
}

func readMatrix(open func() *matReader) (Array, error) {
	first := open()
	a, isComplex := first.heading()
	if first.err != nil {
		return a, errDamaged
	}
	a.values = func(dst []float64) (err error) {
		m, imaginary := open(), 0.0
		m.heading()
		count := m.element(len(dst), func(i int, v float64) { dst[i] = v })
		if isComplex {
			m.element(len(dst), func(_ int, v float64) { imaginary = max(imaginary, math.Abs(v)) })
			err = checkReal(a.Name, dst, imaginary)
		}
		if m.err != nil || count != len(dst) {
			return errDamaged
		}
		return errors.Join(err, drain(m.r))
	}
	return a, nil
}
