package site

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func siteOf(files map[string]string) *Site {
	s := &Site{files: fileSet{}}
	for name, text := range files {
		s.files[name] = []byte(text)
	}
	return s
}

// wantFolder compares dir's files, the ledger aside, with want.
func wantFolder(t *testing.T, dir string, want map[string]string) {
	t.Helper()
	got := map[string]string{}
	must(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || name == ledgerFile {
			return err
		}
		data, err := os.ReadFile(filepath.Join(dir, name))
		got[name] = string(data)
		return err
	}))
	if !maps.Equal(got, want) {
		t.Errorf("the folder holds %q, want %q", got, want)
	}
}

func TestWriteReplacesOnlyItsOwnFiles(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new", "site")
	must(t, siteOf(map[string]string{IndexFile: "old", "app-1.js": "old", "img/a.svg": "old"}).Write(dir))
	must(t, fileSet{"CNAME": []byte("mine"), "app-mine.js": []byte("mine"), "img/b.svg": []byte("mine")}.writeUnder(dir))
	must(t, siteOf(map[string]string{IndexFile: "new", "app-2.js": "new"}).Write(dir))
	wantFolder(t, dir, map[string]string{IndexFile: "new", "app-2.js": "new", "CNAME": "mine", "app-mine.js": "mine", "img/b.svg": "mine"})
}

func TestWriteRefusesToOverwriteOthersFiles(t *testing.T) {
	dir := t.TempDir()
	must(t, fileSet{IndexFile: []byte("my home page")}.writeUnder(dir))
	built := siteOf(map[string]string{IndexFile: "new", "app-2.js": "new"})
	wantInputError(t, built.Write(dir), "index.html is in the way")
	wantInputError(t, built.Write(filepath.Join(dir, IndexFile)), "is a file")
	wantFolder(t, dir, map[string]string{IndexFile: "my home page"})
}

func TestFailedWriteLeavesTheOldSite(t *testing.T) {
	dir := t.TempDir()
	old := map[string]string{IndexFile: "old", "app-1.js": "old"}
	must(t, siteOf(old).Write(dir))
	// No folder can hold both x and x/y.
	err := siteOf(map[string]string{IndexFile: "new", "app-2.js": "new", "x": "", "x/y": ""}).Write(dir)
	if err == nil || !strings.Contains(err.Error(), "writing the site") {
		t.Errorf("got %v, want a failure to write", err)
	}
	wantFolder(t, dir, old)
}

func TestDamagedLedgerRemovesNothingOutside(t *testing.T) {
	parent := t.TempDir()
	must(t, fileSet{"thesis.tex": []byte("mine"), "site/" + ledgerFile: []byte("../thesis.tex\n")}.writeUnder(parent))
	must(t, siteOf(map[string]string{IndexFile: "new"}).Write(filepath.Join(parent, "site")))
	_, err := os.Stat(filepath.Join(parent, "thesis.tex"))
	must(t, err)
}
