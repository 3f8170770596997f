// Package vm runs straight-line arithmetic over arrays: as AVX2 code on amd64, as
// WebAssembly SIMD in a browser, and through an interpreter elsewhere.
//
// Every operation is exactly rounded and none is fused, so all three give the same
// bits. A program has no branch and no computed address, and Compile checks each
// address, so it can touch nothing but the memory that it is given.
package vm

import (
	"fmt"
	"math"
)

// Op is an operation.
type Op uint8

// The operations. Those from And on work on a number's bits.
const (
	Load    Op = iota // the memory at At, plus the loop's index
	Uniform           // the memory at At, which holds one value Lanes times
	Store             // A, to where Load would read
	Add
	Sub
	Mul
	Div
	Min // A if A < B, and otherwise B
	Max // A if A > B, and otherwise B
	Sqrt
	And
	Or
	Less      // all ones if A < B, and otherwise zero
	ShiftUp   // by the 52 bits of a mantissa
	ShiftDown // the same, the other way
)

// Lanes is the multiple to which a loop's count is rounded up, unless it is 1.
const Lanes = 4

// Instruction is one operation. A and B are the indices of earlier ones in its loop.
type Instruction struct {
	Op       Op
	A, B, At int
}

// operands returns how many of A and B an operation reads.
func (op Op) operands() int {
	switch op {
	case Load, Uniform:
		return 0
	case Store, Sqrt, ShiftUp, ShiftDown:
		return 1
	}
	return 2
}

// Loop is code that runs for each index below Count. It may store to what it has loaded
// only at the same At, and only after the last use of that load.
type Loop struct {
	Count int
	Code  []Instruction
}

// width returns how many elements the loop really covers.
func (l Loop) width() int {
	if l.Count == 1 {
		return 1
	}
	return (l.Count + Lanes - 1) / Lanes * Lanes
}

// Program is loops that are ready to run. It is safe for concurrent use.
type Program struct {
	loops []Loop
	// The memory from scratch up to size is the program's own.
	scratch, size int
	// It runs as native code, or else as passes.
	native *native
	passes []passes
}

// Compile returns the program of some loops, whose addresses lie below size.
func Compile(loops []Loop, size int) *Program {
	p := checked(loops, size)
	if p.native = compileNative(p); p.native == nil {
		return Interpreted(loops, size)
	}
	return p
}

// Interpreted is Compile without machine code.
func Interpreted(loops []Loop, size int) *Program {
	p := checked(loops, size)
	for _, l := range loops {
		planned, end := plan(l, p.scratch)
		p.passes, p.size = append(p.passes, planned), max(p.size, end)
	}
	return p
}

// checked returns a program that cannot run yet, or panics if it could reach outside its memory.
func checked(loops []Loop, size int) *Program {
	p := &Program{loops: loops, scratch: size, size: size}
	for _, l := range loops {
		p.size = max(p.size, size+len(l.Code)*Lanes)
		for i, in := range l.Code {
			reach := l.width()
			if in.Op == Uniform {
				reach = Lanes
			}
			if l.Count < 1 || in.Op > ShiftDown || min(in.A, in.B, in.At) < 0 || in.At+reach > size ||
				in.Op.operands() > 0 && max(in.A, in.B) >= i {
				panic(fmt.Sprintf("vm: instruction %d, %+v, is out of range", i, in))
			}
		}
	}
	return p
}

// Native says whether the program runs as machine code.
func (p *Program) Native() bool { return p.native != nil }

// NewMemory returns zeroed memory in which each of some programs can run. They may be nil.
func NewMemory(programs ...*Program) []float64 {
	size := 0
	for _, p := range programs {
		if p != nil {
			size = max(size, p.size)
		}
	}
	return make([]float64, size, (size+7)&^7)
}

// Run runs the loops in order, so many times. Machine code cannot be interrupted, so a
// call should not last more than about a millisecond.
func (p *Program) Run(memory []float64, times int) {
	if memory = memory[:p.size]; times < 1 {
		return
	}
	if p.native != nil {
		p.native.run(memory, times)
		return
	}
	for range times {
		for _, l := range p.passes {
			l.run(memory)
		}
	}
}

// Apply returns the result of one arithmetic operation.
func Apply(op Op, a, b float64) float64 {
	bits, number := math.Float64bits, math.Float64frombits
	switch op {
	case Add:
		return a + b
	case Sub:
		return a - b
	case Mul:
		return float64(a * b)
	case Div:
		return a / b
	case Min:
		return choose(a < b, a, b)
	case Max:
		return choose(a > b, a, b)
	case Sqrt:
		return math.Sqrt(a)
	case And:
		return number(bits(a) & bits(b))
	case Or:
		return number(bits(a) | bits(b))
	case Less:
		return choose(a < b, number(math.MaxUint64), 0)
	case ShiftUp:
		return number(bits(a) << 52)
	}
	return number(bits(a) >> 52)
}

func choose(condition bool, yes, no float64) float64 {
	if condition {
		return yes
	}
	return no
}
