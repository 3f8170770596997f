package cli

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/app/internal/site"
	"example.com/shadowlab/core/study"
)

func TestTheReferenceNamesEverySettingAndOption(t *testing.T) {
	text := string(must(os.ReadFile("../../docs/reference.md")))
	var names []string
	for _, setting := range append(study.KS().Settings(), study.Lorenz63().Settings()...) {
		names = append(names, setting.Name)
	}
	for _, option := range link.Options {
		names = append(names, option.Name)
	}
	for _, name := range names {
		if !strings.Contains(text, "`"+name+"`") {
			t.Errorf("%s is missing", name)
		}
	}
}

func TestEachOfThePapersFiguresHasAPreset(t *testing.T) {
	rows := regexp.MustCompile("(?m)^\\| \\d+ \\|[^|]*\\| `([^`]+)`").FindAllStringSubmatch(string(must(os.ReadFile("../../docs/paper-figures.md"))), -1)
	library := must(site.Library(sources))
	for _, row := range rows {
		if _, faults := link.Open(library, "preset="+row[1]); faults != nil {
			t.Error(faults)
		}
	}
	if len(rows) != 15 {
		t.Errorf("%d figures are listed", len(rows))
	}
}
