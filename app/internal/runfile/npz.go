package runfile

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"strings"
	"time"

	"example.com/shadowlab/core/study"
)

type array struct {
	name, shape string
	values      []float64
}

func vector(name string, values []float64) array {
	return array{name, fmt.Sprintf("(%d,)", len(values)), values}
}

func steps(first, step float64, count int) []float64 {
	values := make([]float64, count)
	for i := range values {
		values[i] = first + float64(i)*step
	}
	return values
}

// NPZ solves the session's trajectory by the methods of its case c, and returns
// the fields as NumPy's .npz: t, x if there is a grid, u, and v_METHOD and
// eta_METHOD for each method that has them. A method that fails is left out.
func NPZ(ctx context.Context, session *study.Session, c study.Case) ([]byte, error) {
	u := session.Trajectory().RawMatrix()
	shape := fmt.Sprintf("(%d, %d)", u.Rows, u.Cols)
	arrays := []array{vector("t", steps(0, c.T/float64(u.Rows), u.Rows)), {"u", shape, u.Data}}
	if c.Dx != 0 {
		arrays = append(arrays, vector("x", steps(c.Dx, c.Dx, u.Cols)))
	}
	for _, method := range c.Methods {
		if method == "fd" {
			continue
		}
		result, _ := session.Solve(ctx, method) // a failure has no fields
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if fields, name := result.Fields, strings.ReplaceAll(method, "-", "_"); fields != nil {
			if arrays = append(arrays, array{"v_" + name, shape, fields.V.RawMatrix().Data}); fields.Eta != nil {
				arrays = append(arrays, vector("eta_"+name, fields.Eta))
			}
		}
	}
	return encode(arrays)
}

// encode is written by hand because the npyio library would add a pickle
// decoder and its text encodings to the page's download. The test reads with it.
func encode(arrays []array) ([]byte, error) {
	var b bytes.Buffer
	archive := zip.NewWriter(&b)
	for _, a := range arrays {
		header := fmt.Sprintf("{'descr': '<f8', 'fortran_order': False, 'shape': %s, }", a.shape)
		header += strings.Repeat(" ", 63-(10+len(header))%64) + "\n"
		data := binary.LittleEndian.AppendUint16([]byte("\x93NUMPY\x01\x00"), uint16(len(header)))
		data, err := binary.Append(append(data, header...), binary.LittleEndian, a.values)
		if err != nil {
			return nil, err
		}
		// The date is fixed, so that equal runs give equal files.
		w, err := archive.CreateHeader(&zip.FileHeader{Name: a.name + ".npy", Modified: time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC)})
		if err != nil {
			return nil, err
		}
		if _, err := w.Write(data); err != nil {
			return nil, err
		}
	}
	err := archive.Close()
	return b.Bytes(), err
}
