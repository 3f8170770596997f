package plot

import (
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"errors"
	"flag"
	"fmt"
	"image"
	"io"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"
)

// The properties are seeded; -rapid.seed overrides this.
var _ = flag.Set("rapid.seed", "1")

// texts parses SVG, and returns its text.
func texts(t interface{ Fatal(...any) }, svg []byte) (all string) {
	for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return all
		} else if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok {
			all += string(text) + "\n"
		}
	}
}

func TestTextStaysText(t *testing.T) {
	const text = `=1+1 <script>"&`
	f := &Figure{Title: text, X: Axis{Label: text}, Series: []Series{{Name: text, X: []float64{-1, 2}, Y: []float64{3, 4}}}}
	if got := strings.Count(texts(t, f.File().SVG(func(*image.RGBA) string { return "data:," })), text); got != 4 {
		t.Errorf("the text stands %d times in the SVG", got)
	}
	rows, err := csv.NewReader(bytes.NewReader(f.CSV())).ReadAll()
	if err != nil || len(rows) != 3 || rows[1][0] != "'"+text || rows[1][1] != "-1" {
		t.Errorf("got %q, %v", rows, err)
	}
}

func TestAnyNumbersCanBeDrawn(t *testing.T) {
	value := rapid.OneOf(rapid.Float64Range(-1e200, 1e200), rapid.SampledFrom([]float64{0, 1, 1 + 1e-15, 5e-324, math.NaN(), math.Inf(1)}))
	rapid.Check(t, func(t *rapid.T) {
		values := rapid.SliceOfN(value, 3, 3)
		f := &Figure{
			X: Axis{Log: rapid.Bool().Draw(t, "log x")}, Y: Axis{Log: rapid.Bool().Draw(t, "log y")},
			Series: []Series{{Style: DotsAndLine, X: values.Draw(t, "x"), Y: values.Draw(t, "y"), Low: values.Draw(t, "low"), High: values.Draw(t, "high")}},
		}
		d := f.Fit(300, 0)
		for _, s := range d.Shapes {
			for _, p := range s.Points {
				if !(math.Abs(p.X)+math.Abs(p.Y) < 1e6) {
					t.Fatalf("a point at %v", p)
				}
			}
		}
		if text := texts(t, d.SVG(func(*image.RGBA) string { return "data:," })); strings.Contains(text, "NaN") {
			t.Fatal(text)
		}
	})
}

func TestAnOffScaleDotIsMarkedAndCanBeChosen(t *testing.T) {
	f := &Figure{X: Axis{Min: 0, Max: 1}, Rows: []string{"m"}, Series: []Series{{Style: Dots, X: []float64{0.5, 70}, Y: []float64{0, 0}, Seeds: []int{4, 5}}}}
	d := f.Fit(400, 0)
	edge := Point{d.Plot.X + d.Plot.W, d.Plot.Y + d.Plot.H/2}
	if !strings.Contains(texts(t, d.SVG(func(*image.RGBA) string { return "data:," })), "seed 5: 70.00 (off the scale)") || d.SeedNear(edge) != "5" || d.SeedNear(Point{}) != "" {
		t.Error(d.Inline())
	}
}

func TestContoursRunUpAndRightAndIgnoreASpike(t *testing.T) {
	values := mat.NewDense(20, 19, nil)
	values.Apply(func(j, i int, _ float64) float64 {
		if j >= 10 && i >= 10 {
			return 2
		}
		return -2
	}, values)
	values.Set(0, 0, 1e9)
	g := Grid{Values: values, X0: 0.5, DX: 0.5, DT: 2, Length: 10}
	img := (&Field{Grid: g, Limit: Limit(g)}).paint(100, 100, false)
	if red, blue := img.RGBAAt(75, 25), img.RGBAAt(75, 75); Limit(g) != 2 || red.R < 2*red.B || blue.B < 2*blue.R {
		t.Errorf("limit %g, colours %v and %v", Limit(g), red, blue)
	}
	if x, time, value := g.Sample(0.75, 0.75); x != 7.5 || time != 30 || value != 2 {
		t.Errorf("sampled %g at (%g, %g)", value, x, time)
	}
}

func TestNumber(t *testing.T) {
	for v, want := range map[float64]string{-0.98765: "−0.988", 0.9996: "1.00", 4467.3: "4467", 1.234e-11: "1.23×10⁻¹¹", 0: "0", 2e7: "2.00×10⁷"} {
		if got := Number(v, 3); got != want {
			t.Errorf("%g is %s, want %s", v, got, want)
		}
	}
}

// A flat ring must be seen nearly face on, however it lies.
func TestASpaceIsSeenFromItsWidestSide(t *testing.T) {
	for _, ring := range []func(sin, cos float64) []float64{
		func(sin, cos float64) []float64 { return []float64{sin, sin, 40 * cos} },
		func(sin, cos float64) []float64 { return []float64{5, sin, cos} },
		func(sin, cos float64) []float64 { return []float64{1e6 * cos, sin, 3} },
	} {
		path := mat.NewDense(101, 3, nil)
		for j := range 101 {
			path.SetRow(j, ring(math.Sincos(2*math.Pi*float64(j)/100)))
		}
		film := Film{Tracks: []Track{{States: path}}, Space: NewSpace([]string{"x", "y", "z"}, path)}
		seen, area := film.Path(Turn{})[0], 0.0
		for i := 1; i < len(seen.X); i++ {
			area += (seen.X[i-1]*seen.Y[i] - seen.X[i]*seen.Y[i-1]) / 2
		}
		want := fmt.Sprintf(",0,%g,%g,%g\n", path.At(0, 0), path.At(0, 1), path.At(0, 2))
		if !bytes.Contains((&Figure{Film: &film}).CSV(), []byte(want)) {
			t.Errorf("the CSV lacks the first point, %q", want)
		}
		if !(math.Abs(area) > 0.85*math.Pi) {
			t.Errorf("the ring through %v covers %g", path.RawRowView(0), area)
		}
	}
}
