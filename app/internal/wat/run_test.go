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

// program is the body of a function that leaves its result at address 0. It has the locals $i, $x
// and $v, and a memory that holds the floats 0, 1, 2, ...
type program struct {
	body string
	want float64
}

func give(value string) string { return "(f64.store (i32.const 0) " + value + ")" }

// float is the code for a small whole number as an f64, and whole turns an i32 into one.
func float(n int) string { return fmt.Sprintf("(f64.load offset=%d (i32.const 0))", 8*n) }

func whole(value string) string { return "(f64.load (i32.mul (i32.const 8) " + value + "))" }

func programs() []program {
	all := []program{
		{give(whole("(i32.add (i32.const -65) (i32.const 70))")), 5},
		{give(whole("(i32.sub (i32.const 64) (i32.const 010))")), 54},
		{give(whole("(i32.and (i32.const 29) (i32.const 6))")), 4},
		{give("(f64.load offset=136 (i32.const 8))"), 18},
		{give("(f64.add (local.tee $x " + float(3) + ") (f64.mul (local.get $x) " + float(5) + "))"), 18},
		{give("(select " + float(1) + float(2) + " (i32.const 0))"), 2},
		{"(call $second " + float(5) + float(3) + ")", 3},
		{give(float(1)) + "(if (i32.const 0) (then " + give(float(2)) + "))", 1},
		{`(block $done (loop $next
			(br_if $done (i32.ge_u (local.get $i) (i32.const 10)))
			(local.set $i (i32.add (local.get $i) (i32.const 3))) ;; a comment with a )
			(if (i32.const 1) (then (br $next)))))` + give(whole("(local.get $i)")), 12},
		{"(v128.store (i32.const 8) (v128.load offset=32 (i32.const 0)))" + give(float(2)), 5},
	}

	// Each comparison gives a different pattern of bits on these pairs.
	pairs := [][2]int{{1, 2}, {2, 2}, {2, 1}, {-1, 1}}
	for name, want := range map[string][4]float64{
		"i32.eq": {0, 1, 0, 0}, "i32.ne": {1, 0, 1, 1}, "i32.lt_u": {1, 0, 0, 0}, "i32.ge_u": {0, 1, 1, 1},
	} {
		for i, pair := range pairs {
			compared := fmt.Sprintf("(%s (i32.const %d) (i32.const %d))", name, pair[0], pair[1])
			all = append(all, program{give(whole(compared)), want[i]})
		}
	}

	const a, b = "(v128.load (i32.const 8))", "(v128.load (i32.const 32))" // (1, 2) and (4, 5)
	for vector, lanes := range map[string][2]float64{
		"(v128.load64_splat offset=8 (i32.const 16))": {3, 3},
		"(v128.load64_zero offset=8 (i32.const 16))":  {3, 0},
		"(f64x2.splat " + float(6) + ")":              {6, 6},
		"(f64x2.add " + a + b + ")":                   {5, 7},
		"(f64x2.mul " + a + b + ")":                   {4, 10},
		"(f64x2.relaxed_madd " + a + b + a + ")":      {5, 12},
	} {
		for lane, want := range lanes {
			read := fmt.Sprintf("(f64x2.extract_lane %d (local.get $v))", lane)
			all = append(all, program{"(local.set $v " + vector + ")" + give(read), want})
		}
	}
	return all
}

func TestEveryInstructionRunsInChromium(t *testing.T) {
	all := programs()
	var source strings.Builder
	source.WriteString(`(module (import "go" "mem" (memory 0))`)
	for i, p := range all {
		fmt.Fprintf(&source, "(func (export \"%d\") (local $i i32) (local $x f64) (local $v v128) %s)\n", i, p.body)
	}
	source.WriteString("(func $second (param f64) (param $b f64) " + give("(local.get $b)") + "))")
	for name := range wat.Instructions {
		if !strings.Contains(source.String(), "("+name+" ") && !strings.Contains(source.String(), "("+name+")") {
			t.Errorf("no program here uses %s: add one", name)
		}
	}
	module, _, err := wat.Assemble(source.String())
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
			const floats = new Float64Array(mem.buffer);
			floats.forEach((_, i) => { floats[i] = i; });
			run();
			return floats[0];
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
