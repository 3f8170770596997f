package site

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/renderer/html"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"

	"example.com/shadowlab/app/internal/typeset"
)

// renderMarkdown returns HTML, with $…$ as MathML. image, if not nil, returns the URL to
// use for an image's own, and each edit may change any node. HTML passes through: whoever
// builds the site wrote or chose its lessons.
func renderMarkdown(lines []string, image func(url string) (string, error), edits ...func(ast.Node)) (string, error) {
	dollars := &dollarParser{}
	const early = 250 // before links and tags
	markdown := goldmark.New(
		goldmark.WithExtensions(extension.Table),
		goldmark.WithParserOptions(parser.WithInlineParsers(
			util.Prioritized(mathParser{}, early), util.Prioritized(dollars, early))),
		goldmark.WithRendererOptions(html.WithUnsafe()),
	)
	source := []byte(strings.Join(lines, "\n"))
	root := markdown.Parser().Parse(text.NewReader(source))
	err := ast.Walk(root, func(node ast.Node, entering bool) (ast.WalkStatus, error) {
		if !entering {
			return ast.WalkContinue, nil
		}
		for _, edit := range edits {
			edit(node)
		}
		picture, ok := node.(*ast.Image)
		if !ok || image == nil {
			return ast.WalkContinue, nil
		}
		url, err := image(string(picture.Destination))
		picture.Destination = []byte(url)
		return ast.WalkContinue, err
	})
	if err = errors.Join(dollars.err, err); err != nil {
		return "", err
	}
	var out strings.Builder
	err = markdown.Renderer().Render(&out, source, root)
	return strings.TrimSpace(out.String()), err
}

// dollarParser typesets $…$, and $$…$$ on a line of its own. As in Pandoc, a formula has
// no space inside its dollars and no digit after them, so "$5 or $10" is left alone.
type dollarParser struct{ err error }

func (*dollarParser) Trigger() []byte { return []byte{'$'} }

var formulaStart = regexp.MustCompile(`^\$\$((?s:.+?))\$\$|^\$([^\s$](?:(?:\\\$|[^$])*[^\s$\\])?)\$`)

func (p *dollarParser) Parse(_ ast.Node, block text.Reader, _ parser.Context) ast.Node {
	startLine, startSegment := block.Position()
	var rest []byte // of the paragraph
	for line, _ := block.PeekLine(); line != nil; line, _ = block.PeekLine() {
		rest = append(rest, line...)
		block.AdvanceLine()
	}
	block.SetPosition(startLine, startSegment)
	match := formulaStart.FindSubmatch(rest)
	if match == nil || len(rest) > len(match[0]) && unicode.IsDigit(rune(rest[len(match[0])])) {
		return nil
	}
	math, err := typeset.TeX(string(match[1])+string(match[2]), match[1] != nil)
	if err != nil && p.err == nil {
		p.err = fmt.Errorf(`in %s, %w: write it another way or in MathML, or use \$ for a plain dollar`, match[0], err)
	}
	length := len(match[0])
	// A browser would let a line start with the punctuation after a formula.
	if match[1] == nil && length < len(rest) && strings.IndexByte(".,;:?)", rest[length]) >= 0 {
		math, length = `<span class="unbroken">`+math+string(rest[length])+"</span>", length+1
	}
	block.Advance(length)
	node := ast.NewString([]byte(math))
	node.SetCode(true) // which is written as it is
	return node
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
