package vm

import "math"

// This file runs a program in plain Go. A loop becomes a few passes, each of which takes a
// chunk of the elements through up to four operations. Storing a result and fetching it again
// costs more than the arithmetic does, so the fewer passes the better.

// chunk is how many elements a pass takes at once. They stay in the nearest cache.
const chunk = 256

// pass sets dst to (first a op b) scale + c, with each operation rounded. Load stands for a
// alone, and Uniform for nothing but c. Only Mul has a first factor, and an op past Mul has
// no scale and no c.
type pass struct {
	op                 Op
	dst, a, b, c       location
	first, scale, plus factor // plus stands in for a c that is uniform
	hasC               bool
}

// location is where an array is. One that moves is the program's, and goes on with each chunk.
type location struct{ at, moves int }

// factor is a number, times the uniform at an address unless that is negative.
type factor struct {
	number float64
	at     int
}

func (f factor) in(memory []float64) float64 {
	if f.at < 0 {
		return f.number
	}
	return float64(f.number * memory[f.at])
}

// passes is a loop, ready to be interpreted.
type passes struct {
	width int
	list  []pass
}

func (l passes) run(memory []float64) {
	if l.width == 1 {
		l.runOne(memory)
		return
	}
	for from := 0; from < l.width; from += chunk {
		for i := range l.list {
			l.list[i].run(memory, from, min(chunk, l.width-from))
		}
	}
}

func (l passes) runOne(memory []float64) {
	for i := range l.list {
		p := &l.list[i]
		x, y, c := memory[p.a.at], memory[p.b.at], memory[p.c.at]
		switch p.op {
		case Load:
		case Add:
			x += y
		case Sub:
			x -= y
		case Mul:
			x = float64(x*p.first.in(memory)) * y
		default:
			memory[p.dst.at] = Apply(p.op, x, y)
			continue
		}
		if !p.hasC {
			c = p.plus.in(memory)
		}
		memory[p.dst.at] = float64(x*p.scale.in(memory)) + c
	}
}

// run takes so many elements, a multiple of Lanes. The loops are unrolled, which Go does
// not do, and count down, which spares their bounds checks.
func (p *pass) run(memory []float64, from, count int) {
	array := func(l location) []float64 { return memory[l.at+l.moves*from:][:count] }
	dst, a, b, j, k := array(p.dst), array(p.a), array(p.b), p.first.in(memory), p.scale.in(memory)
	if p.hasC {
		switch c := array(p.c); p.op {
		case Load:
			for i := len(dst) - 1; i >= 3; i -= 4 {
				dst[i] = float64(a[i]*k) + c[i]
				dst[i-1] = float64(a[i-1]*k) + c[i-1]
				dst[i-2] = float64(a[i-2]*k) + c[i-2]
				dst[i-3] = float64(a[i-3]*k) + c[i-3]
			}
		case Add:
			for i := len(dst) - 1; i >= 3; i -= 4 {
				dst[i] = float64((a[i]+b[i])*k) + c[i]
				dst[i-1] = float64((a[i-1]+b[i-1])*k) + c[i-1]
				dst[i-2] = float64((a[i-2]+b[i-2])*k) + c[i-2]
				dst[i-3] = float64((a[i-3]+b[i-3])*k) + c[i-3]
			}
		case Sub:
			for i := len(dst) - 1; i >= 3; i -= 4 {
				dst[i] = float64((a[i]-b[i])*k) + c[i]
				dst[i-1] = float64((a[i-1]-b[i-1])*k) + c[i-1]
				dst[i-2] = float64((a[i-2]-b[i-2])*k) + c[i-2]
				dst[i-3] = float64((a[i-3]-b[i-3])*k) + c[i-3]
			}
		case Mul:
			for i := len(dst) - 1; i >= 3; i -= 4 {
				dst[i] = float64(a[i]*j*b[i]*k) + c[i]
				dst[i-1] = float64(a[i-1]*j*b[i-1]*k) + c[i-1]
				dst[i-2] = float64(a[i-2]*j*b[i-2]*k) + c[i-2]
				dst[i-3] = float64(a[i-3]*j*b[i-3]*k) + c[i-3]
			}
		}
		return
	}
	switch c := p.plus.in(memory); p.op {
	case Load:
		for i := len(dst) - 1; i >= 3; i -= 4 {
			dst[i] = float64(a[i]*k) + c
			dst[i-1] = float64(a[i-1]*k) + c
			dst[i-2] = float64(a[i-2]*k) + c
			dst[i-3] = float64(a[i-3]*k) + c
		}
	case Add:
		for i := len(dst) - 1; i >= 3; i -= 4 {
			dst[i] = float64((a[i]+b[i])*k) + c
			dst[i-1] = float64((a[i-1]+b[i-1])*k) + c
			dst[i-2] = float64((a[i-2]+b[i-2])*k) + c
			dst[i-3] = float64((a[i-3]+b[i-3])*k) + c
		}
	case Sub:
		for i := len(dst) - 1; i >= 3; i -= 4 {
			dst[i] = float64((a[i]-b[i])*k) + c
			dst[i-1] = float64((a[i-1]-b[i-1])*k) + c
			dst[i-2] = float64((a[i-2]-b[i-2])*k) + c
			dst[i-3] = float64((a[i-3]-b[i-3])*k) + c
		}
	case Mul:
		for i := len(dst) - 1; i >= 3; i -= 4 {
			dst[i] = float64(a[i]*j*b[i]*k) + c
			dst[i-1] = float64(a[i-1]*j*b[i-1]*k) + c
			dst[i-2] = float64(a[i-2]*j*b[i-2]*k) + c
			dst[i-3] = float64(a[i-3]*j*b[i-3]*k) + c
		}
	case Uniform:
		for i := range dst {
			dst[i] = c
		}
	default:
		applyEach(p.op, dst, a, b)
	}
}

func applyEach(op Op, dst, a, b []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	switch op {
	case Div:
		for i := range dst {
			dst[i] = a[i] / b[i]
		}
	case And:
		for i := range dst {
			dst[i] = math.Float64frombits(math.Float64bits(a[i]) & math.Float64bits(b[i]))
		}
	case Min:
		for i := range dst {
			dst[i] = choose(a[i] < b[i], a[i], b[i])
		}
	case Max:
		for i := range dst {
			dst[i] = choose(a[i] > b[i], a[i], b[i])
		}
	case Less:
		for i := range dst {
			dst[i] = choose(a[i] < b[i], math.Float64frombits(math.MaxUint64), 0)
		}
	default:
		for i := range dst {
			dst[i] = Apply(op, a[i], b[i])
		}
	}
}
