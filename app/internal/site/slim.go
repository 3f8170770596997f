package site

import (
	"context"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
)

// go-app keeps its web server in the same package as its components, and the linker
// cannot drop what that imports: net/http, TLS and templates are a fifth of the
// download. So the page is compiled against a copy of go-app without that half. The
// copy lives only in the build's temporary folder.

const (
	goAppModule = "github.com/maxence-charriere/go-app/v9"
	slimDir     = "slim-go-app"
)

var (
	// serverFiles are left out, but for the functions in them that the components call.
	serverFiles = []string{"http.go", "static.go", "resource.go", "crypto.go", "wasm.go"}
	sharedFuncs = []string{"isRemoteLocation", "isStaticResourcePath"}
)

// standIns takes the place of go-app's encrypted storage and of its random IDs, which
// the page never uses and which would bring in the crypto packages.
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
`

// slimGoApp writes the copy into the unpacked module at dir, and makes the module use it.
func slimGoApp(ctx context.Context, dir string) error {
	if _, err := runGo(ctx, dir, compileEnv, "mod", "download", goAppModule); err != nil {
		return err
	}
	root, err := runGo(ctx, dir, compileEnv, "list", "-m", "-f", "{{.Dir}}", goAppModule)
	if err != nil {
		return err
	}
	original := os.DirFS(strings.TrimSpace(root))
	files, err := readTree(original, []string{"pkg/app", "pkg/errors"}, func(name string) bool {
		return strings.HasSuffix(name, "_test.go") || name == "pkg/app/gen"
	})
	if err != nil {
		return err
	}
	slim, kept := fileSet{slimDir + "/go.mod": []byte("module " + goAppModule + "\n\ngo 1.18\n")}, standIns
	for _, name := range files.names() {
		if !slices.Contains(serverFiles, path.Base(name)) {
			slim[slimDir+"/"+name] = []byte(strings.Replace(string(files[name]), `"github.com/google/uuid"`, "", 1))
			continue
		}
		functions, err := functionsOf(original, name, sharedFuncs)
		if err != nil {
			return err
		}
		kept += functions
	}
	slim[slimDir+"/pkg/app/slim.go"] = []byte(kept)
	if err := slim.writeUnder(dir); err != nil {
		return err
	}
	_, err = runGo(ctx, dir, compileEnv, "mod", "edit", "-replace", goAppModule+"=./"+slimDir)
	return err
}

// functionsOf returns the source of those of the named functions that a file has.
func functionsOf(files fs.FS, name string, wanted []string) (string, error) {
	source, err := fs.ReadFile(files, name)
	if err != nil {
		return "", err
	}
	positions := token.NewFileSet()
	file, err := parser.ParseFile(positions, name, source, 0)
	if err != nil {
		return "", fmt.Errorf("reading go-app: %w", err)
	}
	var text strings.Builder
	for _, declaration := range file.Decls {
		if f, ok := declaration.(*ast.FuncDecl); ok && slices.Contains(wanted, f.Name.Name) {
			fmt.Fprintf(&text, "\n%s\n", source[positions.Position(f.Pos()).Offset:positions.Position(f.End()).Offset])
		}
	}
	return text.String(), nil
}
