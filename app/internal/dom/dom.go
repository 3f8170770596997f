//go:build js && wasm

// Package dom holds the few ways of talking to JavaScript that the page and its
// workers share.
package dom

import (
	"fmt"
	"syscall/js"
)

// Object is a JavaScript object literal.
type Object = map[string]any

// Window is the global object, of the page or of a worker.
var Window = js.Global()

// Func wraps a callback of one argument. It lives as long as the program unless
// it is released.
func Func(f func(js.Value)) js.Func {
	return js.FuncOf(func(_ js.Value, args []js.Value) any {
		f(append(args, js.Undefined())[0])
		return nil
	})
}

// Listen adds an event listener for good.
func Listen(target js.Value, event string, f func(js.Value)) {
	target.Call("addEventListener", event, Func(f))
}

// Try returns the exception that JavaScript throws during f, if any.
func Try(f func()) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
	}()
	f()
	return nil
}

// Await blocks until a promise settles. A callback must call it in a goroutine.
func Await(promise js.Value) (result js.Value, err error) {
	done := make(chan struct{})
	resolve := Func(func(v js.Value) { result = v; close(done) })
	reject := Func(func(v js.Value) { err = fmt.Errorf("%s", Window.Call("String", v).String()); close(done) })
	defer resolve.Release()
	defer reject.Release()
	promise.Call("then", resolve, reject)
	<-done
	return result, err
}

// FromBytes copies bytes to a new Uint8Array.
func FromBytes(data []byte) js.Value {
	array := Window.Get("Uint8Array").New(len(data))
	js.CopyBytesToJS(array, data)
	return array
}

// ToBytes copies an ArrayBuffer.
func ToBytes(buffer js.Value) []byte {
	data := make([]byte, buffer.Get("byteLength").Int())
	js.CopyBytesToGo(data, Window.Get("Uint8Array").New(buffer))
	return data
}

// NewYield returns a function that lets the event loop take a turn. Unlike a
// timer, a message to oneself is never delayed.
func NewYield() func() {
	channel, back := Window.Get("MessageChannel").New(), make(chan struct{}, 1)
	channel.Get("port1").Set("onmessage", Func(func(js.Value) { back <- struct{}{} }))
	return func() {
		channel.Get("port2").Call("postMessage", 0)
		<-back
	}
}
