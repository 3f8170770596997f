package samplefile

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	names = "t,a,b,c\n"
	rows  = "0,1.5,-2,0.25\n0.5,1.25,-2.5,3\n1,-0.5,4,1e-07\n1.5,2,0.75,-1\n"
	// unitRows has a time step of 1, so that its times look like an index.
	unitRows = "0,1.5,-2,0.25\n1,1.25,-2.5,3\n2,-0.5,4,1e-07\n3,2,0.75,-1\n"
)

var (
	state     = []float64{1.5, -2, 0.25, 1.25, -2.5, 3, -0.5, 4, 1e-7, 2, 0.75, -1}
	withWalls = Options{Walls: true}
	lorenz    = Options{Columns: 3}
)

func replace(text string, pairs ...string) string { return strings.NewReplacer(pairs...).Replace(text) }

// eachRow formats every line of text with its number, counted from first.
func eachRow(text, format string, first int) string {
	var out strings.Builder
	for i, row := range strings.Split(strings.TrimSuffix(text, "\n"), "\n") {
		fmt.Fprintf(&out, format+"\n", row, first+i)
	}
	return out.String()
}

func encode(enc encoding.Encoding, text string) string {
	out, err := enc.NewEncoder().String(text)
	if err != nil {
		panic(err)
	}
	return out
}

var walled = replace(rows, "0,1.5,", "0,0,1.5,", "0.5,1.25", "0.5,0,1.25", "1,-0.5", "1,-0,-0.5", "1.5,2,", "1.5,0,2,", "\n", ",1.2e-16\n")

// accepted are spellings of one table. The step is 0.5 unless given.
var accepted = []struct {
	name, text    string
	step, spacing float64
	note          string
}{
	{name: "clean", text: names + rows},
	{name: "no header", text: rows},
	{name: "UTF-8 mark", text: "\ufeff" + rows},
	{name: "UTF-16 LE with mark", text: encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), names+rows)},
	{name: "UTF-16 BE", text: encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "軌道\n"+rows)},
	{name: "UTF-32 LE with mark", text: encode(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), rows)},
	{name: "UTF-32 BE", text: encode(utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), rows)},
	{name: "Windows-1252", text: encode(charmap.Windows1252, "Données…\n"+replace(rows, ",-", ",\u00a0–"))},
	{name: "Shift JIS", text: "\x8e\x9e\x8a\xd4,a,b,c\n" + rows},
	{name: "CR", text: replace(names+rows, "\n", "\r")},
	{name: "CRLF and Ctrl-Z", text: replace(names+rows, "\n", "\r\n") + "\x1a"},
	{name: "CR CR LF", text: replace(names+rows, "\n", "\r\r\n")},
	{name: "no last line end", text: strings.TrimSpace(rows)},
	{name: "tabs", text: replace("t (s),u a,u b,u c\n"+rows, ",", "\t")},
	{name: "comma and tab", text: replace(rows, ",", ",\t")},
	{name: "aligned", text: replace(" t (s) x = 1  x = 2  x = 3\n"+rows, ",", " \t  ", "\n", " \n  "), spacing: 1},
	{name: "Markdown", text: "|t|a|b|c|\n|-|-|-|-|\n" + eachRow(replace(rows, ",", " | "), "| %[1]s |", 0)},
	{name: "declared separator", text: "sep=:\n" + replace(names+rows, ",", ":")},
	{name: "decimal commas", text: "sep=;\n" + replace("t,x=0.5,x=1,x=1.5\n"+rows, ",", ";", ".", ","), spacing: 0.5},
	{name: "decimal commas and spaces", text: replace(rows, ",", " ", ".", ",")},
	{name: "quoted decimal commas", text: eachRow(replace(rows, ",", `","`, ".", ","), `"%[1]s"`, 0)},
	{name: "rows in one cell", text: eachRow(names+rows, `"%[1]s"`, 0)},
	{name: "no-break spaces", text: replace(rows, ",", "\u00a0", "-", "−")},
	{name: "Mathematica list", text: "{{0, 1.5`, -2, 1/4},\n {1/2, 1.25`15.9, -2.5, 3.},\n {1, -0.5, 4, 1.*^-7},\n {3/2, 2, 0.75, -1}}\n"},
	{name: "margins", text: "Run 4,,,,,,\n,,,,,,\n" + eachRow(names+rows, ",,%[1]s,", 0) + ",,,,,,\n"},
	{name: "titles", text: "Time series data\n5 January 2024\ndt,0.5\nT,100,,\nparameters,10,28,2.67\n\n" + names + rows},
	{name: "Octave", text: "# name: u\n# type: matrix\n# rows: 4\n# columns: 4\n" + replace(rows, ",", " ") + "\n\n"},
	{name: "comments", text: "% run 4\n" + replace(rows, "3\n", "3 # peak\n\n! restart\n// 1,2,3,4\n")},
	{name: "savetxt header", text: "# t,x=0.25,x=0.5,x=0.75\n" + replace(rows, ",", " "), spacing: 0.25},
	{name: "units and groups", text: "time,velocity,,\nt,u(x=2),u(x=4),u(x=6)\ns,m/s,m/s,m/s\n" + rows, spacing: 2},
	{name: "rounded positions", text: "t,x=0.33,x=0.67,x=1.00\n" + rows, spacing: 1.0 / 3},
	{name: "numbered header", text: "t,1,2,3\n" + rows},
	{name: "header of positions", text: "t,0.5,1,1.5\n" + rows, spacing: 0.5},
	{name: "pandas, time as index", text: ",0,1,2\n" + rows, note: "Line 1 was read as a header"},
	{name: "pandas with tabs", text: replace(",0,1,2\n"+rows, ",", "\t"), note: "header"},
	{name: "pandas, no index", text: "0,1,2,3\n" + rows, note: "header"},
	{name: "pandas, index", text: ",0,1,2,3\n" + eachRow(rows, "%[2]d,%[1]s", 0), note: "index"},
	{name: "pandas, saved twice", text: ",Unnamed: 0," + names + eachRow(rows, "%[2]d,%[2]d,%[1]s", 0), note: "indices"},
	{name: "gnuplot matrix", text: replace("3,0.5,1,1.5\n"+rows, ",", " "), spacing: 0.5, note: "header"},
	{name: "NaN in the corner", text: "NaN,0.5,1,1.5\n" + rows, spacing: 0.5, note: "header"},
	{name: "write.csv", text: `"","t","V1","V2","V3"` + "\n" + eachRow(rows, `"%[2]d",%[1]s`, 1), note: "index"},
	{name: "write.table", text: replace(`"t","x=1","x=2","x=3"`+"\n"+eachRow(rows, `"%[2]d",%[1]s`, 1), ",", " "), spacing: 1, note: "index"},
	{name: "index written as floats", text: eachRow(rows, "%[2]d.000e+00,%[1]s", 0), note: "index"},
	{name: "unit step, named", text: names + unitRows, step: 1},
	{name: "unit step, no header", text: unitRows, step: 1, note: "taken as the time"},
	{name: "unit step and index", text: eachRow(unitRows, "%[2]d,%[1]s", 1), step: 1, note: "index"},
	{name: "unit step as pandas index", text: ",0,1,2\n0.0" + unitRows[1:], step: 1, note: "taken as the time"},
	{name: "walls", text: "t,x=0,x=1,x=2,x=3,x=4\n" + walled, spacing: 1, note: "walls"},
	{name: "footer", text: rows + "\n[4 rows x 4 columns]\nDone.\n", note: "from line 6"},
}

func TestAccepted(t *testing.T) {
	for _, c := range accepted {
		t.Run(c.name, func(t *testing.T) {
			step := c.step
			if step == 0 {
				step = 0.5
			}
			for _, r := range []io.Reader{strings.NewReader(c.text), iotest.OneByteReader(strings.NewReader(c.text))} {
				got, err := Read(r, withWalls)
				if err != nil {
					t.Fatal(err)
				}
				if got.Start != 0 || got.Step != step || got.Rows != 4 || got.Columns != 3 ||
					got.Spacing != c.spacing || !slices.Equal(got.Values, state) {
					t.Errorf("got %+v", got)
				}
				if notes := strings.Join(got.Notes, " "); !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
					t.Errorf("notes are %q, want %q", notes, c.note)
				}
			}
		})
	}
}

func TestInitialConditionIsNotAHeader(t *testing.T) {
	got, err := Read(strings.NewReader("0,1,2,3\n0.01,1.1,2.23,2.94\n0.02,1.21,2.48,2.89\n"), lorenz)
	if err != nil || got.Rows != 3 || got.Start != 0 {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestNumberSpellings(t *testing.T) {
	for text, want := range map[string]float64{
		"1.0D+00": 1, "+1": 1, ".5": 0.5, "-5.": -5, "2.5Q-1": 0.25, "0.15-100": 0.15e-100, "1.5f-3": 1.5e-3,
		"1.5*^3": 1500, "2*10^-2": 0.02, "-3/4": -0.75, "−1,5E−1": -0.15, "１２.５": 12.5, "' 7 '": 7,
		"1\u00a0234,5": 1234.5, "1\u202f000": 1000, "\u200e3": 3, "1e-999": 0,
	} {
		got, err := Read(strings.NewReader("t;u\n0;"+text+"\n1;0\n"), Options{})
		if err != nil || got.Values[0] != want {
			t.Errorf("%q: got %+v, %v, want %g", text, got, err, want)
		}
	}
}

func TestTimeSteps(t *testing.T) {
	for _, c := range []struct {
		format      string
		start, step float64
		rows        int
	}{
		{"%g", 0, 0.1, 1000}, {"%.18e", 250, 0.1, 1000}, {"%g", -3, 0.25, 30}, {"%g", 0, 0.123456789, 50},
		{"%.2f", 1.0 / 3, 1.0 / 3, 3}, {"%.2f", 0, 2.0 / 3, 40}, {"%.10g", 0, 1.0 / 3, 40}, {"%.1f", 0, 0.25, 40},
		{"%.2f", 0, 0.125, 40}, {"%.6g", 9990, 0.375, 400}, {"%.4e", 0, 1.0 / 30, 2000}, {"%g", 1e9, 2, 5},
	} {
		text := "t,u\n"
		for i := range c.rows {
			text += fmt.Sprintf(c.format+",1\n", c.start+float64(i)*c.step)
		}
		got, err := Read(strings.NewReader(text), Options{})
		if err != nil {
			t.Errorf("%+v: %v", c, err)
		} else if got.Step != c.step {
			t.Errorf("%+v: step is %v", c, got.Step)
		}
	}
}

func TestTimesSummedInSinglePrecision(t *testing.T) {
	text, now := "t,u\n", float32(0)
	for range 1000 {
		text += fmt.Sprintf("%.7E,1\n", now)
		now += 0.1
	}
	got, err := Read(strings.NewReader(text), Options{})
	if err != nil {
		t.Fatal(err)
	}
	if got.Step < 0.099998 || got.Step > 0.100002 {
		t.Errorf("step is %v", got.Step)
	}
}

func ExampleRead() {
	table, err := Read(strings.NewReader("t;x=0,5;x=1\n10;0,25;-1\n10,5;0,5;-2\n11;0,75;-4\n"), Options{Walls: true})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(table.Start, table.Step, table.Spacing, table.Values)
	// Output: 10 0.5 0.5 [0.25 -1 0.5 -2 0.75 -4]
}
