// Package site builds the static site, and writes, packs or serves it.
//
// The page is one HTML file with its styles and lessons inlined, which names its
// script and the compiled Go program by content hash. A host or a cache can thus
// hold an old build or a new one, but never a mixture.
package site

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"slices"
	"strings"
)

// Files that every site has.
const (
	IndexFile  = "index.html"
	SingleFile = "shadowlab.html"
)

// Options says what to build a site from.
type Options struct {
	// Sources is the module: go.mod, go.sum, app, core, web, docs and wasm_exec.js.
	Sources fs.FS
	// ContentDir, if not empty, is a folder whose lessons/, presets/ and systems/ join
	// those of the sources, replacing any that have the same ID.
	ContentDir string
	// CheckLink, if not nil, vets the link of each preset and lesson step.
	CheckLink func(link string) error
	// Progress, if not nil, gets a line before each long wait.
	Progress io.Writer
}

// Site is a built site, held in memory.
type Site struct {
	files   fileSet
	program program // what was compiled, for a release to embed
}

// InputError is a fault that the user can mend: a malformed lesson, say, or an
// output folder with someone else's files in the way.
type InputError struct{ message string }

func (e *InputError) Error() string { return e.message }

func inputErrorf(format string, a ...any) error {
	return &InputError{fmt.Sprintf(format, a...)}
}

// Build builds the site. It compiles the Go program unless the user's cache or
// the sources of a release already hold it. The same sources and the same
// version of Go give the same bytes on every machine.
func Build(ctx context.Context, options Options) (*Site, error) {
	if options.Progress == nil {
		options.Progress = io.Discard
	}
	library, err := loadLibrary(ctx, options)
	if err == nil {
		err = library.pinScales(ctx)
	}
	if err != nil {
		return nil, err
	}
	compiled, err := loadProgram(ctx, options.Sources, options.Progress)
	if err != nil {
		return nil, err
	}
	if err := library.drawPictures(ctx, compiled, options.Progress); err != nil {
		return nil, err
	}
	files, err := assemble(options.Sources, compiled, library)
	if err != nil {
		return nil, err
	}
	return &Site{files, compiled}, nil
}

// fileSet maps slash-separated paths to contents.
type fileSet map[string][]byte

func (files fileSet) names() []string { return slices.Sorted(maps.Keys(files)) }

// hash identifies the names and contents of the files.
func (files fileSet) hash() string {
	sum := sha256.New()
	for _, name := range files.names() {
		fmt.Fprintf(sum, "%q %d\n", name, len(files[name]))
		sum.Write(files[name])
	}
	return hex.EncodeToString(sum.Sum(nil)[:8])
}

// readTree reads the files at or under the roots, but for those that skip names
// and those that go:embed leaves out, so that a checkout and a binary agree.
func readTree(sources fs.FS, roots []string, skip func(path string) bool) (fileSet, error) {
	files := fileSet{}
	visit := func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case hidden(entry.Name()) || skip(path):
			if entry.IsDir() {
				return fs.SkipDir
			}
		case entry.Type().IsRegular():
			files[path], err = fs.ReadFile(sources, path)
		}
		return err
	}
	for _, root := range roots {
		if err := fs.WalkDir(sources, root, visit); err != nil {
			return nil, fmt.Errorf("reading the site's sources: %w", err)
		}
	}
	return files, nil
}

func hidden(name string) bool { return name[0] == '.' || name[0] == '_' }

// SourcesHash identifies the sources that a program was built from.
func SourcesHash(sources fs.FS) (string, error) {
	files, err := readTree(sources, []string{"go.mod", "go.sum", "app", "core", "web", docsDir}, func(name string) bool {
		return strings.HasPrefix(name, prebuiltDir)
	})
	return files.hash(), err
}
