package site

import (
	"cmp"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"example.com/shadowlab/app/internal/content"
)

const (
	lessonsDir = "lessons"
	presetsDir = "presets"
)

// contentRoot is a folder that may hold lessons/ and presets/.
type contentRoot struct {
	files fs.FS
	name  string // for messages
}

// loadLibrary renders the presets and lessons of the sources and of the content folder.
func loadLibrary(options Options) (content.Library, error) {
	library := content.Library{Presets: []content.Preset{}, Lessons: []content.Lesson{}}
	web, err := fs.Sub(options.Sources, "web")
	if err != nil {
		return library, err
	}
	roots := []contentRoot{{web, "web"}}
	if dir := options.ContentDir; dir != "" {
		if !isDir(filepath.Join(dir, lessonsDir)) && !isDir(filepath.Join(dir, presetsDir)) {
			return library, inputErrorf("%s has no lessons or presets folder: put each Markdown file in %s or in %s",
				dir, filepath.Join(dir, lessonsDir), filepath.Join(dir, presetsDir))
		}
		roots = append(roots, contentRoot{os.DirFS(dir), dir})
	}

	presets, err := readDocuments(roots, presetsDir, options.CheckLink)
	if err != nil {
		return library, err
	}
	for _, doc := range presets {
		preset, err := doc.preset()
		if err != nil {
			return library, err
		}
		library.Presets = append(library.Presets, preset)
	}

	lessons, err := readDocuments(roots, lessonsDir, options.CheckLink)
	if err != nil {
		return library, err
	}
	for _, doc := range lessons {
		lesson, err := doc.lesson()
		if err != nil {
			return library, err
		}
		library.Lessons = append(library.Lessons, lesson)
	}
	return library, nil
}

func isDir(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

var orderPrefix = regexp.MustCompile(`^[0-9]+-`)

// readDocuments reads the Markdown files in dir under each root, sorted by file
// name. A later root replaces an earlier root's file of the same ID.
func readDocuments(roots []contentRoot, dir string, checkLink func(string) error) ([]document, error) {
	all := map[string]document{}
	for _, root := range roots {
		entries, err := fs.ReadDir(root.files, dir)
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, inputErrorf("%s: %v: make it a folder that you can read", root.name, err)
		}
		own := map[string]document{}
		for _, entry := range entries {
			name := entry.Name()
			if hidden(name) || !strings.EqualFold(path.Ext(name), ".md") {
				continue
			}
			doc := document{
				path:      filepath.Join(root.name, dir, name),
				id:        orderPrefix.ReplaceAllString(strings.TrimSuffix(name, path.Ext(name)), ""),
				checkLink: checkLink,
			}
			if doc.id == "" {
				return nil, inputErrorf("%s: the name is only a number: add a word, as in 10-example.md", doc.path)
			}
			if other, taken := own[doc.id]; taken {
				return nil, inputErrorf("%s and %s would both be called %q in links: rename one", other.path, doc.path, doc.id)
			}
			data, err := fs.ReadFile(root.files, path.Join(dir, name))
			if err != nil {
				return nil, inputErrorf("%s: %v: make it a file that you can read", root.name, err)
			}
			doc.text = string(data)
			own[doc.id] = doc
		}
		maps.Copy(all, own)
	}
	return slices.SortedFunc(maps.Values(all), func(a, b document) int {
		return cmp.Compare(filepath.Base(a.path), filepath.Base(b.path))
	}), nil
}

// Library returns the presets and lessons that the sources hold.
func Library(sources fs.FS) (content.Library, error) { return loadLibrary(Options{Sources: sources}) }
