package view

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"example.com/shadowlab/core/study"
)

// words returns all that a live page says or saves, and the page.
func words(t *testing.T, fragment string) (string, Page) {
	p := plan(t, fragment)
	p.Live = true
	page, text := p.Compute(t.Context(), 2, nil, func(float64) {}), ""
	for _, s := range page.Sections {
		text += fmt.Sprintln(s.Title, s.Text, s.Tables)
		for _, f := range s.Plots() {
			text += fmt.Sprintln(f.Title, f.Caption, regexp.MustCompile(`<[^>]*>`).ReplaceAllString(f.Fit(500, 300).Inline(), " "))
		}
		if s.Board != nil {
			for _, row := range s.Board.Rows {
				text += fmt.Sprintln(row.Title, row.Notes, row.Cells)
			}
		}
	}
	return text, page
}

func TestBadges(t *testing.T) {
	for _, c := range []struct {
		kind                     study.VerdictKind
		difference, error, slope float64
		want                     string
	}{
		{study.Differs, -0.09, 0.01, -0.9, "✗ 10% too steep"},
		{study.Differs, 9, 0.01, 1, "✗ 10× too steep"},
		{study.Differs, 0.45, 0.01, -0.9, "✗ 50% too flat"},
		{study.Differs, -3, 0.01, 2, "✗ wrong sign, 150%"},
		{study.Differs, -2.1, 0.1, 2, "✗ off by 105%"},
		{study.Differs, 0.5, 0.01, 0.02, "✗ off by 0.50"},
		{study.Agrees, 0.01, 0.04, 2, "✓ agrees (±5%)"},
		{study.Agrees, 0.01, 0.02, 0, "✓ agrees (±0.050)"},
		{study.Unknown, 0.1, 0.4, 2, "? noise ±50%"},
		{study.Unknown, 0.1, 4, 2, "? noise over 100%"},
	} {
		verdict := study.Verdict{Kind: c.kind, Difference: c.difference, StdErr: c.error}
		if got := badge(verdict, c.slope, 0.01); got != c.want {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}

func TestATrendIsNeverCalledTheTrueSlope(t *testing.T) {
	const rough = "equations=x' = 10 (y - x); y' = x (rho - z) - y; z' = x y - 8/3 z; rho = 98; average z" +
		"&T=4&method=nilss,response&runs=2&averaging=20000"
	for _, v := range []string{"", "&view=sweep&over=rho=98,98.5"} {
		if text, _ := words(t, rough+v); strings.Contains(strings.ToLower(text), "true slope") || !strings.Contains(text, trendTitle) {
			t.Errorf("%s: %s", v, regexp.MustCompile(`(?i).{0,60}true slope.{0,60}`).FindString(text))
		}
	}
}

func TestHiddenVariablesNeverShow(t *testing.T) {
	for _, v := range []string{"compare", "shadow", "push", "flow", "modes", "resolvent", "adjoint"} { // the others show no state
		text, page := words(t, "system=duffing&T=20&runs=1&method=harmonic,rbs&count=2&averaging=2000&view="+v)
		if strings.Contains(text, "phase") || v == "resolvent" && !strings.Contains(text, " of 2 are unstable") || !page.Ready || v == "shadow" && strings.Contains(text, "δ") {
			t.Errorf("%s: %s", v, text)
		}
	}
}

func TestTheStageKeepsEveryPlotsName(t *testing.T) {
	for _, fragment := range []string{small, "system=lorenz63&T=4&runs=2", "system=ginzburg-landau&T=5&runs=1&method=rbs"} {
		_, filed := compute(t, fragment)
		_, page := words(t, fragment)
		for _, s := range page.Sections {
			for _, f := range s.Plots() {
				if filed[f.ID] == nil || s.Stage != f.Staged {
					t.Errorf("%s: %s has no file, or is out of place", fragment, f.ID)
				}
				delete(filed, f.ID)
			}
		}
		if len(filed) > 0 {
			t.Errorf("%s: the page lacks %v", fragment, filed)
		}
	}
}
