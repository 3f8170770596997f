package wat

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
	"strconv"
	"strings"
)

// function assembles one func.
type function struct {
	module                  *module
	params, results, locals []byte   // value types
	variables               []string // the names of the params, then of the locals
	labels                  []string // of the enclosing blocks, innermost first
	body                    []node
	code                    []byte
}

// newFunction reads the params, results and locals that args start with.
func newFunction(m *module, args []node) (*function, error) {
	f := &function{module: m}
	for _, part := range []struct {
		keyword string
		types   *[]byte
	}{{"param", &f.params}, {"result", &f.results}, {"local", &f.locals}} {
		for ; len(args) > 0 && args[0].is(part.keyword); args = args[1:] {
			name, types := cutName(args[0].args)
			if name != "" && (len(types) != 1 || slices.Contains(f.variables, name)) {
				return nil, args[0].errorf("declare %s once, with one type", name)
			}
			for _, t := range types {
				code, ok := valueTypes[t.text]
				if !ok {
					return nil, t.errorf("unknown type %q: use i32, f64 or v128", t.text)
				}
				*part.types = append(*part.types, code)
				if part.keyword != "result" {
					f.variables = append(f.variables, name)
				}
			}
		}
	}
	f.body = args
	return f, nil
}

func (f *function) encode() ([]byte, error) {
	var runs [][]byte // of locals of one type
	for rest := f.locals; len(rest) > 0; {
		count := 1
		for count < len(rest) && rest[count] == rest[0] {
			count++
		}
		runs = append(runs, append(unsigned(count), rest[0]))
		rest = rest[count:]
	}
	f.code = vector(runs)
	if err := f.emitAll(f.body); err != nil {
		return nil, err
	}
	return append(f.code, endOpcode), nil
}

func (f *function) emitAll(instructions []node) error {
	for _, n := range instructions {
		if err := f.emit(n); err != nil {
			return err
		}
	}
	return nil
}

// emit writes a folded instruction: its operands first, then itself.
func (f *function) emit(n node) error {
	if !n.list {
		return n.errorf("%q stands alone: write each instruction in parentheses", n.text)
	}
	if _, ok := blockOpcodes[n.text]; ok {
		return f.emitBlock(n)
	}
	op, ok := opcodes[n.text]
	if !ok {
		return n.errorf("unknown instruction %q: correct it, or add it to the assembler's table of opcodes", n.text)
	}

	atoms := 0
	for atoms < len(n.args) && !n.args[atoms].list {
		atoms++
	}
	constant, err := f.immediate(n, op.immediate, n.args[:atoms])
	if err != nil {
		return err
	}
	if err := f.emitAll(n.args[atoms:]); err != nil {
		return err
	}
	if shape, _, _ := strings.Cut(n.text, "."); shape == "v128" || strings.Contains(shape, "x") {
		f.code = append(append(f.code, simdPrefix), unsigned(op.code)...)
	} else {
		f.code = append(f.code, byte(op.code))
	}
	f.code = append(f.code, constant...)
	return nil
}

// emitBlock writes (block ...), (loop ...) or (if condition (then ...) (else ...)).
func (f *function) emitBlock(n node) error {
	label, body := cutName(n.args)
	result := byte(noResult)
	if len(body) > 0 && body[0].is("result") {
		types := body[0].args
		if len(types) != 1 || valueTypes[types[0].text] == 0 {
			return body[0].errorf("a block has one result: use i32, f64 or v128")
		}
		result, body = valueTypes[types[0].text], body[1:]
	}

	var otherwise []node
	if n.text == "if" {
		if last := len(body) - 1; last >= 0 && body[last].is("else") {
			otherwise, body = body[last].args, body[:last]
		}
		last := len(body) - 1
		if last < 0 || !body[last].is("then") {
			return n.errorf("an if needs a then: write (if condition (then ...) (else ...))")
		}
		if err := f.emitAll(body[:last]); err != nil {
			return err
		}
		body = body[last].args
	}

	f.code = append(f.code, blockOpcodes[n.text], result)
	f.labels = slices.Insert(f.labels, 0, label)
	if err := f.emitAll(body); err != nil {
		return err
	}
	if len(otherwise) > 0 {
		f.code = append(f.code, elseOpcode)
		if err := f.emitAll(otherwise); err != nil {
			return err
		}
	}
	f.labels = f.labels[1:]
	f.code = append(f.code, endOpcode)
	return nil
}

// immediate encodes the atoms that follow the name of the instruction n.
func (f *function) immediate(n node, kind immediate, atoms []node) ([]byte, error) {
	switch {
	case kind == memory4:
		return memoryAccess(atoms, 4)
	case kind == memory8:
		return memoryAccess(atoms, 8)
	case kind == memory16:
		return memoryAccess(atoms, 16)
	case kind == none && len(atoms) == 0:
		return nil, nil
	case kind == none:
		return nil, n.errorf("%s takes no constant: put its operands in parentheses", n.text)
	case len(atoms) != 1:
		return nil, n.errorf("%s takes one name or number, not %d", n.text, len(atoms))
	}

	atom := atoms[0]
	switch kind {
	case localIndex:
		return lookUp(atom, f.variables, "param or local")
	case labelDepth:
		return lookUp(atom, f.labels, "enclosing label")
	case functionIndex:
		return lookUp(atom, f.module.names, "function")
	case laneIndex:
		return lookUp(atom, make([]string, 2), "lane")
	case int32Value:
		value, ok := integer(atom.text)
		if !ok || value < math.MinInt32 || value > math.MaxUint32 {
			return nil, atom.errorf("%q is not a 32-bit integer", atom.text)
		}
		return signed(int32(value)), nil
	default:
		value, err := strconv.ParseFloat(atom.text, 64)
		if err != nil {
			return nil, atom.errorf("%q is not a 64-bit float", atom.text)
		}
		return binary.LittleEndian.AppendUint64(nil, math.Float64bits(value)), nil
	}
}

// lookUp encodes the position in names of a $name or an index.
func lookUp(atom node, names []string, what string) ([]byte, error) {
	index, numeric := integer(atom.text)
	if !numeric {
		index = int64(slices.Index(names, atom.text))
	}
	if index < 0 || index >= int64(len(names)) {
		return nil, atom.errorf("there is no %s %s", what, atom.text)
	}
	return unsigned(int(index)), nil
}

// memoryAccess encodes the alignment and offset of an access of width bytes.
func memoryAccess(atoms []node, width int64) ([]byte, error) {
	align, offset := width, int64(0)
	for _, atom := range atoms {
		key, text, _ := strings.Cut(atom.text, "=")
		value, ok := integer(text)
		switch {
		case ok && key == "offset" && value >= 0 && value <= math.MaxUint32:
			offset = value
		case ok && key == "align" && value > 0 && width%value == 0:
			align = value
		default:
			return nil, atom.errorf("%q is neither offset=N nor align=N with N dividing %d", atom.text, width)
		}
	}
	return binary.AppendUvarint(unsigned(bits.TrailingZeros64(uint64(align))), uint64(offset)), nil
}

// integer reads a decimal or hexadecimal integer. Unlike in Go, 010 is ten.
func integer(text string) (int64, bool) {
	base := 10
	if strings.Contains(text, "0x") {
		base = 0
	}
	value, err := strconv.ParseInt(strings.ReplaceAll(text, "_", ""), base, 64)
	return value, err == nil
}
