//go:build !js

package e2e

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"

	"example.com/shadowlab/core/study"
)

const (
	references = "../../../core/study/testdata/"
	// smallTrajectory solves KS with L = 32 and c = 0.25, for T = 40.
	smallTrajectory = references + "ks-small.csv"
	smallCase       = cheapCase + "&c=0.25"
)

func readFile(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return data
}

// drop drags files from the desktop onto the page.
func (p page) drop(paths ...string) {
	p.t.Helper()
	data := &input.DragData{Items: []*input.DragDataItem{}, DragOperationsMask: 1}
	for _, path := range paths {
		path, err := filepath.Abs(path)
		must(p.t, err)
		data.Files = append(data.Files, path)
	}
	for _, event := range []input.DispatchDragEventType{input.DispatchDragEventTypeDragEnter, input.DispatchDragEventTypeDragOver, input.DispatchDragEventTypeDrop} {
		_, err := chromedp.Call(p.Context(), input.DispatchDragEvent, input.DispatchDragEventParams{Type: event, X: 300, Y: 400, Data: data})
		must(p.t, err)
	}
}

func (p page) openFile(path string) {
	p.t.Helper()
	must(p.t, p.Upload("#file-input", path))
	p.waitText("#file", filepath.Base(path))
	p.done()
}

// wantReference checks the page's result for smallTrajectory against expected.json.
func (p page) wantReference() {
	p.t.Helper()
	var expected []struct {
		File        string
		Average     study.Values
		Sensitivity map[string]map[string]study.Values
	}
	must(p.t, json.Unmarshal(readFile(p.t, references+"expected.json"), &expected))
	want, got := expected[0], p.result()
	if got.Trajectory != want.File || got.Case.T != 40 || len(got.Runs) != 1 {
		p.t.Fatalf("the result has %d runs of T = %g from %q, want one of 40 from %q", len(got.Runs), got.Case.T, got.Trajectory, want.File)
	}
	wantValues(p.t, "average", got.Runs[0].Average, want.Average, 1e-12)
	for _, method := range got.Case.Methods {
		wantValues(p.t, method, got.Runs[0].Methods[method].Sensitivity, want.Sensitivity["c"][method], 1e-6)
	}
}

func TestOpeningFiles(t *testing.T) {
	t.Parallel()
	p := playground(t, smallCase)
	const misfit = "do not solve this equation"

	p.part("open and close", smallCase, func(t *testing.T, p page) {
		p.openFile(smallTrajectory)
		p.wantReference()
		p.want(fmt.Sprintf("%s.disabled && !document.body.innerText.includes(%q)", query("#set-T"), misfit))
		fromFile := p.picture("fields-u")
		p.click("#close-file")
		p.done()
		if p.count("#file") > 0 || p.picture("fields-u") == fromFile {
			t.Error("the file is still in use")
		}
	})

	p.part("drop", "#L=24&T=10&runs=3&c=0.25", func(_ *testing.T, p page) {
		p.drop(smallTrajectory, smallTrajectory)
		p.waitText("#notice", "one file at a time")
		p.drop(smallTrajectory)
		p.waitText("#file", "ks-small.csv")
		p.done()
		p.wantReference()
	})

	p.part("other parameters, and Back", smallCase, func(_ *testing.T, p page) {
		p.openFile(smallTrajectory)
		p.enter("#set-c", "1.5")
		p.waitText("#section-fields .notes", "ks-small.csv", misfit)
		p.travel("history.back()")
		p.done()
		p.wantReference()
		p.travel("history.back()")
		p.waitCount("#file", 0)
	})

	p.part("bad files", smallCase, func(t *testing.T, p page) {
		p.openFile(smallTrajectory)
		lines := bytes.SplitAfter(readFile(t, smallTrajectory), []byte("\n"))
		lines[9] = append(lines[9][:bytes.LastIndexByte(lines[9], ',')], '\n')
		huge := tempFile(t, "huge.csv", nil)
		must(t, os.Truncate(huge, 300<<20))
		before := p.picture("fields-u")
		for path, cause := range map[string]string{
			tempFile(t, "ragged.csv", bytes.Join(lines, nil)):      "line 10",
			tempFile(t, "empty.csv", nil):                          "empty",
			tempFile(t, "cut.json", []byte(`{"version": 1, "cas`)): "not a whole JSON file",
			huge: "256 MB",
		} {
			must(t, p.Upload("#file-input", path))
			p.waitText("#notice", filepath.Base(path), cause, "unchanged")
			p.done()
			p.waitText("#file", "ks-small.csv")
			p.want(fmt.Sprintf("%s === %d", pixels("fields-u"), before))
		}
		p.click("#method-rbs-coupled") // a worker can still read the file
		p.done()
		p.wantReference()
	})

	p.part("markup in a name", cheapCase+"&c=1.5", func(t *testing.T, p page) {
		p.openFile(tempFile(t, markup+".csv", readFile(t, smallTrajectory)))
		p.waitText("#section-fields .notes", markup)
		must(t, p.Upload("#file-input", tempFile(t, markup+".txt", []byte(markup))))
		p.waitText("#notice", markup)
		p.want("!" + query("#injected"))
	})
}
