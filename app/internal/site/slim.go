package site

import (
	"bytes"
	"context"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// go-app keeps its web server in the same package as its components, and the linker
// cannot drop what that imports: net/http, TLS and templates are a fifth of the
// download. So the page is compiled against a copy of go-app without that half. The
// copy lives only in the build's temporary folder.

const (
	goAppModule = "github.com/maxence-charriere/go-app/v9"
	slimDir     = "slim-go-app"
	// goAppHash identifies the text of go-app v9.8.0, which the cuts and the stand-ins were checked against.
	goAppHash = "dacdaac6724c867d"
)

// serverFiles are left out.
var serverFiles = []string{"http.go", "static.go", "resource.go", "crypto.go", "wasm.go"}

// standIns has what the components use of those files. The page never needs go-app's encrypted
// storage or its random IDs, which would bring in the crypto packages.
const standIns = `package app

import (
	"errors"
	"strings"
)

var errLeftOut = errors.New("encryption is left out of this build")

func encrypt(string, []byte) ([]byte, error) { return nil, errLeftOut }

func decrypt(string, []byte) ([]byte, error) { return nil, errLeftOut }

type noIDs struct{}

func (noIDs) NewString() string { return "page" }

var uuid noIDs

func isRemoteLocation(url string) bool {
	scheme, _, found := strings.Cut(url, "://")
	return found && (scheme == "http" || scheme == "https")
}

func isStaticResourcePath(url string) bool { return strings.HasPrefix(strings.TrimPrefix(url, "/"), "web/") }
`

// slimGoApp writes the copy into the unpacked module at dir, and makes the module use it.
func slimGoApp(ctx context.Context, dir string) error {
	root, err := moduleDir(ctx, dir, goAppModule)
	if err != nil {
		return err
	}
	slim, err := slimmed(os.DirFS(root))
	if err != nil {
		return err
	}
	if err := slim.writeUnder(filepath.Join(dir, slimDir)); err != nil {
		return err
	}
	_, err = runGo(ctx, dir, compileEnv, "mod", "edit", "-replace", goAppModule+"=./"+slimDir)
	return err
}

// slimmed returns go-app's module without its server half. It refuses any text but the one it knows.
func slimmed(original fs.FS) (fileSet, error) {
	files, err := readTree(original, []string{"pkg/app", "pkg/errors"}, func(name string) bool {
		return strings.HasSuffix(name, "_test.go") || name == "pkg/app/gen"
	})
	if err != nil {
		return nil, err
	}
	if found := files.hash(); found != goAppHash {
		return nil, fmt.Errorf("go-app's text is not that of v9.8.0, which the build cuts down: go back to that version, "+
			"or check the cuts in app/internal/site/slim.go against the new one and set goAppHash to %s", found)
	}
	for name, text := range files {
		files[name] = bytes.Replace(text, []byte(`"github.com/google/uuid"`), nil, 1)
	}
	for _, name := range serverFiles {
		delete(files, "pkg/app/"+name)
	}
	files["go.mod"], files["pkg/app/slim.go"] = []byte("module "+goAppModule+"\n\ngo 1.18\n"), []byte(standIns)
	return files, nil
}
