// Package arrayfile lists and reads the numeric arrays in NumPy's .npy and .npz files, and in
// MATLAB's .mat files of versions 5 to 7.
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
	Name  string
	Shape []int
	// Fortran says that the first index runs fastest.
	Fortran bool
	// Text says that it holds one string. Its values are then the characters.
	Text bool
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

// Len returns how many values the array has.
func (a Array) Len() int {
	count := 1.0
	for _, length := range a.Shape {
		count *= float64(length)
	}
	return int(min(count, maxLen))
}

// String describes the array, as in "uu (1024 × 251)".
func (a Array) String() string {
	var lengths []string
	for _, length := range a.Shape {
		lengths = append(lengths, strconv.Itoa(length))
	}
	return fmt.Sprintf("%.40q (%s)", a.Name, cmp.Or(a.Unusable, strings.Join(lengths, " × "), "one number"))
}

// Values returns the values in the order of the file. The caller has checked that Len is affordable.
func (a Array) Values() ([]float64, error) {
	if a.Unusable != "" {
		return nil, fmt.Errorf("%.40q holds %s; save it as a plain array of numbers", a.Name, a.Unusable)
	}
	values := make([]float64, a.Len())
	return values, a.values(values)
}

const hdf5 = "\x89HDF\r\n\x1a\n"

// Recognize says whether a file that starts so is one for List. 128 bytes are enough.
func Recognize(head []byte) bool {
	return slices.ContainsFunc([]string{npyMagic, "PK\x03\x04", "MATLAB 5.0 MAT-file", "MATLAB 7.3 MAT-file", hdf5},
		func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) })
}

// List returns the arrays in a file. Its errors are written for the user.
func List(file *io.SectionReader) ([]Array, error) {
	head := make([]byte, matHeader)
	n, _ := file.ReadAt(head, 0) // a short file fails below
	switch text := string(head[:n]); {
	case strings.HasPrefix(text, npyMagic):
		a, err := readNPY("array", func() (io.Reader, error) { return io.NewSectionReader(file, 0, file.Size()), nil })
		return []Array{a}, err
	case strings.HasPrefix(text, "PK"):
		return listNPZ(file)
	case strings.HasPrefix(text, "MATLAB 7.3"):
		return nil, errors.New("it is a MATLAB file of version 7.3, which is HDF5; convert it in MATLAB with " +
			"s = load('old.mat'); save('new.mat', '-struct', 's', '-v7')")
	case strings.HasPrefix(text, hdf5):
		return nil, errors.New("it is an HDF5 or NetCDF file; convert it in Python with " +
			"f = h5py.File('old.h5'); numpy.savez('new.npz', u=f['u'], t=f['t'])")
	}
	return listMAT(file, head[:n])
}

// number says how values are stored.
type number struct {
	// kind is f, i or u, as in NumPy, and size is in bytes.
	kind  byte
	size  int
	order binary.ByteOrder
}

func (t number) valid() bool {
	return t.size == 4 || t.size == 8 || t.kind != 'f' && (t.size == 1 || t.size == 2)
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
	case t.size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

// checkReal accepts the imaginary parts that an inverse Fourier transform leaves by rounding.
func checkReal(name string, values []float64, imaginary float64) error {
	if len(values) > 0 && !(imaginary <= 1e-5*max(slices.Max(values), -slices.Min(values))) {
		return fmt.Errorf("%.40q is complex; save its real and imaginary parts as two fields", name)
	}
	return nil
}

// drain reads a packed stream to its end, which is where its checksum is tested.
func drain(r io.Reader) error {
	if _, err := io.CopyN(io.Discard, r, 1024); err != nil && !errors.Is(err, io.EOF) {
		return errDamaged
	}
	return nil
}

// buffered makes few large reads, since each is a round trip in a browser.
func buffered(r io.Reader) io.Reader { return bufio.NewReaderSize(r, 1<<16) }
