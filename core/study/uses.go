package study

import (
	"slices"

	"example.com/shadowlab/core/internal/methods"
)

// Uses reports whether a setting bears on the case's trajectory, or on the answer of one of
// its methods. Changing a setting that is not used changes no answer.
func (c Case) Uses(name string) bool {
	s, err := c.Setting(name)
	if err != nil {
		return false
	}
	resolved := c.resolved()
	reads := func(m *methods.Method) bool { return m.Uses(s.Name, resolved.Diagonals < resolved.Q) }
	switch {
	case s.ReadsFile && s.Name != "dx":
		return c.file != nil
	case slices.Contains([]string{"wrt", "window", methodSetting, "runs"}, s.Name):
		return len(c.Methods) > 0
	case !slices.ContainsFunc(methods.All, reads), s.FixedByFile && c.file == nil:
		return true
	}
	return slices.ContainsFunc(c.chosen(), reads) || c.addsSamples(s)
}

// addsSamples says whether the trajectory is sampled more finely for a setting's sake, as it is for a high q.
func (c Case) addsSamples(s Setting) bool {
	c.Methods = nil
	usual := c
	if s.parse(&usual, s.Value(c.model().newCase())) != nil {
		return false
	}
	with, valid := c.ready()
	without, alsoValid := usual.ready()
	return valid && alsoValid && with.Plan != without.Plan
}
