//go:build js && wasm

// Command probe takes the place of the application, to test the shell alone.
package main

import (
	"fmt"
	"os"
	"syscall/js"
	"time"
)

//go:wasmimport shadowlab_kernel scale
//go:noescape
func scale(x *float64, offset, a, b, c, d, e, f, g int32, factor float64)

var hoard []byte

func main() {
	if os.Getenv("SHADOWLAB_ROLE") == "page" {
		js.Global().Set("probe", js.FuncOf(func(_ js.Value, args []js.Value) any { return answer(args[0].String()) }))
		select {}
	}
	port := js.Global().Get("shadowlabPort")
	time.Sleep(20 * time.Millisecond) // so that messages queue up
	port.Call("listen", js.FuncOf(func(_ js.Value, args []js.Value) any {
		return port.Call("post", map[string]any{"answer": answer(args[0].String())})
	}))
	select {}
}

func answer(command string) string {
	x := 7.0
	switch command {
	case "env":
		return os.Getenv("SHADOWLAB_ROLE") + " " + os.Getenv("SHADOWLAB_SIMD")
	case "kernel":
		scale(&x, 0, 0, 0, 0, 0, 0, 0, 0, 1.5)
		return fmt.Sprint(x)
	case "trap":
		scale(&x, 1<<30, 0, 0, 0, 0, 0, 0, 0, 1)
	case "exit":
		os.Exit(0)
	case "panic":
		panic("as asked")
	case "exhaust":
		hoard = make([]byte, 1<<32-1<<20)
	}
	return command
}
