package vm

import (
	"encoding/binary"
	"slices"
)

// This file turns a program into a WebAssembly module. It imports Go's memory as go.mem,
// and exports run(memory, times).

// The function's locals. A vector for each instruction follows them.
const (
	memoryLocal = iota
	timesLocal
	cursorLocal
	firstVector
)

// The opcodes. Those for vectors follow the byte 0xfd.
const (
	loopBlock, endBlock, branchIf = 0x03, 0x0b, 0x0d
	localGet, localSet, localTee  = 0x20, 0x21, 0x22
	i32Const, i32NotEqual, i32Add = 0x41, 0x47, 0x6a

	v128Load, v128LoadSplat, v128Store, v128StoreLane = 0, 10, 11, 91
)

var simdOpcodes = [...]int{
	Add: 240, Sub: 241, Mul: 242, Div: 243, Min: 246, Max: 247, Sqrt: 239,
	And: 78, Or: 80, Less: 73, ShiftUp: 203, ShiftDown: 205,
}

type module []byte

func (m module) number(v int) module { return binary.AppendUvarint(m, uint64(v)) }

func (m module) local(opcode byte, index int) module { return append(m, opcode).number(index) }

func (m module) simd(opcode int) module { return append(m, 0xfd).number(opcode) }

// access appends a load or a store, so many numbers past the address on the stack.
func (m module) access(opcode, at int) module { return append(m.simd(opcode), 3).number(8 * at) }

// constant appends a signed number in the longest form, which suits any value.
func (m module) constant(v int) module {
	return append(m, i32Const, byte(v)|0x80, byte(v>>7)|0x80, byte(v>>14)|0x80, byte(v>>21)|0x80, byte(v>>28)&0x7f)
}

func (m module) sized(content []byte) module { return append(m.number(len(content)), content...) }

// Module returns the program as a WebAssembly module.
func (p *Program) Module() []byte {
	vectors := 0
	for _, l := range p.loops {
		vectors = max(vectors, len(l.Code))
	}
	body := append(module{2, 1, 0x7f}.number(vectors), 0x7b, loopBlock, 0x40)
	for _, l := range p.loops {
		body = body.loop(l)
	}
	body = append(body.local(localGet, timesLocal).constant(-1), i32Add, localTee, timesLocal)
	body = append(body, branchIf, 0, endBlock, endBlock)
	return slices.Concat(
		module("\x00asm\x01\x00\x00\x00"),
		module{1}.sized([]byte{1, 0x60, 2, 0x7f, 0x7f, 0}),       // the type
		module{2}.sized([]byte("\x01\x02go\x03mem\x02\x00\x00")), // the import
		module{3}.sized([]byte{1, 0}),                            // the function
		module{7}.sized([]byte("\x01\x03run\x00\x00")),           // the export
		module{10}.sized(module{1}.sized(body)),
	)
}

func (m module) loop(l Loop) module {
	for i, in := range l.Code {
		if in.Op == Uniform {
			m = m.local(localGet, memoryLocal).access(v128Load, in.At).local(localSet, firstVector+i)
		}
	}
	m = m.local(localGet, memoryLocal).local(localSet, cursorLocal)
	if l.Count == 1 {
		return m.pass(l, 0)
	}
	// A vector holds two numbers, so each turn takes two passes.
	m = append(m, loopBlock, 0x40).pass(l, 0).pass(l, 2)
	m = append(m.local(localGet, cursorLocal).constant(8*Lanes), i32Add, localTee, cursorLocal)
	return append(m.local(localGet, memoryLocal).constant(8*l.width()), i32Add, i32NotEqual, branchIf, 0, endBlock)
}

// pass appends the loop's code, for the elements so far past the cursor.
func (m module) pass(l Loop, past int) module {
	for i, in := range l.Code {
		a, b := firstVector+in.A, firstVector+in.B
		switch in.Op {
		case Uniform:
			continue
		case Store:
			if m = m.local(localGet, cursorLocal).local(localGet, a); l.Count == 1 {
				m = append(m.access(v128StoreLane, in.At), 0)
			} else {
				m = m.access(v128Store, in.At+past)
			}
			continue
		case Load:
			if m = m.local(localGet, cursorLocal); l.Count == 1 {
				m = m.access(v128LoadSplat, in.At)
			} else {
				m = m.access(v128Load, in.At+past)
			}
		case Sqrt:
			m = m.local(localGet, a).simd(simdOpcodes[Sqrt])
		case ShiftUp, ShiftDown:
			m = m.local(localGet, a).constant(52).simd(simdOpcodes[in.Op])
		case Min, Max: // these fall back on their first operand
			m = m.local(localGet, b).local(localGet, a).simd(simdOpcodes[in.Op])
		default:
			m = m.local(localGet, a).local(localGet, b).simd(simdOpcodes[in.Op])
		}
		m = m.local(localSet, firstVector+i)
	}
	return m
}
