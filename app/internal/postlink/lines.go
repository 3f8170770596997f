package postlink

import (
	"bytes"
	"encoding/binary"
)

// Go keeps the file and the line of every instruction, and no linker flag drops them. They are a
// twentieth of the download. Without them a stack trace in a browser still names its functions.

// tablesStart begins runtime.pcHeader: its magic, and the sizes of an instruction and a pointer.
const tablesStart = "\xf1\xff\xff\xff\x00\x00\x01\x08"

// The offsets of fields in runtime.pcHeader, and in runtime._func.
const (
	functionCountAt, fileNamesAt, valueTablesAt, functionsAt = 8, 40, 56, 64

	stackTableAt, fileTableAt, lineTableAt, dataCountAt, firstLineAt, dataTablesAt = 16, 20, 24, 28, 36, 44
)

// dropLines zeroes the tables of files and lines in a piece of Go's data. It leaves alone one
// that does not hold them whole.
func dropLines(data []byte) {
	start := bytes.Index(data, []byte(tablesStart))
	if start < 0 {
		return
	}
	tables := bytes.Clone(data[start:])
	defer func() {
		if recover() == nil { // else an offset lay outside
			copy(data[start:], tables)
		}
	}()
	word := func(b []byte, at int) int { return int(binary.LittleEndian.Uint32(b[at:])) }
	functions := tables[word(tables, functionsAt):]
	values := tables[word(tables, valueTablesAt):word(tables, functionsAt)]
	needed := make([]byte, len(values))
	keep := func(at int) { copy(needed[at:], values[at:at+tableLength(values[at:])]) }
	for i := range word(tables, functionCountAt) {
		function := functions[word(functions, 8*i+4):]
		keep(word(function, stackTableAt))
		for k := range word(function, dataCountAt) {
			keep(word(function, dataTablesAt+4*k))
		}
		for _, at := range []int{fileTableAt, lineTableAt, firstLineAt} {
			clear(function[at : at+4])
		}
	}
	copy(values, needed)
	clear(tables[word(tables, fileNamesAt):word(tables, valueTablesAt)])
}

// tableLength returns that of a list of pairs of varints, which ends at a later pair that starts with zero.
func tableLength(table []byte) int {
	c := &cursor{rest: table}
	for first := true; (c.number() != 0 || first) && !c.short; first = false {
		c.number()
	}
	return len(table) - len(c.rest)
}
