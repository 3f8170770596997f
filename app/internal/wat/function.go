package wat

import (
	"slices"
	"strconv"
	"strings"
)

// function assembles one func.
type function struct {
	*module
	variables []string // the names of the params, then of the locals
	labels    []string // of the enclosing blocks, innermost first
	body      []node
	code      []byte
}

// declare takes the params or the locals that the body starts with, and returns their types.
func (f *function) declare(keyword string) (types []byte) {
	for ; len(f.body) > 0 && f.body[0].is(keyword); f.body = f.body[1:] {
		name, rest := cutName(f.body[0].args)
		if len(rest) != 1 || valueTypes[rest[0].text] == 0 || name != "" && slices.Contains(f.variables, name) {
			f.refuse(f.body[0], "declare %s once, with one type: i32, f64 or v128", name)
			continue
		}
		types, f.variables = append(types, valueTypes[rest[0].text]), append(f.variables, name)
	}
	return types
}

func (f *function) encode() []byte {
	var runs [][]byte // of one local each
	for _, local := range f.declare("local") {
		runs = append(runs, []byte{1, local})
	}
	f.code = vector(runs)
	f.emit(f.body)
	return append(f.code, endOpcode)
}

// emit writes folded instructions: the operands of each first, then itself.
func (f *function) emit(instructions []node) {
	for _, n := range instructions {
		switch op, known := opcodes[n.text]; {
		case !n.list:
			f.refuse(n, "%q stands alone: write each instruction in parentheses", n.text)
		case !known:
			f.refuse(n, "unknown instruction %q: correct it, or add it to the assembler's table of opcodes", n.text)
		case op.immediate == blockType:
			f.emitBlock(n, op)
		default:
			constant, operands := f.immediate(n, op.immediate)
			f.emit(operands)
			if shape, _, _ := strings.Cut(n.text, "."); shape == "v128" || strings.Contains(shape, "x") {
				f.code = append(append(f.code, simdPrefix), unsigned(op.code)...)
			} else {
				f.code = append(f.code, byte(op.code))
			}
			f.code = append(f.code, constant...)
		}
	}
}

// emitBlock writes (block ...), (loop ...) or (if condition (then ...)).
func (f *function) emitBlock(n node, op opcode) {
	label, body := cutName(n.args)
	if n.text == "if" {
		last := len(body) - 1
		if last < 0 || !body[last].is("then") {
			f.refuse(n, "an if needs a then: write (if condition (then ...))")
			return
		}
		f.emit(body[:last])
		body = body[last].args
	}
	f.code = append(f.code, byte(op.code), noResult)
	f.labels = slices.Insert(f.labels, 0, label)
	f.emit(body)
	f.labels = f.labels[1:]
	f.code = append(f.code, endOpcode)
}

// immediate encodes the atom that follows the name of the instruction n, and returns what follows that.
func (f *function) immediate(n node, kind immediate) (constant []byte, operands []node) {
	atom, operands := node{line: n.line}, n.args
	if kind != none && len(operands) > 0 && !operands[0].list {
		atom, operands = operands[0], operands[1:]
	}
	switch kind {
	case localIndex:
		constant = f.lookUp(atom, f.variables, "param or local")
	case labelDepth:
		constant = f.lookUp(atom, f.labels, "enclosing label")
	case functionIndex:
		constant = f.lookUp(atom, f.names, "function")
	case laneIndex:
		constant = f.lookUp(atom, []string{"0", "1"}, "lane")
	case int32Value:
		constant = signed(f.integer(atom))
	case memory8: // the access's natural alignment comes first, as a power of two
		constant = append([]byte{3}, f.offset(atom)...)
	case memory16:
		constant = append([]byte{4}, f.offset(atom)...)
	}
	return constant, operands
}

// lookUp encodes the position of a name among names.
func (f *function) lookUp(atom node, names []string, what string) []byte {
	index := slices.Index(names, atom.text)
	if index < 0 || atom.text == "" {
		f.refuse(atom, "there is no %s %q", what, atom.text)
	}
	return unsigned(index)
}

// offset encodes that of an access, which is zero if the atom is empty.
func (f *function) offset(atom node) []byte {
	text, named := strings.CutPrefix(atom.text, "offset=")
	value, err := strconv.ParseUint(text, 10, 31)
	if atom.text != "" && (!named || err != nil) {
		f.refuse(atom, "%q is not of the form offset=N", atom.text)
	}
	return unsigned(int(value))
}
