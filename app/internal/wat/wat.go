// Package wat assembles the part of the WebAssembly text format that the SIMD
// kernel is written in: a module of functions without results, over one imported
// memory, in folded (S-expression) form. What the kernel does not use is an error.
//
// It is written by hand because no Go library assembles SIMD instructions, and
// building the site must need no tool but Go. It does not check types: the
// browser does that when it compiles the module.
package wat

import (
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
	if fused, err = assemble(top); err != nil {
		return nil, nil, err
	}
	unfuse(top)
	unfused, err = assemble(top)
	return fused, unfused, err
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

func assemble(top []node) ([]byte, error) {
	if len(top) != 1 || !top[0].is("module") {
		return nil, errors.New("the text must be exactly one (module ...)")
	}

	var m module
	_, fields := cutName(top[0].args)
	for _, field := range fields {
		var err error
		switch {
		case field.is("import"):
			err = m.importMemory(field)
		case field.is("func"):
			err = m.declare(field)
		default:
			err = field.errorf("%q is not supported in a module: use import and func", field.text)
		}
		if err != nil {
			return nil, err
		}
	}
	return m.encode()
}

// module gathers the encoded entries of each section.
type module struct {
	types, imports, signatures, exports [][]byte

	functions []*function
	names     []string // of the functions; "" where one has none
}

// importMemory reads (import "module" "name" (memory pages)).
func (m *module) importMemory(n node) error {
	if len(n.args) == 3 && n.args[2].is("memory") {
		from, fromOK := n.args[0].quoted()
		name, nameOK := n.args[1].quoted()
		_, limits := cutName(n.args[2].args)
		if fromOK && nameOK && len(limits) == 1 {
			if pages, err := strconv.ParseUint(limits[0].text, 10, 16); err == nil {
				const memoryKind, noMaximum = 2, 0
				entry := slices.Concat(sized([]byte(from)), sized([]byte(name)), []byte{memoryKind, noMaximum})
				m.imports = append(m.imports, binary.AppendUvarint(entry, pages))
				return nil
			}
		}
	}
	return n.errorf(`only a memory can be imported: write (import "module" "name" (memory 0))`)
}

// declare reads the head of a function. Its body waits until all names are known.
func (m *module) declare(n node) error {
	name, args := cutName(n.args)
	if name != "" && slices.Contains(m.names, name) {
		return n.errorf("%s is declared twice: rename one", name)
	}
	for ; len(args) > 0 && args[0].is("export"); args = args[1:] {
		if err := m.export(args[0], len(m.functions)); err != nil {
			return err
		}
	}
	f, err := newFunction(m, args)
	if err != nil {
		return err
	}

	const functionType = 0x60
	m.signatures = append(m.signatures, unsigned(len(m.types))) // each function has a type of its own
	m.types = append(m.types, slices.Concat([]byte{functionType}, sized(f.params), vector(nil)))
	m.functions = append(m.functions, f)
	m.names = append(m.names, name)
	return nil
}

func (m *module) export(n node, function int) error {
	if len(n.args) == 1 {
		if name, ok := n.args[0].quoted(); ok {
			const functionKind = 0
			m.exports = append(m.exports, slices.Concat(sized([]byte(name)), []byte{functionKind}, unsigned(function)))
			return nil
		}
	}
	return n.errorf(`an export takes one name: write (export "name")`)
}

func (m *module) encode() ([]byte, error) {
	var bodies [][]byte
	for _, f := range m.functions {
		body, err := f.encode()
		if err != nil {
			return nil, err
		}
		bodies = append(bodies, sized(body))
	}

	out := []byte("\x00asm\x01\x00\x00\x00")
	sections := [][][]byte{1: m.types, 2: m.imports, 3: m.signatures, 7: m.exports, 10: bodies}
	for id, entries := range sections {
		if len(entries) > 0 {
			out = slices.Concat(out, []byte{byte(id)}, sized(vector(entries)))
		}
	}
	return out, nil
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
