package postlink

import (
	"bytes"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"
)

// module returns one whose only section holds one function.
func module(code ...[]byte) []byte {
	body := slices.Concat([]byte{0, opGlobalGet, 0, opLocalSet, spLocal}, slices.Concat(code...), []byte{opUnreachable, opEnd})
	return appendSized([]byte("\x00asm\x01\x00\x00\x00\x0a"), appendSized([]byte{1}, body))
}

func TestALoopNoLongerUsesTheDispatch(t *testing.T) {
	condition := []byte{opLocalGet, 2}
	loop := module(
		[]byte{opLoop, void, opBlock, void, opBlock, void, opBlock, void, opLocalGet, pcLocal, opBrTable, 2, 0, 1, 2, opEnd},
		[]byte{opEnd},
		condition, []byte{opIf, void, opI32Const, 1, opLocalSet, pcLocal, opBr, 2, opEnd, opEnd},
		[]byte{opI32Const, 0, opReturn, opEnd},
	)
	got, err := Rewrite(loop, "go1.26.8")
	if want := slices.Concat([]byte{opLoop, void}, condition, []byte{opBrIf, 0}); err != nil || !bytes.Contains(got, want) {
		t.Errorf("got % x and %v, want it to hold % x", got, err, want)
	}
	if got, err := Rewrite(loop, "go1.99"); err != nil || !bytes.Equal(got, loop) {
		t.Errorf("for an unknown Go, got % x and %v", got, err)
	}
	for length := 9; length < len(loop); length++ {
		if _, err := Rewrite(loop[:length], "go1.26.8"); err == nil {
			t.Errorf("the first %d bytes are taken for a module", length)
		}
	}
}

// The tests below pass anywhere. Package e2e runs them in a browser, after Rewrite, where they
// enter a function in each way that the runtime can.

func TestResumingInsideLoops(t *testing.T) {
	values, sum := make(chan int), 0
	go func() {
		defer close(values)
		for i := range 20 {
			for j := range i {
				runtime.Gosched()
				values <- j
			}
		}
	}()
	for v := range values {
		if sum += v; v == 17 {
			runtime.GC()
		}
	}
	if sum != 1140 {
		t.Errorf("got %d", sum)
	}
}

func depth(n int) (total int) {
	var frame [40]int
	for i := range frame {
		frame[i] = n
	}
	if n > 0 {
		total = depth(n - 1)
	}
	return total + frame[n%len(frame)]
}

func TestGrowingTheStack(t *testing.T) {
	if got := depth(1000); got != 500500 {
		t.Errorf("got %d", got)
	}
}

func TestRecovering(t *testing.T) {
	var none *int
	for want, fail := range map[string]func(i int) int{
		"nil pointer":    func(int) int { return *none },
		"out of range":   func(i int) int { return []int{1}[i] },
		"divide by zero": func(i int) int { return 1 / (i - 3) },
	} {
		got := func() (said string) {
			for i := range 5 {
				defer func() { said += fmt.Sprint(recover(), ";") }()
				if i == 3 {
					fail(i)
				}
			}
			return "no panic"
		}()
		if !strings.Contains(got, want) || strings.Count(got, ";") != 4 {
			t.Errorf("got %q, want %q and four deferred calls", got, want)
		}
	}
}

func TestALoopWithTwoWaysIn(t *testing.T) {
	for start, want := range map[int]int{27: 111, 28: 18} {
		n, steps := start, 0
		if n%2 == 0 {
			goto halve
		}
	triple:
		n, steps = 3*n+1, steps+1
	halve:
		if n, steps = n/2, steps+1; n%2 == 0 {
			goto halve
		} else if n != 1 {
			goto triple
		}
		if steps != want {
			t.Errorf("%d takes %d steps, want %d", start, steps, want)
		}
	}
}
