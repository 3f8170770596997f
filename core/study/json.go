package study

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"
)

// MarshalJSON writes every setting under its name, with q and the others that
// follow a setting as the numbers they came to.
func (c Case) MarshalJSON() ([]byte, error) { return c.resolved().asJSON(), nil }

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
	var members []string
	for _, s := range c.Settings() {
		name, _ := json.Marshal(s.Name)
		value := []byte(s.get(c))
		if _, isNumber := parseFinite(string(value)); !isNumber {
			value, _ = json.Marshal(string(value))
		}
		members = append(members, string(name)+":"+string(value))
	}
	return []byte("{" + strings.Join(members, ",") + "}")
}

// UnmarshalJSON sets the settings that an object names, on top of c, or of [KS]
// if c is zero. A value is a number, a string, or for method a list of strings.
func (c *Case) UnmarshalJSON(data []byte) error {
	var values map[string]json.RawMessage
	if err := json.Unmarshal(data, &values); err != nil {
		return badInput(`a case must be an object of settings, such as {"c": 0.8}`)
	}
	next := *c
	if next.System == "" {
		next = KS()
	}
	names := slices.Sorted(maps.Keys(values))
	if i := slices.Index(names, "system"); i > 0 {
		names[0], names[i] = names[i], names[0]
	}
	for _, name := range names {
		raw := values[name]
		var list []string
		text := string(raw)
		if json.Unmarshal(raw, &text) != nil && json.Unmarshal(raw, &list) == nil {
			text = strings.Join(list, ",")
		}
		if err := next.Set(name, text); err != nil {
			return err
		}
	}
	*c = next
	return nil
}
