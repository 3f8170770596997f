package study

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"
)

// MarshalJSON writes every setting under its name, with q and the others that
// follow a setting as the numbers they came to.
func (c Case) MarshalJSON() ([]byte, error) {
	c = c.resolved()
	var members []string
	for _, s := range c.Settings() {
		name, _ := json.Marshal(s.Name)
		value := []byte(s.get(c))
		if _, isNumber := parseFinite(string(value)); !isNumber {
			value, _ = json.Marshal(string(value))
		}
		members = append(members, string(name)+":"+string(value))
	}
	return []byte("{" + strings.Join(members, ",") + "}"), nil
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
