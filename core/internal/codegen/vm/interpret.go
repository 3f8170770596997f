package vm

// chunk is how many elements the interpreter takes through each instruction at once.
const chunk = 64

func (l Loop) interpret(memory, scratch []float64) {
	if l.Count == 1 {
		l.interpretOne(memory, scratch)
		return
	}
	for from, width := 0, l.width(); from < width; from += chunk {
		count := min(chunk, width-from)
		value := func(i int) []float64 {
			if in := l.Code[i]; in.Op == Load {
				return memory[in.At+from:][:count]
			}
			return scratch[i*min(chunk, width):][:count]
		}
		for i, in := range l.Code {
			switch {
			case in.Op == Store:
				copy(memory[in.At+from:], value(in.A))
			case in.Op == Uniform && from == 0:
				for dst, k := value(i), 0; k < count; k++ {
					dst[k] = memory[in.At]
				}
			case in.Op > Store:
				applyEach(in.Op, value(i), value(in.A), value(in.B))
			}
		}
	}
}

func (l Loop) interpretOne(memory, values []float64) {
	for i, in := range l.Code {
		switch in.Op {
		case Load, Uniform:
			values[i] = memory[in.At]
		case Store:
			memory[in.At] = values[in.A]
		case Add:
			values[i] = values[in.A] + values[in.B]
		case Mul:
			values[i] = values[in.A] * values[in.B]
		default:
			values[i] = Apply(in.Op, values[in.A], values[in.B])
		}
	}
}

func applyEach(op Op, dst, a, b []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	switch op {
	case Add:
		for k := range dst {
			dst[k] = a[k] + b[k]
		}
	case Sub:
		for k := range dst {
			dst[k] = a[k] - b[k]
		}
	case Mul:
		for k := range dst {
			dst[k] = a[k] * b[k]
		}
	default:
		for k := range dst {
			dst[k] = Apply(op, a[k], b[k])
		}
	}
}
