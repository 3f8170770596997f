package site

import (
	"cmp"
	"encoding/binary"
	"errors"
	"slices"
)

// Go's linker cuts a module's data at every run of zeros, into up to 100,000 segments. Their
// headers compress badly, and each instance copies them one by one. This file joins them again.

const (
	dataSection = 11
	// The opcodes around a segment's address.
	i32Const, endOpcode = 0x41, 0x0b
	// longestGap is the longest run of zeros that stays inside a segment.
	longestGap = 1024
)

var errModule = errors.New("the compiler wrote a WebAssembly module that is not understood")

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

// joinSegments returns a module that starts with the same memory, in few segments. edit may
// change the bytes of each.
func joinSegments(module []byte, edit func([]byte)) ([]byte, error) {
	c := &cursor{rest: module}
	joined := slices.Clone(c.take(8))
	for len(c.rest) > 0 {
		id := c.take(1)[0]
		content := c.take(c.number())
		if id == dataSection {
			var err error
			if content, err = joinData(content, edit); err != nil {
				return nil, err
			}
		}
		joined = append(binary.AppendUvarint(append(joined, id), uint64(len(content))), content...)
	}
	if c.short {
		return nil, errModule
	}
	return joined, nil
}

func joinData(section []byte, edit func([]byte)) ([]byte, error) {
	type segment struct {
		at   int
		data []byte
	}
	var all, joined []segment
	c := &cursor{rest: section}
	for range c.number() {
		head, at, end := c.take(2), c.number(), c.take(1)
		all = append(all, segment{at, c.take(c.number())})
		if c.short || head[0] != 0 || head[1] != i32Const || end[0] != endOpcode {
			return nil, errModule
		}
	}
	slices.SortFunc(all, func(a, b segment) int { return a.at - b.at })
	for _, s := range all {
		if len(joined) > 0 {
			last := &joined[len(joined)-1]
			if gap := s.at - last.at - len(last.data); gap < 0 {
				return nil, errModule
			} else if gap <= longestGap {
				last.data = append(append(last.data, make([]byte, gap)...), s.data...)
				continue
			}
		}
		joined = append(joined, segment{s.at, slices.Clone(s.data)})
	}
	out := binary.AppendUvarint(nil, uint64(len(joined)))
	for _, s := range joined {
		edit(s.data)
		// An address is signed, and its longest form suits any that is positive.
		out = append(out, 0, i32Const, byte(s.at)|0x80, byte(s.at>>7)|0x80, byte(s.at>>14)|0x80, byte(s.at>>21)|0x80,
			byte(s.at>>28), endOpcode)
		out = append(binary.AppendUvarint(out, uint64(len(s.data))), s.data...)
	}
	return out, nil
}
