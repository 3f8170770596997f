//go:build !js

package e2e

import (
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"fmt"
	"image/color"
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"codeberg.org/sbinet/npyio/npz"
	"gonum.org/v1/gonum/mat"

	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/core/study"
)

func readCSV(t *testing.T, data []byte) [][]string {
	t.Helper()
	rows, err := csv.NewReader(bytes.NewReader(data)).ReadAll()
	must(t, err)
	return rows
}

func number(t *testing.T, text string) float64 {
	t.Helper()
	v, err := strconv.ParseFloat(text, 64)
	must(t, err)
	return v
}

func tempFile(t *testing.T, name string, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	must(t, os.WriteFile(path, data, 0o644))
	return path
}

func TestSaving(t *testing.T) {
	t.Parallel()
	p := playground(t, fewSeeds)

	p.part("PNG", fewSeeds, func(t *testing.T, p page) {
		img, err := png.Decode(bytes.NewReader(p.save("#figure-fields-u-PNG", "compare-fields-u.png")))
		must(t, err)
		size := img.Bounds().Size()
		middle, foot := map[color.Color]bool{}, map[color.Color]bool{}
		for x := range size.X {
			middle[img.At(x, size.Y/2)], foot[img.At(x, size.Y-58)] = true, true
		}
		if size.X < 1000 || len(middle) < 50 || len(foot) < 3 {
			t.Errorf("the image is %v, with %d colours across its contours and %d across its labels", size, len(middle), len(foot))
		}
	})

	p.part("SVG", fewSeeds, func(t *testing.T, p page) {
		for figure, labels := range map[string][]string{"fields-u": {"The flow u", "x", "t"}, "seeds-u2": {"d⟨u²⟩/dc", "Harmonic", "Damped RbS"}} {
			var svg struct {
				XMLName xml.Name   `xml:"http://www.w3.org/2000/svg svg"`
				Labels  []string   `xml:"text"`
				Images  []struct{} `xml:"image"`
			}
			must(t, xml.Unmarshal(p.savePlot(figure, "SVG"), &svg))
			for _, label := range labels {
				if !slices.Contains(svg.Labels, label) {
					t.Errorf("%s has the labels %q, want %q among them", figure, svg.Labels, label)
				}
			}
			if contours := len(svg.Images) > 0; contours != (figure == "fields-u") {
				t.Errorf("%s has %d images", figure, len(svg.Images))
			}
		}
	})

	p.part("CSV", fewSeeds, func(t *testing.T, p page) {
		want, err := study.Run(t.Context(), parse(t, fewSeeds).Case)
		must(t, err)
		rows := readCSV(t, p.savePlot("seeds-u2", "CSV"))[1:]
		if len(rows) != 4*3 {
			t.Errorf("there are %d rows, want one for each seed and method", len(rows))
		}
		for _, row := range rows {
			native := want.Runs[int(number(t, row[2]))-1].Methods[row[0]].Sensitivity["u2"]
			wantValues(t, strings.Join(row, ","), study.Values{"u2": number(t, row[1])}, study.Values{"u2": native}, 1e-6)
		}
	})

	p.part("npz", fewSeeds+"&show=2", func(t *testing.T, p page) {
		data := p.save("#save-npz", "*.npz")
		archive, err := npz.NewReader(bytes.NewReader(data), int64(len(data)))
		must(t, err)
		session, err := study.Open(t.Context(), parse(t, fewSeeds).Case.ForSeed(2))
		must(t, err)
		defer session.Close()
		solved, err := session.Solve(t.Context(), "harmonic")
		must(t, err)
		var u, v mat.Dense
		must(t, archive.Read("u.npy", &u))
		must(t, archive.Read("v_harmonic.npy", &v))
		if !mat.Equal(&u, session.Trajectory()) {
			t.Error("u is not the native trajectory of seed 2, bit for bit")
		}
		if !mat.EqualApprox(&v, solved.Fields.V, 1e-6) {
			t.Error("v is not the native solution")
		}
	})

	for name, fragment := range map[string]string{
		"a run":   "#L=24&T=15&c=0.3&seed=5&runs=2&window=4:12&method=rbs,harmonic",
		"Lorenz":  cheapLorenz + "&rho=30",
		"a sweep": cheapCase + "&view=sweep&over=c=0.25,0.5",
	} {
		p.part("JSON of "+name, fragment, func(t *testing.T, p page) {
			saved := tempFile(t, "run.json", p.save("#save-json", "*.json"))
			p.show(cheapCase)
			must(t, p.Upload("#file-input", saved))
			p.wait(fmt.Sprintf("location.hash !== %q", cheapCase))
			p.done()
			got, want := p.state(), parse(t, fragment)
			if link.CaseText(got.Case) != link.CaseText(want.Case) || got.View != want.View || got.Over != want.Over {
				t.Errorf("the file opens as\n%s, want\n%s", got.Fragment(), want.Fragment())
			}
		})
	}
}

// savePlot saves a plot, which may first have to be opened from the scoreboard.
func (p page) savePlot(figure, format string) []byte {
	p.t.Helper()
	if id := "#figure-" + figure; p.count(id) == 0 {
		p.click(id + "-open")
		defer p.click(id + "-zoom")
	}
	return p.save("#figure-"+figure+"-"+format, "*."+strings.ToLower(format))
}
