package cli

import (
	"cmp"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/app/internal/site"
	"example.com/shadowlab/app/internal/view"
	"example.com/shadowlab/core/study"
)

// docs/maintainers/testing.md says what these tests ask of the manual.

func document(name string) string { return string(must(fs.ReadFile(sources, name))) }

func documents() []string {
	return slices.Concat([]string{"README.md"}, must(fs.Glob(sources, "docs/*.md")), must(fs.Glob(sources, "docs/maintainers/*.md")))
}

// matches returns the first group of each match.
func matches(pattern, text string) (groups []string) {
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
		groups = append(groups, match[1])
	}
	return groups
}

var (
	fenced = regexp.MustCompile("(?ms)^```(\\w+) *(\\S*)\n(.*?)^```$")
	quoted = regexp.MustCompile("(?ms)^````.*?^````$")
)

// prose returns a document without its blocks of code.
func prose(name string) string {
	return fenced.ReplaceAllString(quoted.ReplaceAllString(document(name), ""), "")
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	anchors := func(name string) (list []string) { // as GitHub makes them
		for _, heading := range matches(`(?m)^#+ (.*)`, prose(name)) {
			words := regexp.MustCompile(`[^\pL\pN_ -]`).ReplaceAllString(strings.ToLower(heading), "")
			list = append(list, strings.ReplaceAll(words, " ", "-"))
		}
		return list
	}
	linked := map[string]bool{"README.md": true}
	for _, name := range documents() {
		for _, address := range matches(`\]\(([^):]+)\)`, regexp.MustCompile("`[^`]*`").ReplaceAllString(prose(name), "")) {
			file, anchor, _ := strings.Cut(address, "#")
			target := path.Join(path.Dir(name), cmp.Or(file, path.Base(name)))
			if _, err := fs.Stat(sources, target); err != nil || anchor != "" && !slices.Contains(anchors(target), anchor) {
				t.Errorf("%s: %s leads nowhere", name, address)
			}
			// The site has only the users' pages that the contents list.
			linked[target] = linked[target] || path.Dir(target) != "docs" || path.Base(name) == "README.md" && target != name
		}
	}
	for _, name := range append(documents(), must(fs.Glob(sources, "docs/pictures/*"))...) {
		if !linked[name] {
			t.Errorf("nothing leads to %s", name)
		}
	}
}

func TestEachFindingHasAnEntry(t *testing.T) {
	var codes []string
	for _, name := range must(fs.Glob(sources, "core/internal/diagnosis/*.go")) {
		if !strings.HasSuffix(name, "_test.go") {
			codes = append(codes, matches(`\bfound\("([\w-]+)"`, document(name))...)
		}
	}
	slices.Sort(codes)
	entries := slices.Sorted(slices.Values(matches("(?m)^### `(.*)`\n\n\\S", document("docs/findings.md"))))
	if codes = slices.Compact(codes); len(codes) == 0 || !slices.Equal(codes, entries) {
		t.Errorf("the codes are\n%q\nand the entries\n%q", codes, entries)
	}
}

func TestTheManualNamesEverything(t *testing.T) {
	want := func(page, text string) {
		if !strings.Contains(document("docs/"+page), text) {
			t.Errorf("%s lacks %q", page, text)
		}
	}
	for _, setting := range append(study.KS().Settings(), study.Lorenz63().Settings()...) {
		want("reference.md", "`"+setting.Name+"`")
	}
	for _, option := range link.Options {
		want("reference.md", "`"+option.Name+"`")
	}
	for _, command := range commands {
		want("reference.md", "| `"+command.name+"` |")
	}
	for _, method := range study.Methods() {
		want("methods.md", "`"+method.Name+"`")
	}
	for _, v := range view.Views {
		want("views.md", "\n## "+v.Title+"\n")
	}
}

// recipe is a command in the manual, with the lines that it is said to print.
type recipe struct{ line, output string }

// recipesOf returns a page's commands, and saves its named equations in dir.
func recipesOf(t *testing.T, name, dir string) (examples []recipe) {
	for _, block := range fenced.FindAllStringSubmatch(document(name), -1) {
		switch kind, file, text := block[1], block[2], block[3]; {
		case kind == "equations" && file != "":
			if err := os.WriteFile(filepath.Join(dir, file), []byte(text), 0o600); err != nil {
				t.Fatal(err)
			}
		case kind == "output":
			examples[len(examples)-1].output = text
		case kind == "sh":
			for _, line := range matches(`(?m)^(?:shadowlab|go run \.) +([a-z][^#\n]*)`, text) {
				examples = append(examples, recipe{line: strings.ReplaceAll(line, `"`, "")})
			}
		}
	}
	return examples
}

// arguments returns the command with its files in dir. Unless its output matters, it is made cheap.
func (e recipe) arguments(dir string) string {
	words := strings.Fields(e.line)
	for i := 1; i < len(words); i++ {
		switch flag := words[i-1]; {
		case flag == "--trajectory":
			words[i] = "../../" + words[i]
		case slices.Contains([]string{"--equations", "--case", "--out", "--fields"}, flag):
			words[i] = filepath.Join(dir, words[i])
		case flag == "--runs" && e.output == "":
			words[i] = "1"
		}
	}
	if e.output == "" && words[0] != "notices" {
		words = append(words, "--averaging", "4000", "--fdlength", "400")
		if !regexp.MustCompile(`--(system|equations|trajectory|case|link)`).MatchString(e.line) {
			words = append(words, small)
		}
	}
	return strings.Join(words, " ")
}

func TestTheManualsCommandsRun(t *testing.T) {
	for _, name := range documents() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			for _, e := range recipesOf(t, name, dir) {
				if command := strings.Fields(e.line)[0]; command == "serve" || command == "build" {
					continue // the tests of installing run these
				}
				status, stdout, stderr := call(t.Context(), e.arguments(dir))
				if status != 0 {
					t.Errorf("%s: status %d: %s", e.line, status, stderr)
				}
				squeeze := func(text string) string { return regexp.MustCompile(` +`).ReplaceAllString(text, " ") }
				for line := range strings.Lines(squeeze(e.output)) {
					pattern := strings.ReplaceAll(regexp.QuoteMeta(strings.TrimSpace(line)), "…", ".*")
					if !regexp.MustCompile("(?m)^" + pattern + "$").MatchString(squeeze(stdout)) {
						t.Errorf("%s does not print %q, but\n%s", e.line, line, stdout)
					}
				}
			}
			for _, saved := range matches("`(compare-[\\w-]+\\.png)`", document(name)) {
				if _, err := os.Stat(filepath.Join(dir, "figures", saved)); err != nil {
					t.Error(err)
				}
			}
		})
	}
}

func TestEachOfThePapersFiguresHasAPreset(t *testing.T) {
	presets := matches("(?m)^\\| \\d+ \\|[^|]*\\| `([^`]+)`", document("docs/paper-figures.md"))
	library := must(site.Library(sources))
	for _, preset := range presets {
		if _, faults := link.Open(library, "preset="+preset); faults != nil {
			t.Error(faults)
		}
	}
	if len(presets) != 15 {
		t.Errorf("%d figures are listed", len(presets))
	}
}
