//go:build !js

package e2e

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"example.com/shadowlab/app/internal/browsertest"
)

// Some of the engine's own tests must also hold in WebAssembly, with the SIMD
// kernel linked as the site links it.
func TestEngineTestsPassInChromium(t *testing.T) {
	root, err := browsertest.Root()
	must(t, err)
	dir := t.TempDir()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Access-Control-Allow-Origin", "*")
		http.FileServer(http.Dir(dir)).ServeHTTP(w, r)
	}))
	defer server.Close()
	tab := openCase(t, cheapCase)

	for _, suite := range []struct {
		name, run, want string
		kernel          int
	}{
		{"kernel", ".", "kernel: SIMD", 0},
		{"kernel", ".", "kernel: SIMD", 1}, // without fused multiply-adds
		{"trajectory", "Pinned", "--- PASS: TestSeedsArePinned", 0},
	} {
		build := exec.CommandContext(t.Context(), "go", "test", "-c", "-vet=off", "-trimpath", "-tags", "shadowlab_simd",
			"-o", filepath.Join(dir, suite.name), "./core/internal/"+suite.name)
		build.Dir, build.Env = root, append(os.Environ(), "GOOS=js", "GOARCH=wasm", "GOWASM=satconv,signext")
		if output, err := build.CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, output)
		}
		outcome := eval[string](t, tab, fmt.Sprintf(`(async () => {
			const program = await WebAssembly.compile(await (await fetch(%q)).arrayBuffer());
			const config = JSON.parse(document.getElementById("shadowlab-config").textContent);
			const kernel = await WebAssembly.compile(Uint8Array.from(atob(config.kernels[%d]), (c) => c.charCodeAt(0)));
			globalThis.Go = class extends Go { argv = ["test", "-test.v", "-test.run", %q]; };
			return shadowlabRun("worker", { program, kernel }).catch((error) => error.message);
		})()`, server.URL+"/"+suite.name, suite.kernel, suite.run))
		if log := strings.Join(tab.Console(), "\n"); !strings.HasSuffix(outcome, "status 0") || !strings.Contains(log, suite.want) {
			t.Errorf("%s: %s\n%s", suite.name, outcome, log)
		}
	}
}
