package diagnosis

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Code names a kind of finding. Programs may rely on it, where the words of a message may change.
type Code string

// Finding is one reason not to take a result as it stands.
type Finding struct {
	Code Code `json:"code"`
	// Message gives the cause and the remedy in whole sentences.
	Message string `json:"message"`
	// Value is what was measured, and Limit what it was held against. Both are zero for a
	// finding that rests on no one number.
	Value float64 `json:"value"`
	Limit float64 `json:"limit"`
	// Remedy holds the settings that would mend it, and may be empty.
	Remedy Remedy `json:"remedy"`
}

// Remedy gives some settings the texts to set them to.
type Remedy map[string]string

// String returns a phrase such as "T = 200 and span = 200".
func (r Remedy) String() string {
	var phrases []string
	for _, name := range slices.Sorted(maps.Keys(r)) {
		phrases = append(phrases, name+" = "+r[name])
	}
	return strings.Join(phrases, " and ")
}

// MarshalJSON writes a number as a number, as the JSON of a case does.
func (r Remedy) MarshalJSON() ([]byte, error) {
	values := map[string]json.RawMessage{}
	for name, text := range r {
		if values[name] = []byte(text); !json.Valid(values[name]) {
			values[name], _ = json.Marshal(text) // any string has a JSON form
		}
	}
	return json.Marshal(values)
}

// UnmarshalJSON reads what MarshalJSON wrote.
func (r *Remedy) UnmarshalJSON(data []byte) error {
	var values map[string]json.RawMessage
	err := json.Unmarshal(data, &values)
	*r = Remedy{}
	for name, value := range values {
		(*r)[name] = strings.Trim(string(value), `"`)
	}
	return err
}

// Findings is a list of findings, which is empty if all is well.
type Findings []Finding

// MarshalJSON writes a list even if it is nil.
func (list Findings) MarshalJSON() ([]byte, error) { return json.Marshal(append([]Finding{}, list...)) }

// Messages returns the message of each finding. It is never nil.
func (list Findings) Messages() []string {
	messages := make([]string, len(list))
	for i, f := range list {
		messages[i] = f.Message
	}
	return messages
}

// Has says whether one of the findings has the code.
func (list Findings) Has(code Code) bool {
	return slices.ContainsFunc(list, func(f Finding) bool { return f.Code == code })
}

// Join returns the findings of several lists, each of them once.
func Join(lists ...Findings) (all Findings) {
	for _, f := range slices.Concat(lists...) {
		if !slices.ContainsFunc(all, func(other Finding) bool { return other.Message == f.Message }) {
			all = append(all, f)
		}
	}
	return all
}

// FirstOfEach returns the first finding of each code.
func (list Findings) FirstOfEach() (firsts Findings) {
	for _, f := range list {
		if !firsts.Has(f.Code) {
			firsts = append(firsts, f)
		}
	}
	return firsts
}

// found returns a list of one finding. Its numbers are finite, since JSON has no others.
func found(code Code, value, limit float64, remedy Remedy, format string, a ...any) Findings {
	if !(math.Abs(value) <= math.MaxFloat64) {
		value = math.MaxFloat64
	}
	return Findings{{Code: code, Message: fmt.Sprintf(format, a...), Value: value, Limit: limit, Remedy: remedy}}
}

// Set returns the remedy of giving one setting a value.
func Set(name string, value float64) Remedy { return Remedy{name: Format(value)} }

// use returns the remedy of turning to another method.
func use(method string) Remedy { return Remedy{"method": method} }

// Format returns a number as settings spell it.
func Format(v float64) string {
	if v == math.Trunc(v) && math.Abs(v) < 1e15 {
		return strconv.FormatInt(int64(v), 10)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// Round returns a number with so many significant digits.
func Round(v float64, digits int) float64 {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64)
	return v
}
