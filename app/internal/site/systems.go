package site

import (
	"context"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"example.com/shadowlab/app/internal/content"
	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/core/study"
)

const systemsDir = "systems"

// ownSystems holds the names that the program has before any site adds to them.
var ownSystems = study.Default().Settings()[0].Choices

var systemName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_-]*$`)

// readSystems reads each text file in a content folder's systems/, runs its pilot, and
// registers it, so that presets and lessons can name it.
func (c *collection) readSystems(ctx context.Context, contentDir string) error {
	dir := filepath.Join(contentDir, systemsDir)
	entries, _ := os.ReadDir(dir) // the folder is optional
	for _, entry := range entries {
		path, extension := filepath.Join(dir, entry.Name()), filepath.Ext(entry.Name())
		if hidden(entry.Name()) {
			continue
		}
		name := orderPrefix.ReplaceAllString(strings.TrimSuffix(entry.Name(), extension), "")
		if !strings.EqualFold(extension, ".txt") || !systemName.MatchString(name) {
			return inputErrorf("%s: name a system's file with letters, digits and hyphens, as in my-model.txt", path)
		}
		text, err := withScales(ctx, path)
		if err == nil {
			err = study.RegisterEquations(name, text)
		}
		if err != nil {
			return inputErrorf("%s: %v", path, err)
		}
		c.Systems = append(c.Systems, content.System{Name: name, Equations: text})
	}
	return nil
}

// withScales returns a file's equations, ending in the line that pins their scales.
func withScales(ctx context.Context, path string) (string, error) {
	const pin = "\n# scales: "
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	text, err := study.ReadEquations(file)
	if err != nil || strings.Contains(text, pin) {
		return text, err
	}
	c, err := study.Parse(ctx, text)
	return text + pin + c.Get(link.Scales), err
}

// pinScales gives the typed equations of lessons their scales, so that the page needs no pilot run to plan a step.
func (c *collection) pinScales(ctx context.Context) error {
	for _, lesson := range c.Lessons {
		for i, step := range lesson.Steps {
			state, _ := link.Parse(step.Link)
			scaled, err := state.Case.WithScales(ctx)
			if err != nil {
				return inputErrorf("the lesson %q, under %q: %v", lesson.ID, step.Title, err)
			}
			lesson.Steps[i].Link += strings.TrimPrefix(link.SystemText(scaled), link.SystemText(state.Case))
		}
	}
	return nil
}

// addSystemCards gives each typed system of the site a place in the gallery.
func (c *collection) addSystemCards() {
	for _, s := range study.Systems() {
		added := slices.ContainsFunc(c.Systems, func(own content.System) bool { return own.Name == s.System })
		if s.Get(link.Equations) != "" && (added || slices.Contains(ownSystems, s.System)) {
			c.addPreset(content.Preset{
				ID: "system-" + s.System, Title: s.Description().Title, Group: "Equations to edit",
				Link: "system=" + s.System, Picture: link.SystemText(s),
			}, "system="+s.System, !added)
		}
	}
}
