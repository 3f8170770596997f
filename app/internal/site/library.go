package site

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"mime"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"example.com/shadowlab/app/internal/content"
)

const (
	lessonsDir   = "lessons"
	presetsDir   = "presets"
	aboutFile    = "about.md"
	languageFile = "language.md"
	mediaDir     = "media/"
)

// contentRoot is a folder that may hold lessons/ and presets/.
type contentRoot struct {
	files fs.FS
	name  string // for messages
}

// collection is a library, with the files that it refers to.
type collection struct {
	content.Library
	// media holds the images, under mediaDir and by their hashes.
	media    fileSet
	pictures []picture
	// cards holds the names of the gallery's pictures, which are fetched only when it is opened.
	cards []string
}

// addMedia stores an image, and returns its URL.
func (c *collection) addMedia(data []byte, extension string) string {
	name := mediaDir + fileSet{"": data}.hash() + strings.ToLower(extension)
	c.media[name] = data
	return name
}

// addPreset adds a preset whose Picture is still the link of the case to draw.
func (c *collection) addPreset(preset content.Preset, source string, builtIn bool) {
	i := len(c.Presets)
	c.Presets = append(c.Presets, preset)
	place := func(url string) { c.Presets[i].Picture = url }
	c.pictures = append(c.pictures, picture{source, preset.Picture, builtIn, place})
}

// images returns how the documents in a folder find their images: an address stays as it
// is, and a file is taken from beside the document.
func (c *collection) images(root contentRoot, dir string) func(string) (string, error) {
	return func(address string) (string, error) {
		parsed, err := url.Parse(address)
		if err != nil || parsed.IsAbs() || strings.HasPrefix(address, "/") {
			return address, err
		}
		name := path.Join(dir, parsed.Path)
		data, err := fs.ReadFile(root.files, name)
		if err != nil || !strings.HasPrefix(mime.TypeByExtension(path.Ext(name)), "image/") {
			return "", fmt.Errorf("there is no image %s: put a PNG, JPEG, GIF, WebP or SVG file there, or give a whole address",
				filepath.Join(root.name, name))
		}
		return c.addMedia(data, path.Ext(name)), nil
	}
}

// loadLibrary renders the presets and lessons of the sources and of the content folder.
func loadLibrary(ctx context.Context, options Options) (*collection, error) {
	library := &collection{media: fileSet{}}
	library.Presets, library.Lessons = make([]content.Preset, 0), make([]content.Lesson, 0)
	web, err := fs.Sub(options.Sources, "web")
	if err != nil {
		return library, err
	}
	roots := []contentRoot{{web, "web"}}
	if dir := options.ContentDir; dir != "" {
		if !isDir(filepath.Join(dir, lessonsDir)) && !isDir(filepath.Join(dir, presetsDir)) &&
			!isDir(filepath.Join(dir, systemsDir)) {
			return library, inputErrorf("%s has no lessons or presets folder: put each Markdown file in %s or in %s, "+
				"and equations in %s", dir, filepath.Join(dir, lessonsDir), filepath.Join(dir, presetsDir), filepath.Join(dir, systemsDir))
		}
		if err := library.readSystems(ctx, dir); err != nil {
			return library, err
		}
		roots = append(roots, contentRoot{os.DirFS(dir), dir})
	}

	presets, err := library.readDocuments(roots, presetsDir, options.CheckLink)
	if err != nil {
		return library, err
	}
	for _, doc := range presets {
		preset, err := doc.preset()
		if err != nil {
			return library, err
		}
		library.addPreset(preset, doc.path, doc.builtIn)
	}

	lessons, err := library.readDocuments(roots, lessonsDir, options.CheckLink)
	if err != nil {
		return library, err
	}
	for i, doc := range lessons {
		lesson, err := doc.lesson()
		if err != nil {
			return library, err
		}
		library.Lessons = append(library.Lessons, lesson)
		place := func(url string) { library.Lessons[i].Picture = url }
		library.pictures = append(library.pictures, picture{doc.path, lesson.Picture, doc.builtIn, place})
	}
	for name, html := range map[string]*string{aboutFile: &library.About, languageFile: &library.Language} {
		if text, err := fs.ReadFile(web, name); err == nil {
			if *html, err = renderMarkdown([]string{string(text)}, nil); err != nil {
				return library, err
			}
		}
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
func (c *collection) readDocuments(roots []contentRoot, dir string, checkLink func(string) error) ([]document, error) {
	all := map[string]document{}
	for i, root := range roots {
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
				builtIn:   i == 0,
				checkLink: checkLink,
				image:     c.images(root, dir),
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
func Library(sources fs.FS) (content.Library, error) {
	return LibraryWith(context.Background(), sources, "")
}

// LibraryWith is Library with what a content folder adds.
func LibraryWith(ctx context.Context, sources fs.FS, contentDir string) (content.Library, error) {
	library, err := loadLibrary(ctx, Options{Sources: sources, ContentDir: contentDir})
	return library.Library, err
}
