// Package arrayfile lists and reads the numeric arrays in NumPy's .npy and .npz files, and in
// MATLAB's .mat files of versions 4 to 7.
//
// It is written here because npyio would add a pickle decoder to the page's download, no
// kept library reads .mat, and neither would let a caller see an array's size before it
// is unpacked. The tests read files that NumPy and SciPy wrote.
package arrayfile

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Array is one array of a file. Its values are read only when they are asked for.
type Array struct {
	// Name is a path, such as runs(2).u, for an array inside a struct, a cell array or a record.
	Name  string
	Shape []int
	// Fortran says that the first index runs fastest.
	Fortran bool
	// Epsilon bounds the spacing of the values that its type can hold, against their size.
	Epsilon float64
	// Text, unless zero, says that it holds strings with room for so many characters.
	Text int
	// Unusable, unless empty, says what it holds in place of numbers.
	Unusable string

	values func(dst []float64) error
}

// maxArrays and maxLen bound what a damaged file can claim.
const (
	maxArrays = 1000
	maxLen    = 1 << 40
)

var errDamaged = errors.New("the file is damaged or cut short; copy or save it again")

// Len returns how many values the array has, or how many characters.
func (a *Array) Len() int {
	count := float64(max(1, a.Text))
	for _, length := range a.Shape {
		count *= float64(length)
	}
	return int(min(count, maxLen))
}

// String describes the array, as in "uu (1024 × 251)".
func (a *Array) String() string {
	var lengths []string
	for _, length := range a.Shape {
		lengths = append(lengths, strconv.Itoa(length))
	}
	return fmt.Sprintf("%.100q (%s)", a.Name, cmp.Or(a.Unusable, strings.Join(lengths, " × "), "one number"))
}

// Values returns the values in the order of the file. The caller has checked that Len is affordable.
func (a *Array) Values() ([]float64, error) {
	if a.values == nil {
		return nil, fmt.Errorf("%.100q holds %s; save it as a plain array of numbers", a.Name, a.Unusable)
	}
	values := make([]float64, a.Len())
	return values, a.values(values)
}

// Strings returns what an array of Text holds. It is nil for any other, and for one that is damaged or huge.
func (a *Array) Strings() (texts []string) {
	if a.Text == 0 || a.Len() > 1<<20 {
		return nil
	}
	characters, err := a.Values()
	if err != nil {
		return nil
	}
	for chunk := range slices.Chunk(characters, a.Text) {
		var text strings.Builder
		for _, c := range chunk {
			text.WriteRune(rune(c))
		}
		texts = append(texts, strings.TrimRight(text.String(), "\x00"))
	}
	return texts
}

// HeadBytes is how much of a file's start Recognize needs.
const HeadBytes = 4096

// fromHDF5 is a line of Python that copies every array of numbers from an HDF5 file.
const fromHDF5 = "import h5py, numpy; f = h5py.File('old%s'); names = []; f.visit(names.append); " +
	"numpy.savez('new.npz', **{n: f[n] for n in names if getattr(f[n], 'dtype', numpy.dtype('O')).kind in 'fiu'})"

// isHDF5 looks for the signature, which may follow a block of the writer's own, as in a .mat file.
func isHDF5(head []byte) bool {
	for at := 0; at < len(head); at = max(512, 2*at) {
		if bytes.HasPrefix(head[at:], []byte("\x89HDF\r\n\x1a\n")) {
			return true
		}
	}
	return bytes.HasPrefix(head, []byte("MATLAB 7.3 MAT-file"))
}

// Recognize says whether a file that starts so is one for List.
func Recognize(head []byte) bool { return lister(head) != nil }

// List returns the arrays in a file. Its errors are written for the user.
func List(file *io.SectionReader) ([]*Array, error) {
	head := make([]byte, HeadBytes)
	n, _ := file.ReadAt(head, 0) // a short file fails below
	if list := lister(head[:n]); list != nil {
		return list(file)
	}
	return nil, errDamaged
}

// lister returns the function that lists a file which starts so, or nil.
func lister(head []byte) func(*io.SectionReader) ([]*Array, error) {
	starts := func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) }
	_, isMAT4 := mat4Heading(head)
	switch {
	case starts(npyMagic):
		return listNPY
	case starts("PK\x03\x04"):
		return listNPZ
	case isHDF5(head):
		err := fmt.Errorf("it is an HDF5 or NetCDF file; convert it in Python with "+fromHDF5, ".h5")
		if starts("MATLAB") {
			err = fmt.Errorf("it is a MATLAB file of version 7.3, which is HDF5; convert it in MATLAB with "+
				"s = load('old.mat'); save('new.mat', '-struct', 's', '-v7') or in Python with "+fromHDF5, ".mat")
		}
		return func(*io.SectionReader) ([]*Array, error) { return nil, err }
	case starts("MATLAB 5.0 MAT-file"), matOrder(head) != nil:
		return listMAT
	case isMAT4:
		return listMAT4
	}
	return nil
}

// number says how values are stored.
type number struct {
	// kind is f, i or u, as in NumPy, and size is in bytes.
	kind  byte
	size  int
	order binary.ByteOrder
}

func (t number) valid() bool {
	return strings.ContainsRune("fiu", rune(t.kind)) && (t.size == 2 || t.size == 4 || t.size == 8 || t.size == 1 && t.kind != 'f')
}

func (t number) epsilon() float64 {
	if t.kind != 'f' {
		return 0
	}
	return map[int]float64{2: 0x1p-10, 4: 0x1p-23, 8: 0x1p-52}[t.size]
}

// fill reads an array's values, which have two parts if they are complex. The imaginary
// parts are interleaved with the real ones, or else follow them all.
func (t number) fill(r io.Reader, name string, dst []float64, parts int, interleaved bool) error {
	imaginary := 0.0
	err := t.each(r, parts*len(dst), func(i int, v float64) {
		isReal := i < len(dst)
		if interleaved {
			isReal, i = i%parts == 0, i/parts
		}
		if isReal {
			dst[i] = v
		} else {
			imaginary = max(imaginary, math.Abs(v))
		}
	})
	return cmp.Or(err, checkReal(name, dst, imaginary))
}

// each reads so many values, and hands on each with its index.
func (t number) each(r io.Reader, count int, use func(i int, v float64)) error {
	buffer := make([]byte, t.size*min(count, 4096))
	for done := 0; done < count; {
		chunk := buffer[:min(len(buffer), t.size*(count-done))]
		if _, err := io.ReadFull(r, chunk); err != nil {
			return errDamaged
		}
		for b := range slices.Chunk(chunk, t.size) {
			use(done, t.decode(b))
			done++
		}
	}
	return nil
}

func (t number) decode(b []byte) float64 {
	bits := uint64(b[0])
	switch t.size {
	case 2:
		bits = uint64(t.order.Uint16(b))
	case 4:
		bits = uint64(t.order.Uint32(b))
	case 8:
		bits = t.order.Uint64(b)
	}
	switch spare := 64 - 8*t.size; {
	case t.kind == 'i':
		return float64(int64(bits<<spare) >> spare)
	case t.kind != 'f':
		return float64(bits)
	case t.size == 2:
		return halfPrecision(bits)
	case t.size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

// halfPrecision decodes IEEE 754's binary16: a sign, five bits of exponent and ten of fraction.
func halfPrecision(bits uint64) float64 {
	sign, exponent, fraction := 1-2*float64(bits>>15), int(bits>>10&31), float64(bits&1023)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return sign * math.Inf(1)
	}
	return math.NaN()
}

// checkReal accepts the imaginary parts that an inverse Fourier transform leaves by rounding.
func checkReal(name string, values []float64, imaginary float64) error {
	if imaginary != 0 && !(imaginary <= 1e-5*max(slices.Max(values), -slices.Min(values))) {
		return fmt.Errorf("%.40q is complex; save its real and imaginary parts as two fields", name)
	}
	return nil
}

// drain reads a packed stream to its end, which is where its checksum is tested.
func drain(r io.Reader) error {
	if _, err := io.CopyN(io.Discard, r, 1<<30); err != nil && !errors.Is(err, io.EOF) {
		return errDamaged
	}
	return nil
}

// buffered makes few large reads, since each is a round trip in a browser.
func buffered(r io.Reader) io.Reader { return bufio.NewReaderSize(r, 1<<16) }
