package site

import (
	"fmt"
	"html"
	"io/fs"
	"maps"
	"net/url"
	"regexp"
	"strings"

	"github.com/yuin/goldmark/ast"
)

// This file turns the users' pages of docs/ into one HTML file. Each page is an article with the
// id PAGE, and each heading has the id PAGE/HEADING. web/help.css shows one article at a time.

const (
	docsDir                 = "docs"
	helpFile, helpStyleFile = "help.html", "help.css"
	// contentsPage lists the other pages, in groups.
	contentsPage = "README"
)

// manual fills the template web/help.html.
type manual struct {
	// Groups starts with one that has no title, and holds the contents page.
	Groups  []pageGroup
	Notices string // as HTML
	Alone   bool   // it is the single file's, and has no files beside it
	media   fileSet
}

type pageGroup struct {
	Title string
	Pages []manualPage
}

// manualPage is a page, all as HTML.
type manualPage struct{ ID, Title, Body string }

// contentsLine matches a group's heading, or the link to a page beside the contents that starts an item.
var contentsLine = regexp.MustCompile(`(?m)^## (.*\S)|^- \[(.+?)\]\(([\w-]+)\.md\)`)

// loadManual renders the contents page and the pages that it lists.
func loadManual(sources fs.FS, notices []byte) (manual, error) {
	contents, err := fs.ReadFile(sources, docsDir+"/"+contentsPage+".md")
	if err != nil {
		return manual{}, fmt.Errorf("reading the site's sources: %w", err)
	}
	groups := []pageGroup{{Pages: []manualPage{{ID: contentsPage, Title: "Contents"}}}}
	for _, match := range contentsLine.FindAllStringSubmatch(string(contents), -1) {
		if last := &groups[len(groups)-1]; match[1] == "" {
			last.Pages = append(last.Pages, manualPage{ID: match[3], Title: html.EscapeString(match[2])})
		} else {
			groups = append(groups, pageGroup{Title: html.EscapeString(match[1])})
		}
	}
	pictures := collection{media: fileSet{}}
	images := pictures.images(contentRoot{sources, "."}, docsDir)
	for _, group := range groups {
		for i, page := range group.Pages {
			if group.Pages[i].Body, err = renderPage(sources, page.ID, images); err != nil {
				return manual{}, fmt.Errorf("%s/%s.md: %w", docsDir, page.ID, err)
			}
		}
	}
	return manual{Groups: groups, Notices: html.EscapeString(string(notices)), media: pictures.media}, nil
}

var (
	// notInAnchor matches what GitHub drops from a heading to make its anchor, so that one link works there and here.
	notInAnchor = regexp.MustCompile(`[^\p{L}\p{N}_ -]`)
	// scrollers may scroll sideways, so the keyboard must be able to reach them.
	scrollers = strings.NewReplacer("<pre>", `<pre tabindex="0" translate="no">`, "<table>", `<table tabindex="0">`)
)

func renderPage(sources fs.FS, id string, images func(string) (string, error)) (string, error) {
	source, err := fs.ReadFile(sources, docsDir+"/"+id+".md")
	if err != nil {
		return "", err
	}
	text := strings.ReplaceAll(string(source), "\r\n", "\n")
	body, err := renderMarkdown([]string{text}, images, func(node ast.Node) {
		switch node := node.(type) {
		case *ast.Heading:
			words := notInAnchor.ReplaceAllString(strings.ToLower(string(node.Lines().Value([]byte(text)))), "")
			node.SetAttributeString("id", id+"/"+strings.ReplaceAll(words, " ", "-"))
		case *ast.Link:
			if address, err := url.Parse(string(node.Destination)); err != nil || address.IsAbs() {
				node.SetAttributeString("target", "_blank") // the manual may be in a frame, which other sites refuse
			} else {
				node.Destination = []byte(placeInManual(id, address))
			}
		}
	})
	return scrollers.Replace(body), err
}

// placeInManual returns where a link on a page leads once all the pages are one file.
func placeInManual(page string, address *url.URL) string {
	if address.Path != "" {
		page = strings.TrimSuffix(address.Path, ".md")
	}
	return strings.TrimSuffix("#"+page+"/"+address.Fragment, "/")
}

// assemble returns the manual as files for a folder, and as one file that needs no others. The
// folder's has no script and nothing inline, so that any policy lets it show.
func (m manual) assemble(web fileSet) (files fileSet, alone []byte, err error) {
	files = fileSet{helpStyleFile: web[helpStyleFile]}
	maps.Copy(files, m.media)
	if files[helpFile], err = render(web, helpFile, m); err != nil {
		return nil, nil, err
	}
	m.Alone = true
	alone, err = render(web, helpFile, m)
	return files, withMedia(alone, m.media), err
}
