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
	"runtime"
	"slices"
	"strings"

	"example.com/shadowlab/app/internal/job"
	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/app/internal/plot"
	"example.com/shadowlab/app/internal/plot/raster"
	"example.com/shadowlab/app/internal/site"
	"example.com/shadowlab/app/internal/view"
	"example.com/shadowlab/core/study"
)

var figuresCommand = command{
	name: "figures", summary: "save the plots of one of the page's views as SVG, PNG and CSV", run: figures, usage: usage{solves: true},
	examples: []example{
		{"Save the plots that compare the methods, over 5 trajectories.", "shadowlab figures --L 32 --runs 5 --out plots"},
		{"Save what a link from the page shows.", `shadowlab figures --link "view=flow&L=32" --out plots`},
	},
}

// figures draws one of the page's views without a browser.
func figures(ctx context.Context, env environment, args []string) error {
	flags := newCaseFlags("figures")
	address := flags.String("link", "", "a `link` from the page, or just its fragment, such as view=modes; other flags change it")
	out := flags.String("out", "figures", "the `folder` to save to")
	for _, option := range link.Options {
		if option.Views != nil || option.Label != "" {
			flags.setting(option.Name, describeOption(option))
		}
	}
	if err := flags.read(env, args); err != nil {
		return err
	}
	library, err := site.Library(env.sources)
	if err != nil {
		return err
	}
	state, faults := link.Open(library, (*address)[strings.Index(*address, "#")+1:])
	if faults != nil {
		return usageErrorf("--link: %s", strings.Join(faults, "; "))
	}
	if err := flags.apply(&state.Case, state.Set); err != nil {
		return err
	}
	if flags.over.Name != "" && !flags.has("over") {
		if state.Over = link.RangeText(flags.over); !flags.has("view") {
			state.View = "sweep"
		}
	}
	file, fileID, err := reopen(flags.trajectory)
	if err != nil {
		return err
	}
	plan, err := view.NewPlan(state, fileID)
	if err != nil {
		return usageError{err}
	}
	flags.noteUnseen(env, plan)
	if err := os.MkdirAll(*out, 0o755); err != nil {
		return usageErrorf("--out: %w; name a folder that can be written", err)
	}

	report, finish := showProgress(env, "figures")
	page := plan.Compute(ctx, cmp.Or(flags.workers, runtime.GOMAXPROCS(0)), file, report)
	finish()
	for _, section := range page.Sections {
		for _, figure := range section.Figures {
			if err := saveFigure(env, filepath.Join(*out, state.View+"-"+figure.ID), figure); err != nil {
				return err
			}
			for _, warning := range figure.Warnings {
				fmt.Fprintf(env.stderr, "warning: %s: %s\n", figure.ID, warning)
			}
		}
		for _, warning := range section.Warnings {
			fmt.Fprintln(env.stderr, "warning:", warning)
		}
	}
	if page.Error != "" {
		return errors.New(page.Error)
	}
	return ctx.Err()
}

func describeOption(option link.Option) string {
	if option.Label == "" {
		return "the view to draw: " + strings.Join(option.Choices, ", ")
	}
	help := strings.ToLower(option.Label[:1]) + option.Label[1:]
	if option.Views != nil {
		help += ", in " + strings.Join(option.Views, ", ")
	}
	if option.Choices != nil {
		help += ": " + strings.Join(option.Choices, "|")
	}
	if option.Default != "" {
		help += " (default " + option.Default + ")"
	}
	return help
}

// noteUnseen says which flags a view has no use for.
func (f *caseFlags) noteUnseen(env environment, plan *view.Plan) {
	for _, option := range link.Options {
		if f.has(option.Name) && option.Views != nil && !slices.Contains(option.Views, plan.View) {
			noteIdle(env, option.Name, "on the view "+plan.View+"; it is for "+strings.Join(option.Views, ", "))
		}
	}
	c, u := plan.Case, usage{solves: true}
	if over, err := study.ParseRange(plan.Over); err == nil && plan.Sweeps() {
		f.noteSwept(env, c, over)
		return
	}
	if plan.View != link.Default().View { // the other views have analyses and methods of their own
		u.reads = []string{"q", "diagonals", "iterations", "rank", "nu", "segment", "seed", "spinup", "averaging"}
		if f.has("via") || plan.Via != link.Default().Via {
			c.Methods = append(slices.Clone(c.Methods), plan.Via)
		}
	}
	f.noteIdle(env, f.Name(), u, c)
}

// reopen lets each executor read the trajectory, which has been checked.
func reopen(path string) (file job.File, id int, err error) {
	if path == "" {
		return nil, 0, nil
	}
	data, err := os.ReadFile(path)
	return func() (io.Reader, string) { return bytes.NewReader(data), filepath.Base(path) }, 1, err
}

func saveFigure(env environment, path string, figure *plot.Figure) error {
	drawing := figure.File()
	png, err := raster.PNG(drawing)
	if err != nil {
		return err
	}
	svg := drawing.SVG(raster.DataURL)
	if err := errors.Join(writeFile(path+".svg", svg), writeFile(path+".png", png), writeFile(path+".csv", figure.CSV())); err != nil {
		return err
	}
	fmt.Fprintf(env.stdout, "%s.{svg,png,csv}  %s\n", path, figure.Title)
	return nil
}
