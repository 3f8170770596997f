// Package wat assembles the part of the WebAssembly text format that the SIMD
// kernel is written in: a module of functions without results, over one imported
// memory, in folded (S-expression) form. What the kernel does not use is an error.
//
// It is written by hand because no Go library assembles SIMD instructions, and
// building the site must need no tool but Go. It does not check types: the
// browser does that when it compiles the module.
package wat

import (
	"cmp"
	"encoding/binary"
	"errors"
	"slices"
	"strconv"
	"strings"
	"text/template"
)

// Assemble translates the text of a module to the binary format, twice: as it stands, and for
// hosts without relaxed SIMD, with a product and a sum for each multiply-add.
func Assemble(source string) (fused, unfused []byte, err error) {
	top, err := expand(source)
	if err != nil {
		return nil, nil, err
	}
	if len(top) != 1 || !top[0].is("module") {
		return nil, nil, errors.New("the text must be exactly one (module ...)")
	}
	var m module
	fused = m.encode(top[0].args)
	unfuse(top)
	unfused = m.encode(top[0].args)
	return fused, unfused, m.fault
}

// expand parses a text that may repeat parts of itself as a text/template. There, list makes
// a list of numbers, and bytes gives the size of so many float64.
func expand(source string) ([]node, error) {
	parsed, err := template.New("text").Funcs(template.FuncMap{
		"list":  func(numbers ...int) []int { return numbers },
		"bytes": func(count int) int { return 8 * count },
	}).Parse(source)
	if err != nil {
		return nil, err
	}
	var text strings.Builder
	if err := parsed.Execute(&text, nil); err != nil {
		return nil, err
	}
	return parse(text.String())
}

func unfuse(nodes []node) {
	for i, n := range nodes {
		if unfuse(n.args); n.is(multiplyAdd) && len(n.args) == 3 {
			product := n
			product.text, product.args = "f64x2.mul", n.args[:2]
			nodes[i].text, nodes[i].args = "f64x2.add", []node{product, n.args[2]}
		}
	}
}

// module holds what the functions of a module share.
type module struct {
	names []string // of the functions; "" where one has none
	// fault is the first that was found. Assembling goes on after it, to no use.
	fault error
}

func (m *module) refuse(n node, format string, a ...any) {
	m.fault = cmp.Or(m.fault, n.errorf(format, a...))
}

// encode returns the module whose fields are given.
func (m *module) encode(fields []node) []byte {
	const functionType, functionKind, memoryKind, noMaximum = 0x60, 0, 2, 0
	var types, imports, signatures, exports, bodies [][]byte
	var functions []*function
	m.names = nil
	for _, field := range fields {
		switch name, args := cutName(field.args); {
		case field.is("import") && len(args) == 3 && args[2].is("memory") && len(args[2].args) == 1:
			pages := unsigned(int(m.integer(args[2].args[0])))
			imports = append(imports, slices.Concat(m.name(args[0]), m.name(args[1]), []byte{memoryKind, noMaximum}, pages))
		case !field.is("func"):
			m.refuse(field, `%q is not supported: use func, and import only a memory, as in (import "go" "mem" (memory 0))`, field.text)
		case name != "" && slices.Contains(m.names, name):
			m.refuse(field, "%s is declared twice: rename one", name)
		default:
			index := unsigned(len(functions))
			if len(args) > 0 && args[0].is("export") && len(args[0].args) == 1 {
				exports, args = append(exports, slices.Concat(m.name(args[0].args[0]), []byte{functionKind}, index)), args[1:]
			}
			f := &function{module: m, body: args}
			types = append(types, slices.Concat([]byte{functionType}, sized(f.declare("param")), vector(nil)))
			signatures = append(signatures, index) // each function has a type of its own
			functions, m.names = append(functions, f), append(m.names, name)
		}
	}
	for _, f := range functions { // a body waits until all names are known
		bodies = append(bodies, sized(f.encode()))
	}
	out := []byte("\x00asm\x01\x00\x00\x00")
	for id, entries := range [][][]byte{1: types, 2: imports, 3: signatures, 7: exports, 10: bodies} {
		if len(entries) > 0 {
			out = slices.Concat(out, []byte{byte(id)}, sized(vector(entries)))
		}
	}
	return out
}

// name encodes a string.
func (m *module) name(atom node) []byte {
	text, err := strconv.Unquote(atom.text)
	if err != nil {
		m.refuse(atom, `%s is not a string: write it as in "name"`, atom.text)
	}
	return sized([]byte(text))
}

func (m *module) integer(atom node) int32 {
	value, err := strconv.ParseInt(atom.text, 10, 32)
	if err != nil {
		m.refuse(atom, "%q is not a 32-bit integer in decimal", atom.text)
	}
	return int32(value)
}

// unsigned encodes n as unsigned LEB128, which is Go's uvarint.
func unsigned(n int) []byte { return binary.AppendUvarint(nil, uint64(n)) }

// signed encodes n as signed LEB128, which is not Go's zig-zag varint.
func signed(n int32) []byte {
	var out []byte
	for ; n < -64 || n > 63; n >>= 7 {
		out = append(out, byte(n)|0x80)
	}
	return append(out, byte(n)&0x7f)
}

// sized puts the length in front of b.
func sized(b []byte) []byte { return append(unsigned(len(b)), b...) }

// vector puts the count in front of the entries.
func vector(entries [][]byte) []byte {
	return append(unsigned(len(entries)), slices.Concat(entries...)...)
}
