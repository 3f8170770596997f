package site

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/app/internal/plot/raster"
	"example.com/shadowlab/app/internal/view"
)

// picturesPrefix starts the names of the cache's entries that hold pictures.
const picturesPrefix = "pictures-"

// picture is one of the gallery's pictures, still to be drawn.
type picture struct {
	// source names its document or its system, and link is the case to draw the first plot of.
	source, link string
	// builtIn says that it does not come from a content folder.
	builtIn bool
	// place gives its card the URL.
	place func(url string)
}

// drawPictures has the engine draw the gallery. The sources' own pictures are cached apart from
// the rest, so that an author's change need not wait for them.
func (c *collection) drawPictures(ctx context.Context, compiled program, progress io.Writer) error {
	c.addSystemCards()
	announce := sync.OnceFunc(func() { fmt.Fprintln(progress, "Computing the gallery's pictures.") })
	for _, builtIn := range []bool{false, true} {
		group := slices.DeleteFunc(slices.Clone(c.pictures), func(p picture) bool { return p.builtIn != builtIn })
		if err := c.drawGroup(ctx, group, compiled, progress, announce); err != nil {
			return err
		}
	}
	return nil
}

// drawGroup draws some pictures, unless the cache has them for this program.
func (c *collection) drawGroup(
	ctx context.Context, pictures []picture, compiled program, progress io.Writer, announce func(),
) error {
	var links []string
	for _, p := range pictures {
		links = append(links, p.link)
	}
	key := picturesPrefix + fileSet{"program": compiled.wasmGzip, "pictures": fmt.Appendf(nil, "%q", links)}.hash()
	packed, err := cached(ctx, key, progress, func() ([]byte, error) {
		announce()
		return drawAll(ctx, pictures)
	})
	if err != nil {
		return err
	}
	var images [][]byte
	reader, err := gzip.NewReader(bytes.NewReader(packed))
	if err == nil {
		err = json.NewDecoder(reader).Decode(&images)
	}
	for i, image := range images {
		c.cards = append(c.cards, c.addMedia(image, ".jpg"))
		pictures[i].place(c.cards[len(c.cards)-1])
	}
	return err
}

// drawAll returns the pictures in the form that the cache takes: as gzipped JSON.
func drawAll(ctx context.Context, pictures []picture) ([]byte, error) {
	images := make([][]byte, len(pictures))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, p := range pictures {
		group.Go(func() (err error) {
			if images[i], err = draw(ctx, p.link); err != nil && ctx.Err() == nil {
				return inputErrorf(`%s: its picture cannot be drawn: %v; choose another with a line such as "picture: T=20"`,
					p.source, err)
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	var packed bytes.Buffer
	writer := gzip.NewWriter(&packed)
	err := errors.Join(json.NewEncoder(writer).Encode(images), writer.Close())
	return packed.Bytes(), err
}

// draw returns a small picture of a link's first plot. A case that would hold the build
// up, or that has no plot, is shown by its system's own flow.
func draw(ctx context.Context, fragment string) ([]byte, error) {
	const mostSeeds, mostSeconds = 8, 4
	state, _ := link.Parse(fragment) // a key that comes twice is meant to
	state.Embed, state.Case.Runs = "figure", min(state.Case.Runs, mostSeeds)
	plain, _ := link.Parse(link.SystemText(state.Case))
	plain.Embed, plain.Case.Runs = "figure", 1
	var failure error
	for i, state := range []link.State{state, plain} {
		plan, err := view.NewPlan(state, 0)
		if err != nil {
			return nil, err
		}
		if _, seconds := plan.Cost(); seconds > mostSeconds && i == 0 {
			continue
		}
		page := plan.Compute(ctx, 1, nil, func(float64) {})
		if figures := page.Sections[0].Figures; len(figures) > 0 && ctx.Err() == nil {
			return raster.Thumbnail(figures[0])
		}
		failure = errors.Join(ctx.Err(), errors.New(page.Error))
	}
	return nil, failure
}
