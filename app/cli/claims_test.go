package cli

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.com/shadowlab/app/internal/content"
	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/app/internal/plot"
	"example.com/shadowlab/app/internal/site"
	"example.com/shadowlab/app/internal/view"
	"example.com/shadowlab/core/study"
)

// shown is what a step or a preset puts on the page.
type shown struct {
	*testing.T
	view.Page
}

func (s shown) figure(id string) *plot.Figure {
	for _, section := range s.Sections {
		if i := slices.IndexFunc(section.Figures, func(f *plot.Figure) bool { return f.ID == id }); i >= 0 {
			return section.Figures[i]
		}
	}
	s.Fatalf("there is no figure %s: %s", id, s.Error)
	return nil
}

func (s shown) series(id, name string) plot.Series {
	all := s.figure(id).Series
	i := slices.IndexFunc(all, func(series plot.Series) bool { return strings.HasPrefix(series.Name+",", name+",") })
	if i < 0 {
		s.Fatalf("%s has no series %s", id, name)
	}
	return all[i]
}

func (s shown) y(id, name string) []float64 { return s.series(id, name).Y }

// dots summarises one row of a dot plot.
func (s shown) dots(objective, method string) study.Summary {
	return study.Summarize(s.series("seeds-"+objective, method).X)
}

func width(s study.Summary) float64 { return s.Q3 - s.Q1 }

func last(values []float64) float64 { return values[len(values)-1] }

func (s shown) between(what string, least, value, most float64) {
	s.Helper()
	if !(least <= value && value <= most) {
		s.Errorf("%s is %.4g, and the text needs %g to %g", what, value, least, most)
	}
}

func (s shown) says(phrases ...string) {
	s.Helper()
	var all []string
	for _, section := range s.Sections {
		all = append(all, fmt.Sprint(section.Board, section.Warnings, section.Errors, section.Tables))
		for _, f := range section.Figures {
			all = append(append(all, f.Caption), f.Warnings...)
		}
	}
	for _, phrase := range phrases {
		if !strings.Contains(strings.Join(all, " "), phrase) {
			s.Errorf("the page lacks %q in %q", phrase, all)
		}
	}
}

func (s shown) showsEveryDot(id string) {
	f := s.figure(id)
	for _, x := range f.Series[0].X {
		s.between("a dot", f.X.Min, x, f.X.Max)
	}
}

// likeness is the cosine of the angle between two curves.
func likeness(a, b []float64) float64 {
	return floats.Dot(a, b) / floats.Norm(a, 2) / floats.Norm(b, 2)
}

var huge = math.Inf(1)

func shadowStays(s shown) {
	near, far := s.y("play-distance", "shadow"), s.y("play-distance", "same start")
	s.between("the same start's distance over the shadow's", 8, stat.Mean(far, nil)/stat.Mean(near, nil), huge)
	s.between("the same start's distance at first", 0, far[0], 0)
}

func settlesInQ(s shown) {
	sweep := s.series("sweep-u", "harmonic")
	settled := sweep.Y[slices.Index(sweep.X, 10):]
	s.between("the medians' range", 0, slices.Max(settled)-slices.Min(settled), 0.05)
}

// claim tests what a text says of its numbers. only narrows the link to the part that
// the claim is about, which saves time and changes none of those numbers.
type claim struct {
	only string
	test func(shown)
}

// withoutNumbers lists the texts that only describe their case, or quote the paper.
var withoutNumbers = strings.Fields(`paper window sweep-c sweep-diagonals fig-means fig-references fig-modes
	fig-resolvent-modes fig-rank`)

var claims = map[string]claim{
	"shadow/1": {"figure=curve,play", func(s shown) {
		shadowStays(s)
		if !slices.IsSorted(s.y("curve-z", "long average")) {
			s.Errorf("⟨z⟩ does not rise with ρ")
		}
	}},
	"shadow/2": {test: func(s shown) {
		closeFor := func(start string) float64 {
			return show(s.T, "lesson=shadow&step=2&hunt-start="+start).figure("hunt-time").Marks[0].X1
		}
		s.between("the time that the same start stays", 0.5, closeFor("0,0"), 4.5)
		s.between("the time that the shadow stays", 19.99, closeFor(view.Solved), 20.01)
		// A hand can hit the shadow's place on the pad to about a pixel.
		pad := show(s.T, "lesson=shadow&step=2&hunt-start="+view.Solved).figure(view.HuntPad)
		start := pad.Series[len(pad.Series)-1]
		x, y := start.X[0]/pad.X.Max, start.Y[0]/pad.Y.Max
		coarse, fine := closeFor(fmt.Sprintf("%g,%g", x, y+0.005)), closeFor(fmt.Sprintf("%g,%g", x, y+0.00005))
		s.between("the time for an aim of a pixel", 5, coarse, 12)
		s.between("the time for the best aim of a hand", 8, closeFor(fmt.Sprintf("%.3f,%.3f", x, y)), 19)
		s.between("the gain for an aim ten times as fine", 1.5, (fine-coarse)/2, 3.5)
	}},
	"shadow/3": {test: func(s shown) {
		s.between("the shadow's slope", 0.95, last(s.y("slope-z", "shadow")), 1.1)
		s.between("the same start's error", 1, math.Abs(last(s.y("slope-z", "same start"))-1), huge)
		axis := s.figure("slope-z").Y
		s.between("the axis's length, on which 1 must not look like 0", 1, axis.Max-axis.Min, 10)
		same := s.y("slope-z", "same start")
		s.between("the same start's wandering", 1, slices.Max(same[len(same)/2:])-slices.Min(same[len(same)/2:]), huge)
	}},
	"shadow/4": {"figure=slope", func(s shown) {
		var slope, part float64
		row := s.Sections[0].Tables[0].Rows[2]
		must(fmt.Sscan(row[1]+" "+row[2], &slope, &part))
		s.between("η's share", 0.06, part/slope, 0.14)
	}},
	"shadow/5": {test: shadowStays},
	"shadow/6": {test: func(s shown) {
		quotient, v := s.figure("direction-quotient").Field.Values.RawMatrix().Data, s.figure("direction-linear").Field.Values.RawMatrix().Data
		s.between("the difference from v", 0, floats.Distance(quotient, v, 2)/floats.Norm(v, 2), 0.2)
	}},

	"tangent/1": {test: func(s shown) {
		v := s.y("tangent-growth", "tangent")
		s.between("late growth", 0.8, last(v)/v[len(v)*3/4], 1.2)
		s.between("the largest exponent", -huge, s.figure("lyapunov-spectrum").Series[0].Y[0], 0)
	}},
	"tangent/2": {test: func(s shown) {
		v := s.y("tangent-growth", "tangent")
		s.between("growth", 1e10, last(v)/v[1], huge)
	}},
	"tangent/3": {test: func(s shown) {
		tangent := s.dots("u2", "tangent")
		s.between("the lower quartile", -huge, tangent.Q1, -100)
		s.between("the upper quartile", 100, tangent.Q3, huge)
		s.between("the finite difference", 0.6, s.dots("u2", "fd").Median, 1.1)
	}},
	"tangent/4": {test: func(s shown) {
		s.between("the tangent over harmonic", 1e4, last(s.y("tangent-growth", "tangent"))/slices.Max(s.y("tangent-growth", "harmonic")), huge)
	}},

	"frequency/1": {test: func(s shown) {
		f := s.figure("spectra-power")
		for _, series := range f.Series {
			above := slices.IndexFunc(series.X, func(x float64) bool { return x > f.Marks[0].X0 })
			s.between("the energy above the cut-off", 0, floats.Sum(series.Y[above:])/floats.Sum(series.Y), 0.01)
		}
	}},
	"frequency/2": {test: func(s shown) {
		s.between("the mean of v", -1.1, stat.Mean(s.figure("fields-harmonic").Field.Values.RawMatrix().Data, nil), -0.9)
		s.between("the first dot", -1.1, s.series("seeds-u", "harmonic").X[0], -0.9)
	}},
	"frequency/3": {test: settlesInQ},
	"frequency/4": {"over=diagonals=0,30", func(s shown) {
		bars := s.series("sweep-u2", "harmonic")
		s.between("the ratio of the scatters", 3, (bars.High[0]-bars.Low[0])/(bars.High[1]-bars.Low[1]), huge)
	}},

	"rbs/1": {test: func(s shown) {
		s.between("the ratio of the scales", 200, s.figure("fields-rbs").Field.Limit/s.figure("fields-harmonic").Field.Limit, huge)
	}},
	"rbs/2": {test: func(s shown) {
		s.between("the ratio of the medians", 0.8, s.dots("u", "rbs").Median/s.dots("u", "harmonic").Median, 1.2)
		s.between("the ratio of the scatters", 10, width(s.dots("u2", "rbs"))/width(s.dots("u2", "harmonic")), huge)
	}},
	"rbs/3": {test: func(s shown) {
		gains, growth := s.y("gains-plain", "σ1"), s.figure("gains-eigenvalues").Series[0].X
		s.between("the peak over the median", 10, slices.Max(gains)/study.Summarize(gains).Median, huge)
		s.between("the largest growth rate", 0.01, slices.Max(growth), huge)
	}},
	"rbs/4": {"method=harmonic,rbs-coupled,rbs-damped", func(s shown) {
		s.between("damped RbS's scatter", 0, width(s.dots("u2", "rbs-damped")), min(width(s.dots("u2", "harmonic")), width(s.dots("u2", "rbs-coupled"))))
	}},

	"outliers/1": {test: func(s shown) {
		all, box := s.series("seeds-u2", "harmonic").X, s.dots("u2", "harmonic")
		s.between("the furthest, in boxes", 5, max(slices.Max(all)-box.Q3, box.Q1-slices.Min(all))/width(box), huge)
		s.showsEveryDot("seeds-u2")
	}},
	"outliers/2": {test: func(s shown) {
		s.between("the ratio of the scales", 5, s.figure("fields-harmonic").Field.Limit/s.figure("fields-harmonic-ls").Field.Limit, huge)
	}},
	"outliers/3": {"method=harmonic-ls", func(s shown) {
		for _, v := range s.series("seeds-u2", "harmonic-ls").X {
			s.between("a seed over the median", 2.0/3, v/s.dots("u2", "harmonic-ls").Median, 4.0/3)
		}
	}},

	// The three steps before the last show one case, so one computation serves them.
	"verdict/1": {"method=harmonic-ls,rbs,harmonic,nilss,response&figure=seeds,curve", func(s shown) {
		s.says("over 21176 time units") // at each of 17 values, against 1000 for ten seeds
		verdicts := s.Sections[0].Board.Rows[1:]
		if text := fmt.Sprint(verdicts[0].Notes); !strings.Contains(text, "d⟨u⟩/dc differs") || !strings.Contains(text, "d⟨u²⟩/dc agrees") {
			s.Errorf("harmonic-ls: %s", text)
		}
		if text := fmt.Sprint(verdicts[1].Notes); !strings.Contains(text, "d⟨u²⟩/dc cannot be judged") {
			s.Errorf("rbs: %s", text)
		}
		for _, method := range []string{"harmonic-ls", "harmonic", "nilss"} {
			s.between(method+" over the true slope", 1.06, s.dots("u", method).Median/s.dots("u", "response").Median, 1.14)
		}
	}},
	"verdict/4": {test: func(s shown) { s.says("This average is rough", "d⟨z⟩/dρ has no slope") }},

	"modes/1": {test: func(s shown) {
		gains := s.figure("gains-values").Series[0].Y
		s.between("the tenth gain over the first", 0, gains[9]/gains[0], 0.1)
	}},
	"modes/2": {test: func(s shown) {
		s.between("the truncated slope", -0.1, last(s.y("gains-truncated-u", "truncated")), 0.1)
	}},
	"modes/3": {"figure=band", func(s shown) {
		sums := s.y("band-harmonic", "harmonic")
		s.between("the steady part's share", 2.0/3, sums[0]/last(sums), 1)
	}},

	"modes/4": {"averaging=60000", func(s shown) {
		truth, own := s.y("adjoint-push", "response"), s.y("adjoint-push", "harmonic")
		s.between("the prediction's likeness to the truth", -1, likeness(own, truth), -0.3)
	}},

	"push/1": {"figure=along", func(s shown) {
		curve := s.series("along-strength", "long average")
		s.between("⟨x⟩ without a push", -0.5, curve.Y[slices.Index(curve.X, 0)], 0.5)
		s.between("⟨x⟩ at the most negative strength", -huge, curve.Y[0], -4)
		s.between("⟨x⟩ at the lesson's strength", 1, s.y("along-strength", "your push")[0], 4)
	}},
	"push/2": {"figure=scores", func(s shown) {
		s.between("the true slope", 0.4, s.series("scores-seeds", "response").X[0], 0.6)
		for _, slope := range s.series("scores-seeds", "harmonic-ls").X {
			s.between("a seed's slope", -0.15, slope, 0.1)
		}
	}},
	"push/4": {"figure=along&method=response&averaging=1000", func(s shown) {
		curve := s.series("along-strength", "long average")
		calm := curve.Y[slices.Index(curve.X, 0)]
		s.between("⟨u²⟩ under the small push", 0, s.y("along-strength", "your push")[0], calm-0.1)
		s.between("⟨u²⟩ under the strongest", calm+0.1, last(curve.Y), huge)
	}},
	// One measured map serves this step and the one before, and the hint of the adjoint's step.
	"push/5": {test: func(s shown) {
		truth, damped := s.y("map-where", "response"), s.y("map-where", "rbs-damped")
		s.between("the map in the middle", -huge, truth[len(truth)/2], -1)
		s.between("shadowing's map over the truth", 0, floats.Norm(s.y("map-where", "harmonic-ls"), 2)/floats.Norm(truth, 2), 0.2)
		s.between("damped RbS's likeness to it", 0.9, likeness(damped, truth), 1)
		one := show(s.T, "lesson=modes&step=4&via=rbs-damped&averaging=1000").y("adjoint-push", "rbs-damped")
		s.between("that of one seed", 0.7, likeness(one, truth), 1)
		slope := s.series("scores-seeds", "response").X[0]
		steepness := func(s shown) float64 { return study.Summarize(s.series("scores-seeds", "rbs-damped").X).Median / slope }
		s.between("damped RbS over the truth", 0.35, steepness(s), 0.65)
		tuned := show(s.T, "lesson=push&step=5&nu=4&figure=scores&method=rbs-damped&averaging=1000")
		s.between("that at ν = 4", 0.85, steepness(tuned), 1.15)
	}},

	"trust/2": {test: func(s shown) {
		all, box := s.series("seeds-u2", "harmonic").X, s.dots("u2", "harmonic")
		s.between("the furthest, in boxes", 5, max(slices.Max(all)-box.Q3, box.Q1-slices.Min(all))/width(box), huge)
		s.showsEveryDot("seeds-u2")
	}},
	"trust/3": {test: func(s shown) { s.says("Raise q", "Raise T") }},
	"trust/4": {"method=harmonic-ls,rbs,rbs-damped,response", func(s shown) {
		truth := s.dots("u2", "response").Median
		s.between("harmonic-ls", 0.8, s.dots("u2", "harmonic-ls").Median/truth, 1.2)
		s.between("RbS", -huge, max(s.dots("u2", "rbs").Median, s.dots("u2", "rbs-damped").Median)/truth, 0.5)
	}},

	"equations/1": {test: func(s shown) { s.between("the slope", 0.999, s.dots("x", "harmonic-ls").Median, 1.001) }},
	"equations/2": {"figure=seeds", func(s shown) {
		s.between("shadowing", 0.1105, s.dots("x2", "harmonic-ls").Median, 0.1115)
		s.between("the long averages", 0.1105, s.dots("x2", "response").Median, 0.1118)
	}},
	"equations/3": {"figure=seeds&method=rbs", func(s shown) { s.chaotic() }},
	"equations/4": {"figure=seeds", func(s shown) {
		s.chaotic()
		s.between("shadowing over the true slope", 0, s.dots("x", "harmonic-ls").Median/s.dots("x", "response").Median, 0.9)
	}},

	"references": {"figure=seeds", func(s shown) {
		for _, method := range []string{"harmonic", "mss", "nilss"} {
			s.between(method, 0.97, s.dots("u", method).Median/s.dots("u", "mss").Median, 1.03)
			s.between(method+" over fd", 1, s.dots("u", method).Median/s.dots("u", "fd").Median, huge)
		}
	}},
	"wrt-a": {"figure=seeds", func(s shown) {
		truth := s.dots("u2", "fd").Median
		s.between("harmonic", 2.0/3, s.dots("u2", "harmonic").Median/truth, 4.0/3)
		s.between("RbS", -huge, max(s.dots("u2", "rbs").Median, s.dots("u2", "rbs-damped").Median)/truth, 0.5)
		var warned float64
		must(fmt.Sscanf(s.Sections[0].Board.Rows[0].Alert, "⚠ %g of", &warned))
		s.between("seeds with a warning", 11, warned, 20)
	}},
	"iterations": {"figure=methods,fields", func(s shown) {
		s.says("rbs has no result: the iteration diverged")
		s.between("GMRES's residual", 0, last(s.y("methods-residuals", "rbs-gmres")), 1e-9)
	}},
	"steady": {"figure=seeds", func(s shown) {
		s.between("harmonic over fd", 0.999, s.dots("u2", "harmonic").Median/s.dots("u2", "fd").Median, 1.001)
	}},
	"lorenz": {"figure=seeds,methods", func(s shown) {
		s.between("harmonic", 1.01, s.dots("z", "harmonic").Median, 1.03)
		s.between("mss", 1.01, s.dots("z", "mss").Median, 1.03)
		s.between("the mean of v", 0, s.y("methods-mean", "harmonic")[2], 0.5)
	}},
	"sweep-T": {"over=T=10,100", func(s shown) {
		distance := s.y("sweep-difference-u", "harmonic")
		s.between("the fall", 3, distance[0]/distance[1], huge)
	}},
	"sweep-q": {"method=harmonic", settlesInQ},
	"sweep-L": {"over=L=32,64,128&method=rbs&runs=1", func(s shown) {
		if counts := s.figure("sweep-positive").Series[0].Y; !(counts[0] < counts[1] && counts[1] < counts[2]) {
			s.Errorf("the counts are %v", counts)
		}
	}},
	"sweep-a": {"over=a=1", func(s shown) {
		for _, method := range []string{"rbs", "rbs-damped"} {
			s.between(method, -huge, s.y("sweep-u2", method)[0]/s.y("sweep-u2", "harmonic")[0], 0.5)
		}
	}},
	"fig-singular-values": {test: func(s shown) {
		for _, gains := range s.figure("gains-values").Series {
			s.between("the fall at "+gains.Name, 100, gains.Y[0]/last(gains.Y), huge)
		}
	}},
	"fig-truncation": {test: func(s shown) {
		s.between("the truncated slope", -0.2, last(s.y("gains-truncated-u", "truncated")), 0.2)
	}},
	"fig-rbs": {"over=c=0.6&method=rbs,rbs-damped", func(s shown) {
		plain, damped := s.series("sweep-u2", "rbs"), s.series("sweep-u2", "rbs-damped")
		s.between("the ratio of the scatters", 5, (plain.High[0]-plain.Low[0])/(damped.High[0]-damped.Low[0]), huge)
	}},
	"fig-gains": {test: func(s shown) {
		peak := func(s shown) float64 {
			return s.series("gains-plain", "σ1").X[floats.MaxIdx(s.y("gains-plain", "σ1"))]
		}
		s.between("the peak's move", 0.005, math.Abs(peak(s)-peak(show(s.T, "preset=fig-gains&embed=figure&seed=2"))), huge)
	}},
	"fig-mean-forcing": {"figure=shapes", func(s shown) {
		fromWall := func(name string) float64 {
			y := s.y("shapes-mode", name)
			i := floats.MaxIdx(floats.MulTo(make([]float64, len(y)), y, y))
			return float64(min(i, len(y)-1-i))
		}
		s.between("the forcing's peak", 0, fromWall("mean ∂f/∂c"), 3)
		s.between("the optimal one's", 4, fromWall("forcing Φ"), huge)
	}},
}

// sharedClaims lists the texts whose claims another's test covers.
var sharedClaims = []string{"verdict/2", "verdict/3", "trust/1", "push/3"}

func (s shown) chaotic() {
	if text := s.Sections[0].Text; !strings.HasPrefix(text, "The flow is chaotic.") {
		s.Errorf("the page says %q", text)
	}
}

var ownLibrary = sync.OnceValue(func() content.Library { return must(site.Library(sources)) })

func show(t *testing.T, fragment string) shown {
	state, _ := link.Open(ownLibrary(), fragment)
	return shown{t, must(view.NewPlan(state, 0)).Compute(t.Context(), 1, nil, func(float64) {})}
}

func TestWhatLessonsAndPresetsClaimIsWhatTheyShow(t *testing.T) {
	library, starts := ownLibrary(), map[string]string{}
	for _, preset := range library.Presets {
		starts[preset.ID] = "embed=figure&preset=" + preset.ID
	}
	for _, lesson := range library.Lessons {
		for i := range lesson.Steps {
			starts[fmt.Sprintf("%s/%d", lesson.ID, i+1)] = fmt.Sprintf("lesson=%s&step=%d", lesson.ID, i+1)
		}
	}
	if want := len(claims) + len(withoutNumbers) + len(sharedClaims); len(starts) != want {
		t.Errorf("there are %d texts, and %d are accounted for", len(starts), want)
	}
	for name, start := range starts {
		c, tested := claims[name]
		if !tested && !slices.Contains(slices.Concat(withoutNumbers, sharedClaims), name) {
			t.Errorf("%s has no test of its claims", name)
		}
		if tested {
			t.Run(name, func(t *testing.T) {
				t.Parallel()
				c.test(show(t, start+"&"+c.only))
			})
		}
	}
}
