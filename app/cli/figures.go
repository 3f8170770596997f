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
	"strings"

	"example.com/shadowlab/app/internal/job"
	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/app/internal/plot"
	"example.com/shadowlab/app/internal/plot/raster"
	"example.com/shadowlab/app/internal/site"
	"example.com/shadowlab/app/internal/view"
)

// figures draws one of the page's views without a browser.
func figures(ctx context.Context, env environment, args []string) error {
	flags := newCaseFlags("figures")
	address := flags.String("link", "", "a `link` from the page, or just its fragment, such as view=modes; other flags change it")
	out := flags.String("out", "figures", "the `folder` to save to")
	for _, option := range link.Options {
		if option.Views != nil || option.Label != "" {
			flags.setting(option.Name, strings.TrimSpace(cmp.Or(option.Label, option.Name)+", as in a link "+strings.Join(option.Choices, "|")))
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
	if err := errors.Join(writeFile(path+".svg", drawing.SVG()), writeFile(path+".png", png), writeFile(path+".csv", figure.CSV())); err != nil {
		return err
	}
	fmt.Fprintf(env.stdout, "%s.{svg,png,csv}  %s\n", path, figure.Title)
	return nil
}
