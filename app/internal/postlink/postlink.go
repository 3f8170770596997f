// Package postlink makes a module from Go's WebAssembly linker smaller and faster, without
// changing what it computes. wasm-opt gains nothing on such a module, since it cannot know
// where a goroutine may resume.
package postlink

import (
	"cmp"
	"encoding/binary"
	"errors"
	"slices"
	"strings"
)

const codeSection, dataSection = 10, 11

var errModule = errors.New("the compiler wrote a WebAssembly module that is not understood")

// Rewrite returns the improved module. What rests on the toolchain's private conventions
// is done only for the version of Go that it was checked against.
func Rewrite(module []byte, goVersion string) ([]byte, error) {
	known, edit := strings.HasPrefix(goVersion, "go1.26"), func([]byte) {}
	if known {
		edit = dropLines
	}
	c := &cursor{rest: module}
	out := slices.Clone(c.take(8))
	for len(c.rest) > 0 {
		id := c.take(1)[0]
		content := c.take(c.number())
		var err error
		switch {
		case id == codeSection && known:
			content, err = structureCode(content)
		case id == dataSection:
			content, err = joinData(content, edit)
		}
		if err != nil {
			return nil, err
		}
		out = appendSized(append(out, id), content)
	}
	if c.short {
		return nil, errModule
	}
	return out, nil
}

// structureCode rewrites each function that has jumps, and leaves the others as they are.
func structureCode(section []byte) ([]byte, error) {
	c := &cursor{rest: section}
	count := c.number()
	out := appendNumber(nil, count)
	for range count {
		body := c.take(c.number())
		if c.short {
			return nil, errModule
		}
		if f, ok := readFunction(body); ok {
			body = f.structured()
		}
		out = appendSized(out, body)
	}
	return out, nil
}

func appendNumber(out []byte, n int) []byte { return binary.AppendUvarint(out, uint64(n)) }

func appendSized(out, content []byte) []byte {
	return append(appendNumber(out, len(content)), content...)
}

// cursor reads a module. It yields zeros past the end.
type cursor struct {
	rest  []byte
	short bool
}

func (c *cursor) take(n int) []byte {
	if n < 0 || n > len(c.rest) {
		c.rest, c.short = nil, true
		return make([]byte, 2)
	}
	taken := c.rest[:n]
	c.rest = c.rest[n:]
	return taken
}

func (c *cursor) number() int {
	value, length := binary.Uvarint(c.rest)
	c.take(cmp.Or(length, -1))
	return int(value)
}

// skip passes over the given bytes, and reports whether they came next.
func (c *cursor) skip(want ...byte) bool {
	found := len(c.rest) >= len(want) && slices.Equal(c.rest[:len(want)], want)
	if found {
		c.take(len(want))
	}
	return found
}
