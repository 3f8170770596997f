package arrayfile

import (
	"cmp"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
)

// A .mat file of version 5 to 7 is a header and then elements. Each has a tag, with its type and its length.
const (
	matHeader                = 128
	matMatrix, matCompressed = 14, 15
	complexFlag              = 1 << 11
	// maxDepth bounds how deep structs and cells are searched.
	maxDepth = 16
)

// The classes of matrices. The numeric ones run from double to uint64.
const (
	cellClass, structClass, textClass, sparseClass = 1, 2, 4, 5
	doubleClass, singleClass, uint64Class          = 6, 7, 15
	opaqueClass                                    = 17
)

// matNumbers gives the types of elements that hold numbers. MATLAB stores whole doubles
// in the smallest that fits.
var matNumbers = map[uint32]number{
	1: {kind: 'i', size: 1}, 2: {kind: 'u', size: 1}, 3: {kind: 'i', size: 2}, 4: {kind: 'u', size: 2},
	5: {kind: 'i', size: 4}, 6: {kind: 'u', size: 4}, 7: {kind: 'f', size: 4}, 9: {kind: 'f', size: 8},
	12: {kind: 'i', size: 8}, 13: {kind: 'u', size: 8}, 16: {kind: 'u', size: 1},
}

// matOrder returns the byte order that a header ends with, after its version, or nil if it is no header.
func matOrder(head []byte) binary.ByteOrder {
	ends := map[string]binary.ByteOrder{"\x00\x01IM": binary.LittleEndian, "\x01\x00MI": binary.BigEndian}
	if len(head) < matHeader {
		return nil
	}
	return ends[string(head[matHeader-4:matHeader])]
}

func listMAT(file *io.SectionReader) (arrays []*Array, err error) {
	head := make([]byte, matHeader)
	n, _ := file.ReadAt(head, 0)
	order := matOrder(head[:n])
	if order == nil {
		return nil, errDamaged
	}
	for at := int64(matHeader); at < file.Size() && len(arrays) < maxArrays; {
		top := &matReader{r: io.NewSectionReader(file, at, 8), order: order}
		kind, length := top.word(), int64(top.word())
		if top.err != nil || at+8+length > file.Size() || kind != matMatrix && kind != matCompressed {
			return nil, errDamaged
		}
		from := at + 8
		var open func() *matReader
		open = func() *matReader {
			m := &matReader{r: buffered(io.NewSectionReader(file, from, length)), order: order, reopen: open}
			if kind == matCompressed {
				if m.r, m.err = zlib.NewReader(m.r); m.word() != matMatrix {
					m.err = errDamaged
				}
				m.word()
			}
			return m
		}
		m := open()
		if arrays, at = m.list(arrays, "", 0), from+length; m.err != nil {
			return nil, errDamaged
		}
	}
	return arrays, nil
}

// matReader reads the elements of one variable, and keeps its first error.
type matReader struct {
	r     io.Reader
	order binary.ByteOrder
	err   error
	// at counts the bytes that have been read. A packed variable cannot seek, so reopen starts it again.
	at     int64
	reopen func() *matReader
}

func (m *matReader) Read(p []byte) (int, error) {
	n, err := m.r.Read(p)
	m.at += int64(n)
	return n, err
}

func (m *matReader) skipTo(at int64) {
	if m.err == nil {
		_, m.err = io.CopyN(io.Discard, m, at-m.at)
	}
}

func (m *matReader) word() uint32 {
	var b [4]byte
	if m.err == nil {
		_, m.err = io.ReadFull(m, b[:])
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
	m.err = t.each(m, length/t.size, use)
	// The last element of a file may lack its padding.
	_, _ = io.CopyN(io.Discard, m, int64(-length&(unit-1)))
	return length / t.size
}

// text reads an element that holds characters.
func (m *matReader) text() string {
	var text []byte
	m.element(1<<20, func(_ int, v float64) { text = append(text, byte(v)) })
	return string(text)
}

// list reads a matrix as far as its values, and appends it or, for a struct or a cell array,
// the matrices inside it. Only a variable has a name of its own; the others are given a path.
func (m *matReader) list(arrays []*Array, path string, depth int) []*Array {
	flags, a := 0, &Array{Fortran: true}
	m.element(2, func(i int, v float64) { flags += int(v) * (1 - i) })
	class := flags & 0xff
	if class != opaqueClass {
		m.element(32, func(_ int, v float64) { a.Shape = append(a.Shape, int(max(0, min(v, maxLen)))) })
	}
	a.Name = cmp.Or(path, m.text())
	switch start := m.at; {
	case a.Name == "" || m.err != nil: // MATLAB's own records have no name
		return arrays
	case (class == cellClass || class == structClass) && depth < maxDepth:
		return m.listMembers(arrays, a, class, depth)
	case class < doubleClass || class > uint64Class:
		a.Unusable = cmp.Or(map[int]string{textClass: "text", sparseClass: "a sparse matrix"}[class], "an object, such as a table")
	default:
		a.Epsilon = map[int]float64{doubleClass: 0x1p-52, singleClass: 0x1p-23}[class]
		a.values = func(dst []float64) error { return m.reopen().values(start, a.Name, dst, flags&complexFlag != 0) }
	}
	return append(arrays, a)
}

// listMembers appends the cells of a cell array, or the fields of each element of a struct.
func (m *matReader) listMembers(arrays []*Array, parent *Array, class, depth int) []*Array {
	fields, index := []string{""}, "{%d}"
	if class == structClass {
		width := 1
		m.element(1, func(_ int, v float64) { width = int(max(1, min(v, 1<<20))) })
		fields, index = nil, "(%d)"
		for name := range slices.Chunk([]byte(m.text()), width) {
			fields = append(fields, "."+strings.TrimRight(string(name), "\x00"))
		}
	}
	end := m.at
	for i := 0; i < parent.Len()*len(fields) && m.err == nil && len(arrays) < maxArrays; i++ {
		path := parent.Name
		if class == cellClass || parent.Len() > 1 {
			path += fmt.Sprintf(index, 1+i/len(fields))
		}
		if m.skipTo(end); m.word() != matMatrix {
			m.err = errDamaged
		}
		length := int64(m.word())
		if end = m.at + length; length > 0 { // an empty member has a tag alone
			arrays = m.list(arrays, path+fields[i%len(fields)], depth+1)
		}
	}
	return arrays
}

// values reads those of the matrix whose heading ends at start.
func (m *matReader) values(start int64, name string, dst []float64, isComplex bool) error {
	m.skipTo(start)
	count, imaginary := m.element(len(dst), func(i int, v float64) { dst[i] = v }), 0.0
	if isComplex {
		m.element(len(dst), func(_ int, v float64) { imaginary = max(imaginary, math.Abs(v)) })
	}
	if m.err != nil || count != len(dst) {
		return errDamaged
	}
	return cmp.Or(drain(m.r), checkReal(name, dst, imaginary))
}
