package postlink

const (
	opUnreachable, opNop, opBlock, opLoop, opIf = 0x00, 0x01, 0x02, 0x03, 0x04
	opElse, opEnd, opBr, opBrIf, opBrTable      = 0x05, 0x0b, 0x0c, 0x0d, 0x0e
	opReturn, opCall, opCallIndirect            = 0x0f, 0x10, 0x11
	opDrop, opSelect                            = 0x1a, 0x1b
	opLocalGet, opLocalSet, opLocalTee          = 0x20, 0x21, 0x22
	opGlobalGet, opGlobalSet                    = 0x23, 0x24
	opFirstLoad, opLastStore                    = 0x28, 0x3e
	opMemorySize, opMemoryGrow                  = 0x3f, 0x40
	opI32Const, opI64Const                      = 0x41, 0x42
	opF32Const, opF64Const                      = 0x43, 0x44
	opFirstNumeric, opI32Sub, opLastNumeric     = 0x45, 0x6b, 0xc4

	// opPrefixed is followed by a second opcode. Those below memoryCopy have no operand.
	opPrefixed, memoryCopy, memoryFill = 0xfc, 10, 11

	// void is the type of a block without a result.
	void = 0x40
)

// skipOperands passes over those of an instruction that is no branch. It reports false for
// an opcode that Go does not emit.
func (c *cursor) skipOperands(op byte) bool {
	switch {
	case op >= opFirstNumeric && op <= opLastNumeric,
		op == opUnreachable, op == opElse, op == opEnd, op == opReturn, op == opDrop, op == opSelect:
	case op >= opFirstLoad && op <= opLastStore, op == opCallIndirect:
		c.number()
		c.number()
	case op >= opBlock && op <= opIf, op >= opLocalGet && op <= opGlobalSet,
		op == opCall, op == opMemorySize, op == opMemoryGrow:
		c.number()
	case op == opI32Const, op == opI64Const: // signed, and so too long for number
		for c.take(1)[0] >= 0x80 {
			continue
		}
	case op == opF32Const:
		c.take(4)
	case op == opF64Const:
		c.take(8)
	case op == opPrefixed:
		second := c.number()
		return second < 8 || second == memoryCopy && c.skip(0, 0) || second == memoryFill && c.skip(0)
	default:
		return false
	}
	return true
}
