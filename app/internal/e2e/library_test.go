//go:build !js

package e2e

import (
	"fmt"
	"testing"

	"example.com/shadowlab/app/internal/browsertest"
	"example.com/shadowlab/app/internal/content"
	"example.com/shadowlab/app/internal/link"
)

// wantOpen checks that the page has taken up a preset's or a step's link, unasked.
func (p page) wantOpen(fragment string) {
	p.t.Helper()
	got, want := p.state(), parse(p.t, fragment)
	want.Lesson, want.Step = got.Lesson, got.Step
	if got.Fragment() != want.Fragment() {
		p.t.Errorf("the page is at\n%s, want\n%s", got.Fragment(), want.Fragment())
	}
	p.waitValue("#set-T", want.Get("T"))
	p.want("!" + query("#notice, #refusal, #question"))
}

// Nothing is computed here: the cases are large, and the views have tests of their own.
func TestPresetsAndLessons(t *testing.T) {
	t.Parallel()
	p := openPage(t, siteURL+cheapCase, browsertest.Options{Script: "spy.holds = () => true"})
	p.waitState("running")
	library := eval[content.Library](t, p.Tab, "JSON.parse("+query("#"+content.ElementID)+".textContent)")
	if len(library.Presets) == 0 || len(library.Lessons) < 5 {
		t.Fatalf("there are %d presets and %d lessons", len(library.Presets), len(library.Lessons))
	}

	presets := map[string]content.Preset{}
	for _, preset := range library.Presets {
		presets[preset.ID] = preset
	}
	for range library.Presets {
		p.next("#presets")
		id := p.value("#presets")
		preset, fresh := presets[id]
		if delete(presets, id); !fresh {
			t.Fatalf("the menu is at %q, which is no new preset", id)
		}
		p.wait(fmt.Sprintf(`%s.textContent === %q + new DOMParser().parseFromString(%q, "text/html").body.textContent`,
			query("#preset-note"), preset.Title, preset.HTML))
		p.wantOpen(preset.Link)
	}

	for _, lesson := range library.Lessons {
		p.next("#lessons")
		p.waitText("#lesson h2", lesson.Title)
		p.wantInLink("lesson", lesson.ID)
		p.wantOpen(lesson.Steps[0].Link)
	}

	lesson := library.Lessons[len(library.Lessons)-1]
	wantStep := func(i int) {
		t.Helper()
		p.waitText("#lesson", fmt.Sprintf("Step %d of %d", i+1, len(lesson.Steps)), lesson.Steps[i].Title)
		p.wantOpen(lesson.Steps[i].Link)
	}
	p.click("#lesson-back") // there is no step before the first
	for i := range lesson.Steps {
		wantStep(i)
		p.click("#lesson-next")
	}
	wantStep(len(lesson.Steps) - 1)
	p.click("#lesson-back")
	wantStep(len(lesson.Steps) - 2)

	p.enter("#set-seed", "77") // a lesson invites changes, and stays open through them and a reload
	must(t, p.Reload())
	p.waitText("#lesson", lesson.Steps[len(lesson.Steps)-2].Title)
	p.waitValue("#set-seed", "77")
	before := link.CaseText(p.state().Case)
	p.click("#lesson-close")
	p.waitCount("#lesson", 0)
	if after := p.state(); after.Lesson != "" || link.CaseText(after.Case) != before {
		t.Errorf("closing the lesson leads to %s, want %s", after.Fragment(), before)
	}
}
