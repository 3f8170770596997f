package view

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/shadowlab/app/internal/job"
	"example.com/shadowlab/app/internal/link"
)

// relaxing settles at x = a + strength, and from x = a it gets there as 1 − exp(−t).
const relaxing = "equations=x' = a - x; a = 2; average x&view=push&method=harmonic&runs=1&averaging=2000&"

func TestAStillShowsThePushFromItsStart(t *testing.T) {
	_, figures := compute(t, relaxing+"push=0.5&strength=3")
	film := figures["live-flow"].Film
	for row := range reelRows {
		want := 2 + 1.5*(1-math.Exp(-film.DT*float64(max(0, row+1-(reelRows-pushedRows)))))
		if got := film.Tracks[0].States.At(row, 0); math.Abs(got-want) > 1e-4 {
			t.Fatalf("row %d has %g, want %g", row, got, want)
		}
	}
	if axis := figures["live-flow"].Y; axis.Min > 2 || axis.Max < 3.5 {
		t.Errorf("the axis %v does not hold the flow", axis)
	}
	if slope := figures["map-where"].Series[0].Y[0]; math.Abs(slope-1) > 1e-6 {
		t.Errorf("the map has %g, want 1", slope)
	}
}

func TestTheBestPushIsFoundForAFile(t *testing.T) {
	page, figures := compute(t, relaxing+"best-push=lower")
	curve := figures["along-strength"].Series
	own := curve[len(curve)-1]
	if !strings.Contains(page.Sections[0].Text, "confirm") || math.Abs(own.Y[0]-(2-own.X[0])) > 1e-6 || own.X[0] <= 0 {
		t.Errorf("%q, with the dot at %v, %v", page.Sections[0].Text, own.X, own.Y)
	}
}

func TestAReelRunsOnInTheSameMemory(t *testing.T) {
	p, store, executor := plan(t, "L=32&T=20&view=push&embed=figure&push=0:1:0&strength=0.01"), job.NewStore(), job.Executor{}
	p.Live = true
	p.Build(store)
	missing, _ := store.EndRound()
	store.Put(missing[0], executor.Do(t.Context(), missing[0], nil, func(float64) {}))
	past, rows := p.Build(store).Sections[0].Figures[0].Field.Values, 0
	p.Reel.Run(0, time.Hour)
	for range 600 {
		added, _ := p.Reel.Run(1, time.Hour)
		rows += added
	}
	raw := past.RawMatrix()
	if rows != 600*rowsPerSecond || cap(raw.Data) > 2*reelRows*raw.Cols || !slices.Equal(past.RawRowView(reelRows-1), p.Reel.live.State()) {
		t.Errorf("after %d rows the picture holds %d numbers, and ends with %v", rows, cap(raw.Data), past.RawRowView(reelRows-1))
	}
}

func TestTheColoursComeBackAfterAHugePush(t *testing.T) {
	for _, strength := range []string{"1", "500"} { // the second blows up
		p, store, executor := plan(t, "L=32&T=20&view=push&embed=figure&push=0:1:0&strength=0"), job.NewStore(), job.Executor{}
		p.Live = true
		p.Build(store)
		missing, _ := store.EndRound()
		store.Put(missing[0], executor.Do(t.Context(), missing[0], nil, func(float64) {}))
		p.Build(store)
		limit := func(strength string) (limit float64) {
			p.Steer("0:1:0", strength, false)
			for range 2 * reelRows / rowsPerSecond {
				limit = p.Build(store).Sections[0].Figures[0].Field.Limit
				p.Reel.Run(1, time.Hour)
			}
			return limit
		}
		if before, during, after := limit("0"), limit(strength), limit("0"); during < 1.5*before || after > 2*before {
			t.Errorf("strength %s: the colours end at %g, %g and %g", strength, before, during, after)
		}
	}
}

func TestAShapeKeepsItsCornersOnThePad(t *testing.T) {
	c := link.Default().Case
	shape := Shape(c, "0:1:-1")
	if len(shape) != 33 || shape[8] != 0.5 || shape[16] != 1 || shape[24] != 0 || shape[32] != -1 {
		t.Errorf("got %v", shape)
	}
	if uniform := Shape(c, "2"); slices.Min(uniform) != 2 || ShapeText(Shape(c, NoPush)) != NoPush {
		t.Errorf("got %v", uniform)
	}
}
