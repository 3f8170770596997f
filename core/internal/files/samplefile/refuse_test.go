package samplefile

import (
	"errors"
	"io"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"
)

func atTimes(times string) string {
	return "t,u\n" + strings.Join(strings.Fields(times), ",1\n") + ",1\n"
}

// refused holds faulty files, with the line to blame (0 for none) and part of the message.
var refused = []struct {
	name, text string
	line       int
	want       string
}{
	{"empty", " \n,,\n", 0, "empty"},
	{"comments", "# nothing\n", 0, "only comments"},
	{"header alone", names, 1, "no rows"},
	{"one row", names + "0,1,5,2\n", 2, "only row"},
	{"one column", "0\n0.5\n1\n", 1, "single number"},
	{"raw floats", "\x00\x00\x00\x00\x00\x00\xf0\x3f\x18\x2d\x44\x54\xfb\x21\x09\x40", 0, "binary"},
	{"zeros after a crash", strings.Repeat("\n", 5000) + rows + "\x00\x00", 5005, "binary"},
	{"endless line", strings.Repeat("1,", maxLineBytes), 1, "one sample a line"},
	{"missing row", atTimes("0 0.1 0.2 0.4 0.5"), 5, "uneven"},
	{"missing row among rounded times", atTimes("0 0.33 0.67 1 1.67 2"), 6, "uneven"},
	{"one wrong time", atTimes("0 0.5 1.01 1.5 2"), 4, "uneven"},
	{"wrong last time", atTimes("0 0.5 1 1.5 2.1"), 6, "uneven"},
	{"change of step", atTimes("0 0.5 1 1.5 2 2.6 3.2 3.8 4.4"), 7, "uneven"},
	{"repeated time", replace(atTimes("0 1 1 2"), "\n", "\r\n\r\n"), 7, "repeated"},
	{"decreasing time", atTimes("3 2 1"), 3, "decreases"},
	{"overflowing times", atTimes("-1e308 1e308"), 3, "uneven"},
	{"short row", replace(rows, ",4,", ","), 3, "length is 3"},
	{"long row", replace(rows, ",4,", ",4,5,"), 3, "length is 5"},
	{"sizes above the table", "4,4\n" + rows, 2, "line 1 is 2"},
	{"gap", replace(rows, ",4,", ",,"), 3, "column 3 is empty"},
	{"first time missing", rows[1:], 1, "column 1 is empty"},
	{"first time missing below a header", names + ",1,2,3\n" + rows, 2, "column 1 is empty"},
	{"NaN in the first row", "0,NaN,NaN,NaN\n" + rows, 1, "not a finite"},
	{"NaN in every row", eachRow(rows, "%[1]s,nan", 0), 1, "not a finite"},
	{"overflow", replace(rows, ",4,", ",4e999,"), 3, "not a finite"},
	{"typo in the first row", "O" + rows[1:], 1, `"O" in column 1`},
	{"first row with units", names + "0s,1m,2m,3m\n" + rows, 2, "not a number"},
	{"error cell in the first row", "#N/A" + rows[1:], 1, "missing value"},
	{"error cell in the last row", rows + "#DIV/0!,1,2,3\n", 5, "missing value"},
	{"row of means", rows + "mean,1,2,3\n", 5, `"mean"`},
	{"Fortran stars", replace(rows, ",4,", ",******,"), 3, "wider format"},
	{"Fortran fields that touch", "0.0 1.5 2.5\n0.5 1.5-2.5\n", 2, "wider format"},
	{"thousands", "999.5;1\n1,000.0;2\n", 2, "thousands"},
	{"two decimal marks", "999.5;1\n1,000;2\n", 2, "one decimal mark"},
	{"two separators", rows + "2;1;2;3\n", 5, "one separator"},
	{"cut in a row", rows + "2,1.5,-", 5, "cut off"},
	{"cut after the time", rows + "2", 5, "cut off"},
	{"cut in the last number", "0,1.234567\n1,-2.345678\n2,3.456789\n3,4.5", 4, "cut off"},
	{"cut in the last exponent", "0,1.2e-01\n1,-2.3e-01\n2,3.4e-01\n3,4.5e-0", 4, "cut off"},
	{"text in the middle", replace(rows, "3\n", "3\nrestart \x1b[31m\n"), 3, `middle of the data: "restart \x1b[31m"`},
	{"second header", names + rows + names + rows, 6, "middle"},
	{"no time", "1.5,2\n-1,3\n0.5,1\n0.25,7\n", 2, "not a time column"},
	{"index but no time", ",0,1,2\n" + unitRows, 1, "no column holds the time"},
	{"step numbers", "step,a,b,c\n" + unitRows, 1, "no column holds the time"},
	{"index and uneven times", "0,0,5\n1,0.5,3\n2,1,4\n3,2,1\n", 4, "may be an index"},
	{"header or sample", "0,1,2,3\n0.5,9,8,20\n1,9.5,8,21\n", 1, "may be the first sample"},
	{"time among unnamed nodes", "a,b,t,c\n" + rows, 1, "time is in column 3"},
	{"transposed", "0,10,20,30\n1.5,1,-1,2\n-2,-2.5,4,1\n3,3,1,-1\n1,2,1,2\n", 1, "transposed"},
	{"transposed with names", "t,0,0.5,1\nx=1,1.5,1,-1\nx=2,-2,3,4\n", 2, "transposed"},
	{"transposed with positions", "t,0,0.5,1\n1,1.5,1,-1\n2,-2,3,4\n3,1,1,2\n", 1, "transposed"},
	{"transposed with named times", "x,t=0,t=1,t=2\n" + rows, 1, "transposed"},
	{"header too long", "t,a,b,c,d\n" + rows, 1, "names 5 columns"},
	{"header too short", "t,a,b\n" + rows, 1, "names 3 columns"},
	{"missing node", "t,x=1,x=2,x=4\n" + rows, 1, `"x=4" follows "x=2"`},
	{"damaged position", "t,x=1,x=2,x=3O\n" + rows, 1, `"x=3O"`},
	{"names sorted as text", "t,u1,u10,u2\n" + rows, 1, "order of the nodes"},
	{"one wall", eachRow(rows, "%[1]s,0", 0), 1, "both walls or neither"},
	{"wall that is not zero", "t,x=0,x=1,x=2\n" + rows, 1, "not zero"},
}

func TestRefused(t *testing.T) {
	for _, c := range refused {
		t.Run(c.name, func(t *testing.T) {
			got, err := Read(strings.NewReader(c.text), withWalls)
			if err == nil {
				t.Fatalf("got %+v", got)
			}
			start := "the file "
			if c.line > 0 {
				start = "line " + strconv.Itoa(c.line) + ": "
			}
			if !strings.HasPrefix(err.Error(), start) || !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %q, want %q and %q", err, start, c.want)
			}
		})
	}
}

func TestWrongStateSize(t *testing.T) {
	if _, err := Read(strings.NewReader(walled), lorenz); err == nil || !strings.Contains(err.Error(), "3 values a row, but the file has 5") {
		t.Errorf("got %v", err)
	}
}

func TestFailedReadIsNotAShortFile(t *testing.T) {
	for _, text := range []string{rows, strings.Repeat("\n", 5000) + rows + "2,1"} {
		_, err := Read(io.MultiReader(strings.NewReader(text), iotest.ErrReader(io.ErrClosedPipe)), withWalls)
		if !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("got %v", err)
		}
	}
}

// comments is an endless file of comment lines.
type comments struct{ read int64 }

func (c *comments) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = '%'
	}
	p[len(p)-1] = '\n'
	c.read += int64(len(p))
	return len(p), nil
}

func TestSizeLimit(t *testing.T) {
	if _, err := Read(io.NewSectionReader(strings.NewReader(rows), 0, MaxBytes+1), withWalls); !errors.Is(err, errTooLarge) {
		t.Errorf("a file of known size: got %v", err)
	}
	var endless comments
	if _, err := Read(io.MultiReader(strings.NewReader(rows), &endless), withWalls); !errors.Is(err, errTooLarge) || endless.read > MaxBytes+maxLineBytes {
		t.Errorf("a stream: got %v after %d bytes", err, endless.read)
	}
}

// largeFile has 127 nodes with ten digits each.
func largeFile(rows int) string {
	var text strings.Builder
	nodes := strings.Repeat(",-1.234567891,0.9876543219", 63) + ",0.5\n"
	for i := range rows {
		text.WriteString(strconv.FormatFloat(float64(i)/2, 'g', -1, 64) + nodes)
	}
	return text.String()
}

func TestMemoryIsCloseToTheValues(t *testing.T) {
	text := largeFile(10000)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	got, err := Read(strings.NewReader(text), withWalls)
	runtime.ReadMemStats(&after)
	if err != nil {
		t.Fatal(err)
	}
	if ratio := float64(after.TotalAlloc-before.TotalAlloc) / float64(8*len(got.Values)); ratio > 1.7 {
		t.Errorf("allocated %.2f times the size of the values", ratio)
	}
}

func BenchmarkRead(b *testing.B) {
	text := largeFile(10000)
	b.SetBytes(int64(len(text)))
	b.ReportAllocs()
	for b.Loop() {
		if _, err := Read(strings.NewReader(text), withWalls); err != nil {
			b.Fatal(err)
		}
	}
}
