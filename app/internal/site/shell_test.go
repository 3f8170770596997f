//go:build !js

package site_test

import (
	"fmt"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/shadowlab/app/internal/browsertest"
	"example.com/shadowlab/app/internal/site"
)

// ask posts each command to a new worker at once, and resolves to the answers,
// or to those before an error event and then "error".
const ask = `globalThis.ask = (simd, ...commands) => new Promise((resolve) => {
	const worker = shadowlab.spawnWorker(simd);
	const answers = [];
	worker.onmessage = ({ data }) => answers.push(data.answer) === commands.length && resolve(answers);
	worker.onerror = () => resolve([...answers, "error"]);
	setTimeout(resolve, 120000, ["silence"]);
	commands.forEach((command) => worker.postMessage(command));
});`

// probeSite is the real shell around testdata/probe.
func probeSite(t *testing.T) *site.Site {
	dir := t.TempDir()
	check(t, os.CopyFS(filepath.Join(dir, "web"), os.DirFS("../../../web")))
	check(t, os.CopyFS(filepath.Join(dir, "docs"), os.DirFS("../../../docs")))
	check(t, os.CopyFS(filepath.Join(dir, "app/internal/browser"), os.DirFS("testdata/probe")))
	check(t, os.CopyFS(filepath.Join(dir, "core/internal/algebra/kernel"), os.DirFS("testdata/probe")))
	for _, name := range []string{"go.mod", "go.sum", "wasm_exec.js"} {
		data, err := os.ReadFile(filepath.Join("../../..", name))
		check(t, err)
		check(t, os.WriteFile(filepath.Join(dir, name), data, 0o644))
	}
	for _, pictured := range []string{"web/presets", "web/lessons"} { // they would only slow the build
		check(t, os.RemoveAll(filepath.Join(dir, pictured)))
	}
	check(t, os.MkdirAll(filepath.Join(dir, "web/presets"), 0o755))
	check(t, os.WriteFile(filepath.Join(dir, "web/presets/00-markup.md"), []byte("# "+awkwardTitle+"\nlink: c=1\n"), 0o644))
	built, err := site.Build(t.Context(), site.Options{Sources: os.DirFS(dir)})
	check(t, err)
	return built
}

const awkwardTitle = "</script><!-- <script> & \u2028 η"

func TestShell(t *testing.T) {
	t.Setenv(site.CacheVariable, t.TempDir())
	server := httptest.NewServer(probeSite(t))
	defer server.Close()
	browser, err := browsertest.Start(t.Context())
	check(t, err)
	defer browser.Close()
	open := func(t *testing.T, script string) *browsertest.Tab {
		tab, err := browser.Open(server.URL, browsertest.Options{Script: ask + script})
		check(t, err)
		t.Cleanup(tab.Close)
		check(t, tab.Wait("globalThis.probe", time.Minute))
		return tab
	}

	tab := open(t, "")
	want(t, tab, `[probe("env"), probe("kernel")]`, "page 1", "10.5")
	want(t, tab, `ask(undefined, "first", "env", "kernel", "last")`, "first", "worker 1", "10.5", "last")
	want(t, tab, `ask(false, "env")`, "worker 0")
	want(t, tab, `[JSON.parse(document.getElementById("shadowlab-content").text).presets[0].title]`, awkwardTitle)

	for _, death := range []string{"exit", "panic", "trap", "exhaust"} {
		t.Run("a worker's "+death+" is an error event", func(t *testing.T) {
			want(t, tab, fmt.Sprintf(`ask(true, "before", %q)`, death), "before", "error")
		})
	}

	t.Run("the page's exit gets a sentence", func(t *testing.T) {
		check(t, tab.Run(`document.body.firstElementChild.replaceChildren(); probe("exit")`))
		check(t, tab.Wait(`document.querySelector("[role=alert]").textContent.includes("has stopped")`, time.Minute))
	})

	t.Run("without SIMD", func(t *testing.T) {
		tab := open(t, `WebAssembly.validate = () => false;`)
		want(t, tab, `ask(true, "env").then((answers) => [probe("env"), ...answers])`, "page 0", "worker 0")
		if console := strings.Join(tab.Console(), "\n"); !strings.Contains(console, "without SIMD") {
			t.Errorf("the console does not explain the slow path:\n%s", console)
		}
	})
}

func want(t *testing.T, tab *browsertest.Tab, expression string, values ...string) {
	t.Helper()
	got, err := browsertest.Eval[[]string](tab, expression)
	check(t, err)
	if !slices.Equal(got, values) {
		t.Errorf("%s = %q, want %q", expression, got, values)
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
