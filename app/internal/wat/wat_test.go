package wat

import (
	"strings"
	"testing"
)

func TestFaultsNameTheirLine(t *testing.T) {
	for source, want := range map[string]string{
		"":                                     "exactly one (module",
		"(module)\n)":                          "line 2: this ) closes nothing",
		"(module\n(func":                       "line 2: this ( is never closed",
		"(module (func (export \"f)))":         `"f is not a string`,
		"(module ;;\n (table 1))":              `line 2: "table" is not supported`,
		`(module (import "a" "b" (func)))`:     "only a memory",
		"(module (func (export f)))":           "f is not a string",
		"(module (func $f) (func $f))":         "$f is declared twice",
		"(module (func (param i64)))":          "one type: i32, f64 or v128",
		"(module (func (param $a i32 i32)))":   "declare $a once",
		"(module (func\n\n(f32.add)))":         `line 3: unknown instruction "f32.add"`,
		"(module (func select))":               "write each instruction in parentheses",
		"(module (func (local.get $a)))":       `no param or local "$a"`,
		"(module (func (block $a) (br $a)))":   `no enclosing label "$a"`,
		"(module (func (call $g)))":            `no function "$g"`,
		"(module (func (if (i32.const 1))))":   "an if needs a then",
		"(module (func (block (result))))":     "unknown instruction \"result\"",
		"(module (func (i32.const)))":          "not a 32-bit integer",
		"(module (func (i32.add 1 2)))":        `"1" stands alone`,
		"(module (func (i32.const 1.5)))":      "not a 32-bit integer",
		"(module (func (f64.load align=3)))":   "not of the form offset=N",
		"(module (func (f64.load offset=-8)))": "not of the form offset=N",
	} {
		if _, _, err := Assemble(source); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", source, err, want)
		}
	}
}
