//go:build !js

package e2e

import (
	"fmt"
	"slices"
	"testing"

	"example.com/shadowlab/app/internal/browsertest"
	"example.com/shadowlab/app/internal/content"
	"example.com/shadowlab/app/internal/job"
	"example.com/shadowlab/app/internal/link"
)

// wantOpen checks that the page has taken up a preset's or a step's link, unasked.
func (p page) wantOpen(fragment string) {
	p.t.Helper()
	want, err := parse(p.t, fragment), error(nil)
	want.Case, err = want.Case.WithScales(p.t.Context())
	must(p.t, err)
	p.wait(fmt.Sprintf("location.hash === %q", "#"+want.Fragment()))
	p.want("!" + query("#notice, #refusal, #question"))
}

func (p page) library() content.Library {
	p.t.Helper()
	return eval[content.Library](p.t, p.Tab, "JSON.parse("+query("#"+content.ElementID)+".textContent)")
}

// Nothing is computed here: the cases are large, and the views have tests of their own.
func TestPresetsAndLessons(t *testing.T) {
	t.Parallel()
	p := openPage(t, siteURL+cheapCase, browsertest.Options{
		Width: 1600, Script: fmt.Sprint("spy.holds = request => request.Kind !== ", job.Pilot),
	})
	p.waitState("running")
	library := p.library()
	if len(library.Presets) == 0 || len(library.Lessons) < 5 {
		t.Fatalf("there are %d presets and %d lessons", len(library.Presets), len(library.Lessons))
	}

	p.click("#gallery")
	p.waitCount(".card", len(library.Presets)+len(library.Lessons))
	p.wait(queryAll(".card img") + ".every(img => img.naturalWidth > 100)")
	p.click("#gallery-close")
	for _, preset := range library.Presets {
		p.waitCount(".card", 0)
		p.click("#gallery")
		p.click("#card-preset-" + preset.ID)
		if preset.HTML == "" { // a system has its own note
			p.waitText("#problem", preset.Title)
			p.waitCount("#system-note", 1)
			continue
		}
		p.wait(fmt.Sprintf(`%s.textContent === %q + new DOMParser().parseFromString(%q, "text/html").body.textContent`,
			query("#preset-note"), preset.Title, preset.HTML))
		p.wantOpen(preset.Link)
		p.waitValue("#set-T", parse(t, preset.Link).Get("T"))
	}

	// Each step leads to the next, and each lesson to the next.
	p.click("#start-here")
	asked := map[string]bool{}
	p.click("#lesson-back") // there is no step before the first
	for _, lesson := range library.Lessons {
		for i, step := range lesson.Steps {
			p.waitText("#lesson", lesson.Title, fmt.Sprintf("Step %d of %d", i+1, len(lesson.Steps)), step.Title)
			p.wantOpen(fmt.Sprintf("%s&lesson=%s&step=%d", step.Link, lesson.ID, i+1))
			p.openPanel()
			p.waitValue("#set-T", parse(t, step.Link).Get("T"))
			if step.Question != nil {
				asked[lesson.ID] = true
				p.click("#predict-skip")
			}
			p.waitCount("#lesson .options > :not(:empty)", len(step.Controls))
			p.click("#lesson-next")
		}
	}
	p.waitCount("#lesson", 0)
	p.waitText("#start-here", "Start here")
	if len(asked) != len(library.Lessons) {
		t.Errorf("only these lessons have a question: %v", asked)
	}

	lesson := library.Lessons[1]
	p.follow("#lesson=" + lesson.ID + "&step=3")
	p.click("#lesson-back")
	p.openPanel()
	p.enter("#set-seed", "77") // a lesson invites changes, and stays open through them and a reload
	p.wait(`location.hash.includes("&seed=77&")`)
	must(t, p.Reload())
	p.waitText("#lesson", lesson.Steps[1].Title)
	p.openPanel()
	p.waitValue("#set-seed", "77")
	p.click("#settings")
	p.waitCount("#panel", 0)
	before := link.CaseText(p.state().Case)
	p.click("#lesson-close")
	p.waitCount("#lesson", 0)
	if after := p.state(); after.Lesson != "" || after.Figure != "" || link.CaseText(after.Case) != before {
		t.Errorf("closing the lesson leads to %s, want %s", after.Fragment(), before)
	}
}

// inSight is the JavaScript for whether an element is wholly in the window, with nothing
// over its corners.
func inSight(selector string) string {
	return `(e => {
		const box = e.getBoundingClientRect();
		return box.height > 0 && [[box.left + 2, box.top + 2], [box.right - 2, box.bottom - 2]]
			.every(([x, y]) => e.closest("figure, section").contains(document.elementFromPoint(x, y)));
	})(` + query(selector) + ")"
}

// Where a step's plots lie does not depend on how many seeds, runs or nodes are behind them, so
// this has fewer of each.
func TestEachStepsTextAndPlotAreInSightTogether(t *testing.T) {
	t.Parallel()
	p := openPage(t, siteURL+cheapCase, browsertest.Options{Script: "spy.opensPanel = false"})
	p.done()
	sizes := [][2]int{{1366, 768}, {390, 844}}
	for _, lesson := range p.library().Lessons {
		for i, step := range lesson.Steps {
			fragment := fmt.Sprintf("#lesson=%s&step=%d&runs=1&averaging=1000&fdlength=100", lesson.ID, i+1)
			if parse(t, step.Link).Get("L") == "128" {
				fragment += "&L=32"
			}
			p.show(fragment)
			if step.Question != nil {
				p.want(inSight("#prediction") + " && !" + query("#results") + ".checkVisibility()")
				p.click("#predict-skip")
			}
			parts := []string{"#lesson-body", "#lesson-next"}
			for _, id := range eval[[]string](t, p.Tab, queryAll("figure")+".slice(0, 2).map(f => f.id)") {
				parts = append(parts, "#"+id+" .picture")
			}
			p.want(query("figure"))
			slices.Reverse(sizes) // each step starts at the size that the last one ended at
			for _, size := range sizes {
				p.resize(size[0], size[1])
				for _, part := range parts {
					if p.Wait(inSight(part), patience/10) != nil {
						t.Errorf("%s, step %d, at %v: %s is out of sight", lesson.ID, i+1, size, part)
					}
				}
			}
		}
	}

	p.resize(1920, 1080)
	for _, step := range []string{"shadow&step=2", "shadow&step=5&L=32", "outliers&L=32&runs=4"} {
		p.show("#lesson=" + step)
		p.wait(query("#lesson") + ".offsetHeight > 810 && " + query("#results") + ".offsetHeight > 700")
		p.wait("document.documentElement.scrollHeight <= innerHeight")
	}

	p.resize(1366, 768)
	p.show("#lesson=shadow&step=3")
	p.openPanel()
	for _, part := range []string{"#lesson .text", "#results figure .picture"} {
		p.wait(inSight(part))
	}
}
