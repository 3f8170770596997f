package cli

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"example.com/shadowlab/app/internal/runfile"
	"example.com/shadowlab/core/study"
)

// showProgress returns a function that shows the fraction done on standard
// error, and one that clears it. A terminal gets a bar; a log gets a line every
// few seconds. Quick work shows nothing.
func showProgress(env environment, what string) (report func(float64), finish func()) {
	const steps = 1000
	file, isFile := env.stderr.(*os.File)
	terminal := isFile && term.IsTerminal(int(file.Fd()))
	var bar *progressbar.ProgressBar
	next := time.Now().Add(500 * time.Millisecond)
	report = func(fraction float64) {
		if time.Now().Before(next) {
			return
		}
		if !terminal {
			next = time.Now().Add(3 * time.Second)
			fmt.Fprintf(env.stderr, "%s: %.0f%%\n", what, 100*fraction)
			return
		}
		if next = time.Now().Add(100 * time.Millisecond); bar == nil {
			bar = progressbar.NewOptions(steps, progressbar.OptionSetWriter(env.stderr), progressbar.OptionSetDescription(what))
		}
		_ = bar.Set(min(int(steps*fraction), steps-1)) // progress is not worth failing for
	}
	return report, func() {
		if bar != nil {
			_ = bar.Clear()
		}
	}
}

// withProgress runs an engine call under a progress display.
func withProgress[T any](ctx context.Context, env environment, what string, work func(context.Context) (T, error)) (T, error) {
	report, finish := showProgress(env, what)
	defer finish()
	return work(study.WithProgress(ctx, report))
}

// checkOutput refuses, before any work is done, a path that cannot be written or
// that is one of the command's other files.
func checkOutput(flagName, path string, others ...string) error {
	switch {
	case path == "":
		return nil
	case path == "-":
		return usageErrorf("--%s needs a file's name; --json prints the result", flagName)
	case slices.ContainsFunc(others, func(other string) bool { return other != "" && sameFile(path, other) }):
		return usageErrorf("--%s would overwrite %s, which another flag names; choose another name", flagName, path)
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return usageErrorf("--%s: %s is not an ordinary file; name one", flagName, path)
	}
	if info, err := os.Stat(filepath.Dir(path)); err != nil || !info.IsDir() {
		return usageErrorf("--%s: the folder %s does not exist; create it first", flagName, filepath.Dir(path))
	}
	return nil
}

// sameFile reports whether two paths lead to one file, which need not exist yet.
func sameFile(a, b string) bool {
	same := func(a, b string) bool {
		infoA, errA := os.Stat(a)
		infoB, errB := os.Stat(b)
		return errA == nil && errB == nil && os.SameFile(infoA, infoB)
	}
	return same(a, b) || filepath.Base(a) == filepath.Base(b) && same(filepath.Dir(a), filepath.Dir(b))
}

// writeFile replaces a file whole or not at all.
func writeFile(path string, data []byte) error {
	temporary, err := os.CreateTemp(filepath.Dir(path), ".shadowlab-*")
	if err == nil {
		_, err = temporary.Write(data)
		if err = errors.Join(err, temporary.Chmod(0o644), temporary.Sync(), temporary.Close()); err == nil {
			err = os.Rename(temporary.Name(), path)
		}
		if err != nil {
			_ = os.Remove(temporary.Name()) // the first error is the one to report
		}
	}
	if err != nil {
		return fmt.Errorf("%s was not written: %w; check the folder's permissions and free space", path, err)
	}
	return nil
}

// output holds the flags that say where a result goes.
type output struct {
	json bool
	file string
}

func (f *caseFlags) output() *output {
	o := &output{}
	f.BoolVar(&o.json, "json", false, "print JSON in place of a table")
	f.StringVar(&o.file, "out", "", "also save the JSON to this `file`")
	return o
}

// check refuses files that cannot be written. fields is that of --fields, or "".
func (o *output) check(flags *caseFlags, fields string) error {
	return cmp.Or(checkOutput("out", o.file, flags.trajectory),
		checkOutput("fields", fields, o.file, flags.trajectory, flags.saved))
}

// emit prints a result as JSON or through table, and saves it if asked.
func emit[T any](env environment, o *output, result T, table func(io.Writer)) error {
	data, err := runfile.JSON(result)
	if err != nil {
		return err
	}
	printed := data
	if !o.json {
		var text bytes.Buffer
		table(&text)
		printed = text.Bytes()
	}
	_, err = env.stdout.Write(printed)
	if o.file == "" {
		return err
	}
	return errors.Join(err, writeFile(o.file, data))
}
