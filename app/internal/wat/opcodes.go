package wat

// immediate is the kind of constant that follows an opcode.
type immediate int

const (
	none       immediate = iota
	localIndex           // a $name or a number, as are the next two
	labelDepth
	functionIndex
	int32Value
	float64Value
	laneIndex
	memory4 // optional offset= and align=, for an access of 4 bytes
	memory8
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

// opcodes lists every instruction but block, loop and if. To add one, copy its
// code from the index of instructions in the WebAssembly specification.
var opcodes = map[string]opcode{
	"unreachable": {0x00, none},
	"br":          {0x0c, labelDepth},
	"br_if":       {0x0d, labelDepth},
	"return":      {0x0f, none},
	"call":        {0x10, functionIndex},
	"drop":        {0x1a, none},
	"select":      {0x1b, none},
	"local.get":   {0x20, localIndex},
	"local.set":   {0x21, localIndex},
	"local.tee":   {0x22, localIndex},

	"i32.load":  {0x28, memory4},
	"i32.store": {0x36, memory4},
	"i32.const": {0x41, int32Value},
	"i32.eqz":   {0x45, none},
	"i32.eq":    {0x46, none},
	"i32.ne":    {0x47, none},
	"i32.lt_s":  {0x48, none},
	"i32.lt_u":  {0x49, none},
	"i32.gt_s":  {0x4a, none},
	"i32.gt_u":  {0x4b, none},
	"i32.le_s":  {0x4c, none},
	"i32.le_u":  {0x4d, none},
	"i32.ge_s":  {0x4e, none},
	"i32.ge_u":  {0x4f, none},
	"i32.add":   {0x6a, none},
	"i32.sub":   {0x6b, none},
	"i32.mul":   {0x6c, none},
	"i32.div_s": {0x6d, none},
	"i32.div_u": {0x6e, none},
	"i32.rem_s": {0x6f, none},
	"i32.rem_u": {0x70, none},
	"i32.and":   {0x71, none},
	"i32.or":    {0x72, none},
	"i32.xor":   {0x73, none},
	"i32.shl":   {0x74, none},
	"i32.shr_s": {0x75, none},
	"i32.shr_u": {0x76, none},

	"f64.load":  {0x2b, memory8},
	"f64.store": {0x39, memory8},
	"f64.const": {0x44, float64Value},
	"f64.eq":    {0x61, none},
	"f64.ne":    {0x62, none},
	"f64.lt":    {0x63, none},
	"f64.gt":    {0x64, none},
	"f64.le":    {0x65, none},
	"f64.ge":    {0x66, none},
	"f64.abs":   {0x99, none},
	"f64.neg":   {0x9a, none},
	"f64.sqrt":  {0x9f, none},
	"f64.add":   {0xa0, none},
	"f64.sub":   {0xa1, none},
	"f64.mul":   {0xa2, none},
	"f64.div":   {0xa3, none},

	"v128.load":          {0x00, memory16},
	"v128.load64_splat":  {0x0a, memory8},
	"v128.store":         {0x0b, memory16},
	"v128.load64_zero":   {0x5d, memory8},
	"f64x2.splat":        {0x14, none},
	"f64x2.extract_lane": {0x21, laneIndex},
	"f64x2.replace_lane": {0x22, laneIndex},
	"f64x2.abs":          {0xec, none},
	"f64x2.neg":          {0xed, none},
	"f64x2.add":          {0xf0, none},
	"f64x2.sub":          {0xf1, none},
	"f64x2.mul":          {0xf2, none},
	multiplyAdd:          {0x107, none},
	"f64x2.div":          {0xf3, none},
}

// The instructions that hold other instructions.
var blockOpcodes = map[string]byte{"block": 0x02, "loop": 0x03, "if": 0x04}

const (
	elseOpcode = 0x05
	endOpcode  = 0x0b
	noResult   = 0x40
)
