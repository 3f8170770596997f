package study

import (
	"encoding/json"
	"reflect"
	"testing"

	"example.com/shadowlab/core/system"
)

func TestADescriptionSurvivesJSON(t *testing.T) {
	for _, c := range Systems() {
		var back system.Description
		if err := json.Unmarshal(must(json.Marshal(c.Description())), &back); err != nil || !reflect.DeepEqual(back, c.Description()) {
			t.Errorf("%s came back as %+v, %v", c.System, back, err)
		}
	}
}

func TestASystemIsBuiltOnceForEachGrid(t *testing.T) {
	entry, builds := system.Entries()[0], 0
	build := entry.Build
	entry.Build = func(l system.Layout, window [2]float64) (system.System, error) {
		builds++
		return build(l, window)
	}
	c := KS()
	c.own = must(newRegistered(entry, nil))
	c = with(c, "L", "32", "T", "10", "c", "0.2", "runs", "3")
	if c.Get("c") != "0.2" || len(c.Settings()) == 0 || builds != 1 {
		t.Errorf("Get and Set built the system: %d builds", builds)
	}
	if must(Run(t.Context(), c)); builds != 2 {
		t.Errorf("%d builds for the default grid and one other", builds)
	}
}

func TestRegisterRefusesWhatDoesNotFit(t *testing.T) {
	for want, spoil := range map[string]func(*system.Entry){
		"registered already":          func(*system.Entry) {},
		"needs a Name":                func(e *system.Entry) { e.Build = nil },
		"its layout has 2":            func(e *system.Entry) { e.Layout.Fields = e.Layout.Fields[:2] },
		`shape cannot be ""`:          func(e *system.Entry) { e.Layout.Shape = "" },
		`has a parameter "r", and th`: func(e *system.Entry) { e.Parameters[0].Name = "r" },
	} {
		entry := system.Entries()[1]
		spoil(&entry)
		wantError(t, Register(entry), want)
	}
}

func TestAParameterMayHaveASettingsName(t *testing.T) {
	ode := hopf()
	ode.Parameters[0].Name = "T"
	c := with(For(must(system.Define(ode))), "p.T", "0.5", "T", "20", "method", "nilss")
	back := For(must(system.Define(ode)))
	if err := json.Unmarshal(must(json.Marshal(c)), &back); err != nil || back.T != 20 || back.Parameters[0] != 0.5 {
		t.Errorf("got %+v, %v", back, err)
	}
	near(t, "dJ/dT", first(t, c).Methods["nilss"].Sensitivity["J"], 1, 0.1)
}
