//go:build !js

package wat_test

import (
	"encoding/base64"
	"fmt"
	"strings"
	"testing"

	"example.com/shadowlab/app/internal/browsertest"
	"example.com/shadowlab/app/internal/wat"
)

// program is the body of a function that returns an f64 or an i32. It has the
// locals $i, $x and $v, and a memory that holds the floats 1, 2, 3, ...
type program struct {
	result, body string
	want         float64
}

func programs() []program {
	all := []program{
		{"i32", "(i32.const -65)", -65},
		{"i32", "(i32.const 64)", 64},
		{"i32", "(i32.const 010)", 10},
		{"i32", "(i32.const 0xffff_fff0)", -16},
		{"i32", "(i32.eqz (i32.const 0))", 1},
		{"i32", "(i32.store offset=200 (i32.const 4) (i32.const 9)) (i32.load (i32.const 204))", 9},
		{"f64", "(f64.abs (f64.const -2.5e-1))", 0.25},
		{"f64", "(f64.neg (f64.const 4))", -4},
		{"f64", "(f64.sqrt (f64.const 9))", 3},
		{"f64", "(f64.load offset=136 align=4 (i32.const 8))", 19},
		{"f64", "(f64.store offset=8 (i32.const 0) (f64.const 7)) (f64.load (i32.const 8))", 7},
		{"f64", "(f64.add (local.tee $x (f64.const 2)) (local.get $x))", 4},
		{"f64", "(f64.const 1) (drop (f64.const 2))", 1},
		{"f64", "(select (f64.const 1) (f64.const 2) (i32.const 0))", 2},
		{"f64", "(call $minus (f64.const 5) (f64.const 3))", 2},
		{"f64", "(if (result f64) (i32.const 0) (then (f64.const 1)) (else (f64.const 2)))", 2},
		{"f64", "(if (i32.const 1) (then (return (f64.const 1)))) (unreachable)", 1},
		{"i32", `(block $done (loop $next
			(br_if $done (i32.ge_s (local.get $i) (i32.const 10)))
			(local.set $i (i32.add (local.get $i) (i32.const 3))) ;; a comment with a )
			(if (i32.const 1) (then (br $next)))
			(; another (; nested ;) ;) (unreachable)))
			(local.get $i)`, 12},
		{"f64", "(v128.store (i32.const 0) (v128.load offset=16 (i32.const 0))) (f64.load (i32.const 8))", 4},
	}

	// Each comparison gives a different pattern of bits on these pairs.
	pairs := [][2]int{{1, 2}, {2, 2}, {2, 1}, {-1, 1}}
	for name, want := range map[string][4]float64{
		"i32.eq": {0, 1, 0, 0}, "i32.ne": {1, 0, 1, 1}, "f64.eq": {0, 1, 0, 0}, "f64.ne": {1, 0, 1, 1},
		"i32.lt_s": {1, 0, 0, 1}, "i32.lt_u": {1, 0, 0, 0}, "f64.lt": {1, 0, 0, 1},
		"i32.le_s": {1, 1, 0, 1}, "i32.le_u": {1, 1, 0, 0}, "f64.le": {1, 1, 0, 1},
		"i32.gt_s": {0, 0, 1, 0}, "i32.gt_u": {0, 0, 1, 1}, "f64.gt": {0, 0, 1, 0},
		"i32.ge_s": {0, 1, 1, 0}, "i32.ge_u": {0, 1, 1, 1}, "f64.ge": {0, 1, 1, 0},
	} {
		for i, pair := range pairs {
			all = append(all, program{"i32", binary(name, pair[0], pair[1]), want[i]})
		}
	}

	const unsigned = 1<<32 - 29
	for name, want := range map[string]float64{
		"i32.add": -23, "i32.sub": -35, "i32.mul": -174, "i32.div_s": -4, "i32.div_u": unsigned / 6,
		"i32.rem_s": -5, "i32.rem_u": unsigned % 6, "i32.and": -29 & 6, "i32.or": -29 | 6, "i32.xor": -29 ^ 6,
		"i32.shl": -29 << 6, "i32.shr_s": -29 >> 6, "i32.shr_u": unsigned >> 6,
		"f64.add": -23, "f64.sub": -35, "f64.mul": -174, "f64.div": -29.0 / 6,
	} {
		all = append(all, program{name[:3], binary(name, -29, 6), want})
	}

	const a, b = "(v128.load (i32.const 0))", "(v128.load (i32.const 24))" // (1, 2) and (4, 5)
	for vector, lanes := range map[string][2]float64{
		"(v128.load64_splat offset=8 (i32.const 8))":                  {3, 3},
		"(v128.load64_zero offset=8 (i32.const 8))":                   {3, 0},
		"(f64x2.splat (f64.const 6))":                                 {6, 6},
		"(f64x2.replace_lane 1 " + a + " (f64.const 6))":              {1, 6},
		"(f64x2.neg " + a + ")":                                       {-1, -2},
		"(f64x2.abs (f64x2.replace_lane 1 " + a + " (f64.const -6)))": {1, 6},
		"(f64x2.add " + a + b + ")":                                   {5, 7},
		"(f64x2.sub " + a + b + ")":                                   {-3, -3},
		"(f64x2.mul " + a + b + ")":                                   {4, 10},
		"(f64x2.relaxed_madd " + a + b + a + ")":                      {5, 12},
		"(f64x2.div " + a + b + ")":                                   {0.25, 0.4},
	} {
		for lane, want := range lanes {
			all = append(all, program{"f64", fmt.Sprintf("(local.set $v %s) (f64x2.extract_lane %d (local.get $v))", vector, lane), want})
		}
	}
	return all
}

func binary(name string, a, b int) string {
	return fmt.Sprintf("(%s (%s.const %d) (%[2]s.const %[4]d))", name, name[:3], a, b)
}

func TestEveryInstructionRunsInChromium(t *testing.T) {
	all := programs()
	var source strings.Builder
	source.WriteString(`(module (import "go" "mem" (memory 0))`)
	for i, p := range all {
		fmt.Fprintf(&source, "(func (export \"%d\") (result %s) (local $i i32) (local $x f64) (local $v v128) %s)\n", i, p.result, p.body)
	}
	source.WriteString("(func $minus (param $a f64) (param f64) (result f64) (f64.sub (local.get $a) (local.get 1))))")
	for name := range wat.Instructions {
		if !strings.Contains(source.String(), "("+name+" ") && !strings.Contains(source.String(), "("+name+")") {
			t.Errorf("no program here uses %s: add one", name)
		}
	}
	module, err := wat.Assemble(source.String())
	if err != nil {
		t.Fatal(err)
	}

	browser, err := browsertest.Start(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	defer browser.Close()
	tab, err := browser.Open("about:blank", browsertest.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer tab.Close()
	got, err := browsertest.Eval[[]float64](tab, fmt.Sprintf(`(async () => {
		const mem = new WebAssembly.Memory({ initial: 1 });
		const { instance } = await WebAssembly.instantiate(Uint8Array.from(atob(%q), (c) => c.charCodeAt(0)), { go: { mem } });
		return Object.values(instance.exports).map((run) => {
			new Float64Array(mem.buffer).forEach((_, i, floats) => { floats[i] = i + 1; });
			return run();
		});
	})()`, base64.StdEncoding.EncodeToString(module)))
	if err != nil || len(got) != len(all) {
		t.Fatalf("got %d results of %d: %v", len(got), len(all), err)
	}
	for i, p := range all {
		if got[i] != p.want {
			t.Errorf("%s = %v, want %v", p.body, got[i], p.want)
		}
	}
}
