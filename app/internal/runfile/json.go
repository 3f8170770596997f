// Package runfile writes and reads the files that a run is saved as. The page
// and the command line both use it.
package runfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"example.com/shadowlab/core/study"
)

// MaxBytes is the size of the largest saved run that Open takes.
const MaxBytes = 64 << 20

// JSON returns a result as it is printed and saved.
func JSON[T any](result T) ([]byte, error) {
	data, err := json.MarshalIndent(result, "", "  ")
	return append(data, '\n'), err
}

// Saved is what a saved run or sweep says about how to repeat it.
type Saved struct {
	Case study.Case
	// Trajectory names the file that the run used, if it used one.
	Trajectory string
	Over       study.Range
}

// toUTF8 undoes a byte-order mark, and the UTF-16 that PowerShell redirects output as.
func toUTF8(data []byte) []byte {
	text, _, _ := transform.Bytes(unicode.BOMOverride(transform.Nop), data) // what is left is judged as JSON
	return text
}

// IsJSON says whether a file that starts so is meant as a saved run, and not as a table.
func IsJSON(start []byte) bool {
	return bytes.HasPrefix(bytes.Join(bytes.Fields(toUTF8(start)), nil), []byte(`{"`))
}

// Open reads the case of a saved run or sweep.
func Open(data []byte) (Saved, error) {
	var file struct {
		Version    float64 // another tool may write 1 as 1.0
		Case       json.RawMessage
		Trajectory string
		Over       study.Range
	}
	switch err := json.Unmarshal(toUTF8(data), &file); {
	case errors.As(err, new(*json.SyntaxError)):
		return Saved{}, fmt.Errorf("it is not a whole JSON file as Shadowlab saves it (%w); save the run again", err)
	case err != nil || file.Version < 1 || file.Case == nil:
		return Saved{}, errors.New(`it lacks Shadowlab's "version" and "case", so it is not a saved run`)
	case file.Version > 1:
		return Saved{}, fmt.Errorf("it is in format %g, and this Shadowlab reads format 1; open it with a newer one", file.Version)
	}
	saved := Saved{Trajectory: file.Trajectory, Over: file.Over}
	if err := json.Unmarshal(file.Case, &saved.Case); err != nil {
		return Saved{}, err
	}
	if file.Over.Name != "" {
		return saved, nil
	}
	// A run holds the numbers that these came to. They may follow T again where
	// that gives the same case.
	want, _ := json.Marshal(saved.Case)
	rules := []study.Assignment{
		{Name: "q", Value: fmt.Sprint(saved.Case.Times().Cutoff, "T")},
		{Name: "diagonals", Value: "auto"}, {Name: "coupled", Value: "auto"},
	}
	for _, rule := range rules {
		c := saved.Case
		if err := c.Set(rule.Name, rule.Value); err == nil {
			if got, _ := json.Marshal(c); bytes.Equal(got, want) {
				saved.Case = c
			}
		}
	}
	return saved, nil
}
