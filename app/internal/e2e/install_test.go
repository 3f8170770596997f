//go:build !js

package e2e

import (
	"archive/zip"
	"bufio"
	"bytes"
	"cmp"
	"debug/buildinfo"
	"errors"
	"io"
	"io/fs"
	"maps"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"golang.org/x/mod/module"
	modzip "golang.org/x/mod/zip"
	"golang.org/x/sync/errgroup"

	"example.com/shadowlab/app/internal/browsertest"
	"example.com/shadowlab/app/internal/site"
)

// likeRelease makes go install share the release's compiled packages, wherever their sources are.
var likeRelease = []string{"GOFLAGS=-trimpath -buildvcs=false -modcacherw", "CGO_ENABLED=0"}

// copyCheckout copies what a clone needs to build, as it is in the working tree.
func copyCheckout(t *testing.T) string {
	root, err := browsertest.Root()
	must(t, err)
	dir := filepath.Join(t.TempDir(), "a clone")
	for _, name := range []string{"app", "core", "web", "docs"} {
		must(t, os.CopyFS(filepath.Join(dir, name), os.DirFS(filepath.Join(root, name))))
	}
	for _, name := range []string{"go.mod", "go.sum", "server.go", "wasm_exec.js", "build.sh"} {
		data, err := os.ReadFile(filepath.Join(root, name))
		must(t, err)
		writeSourceFile(t, filepath.Join(dir, name), string(data))
	}
	return dir
}

func writeSourceFile(t *testing.T, path, text string) {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(path), 0o755))
	must(t, os.WriteFile(path, []byte(text), 0o644))
}

// process prepares a program to run in dir, with env added to the test's environment.
func process(t *testing.T, dir string, env []string, name string, args ...string) *exec.Cmd {
	command := exec.CommandContext(t.Context(), name, args...)
	command.Dir = dir
	command.Env = append(command.Environ(), env...)
	return command
}

func succeed(t *testing.T, command *exec.Cmd) string {
	t.Helper()
	out, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %v\n%s", command, err, out)
	}
	return strings.TrimSpace(string(out))
}

// wantTheSite checks that files are, byte for byte, the site built from the checkout.
func wantTheSite(t *testing.T, files fs.FS) {
	t.Helper()
	got, want := visibleFiles(t, files), visibleFiles(t, os.DirFS(siteFolder(t, ".")))
	if gotNames, wantNames := slices.Sorted(maps.Keys(got)), slices.Sorted(maps.Keys(want)); !slices.Equal(gotNames, wantNames) {
		t.Fatalf("the files are %q, want %q", gotNames, wantNames)
	}
	for name := range want {
		if !bytes.Equal(got[name], want[name]) {
			t.Errorf("%s differs from the checkout's build", name)
		}
	}
}

func visibleFiles(t *testing.T, files fs.FS) map[string][]byte {
	all := map[string][]byte{}
	must(t, fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && name[0] != '.' {
			all[name], err = fs.ReadFile(files, name)
		}
		return err
	}))
	return all
}

// wantServing starts a shadowlab and checks that the URL it prints has the playground.
func wantServing(t *testing.T, server *exec.Cmd) {
	t.Helper()
	var stderr bytes.Buffer
	server.Stderr = &stderr
	stdout, err := server.StdoutPipe()
	must(t, err)
	must(t, server.Start())
	defer func() {
		if err := errors.Join(server.Process.Signal(os.Interrupt), server.Wait()); err != nil {
			t.Errorf("the server ended with %v\n%s", err, &stderr)
		}
	}()
	line, err := bufio.NewReader(stdout).ReadString('\n')
	must(t, err)
	response, err := http.Get(strings.TrimSpace(line))
	must(t, err)
	defer response.Body.Close()
	got, err := io.ReadAll(response.Body)
	must(t, err)
	want, err := os.ReadFile(filepath.Join(siteFolder(t, "."), site.IndexFile))
	must(t, err)
	if !bytes.Equal(got, want) {
		t.Errorf("%s serves another page:\n%.300s", line, got)
	}
}

func TestInstallFromDeletedClone(t *testing.T) {
	t.Parallel()
	clone, bin, elsewhere := copyCheckout(t), t.TempDir(), t.TempDir()
	succeed(t, process(t, clone, append(likeRelease, "GOBIN="+bin), "go", "install", "."))
	must(t, os.RemoveAll(clone))
	shadowlab := filepath.Join(bin, "shadowlab")
	emptyCache := site.CacheVariable + "=" + t.TempDir()

	t.Run("without Go it says so", func(t *testing.T) {
		command := process(t, elsewhere, []string{emptyCache, "PATH=" + bin}, shadowlab, "build")
		out, _ := command.CombinedOutput()
		if command.ProcessState.ExitCode() != 1 || !bytes.Contains(out, []byte("no go command on PATH")) {
			t.Errorf("got %v:\n%s", command.ProcessState, out)
		}
		if left, _ := os.ReadDir(elsewhere); len(left) > 0 {
			t.Errorf("the failed build left %v", left)
		}
	})

	t.Run("concurrent builds compile once and are identical", func(t *testing.T) {
		// None of the user's Go settings may reach the output.
		env := []string{emptyCache, "GOFLAGS=-gcflags=-N", "GOEXPERIMENT=nogreenteagc", "GOOS=plan9", "TMPDIR=" + t.TempDir()}
		folders := []string{"one", "two", "three"}
		logs := make([][]byte, len(folders))
		var group errgroup.Group
		for i, folder := range folders {
			group.Go(func() (err error) {
				logs[i], err = process(t, elsewhere, env, shadowlab, "build", "--out", folder).CombinedOutput()
				return err
			})
		}
		err := group.Wait()
		if log := bytes.Join(logs, nil); err != nil || bytes.Count(log, []byte("Compiling")) != 1 {
			t.Fatalf("want success and one compile, got %v:\n%s", err, log)
		}
		for _, folder := range folders {
			wantTheSite(t, os.DirFS(filepath.Join(elsewhere, folder)))
		}
	})

	t.Run("it serves", func(t *testing.T) {
		wantServing(t, process(t, elsewhere, []string{emptyCache}, shadowlab, "--addr", "127.0.0.1:0"))
	})
}

func TestInstallFromModuleZip(t *testing.T) {
	t.Parallel()
	clone, proxy, bin, elsewhere := copyCheckout(t), t.TempDir(), t.TempDir(), t.TempDir()
	release := module.Version{Path: "example.com/shadowlab", Version: "v0.1.0"}
	var archive bytes.Buffer
	must(t, modzip.CreateFromDir(&archive, release, clone))
	goMod, err := os.ReadFile(filepath.Join(clone, "go.mod"))
	must(t, err)
	must(t, os.RemoveAll(clone))
	for name, text := range map[string]string{
		"list":        "v0.1.0\n",
		"v0.1.0.info": `{"Version": "v0.1.0"}`,
		"v0.1.0.mod":  string(goMod),
		"v0.1.0.zip":  archive.String(),
	} {
		writeSourceFile(t, filepath.Join(proxy, release.Path, "@v", name), text)
	}

	// The made-up version goes to a module cache of its own. The user's cache serves the dependencies.
	userCache, userProxy, _ := strings.Cut(succeed(t, process(t, elsewhere, nil, "go", "env", "GOMODCACHE", "GOPROXY")), "\n")
	env := append(likeRelease, "GOBIN="+bin, "GOMODCACHE="+t.TempDir(), "GOSUMDB=off",
		"GOPROXY=file://"+proxy+",file://"+userCache+"/cache/download,"+userProxy)
	succeed(t, process(t, elsewhere, env, "go", "install", release.String()))

	// Byte-identical embedded sources may reuse the cached program; any others must compile.
	shadowlab := filepath.Join(bin, "shadowlab")
	succeed(t, process(t, elsewhere, nil, shadowlab, "build"))
	wantTheSite(t, os.DirFS(filepath.Join(elsewhere, "dist")))
	wantServing(t, process(t, elsewhere, nil, shadowlab, "serve", "--addr", "127.0.0.1:0"))
}

// cacheOfPictures returns a cache that has the checkout's gallery, but no program. Drawing the
// gallery again is slow, and TestInstallFromDeletedClone checks that it gives the same bytes.
func cacheOfPictures(t *testing.T) string {
	base, _ := os.UserCacheDir() // without one there is nothing to copy
	own, dir := cmp.Or(os.Getenv(site.CacheVariable), filepath.Join(base, "shadowlab")), t.TempDir()
	entries, err := filepath.Glob(filepath.Join(own, "programs", "pictures-*"))
	must(t, err)
	for _, entry := range entries {
		if data, err := os.ReadFile(entry); err == nil { // another build may have pruned it
			writeSourceFile(t, filepath.Join(dir, "programs", filepath.Base(entry)), string(data))
		}
	}
	return dir
}

func TestReleaseNeedsNoGo(t *testing.T) {
	t.Parallel()
	clone, out, elsewhere := copyCheckout(t), t.TempDir(), t.TempDir()
	before := visibleFiles(t, os.DirFS(clone))
	succeed(t, process(t, clone, nil, "sh", "build.sh", "release", "--out", out))
	if !maps.EqualFunc(before, visibleFiles(t, os.DirFS(clone)), bytes.Equal) {
		t.Error("the release changed the checkout")
	}
	must(t, os.RemoveAll(clone))

	archive, err := zip.OpenReader(filepath.Join(out, "shadowlab-site.zip"))
	must(t, err)
	defer archive.Close()
	wantTheSite(t, archive)

	shadowlab := filepath.Join(out, "shadowlab-"+runtime.GOOS+"-"+runtime.GOARCH)
	bare := []string{"PATH=" + elsewhere, "HOME=" + elsewhere, site.CacheVariable + "=" + cacheOfPictures(t)}
	succeed(t, process(t, elsewhere, bare, shadowlab, "build"))
	wantTheSite(t, os.DirFS(filepath.Join(elsewhere, "dist")))
	wantServing(t, process(t, elsewhere, bare, shadowlab, "serve", "--addr", "127.0.0.1:0"))

	t.Run("it has the notices of every module that the linker names", func(t *testing.T) {
		notices := succeed(t, process(t, elsewhere, bare, shadowlab, "notices"))
		info, err := buildinfo.ReadFile(shadowlab)
		must(t, err)
		for _, dep := range append(info.Deps, &debug.Module{Path: "Go", Version: info.GoVersion}) {
			if want := "= " + dep.Path + " " + dep.Version + " ="; !strings.Contains(notices, want) {
				t.Errorf("the notices lack %q", want)
			}
		}
	})

	t.Run("a lecturer adds a preset", func(t *testing.T) {
		preset := filepath.Join(elsewhere, "mine", "presets", "week-1.md")
		build := func() *exec.Cmd { return process(t, elsewhere, bare, shadowlab, "build", "--content", "mine") }
		writeSourceFile(t, preset, "# Our first week\nlink: c=0.8\n")
		succeed(t, build())
		writeSourceFile(t, preset, "# Our second week\n\nlink: nonsense\n")
		failed := build()
		log, _ := failed.CombinedOutput()
		if failed.ProcessState.ExitCode() != 2 || !bytes.Contains(log, []byte("week-1.md:3")) {
			t.Errorf("a bad link gave %v:\n%s", failed.ProcessState, log)
		}
		index, err := os.ReadFile(filepath.Join(elsewhere, "dist", site.IndexFile))
		must(t, err)
		if !bytes.Contains(index, []byte("Our first week")) {
			t.Error("the page lacks the preset of the last good build")
		}
	})

	t.Run("a busy port gets a remedy", func(t *testing.T) {
		command := process(t, elsewhere, bare, shadowlab, "serve", "--addr", strings.Trim(strings.TrimPrefix(siteURL, "http:"), "/"))
		log, _ := command.CombinedOutput()
		if command.ProcessState.ExitCode() != 1 || !bytes.Contains(log, []byte("--addr 127.0.0.1:0")) {
			t.Errorf("got %v:\n%s", command.ProcessState, log)
		}
	})
}

func TestSourcesHoldNoBuiltWasm(t *testing.T) {
	t.Parallel()
	for name, data := range visibleFiles(t, os.DirFS(copyCheckout(t))) {
		if strings.Contains(filepath.Base(name), ".wasm") || bytes.HasPrefix(data, []byte("\x00asm")) {
			t.Errorf("%s is built WebAssembly: remove it", name)
		}
	}
}
