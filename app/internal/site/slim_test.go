//go:build !js

package site

import (
	"os"
	"strings"
	"testing"
)

func TestAnotherTextOfGoAppStopsTheBuild(t *testing.T) {
	root, err := runGo(t.Context(), ".", nil, "list", "-m", "-f", "{{.Dir}}", goAppModule)
	must(t, err)
	dir := t.TempDir()
	must(t, os.CopyFS(dir+"/pkg", os.DirFS(strings.TrimSpace(root)+"/pkg")))
	slim, err := slimmed(os.DirFS(dir))
	must(t, err)
	for name, text := range slim {
		if strings.Contains(string(text), `"net/http"`) && strings.HasSuffix(name, ".go") {
			t.Errorf("%s still imports net/http", name)
		}
	}

	must(t, os.WriteFile(dir+"/pkg/app/http.go", []byte("package app"), 0o600))
	if _, err := slimmed(os.DirFS(dir)); err == nil || !strings.Contains(err.Error(), "set goAppHash to") {
		t.Errorf("got %v, want a refusal with its remedy", err)
	}
}
