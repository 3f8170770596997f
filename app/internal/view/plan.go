// Package view turns a state into sections of figures and tables. A view asks a
// job.Store for the results that it needs and draws those that have arrived, so
// the page and the command line share it, and it needs no browser to be tested.
package view

import (
	"context"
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
	// Remedies holds those of the warnings, by their text. One with no Settings has nothing to offer.
	Remedies map[string]Remedy
	// Next, if it has a Name, is a setting that the view has found for itself, and wants made.
	Next study.Assignment
	// seeking says that the search for it goes on.
	seeking bool
}

// Section is a group of figures under one heading. Their IDs start with its ID.
type Section struct {
	ID, Title, Text string
	// Options names the display options that are set here.
	Options []string
	Figures []*plot.Figure
	Tables  []plot.Table
	// Stage says that the figures are the page's stage, and Board compares the methods.
	Stage bool
	Board *Board
	// Desk says that its figure is the live flow, which has the controls of the push above it.
	Desk bool
	// Warnings and Errors are sentences about the results.
	Warnings, Errors []string
}

// Plots returns the figures, with those that the scoreboard stands for.
func (s *Section) Plots() []*plot.Figure {
	if s.Board == nil || !s.Board.Strips {
		return s.Figures
	}
	return slices.Concat(s.Figures, s.Board.Plots)
}

// View is one tab of the page.
type View struct {
	Name, Title string
	// More, if set, puts the view in the menu of that name, with these words on what it shows.
	More string
	// Question, if set, takes the place of the one about the parameter, and the objective that of its slider.
	Question string
	// Stage says that its first section is a stage, which is painted before the many seeds are started.
	Stage    bool
	Sections []section
	// extras are sections that show only where a lesson or an embed names them.
	extras []section
	// Check, if set, completes a plan, and refuses what the engine would before anything is started.
	Check func(*Plan) error
	// Cost estimates the memory and the native seconds that the view needs for one case.
	Cost func(*Plan, study.Case) (bytes int64, seconds float64)
	// Modes, if set, counts the modes that there are to choose from.
	Modes func(*Plan) int
}

type section struct {
	id, title string
	options   []string
	build     func(*builder)
}

// Views lists the views, in the order of link.Views.
var Views = []View{compareView, shadowView, pushView, sweepView, chaosView, flowView, modesView, resolventView, adjointView}

// mostSeeds bounds the trajectories in one view, which keeps redrawing quick.
const mostSeeds = 5000

// Plan is a state that has been checked and is ready to be drawn.
type Plan struct {
	link.State
	// Tab is the view that the state names.
	Tab View
	// Live says that the plan is for a page, where figures can move and open, and not for files.
	Live bool
	// Trail, if set, gathers the tries of a hunt from one plan to the next.
	Trail *Trail
	// Reel, if set, carries the Push view's flow on from one plan to the next.
	Reel *Reel
	// System describes the case's system, on its grid.
	System system.Description
	point
	sections   []section
	objectives []string
	// over and points are the sweep's; overlay has the modes view's other T.
	over            study.Range
	points, overlay []point
	// calm is the case without its push. slight has the push at no strength, and asks for the slope in that.
	calm, slight point
}

// point is a case, and the request for its first seed's numbers by no method. bare is that without
// the settings that only tune a method, so that long runs outlast a change of those.
type point struct {
	c          study.Case
	base, bare job.Request
}

func newPoint(c study.Case, file int) point {
	without := func(names ...string) job.Request {
		text := link.CaseText(c, append(names, "method", "seed", "runs", "fdruns")...)
		return job.Request{Case: text, Seed: c.Seed, File: file, Memory: c.MemoryLimit}
	}
	return point{c, without(), without("nu", "iterations", "rank", "krylov")}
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
		State: state, Tab: Views[slices.Index(link.Views, state.View)], System: state.Case.Description(),
		point: newPoint(state.Case, file), objectives: state.Case.Objectives(),
	}
	if err := p.chooseSections(); err != nil {
		return nil, err
	}
	if p.Tab.Check != nil {
		err = p.Tab.Check(p)
	}
	if seeds := max(1, len(p.points)) * p.Case.Runs; err == nil && seeds > mostSeeds {
		err = fmt.Errorf("%d trajectories are too many to draw; use fewer runs or values (%d in all), or the command line", seeds, mostSeeds)
	}
	return p, err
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

// checkCount refuses more modes than the state has.
func (p *Plan) checkCount() error {
	if p.Count > p.size() {
		return fmt.Errorf("count cannot be %d; the system has only %d modes", p.Count, p.size())
	}
	return nil
}

// Sweeps says whether the plan has a case for each value of a range.
func (p *Plan) Sweeps() bool { return p.points != nil }

// cases returns those of the sweep, or else the plan's own.
func (p *Plan) cases() []point {
	if p.Sweeps() {
		return p.points
	}
	return []point{p.point}
}

// Cost estimates the memory of the largest job, and the seconds of all of them
// on one native core.
func (p *Plan) Cost() (bytes int64, seconds float64) {
	for _, at := range slices.Concat(p.cases(), p.overlay) {
		size, time := p.Tab.Cost(p, at.c)
		bytes, seconds = max(bytes, size), seconds+time
	}
	return bytes, seconds
}

// firstSeed is the cost of a case's first seed, and everySeed that of them all.
func (*Plan) firstSeed(c study.Case) (bytes int64, seconds float64) { return c.ForSeed(c.Seed).Cost() }

func (p *Plan) everySeed(c study.Case) (bytes int64, seconds float64) {
	bytes, first := p.firstSeed(c)
	_, later := c.ForSeed(c.Seed + c.Runs - 1).Cost()
	return bytes, first + later*float64(c.Runs-1)
}

// costBy is the cost of one seed by one method.
func costBy(method string, c study.Case) (bytes int64, seconds float64) {
	c.Runs, c.Methods = 1, []string{method}
	return c.Cost()
}

// Build draws the view from what the store has, and asks it for the rest.
func (p *Plan) Build(store *job.Store) Page {
	page, said := Page{Remedies: map[string]Remedy{}}, map[string]bool{}
	for _, s := range p.sections {
		b := &builder{Plan: p, store: store, page: &page, Section: &Section{ID: s.id, Title: s.title, Options: s.options}}
		s.build(b)
		b.markWindow()
		b.keepChosen()
		b.sayOnce(said)
		page.Ready = page.Ready || len(b.Plots())+len(b.Tables) > 0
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
	// Going seed by seed across the points fills a whole curve in early.
	complete = true
	for offset, more := 0, true; more; offset++ {
		more = false
		for _, at := range p.cases() {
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
