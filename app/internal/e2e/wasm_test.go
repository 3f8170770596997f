//go:build !js

package e2e

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"example.com/shadowlab/app/internal/browsertest"
	"example.com/shadowlab/app/internal/postlink"
)

// Some tests must also hold in WebAssembly, rewritten and linked to the SIMD kernel as the
// site's program is.
func TestEngineTestsPassInChromium(t *testing.T) {
	t.Parallel()
	root, err := browsertest.Root()
	must(t, err)
	dir := t.TempDir()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Access-Control-Allow-Origin", "*")
		http.FileServer(http.Dir(dir)).ServeHTTP(w, r)
	}))
	defer server.Close()
	runner, err := os.ReadFile(filepath.Join(root, "web/shell/run.js"))
	must(t, err)
	tab := openCase(t, cheapCase)

	for _, suite := range []struct {
		path, run, want string
		kernel          int
	}{
		{"core/internal/algebra/kernel", ".", "fast kernels: true", 0},
		{"core/internal/algebra/kernel", ".", "fast kernels: true", 1}, // without fused multiply-adds
		{"core/internal/dynamics/trajectory", "Pinned", "--- PASS: TestSeedsArePinned", 0},
		{"app/internal/postlink", ".", "--- PASS: TestRecovering", 0},
	} {
		name := filepath.Base(suite.path)
		buildTests(t, root, suite.path, filepath.Join(dir, name))
		outcome := eval[string](t, tab, fmt.Sprintf(`(async () => {
			%s
			const program = await WebAssembly.compile(await (await fetch(%q)).arrayBuffer());
			const config = JSON.parse(document.getElementById("shadowlab-config").textContent);
			const kernel = await WebAssembly.compile(Uint8Array.from(atob(config.kernels[%d]), (c) => c.charCodeAt(0)));
			globalThis.Go = class extends Go { argv = ["test", "-test.v", "-test.run", %q]; };
			return shadowlabRun("worker", { program, kernel }).catch((error) => error.message);
		})()`, runner, server.URL+"/"+name, suite.kernel, suite.run))
		if log := strings.Join(tab.Console(), "\n"); !strings.HasSuffix(outcome, "status 0") || !strings.Contains(log, suite.want) {
			t.Errorf("%s: %s\n%s", name, outcome, log)
		}
	}
}

// buildTests compiles a package's tests to a file, unless that is there already.
func buildTests(t *testing.T, root, path, file string) {
	if _, err := os.Stat(file); err == nil {
		return
	}
	succeed(t, process(t, root, []string{"GOOS=js", "GOARCH=wasm", "GOWASM=satconv,signext"},
		"go", "test", "-c", "-vet=off", "-trimpath", "-tags", "shadowlab_simd", "-o", file, "./"+path))
	module, err := os.ReadFile(file)
	must(t, err)
	module, err = postlink.Rewrite(module, runtime.Version())
	must(t, err)
	must(t, os.WriteFile(file, module, 0o644))
}
