package wat

// immediate is the kind of constant that follows an opcode.
type immediate int

const (
	none       immediate = iota
	localIndex           // a $name, as are the next two
	labelDepth
	functionIndex
	blockType
	int32Value
	laneIndex
	memory8 // an optional offset=, for an access of 8 bytes
	memory16
)

// opcode is the encoding of an instruction. The names of the SIMD instructions
// start with a vector type, and their codes follow simdPrefix.
type opcode struct {
	code      int
	immediate immediate
}

const simdPrefix = 0xfd

// multiplyAdd is the one instruction of relaxed SIMD.
const multiplyAdd = "f64x2.relaxed_madd"

var valueTypes = map[string]byte{"i32": 0x7f, "f64": 0x7c, "v128": 0x7b}

// opcodes lists the instructions that are in use. To add one, copy its code from
// the index of instructions in the WebAssembly specification.
var opcodes = map[string]opcode{
	"block":     {0x02, blockType},
	"loop":      {0x03, blockType},
	"if":        {0x04, blockType},
	"br":        {0x0c, labelDepth},
	"br_if":     {0x0d, labelDepth},
	"call":      {0x10, functionIndex},
	"select":    {0x1b, none},
	"local.get": {0x20, localIndex},
	"local.set": {0x21, localIndex},
	"local.tee": {0x22, localIndex},

	"i32.const": {0x41, int32Value},
	"i32.eq":    {0x46, none},
	"i32.ne":    {0x47, none},
	"i32.lt_u":  {0x49, none},
	"i32.ge_u":  {0x4f, none},
	"i32.add":   {0x6a, none},
	"i32.sub":   {0x6b, none},
	"i32.mul":   {0x6c, none},
	"i32.and":   {0x71, none},

	"f64.load":  {0x2b, memory8},
	"f64.store": {0x39, memory8},
	"f64.add":   {0xa0, none},
	"f64.mul":   {0xa2, none},

	"v128.load":          {0x00, memory16},
	"v128.load64_splat":  {0x0a, memory8},
	"v128.store":         {0x0b, memory16},
	"v128.load64_zero":   {0x5d, memory8},
	"f64x2.splat":        {0x14, none},
	"f64x2.extract_lane": {0x21, laneIndex},
	"f64x2.add":          {0xf0, none},
	"f64x2.mul":          {0xf2, none},
	multiplyAdd:          {0x107, none},
}

const (
	endOpcode = 0x0b
	noResult  = 0x40
)
