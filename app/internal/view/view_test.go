package view

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"example.com/shadowlab/app/internal/job"
	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/app/internal/plot"
	"example.com/shadowlab/core/study"
)

const small = "L=24&T=20&runs=3&fdlength=500&"

func plan(t *testing.T, fragment string) *Plan {
	t.Helper()
	state, faults := link.Parse(fragment)
	p, err := NewPlan(state, 0)
	if faults != nil || err != nil {
		t.Fatal(faults, err)
	}
	return p
}

func compute(t *testing.T, fragment string) (Page, map[string]*plot.Figure) {
	page, figures := plan(t, fragment).Compute(t.Context(), 2, nil, func(float64) {}), map[string]*plot.Figure{}
	for _, section := range page.Sections {
		for _, f := range section.Figures {
			if figures[f.ID] != nil {
				t.Errorf("%s: two figures are named %s", fragment, f.ID)
			}
			figures[f.ID] = f
		}
	}
	return page, figures
}

func TestEveryViewDrawsEveryKindOfFlow(t *testing.T) {
	if names := mapNames(Views); !slices.Equal(names, link.Views) {
		t.Fatalf("the views are %q", names)
	}
	for _, flow := range []string{
		small + "method=harmonic,rbs,rbs-damped,rbs-gmres,mss,nilss,fd,tangent,harmonic-ls,response&wrt=all&over=c=0:0.4:2",
		"system=lorenz63&T=4&runs=2&over=rho=27,28&scale=shared&omega=0&stat=mean",
		small + "c=6&method=harmonic,mss&over=c=5,6&omega=0",
		small + "method=fd&over=T=10,20&plot=cost",
		"L=4&T=0.5&runs=1&over=q=1,2&plot=difference",
	} {
		for _, v := range link.Views {
			page, figures := compute(t, flow+"&averaging=5000&view="+v+map[string]string{"push": "&push=0:1:0&strength=0.01"}[v])
			steadyModes := v == "modes" && strings.Contains(page.Error, "steady state")
			if !steadyModes && (page.Error != "" || len(figures) == 0) {
				t.Errorf("%s of %s: %d figures, error %q", v, flow, len(figures), page.Error)
			}
			for id, f := range figures {
				text := f.Fit(360, 0).Inline() + f.Description() + string(f.CSV())
				if f.Title == "" || f.Caption == "" || f.X.Label == "" || strings.Contains(text, "NaN") || strings.Contains(text, "Inf") {
					t.Errorf("%s of %s: %s lacks a label, or shows what is no number", v, flow, id)
				}
			}
		}
	}
}

func mapNames(views []View) (names []string) {
	for _, v := range views {
		names = append(names, v.Name)
	}
	return names
}

func TestProbesAddUpToTheEnginesResponse(t *testing.T) {
	p, store := plan(t, small+"method=response,rbs-damped&averaging=20000"), job.NewStore()
	executor := job.Executor{}
	for !p.Ask(store) {
		missing, _ := store.EndRound()
		for _, r := range missing {
			store.Put(r, executor.Do(t.Context(), r, nil, func(float64) {}))
		}
	}
	want, err := study.Run(t.Context(), p.Case)
	if got := p.Result(store); err != nil || len(got.Verdict) != 1 || !reflect.DeepEqual(got.Verdict, want.Verdict) {
		t.Errorf("got %+v, want %+v; error %v", got.Verdict, want.Verdict, err)
	}
	sections := p.Build(store).Sections
	if sections[1].Board.Rows[1].Cells[0].Kind != want.Verdict["rbs-damped"]["u"].Kind || sections[2].ID != "curve" || len(sections[2].Figures[0].Series) != 3 {
		t.Errorf("got %+v and %+v", sections[1], sections[2])
	}
}

// The page splits a case into jobs, and must put the engine's result together again.
func TestJobsAddUpToTheEnginesResult(t *testing.T) {
	p, store := plan(t, small+"method=fd,rbs,nilss,harmonic&fdruns=2"), job.NewStore()
	executor := job.Executor{}
	p.Build(store)
	missing, _ := store.EndRound()
	if !p.Result(store).Incomplete || len(missing) != 8 {
		t.Fatalf("%d jobs, want 3 seeds × 2 and 2 of fd", len(missing))
	}
	for _, r := range missing {
		store.Put(r, executor.Do(t.Context(), r, nil, func(float64) {}))
	}
	want, err := study.Run(t.Context(), p.Case)
	if got := p.Result(store); err != nil || got.Incomplete || !reflect.DeepEqual(got.Summary, want.Summary) {
		text, _ := json.Marshal(got)
		t.Errorf("got %s, error %v", text, err)
	}
}

func TestNoSeedIsDroppedFromADotPlot(t *testing.T) {
	_, figures := compute(t, "L=32&T=20&runs=30&method=rbs,rbs-damped")
	f := figures["seeds-u2"]
	svg := f.Fit(600, 0).Inline()
	if strings.Count(svg, "data-seed") != 60 || !strings.Contains(svg, "off the scale") {
		t.Errorf("%d dots on the range %g to %g", strings.Count(svg, "data-seed"), f.X.Min, f.X.Max)
	}
	rbs, middle := f.Series[0], (f.X.Min+f.X.Max)/2
	furthest := slices.MaxFunc(rbs.X, func(a, b float64) int { return cmp.Compare(math.Abs(a-middle), math.Abs(b-middle)) })
	if want := fmt.Sprintf("%s (seed %d)", plot.Number(furthest, 3), rbs.Seeds[slices.Index(rbs.X, furthest)]); !strings.Contains(f.Caption, want) {
		t.Errorf("%q lacks %q", f.Caption, want)
	}
}

func TestAFailedPointIsCountedAndTheRestDrawn(t *testing.T) {
	page, figures := compute(t, small+"view=sweep&over=dt=0.1,0.5")
	if !strings.Contains(page.Error, "failed on 3 of 6 seeds") || !slices.Equal(figures["sweep-u"].Series[0].X, []float64{0.1}) {
		t.Errorf("error %q", page.Error)
	}
}

func TestAnEmbeddedFigureComputesOnlyItself(t *testing.T) {
	store := job.NewStore()
	plan(t, "embed=figure&figure=fields-rbs").Build(store)
	_, figures := compute(t, small+"embed=figure&figure=fields-rbs")
	if missing, _ := store.EndRound(); len(missing) != 1 || len(figures) != 1 || figures["fields-rbs"] == nil {
		t.Errorf("%d jobs and %d figures", len(missing), len(figures))
	}
}

func TestAnIntegrandsAreaIsTheSensitivity(t *testing.T) {
	fragment := "L=16&dx=0.5&T=20&runs=1&spinup=20&method=harmonic&view=flow&embed=figure"
	_, figures := compute(t, fragment)
	result, err := study.Run(t.Context(), plan(t, fragment).Case)
	area := 0.0
	for _, y := range figures["forcing-integrand-u2"].Series[0].Y {
		area += 0.5 * y
	}
	if err != nil || math.Abs(area-result.Summary["harmonic"]["u2"].Median) > 1e-9 {
		t.Errorf("area %g, error %v", area, err)
	}
}

func TestPlansAreRefusedWithTheCause(t *testing.T) {
	for fragment, want := range map[string]string{
		"view=modes&count=7809":                "only 7808 modes",
		"view=modes&mode=21":                   "raise count",
		"view=modes&overlay=50,5000":           "at T = 5000",
		"view=resolvent&count=128":             "only 127",
		"view=adjoint&objective=z":             "u, u2",
		"view=sweep&over=c":                    "name=from:to:count",
		"view=sweep&over=c=0:1:999":            "too many",
		"embed=figure&figure=nothing":          "fields, seeds, methods",
		"T=800":                                "over the limit of 1 GiB",
		"view=sweep&plot=difference&method=fd": "at least two",
	} {
		state, _ := link.Parse(fragment)
		if _, err := NewPlan(state, 0); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", fragment, err)
		}
	}
}

func TestARemedyKeepsTheMethodsAndOffersOnlyWhatIsNew(t *testing.T) {
	p := plan(t, small+"method=harmonic,rbs&q=4")
	got := p.remedy(study.Remedy{"method": "nilss", "q": "4", "T": "40"})
	want := Remedy{Label: "Set T = 40. Add NILSS", Settings: []study.Assignment{
		{Name: "T", Value: "40"}, {Name: "method", Value: "harmonic,rbs,nilss"},
	}}
	if !reflect.DeepEqual(got, want) || p.remedy(study.Remedy{"method": "rbs"}).Label != "" {
		t.Errorf("got %+v", got)
	}
}

func TestAWarningIsSaidOnce(t *testing.T) {
	for _, v := range link.Views {
		page, _ := compute(t, "L=8&c=0&wrt=a&T=20&runs=1&over=a=1,1.1&averaging=500&view="+v)
		var said []string
		for _, s := range page.Sections {
			said = append(said, s.Warnings...)
			for _, f := range s.Figures {
				said = append(said, f.Warnings...)
			}
		}
		if slices.Sort(said); len(slices.Compact(slices.Clone(said))) != len(said) || v == "shadow" && said == nil {
			t.Errorf("%s says %q", v, said)
		}
	}
}
