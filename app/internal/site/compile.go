package site

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"example.com/shadowlab/app/internal/postlink"
)

const (
	loaderFile = "wasm_exec.js"
	// prebuiltDir is in the sources of a release binary alone, put there by an overlay.
	prebuiltDir  = "app/internal/browser/prebuilt/"
	prebuiltFile = prebuiltDir + "app.wasm.gz"

	simdTag = "-tags=shadowlab_simd"

	own = "example.com/shadowlab/"

	gzipLevel = gzip.BestCompression
)

var (
	compileArgs = slices.Concat(
		[]string{"build", simdTag, "-trimpath", "-buildvcs=false", "-ldflags=-s -w -buildid="},
		withoutInlining(
			own+"app/internal/...", own+"core/study", own+"core/internal/equation/...", own+"core/internal/files/...",
			own+"core/internal/dynamics/pilot", own+"core/internal/codegen/stencil", own+"core/internal/codegen/expr",
			own+"core/internal/diagnosis", own+"core/internal/methods", own+"core/internal/methods/response",
			own+"core/internal/dynamics/push", own+"core/internal/dynamics/survey",
			"github.com/...", "golang.org/...", "gonum.org/v1/gonum/lapack/...", "encoding/...", "regexp/...",
			"archive/...", "compress/...", "image/...", "internal/strconv", "unicode", "sort", "context", "errors", "net/...", "time", "fmt", "reflect", "os", "io/...", "syscall",
			"bufio", "bytes", "strings", "strconv", "path/...", "html", "math/rand", "internal/poll",
		),
		[]string{"-gcflags=" + own + "app/internal/plot="}, // it paints the contours
		[]string{"-o", "app.wasm", browserTarget.path},
	)
	// compileEnv overrides each setting of the user's that would change the
	// output. An empty value would not: Go then reads its own env file.
	compileEnv = []string{
		"GOOS=js", "GOARCH=wasm", "CGO_ENABLED=0", "GO111MODULE=on", "GOWORK=off",
		"GOFLAGS=-mod=readonly", "GOWASM=satconv,signext", "GOEXPERIMENT=,", "GOFIPS140=off",
	}
)

// withoutInlining returns the flags that keep some packages small. None of them is where time goes.
func withoutInlining(packages ...string) (flags []string) {
	for _, pattern := range packages {
		flags = append(flags, "-gcflags="+pattern+"=-l")
	}
	return flags
}

// program is the Go program that runs the page and its workers.
type program struct {
	wasmGzip []byte
	loader   []byte // the wasm_exec.js that goes with it
	notices  []byte // the licences of what it includes
}

func loadProgram(ctx context.Context, sources fs.FS, progress io.Writer) (program, error) {
	loader, err := fs.ReadFile(sources, loaderFile)
	if err != nil {
		return program{}, fmt.Errorf("reading the site's sources: %w", err)
	}
	if prebuilt, err := fs.ReadFile(sources, prebuiltFile); err == nil {
		notices, err := fs.ReadFile(sources, prebuiltSiteNotices)
		return program{prebuilt, loader, notices}, err
	}

	module, dir, err := unpackModule(sources)
	if err != nil {
		return program{}, err
	}
	defer os.RemoveAll(dir)
	notices, err := gatherNotices(ctx, dir, browserTarget)
	if err != nil {
		return program{}, err
	}
	version, root, err := toolchain(ctx, dir)
	if err != nil {
		return program{}, err
	}
	// The loader must match the compiler. The sources' copy serves where a
	// distribution has left it out of the toolchain.
	if own, err := os.ReadFile(filepath.Join(root, "lib", "wasm", loaderFile)); err == nil {
		loader = own
	}

	recipe := fmt.Appendln(nil, version, compileArgs, compileEnv, gzipLevel)
	key := fileSet{"recipe": recipe, "module": []byte(module.hash())}.hash()
	wasmGzip, err := cached(ctx, key, progress, func() ([]byte, error) {
		fmt.Fprintln(progress, "Compiling the site to WebAssembly. The first time takes about a minute.")
		return compile(ctx, dir, version)
	})
	return program{wasmGzip, loader, notices}, err
}

// unpackModule writes the Go module of the sources to a new temporary folder, which the caller removes.
func unpackModule(sources fs.FS) (module fileSet, dir string, err error) {
	module, err = readTree(sources, []string{"go.mod", "go.sum", "app", "core"}, func(name string) bool {
		return strings.HasSuffix(name, "_test.go") || path.Base(name) == "testdata"
	})
	if err == nil {
		dir, err = unpack(module)
	}
	return module, dir, err
}

// toolchain returns the version and the root of the Go that would build the module at dir.
func toolchain(ctx context.Context, dir string) (version, root string, err error) {
	out, err := runGo(ctx, dir, compileEnv, "env", "GOVERSION", "GOROOT")
	version, root, _ = strings.Cut(out, "\n")
	return version, strings.TrimSpace(root), err
}

// moduleDir returns the folder of a module that the one at dir requires, downloading it if need be.
func moduleDir(ctx context.Context, dir, name string) (string, error) {
	if _, err := runGo(ctx, dir, compileEnv, "mod", "download", name); err != nil {
		return "", err
	}
	root, err := runGo(ctx, dir, compileEnv, "list", "-m", "-f", "{{.Dir}}", name)
	return strings.TrimSpace(root), err
}

// compile builds the browser program of the module at dir, which it changes, and returns it gzipped.
func compile(ctx context.Context, dir, goVersion string) ([]byte, error) {
	if err := slimGoApp(ctx, dir); err != nil {
		return nil, err
	}
	if _, err := runGo(ctx, dir, compileEnv, compileArgs...); err != nil {
		return nil, err
	}
	wasm, err := os.ReadFile(filepath.Join(dir, "app.wasm"))
	if err == nil {
		wasm, err = postlink.Rewrite(wasm, goVersion)
	}
	if err != nil {
		return nil, err
	}

	var packed bytes.Buffer
	writer, err := gzip.NewWriterLevel(&packed, gzipLevel)
	if err != nil {
		return nil, err
	}
	_, err = writer.Write(wasm)
	err = errors.Join(err, writer.Close())
	return packed.Bytes(), err
}

// unpack writes the files to a new temporary folder, which the caller removes.
func unpack(files fileSet) (string, error) {
	dir, err := os.MkdirTemp("", "shadowlab-")
	if err == nil {
		if err = files.writeUnder(dir); err == nil {
			return dir, nil
		}
		os.RemoveAll(dir)
	}
	return "", fmt.Errorf("%w: free some space, or set TMPDIR to a writable folder", err)
}

// runGo runs the go command in dir and returns its standard output.
func runGo(ctx context.Context, dir string, env []string, args ...string) (string, error) {
	var stderr bytes.Buffer
	command := exec.CommandContext(ctx, "go", args...)
	command.Dir = dir
	command.Env = slices.Concat(command.Environ(), env)
	command.Stderr = &stderr
	out, err := command.Output()
	switch {
	case err == nil:
		return string(out), nil
	case ctx.Err() != nil:
		return "", fmt.Errorf("the build was stopped: %w", ctx.Err())
	case errors.Is(err, exec.ErrNotFound):
		return "", errors.New("building the site needs Go, and there is no go command on PATH: " +
			"install it from https://go.dev/dl/, or use a release binary of shadowlab, which needs none")
	}
	return "", fmt.Errorf("go %s failed (%w):\n%s", args[0], err, bytes.TrimSpace(stderr.Bytes()))
}
