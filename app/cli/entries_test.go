package cli

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"codeberg.org/sbinet/npyio/npz"

	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/app/internal/site"
	"example.com/shadowlab/core/study"
	"example.com/shadowlab/core/system"
)

// These three entries are all that is added for three new shapes of state. Their
// parameters have names that a setting, a link option and a flag have too.
var entries = []system.Entry{
	{
		Description: system.Description{Name: "pair", Layout: system.Layout{Shape: system.Variables, Fields: []string{"x", "y"}}},
		Build: func(system.Layout, [2]float64) (system.System, error) {
			return system.Define(system.ODE{
				Start: []float64{2, 0}, Parameters: []system.Parameter{{Name: "nu", Value: 1}, {Name: "omega", Value: 1}},
				RHS:        func(dst, u, p []float64) { dst[0], dst[1] = u[1], p[0]*(1-u[0]*u[0])*u[1]-p[1]*p[1]*u[0] },
				Objectives: []system.Objective{{Name: "x2", Value: func(u, _ []float64) float64 { return u[0] * u[0] }}},
				Times:      system.Times{T: 10, Spinup: 20, Average: 100},
			})
		},
	},
	{
		Description: system.Description{Name: "ring", Layout: system.Layout{Shape: system.Ring, Fields: []string{"x"}, Nodes: 9, Folded: true}},
		Build: func(l system.Layout, _ [2]float64) (system.System, error) {
			return system.Define(system.ODE{
				Start: make([]float64, l.Size()), Parameters: []system.Parameter{{Name: "out", Value: 8}}, Bandwidth: 4,
				RHS: func(dst, u, p []float64) {
					x := wrapped(l, u, 0)
					for i := range l.Nodes {
						dst[l.Index(0, i)] = (x(i+1)-x(i-2))*x(i-1) - x(i) + p[0]
					}
				},
				Objectives: []system.Objective{meanSquare},
				Times:      system.Times{T: 4, Spinup: 10, Cutoff: 4, Segment: 0.5, Average: 50},
			})
		},
	},
	{
		Description: system.Description{
			Name:   "waves",
			Layout: system.Layout{Shape: system.Periodic, Fields: []string{"a", "w"}, Nodes: 10, Spacing: 1.5, Folded: true},
		},
		Build: func(l system.Layout, _ [2]float64) (system.System, error) {
			return system.Define(system.ODE{
				Start: make([]float64, l.Size()), Parameters: []system.Parameter{{Name: "count", Value: -2}}, Bandwidth: 5,
				RHS: func(dst, u, p []float64) {
					a, w := wrapped(l, u, 0), wrapped(l, u, 1)
					for i := range l.Nodes {
						axx, wxx := (a(i-1)-2*a(i)+a(i+1))/(l.Spacing*l.Spacing), (w(i-1)-2*w(i)+w(i+1))/(l.Spacing*l.Spacing)
						m := a(i)*a(i) + w(i)*w(i)
						dst[l.Index(0, i)] = a(i) + axx - 2*wxx - m*(a(i)-p[0]*w(i))
						dst[l.Index(1, i)] = w(i) + wxx + 2*axx - m*(w(i)+p[0]*a(i))
					}
				},
				Objectives: []system.Objective{meanSquare}, Step: 0.05,
				Times: system.Times{T: 8, Spinup: 20, Cutoff: 1.5, Segment: 0.5, Average: 50},
			})
		},
	},
}

func wrapped(l system.Layout, u []float64, field int) func(node int) float64 {
	return func(node int) float64 { return u[l.Index(field, (node+l.Nodes)%l.Nodes)] }
}

var meanSquare = system.Objective{Name: "e", Value: func(u, _ []float64) (mean float64) {
	for _, v := range u {
		mean += v * v / float64(len(u))
	}
	return mean
}}

func init() {
	for _, entry := range entries {
		if err := study.Register(entry); err != nil {
			panic(err)
		}
	}
}

func succeed(t *testing.T, line string) string {
	t.Helper()
	status, stdout, stderr := call(t.Context(), line)
	if status != 0 {
		t.Fatalf("%s: status %d: %s", line, status, stderr)
	}
	return stdout
}

func TestAnEntryReachesEveryViewAndCommand(t *testing.T) {
	for _, entry := range entries {
		t.Run(entry.Name, func(t *testing.T) {
			t.Parallel()
			dir, flags := t.TempDir(), " --system "+entry.Name
			for _, view := range link.Views {
				succeed(t, "figures --runs 2 --fdlength 50 --averaging 500 --view "+view+" --out "+dir+flags)
			}
			for _, name := range must(filepath.Glob(dir + "/*.svg")) {
				if text := string(must(os.ReadFile(name))); strings.Contains(text[strings.LastIndex(text, "<image")+1:], `"NaN`) {
					t.Errorf("%s holds NaN", name)
				}
			}
			state, _ := link.Parse("system=" + entry.Name)
			var methods []string
			for _, m := range study.Methods() {
				if !m.Damped || entry.Layout.HasGrid() {
					methods = append(methods, m.Name)
				}
			}
			result := decode[study.Result](t, "run --wrt all --averaging 500 --method "+strings.Join(methods, ",")+flags)
			if len(result.Summary) != len(methods) {
				t.Errorf("only %d methods have a result", len(result.Summary))
			}
			parameter := state.Case.Description().Parameters[0].Name
			succeed(t, fmt.Sprintf("sweep --over p.%s=%g,%g%s", parameter, state.Case.Parameters[0], 1.1*state.Case.Parameters[0], flags))
			succeed(t, "shadow --delta 0.001 --fields "+dir+"/s.npz"+flags)
			succeed(t, "modes"+flags)
			succeed(t, "modes --operator resolvent --omega 0.3"+flags)
			succeed(t, "lyapunov --length 50"+flags)
		})
	}
}

// What is exported must come back as the same trajectory, whatever the order of
// the state, and so solve the equation.
func TestAnEntrysFieldsComeBackFromAFile(t *testing.T) {
	for _, entry := range entries {
		dir, flags := t.TempDir(), " --method harmonic --system "+entry.Name
		want := decode[study.Result](t, "run --fields "+dir+"/f.npz"+flags).Runs[0].Methods["harmonic"]
		archive := must(npz.Open(dir + "/f.npz"))
		defer archive.Close()
		var times, u, x []float64
		if archive.Read("t.npy", &times) != nil || archive.Read("u.npy", &u) != nil {
			t.Fatal("t or u is missing")
		}
		_ = archive.Read("x.npy", &x) // named variables have none
		shape := map[string][]int{"pair": {2}, "ring": {9}, "waves": {2, 10}}[entry.Name]
		positions := map[string][]float64{"ring": {1, 2}, "waves": {0, 1.5}}[entry.Name]
		if got := archive.Header("u.npy").Descr.Shape[1:]; !slices.Equal(got, shape) || !slices.Equal(x[:len(positions)], positions) {
			t.Errorf("%s: u has the shape %v, and x is %v", entry.Name, got, x)
		}
		var table strings.Builder
		for j, time := range times {
			size := entry.Layout.Size()
			fmt.Fprintln(&table, time, strings.Trim(fmt.Sprint(u[j*size:][:size]), "[]"))
		}
		if err := os.WriteFile(dir+"/u.txt", []byte(table.String()), 0o644); err != nil {
			t.Fatal(err)
		}
		got := decode[study.Result](t, "run --trajectory "+dir+"/u.txt"+flags).Runs[0].Methods["harmonic"]
		for objective, value := range want.Sensitivity {
			if math.Abs(got.Sensitivity[objective]-value) > 1e-6*math.Abs(value) || strings.Contains(fmt.Sprint(got.Warnings), "do not solve") {
				t.Errorf("%s: got %+v from the file, want %+v", entry.Name, got, want)
			}
		}
	}
}

func TestAParameterHasItsOwnNamespace(t *testing.T) {
	c := decode[study.Result](t, "run --system pair --p.nu 2 --nu 3 --p.omega 1.5 --wrt p.omega").Case
	if !slices.Equal(c.Parameters, []float64{2, 1.5}) || c.Nu != 3 || c.Wrt != "omega" {
		t.Errorf("got %+v", c)
	}
	if c := decode[study.Result](t, "run --p.c 0.7"+small).Case; c.Get("c") != "0.7" {
		t.Errorf("c is %s", c.Get("c"))
	}
	for _, fragment := range []string{"system=pair&p.nu=2&nu=3&p.omega=1.5&omega=0.2", "system=ring&out=7", "system=waves&p.count=-1&count=3&L=30"} {
		state, faults := link.Parse(fragment)
		back, backFaults := link.Parse(state.Fragment())
		for pair := range strings.SplitSeq(fragment, "&") {
			if name, value, _ := strings.Cut(pair, "="); faults != nil || backFaults != nil || back.Get(name) != value {
				t.Errorf("%s came back as %s, with %q and %q", pair, back.Get(name), faults, backFaults)
			}
		}
	}
}

func TestNoticesHoldTheLicences(t *testing.T) {
	t.Parallel()
	if got := succeed(t, "notices"); !strings.Contains(got, "gonum.org/v1/gonum") || !strings.Contains(got, "Redistribution and use") {
		t.Errorf("got %.500q", got)
	}
}

func TestVersionNamesTheSources(t *testing.T) {
	hash := must(site.SourcesHash(sources))
	if got := succeed(t, "--version"); !strings.HasPrefix(got, "shadowlab ") || !strings.Contains(got, hash) {
		t.Errorf("got %q", got)
	}
}
