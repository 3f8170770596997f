package runfile

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

const saved = "{\r\n \"version\": 1, \"case\": {\"c\": 0.8, \"T\": 50, \"q\": 15, \"diagonals\": 4, \"method\": [\"rbs\", \"fd\"]}}"

func TestOpenTakesEachEncoding(t *testing.T) {
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(saved)
	for _, text := range []string{saved, "\ufeff" + saved, wide} {
		got, err := Open([]byte(text))
		if c := got.Case; err != nil || !IsJSON([]byte(text[:21])) || c.Get("c") != "0.8" || c.Get("q") != "0.3T" || c.Get("diagonals") != "4" || c.Get("method") != "rbs,fd" {
			t.Errorf("got %+v, %v", c, err)
		}
	}
	if IsJSON([]byte("{0, 1.5, 2}\n")) {
		t.Error("a table's row in braces passes for JSON")
	}
}

func TestOpenNamesTheFault(t *testing.T) {
	for text, want := range map[string]string{
		saved[:30]:                             "not a whole JSON",
		`{"runs": []}`:                         "not a saved run",
		`{"version": 2, "case": {}}`:           "newer",
		`{"version": 1, "case": 3}`:            "object of settings",
		`{"version": 1, "case": {"T": "ten"}}`: `T cannot be "ten"`,
	} {
		if _, err := Open([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", text, err)
		}
	}
}
