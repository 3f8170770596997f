package vm

import "math"

// This file gathers a loop's instructions into the interpreter's passes. A pass always
// multiplies and adds, by 1 and by −0 if it must, which changes no number.

// planner finds the passes of one loop. Until they are placed, a location's at is an instruction.
type planner struct {
	Loop
	// uses counts those of each value, and stores those that come before each instruction.
	uses, stores []int
	// needed marks the values that some pass reads as an array.
	needed []bool
	// lastStore holds the last instruction that stores to each address.
	lastStore map[int]int
}

// plan returns a loop's passes, and the end of the memory that they use from scratch on.
func plan(l Loop, scratch int) (passes, int) {
	n := len(l.Code)
	p := planner{l, make([]int, n), make([]int, n+1), make([]bool, n), map[int]int{}}
	for i, in := range l.Code {
		for _, value := range []int{in.A, in.B}[:in.Op.operands()] {
			p.uses[value]++
		}
		if p.stores[i+1] = p.stores[i]; in.Op == Store {
			p.stores[i+1], p.lastStore[in.At] = p.stores[i]+1, i
		}
	}
	found, lastUse := make([]*pass, n), make([]int, n)
	for i := n - 1; i >= 0; i-- {
		if op := l.Code[i].Op; op == Store || p.needed[i] && op != Load && (op != Uniform || l.Count > 1) {
			found[i] = p.match(i)
			for _, operand := range found[i].operands() {
				p.needed[operand.at], lastUse[operand.at] = true, max(lastUse[operand.at], i)
			}
		}
	}
	return p.place(found, lastUse, scratch)
}

func (p *pass) operands() []*location {
	switch {
	case p.op == Uniform:
		return nil
	case p.hasC:
		return []*location{&p.a, &p.b, &p.c}
	}
	return []*location{&p.a, &p.b}
}

// match returns the pass that ends in an instruction, and takes in as many before it as fit.
func (p planner) match(last int) *pass {
	one := factor{1, -1}
	found, value := &pass{first: one, scale: one, plus: factor{math.Copysign(0, -1), -1}}, last
	isUniform := func(value int) bool { return p.Code[value].Op == Uniform }
	// A value can be taken in if nothing else wants it, and no store can have changed its operands.
	is := func(value int, from, to Op) bool {
		return from <= p.Code[value].Op && p.Code[value].Op <= to &&
			(value == last || p.uses[value] == 1 && p.stores[value] == p.stores[last])
	}
	takeFactor := func(value int, f *factor) int {
		if in := p.Code[value]; is(value, Mul, Mul) && (isUniform(in.A) || isUniform(in.B)) {
			if isUniform(in.B) {
				in.A, in.B = in.B, in.A
			}
			f.at, value = p.Code[in.A].At, in.B
		}
		return value
	}
	switch in := p.Code[last]; in.Op {
	case Uniform:
		return &pass{op: Uniform, first: one, scale: one, plus: factor{1, in.At}}
	case Store:
		value = in.A
	}
	if in, sign := p.Code[value], 1.0; is(value, Add, Sub) {
		if in.Op == Sub {
			sign = -1
		}
		switch {
		case isUniform(in.B):
			found.plus, value = factor{sign, p.Code[in.B].At}, in.A
		case isUniform(in.A):
			found.plus, found.scale.number, value = factor{1, p.Code[in.A].At}, sign, in.B
		case is(in.B, Add, Mul):
			found.c.at, found.hasC, found.scale.number, value = in.A, true, sign, in.B
		case is(in.A, Add, Mul) && in.Op == Add:
			found.c.at, found.hasC, value = in.B, true, in.A
		}
	}
	value = takeFactor(value, &found.scale)
	in := p.Code[value]
	switch {
	case value == last && in.Op > Mul:
		if found.op = in.Op; in.Op.operands() == 1 {
			in.B = in.A
		}
	case is(value, Add, Mul) && !isUniform(in.A) && !isUniform(in.B):
		if found.op = in.Op; in.Op == Mul {
			in.A = takeFactor(in.A, &found.first)
		}
	default:
		in.A, in.B = value, value
	}
	found.a.at, found.b.at = in.A, in.B
	return found
}

// place gives each pass's result a place, and takes that back after its last use.
func (p planner) place(found []*pass, lastUse []int, end int) (passes, int) {
	placed, homes := passes{width: p.width()}, make([]location, len(found))
	var free []location
	for i, in := range p.Code {
		if homes[i] = (location{in.At, 1}); found[i] == nil || i > 0 && p.goesStraight(i-1, found) {
			continue
		}
		for _, operand := range found[i].operands() {
			value := operand.at
			if *operand = homes[value]; lastUse[value] == i && operand.moves == 0 {
				free, lastUse[value] = append(free, *operand), 0
			}
		}
		if p.goesStraight(i, found) {
			homes[i].at = p.Code[i+1].At
		} else if in.Op != Store {
			if len(free) == 0 {
				free, end = append(free, location{end, 0}), end+min(chunk, placed.width)
			}
			homes[i], free = free[len(free)-1], free[:len(free)-1]
		}
		found[i].dst = homes[i]
		placed.list = append(placed.list, *found[i])
	}
	return placed, end
}

// goesStraight says that a value is stored at once, where no later store replaces it. Its pass can put it there.
func (p planner) goesStraight(value int, found []*pass) bool {
	if found[value] == nil || p.Code[value].Op <= Store || value+1 == len(p.Code) {
		return false
	}
	next := p.Code[value+1]
	return next.Op == Store && next.A == value && p.lastStore[next.At] == value+1
}
