package study

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"sync"

	"example.com/shadowlab/core/internal/dynamics/push"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/system"
)

// This file gives any case a steady push, and with it the parameter strength.

const (
	pushName, pushedName, strengthName = "push", "pushed", "strength"
	noPush                             = "none"
)

var errNoPush = badInput("there is no strength without a push; set push too, such as push=0:1:0")

// pushSettings returns the settings of a push. An ODE has a value for each variable, and nothing to choose.
func (m *model) pushSettings() []Setting {
	settings := []Setting{{
		Name: pushName, Label: "Shape of a steady push", auto: noPush, later: true, yields: true, ofSystem: true,
		set:  setPush,
		Help: "a steady push V0:V1:…, times the parameter strength: evenly spaced values from 0 to L, or one for each variable",
		get:  func(c Case) string { return cmp.Or(push.Text(c.push), noPush) },
	}}
	if fields := m.Layout.Fields; m.Layout.Shape != system.Variables && len(fields) > 0 {
		settings = append(settings, Setting{
			Name: pushedName, Label: "What is pushed", Help: "the field that a push acts on",
			Choices: fields, auto: fields[0], later: true, yields: true,
			get: func(c Case) string { return fields[c.pushed] },
			set: func(c *Case, text string) error { c.pushed = slices.Index(fields, text); return nil },
		})
	}
	return settings
}

func setPush(c *Case, text string) error {
	var values []float64
	for part := range strings.SplitSeq(text, ":") {
		if text == noPush || text == "" {
			break
		}
		v, ok := parseFinite(part)
		if !ok || math.Abs(v) > push.Huge {
			return badInput("push cannot have the value %q; use numbers with colons between them, such as 0:1:0, or %s",
				clip(part), noPush)
		}
		if values = append(values, v); len(values) > push.MostValues {
			return badInput("push has more than %d values; use fewer", push.MostValues)
		}
	}
	if layout := c.Layout(); values != nil && !layout.HasGrid() {
		if _, err := (push.Target{Layout: layout}).State(values); err != nil {
			return badInput("%w", err)
		}
	}
	c.setPush(values)
	return nil
}

// setPush adds the strength to the parameters, or takes it away.
func (c *Case) setPush(values []float64) {
	if had := c.push != nil; values != nil && !had {
		c.Parameters = append(slices.Clip(c.Parameters), 0)
	} else if values == nil && had {
		c.Parameters = c.Parameters[:max(0, len(c.Parameters)-1)]
	}
	if c.push = values; values == nil && c.Wrt == c.unpushed().strengthName() {
		c.Wrt = c.unpushed().newCase().Wrt
	}
}

// strengthName returns the name of the strength, which leaves its own to a parameter of the system.
func (m *model) strengthName() string {
	if slices.Contains(parameterNames(m.info), strengthName) {
		return settingPrefix + strengthName
	}
	return strengthName
}

// addPushable lets the model make its twin that has a strength, when that is first wanted.
func (m *model) addPushable() {
	m.pushable = sync.OnceValue(func() *model {
		twin := &model{Entry: m.Entry, info: m.info, resizable: m.resizable, own: m.own, typed: m.typed}
		twin.info.Parameters = append(slices.Clip(m.info.Parameters), system.Parameter{Name: m.strengthName()})
		twin.Parameters = append(slices.Clip(m.Parameters), system.ParameterRange{
			Name: m.strengthName(), Meaning: "strength of the push", Min: -push.Huge, Max: push.Huge,
		})
		twin.complete()
		return twin
	})
}

// target returns what the case's push acts on, in its system.
func (c Case) target(sys system.System) push.Target {
	return push.Target{Layout: c.Layout(), Field: c.pushed, Invariants: trajectory.Flow{System: sys}.Invariants()}
}

// withPush returns a system with the case's push, if it has one, and the share of that which was taken out.
func (c Case) withPush(sys system.System) (_ system.System, balanced float64, err error) {
	if c.push == nil {
		return sys, 0, nil
	}
	target := c.target(sys)
	g, err := target.State(c.push)
	if err != nil {
		return nil, 0, err
	}
	balanced = target.Balance(g)
	return &trajectory.Pushed{System: sys, Shape: g, Strength: c.unpushed().strengthName()}, balanced, nil
}

// strengthRange returns the range of the strength, whose slider reaches to a push that is felt within one Segment.
func (c Case) strengthRange(r system.ParameterRange) system.ParameterRange {
	m := c.scaled().model()
	size := func(field int) float64 {
		if m.typed != nil && m.typed.sizes != nil {
			return m.typed.sizes[field]
		}
		size := 2 * m.info.DefaultSpread()
		for _, u := range m.info.Start {
			size = max(size, math.Abs(u)/3)
		}
		return size
	}
	far := push.Target{Layout: m.Layout, Field: c.pushed}.Reach(c.push, size, m.info.Times.Segment)
	r.Slider = [3]float64{-far, far, tidy(math.Pow(10, math.Floor(math.Log10(far))-2))}
	r.Sweep = push.Text([]float64{tidy(-far / 4), tidy(far / 4), 7})
	return r
}
