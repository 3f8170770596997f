package cli

import (
	"context"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"example.com/shadowlab/core/study"
)

func TestTheHelpsExamplesRun(t *testing.T) {
	file := regexp.MustCompile(`(--(?:equations|out|fields)|>) `)
	for _, command := range commands {
		t.Run(command.name, func(t *testing.T) {
			t.Parallel()
			opening, _, _ := strings.Cut(succeed(t, command.name+" --help"), "usage:")
			ran := 0
			for line := range strings.Lines(file.ReplaceAllString(opening, "$1 "+filepath.ToSlash(t.TempDir())+"/")) {
				line = strings.ReplaceAll(strings.TrimRight(line, "\n"), `"`, "")
				if text, isEcho := strings.CutPrefix(line, "  echo "); isEcho {
					text, path, _ := strings.Cut(text, " > ")
					if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
						t.Fatal(err)
					}
				} else if args, isCommand := strings.CutPrefix(line, "  shadowlab "); isCommand {
					if slices.Contains([]string{"serve", "build", "notices"}, command.name) { // they run Go's tools, and have other tests
						args += " --help"
					}
					if status, _, stderr := call(t.Context(), args); status != 0 || strings.Contains(stderr, "no effect") {
						t.Errorf("%s: status %d: %s", args, status, stderr)
					}
					ran++
				}
			}
			if ran == 0 {
				t.Error("the help opens with no example")
			}
		})
	}
}

func TestTheHelpListsWhatACommandUses(t *testing.T) {
	for line, want := range map[string]struct{ has, lacks string }{
		"run":                   {"c L window krylov method runs workers fields skip stepper", "rho count p.c"},
		"run --system lorenz63": {"rho nu", "c L window"},
		"lyapunov":              {"count length c T dt seed trajectory memory", "krylov method wrt window runs workers nu q"},
		"modes":                 {"operator nu diagonals q wrt", "krylov rank method segment"},
		"shadow":                {"delta segment wrt", "nu method averaging"},
		"figures":               {"link view via out krylov", "json"},
		"run --system ring":     {"out p.out", "L"},
	} {
		help := succeed(t, line+" --help")
		for name := range strings.FieldsSeq(want.has + " " + want.lacks) {
			if times, wanted := strings.Count(help, "\n  --"+name+" "), slices.Contains(strings.Fields(want.has), name); times > 1 || times == 1 != wanted {
				t.Errorf("%s --help lists --%s %d times", line, name, times)
			}
		}
	}
}

// Every flag is tried on every command and method. One that gets a note must leave the
// result as it was, and any other must change it.
func TestAFlagGetsANoteIfAndOnlyIfItChangesNothing(t *testing.T) {
	changes := map[string]string{
		"wrt": "a", "window": "2:9", "q": "4", "diagonals": "3", "nu": "1", "iterations": "2", "rank": "3", "seed": "2",
		"spinup": "600", "krylov": "3", "coupled": "2", "segment": "4", "fdlength": "60", "fdstep": "0.2", "fdruns": "1", "span": "10",
		"averaging": "900", "sample": "2", "array": "u", "coarsen": "2", "skip": "3", "method": "mss",
	}
	always := []string{"system", "L", "dx", "c", "a", "b", "T", "dt", "spread", "stepper", "runs", "push", "pushed"}
	for _, s := range study.Default().Settings() {
		if changes[s.Name] == "" && !slices.Contains(always, s.Name) {
			t.Errorf("%s is not tried", s.Name)
		}
	}
	lines := []string{"lyapunov --count 2 --length 20", "shadow --delta 0.001", "modes --count 1", "modes --operator resolvent --damped --omega 1"}
	for _, m := range study.Methods() {
		line := "run --method " + m.Name
		if m.Streams {
			line += " --averaging 300"
		} else if !m.HasFields {
			line += " --fdlength 40 --runs 2"
		}
		lines = append(lines, line)
	}
	stopped, stop := context.WithCancel(t.Context())
	stop()
	for _, line := range lines {
		for source, names := range map[string][]string{" --L 24 --T 20 --spinup 30": nil, reference: {"seed", "spinup", "skip"}} {
			t.Run(line+source, func(t *testing.T) {
				t.Parallel()
				line, idle := line+source, ""
				if names != nil {
					line = strings.Replace(line, " --runs 2", "", 1)
				}
				before := findings(t, line)
				for name, value := range changes {
					flag := " --" + name + " " + value
					if names != nil && !slices.Contains(names, name) || strings.Contains(line, "--method") && name == "method" {
						continue
					}
					if _, _, stderr := call(stopped, line+flag); strings.Contains(stderr, "note: --"+name+" has no effect") {
						idle += flag
					} else if findings(t, line+flag) == before {
						t.Errorf("%s changes nothing, and gets no note", flag)
					}
				}
				if findings(t, line+idle) != before {
					t.Errorf("one of %s has an effect", idle)
				}
			})
		}
	}
}

// findings returns a command's JSON without its settings, its time and the spectrum's tail, which no method reads.
func findings(t *testing.T, line string) string {
	t.Helper()
	status, stdout, stderr := call(t.Context(), line+" --json")
	if status != 0 && !strings.Contains(stderr, "diverged") { // as RbS does when it is iterated
		t.Fatalf("%s: status %d: %s", line, status, stderr)
	}
	return regexp.MustCompile(`(?s)"case": \{.*?\}|"(seconds|seed|tail)": [^,\n]*`).ReplaceAllString(stdout, "")
}

func TestTheNotesSayWhy(t *testing.T) {
	for line, want := range map[string]string{
		"lyapunov --length 20 --krylov 5":                     "note: --krylov has no effect on lyapunov.\n",
		"lyapunov --length 20 --workers 2":                    "note: --workers has no effect on lyapunov.\n",
		"run --method harmonic,nilss --nu 5":                  "note: --nu has no effect on harmonic, nilss; it is for rbs-damped.\n",
		"run --skip 3":                                        "note: --skip has no effect without --trajectory.\n",
		"run --method harmonic --diagonals 2 --iterations 2":  "",
		"run --method nilss --q 30":                           "", // the samples are made finer for it
		"sweep --over T=10,12":                                "note: --T has no effect here, since the sweep sets it.\n",
		"sweep --over krylov=5,6 --method rbs":                "note: --over krylov has no effect on rbs; it is for rbs-gmres.\n",
		"figures --runs 1 --omega 1 --out " + t.TempDir():     "note: --omega has no effect on the view compare; it is for resolvent.\n",
		"figures --runs 1 --fdlength 10 --out " + t.TempDir(): "note: --fdlength has no effect on harmonic, rbs, rbs-damped; it is for fd.\n",
	} {
		status, _, stderr := call(t.Context(), line+small)
		if notes := strings.Join(regexp.MustCompile(`note: .*\n`).FindAllString(stderr, -1), ""); status != 0 || notes != want {
			t.Errorf("%s: status %d, and it says %q", line, status, stderr)
		}
	}
}
