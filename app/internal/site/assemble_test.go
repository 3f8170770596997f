package site

import (
	"bytes"
	"maps"
	"strings"
	"testing"
)

// assembleWith assembles a minimal site whose sources include more.
func assembleWith(more map[string]string) (fileSet, error) {
	sources := map[string]string{
		kernelFile:         "(module)",
		"web/" + shellFile: "",
		"web/index.html":   `{{.Config.Version}} {{.Config.Offline}} {{inline "style.css"}}`,
		"web/shell/sw.js":  "",
		"web/style.css":    "",
		"web/help.html":    `{{range .Groups}}{{.Title}}{{range .Pages}}<{{.ID}}>{{.Body}}{{end}}{{end}}`,
		"docs/README.md":   "",
	}
	maps.Copy(sources, more)
	return assemble(sourcesOf(sources), program{wasmGzip: []byte("program")}, &collection{})
}

func TestOtherFilesOfWebAreCopied(t *testing.T) {
	files, err := assembleWith(map[string]string{
		"web/course.html":  "course\r\n",
		"web/img/big.png":  strings.Repeat("x", offlineLimit+1),
		"web/lessons/a.md": "# A",
		"web/.DS_Store":    "litter",
	})
	must(t, err)
	if got := string(files["course.html"]); got != "\ufeffcourse\n" {
		t.Errorf("course.html is %q", got)
	}
	for name, want := range map[string]bool{"img/big.png": true, "lessons/a.md": false, ".DS_Store": false, "shell/sw.js": false} {
		if _, got := files[name]; got != want {
			t.Errorf("%s is in the site: %v, want %v", name, got, want)
		}
	}
	if index := string(files[IndexFile]); !strings.Contains(index, "course.html") || strings.Contains(index, "big.png") {
		t.Errorf("want the small file alone kept offline: %s", index)
	}
}

func TestVersionCoversCopiedFiles(t *testing.T) {
	one, err := assembleWith(map[string]string{"web/course.html": "one"})
	must(t, err)
	two, err := assembleWith(map[string]string{"web/course.html": "two"})
	must(t, err)
	if bytes.Equal(one[IndexFile], two[IndexFile]) {
		t.Errorf("both builds are %s", one[IndexFile])
	}
}

func TestFaultySources(t *testing.T) {
	for _, c := range []struct{ file, text, want string }{
		{"web/style.css", "/* </STYLE> */", "cannot be inlined"},
		{"web/sw.js", "mine", "has the name of a file that the build makes"},
		{kernelFile, "(module\n(table))", "simd.wat: line 2"},
	} {
		if _, err := assembleWith(map[string]string{c.file: c.text}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.file, err, c.want)
		}
	}
}
