package site

import (
	"bytes"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"testing"
)

func TestTheNoticesCoverWhatIsLinked(t *testing.T) {
	notices, err := Notices(t.Context(), os.DirFS("../../.."))
	must(t, err)
	// The linker's own record of this test is a second source for most of the command's modules.
	info, _ := debug.ReadBuildInfo()
	wanted := []string{
		"= Go " + info.GoVersion, "The Go Authors", "The Gonum Authors", "Cephes", "Maxence Charriere",
		"Bigelow & Holmes", "FreeType Team", "copyright © <year> The FreeType",
	}
	for _, module := range info.Deps {
		for _, linked := range []string{"gonum", "goldmark", "x/image", "freetype", "flock"} {
			if strings.Contains(module.Path, linked) {
				wanted = append(wanted, "= "+module.Path+" "+module.Version)
			}
		}
	}
	for _, want := range wanted {
		if !bytes.Contains(notices, []byte(want)) {
			t.Errorf("the notices lack %q", want)
		}
	}
	for _, unwanted := range []string{"chromedp", "GNU GENERAL PUBLIC LICENSE"} {
		if bytes.Contains(notices, []byte(unwanted)) {
			t.Errorf("the notices have %q, which is not shipped", unwanted)
		}
	}
}

func TestAModuleWithoutALicenceStopsTheBuild(t *testing.T) {
	dir := t.TempDir()
	must(t, fileSet{
		"go.mod":                       []byte("module a\ngo 1.26\nrequire example.com/b v1.2.3\nreplace example.com/b => ./b\n"),
		"app/internal/browser/main.go": []byte("package main\nimport _ \"example.com/b\"\nfunc main() {}\n"),
		"b/go.mod":                     []byte("module example.com/b\n"),
		"b/license.go":                 []byte("package b\n"),
		"b/NOTICE":                     []byte("Made by B."),
	}.writeUnder(dir))
	if _, err := gatherNotices(t.Context(), dir, browserTarget); err == nil || !strings.Contains(err.Error(), "example.com/b v1.2.3: it has no LICENSE") {
		t.Errorf("got %v", err)
	}
	must(t, os.WriteFile(filepath.Join(dir, "b", "COPYING.txt"), []byte("Do as you like."), 0o644))
	notices, err := gatherNotices(t.Context(), dir, browserTarget)
	must(t, err)
	if !bytes.Contains(notices, []byte("Do as you like.")) || !bytes.Contains(notices, []byte("Made by B.")) {
		t.Errorf("the notices end with %s", notices[len(notices)-200:])
	}
}

func TestGosLicenceHasATwin(t *testing.T) {
	_, root, err := toolchain(t.Context(), ".")
	must(t, err)
	own, err := os.ReadFile(filepath.Join(root, "LICENSE"))
	if err != nil {
		t.Skip("this toolchain has no licence to compare with")
	}
	dir, err := moduleDir(t.Context(), ".", goLicenceTwin)
	must(t, err)
	if twin, _ := os.ReadFile(filepath.Join(dir, "LICENSE")); !bytes.Equal(own, twin) {
		t.Errorf("the licence of %s is no longer Go's", goLicenceTwin)
	}
}
