package site

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"example.com/shadowlab/app/internal/content"
	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/core/study"
)

// document is the Markdown file of a preset or a lesson.
type document struct {
	path, id, text string
	builtIn        bool                    // it is not from a content folder
	checkLink      func(link string) error // may be nil
	// image returns the URL to use for one of its images. It may be nil.
	image func(url string) (string, error)
}

// section is a heading with the lines under it.
type section struct {
	title                          field
	link, group, controls, picture field
	// asks is the line on which a question's block opens, or 0. The text is cut in three there.
	asks                      int
	markdown, question, after []string
}

// field is a value and the number of its line, which is 0 if it is absent.
type field struct {
	value string
	line  int
}

func (d document) errorf(line int, format string, a ...any) error {
	return inputErrorf("%s:%d: %s", d.path, line, fmt.Sprintf(format, a...))
}

// render returns some of a section's lines as HTML.
func (d document) render(s section, lines []string) (string, error) {
	html, err := renderMarkdown(lines, d.image)
	if err != nil {
		return "", d.errorf(s.title.line, "under %q: %v", s.title.value, err)
	}
	return html, nil
}

// pictureLink returns the case of a gallery's picture: a link, as changed by a section.
func pictureLink(link string, s section) string { return link + "&" + s.picture.value }

// preset returns the preset. Its Picture is still the link of the case to draw.
func (d document) preset() (content.Preset, error) {
	sections, err := d.sections(false)
	if err != nil {
		return content.Preset{}, err
	}
	whole := sections[0]
	if whole.link.line == 0 {
		return content.Preset{}, d.errorf(whole.title.line,
			`%q has no link: add a line such as "link: c=0.8&T=200" under it`, whole.title.value)
	}
	step, err := d.step(whole)
	return content.Preset{
		ID: d.id, Title: step.Title, Group: whole.group.value, Link: step.Link, HTML: step.HTML,
		Picture: pictureLink(step.Link, whole),
	}, err
}

// lesson returns the lesson, with its Picture as for a preset.
func (d document) lesson() (content.Lesson, error) {
	sections, err := d.sections(true)
	if err != nil {
		return content.Lesson{}, err
	}
	for _, s := range sections {
		if s.group.line != 0 {
			return content.Lesson{}, d.errorf(s.group.line, "only a preset has a group: remove this line")
		}
	}
	intro := sections[0]
	if len(sections) == 1 {
		return content.Lesson{}, d.errorf(intro.title.line, `the lesson has no steps: start each with a line "## Step title"`)
	}
	if intro.link.line != 0 {
		return content.Lesson{}, d.errorf(intro.link.line, `the introduction cannot have a link: move it under a "## Step title"`)
	}

	lesson := content.Lesson{ID: d.id, Title: intro.title.value}
	for _, s := range sections[1:] {
		step, err := d.step(s)
		if err != nil {
			return content.Lesson{}, err
		}
		lesson.Steps = append(lesson.Steps, step)
	}
	pictured := slices.IndexFunc(lesson.Steps, func(s content.Step) bool { return !s.TextOnly })
	lesson.Picture = pictureLink(lesson.Steps[max(0, pictured)].Link, intro)
	lesson.HTML, err = d.render(intro, intro.markdown)
	return lesson, err
}

// textOnlyLink stands in for the case of a step that has none.
const textOnlyLink = "runs=1&figure=fields-u"

// step renders a section.
func (d document) step(s section) (step content.Step, err error) {
	step = content.Step{Title: s.title.value, Link: textOnlyLink, TextOnly: s.link.line == 0}
	if !step.TextOnly {
		if step.Link, err = d.fragment(s.link); err != nil {
			return step, err
		}
	}
	for name := range strings.FieldsSeq(strings.ReplaceAll(s.controls.value, ",", " ")) {
		if step.TextOnly {
			return step, d.errorf(s.controls.line, `controls need a case: add a line such as "link: c=0.8&T=200"`)
		}
		if !hasControl(step.Link, name) {
			return step, d.errorf(s.controls.line, "there is no control %q: name a setting, an option or a method", name)
		}
		step.Controls = append(step.Controls, name)
	}
	if step.HTML, err = d.render(s, s.markdown); err == nil && s.asks != 0 {
		step.Question, err = d.question(s, step)
	}
	return step, err
}

// fragment checks a link.
func (d document) fragment(f field) (string, error) {
	text := f.value
	if _, fragment, found := strings.Cut(text, "#"); found { // a whole address, pasted from the browser
		text = fragment
	}
	if text == "" {
		return "", d.errorf(f.line, `the link is empty: write it like "link: c=0.8&T=200"`)
	}
	if d.checkLink != nil {
		if err := d.checkLink(text); err != nil {
			return "", d.errorf(f.line, "the link is wrong: %v", err)
		}
	}
	return text, nil
}

func hasControl(fragment, name string) bool {
	state, _ := link.Parse(fragment)
	option, _ := link.FindOption(name)
	_, err := state.Case.Setting(name)
	return err == nil || option.Label != "" || study.MethodNamed(name).Name != ""
}

var (
	titleLine = regexp.MustCompile(`^#[ \t]+(\S.*)`)
	stepLine  = regexp.MustCompile(`^##(?:[ \t]|$)(.*)`)
	fieldLine = regexp.MustCompile(`(?i)^(link|group|controls|picture):(.*)`)
	fenceLine = regexp.MustCompile("^ {0,3}(?:(`{3,})[^`]*$|(~{3,}))")
)

// sections splits the document at its title and, if withSteps, at each "##"
// heading. Fenced code is left as it is.
func (d document) sections(withSteps bool) ([]section, error) {
	var sections []section
	var fence field // the opening of the code block that the line is in
	asking := false // it is a question's
	for i, line := range strings.Split(strings.TrimPrefix(d.text, "\ufeff"), "\n") {
		number := i + 1
		line = strings.TrimSuffix(line, "\r")
		if !utf8.ValidString(line) || strings.ContainsRune(line, 0) {
			return nil, d.errorf(number, "the text is not UTF-8: save the file with that encoding")
		}
		if sections == nil {
			if match := titleLine.FindStringSubmatch(line); match != nil {
				sections = []section{{title: field{strings.TrimSpace(match[1]), number}}}
			} else if strings.TrimSpace(line) != "" {
				return nil, d.errorf(number, `the file must start with its title: write "# Title" first`)
			}
			continue
		}

		current := &sections[len(sections)-1]
		switch {
		case fence.line != 0:
			if strings.HasPrefix(strings.TrimSpace(line), fence.value) {
				if fence = (field{}); asking {
					asking = false
					continue
				}
			}
		case fenceLine.MatchString(line):
			match := fenceLine.FindStringSubmatch(line)
			fence = field{match[1] + match[2], number}
			if asking = len(sections) > 1 && strings.Trim(line, "`~ \t") == "question"; asking {
				if current.asks != 0 {
					return nil, d.errorf(number, "this step already has a question, on line %d: start another step", current.asks)
				}
				current.asks = number
				continue
			}
		case titleLine.MatchString(line):
			return nil, d.errorf(number, `a file has one "# Title": start this heading with "##"`)
		case withSteps && stepLine.MatchString(line):
			title := strings.TrimSpace(line[2:])
			if title == "" {
				return nil, d.errorf(number, `the step has no title: write one after "##"`)
			}
			sections = append(sections, section{title: field{title, number}})
			continue
		case fieldLine.MatchString(line):
			if err := d.setField(current, line, number); err != nil {
				return nil, err
			}
			line = ""
		}
		switch {
		case asking:
			current.question = append(current.question, line)
		case current.asks != 0:
			current.after = append(current.after, line)
		default:
			current.markdown = append(current.markdown, line)
		}
	}

	if sections == nil {
		return nil, d.errorf(1, `the file is empty: write "# Title" first`)
	}
	if fence.line != 0 {
		return nil, d.errorf(fence.line, "this code block never ends: close it with %s", fence.value)
	}
	return sections, nil
}

func (d document) setField(s *section, line string, number int) error {
	key, value, _ := strings.Cut(line, ":")
	fields := map[string]*field{"link": &s.link, "group": &s.group, "controls": &s.controls, "picture": &s.picture}
	target := fields[strings.ToLower(key)]
	if target.line != 0 {
		return d.errorf(number, "%q already has a %s, on line %d: keep one", s.title.value, key, target.line)
	}
	*target = field{strings.TrimSpace(value), number}
	return nil
}
