//go:build unix

package vm

import (
	"runtime"
	"syscall"

	"golang.org/x/sys/cpu"
	"golang.org/x/sys/unix"
)

// native is machine code in memory that is executable and not writable.
type native struct{ code []byte }

// compileNative returns nil if the processor is too old, or the system allows no new code.
func compileNative(p *Program) *native {
	if !cpu.X86.HasAVX2 {
		return nil
	}
	text := assemble(p)
	code, err := unix.Mmap(-1, 0, len(text), syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_PRIVATE|syscall.MAP_ANON)
	if err != nil {
		return nil
	}
	n := &native{code}
	runtime.AddCleanup(n, func(code []byte) { _ = unix.Munmap(code) }, code)
	if copy(code, text); unix.Mprotect(code, syscall.PROT_READ|syscall.PROT_EXEC) != nil {
		return nil
	}
	return n
}

// enter calls the code, with the memory in DI and the number of times in SI.
//
//go:noescape
func enter(code *byte, memory *float64, times int)

func (n *native) run(memory []float64, times int) {
	enter(&n.code[0], &memory[0], times)
	runtime.KeepAlive(n)
}
