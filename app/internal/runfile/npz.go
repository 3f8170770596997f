package runfile

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"strings"
	"time"

	"gonum.org/v1/gonum/mat"

	"example.com/shadowlab/core/study"
	"example.com/shadowlab/core/system"
)

type array struct {
	name, shape string
	values      []float64
	// text, unless empty, is what the array holds in place of values.
	text string
}

func vector(name string, values []float64) array {
	return array{name: name, shape: fmt.Sprintf("(%d,)", len(values)), values: values}
}

func steps(first, step float64, count int) []float64 {
	values := make([]float64, count)
	for i := range values {
		values[i] = first + float64(i)*step
	}
	return values
}

// states returns states, one row a sample, as an array with the axes time, field
// and node. An axis is left out if the layout has only one field, or no nodes.
func states(name string, layout system.Layout, m *mat.Dense) array {
	rows, size := m.Dims()
	a := array{name: name, shape: fmt.Sprintf("(%d, %d)", rows, size), values: make([]float64, 0, rows*size)}
	if fields := len(layout.Fields); fields > 1 && fields < size {
		a.shape = fmt.Sprintf("(%d, %d, %d)", rows, fields, size/fields)
	}
	order := layout.Order()
	for j := range rows {
		for _, i := range order {
			a.values = append(a.values, m.At(j, i))
		}
	}
	return a
}

// trajectory returns the arrays that every archive starts with.
func trajectory(c study.Case, u *mat.Dense) []array {
	rows, _ := u.Dims()
	arrays := []array{vector("t", steps(0, c.T/float64(rows), rows)), states("u", c.Layout(), u)}
	if x := c.Layout().Positions(); x != nil {
		arrays = append(arrays, vector("x", x))
	}
	c.Runs = 1
	saved, _ := c.MarshalJSON() // it cannot fail
	return append(arrays, array{name: "case", shape: "()", text: string(saved)})
}

// NPZ solves the session's trajectory by the methods of its case c, and returns
// the fields as NumPy's .npz: t, x if the state has positions, u, the case as JSON, and v_METHOD and
// eta_METHOD for each method that has them. A method that fails is left out.
func NPZ(ctx context.Context, session *study.Session, c study.Case) ([]byte, error) {
	layout, arrays := c.Layout(), trajectory(c, session.Trajectory())
	for _, method := range c.Methods {
		if !study.MethodNamed(method).HasFields {
			continue
		}
		result, _ := session.Solve(ctx, method) // a failure has no fields
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if fields, name := result.Fields, strings.ReplaceAll(method, "-", "_"); fields != nil {
			arrays = append(arrays, states("v_"+name, layout, fields.V))
			if fields.Eta != nil {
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
		descr, characters := "<f8", []rune(a.text)
		if a.text != "" {
			descr = fmt.Sprint("<U", len(characters))
		}
		header := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': %s, }", descr, a.shape)
		header += strings.Repeat(" ", 63-(10+len(header))%64) + "\n"
		data := binary.LittleEndian.AppendUint16([]byte("\x93NUMPY\x01\x00"), uint16(len(header)))
		data = append(data, header...)
		for _, v := range a.values {
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(v))
		}
		for _, c := range characters {
			data = binary.LittleEndian.AppendUint32(data, uint32(c))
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

// ShadowNPZ returns a shadow of the trajectory u as NumPy's .npz: t, x if the state has
// positions, u, same_start, shadow, v, and clock, the shadow's own time at each row.
func ShadowNPZ(c study.Case, u *mat.Dense, shadow *study.Shadow) ([]byte, error) {
	layout := c.Layout()
	return encode(append(trajectory(c, u), states("same_start", layout, shadow.SameStart),
		states("shadow", layout, shadow.States), states("v", layout, shadow.Linear), vector("clock", shadow.Clock)))
}
