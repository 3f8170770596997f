// Package view turns a state into sections of figures and tables. A view asks a
// job.Store for the results that it needs and draws those that have arrived, so
// the page and the command line share it, and it needs no browser to be tested.
package view

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/shadowlab/app/internal/job"
	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/app/internal/plot"
	"example.com/shadowlab/core/study"
	"example.com/shadowlab/core/system"
)

// Page is a view, as far as it can be drawn.
type Page struct {
	Sections []*Section
	// Ready says that there is something to show, and Error why a part is missing.
	Ready bool
	Error string
	// Summary is a sentence for a screen reader to announce.
	Summary string
}

// Section is a group of figures under one heading. Their IDs start with its ID.
type Section struct {
	ID, Title, Text string
	// Options names the display options that are set here.
	Options []string
	Figures []*plot.Figure
	Tables  []Table
	// Verdicts says how each method stands to the true slope.
	Verdicts []MethodNote
	// Judged says that there will be verdicts, and Repairs lists the methods that mend
	// the faults of the case's own.
	Judged  bool
	Repairs []study.Method
	// Warnings and Errors are sentences about the results.
	Warnings, Errors []string
}

// MethodNote is a sentence about a method.
type MethodNote struct {
	Method study.Method
	Text   string
}

// Table is a table of results.
type Table struct {
	plot.Table
	Caption string
}

// View is one tab of the page.
type View struct {
	Name, Title string
	sections    []section
}

type section struct {
	id, title string
	options   []string
	build     func(*builder)
}

// Views lists the views, in the order of link.Views.
var Views = []View{
	{"compare", "Compare", compareSections},
	{"shadow", "Shadow", shadowSections},
	{"sweep", "Sweep", sweepSections},
	{"chaos", "Chaos", chaosSections},
	{"flow", "Flow", flowSections},
	{"modes", "Harmonic modes", modesSections},
	{"resolvent", "Resolvent", resolventSections},
	{"adjoint", "Adjoint", adjointSections},
}

// mostSeeds bounds the trajectories in one view, which keeps redrawing quick.
const mostSeeds = 5000

// Plan is a state that has been checked and is ready to be drawn.
type Plan struct {
	link.State
	// System describes the case's system, on its grid.
	System system.Description
	point
	sections   []section
	objectives []string
	// over and points are the sweep's; overlay has the modes view's other T.
	over            study.Range
	points, overlay []point
}

// point is a case, and the request for its first seed's numbers by no method.
type point struct {
	c    study.Case
	base job.Request
}

func newPoint(c study.Case, file int) point {
	text := link.CaseText(c, "method", "seed", "runs", "fdruns")
	return point{c, job.Request{Case: text, Seed: c.Seed, File: file, Memory: c.MemoryLimit}}
}

// NewPlan checks a state. file, unless zero, stands for an opened trajectory. A page
// has a worker find the scales of typed equations first, or the pilot would run here.
func NewPlan(state link.State, file int) (*Plan, error) {
	var err error
	if state.Case, err = state.Case.WithScales(context.Background()); err != nil {
		return nil, err
	}
	if err := state.Case.Validate(); err != nil {
		return nil, err
	}
	p := &Plan{
		State: state, System: state.Case.Description(),
		point: newPoint(state.Case, file), objectives: state.Case.Objectives(),
	}
	if err := p.chooseSections(); err != nil {
		return nil, err
	}
	switch p.View {
	case "sweep":
		p.over, p.points, err = p.expand(p.SweepText())
		if err == nil && p.Plot == "difference" && len(p.Case.Methods) < 2 {
			err = errors.New("plot=difference compares methods; choose at least two")
		}
	case "modes":
		if p.Overlay != "" && file == 0 {
			_, p.overlay, err = p.expand("T=" + p.Overlay)
		}
	}
	if seeds := max(1, len(p.points)) * p.Case.Runs; err == nil && seeds > mostSeeds {
		err = fmt.Errorf("%d trajectories are too many to draw; use fewer runs or values (%d in all), or the command line", seeds, mostSeeds)
	}
	if err == nil {
		err = p.checkCounts()
	}
	return p, err
}

// SweepText returns the range of the sweep, which by default is one of the
// parameter that is differentiated by, or with a file, of q.
func (p *Plan) SweepText() string {
	switch {
	case p.Over != "":
		return p.Over
	case p.base.File != 0: // its data hold for one value of each parameter
		q := p.Case.Harmonics()
		return fmt.Sprintf("q=%d,%d,%d", (q+3)/4, (q+1)/2, q)
	}
	parameter, value := p.parameter(p.wrt())
	setting, _ := p.Case.Setting("p." + parameter.Name)
	if parameter.Sweep != "" {
		return setting.Name + "=" + parameter.Sweep
	}
	if value == 0 {
		return fmt.Sprintf("%s=0:%.3g:5", setting.Name, (parameter.Slider[1]-parameter.Slider[0])/5)
	}
	return fmt.Sprintf("%s=%.3g:%.3g:5", setting.Name, 0.9*value, 1.2*value)
}

func (p *Plan) expand(text string) (study.Range, []point, error) {
	over, err := study.ParseRange(text)
	if err != nil {
		return over, nil, err
	}
	if p.Fixed(over.Name) {
		return over, nil, fmt.Errorf("%s is fixed by the open file; sweep another setting, or close the file", over.Name)
	}
	cases, err := over.Cases(p.Case)
	points := make([]point, len(cases))
	for i, c := range cases {
		points[i] = newPoint(c, p.base.File)
	}
	return over, points, err
}

// Fixed says whether the open file, if there is one, leaves a setting no choice.
func (p *Plan) Fixed(name string) bool {
	setting, _ := p.Case.Setting(name)
	return p.base.File != 0 && setting.FixedByFile
}

// checkCounts refuses what the engine would, before anything is started.
func (p *Plan) checkCounts() error {
	size, what := p.size(), "the system has"
	if p.View == "modes" {
		size, what = (2*p.Case.Harmonics()+1)*(size+1), "the harmonic operator has"
	}
	option, _ := link.FindOption("count")
	switch {
	case slices.Contains(option.Views, p.View) && p.Count > size:
		return fmt.Errorf("count cannot be %d; %s only %d modes", p.Count, what, size)
	case p.View == "modes" && p.Mode > p.modeCount():
		return fmt.Errorf("mode cannot be %d; only %d are computed, so raise count first", p.Mode, p.modeCount())
	case p.View == "resolvent" && p.Mode > size:
		return fmt.Errorf("mode cannot be %d; the resolvent has only %d", p.Mode, size)
	case p.View == "adjoint" && !slices.Contains(p.objectives, p.AdjointObjective()):
		return fmt.Errorf("objective cannot be %.40q; choose one of %s", p.Objective, strings.Join(p.objectives, ", "))
	}
	return nil
}

// Cost estimates the memory of the largest job, and the seconds of all of them
// on one native core.
func (p *Plan) Cost() (bytes int64, seconds float64) {
	points := p.points
	if points == nil {
		points = append([]point{p.point}, p.overlay...)
	}
	for _, at := range points {
		c := at.c.ForSeed(at.c.Seed)
		if p.View == "modes" {
			c.Methods = []string{baseline}
		}
		size, first := c.Cost()
		_, later := at.c.ForSeed(at.c.Seed + at.c.Runs - 1).Cost()
		bytes, seconds = max(bytes, size), seconds+first
		n := float64(p.size())
		switch p.View {
		case "compare", "sweep", "flow":
			seconds += later * float64(at.c.Runs-1)
		case "shadow":
			c.Methods = []string{baseline}
			_, solve := c.Cost()
			seconds += 20 * min(solve, first)
		case "modes":
			seconds += first * float64(p.modeCount()) / 3
		case "resolvent":
			seconds += 1e-7 * n * n * n
		case "chaos":
			c.Methods = []string{averaging}
			_, long := c.Cost()
			seconds += long * float64(p.exponentCount()) / 30
		}
	}
	return bytes, seconds
}

// Build draws the view from what the store has, and asks it for the rest.
func (p *Plan) Build(store *job.Store) Page {
	var page Page
	for _, s := range p.sections {
		b := &builder{Plan: p, store: store, page: &page, Section: &Section{ID: s.id, Title: s.title, Options: s.options}}
		s.build(b)
		b.markWindow()
		b.keepChosen()
		page.Ready = page.Ready || len(b.Figures)+len(b.Tables) > 0
		page.Sections = append(page.Sections, b.Section)
	}
	return page
}

// Result returns the case's result from the seeds that the store has.
func (p *Plan) Result(store *job.Store) *study.Result {
	return p.collect(store.Peek)
}

// Ask asks for the numbers of every seed, of the sweep if the view is one, and
// reports whether they are all there.
func (p *Plan) Ask(store *job.Store) (complete bool) {
	points := p.points
	if points == nil {
		points = []point{p.point}
	}
	// Going seed by seed across the points fills a whole curve in early.
	complete = true
	for offset, more := 0, true; more; offset++ {
		more = false
		for _, at := range points {
			if offset < at.c.Runs {
				_, _, whole := at.seed(at.c.Seed+offset, store.Ask)
				complete, more = complete && whole, true
			}
		}
	}
	return complete
}

// Sweep returns the sweep's result from the seeds that the store has.
func (p *Plan) Sweep(store *job.Store) *study.SweepResult {
	sweep := &study.SweepResult{Case: p.Case, Over: p.over}
	for _, at := range p.points {
		result := at.collect(store.Peek)
		sweep.Version, sweep.Points = result.Version, append(sweep.Points, result)
	}
	return sweep
}

// Request returns a request about the seed that is shown, by the case's methods.
func (p *Plan) Request(kind job.Kind) job.Request {
	r := p.base
	r.Kind, r.Seed, r.Methods = kind, p.Shown(), strings.Join(p.Case.Methods, ",")
	return r
}
