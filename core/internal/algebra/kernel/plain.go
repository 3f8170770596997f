package kernel

// mulAddPlain keeps a 2 × 4 tile of C in registers. A last odd row is paired
// with itself, and the second copy gets the weight zero.
func mulAddPlain(c Matrix, alpha float64, a, b Matrix) {
	width, data := Pad(c.Cols), b.Data[:cap(b.Data)]
	for i := 0; i < c.Rows; i += 2 {
		next, beta := i+1, alpha
		if next == c.Rows {
			next, beta = i, 0
		}
		top := a.Row(i)
		bottom := a.Row(next)[:len(top)]
		for j := 0; j < width; j += 4 {
			var s0, s1, s2, s3, t0, t1, t2, t3 float64
			at := j
			for k, x := range top {
				y, row := bottom[k], (*[4]float64)(data[at:])
				s0, s1, s2, s3 = s0+x*row[0], s1+x*row[1], s2+x*row[2], s3+x*row[3]
				t0, t1, t2, t3 = t0+y*row[0], t1+y*row[1], t2+y*row[2], t3+y*row[3]
				at += b.Stride
			}
			addFour(c.Padded(i)[j:], alpha, s0, s1, s2, s3)
			addFour(c.Padded(next)[j:], beta, t0, t1, t2, t3)
		}
	}
}

func addFour(dst []float64, alpha, s0, s1, s2, s3 float64) {
	d := (*[4]float64)(dst)
	d[0], d[1], d[2], d[3] = d[0]+alpha*s0, d[1]+alpha*s1, d[2]+alpha*s2, d[3]+alpha*s3
}

func mulVecAddPlain(y []float64, alpha float64, a Matrix, x []float64) {
	for i := range y {
		row := a.Padded(i)
		var s0, s1, s2, s3 float64
		for j := 0; j < len(x); j += 4 {
			p, q := (*[4]float64)(row[j:]), (*[4]float64)(x[j:])
			s0, s1, s2, s3 = s0+p[0]*q[0], s1+p[1]*q[1], s2+p[2]*q[2], s3+p[3]*q[3]
		}
		y[i] += alpha * (s0 + s1 + s2 + s3)
	}
}

func combinePlain(c Matrix, alpha float64, a Matrix, beta float64, b Matrix) {
	for i := range c.Rows {
		dst := c.Row(i)
		x, y := a.Row(i)[:len(dst)], b.Row(i)[:len(dst)]
		for j := range dst {
			dst[j] = alpha*x[j] + beta*y[j]
		}
	}
}

func productAddPlain(c Matrix, alpha float64, a, b Matrix) {
	for i := range c.Rows {
		dst := c.Row(i)
		x, y := a.Row(i)[:len(dst)], b.Row(i)[:len(dst)]
		for j := range dst {
			dst[j] += alpha * x[j] * y[j]
		}
	}
}
