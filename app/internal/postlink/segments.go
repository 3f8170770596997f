package postlink

import (
	"encoding/binary"
	"slices"
)

// longestGap is the longest run of zeros that stays inside a segment.
const longestGap = 1024

// joinData returns a data section that gives the same memory in few segments. edit may change
// the bytes of each.
//
// Go's linker cuts the data at every run of zeros, into up to 100,000 segments. Their
// headers compress badly, and each instance copies them one by one.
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
		if c.short || head[0] != 0 || head[1] != opI32Const || end[0] != opEnd {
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
		out = append(out, 0, opI32Const, byte(s.at)|0x80, byte(s.at>>7)|0x80, byte(s.at>>14)|0x80, byte(s.at>>21)|0x80,
			byte(s.at>>28), opEnd)
		out = append(binary.AppendUvarint(out, uint64(len(s.data))), s.data...)
	}
	return out, nil
}
