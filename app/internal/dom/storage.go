//go:build js && wasm

package dom

import "syscall/js"

// Storage is Web Storage, which may be full or denied. That is no error.
type Storage struct{ js.Value }

// Read returns the text under a key, or "".
func (s Storage) Read(key string) (text string) {
	_ = Try(func() {
		if value := s.Call("getItem", key); value.Truthy() {
			text = value.String()
		}
	})
	return text
}

// Write keeps a text under a key.
func (s Storage) Write(key, text string) { _ = Try(func() { s.Call("setItem", key, text) }) }

// Remove forgets a key.
func (s Storage) Remove(key string) { _ = Try(func() { s.Call("removeItem", key) }) }
