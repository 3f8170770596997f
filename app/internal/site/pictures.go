package site

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"runtime"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/app/internal/plot/raster"
	"example.com/shadowlab/app/internal/view"
)

// picture is one of the gallery's pictures, still to be drawn.
type picture struct {
	// path is that of its document, and link the case to draw the first plot of.
	path, link string
	url        *string
}

// pictures completes the gallery, and returns its pictures. Each card's URL holds a link so far.
func (c *collection) pictures() (list []picture) {
	written := len(c.Presets)
	c.addSystemCards()
	for i := range c.Presets {
		path := c.Presets[i].Link
		if i < written {
			path = c.paths[i]
		}
		list = append(list, picture{path, c.Presets[i].Picture, &c.Presets[i].Picture})
	}
	for i := range c.Lessons {
		list = append(list, picture{c.paths[written+i], c.Lessons[i].Picture, &c.Lessons[i].Picture})
	}
	return list
}

// drawPictures has the engine draw the gallery. The sources' own lessons and presets are cached
// apart from the rest, so that an author's change need not wait for them.
func (c *collection) drawPictures(ctx context.Context, compiled program, progress io.Writer) error {
	var builtIn, rest []picture
	for _, p := range c.pictures() {
		if strings.HasPrefix(filepath.ToSlash(p.path), "web/") {
			builtIn = append(builtIn, p)
		} else {
			rest = append(rest, p)
		}
	}
	announce := sync.OnceFunc(func() { fmt.Fprintln(progress, "Computing the gallery's pictures.") })
	if err := c.drawGroup(ctx, rest, compiled, progress, announce); err != nil {
		return err
	}
	return c.drawGroup(ctx, builtIn, compiled, progress, announce)
}

// drawGroup draws some pictures, unless the cache has them for this program.
func (c *collection) drawGroup(ctx context.Context, pictures []picture, compiled program, progress io.Writer, announce func()) error {
	var links []string
	for _, p := range pictures {
		links = append(links, p.link)
	}
	key := fileSet{"program": compiled.wasmGzip, "pictures": fmt.Appendf(nil, "%q", links)}.hash()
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
		*pictures[i].url = c.addMedia(image, ".jpg")
		c.cards = append(c.cards, *pictures[i].url)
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
					p.path, err)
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
