package link

import (
	"encoding/json"
	"flag"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.com/shadowlab/app/internal/content"
)

// The properties are seeded; -rapid.seed overrides this.
var _ = flag.Set("rapid.seed", "1")

// released holds links as the page has written them, with what they mean. They
// must keep that meaning, so add to this list and never change it.
var released = map[string]string{
	"link=1&system=ks&L=64&dx=0.5&window=8:16&c=0.8&a=1.1&b=0.9&wrt=a&T=200&q=0.3T&diagonals=q&method=harmonic,rbs-gmres&nu=3" +
		"&iterations=2&rank=all&seed=7&runs=4&spinup=100&dt=auto&krylov=500&coupled=auto&segment=10&fdlength=30000&fdstep=auto&fdruns=1" +
		"&view=sweep&embed=compact&stat=mean&over=c=0:1:3&plot=cost&end=1": `{"system":"ks","L":64,"dx":0.5,"window":"8:16","c":0.8,"a":1.1,` +
		`"b":0.9,"wrt":"a","T":200,"q":60,"diagonals":60,"method":"harmonic,rbs-gmres","nu":3,"iterations":2,"rank":"all","seed":7,"runs":4,` +
		`"spinup":100,"dt":"auto","krylov":500,"coupled":45,"segment":10,"fdlength":30000,"fdstep":"auto","fdruns":1} sweep compact mean c=0:1:3 cost`,
}

func TestReleasedLinksKeepTheirMeaning(t *testing.T) {
	for fragment, want := range released {
		s, faults := Parse(fragment)
		text, _ := json.Marshal(s.Case)
		if got := fmt.Sprintf("%s %s %s %s %s %s", text, s.View, s.Embed, s.Stat, s.Over, s.Plot); faults != nil || got != want {
			t.Errorf("got %s with the faults %q", got, faults)
		}
	}
}

func TestAWrittenLinkSpellsOutEverySetting(t *testing.T) {
	s := Default()
	for _, setting := range s.Case.Settings() {
		if !strings.Contains(s.Fragment(), "&"+setting.Name+"=") {
			t.Errorf("%s is left to its default", setting.Name)
		}
	}
	for _, option := range Options {
		if err := s.Set(option.Name, option.Default); err != nil || s.Case.Get(option.Name) != "" {
			t.Errorf("option %s: %v, or it hides a setting", option.Name, err)
		}
	}
}

func TestStatesSurviveTheirLinks(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := Default()
		values := rapid.OneOf(
			rapid.Map(rapid.Float64Range(0, 9), func(v float64) string { return fmt.Sprint(v) }),
			rapid.SampledFrom([]string{"1", "7", "lorenz63", "auto", "2T", "2:3", "mss,fd", "on", "modes", "figure", "c=0:1:3", "a b&c#<é>+", "1e-7"}),
		)
		for range 60 {
			names := []string{}
			for _, setting := range s.Case.Settings() {
				names = append(names, setting.Name)
			}
			for _, option := range Options {
				names = append(names, option.Name)
			}
			_ = s.Set(rapid.SampledFrom(names).Draw(t, "name"), values.Draw(t, "value")) // most pairs are refused
		}
		back, faults := Parse("#" + s.Fragment())
		if back.Case.Q != 0 {
			back.Case.Cutoff = s.Case.Cutoff // unused beside a fixed q
		}
		if faults != nil || !reflect.DeepEqual(back, s) {
			t.Fatalf("%s came back as %s, with %q", s.Fragment(), back.Fragment(), faults)
		}
	})
}

var damaged = map[string]string{
	"c=0.8&T=50%":        `"T=50%" has a stray %`,
	"c=0.8&T=50%25":      `"T=50%" has a stray %`,
	"c=0.8&Tee=5":        `"Tee" is not a setting`,
	"c=0.8&T=abc":        `T cannot be "abc"`,
	"c=0.8&view=<b>":     `view cannot be "<b>"`,
	"c=0.8&meth":         "cut short",
	"c=0.8&T=":           `T cannot be ""`,
	"c=0.1&c=0.8":        "twice",
	"link=2&c=0.8&end=1": "newer",
	"c=0.8&preset=x":     "no preset",
}

func TestADamagedLinkNamesItsFaultAndKeepsTheRest(t *testing.T) {
	for fragment, want := range damaged {
		if s, faults := Parse(fragment); len(faults) != 1 || !strings.Contains(faults[0], want) || s.Get("c") != "0.8" {
			t.Errorf("%s: c = %s, faults %q", fragment, s.Get("c"), faults)
		}
	}
}

func TestEveryCutOfAWrittenLinkIsNoticed(t *testing.T) {
	whole := Default().Fragment()
	for end := 1; end < len(whole)-1; end++ {
		if _, faults := Parse(whole[:end]); !strings.Contains(strings.Join(faults, " "), "cut short") {
			t.Errorf("%q passes with %q", whole[:end], faults)
		}
	}
}

func TestPresetsAndLessonsAreStartingPoints(t *testing.T) {
	library := content.Library{
		Presets: []content.Preset{{ID: "p", Link: "rho=30&system=lorenz63&T=5"}},
		Lessons: []content.Lesson{{ID: "l", Steps: []content.Step{{Link: "T=1"}, {Link: "T=2"}}}},
	}
	for fragment, want := range map[string]string{"preset=p": "5", "T=7&amp;preset=p": "7", "lesson=l": "1", "lesson=l&step=2": "2", "link=1&lesson=l&end=1": "100"} {
		if s, faults := Open(library, fragment); faults != nil || s.Get("T") != want {
			t.Errorf("%s: T = %s, faults %q", fragment, s.Get("T"), faults)
		}
	}
	if _, faults := Open(library, "lesson=l&step=3"); len(faults) != 1 {
		t.Errorf("got %q", faults)
	}
}

func FuzzParse(f *testing.F) {
	for _, links := range []map[string]string{released, damaged} {
		for fragment := range links {
			f.Add(fragment)
		}
	}
	f.Add("system=lorenz63&q=1e308T&omega=NaN&figure=%ff%00&dt=1e-9&T=1e6")
	f.Fuzz(func(t *testing.T, fragment string) {
		s, _ := Parse(fragment)
		if err := s.Case.Validate(); err != nil && strings.Contains(err.Error(), "panicked") {
			t.Fatal(err)
		}
		if len(s.Fragment()) > maxLength {
			return
		}
		if back, faults := Parse(s.Fragment()); faults != nil || back.Fragment() != s.Fragment() {
			t.Fatalf("%s came back as %s, with %q", s.Fragment(), back.Fragment(), faults)
		}
	})
}
