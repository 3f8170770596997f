package samplefile

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

var xyz = Options{Columns: 3, Variables: []string{"x", "y", "z"}}

// tableOf writes five rows under a header. Each letter of cells picks a column: 0 to 2 are those of
// squares, t is the time, i an index, p a phase, e another number, and s a word or nothing.
func tableOf(header, cells, separator string) string {
	text := header + "\n"
	for i := range 5 {
		var row []string
		for _, c := range cells {
			row = append(row, map[rune]string{
				'0': fmt.Sprint(squares[3*i]), '1': fmt.Sprint(squares[3*i+1]), '2': fmt.Sprint(squares[3*i+2]),
				't': fmt.Sprint(0.5 * float64(i)), 'i': fmt.Sprint(i), 'p': fmt.Sprint(math.Mod(2.5*float64(i), 2*math.Pi)),
				'e': fmt.Sprint(math.Sin(float64(i * i))), 's': []string{"NaN", "run A", "", "left", "2020-01-01"}[i],
			}[c])
		}
		text += strings.Join(row, separator) + "\n"
	}
	return text
}

func TestColumnsAreMatchedByTheirNames(t *testing.T) {
	named := func(names string) Options { return Options{Columns: 3, Variables: strings.Fields(names)} }
	sampled, ring := xyz, Options{Columns: 3, Fields: []string{"x"}}
	sampled.Sample = 0.5
	for _, c := range []struct {
		header, cells string
		Options
		note string
	}{
		{"time,x,y,z", "t120", named("z x y"), ""},
		{"Z,Y,T,X", "21t0", xyz, ""},
		{"z (m),t [s],y(t),x / m", "2t10", xyz, ""},
		{"energy,z,x,t,y,note", "e20t1s", xyz, `left out: "energy", "note"`},
		{"label,t,z,x,y", "st201", xyz, `"label"`},
		{",z,y,x,t", "i210t", xyz, "left out"},
		{"z,energy,y,x,tau,step", "2e10ti", xyz, `"energy", "step"`},
		{"# z y x t", "210t", xyz, ""},
		{"# z y x", "210", sampled, ""},
		{"z,y,x\nm,m,m", "210", sampled, ""},
		{"z,y,x", "t210", xyz, ""},
		{"# Time evolution of x", "t012", xyz, ""},
		{"t,a,b,c", "t012", xyz, ""},
		{"a,b,c,t", "012t", xyz, ""},
		{"T,R,t,r", "02t1", named("T r R"), ""},
		{"t,I,N,S", "t120", named("S I N"), ""},
		{"t,ω,x_1,θ", "t120", named("theta omega x1"), ""},
		{"t,dy/dt,y,xdot", "t210", named("x' y y'"), ""},
		{"t,v,y,x", "t120", named("x x' y"), `"v" was taken as x'`},
		{"t,x0,x1,x2", "t012", named("x1 x2 x3"), ""},
		{"t,x3,mean,x1,x2", "t2e01", ring, `"mean"`},
		{"u10,u11,u9,t", "120t", withWalls, ""},
		{"t,u_1,u_-1,u_0", "t201", withWalls, ""},
		{"t,x=3,x=2,x=1,energy", "t210e", withWalls, `"energy"`},
		{"t,x=1,x=2,x=3,note", "t012s", withWalls, `"note"`},
		{"t\tlabel\tz\tx\ty", "ts201", xyz, `"label"`},
		{"Var1,Var2,Var3,Var4", "t012", withWalls, ""},
	} {
		separator := ","
		if c.header[0] == '#' {
			separator = " "
		} else if strings.Contains(c.header, "\t") {
			separator = "\t"
		}
		got, err := Read(strings.NewReader(tableOf(c.header, c.cells, separator)), c.Options)
		if err != nil || got.Step != 0.5 || !slices.Equal(got.Values, squares) {
			t.Errorf("%s: got %+v, %v", c.header, got, err)
		} else if notes := strings.Join(got.Notes, " "); !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
			t.Errorf("%s: the notes are %q", c.header, notes)
		}
	}
}

func TestFieldsAndPhasesAreMatchedByTheirNames(t *testing.T) {
	two, forced := Options{Fields: []string{"u", "w"}}, Options{Columns: 3, Phases: 1, Variables: []string{"x", "y"}}
	for _, c := range []struct {
		header, cells string
		Options
		second []float64
	}{
		{"t,w1,u1,w2,u2", "t20i1", two, []float64{9, 16, 2, 1}},
		{"t,W(x=2),U(x=2),W(x=4),U(x=4)", "t20i1", two, []float64{9, 16, 2, 1}},
		{"t,angle,y,x", "tp10", forced, []float64{9, 16, 2.5}},
		{"t,energy,y,x", "te10", forced, []float64{9, 16}},
	} {
		got, err := Read(strings.NewReader(tableOf(c.header, c.cells, ",")), c.Options)
		if err != nil || !slices.Equal(got.row(1), c.second) {
			t.Errorf("%s: got %+v, %v", c.header, got, err)
		}
	}
	plot, err := Read(strings.NewReader("series,t,u\ny,0,3\ny,1,4\nx,0,1\nx,1,2\n"), forced)
	if err != nil || !slices.Equal(plot.Values, []float64{1, 3, 2, 4}) {
		t.Errorf("a plot gives %+v, %v", plot, err)
	}
}

func TestNamesThatLeaveADoubtAreRefused(t *testing.T) {
	for _, c := range [][3]string{
		{"t,x,y,energy,power", "t01ee", "no one column is named z"},
		{"t,x,y,z,z", "t012e", "no one column is named z"},
		{"x,y,z", "012", "setting sample"},
		{"t,x,y,z,note", "t01ss", `"NaN" in column 4`},
	} {
		if got, err := Read(strings.NewReader(tableOf(c[0], c[1], ",")), xyz); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s: got %+v, %v", c[0], got, err)
		}
	}
}

func TestEnds(t *testing.T) {
	const cells = 32
	periodic, either := Options{Periodic: true, Length: cells, Spacing: 1}, Options{Periodic: true, Walls: true}
	wave := func(x, t float64) float64 { return math.Sin(x+t) + math.Cos(2*x) }
	odd := func(x, t float64) float64 { return math.Sin(x)*math.Cos(t) + math.Sin(2*x) }
	clamped := func(x, t float64) float64 { return (1 - math.Cos(x)) * math.Sin(x/2+t) }
	oddClamped := func(x, t float64) float64 { return (1 - math.Cos(x)) * math.Cos(x/2) * (1 + t) }
	pulse := func(x, t float64) float64 { return max(0, 1-math.Abs(x-3-t/10)) }
	even := func(x, t float64) float64 { return math.Cos(x+math.Pi/cells) * (1 + t) }
	for name, c := range map[string]struct {
		u func(x, t float64) float64
		// The file has the nodes from first to last, of each field.
		first, last int
		Options
		nodes    int
		periodic bool
	}{
		"no repeat":                    {wave, 0, cells - 1, periodic, cells, true},
		"a repeat":                     {wave, 0, cells, periodic, cells, true},
		"a repeat, for walls":          {wave, 0, cells, either, cells, true},
		"a repeat of zero":             {odd, 0, cells, periodic, cells, true},
		"a repeat of zero, for walls":  {odd, 0, cells, either, cells, true},
		"one zero, for walls":          {odd, 0, cells - 1, either, cells, true},
		"a repeat in two fields":       {odd, 0, cells, Options{Periodic: true, Fields: []string{"u", "w"}}, cells, true},
		"a repeat far from a pulse":    {pulse, 0, cells, periodic, cells, true},
		"no repeat far from a pulse":   {pulse, 0, cells - 1, periodic, cells, false},
		"ends equal by symmetry":       {even, 0, cells - 1, periodic, cells, true},
		"walls":                        {clamped, 0, cells, either, cells - 1, false},
		"walls of an odd field":        {oddClamped, 0, cells, either, cells - 1, false},
		"walls that cannot go":         {odd, 0, cells, withWalls, cells - 1, false},
		"walls of two fields":          {clamped, 0, cells, Options{Walls: true, Fields: []string{"u", "w"}}, cells - 1, false},
		"walls that are not zero":      {func(x, t float64) float64 { return 1 + clamped(x, t) }, 0, cells, withWalls, cells - 1, false},
		"a symmetric field, no walls ": {func(x, t float64) float64 { return math.Sin(x/2) * (1 + t) }, 1, cells - 1, withWalls, cells - 1, false},
	} {
		var text strings.Builder
		for j := range 6 {
			fmt.Fprint(&text, 0.5*float64(j))
			for range c.fields() {
				for i := c.first; i <= c.last; i++ {
					fmt.Fprintf(&text, ",%.9f", c.u(2*math.Pi*float64(i)/cells, 0.5*float64(j)))
				}
			}
			text.WriteByte('\n')
		}
		got, err := Read(strings.NewReader(text.String()), c.Options)
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got.Columns != c.nodes*c.fields() || got.Periodic != c.periodic {
			t.Errorf("%s: %d columns, periodic: %v", name, got.Columns, got.Periodic)
		}
	}
}
