package site

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// This file gathers the licences that must go with the site and with the command.

const (
	noticesFile = "notices.txt"
	// A release binary has these two in its sources, beside prebuiltFile.
	prebuiltSiteNotices, prebuiltNotices = prebuiltDir + "site-notices.txt", prebuiltDir + noticesFile

	// goLicenceTwin is a module with the licence of Go itself, which some distributions move out of the toolchain.
	goLicenceTwin = "golang.org/x/text"

	freetype = "github.com/golang/freetype"
	// freetypeCredit is what FreeType's licence asks for, besides its text.
	freetypeCredit = "Shadowlab takes this under the FreeType License, and not the GPL. It is based in part on the work " +
		"of the FreeType Team.\n"
)

var (
	// noticePath matches the files of a module that hold its notices, and those of others' work within it.
	noticePath  = regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice|patents|third_party_licen[cs]es)[^/]*(/[^/]+)?$`)
	licencePath = regexp.MustCompile(`(?i)^(licen[cs]e|copying)[^/]*$`)
	// fontNotices gives, for the packages under a path, the file in their module that has the font's own licence.
	fontNotices = map[string]string{"golang.org/x/image/font/gofont/": "font/gofont/ttfs/README"}
)

// target is a package to link, with the settings to link it under.
type target struct {
	path string
	env  []string
}

var browserTarget = target{"./app/internal/browser", compileEnv}

func commandTarget(goos, goarch string) target {
	return target{"./app/cli", slices.Concat(compileEnv, []string{"GOOS=" + goos, "GOARCH=" + goarch})}
}

// Notices returns the licences of all that this command and its site include. Unless the sources are
// those of a release, that needs Go.
func Notices(ctx context.Context, sources fs.FS) ([]byte, error) {
	if text, err := fs.ReadFile(sources, prebuiltNotices); err == nil {
		return text, nil
	}
	_, dir, err := unpackModule(sources)
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	return gatherNotices(ctx, dir, browserTarget, commandTarget(runtime.GOOS, runtime.GOARCH))
}

// component is Go itself, or a module.
type component struct {
	name, version string
	files         fs.FS
	packages      []string // those that are linked
}

// gatherNotices returns the notices of Go, and of each module that the targets of the one at dir import from.
func gatherNotices(ctx context.Context, dir string, targets ...target) ([]byte, error) {
	language, err := goComponent(ctx, dir)
	if err != nil {
		return nil, err
	}
	modules, err := linkedModules(ctx, dir, targets)
	if err != nil {
		return nil, err
	}
	text := []byte("Shadowlab includes the software below. Each part is followed by the notices that its authors require.\n")
	for _, c := range append([]component{language}, modules...) {
		notices, err := c.notices()
		if err != nil {
			return nil, fmt.Errorf("gathering the notices of %s %s: %w", c.name, c.version, err)
		}
		text = fmt.Appendf(text, "\n\n======== %s %s ========\n%s", c.name, c.version, notices)
	}
	return text, nil
}

func goComponent(ctx context.Context, dir string) (component, error) {
	version, root, err := toolchain(ctx, dir)
	if _, missing := fs.Stat(os.DirFS(root), "LICENSE"); err == nil && missing != nil {
		root, err = moduleDir(ctx, dir, goLicenceTwin)
	}
	return component{name: "Go", version: version, files: os.DirFS(root)}, err
}

// linkedModules asks Go which other modules the targets import from, and returns them by name.
func linkedModules(ctx context.Context, dir string, targets []target) ([]component, error) {
	const format = "{{with .Module}}{{if not .Main}}{{$.ImportPath}} {{.Path}} {{.Version}} {{.Dir}}{{end}}{{end}}"
	modules := map[string]component{}
	for _, t := range targets {
		out, err := runGo(ctx, dir, t.env, "list", "-deps", simdTag, "-f", format, t.path)
		if err != nil {
			return nil, err
		}
		for line := range strings.Lines(out) {
			fields := strings.SplitN(strings.TrimSpace(line), " ", 4)
			linked, name, version, root := fields[0], fields[1], fields[2], fields[3]
			modules[name] = component{name, version, os.DirFS(root), append(modules[name].packages, linked)}
		}
	}
	byName := func(a, b component) int { return strings.Compare(a.name, b.name) }
	return slices.SortedFunc(maps.Values(modules), byName), nil
}

// notices returns the text of each of the component's notices under the name of its file.
func (c component) notices() (string, error) {
	top, _ := fs.Glob(c.files, "*") // only a malformed pattern fails
	below, _ := fs.Glob(c.files, "*/*")
	names := slices.DeleteFunc(append(top, below...), func(name string) bool {
		if !noticePath.MatchString(name) || strings.HasSuffix(name, ".go") {
			return true
		}
		info, err := fs.Stat(c.files, name)
		return err == nil && info.IsDir()
	})
	if !slices.ContainsFunc(names, licencePath.MatchString) {
		return "", errors.New("it has no LICENSE or COPYING file, so it may not be passed on: use a version that has one, or do without it")
	}
	for _, prefix := range slices.Sorted(maps.Keys(fontNotices)) {
		if slices.ContainsFunc(c.packages, func(linked string) bool { return strings.HasPrefix(linked, prefix) }) {
			names = append(names, fontNotices[prefix])
		}
	}
	var text strings.Builder
	if c.name == freetype {
		text.WriteString("\n" + freetypeCredit)
		names = slices.DeleteFunc(names, func(name string) bool { return name == "licenses/gpl.txt" })
	}
	for _, name := range names {
		data, err := fs.ReadFile(c.files, name)
		if err == nil && !utf8.Valid(data) {
			data, err = charmap.Windows1252.NewDecoder().Bytes(data)
		}
		if err != nil {
			return "", err
		}
		fmt.Fprintf(&text, "\n---- %s ----\n\n%s\n", name, strings.Trim(strings.ReplaceAll(string(data), "\r\n", "\n"), "\n"))
	}
	return text.String(), nil
}
