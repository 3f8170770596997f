package wat

import (
	"slices"
	"strconv"
	"strings"
)

// function assembles one func.
type function struct {
	module         *module
	params, locals []byte   // value types
	variables      []string // the names of the params, then of the locals
	labels         []string // of the enclosing blocks, innermost first
	body           []node
	code           []byte
}

// newFunction reads the params and locals that args start with.
func newFunction(m *module, args []node) (*function, error) {
	f := &function{module: m}
	for _, part := range []struct {
		keyword string
		types   *[]byte
	}{{"param", &f.params}, {"local", &f.locals}} {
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
				f.variables = append(f.variables, name)
			}
		}
	}
	f.body = args
	return f, nil
}

func (f *function) encode() ([]byte, error) {
	var runs [][]byte // of one local each
	for _, local := range f.locals {
		runs = append(runs, []byte{1, local})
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

// emitBlock writes (block ...), (loop ...) or (if condition (then ...)).
func (f *function) emitBlock(n node) error {
	label, body := cutName(n.args)
	if n.text == "if" {
		last := len(body) - 1
		if last < 0 || !body[last].is("then") {
			return n.errorf("an if needs a then: write (if condition (then ...))")
		}
		if err := f.emitAll(body[:last]); err != nil {
			return err
		}
		body = body[last].args
	}

	f.code = append(f.code, blockOpcodes[n.text], noResult)
	f.labels = slices.Insert(f.labels, 0, label)
	if err := f.emitAll(body); err != nil {
		return err
	}
	f.labels = f.labels[1:]
	f.code = append(f.code, endOpcode)
	return nil
}

// immediate encodes the atoms that follow the name of the instruction n.
func (f *function) immediate(n node, kind immediate, atoms []node) ([]byte, error) {
	switch {
	case kind == memory8 || kind == memory16:
		return memoryAccess(atoms, kind)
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
		return lookUp(atom, []string{"0", "1"}, "lane")
	}
	value, err := strconv.ParseInt(atom.text, 10, 32)
	if err != nil {
		return nil, atom.errorf("%q is not a 32-bit integer in decimal", atom.text)
	}
	return signed(int32(value)), nil
}

// lookUp encodes the position of a name among names.
func lookUp(atom node, names []string, what string) ([]byte, error) {
	index := slices.Index(names, atom.text)
	if index < 0 {
		return nil, atom.errorf("there is no %s %s", what, atom.text)
	}
	return unsigned(index), nil
}

// memoryAccess encodes an access's natural alignment, as a power of two, and its offset.
func memoryAccess(atoms []node, kind immediate) ([]byte, error) {
	align, offset := byte(3), 0
	if kind == memory16 {
		align = 4
	}
	for _, atom := range atoms {
		text, named := strings.CutPrefix(atom.text, "offset=")
		value, err := strconv.ParseUint(text, 10, 31)
		if offset = int(value); !named || err != nil {
			return nil, atom.errorf("%q is not of the form offset=N", atom.text)
		}
	}
	return append([]byte{align}, unsigned(offset)...), nil
}
