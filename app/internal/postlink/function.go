package postlink

import "bytes"

// WebAssembly has no goto, so Go's assembler gives a function with jumps this shape:
//
//	block                      ;; leaving it unwinds the stack, to switch goroutines
//	  loop
//	    block … block
//	      br_table (local pc)  ;; the dispatch
//	    end  basic block 0
//	    end  basic block 1 …
//	  end
//	  unreachable
//	end
//	i32.const 1
//
// Every jump sets pc and goes round the loop. A goroutine resumes by the same dispatch.

// The locals that hold the place in the function, and Go's stack pointer.
const pcLocal, spLocal = 0, 1

// function is a body of that shape, taken apart.
type function struct {
	// head declares the locals, and sets the stack pointer's.
	head []byte
	// unwinds says that the outermost block is there.
	unwinds bool
	// table holds the basic block of each pc.
	table  []int
	blocks []basicBlock
}

type basicBlock struct {
	steps []step
	// resumes says that the runtime may enter the function here.
	resumes bool
}

// step is some code, and the branch out of the basic block that follows it.
type step struct {
	code []byte
	// depth counts the constructs that the basic block has open at the branch.
	depth int
	// to is a basic block, or one of the constants below.
	to int
	// conditional says that the branch takes its condition from the stack.
	conditional bool
}

const (
	unwind  = -1
	nowhere = -2 // the code returns, or traps
)

// callStart begins each call: it makes room for the return address.
var callStart = []byte{opLocalGet, spLocal, opI32Const, 8, opI32Sub}

// readFunction reports false for a body of any other shape.
func readFunction(body []byte) (*function, bool) {
	c := &cursor{rest: body}
	for range c.number() {
		c.number()
		c.take(1)
	}
	if !c.skip(opGlobalGet, 0, opLocalSet, spLocal) {
		return nil, false
	}
	f := &function{head: body[:len(body)-len(c.rest)]}
	if f.unwinds = c.skip(opBlock, void); !c.skip(opLoop, void) {
		return nil, false
	}
	for c.skip(opBlock, void) {
		f.blocks = append(f.blocks, basicBlock{})
	}
	if f.blocks == nil || !c.skip(opLocalGet, pcLocal, opBrTable) {
		return nil, false
	}
	for range c.number() + 1 {
		f.table = append(f.table, c.number())
	}
	ok := c.skip(opEnd)
	f.blocks[0].resumes = true
	for i := 0; ok && i < len(f.blocks); i++ {
		ok = f.readBlock(c, i)
	}
	return f, ok && bytes.Equal(c.rest, f.tail())
}

// tail is what follows the loop.
func (f *function) tail() []byte {
	if f.unwinds {
		return []byte{opUnreachable, opEnd, opI32Const, 1, opEnd}
	}
	return []byte{opUnreachable, opEnd}
}

// readBlock reads basic block i, and the end that closes it.
func (f *function) readBlock(c *cursor, i int) bool {
	b, toLoop := &f.blocks[i], len(f.blocks)-1-i
	var code []byte
	depth, fallsThrough := 0, true
	branch := func(to int, conditional bool) {
		b.steps, code = append(b.steps, step{code, depth, to, conditional}), nil
	}
	for !c.short {
		if to, conditional, ok := f.readJump(c, depth+toLoop); ok {
			branch(to, conditional)
			fallsThrough = conditional || depth > 0
			continue
		}
		start := c.rest
		switch op := c.take(1)[0]; {
		case op == opNop:
			continue
		case op == opEnd && depth == 0:
			if fallsThrough && toLoop > 0 {
				branch(i+1, false)
			} else if fallsThrough || code != nil {
				code = append(code, opUnreachable)
				branch(nowhere, false)
			}
			// After a panic is recovered, the runtime enters just before a call that has no arguments.
			b.resumes = b.resumes || bytes.HasPrefix(b.steps[0].code, callStart)
			return true
		case op == opBr || op == opBrIf:
			if label := c.number(); op == opBrIf && label == depth+toLoop+1 && f.unwinds {
				// It follows a call. One inside a construct resumes at the function's start, or never.
				if branch(unwind, true); depth == 0 && toLoop > 0 {
					f.blocks[i+1].resumes = true
				}
				continue
			} else if label >= depth {
				return false
			}
		case !c.skipOperands(op):
			return false
		case op >= opBlock && op <= opIf:
			depth++
		case op == opEnd:
			depth--
		case depth == 0 && (op == opReturn || op == opUnreachable):
			fallsThrough = false
		}
		code = append(code, start[:len(start)-len(c.rest)]...)
	}
	return false
}

// readJump reads a jump through the loop with the given label, alone or as the whole of an if.
func (f *function) readJump(c *cursor, label int) (to int, conditional, ok bool) {
	ahead := *c
	if conditional = ahead.skip(opIf, void); conditional {
		label++
	}
	if !ahead.skip(opI32Const) {
		return 0, false, false
	}
	pc := ahead.number()
	if !ahead.skip(opLocalSet, pcLocal, opBr) || ahead.number() != label || conditional && !ahead.skip(opEnd) {
		return 0, false, false
	}
	*c = ahead
	return f.table[min(pc, len(f.table)-1)], conditional, true
}
