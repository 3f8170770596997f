//go:build unix

package vm

import (
	"encoding/binary"
	"slices"
)

// This file turns a program into AVX2 instructions. DI holds the memory, AX the same
// moved on by the loop's index, CX the passes left of the loop and SI of the program.

const (
	registers = 16
	// mostPinned is how many uniforms may keep a register for a whole loop.
	mostPinned = 8
	free       = -1
	ax, di     = 0, 7
)

// The opcodes, which follow the prefixes 66 0F. F2 0F makes a move take one number.
const moveIn, moveOut = 0x10, 0x11

var avxOpcodes = [...]byte{
	Add: 0x58, Sub: 0x5c, Mul: 0x59, Div: 0x5e, Min: 0x5d, Max: 0x5f, Sqrt: 0x51,
	And: 0x54, Or: 0x56, Less: 0xc2, ShiftUp: 0x73, ShiftDown: 0x73,
}

// operand is a register or, if inMemory, so many numbers past the address in one.
type operand struct {
	register, at int
	inMemory     bool
}

type assembler struct {
	text    []byte
	scratch int

	Loop
	// holds gives the instruction whose value is in each register, and lastUse the
	// last one that reads each value.
	holds   [registers]int
	lastUse []int
	pinned  int
}

func assemble(p *Program) []byte {
	a := &assembler{scratch: p.scratch}
	for _, l := range p.loops {
		a.loop(l)
	}
	a.text = append(a.text, 0x48, 0xff, 0xce) // dec rsi
	a.jumpUnlessZero(0)
	return append(a.text, 0xc3) // ret
}

func (a *assembler) word(v int) { a.text = binary.LittleEndian.AppendUint32(a.text, uint32(v)) }

func (a *assembler) jumpUnlessZero(to int) {
	a.text = append(a.text, 0x0f, 0x85)
	a.word(to - len(a.text) - 4)
}

// vex appends an instruction in the three-byte VEX form. A loop of one element uses
// the lower half of the registers.
func (a *assembler) vex(opcode byte, single bool, register, second int, last operand) {
	form := byte(^second&15)<<3 | 1
	switch {
	case single:
		form |= 2
	case a.Count > 1:
		form |= 4
	}
	a.text = append(a.text, 0xc4, byte(^register&8)<<4|0x41|byte(^last.register&8)<<2, form, opcode)
	mode := byte(register&7)<<3 | byte(last.register&7)
	if !last.inMemory {
		a.text = append(a.text, 0xc0|mode)
		return
	}
	a.text = append(a.text, 0x80|mode)
	a.word(8 * last.at)
}

func (a *assembler) loop(l Loop) {
	a.Loop, a.lastUse, a.pinned = l, make([]int, len(l.Code)), 0
	for r := range a.holds {
		a.holds[r] = free
	}
	for i, in := range l.Code {
		for _, value := range []int{in.A, in.B}[:in.Op.operands()] {
			a.lastUse[value] = i
		}
		if in.Op == Uniform && l.Count > 1 && a.pinned < mostPinned {
			a.vex(moveIn, false, a.pinned, 0, a.home(i))
			a.holds[a.pinned], a.pinned = i, a.pinned+1
		}
	}
	a.text = append(a.text, 0x48, 0x89, 0xf8, 0xb9) // mov rax, rdi; mov ecx,
	a.word(l.width() / Lanes)
	top := len(a.text)
	for i, in := range l.Code {
		if in.Op >= Store {
			a.instruction(i, in)
		}
	}
	if l.Count > 1 {
		a.text = append(a.text, 0x48, 0x83, 0xc0, 8*Lanes, 0xff, 0xc9) // add rax, 32; dec ecx
		a.jumpUnlessZero(top)
	}
}

func (a *assembler) instruction(i int, in Instruction) {
	first := a.fetch(in.A, free)
	if in.Op == Store {
		a.vex(moveOut, a.Count == 1, first, 0, operand{ax, in.At, true})
		a.release(i)
		return
	}
	last := operand{register: first}
	if in.Op.operands() == 2 {
		// A value that is wanted once more can come straight from memory, if it is whole there.
		last = a.home(in.B)
		if slices.Contains(a.holds[:], in.B) || a.lastUse[in.B] > i || a.isSingle(in.B) {
			last = operand{register: a.fetch(in.B, first)}
		}
	}
	a.release(i)
	result := a.allocate(i, free)
	switch in.Op {
	case Sqrt:
		a.vex(avxOpcodes[Sqrt], false, result, 0, last)
	case ShiftUp:
		a.vex(avxOpcodes[ShiftUp], false, 6, result, last)
		a.text = append(a.text, 52)
	case ShiftDown:
		a.vex(avxOpcodes[ShiftDown], false, 2, result, last)
		a.text = append(a.text, 52)
	default:
		if a.vex(avxOpcodes[in.Op], false, result, first, last); in.Op == Less {
			a.text = append(a.text, 1)
		}
	}
}

// isSingle says that a value's home holds one number only.
func (a *assembler) isSingle(value int) bool { return a.Count == 1 && a.Code[value].Op == Load }

// home returns where a value is when it is in no register.
func (a *assembler) home(value int) operand {
	switch in := a.Code[value]; in.Op {
	case Load:
		return operand{ax, in.At, true}
	case Uniform:
		return operand{di, in.At, true}
	}
	return operand{di, a.scratch + Lanes*value, true}
}

// fetch returns a register that holds the value, and leaves the register keep alone.
func (a *assembler) fetch(value, keep int) int {
	r := slices.Index(a.holds[:], value)
	if r < 0 {
		r = a.allocate(value, keep)
		a.vex(moveIn, a.isSingle(value), r, 0, a.home(value))
	}
	return r
}

// allocate gives a value a register. If none is free, the value that lives longest goes home.
func (a *assembler) allocate(value, keep int) int {
	r := slices.Index(a.holds[:], free)
	if r < 0 {
		for other := a.pinned; other < registers; other++ {
			if other != keep && (r < 0 || a.lastUse[a.holds[other]] > a.lastUse[a.holds[r]]) {
				r = other
			}
		}
		if a.Code[a.holds[r]].Op > Store {
			a.vex(moveOut, false, r, 0, a.home(a.holds[r]))
		}
	}
	a.holds[r] = value
	return r
}

// release frees the registers of the values that no instruction after i reads.
func (a *assembler) release(i int) {
	for r := a.pinned; r < registers; r++ {
		if a.holds[r] != free && a.lastUse[a.holds[r]] <= i {
			a.holds[r] = free
		}
	}
}
