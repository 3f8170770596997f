package view

import (
	"fmt"
	"slices"
	"strings"

	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/app/internal/plot"
)

// This file picks the sections and figures that an embed or a lesson's step shows.

// chosen returns the IDs of those sections and figures, or nil for the whole view.
func (p *Plan) chosen() []string {
	if p.Figure == "" || p.Embed == "full" && p.Lesson == "" {
		return nil
	}
	return strings.Split(p.Figure, ",")
}

// sectionOf returns the section of an ID, which may be that section's own.
func sectionOf(id string) string {
	section, _, _ := strings.Cut(id, "-")
	return section
}

// compactStage says that the Compare view is cut to its stage and its scoreboard, which fit a frame.
func (p *Plan) compactStage() bool {
	return p.Embed == "compact" && p.Lesson == "" && p.View == link.Views[0]
}

func (p *Plan) chooseSections() error {
	all := slices.Clone(p.Tab.Sections)
	if p.chosen() != nil {
		all = append(all, p.Tab.extras...)
	}
	all = slices.DeleteFunc(all, func(s section) bool {
		return s.id == curveSection && !p.hasCurve()
	})
	if p.chosen() == nil {
		if p.sections = all; p.Embed == "figure" {
			p.sections = all[:1]
		} else if p.compactStage() {
			p.sections = all[:2]
		}
		return nil
	}
	var ids []string
	for _, s := range all {
		ids = append(ids, s.id)
	}
	for _, id := range p.chosen() {
		at := slices.Index(ids, sectionOf(id))
		switch {
		case at < 0:
			return fmt.Errorf("figure cannot be %.40q; the %s view has %s", id, p.View, strings.Join(ids, ", "))
		case !slices.ContainsFunc(p.sections, func(s section) bool { return s.id == ids[at] }):
			p.sections = append(p.sections, all[at])
		}
	}
	if slices.ContainsFunc(p.sections, func(s section) bool { return s.id == sectionOf(HuntPad) }) {
		return checkHunt(p)
	}
	return nil
}

// keepChosen drops the figures of a section that were not chosen, with all that is
// said about them.
func (b *builder) keepChosen() {
	var only []*plot.Figure
	for _, id := range b.chosen() {
		if id == b.ID {
			return
		}
		if i := slices.IndexFunc(b.Figures, func(f *plot.Figure) bool { return f.ID == id }); i >= 0 {
			only = append(only, b.Figures[i])
		}
	}
	if only != nil { // otherwise they have not come yet, or do not exist
		b.Figures, b.Tables, b.Errors, b.Text = only, nil, nil, ""
	}
}
