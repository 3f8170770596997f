package samplefile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// NumPy and SciPy wrote the files in testdata, all but big-endian.mat, which SciPy reads, and octave*.mat.
// Each holds these five samples of three values.
var squares = []float64{0, 1, 4, 9, 16, 2, 13, 3, 18, 12, 8, 6, 6, 8, 12}

func fixture(t testing.TB, name string) []byte {
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

var arrayFiles = []struct {
	name string
	Options
	step float64
}{
	{"plain.npy", Options{Sample: 0.25}, 0.25},
	{"fortran-big-single.npy", Options{Sample: 0.25}, 0.25},
	{"table.npy", Options{}, 0.5},
	{"turned-integers.npz", Options{}, 0.5},
	{"unnamed.npz", Options{}, 0.5},
	{"vectors.npz", Options{Columns: 3, Variables: []string{"x", "y", "z"}}, 0.5},
	{"two.npz", Options{Array: "first"}, 0.5},
	{"version5.mat", Options{}, 0.5},
	{"version7.mat", Options{}, 1},
	{"big-endian.mat", Options{}, 0.5},
	{"odd-entries.npz", xyz, 0.5},
	{"odd-entries.npz", Options{Array: "u,t"}, 0.5},
	{"no-clock.npz", xyz, 0.5},
	{"own-json.npz", Options{}, 0.5},
	{"half.npz", Options{}, 0.5},
	{"labelled.npz", xyz, 0.5},
	{"spaced-names.npz", Options{Array: "run 1"}, 0.5},
	{"records.npy", xyz, 0.5},
	{"version4.mat", Options{}, 0.5},
	{"struct.mat", Options{}, 0.5},
	{"struct.mat", Options{Array: "u t"}, 0.5},
	{"struct-array.mat", Options{Array: "runs(2).u"}, 0.5},
	{"two-runs.mat", Options{Columns: 3, Variables: xyz.Variables, Array: "a"}, 0.5},
	{"cells.mat", Options{}, 0.5},
	{"octave4.mat", Options{}, 0.5},
	{"octave7.mat", xyz, 0.5},
}

func TestArrayFiles(t *testing.T) {
	for _, file := range arrayFiles {
		data := fixture(t, file.name)
		for _, r := range []io.Reader{bytes.NewReader(data), io.MultiReader(bytes.NewReader(data))} { // a file, and a pipe
			table, err := Read(r, file.Options)
			if err != nil || table.Columns != 3 || table.Case != "" || table.Step != file.step || !slices.Equal(table.Values, squares) {
				t.Errorf("%s: got %+v, %v", file.name, table, err)
			}
		}
		if _, err := Read(bytes.NewReader(data[:len(data)*2/5]), file.Options); err == nil {
			t.Errorf("%s is read though it is cut short", file.name)
		}
		file.MaxBytes = 300
		if _, err := Read(bytes.NewReader(data), file.Options); !errors.Is(err, ErrMemory) {
			t.Errorf("%s with little memory: %v", file.name, err)
		}
	}
}

func TestArrayFilesThatNeedHelp(t *testing.T) {
	for _, test := range []struct {
		data []byte
		Options
		want []string
	}{
		{fixture(t, "two.npz"), Options{}, []string{`"first" (5 × 3), "second" (5 × 3), "clock" (5)`, "Set array"}},
		{fixture(t, "two.npz"), Options{Array: "third"}, []string{`"third" is not`}},
		{fixture(t, "plain.npy"), Options{}, []string{"no times", "sample"}},
		{fixture(t, "version5.mat"), Options{Columns: 4}, []string{"needs 4 values"}},
		{[]byte("MATLAB 7.3 MAT-file, Platform"), Options{}, []string{"'-v7'"}},
		{[]byte("\x89HDF\r\n\x1a\n"), Options{}, []string{"numpy.savez"}},
		{fixture(t, "hdf5.mat"), Options{}, []string{"'-v7'", "numpy.savez"}},
		{fixture(t, "pickled.npz"), Options{}, []string{`"result" (objects`, "No array in it fits"}},
		{fixture(t, "two-runs.mat"), Options{}, []string{"No array in it fits"}},
	} {
		_, err := Read(bytes.NewReader(test.data), test.Options)
		for _, want := range test.want {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %q", err, want)
			}
		}
	}
}

func TestTheArraysThatARefusalOffersCanBeRead(t *testing.T) {
	for name, options := range map[string]Options{
		"two.npz": {}, "spaced-names.npz": {}, "struct-array.mat": {}, "two-runs.mat": xyz, "struct.mat": {Array: "v"},
	} {
		_, err := Read(bytes.NewReader(fixture(t, name)), options)
		_, offer, _ := strings.Cut(fmt.Sprint(err), "such as ")
		options.Array = strings.Trim(offer, `"`)
		if table, again := Read(bytes.NewReader(fixture(t, name)), options); offer == "" || again != nil || table.Columns != 3 {
			t.Errorf("%s: %v, and then %v", name, err, again)
		}
	}
}

func TestTheLinesOfPythonThatARefusalOffersWork(t *testing.T) {
	pythons := slices.DeleteFunc([]string{"python3", "/usr/bin/python3"}, func(python string) bool {
		return exec.CommandContext(t.Context(), python, "-c", "import h5py").Run() != nil
	})
	if len(pythons) == 0 {
		t.Skip("there is no Python with h5py")
	}
	for name, c := range map[string]struct{ line, before string }{
		"hdf5.mat":    {`import h5py.*`, ""},
		"pickled.npz": {`numpy.savez.*t=t\)`, "import numpy; locals().update(numpy.load('old.mat', allow_pickle=True)['result'].item()); "},
	} {
		dir := t.TempDir()
		if err := os.WriteFile(filepath.Join(dir, "old.mat"), fixture(t, name), 0o600); err != nil {
			t.Fatal(err)
		}
		_, refusal := Read(bytes.NewReader(fixture(t, name)), Options{})
		python := exec.CommandContext(t.Context(), pythons[0], "-c", c.before+regexp.MustCompile(c.line).FindString(fmt.Sprint(refusal)))
		python.Dir = dir
		said, _ := python.CombinedOutput() // a failure leaves no file
		converted, _ := os.ReadFile(filepath.Join(dir, "new.npz"))
		if table, err := Read(bytes.NewReader(converted), Options{}); err != nil || !slices.Equal(table.Values, squares) {
			t.Errorf("%s: Python says %q, and its file gives %+v, %v", name, said, table, err)
		}
	}
}

func TestEachFieldMayHaveItsOwnArray(t *testing.T) {
	table, err := Read(bytes.NewReader(fixture(t, "fields.npz")), Options{Fields: []string{"u", "w"}})
	if err != nil || !slices.Equal(table.row(1), []float64{9, 16, 2, -2}) {
		t.Errorf("got %+v, %v", table, err)
	}
}

func TestTimesMayBeRoundedToHalfPrecision(t *testing.T) {
	table, err := Read(bytes.NewReader(fixture(t, "half-times.npz")), Options{})
	// The state holds the least and the greatest numbers of its type, and a negative one.
	if err != nil || table.Step != 0.01 || !slices.Equal(table.row(0), []float64{0x1p-24, 65504, -1.5}) {
		t.Errorf("got %v, %v", table, err)
	}
}

func TestTextWithoutTimes(t *testing.T) {
	for _, text := range []string{"x,y,z\n0,1,4\n9,16,2\n13,3,18\n12,8,6\n6,8,12\n", "1 0 1 4\n2 9 16 2\n3 13 3 18\n4 12 8 6\n5 6 8 12\n"} {
		table, err := Read(strings.NewReader(text), Options{Columns: 3, Sample: 0.1})
		if err != nil || table.Step != 0.1 || !slices.Equal(table.Values, squares) {
			t.Errorf("got %+v, %v", table, err)
		}
	}
}

func FuzzArrays(f *testing.F) {
	for _, file := range arrayFiles {
		f.Add(fixture(f, file.name), file.Array, uint8(file.Columns))
	}
	f.Add([]byte("series,t,u\nx,0,1\nx,1,2\ny,0,3\ny,1,4\n"), "", uint8(2))
	f.Fuzz(func(t *testing.T, data []byte, array string, columns uint8) {
		options := Options{Array: array, Columns: int(columns % 4), Walls: columns == 0, Sample: float64(columns % 2), MaxBytes: 1 << 20}
		options.Variables = []string{"x", "y", "z"}[:options.Columns]
		table, err := Read(bytes.NewReader(data), options)
		if err == nil && (len(table.Values) != table.Rows*table.Columns || table.Columns < 1 || !(table.Step > 0)) {
			t.Fatalf("got %+v", table)
		}
	})
}

func TestTheTimeMayRunAlongRowsThatLackTheirPhases(t *testing.T) {
	header := fmt.Sprintf("%-117s\n", "{'descr': '|u1', 'fortran_order': False, 'shape': (2, 5), }")
	file := "\x93NUMPY\x01\x00\x76\x00" + header + "\x03\x01\x04\x01\x05\x02\x07\x01\x08\x02"
	table, err := Read(bytes.NewReader([]byte(file)), Options{Columns: 3, Phases: 1, Sample: 0.1})
	if err != nil || !slices.Equal(table.Values, []float64{3, 2, 1, 7, 4, 1, 1, 8, 5, 2}) {
		t.Errorf("got %+v, %v", table, err)
	}
}
