package site

import (
	"errors"
	"os"
	"reflect"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"

	"example.com/shadowlab/app/internal/content"
)

func sourcesOf(files map[string]string) fstest.MapFS {
	sources := fstest.MapFS{}
	for name, text := range files {
		sources[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return sources
}

func TestLibrary(t *testing.T) {
	extra := t.TempDir()
	must(t, fileSet{
		"presets/15-mine.md":    []byte("# Mine\nlink: https://example.org/lab/#c=1\n"),
		"presets/30-swapped.md": []byte("# New\nlink: c=3\n"),
		"presets/.#mine.md":     []byte("an editor's lock"),
		"presets/notes.txt":     []byte("not Markdown"),
	}.writeUnder(extra))
	got, err := loadLibrary(t.Context(), Options{ContentDir: extra, Sources: sourcesOf(map[string]string{
		"web/presets/10-still.md":   "\ufeff# Still \r\ngroup: Flows\r\nlink: c=0&view=flow\r\n\r\nNo *drift*.\r\n## More\r\n",
		"web/presets/05-swapped.md": "# Old\nlink: c=2\n",
		"web/lessons/01-tour.md":    "\n# Tour\nHello.\n\n## One\nlink: T=20\n```\n## code\nlink: code\n```\n## Two\nFirst.\nlink: #T=40\n",
	})})
	must(t, err)
	want := content.Library{
		Presets: []content.Preset{
			{ID: "still", Title: "Still", Group: "Flows", Link: "c=0&view=flow", Picture: "c=0&view=flow&", HTML: "<p>No <em>drift</em>.</p>\n<h2>More</h2>"},
			{ID: "mine", Title: "Mine", Link: "c=1", Picture: "c=1&"},
			{ID: "swapped", Title: "New", Link: "c=3", Picture: "c=3&"},
		},
		Lessons: []content.Lesson{{ID: "tour", Title: "Tour", HTML: "<p>Hello.</p>", Picture: "T=20&", Steps: []content.Step{
			{Title: "One", Link: "T=20", HTML: "<pre><code>## code\nlink: code\n</code></pre>"},
			{Title: "Two", Link: "T=40", HTML: "<p>First.</p>"},
		}}},
	}
	if !reflect.DeepEqual(got.Library, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func TestMathMLIsNotReadAsMarkdown(t *testing.T) {
	const math = "<math><mi>a</mi><mo>*</mo><mi>b</mi>\n<mo>*</mo><mo>&lt;</mo><mo>&InvisibleTimes;</mo></math>"
	got, err := renderMarkdown([]string{"So " + math + " is *small*."}, nil)
	must(t, err)
	if want := "<p>So " + math + " is <em>small</em>.</p>"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestDollarsAreMathsButPricesAreNot(t *testing.T) {
	got, err := renderMarkdown([]string{`$a_1 *`, `b_2$ costs $5 or \$10, and $$x$$ is ` + "`$y$`."}, nil)
	must(t, err)
	for _, want := range []string{"<msub><mi>b</mi><mn>2</mn></msub></mrow></math> costs $5 or $10, and", `<math display="block">`, "<code>$y$</code>"} {
		if !strings.Contains(got, want) {
			t.Errorf("%s lacks %s", got, want)
		}
	}
}

func TestALessonsImagesAndControls(t *testing.T) {
	load := func(step string) (*collection, error) {
		return loadLibrary(t.Context(), Options{Sources: sourcesOf(map[string]string{
			"web/lessons/a.md": "# A\n## One\nlink: T=20\n" + step, "web/lessons/my sketch.png": "pixels",
		})})
	}
	got, err := load("controls: c, T lines nilss\n![](my%20sketch.png) ![](https://example.org/a.png)")
	must(t, err)
	step := got.Lessons[0].Steps[0]
	if names := got.media.names(); len(names) != 1 || !strings.Contains(step.HTML, `src="`+names[0]) ||
		!strings.Contains(step.HTML, "example.org") || len(step.Controls) != 4 {
		t.Errorf("got %+v, with the images %q", step, names)
	}
	for text, want := range map[string]string{
		"![](none.png)": "there is no image", "![](../../go.mod)": "there is no image", `$\foo$`: `\foo is not`, "controls: rho": `no control "rho"`,
	} {
		if _, err := load(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", text, err)
		}
	}
}

// asking returns a lesson whose one step has a question.
func asking(question string) string {
	return "# A\n## B\nlink: method=rbs\n```question\n" + question + "\n```\n"
}

func TestQuestionsAndTextOnlySteps(t *testing.T) {
	got, err := Library(sourcesOf(map[string]string{"web/lessons/a.md": asking("How *much*?\nAnswer: rbs  u2 within 0.5") +
		"Because.\n## C\nAnswer: outside a block, this is text.\n~~~ question\nWhich?\n- [ ] *One*\n* [X] Two\n~~~\n",
	}))
	must(t, err)
	want := []content.Step{
		{Title: "B", Link: "method=rbs", Question: &content.Question{
			HTML: "<p>How <em>much</em>?</p>", After: "<p>Because.</p>", Quantity: "rbs u2", Within: 0.5,
		}},
		{
			Title: "C", Link: textOnlyLink, TextOnly: true, HTML: "<p>Answer: outside a block, this is text.</p>",
			Question: &content.Question{HTML: "<p>Which?</p>", Choices: []string{"<em>One</em>", "Two"}, Right: 1},
		},
	}
	for i, step := range got.Lessons[0].Steps {
		if !reflect.DeepEqual(step, want[i]) {
			t.Errorf("got  %+v, %+v\nwant %+v, %+v", step, step.Question, want[i], want[i].Question)
		}
	}
}

func TestTheManualsLessonsBuild(t *testing.T) {
	manual, err := os.ReadFile("../../../docs/lecturers.md")
	must(t, err)
	examples := regexp.MustCompile("(?s)````markdown\n(.*?)````").FindAllSubmatch(manual, -1)
	for _, example := range examples {
		_, err := Library(sourcesOf(map[string]string{"web/lessons/a.md": string(example[1])}))
		must(t, err)
	}
	if len(examples) < 2 {
		t.Errorf("the manual has %d lessons", len(examples))
	}
}

func TestMalformedContent(t *testing.T) {
	checkLink := func(link string) error {
		if link == "c=bad" {
			return errors.New("c must be a number")
		}
		return nil
	}
	for _, c := range []struct{ file, text, want string }{
		{"presets/a.md", "", "a.md:1: the file is empty"},
		{"presets/a.md", "\nlink: c=1", "a.md:2: the file must start with its title"},
		{"presets/a.md", "# A\ntext", `a.md:1: "A" has no link`},
		{"presets/a.md", "# A\nlink:", "a.md:2: the link is empty"},
		{"presets/a.md", "# A\n\nlink: c=bad", "a.md:3: the link is wrong: c must be a number"},
		{"presets/a.md", "# A\nlink: c=1\nlink: c=2", `a.md:3: "A" already has a link, on line 2`},
		{"presets/a.md", "# A\nlink: c=1\n# B", `a.md:3: a file has one "# Title"`},
		{"presets/a.md", "# A\nlink: c=1\ncaf\xe9", "a.md:3: the text is not UTF-8"},
		{"presets/a.md", "# A\n~~~\nlink: c=1", "a.md:2: this code block never ends"},
		{"presets/01-.md", "# A\nlink: c=1", "the name is only a number"},
		{"presets/02-good.md", "# A\nlink: c=1", `would both be called "good"`},
		{"lessons/a.md", "# A\ntext", "a.md:1: the lesson has no steps"},
		{"lessons/a.md", "# A\nlink: c=1\n## B\nlink: c=1", "a.md:2: the introduction cannot have a link"},
		{"lessons/a.md", "# A\n## B\ncontrols: c", "a.md:3: controls need a case"},
		{"lessons/a.md", asking("Why?"), "a.md:4: a question needs either"},
		{"lessons/a.md", asking("- [ ] a\n- [ ] b"), "a.md:4: a question needs either"},
		{"lessons/a.md", asking("- [x] a\n- [x] b"), "a.md:4: a question needs either"},
		{"lessons/a.md", asking("- [x] a"), "a.md:4: a question needs either"},
		{"lessons/a.md", asking("- [ ] a\n- [ ] b\nanswer: average u"), "a.md:4: a question needs either"},
		{"lessons/a.md", asking("What?\nanswer: 3"), `a.md:6: the engine has no "3" here: write one of average, shadow, rbs`},
		{"lessons/a.md", asking("answer: nilss u"), `a.md:5: the engine has no "nilss u"`},
		{"lessons/a.md", asking("answer: rbs u within much"), `a.md:5: "much" is no tolerance`},
		{"lessons/a.md", asking("answer: rbs u") + "```question\n```", "a.md:7: this step already has a question"},
		{"lessons/a.md", "# A\n## B\n```question\nanswer: average u\n```", "a.md:4: a number is checked against"},
		{"lessons/a.md", "# A\n## B\n```question\nWhat?", "a.md:3: this code block never ends"},
		{"lessons/a.md", "# A\n##\nlink: c=1", "a.md:2: the step has no title"},
		{"lessons/a.md", "# A\n## B\nlink: c=1\ngroup: G", "a.md:4: only a preset has a group"},
	} {
		sources := sourcesOf(map[string]string{"web/presets/01-good.md": "# Good\nlink: c=1", "web/" + c.file: c.text})
		_, err := loadLibrary(t.Context(), Options{Sources: sources, CheckLink: checkLink})
		wantInputError(t, err, c.want)
	}

	_, err := loadLibrary(t.Context(), Options{Sources: fstest.MapFS{}, ContentDir: t.TempDir()})
	wantInputError(t, err, "has no lessons or presets folder")
}

func wantInputError(t *testing.T, err error, want string) {
	t.Helper()
	if !errors.As(err, new(*InputError)) || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want an InputError with %q", err, want)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
