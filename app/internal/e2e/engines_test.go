//go:build unix

package e2e

import (
	"encoding/json"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/app/internal/site"
	"example.com/shadowlab/core/study"
)

// This file visits the site in WebKit and Firefox. They need no driver: testdata/tour.js is
// added to the page, acts as a visitor, and posts what it saw.

// engines gives the command that opens an address, in a profile of its own.
var engines = map[string]func(profile, address string) []string{
	"Firefox": func(profile, address string) []string {
		return []string{firstFound("firefox-esr", "firefox"), "--headless", "--no-remote", "--profile", profile, address}
	},
	"WebKit": func(_, address string) []string {
		found, _ := filepath.Glob("/usr/lib/*/webkit2gtk-4.*/MiniBrowser")
		return []string{"xvfb-run", "-a", "dbus-run-session", "--", firstFound(found...), address}
	},
}

func firstFound(programs ...string) string {
	for _, program := range programs {
		if path, err := exec.LookPath(program); err == nil {
			return path
		}
	}
	return "missing"
}

func TestOtherEngines(t *testing.T) {
	t.Parallel()
	tour, err := os.ReadFile("testdata/tour.js")
	must(t, err)
	for name, command := range engines {
		t.Run(name, func(t *testing.T) {
			if strings.Contains(strings.Join(command("", ""), " "), "missing") {
				t.Skip("it is not installed; ./build.sh test installs it where there is apt")
			}
			dir, reports := siteFolder(t, "."), make(chan []byte, 8)
			host := hostFolder(t, dir, func(_ http.ResponseWriter, r *http.Request) bool {
				if r.Method == http.MethodPost {
					body, _ := io.ReadAll(r.Body)
					reports <- body
				}
				return r.Method == http.MethodPost
			})
			for _, file := range []string{site.IndexFile, site.SingleFile} {
				text, err := os.ReadFile(filepath.Join(dir, file))
				must(t, err)
				script := "<script>" + strings.ReplaceAll(string(tour), "HOST", host.URL) + "</script>"
				writeSourceFile(t, filepath.Join(dir, file), string(text)+script)
			}
			expect := func(step string, c study.Case) {
				t.Helper()
				var report struct {
					Step, Error string
					Result      study.Result
				}
				select {
				case body := <-reports:
					must(t, json.Unmarshal(body, &report))
				case <-time.After(2 * patience):
					t.Fatalf("there is no report of %s", step)
				}
				if report.Step != step || report.Error != "" {
					t.Fatalf("got the step %q and the error %q, want %s", report.Step, report.Error, step)
				}
				wantNative(t, report.Result, c)
			}

			launch(t, command(t.TempDir(), "file://"+filepath.Join(dir, site.SingleFile)))
			expect("file://", parse(t, fewSeeds).Case)
			opening := link.Opening().Case
			expect("the opening page", opening)
			expect("a change of c, after a Stop", parse(t, fewSeeds+"&c=0.8").Case)
			expect("a sandboxed frame", parse(t, "system=duffing&runs=2&method=harmonic-ls").Case)
		})
	}
}

// launch starts a browser, which ends with the test.
func launch(t *testing.T, arguments []string) {
	command := exec.CommandContext(t.Context(), arguments[0], arguments[1:]...)
	home := t.TempDir()
	// WebKit's own sandbox cannot start inside a container, and without a GPU its compositing is slow.
	command.Env = append(os.Environ(), "HOME="+home, "XDG_CACHE_HOME="+home,
		"WEBKIT_DISABLE_SANDBOX_THIS_IS_DANGEROUS=1", "WEBKIT_DISABLE_COMPOSITING_MODE=1")
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	command.Cancel = func() error { return syscall.Kill(-command.Process.Pid, syscall.SIGKILL) }
	must(t, command.Start())
	t.Cleanup(func() { _ = command.Wait() }) // it was killed
}
