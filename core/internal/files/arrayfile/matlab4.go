package arrayfile

import (
	"bytes"
	"encoding/binary"
	"io"
)

// A .mat file of version 4 has no header. Each matrix is five words, its name and its values.
const mat4Words = 20

// mat4Numbers lists the types of values, by the tens of a matrix's first word.
var mat4Numbers = []number{
	{kind: 'f', size: 8}, {kind: 'f', size: 4}, {kind: 'i', size: 4}, {kind: 'i', size: 2}, {kind: 'u', size: 2}, {kind: 'u', size: 1},
}

// mat4Matrix is what comes before a matrix's values.
type mat4Matrix struct {
	Array
	number
	// parts is 2 for a complex matrix, and start counts the bytes before its values.
	parts, start int
}

// mat4Heading reads the start of a matrix, and says whether it is one.
func mat4Heading(head []byte) (m mat4Matrix, ok bool) {
	if len(head) < mat4Words {
		return m, false
	}
	name, _, ended := bytes.Cut(head[mat4Words:], []byte{0})
	for machine, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		word := func(i int) int { return int(order.Uint32(head[4*i:])) }
		kind, rows, columns, imaginary, nameLength := word(0), word(1), word(2), word(3), word(4)
		precision, class := kind%1000/10, kind%10
		if kind/1000 != machine || precision >= len(mat4Numbers) || class > 2 || imaginary > 1 ||
			!ended || len(name) == 0 || len(name)+1 != nameLength {
			continue
		}
		m = mat4Matrix{number: mat4Numbers[precision], parts: 1 + imaginary, start: mat4Words + nameLength}
		m.Array = Array{Name: string(name), Shape: []int{rows, columns}, Fortran: true}
		m.order, m.Unusable = order, []string{"", "text", "a sparse matrix"}[class]
		return m, true
	}
	return m, false
}

func listMAT4(file *io.SectionReader) (arrays []*Array, err error) {
	for at := int64(0); at < file.Size() && len(arrays) < maxArrays; {
		head := make([]byte, 256)
		n, _ := file.ReadAt(head, at) // a short heading fails below
		m, ok := mat4Heading(head[:n])
		from, length := at+int64(m.start), int64(m.Len())*int64(m.parts*m.size)
		if at = from + length; !ok || at > file.Size() {
			return nil, errDamaged
		}
		m.Epsilon = m.epsilon()
		m.values = func(dst []float64) error {
			return m.fill(buffered(io.NewSectionReader(file, from, length)), m.Name, dst, m.parts, false)
		}
		arrays = append(arrays, &m.Array)
	}
	return arrays, nil
}
