package samplefile

import (
	"bytes"
	"flag"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	utf "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"pgregory.net/rapid"
)

// TestMain fixes the properties' seed. -rapid.seed on the command line overrides it.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "1000", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			log.Fatal(err)
		}
	}
	os.Exit(m.Run())
}

func oneOf[T any](t *rapid.T, label string, choices ...T) T {
	return rapid.SampledFrom(choices).Draw(t, label)
}

// savedFile is a table and one way to save it.
type savedFile struct {
	want           Table
	above          []string
	cells          [][]string
	separator, end string
	encoding       encoding.Encoding
}

func drawFile(t *rapid.T) savedFile {
	f := savedFile{
		want: Table{
			Start: oneOf(t, "start", 0, 1, -2, 250.5), Step: oneOf(t, "step", 0.5, 1, 2, 0.1, 0.025),
			Rows: rapid.IntRange(12, 30).Draw(t, "rows"), Columns: rapid.IntRange(3, 9).Draw(t, "columns"),
		},
		separator: oneOf(t, "separator", ",", ", ", ";", "\t", "   ", "|"),
		end:       oneOf(t, "line end", "\n", "\r\n", "\r", "\n\n"),
		encoding: oneOf(t, "encoding", utf.UTF8, utf.UTF8BOM, utf.UTF16(utf.LittleEndian, utf.IgnoreBOM),
			utf.UTF16(utf.BigEndian, utf.UseBOM), utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)),
		above: oneOf(t, "title", nil, []string{"Résultats du 5 mai"}, []string{"# L = 32", "Time series of u"}),
	}
	quotes, format := oneOf(t, "quotes", "", `"`), oneOf(t, "format", "%v", "%.18e", "%+.17G")
	respell := oneOf(t, "spelling", nil, []string{"e", "D"}, []string{"-", "−"}, []string{".", ","})
	if slices.Contains(respell, ",") && f.separator[0] == ',' {
		quotes = `"`
	}
	spell := func(x float64) string { return quotes + replace(fmt.Sprintf(format, x), respell...) + quotes }
	index, walls := rapid.IntRange(-1, 1).Draw(t, "first index"), rapid.IntRange(0, 1).Draw(t, "walls")

	if rapid.Bool().Draw(t, "header") {
		f.want.Spacing = oneOf(t, "spacing", 1, 0.5)
		header := []string{"t"}
		if index >= 0 {
			header = oneOf(t, "index name", header, []string{`""`, "t"}, []string{"row", "t"})
		}
		for j := 1 - walls; j <= f.want.Columns+walls; j++ {
			header = append(header, fmt.Sprintf("x=%g", float64(j)*f.want.Spacing))
		}
		f.above = append(slices.Clone(f.above), oneOf(t, "marker", "", "# ")+strings.Join(header, f.separator))
	}
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "values"), 0))
	for i := range f.want.Rows {
		var row []string
		if index >= 0 {
			row = append(row, strconv.Itoa(index+i))
		}
		row = append(row, spell(f.want.Start+float64(i)*f.want.Step))
		for j := -walls; j < f.want.Columns+walls; j++ {
			u := 0.0
			if j >= 0 && j < f.want.Columns {
				u = random.NormFloat64()
				f.want.Values = append(f.want.Values, u)
			}
			row = append(row, spell(u))
		}
		f.cells = append(f.cells, row)
	}
	return f
}

func (f savedFile) read() (*Table, error) {
	lines := slices.Clone(f.above)
	for _, row := range f.cells {
		lines = append(lines, strings.Join(row, f.separator))
	}
	return Read(strings.NewReader(encode(f.encoding, strings.Join(lines, f.end)+f.end)), withWalls)
}

func TestEverySpellingGivesTheSameTable(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f := drawFile(t)
		got, err := f.read()
		if err != nil {
			t.Fatal(err)
		}
		if want := f.want; got.Start != want.Start || got.Step != want.Step || got.Spacing != want.Spacing ||
			got.Rows != want.Rows || got.Columns != want.Columns || !slices.Equal(got.Values, want.Values) {
			t.Fatalf("got %+v, want %+v", got, want)
		}
	})
}

func TestEveryFaultIsRefused(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f := drawFile(t)
		last := f.want.Rows - 1
		i := oneOf(t, "row", 0, 1, last/2, last)
		j := rapid.IntRange(0, len(f.cells[i])-1).Draw(t, "column")
		switch oneOf(t, "fault", "cell", "missing cell", "repeated row", "missing row") {
		case "cell":
			if slices.ContainsFunc(f.above, func(line string) bool { return strings.Contains(line, "row"+f.separator) }) {
				j = max(j, 1) // a named column that is not needed may hold anything
			}
			f.cells[i][j] = oneOf(t, "cell", "", "NaN", "-inf", "NA", "#VALUE!", "oops", "1.2.3", "*****")
		case "missing cell":
			f.cells[i] = slices.Delete(f.cells[i], j, j+1)
		case "repeated row":
			f.cells = slices.Insert(f.cells, i, f.cells[i])
		case "missing row":
			f.cells = slices.Delete(f.cells, last/2, last/2+1)
		}
		if got, err := f.read(); err == nil {
			t.Fatalf("got %+v", got)
		}
	})
}

func TestRoundedTimesGiveTheStep(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "times"), 0))
		start, step, n := 100*random.Float64(), 0.25+random.Float64(), rapid.IntRange(10, 300).Draw(t, "rows")
		text := "t,u\n"
		for i := range n {
			text += fmt.Sprintf("%.2f,1\n", start+float64(i)*step)
		}
		got, err := Read(strings.NewReader(text), Options{})
		if err != nil {
			t.Fatal(err)
		}
		if drift := math.Abs(got.Step-step) * float64(n-1); drift > 0.02 {
			t.Fatalf("step is %v, want %v", got.Step, step)
		}
	})
}

func TestShortNumbersMatchStrconv(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringMatching(`-?\d{0,7}\.?\d{1,10}`).Draw(t, "number")
		want, err := strconv.ParseFloat(text, 64)
		if got, _, ok := parseNumber([]byte(text)); err != nil || !ok || math.Float64bits(got) != math.Float64bits(want) {
			t.Fatalf("got %v, want %v (%v)", got, want, err)
		}
	})
}

// FuzzRead checks that any input gives either a sound table or a short, printable error.
func FuzzRead(f *testing.F) {
	for _, c := range accepted {
		f.Add([]byte(c.text), true)
	}
	f.Add([]byte(tableOf("energy,z,x,t,y,note", "e20t1s", ",")), false)
	for _, c := range refused {
		if len(c.text) < 1000 {
			f.Add([]byte(c.text), false)
		}
	}
	f.Fuzz(func(t *testing.T, data []byte, walls bool) {
		opt := xyz
		if walls {
			opt = withWalls
		}
		got, err := Read(bytes.NewReader(data), opt)
		if err != nil {
			checkMessage(t, err.Error())
			return
		}
		for _, note := range got.Notes {
			checkMessage(t, note)
		}
		infinite := func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }
		if got.Rows < 2 || got.Columns < 1 || len(got.Values) != got.Rows*got.Columns || !walls && got.Columns != 3 ||
			got.Step <= 0 || got.Spacing < 0 || slices.ContainsFunc(append(got.Values, got.Start, got.Step, got.Spacing), infinite) {
			t.Fatalf("got %+v", got)
		}
	})
}

func checkMessage(t *testing.T, message string) {
	t.Helper()
	if len(message) > 900 || !utf8.ValidString(message) || strings.ContainsFunc(message, unicode.IsControl) {
		t.Fatalf("unsafe message %q", message)
	}
}
