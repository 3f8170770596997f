package view

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/shadowlab/app/internal/job"
	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/app/internal/plot"
	"example.com/shadowlab/core/study"
)

// These spellings reach the settings of a push, whatever the system's parameters are called.
const (
	PushSetting, PushedSetting, StrengthSetting = "s.push", "s.pushed", "s.strength"
	NoPush                                      = "none"
)

const (
	pushColor plot.Color = "#cf45c4"
	// padPoints is the fewest values in a drawing on a grid.
	padPoints = 33
)

var pushView = View{
	Name: "push", Title: "Push", Question: "Push the flow. Who predicts what happens?",
	Stage: true, Check: checkPush, Cost: pushCost,
	Sections: []section{
		{"live", "The flow, under your push", nil, buildLive},
		{"map", "Where a push changes the average, by long runs", nil, buildMap},
		{"along", "The average against the strength", nil, buildAlong},
		{"scores", "The slope for a small push", nil, buildScores},
	},
}

// HasPush says whether a case has a push, of whatever strength.
func HasPush(c study.Case) bool { return c.Get(PushSetting) != NoPush }

// StrengthName returns the name of the parameter that is the strength of a case's push, or "".
func StrengthName(c study.Case) string {
	setting, _ := c.Setting(StrengthSetting)
	return setting.Parameter
}

// Strength returns that of a case's push, or zero.
func Strength(c study.Case) float64 {
	if !HasPush(c) {
		return 0
	}
	return c.Parameters[len(c.Parameters)-1]
}

func isPushed(c study.Case) bool { return Strength(c) != 0 }

// pushedField returns the index of the field that is pushed. Named variables count as one.
func (p *Plan) pushedField() int { return max(0, slices.Index(p.plotted(), p.Case.Get(PushedSetting))) }

// Shape returns the values of a push's text, or zeros if it has none. On a grid they are enough to draw with.
func Shape(c study.Case, text string) (values []float64) {
	for part := range strings.SplitSeq(text, ":") {
		v, _ := strconv.ParseFloat(part, 64)
		values = append(values, v)
	}
	switch layout := c.Layout(); {
	case layout.HasGrid():
		for values = append(values, values[:max(0, 2-len(values))]...); len(values) < padPoints; {
			for i := len(values) - 1; i > 0; i-- { // halving each piece keeps the shape
				values = slices.Insert(values, i, (values[i-1]+values[i])/2)
			}
		}
	case text == NoPush && layout.Positions() != nil:
		values = make([]float64, layout.Nodes)
	case text == NoPush:
		values = make([]float64, len(layout.Fields)-layout.Phases)
	}
	return values
}

// ShapeText is the reverse of Shape, to the digits that a hand can draw.
func ShapeText(values []float64) string {
	if slices.Min(values) == 0 && slices.Max(values) == 0 {
		return NoPush
	}
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = strconv.FormatFloat(plot.Rounded(v, 3)+0, 'g', -1, 64)
	}
	return strings.Join(texts, ":")
}

// withCalm finds the plan's case without its push.
func (p *Plan) withCalm() error {
	c := p.Case
	err := c.Set(PushSetting, NoPush)
	p.calm = newPoint(c, 0)
	return errors.Join(err, p.checkObjective())
}

// Scored returns the methods of the Push view's scoreboard, where long runs always check the others.
func (p *Plan) Scored() []string { return including(p.Case.Methods, streaming) }

func checkPush(p *Plan) error {
	if p.base.File != 0 {
		return errors.New("the Push view runs the flow itself, so it cannot use a file; close the file first")
	}
	if HasPush(p.Case) {
		c := p.Case
		c.Parameters, c.Methods = slices.Clone(c.Parameters), p.Scored()
		c.Parameters[len(c.Parameters)-1], c.Wrt = 0, StrengthName(c)
		p.slight = newPoint(c, 0)
		return p.withCalm()
	}
	needsPush := func(s section) bool { return s.id == "along" || s.id == "scores" }
	if p.sections = slices.DeleteFunc(p.sections, needsPush); len(p.sections) == 0 {
		return errors.New("these plots are about a push; set one, such as push=0:1:0")
	}
	return p.withCalm()
}

// pushCost counts what the visitor waits for, which is a first rough map. The rest comes while they play.
func pushCost(p *Plan, c study.Case) (int64, float64) {
	c.Methods = p.Scored()
	return p.everySeed(c)
}

// probed returns what one of the engine's functions makes of the long runs of a case so far, and whether it has
// them all. what names the function, with its arguments.
func probed[T any](b *builder, at point, what string, of func(func(study.Probe) *study.Probed) (T, bool)) (T, bool) {
	type outcome struct {
		result   T
		complete bool
		failure  string
	}
	r := at.bare
	r.Kind, r.Objective = job.Probe, what
	found := job.Digest(b.store, r, func(ask func(job.Request) *job.Reply) (o outcome) {
		r.Objective = ""
		o.result, o.complete = of(func(probe study.Probe) *study.Probed {
			r.Probe = probe
			reply := ask(r)
			if reply == nil {
				return nil
			}
			o.failure = cmp.Or(o.failure, reply.Error)
			return reply.Probed
		})
		return o
	})
	if found.failure != "" {
		b.fail(found.failure)
	}
	return found.result, found.complete
}

// pushMap returns the measured map, which is shared and must not be changed.
func (b *builder) pushMap() (m *study.MapResult, complete bool) {
	return probed(b, b.calm, "map", func(taken func(study.Probe) *study.Probed) (*study.MapResult, bool) {
		return b.calm.c.Map(0, taken)
	})
}

// slopes returns the methods' slopes for the plan's shape. They wait for a search, which needs the workers.
func (b *builder) slopes() *study.Result {
	if b.page.seeking {
		return &study.Result{}
	}
	return job.Digest(b.store, link.CaseText(b.slight.c), b.slight.collect)
}

// seek takes the steps towards the best push: its shape from the map, and then its strength from long runs along that.
func (b *builder) seek() {
	objective, raise := b.ChosenObjective(), b.Best == link.Raise
	switch {
	case b.Best == link.Off:
	case !HasPush(b.Case):
		m, complete := b.pushMap()
		if b.Text = "The best push will take its shape from the map, once that is measured."; !complete {
			return
		}
		push, found := m.Steepest(objective, raise)
		if b.Text = "Long runs find no push that changes " + b.average(objective) + " in proportion."; found {
			b.Text, b.page.Next = "", study.Assignment{Name: PushSetting, Value: push}
		}
	default:
		best, complete := probed(b, b.slight, b.Best+" "+objective, func(taken func(study.Probe) *study.Probed) (study.Best, bool) {
			return b.slight.c.Best(objective, raise, taken)
		})
		if b.Text, b.page.seeking = "Long runs are looking for the best strength of this shape.", !complete; !complete {
			return
		}
		if !best.Confirmed {
			best.Strength = 0
		}
		if b.Text = typography.Replace(best.Text); best.Strength != Strength(b.Case) {
			b.page.Next = study.Assignment{Name: StrengthSetting, Value: fmt.Sprint(best.Strength)}
		}
	}
}

// measured returns the series of a measured map, with two standard errors, or none if it has not come yet.
func (b *builder) measured(m *study.MapResult, complete bool) []plot.Series {
	if m.Error != "" {
		b.fail("the map could not be measured: " + m.Error)
	}
	found, ok := m.Measured[b.ChosenObjective()]
	if !ok {
		return nil
	}
	s := b.mapSeries(streaming, m, found.Value)
	switch s.Color, s.Width, s.Label = plot.Ink, max(s.Width, 2.6), "Measured"; {
	case !complete:
		s.Label = "Measured so far"
	case !found.Confirmed:
		s.Label = "Measured, not confirmed"
	}
	if complete { // before that they come and go, and the legend says enough
		b.Warnings = append(b.Warnings, b.warnings("", m.Findings...)...)
	}
	for i, v := range found.Value {
		s.Low, s.High = append(s.Low, v-2*found.StdErr[i]), append(s.High, v+2*found.StdErr[i])
	}
	s.Band = b.HasContours()
	return []plot.Series{s}
}

func (b *builder) mapSeries(method string, m *study.MapResult, values []float64) plot.Series {
	if b.HasContours() {
		return methodSeries(method, plot.Line, m.X, values)
	}
	s := methodSeries(method, plot.Dots, steps(1, 1, len(values)), values)
	s.Width = 4.5
	return s
}

func buildMap(b *builder) {
	m, complete := b.pushMap()
	var predictions []study.Prediction
	methods, r := methodsThat(b.Case.Methods, func(m study.Method) bool { return m.HasFields && !m.Unbounded }), b.calm.base
	for r.Kind = job.Predict; r.Seed < b.Case.Seed+b.Case.Runs; r.Seed++ {
		for _, r.Methods = range methods {
			if reply := b.ask(r); reply != nil {
				predictions = append(predictions, *reply.Prediction)
			}
		}
	}
	truth := b.measured(m, complete)
	if truth == nil {
		return
	}
	m = new(*m)
	m.Compare(predictions)
	objective := b.ChosenObjective()
	f := b.profile("Where a push changes the average of "+b.Symbol(objective), "slope",
		"Above zero, a small push raises it. Grey is the error. "+m.Resolution)
	f.Series, f.Marks, f.Staged = truth, []plot.Mark{horizontal("", plot.Faint, 0)}, b.Live
	signs := map[study.VerdictKind]string{study.Agrees: " ✓", study.Differs: " ✗", study.Unknown: " ?", study.Rough: " ?"}
	for i, method := range methods {
		if predicted, ok := m.Methods[method][objective]; ok {
			s := b.mapSeries(method, m, predicted.Median)
			if s.Label += signs[m.Verdict[method][objective].Kind]; s.Style == plot.Dots {
				s.Width = 6 - 3.5*float64(i)/float64(len(methods)) // so that one shows around the next
			}
			f.Series = append(f.Series, s)
		}
		if failed := m.Failed[method]; failed > 0 {
			b.Warnings = append(b.Warnings, methodTitle(method)+" has no map on "+plural(failed, "seed")+".")
		}
	}
	b.add("where", tamed(f, 0))
}

func buildAlong(b *builder) {
	curve, _ := probed(b, b.slight, "along", b.slight.c.Along)
	if len(curve.Values) < 2 {
		return
	}
	objective, x := b.ChosenObjective(), curve.Values
	line := plot.Series{Name: "long average", Width: 2.2, X: x, Y: curve.Average[objective], Band: true}
	for i, mean := range line.Y {
		line.Low = append(line.Low, mean-2*curve.StdErr[objective][i])
		line.High = append(line.High, mean+2*curve.StdErr[objective][i])
	}
	f := b.add("strength", plot.Figure{
		Title: "The average of " + b.Symbol(objective) + ", against the strength", Staged: b.Live, Bare: b.Staged(),
		X: plot.Axis{Label: "strength"}, Y: padded(plot.Axis{Label: b.average(objective)}, slices.Min(line.Low), slices.Max(line.High)),
		Series: []plot.Series{line},
	})
	// The curve is known at its Values, and is drawn straight between them.
	at := func(strength float64) float64 {
		i, _ := slices.BinarySearch(x, strength)
		if i = max(1, i); strength < x[0] || i == len(x) {
			return math.NaN()
		}
		return line.Y[i-1] + (line.Y[i]-line.Y[i-1])*(strength-x[i-1])/(x[i]-x[i-1])
	}
	reach, slopes := (x[len(x)-1]-x[0])/6, b.slopes()
	for _, method := range b.Case.Methods {
		if s := slopes.Summary[method][objective]; s.Count > 0 && method != streaming && !unbounded(method) {
			ends := []float64{max(x[0], -reach), min(x[len(x)-1], reach)}
			f.Series = append(f.Series, methodSeries(method, plot.Dashed, ends,
				mapped(ends, func(strength float64) float64 { return at(0) + s.Median*strength })))
		}
	}
	if len(f.Series) > 1 {
		f.Caption = " Dashes are the methods' slopes."
	}
	if own := Strength(b.Case); math.IsNaN(at(own)) {
		f.Caption = "Your strength lies beyond the long runs." + f.Caption
	} else {
		f.Caption = "In long runs your push changes it by about " + plot.Number(at(own)-at(0), 1) + "." + f.Caption
		f.Series = append(f.Series, dot("your push", pushColor, plot.Point{X: own, Y: at(own)}, 6))
	}
}

func buildScores(b *builder) {
	slight := *b.Plan
	slight.point, slight.Case, slight.objectives = b.slight, b.slight.c, []string{b.ChosenObjective()}
	b = &builder{&slight, b.Section, b.store, b.page}
	result := b.slopes()
	if b.reportFailures(result); result.Empty() {
		return
	}
	b.add("seeds", b.dotPlot(result, b.objectives[0]))
	b.scoreboard(result)
	if b.Board.Title, b.Board.Aside = "Slope for a small push", ""; b.Staged() { // the plot above has the lines
		b.Board.Strips, b.Board.Columns = false, []string{""}
	}
}
