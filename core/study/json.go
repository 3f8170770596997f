package study

import (
	"context"
	"encoding/json"
	"maps"
	"slices"
	"strings"
)

// MarshalJSON writes every setting under its name, with q and the others that
// follow a setting as the numbers they came to.
func (c Case) MarshalJSON() ([]byte, error) {
	c, err := c.WithScales(context.Background())
	if err != nil {
		return nil, err
	}
	if c.AutoQ { // what follows q has no one number
		return c.withFile().asJSON(), nil
	}
	return c.resolved().asJSON(), nil
}

// MarshalJSON leaves a method that has no result out of the summary, since JSON has no NaN.
func (r Result) MarshalJSON() ([]byte, error) {
	type plain Result
	written := plain(r)
	written.Summary = maps.Clone(r.Summary)
	maps.DeleteFunc(written.Summary, func(method string, _ map[string]Summary) bool { return !r.Has(method) })
	return json.Marshal(written)
}

// MarshalJSON keeps rules such as q = 0.3T in the sweep's own case, since they
// come to another number at each point.
func (s SweepResult) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct {
		Version int             `json:"version"`
		Case    json.RawMessage `json:"case"`
		Over    Range           `json:"over"`
		Points  []*Result       `json:"points"`
	}{s.Version, s.Case.asJSON(), s.Over, s.Points})
}

func (c Case) asJSON() []byte {
	c = c.scaled()
	var members []string
	for _, s := range c.Settings() {
		if s.later && !slices.Contains(c.Methods, s.usedBy) && s.get(c) == s.auto {
			continue
		}
		name, _ := json.Marshal(s.Name)
		value := []byte(s.get(c))
		if _, isNumber := parseFinite(string(value)); !isNumber {
			value, _ = json.Marshal(string(value))
		}
		members = append(members, string(name)+":"+string(value))
	}
	return []byte("{" + strings.Join(members, ",") + "}")
}

// UnmarshalJSON sets the settings that an object names, on top of c, or of the
// default case if c is zero. A value is a number, a string, or for method a list
// of strings.
func (c *Case) UnmarshalJSON(data []byte) error {
	var values map[string]json.RawMessage
	if err := json.Unmarshal(data, &values); err != nil {
		return badInput(`a case must be an object of settings, such as {"T": 200}`)
	}
	next := *c
	if next.System == "" {
		next = Default()
	}
	var assignments []Assignment
	for _, name := range slices.Sorted(maps.Keys(values)) {
		assignments = append(assignments, Assignment{name, valueText(values[name])})
	}
	for _, a := range InOrder(assignments) {
		if err := next.Set(a.Name, a.Value); err != nil {
			return err
		}
	}
	*c = next
	return nil
}

// valueText returns a JSON value as the text that [Case.Set] takes.
func valueText(raw json.RawMessage) string {
	var list []string
	text := string(raw)
	if json.Unmarshal(raw, &text) != nil && json.Unmarshal(raw, &list) == nil {
		return strings.Join(list, ",")
	}
	return text
}
