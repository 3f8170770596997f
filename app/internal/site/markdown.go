package site

import (
	"bytes"
	"regexp"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/renderer/html"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"
)

// markdown lets HTML through: whoever builds the site wrote or chose its lessons.
var markdown = goldmark.New(
	goldmark.WithExtensions(extension.Table),
	goldmark.WithParserOptions(parser.WithInlineParsers(util.Prioritized(mathParser{}, 250))), // before links and tags
	goldmark.WithRendererOptions(html.WithUnsafe()),
)

func renderMarkdown(lines []string) (string, error) {
	var out strings.Builder
	err := markdown.Convert([]byte(strings.Join(lines, "\n")), &out)
	return strings.TrimSpace(out.String()), err
}

// mathParser takes a <math> element as one piece. Markdown would otherwise read
// the text between its tags, and turn a pair of <mo>*</mo> into emphasis.
type mathParser struct{}

var mathStart = regexp.MustCompile(`^<math[\s>]`)

func (mathParser) Trigger() []byte { return []byte{'<'} }

func (mathParser) Parse(_ ast.Node, block text.Reader, _ parser.Context) ast.Node {
	const end = "</math>"
	line, segment := block.PeekLine()
	if !mathStart.Match(line) {
		return nil
	}
	startLine, startSegment := block.Position()
	element := ast.NewRawHTML()
	for ; line != nil; line, segment = block.PeekLine() {
		if at := bytes.Index(line, []byte(end)); at >= 0 {
			element.Segments.Append(segment.WithStop(segment.Start + at + len(end)))
			block.Advance(at + len(end))
			return element
		}
		element.Segments.Append(segment)
		block.AdvanceLine()
	}
	block.SetPosition(startLine, startSegment)
	return nil
}
