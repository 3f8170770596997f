package view

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"example.com/shadowlab/app/internal/job"
	"example.com/shadowlab/app/internal/plot"
	"example.com/shadowlab/core/study"
)

// builder builds one section.
type builder struct {
	*Plan
	*Section
	store *job.Store
	page  *Page
}

// ask returns the reply to a request if it has come and is not an error, which
// goes into the section.
func (b *builder) ask(r job.Request) *job.Reply {
	reply := b.store.Ask(r)
	if reply != nil && reply.Error != "" {
		b.fail(reply.Error)
		return nil
	}
	return reply
}

// about returns a request about the shown seed that involves no method.
func (p *Plan) about(kind job.Kind) job.Request {
	r := p.Request(kind)
	r.Methods = ""
	return r
}

func (b *builder) fail(message string) {
	message = Sentence(message)
	if b.page.Error = cmp.Or(b.page.Error, message); !slices.Contains(b.Errors, message) {
		b.Errors = append(b.Errors, message)
	}
}

// Sentence closes an error's text with a full stop, and capitalises it unless it
// may start with a setting's name.
func Sentence(message string) string {
	for _, word := range []string{"the ", "this ", "it ", "no ", "eddy "} {
		if strings.HasPrefix(message, word) {
			message = strings.ToUpper(word[:1]) + message[1:]
		}
	}
	return strings.TrimSuffix(message, ".") + "."
}

// report lists the methods' warnings and errors, each once.
func (b *builder) report(methods []string, results map[string]study.MethodResult) {
	var texts []string
	who := map[string][]string{}
	for _, method := range methods {
		if failure := results[method].Error; failure != "" {
			b.fail(method + " has no result: " + failure)
		}
		for _, text := range results[method].Warnings {
			if who[text] = append(who[text], method); len(who[text]) == 1 {
				texts = append(texts, text)
			}
		}
	}
	for _, text := range texts {
		if len(who[text]) < len(methods) {
			text = strings.Join(who[text], ", ") + ": " + text
		}
		b.Warnings = append(b.Warnings, text)
	}
}

func (b *builder) add(id string, f plot.Figure) *plot.Figure {
	f.ID = b.ID + "-" + id
	b.Figures = append(b.Figures, &f)
	return &f
}

func (b *builder) keepOnly(id string) {
	only := slices.DeleteFunc(slices.Clone(b.Figures), func(f *plot.Figure) bool { return f.ID != id })
	if len(only) > 0 { // otherwise it has not come yet, or does not exist
		b.Figures, b.Tables = only, nil
	}
}

func (p *Plan) gridded() bool { return p.Case.Dx != 0 }

// size returns the length of the state.
func (p *Plan) size() int { return StateSize(p.Case) }

// StateSize returns the length of the state of a built-in system.
func StateSize(c study.Case) int {
	if c.Dx == 0 {
		return len(c.Objectives()) // Lorenz's objectives are its components
	}
	return int(math.Round(c.L/c.Dx)) - 1
}

// wrt returns the parameter that the sensitivities are by.
func (p *Plan) wrt() string {
	if p.Case.Wrt == "all" {
		return p.parameters()[0]
	}
	return p.Case.Wrt
}

func (p *Plan) parameters() []string { return Parameters(p.Case) }

// Parameters returns the names of a case's parameters.
func Parameters(c study.Case) []string {
	settings := c.Settings()
	choices := settings[slices.IndexFunc(settings, func(s study.Setting) bool { return s.Name == "wrt" })].Choices
	return choices[:len(choices)-1]
}

func (p *Plan) number(name string) float64 {
	v, _ := strconv.ParseFloat(p.Case.Get(name), 64)
	return v
}

var symbols = map[string]string{"u2": "u²", "rho": "ρ", "sigma": "σ", "beta": "β", "nu": "ν"}

// Symbol returns how a setting or an objective is printed.
func Symbol(name string) string { return cmp.Or(symbols[name], name) }

func average(objective string) string { return "⟨" + Symbol(objective) + "⟩" }

func (p *Plan) derivative(objective string) string {
	return "d" + average(objective) + "/d" + Symbol(p.wrt())
}

func (p *Plan) forcingLabel() string { return "∂f/∂" + Symbol(p.wrt()) }

var allMethods = study.Methods()

func methodIndex(name string) int {
	return slices.IndexFunc(allMethods, func(m study.Method) bool { return m.Name == name })
}

func methodInfo(name string) study.Method { return allMethods[methodIndex(name)] }

// MethodColor returns the colour that a method has everywhere.
func MethodColor(name string) plot.Color { return plot.Palette(methodIndex(name)) }

func methodSeries(method string, style plot.Style, x, y []float64) plot.Series {
	return plot.Series{Name: method, Color: MethodColor(method), Style: style, X: x, Y: y}
}

// shade returns a colour for series that are not methods.
func shade(i int) plot.Color {
	shades := []plot.Color{plot.Ink, "#a6761d", "#17a2a2", "#b5519c", "#7f9c2a", "#7c8db5"}
	return shades[i%len(shades)]
}

func steps(first, step float64, count int) []float64 {
	values := make([]float64, count)
	for i := range values {
		values[i] = first + float64(i)*step
	}
	return values
}

func mapped[T any](values []T, f func(T) float64) []float64 {
	out := make([]float64, len(values))
	for i, v := range values {
		out[i] = f(v)
	}
	return out
}

var inf = math.Inf(1)

func horizontal(name string, color plot.Color, y float64) plot.Mark {
	return plot.Mark{Name: name, Color: color, X0: -inf, X1: inf, Y0: y, Y1: y}
}

func vertical(name string, color plot.Color, x float64) plot.Mark {
	return plot.Mark{Name: name, Color: color, X0: x, X1: x, Y0: -inf, Y1: inf}
}

// profile returns a figure for functions of x, or of the component without a grid.
func (p *Plan) profile(title, label, caption string) plot.Figure {
	f := plot.Figure{Title: title, Caption: caption, X: plot.Axis{Label: "x", Max: p.Case.L}, Y: plot.Axis{Label: label}}
	if !p.gridded() {
		f.X = plot.Axis{Label: "component (1 = x, 2 = y, 3 = z)"}
	}
	return f
}

// along returns a series with one value for each node.
func (p *Plan) along(name string, color plot.Color, values []float64) plot.Series {
	if !p.gridded() {
		return plot.Series{Name: name, Color: color, Style: plot.DotsAndLine, X: steps(1, 1, len(values)), Y: values}
	}
	return plot.Series{Name: name, Color: color, X: steps(p.Case.Dx, p.Case.Dx, len(values)), Y: values}
}

// tamed keeps the first series of a figure readable beside one that is far larger.
func tamed(f plot.Figure) plot.Figure {
	low, high := slices.Min(f.Series[0].Y), slices.Max(f.Series[0].Y)
	low, high = low-1.5*(high-low), high+1.5*(high-low)
	var wild []string
	for _, s := range f.Series {
		if slices.Max(s.Y)-slices.Min(s.Y) > 2*(high-low) && high-low > 1e-9 {
			wild = append(wild, s.Name)
		}
	}
	if wild != nil {
		f.Y.Min, f.Y.Max = low, high
		f.Caption += " Off the scale in places: " + strings.Join(wild, ", ") + "."
	}
	return f
}

// field adds contours of a grid, or without positions a time series of each component.
func (b *builder) field(id, title, label, caption string, g plot.Grid) *plot.Figure {
	f := plot.Figure{Title: title, Caption: caption}
	if b.gridded() {
		f.X, f.Y = plot.Axis{Label: "x"}, plot.Axis{Label: "t"}
		f.Field = &plot.Field{Grid: g, Label: label, Limit: plot.Limit(g), Lines: b.Lines == "on"}
		return b.add(id, f)
	}
	rows, _ := g.Values.Dims()
	f.X, f.Y = plot.Axis{Label: "t"}, plot.Axis{Label: label}
	for i, name := range b.objectives {
		f.Series = append(f.Series, plot.Series{Name: name, Color: shade(i), X: steps(0, g.DT, rows), Y: mat.Col(nil, i, g.Values)})
	}
	return b.add(id, f)
}

func (p *Plan) arguments() string {
	if p.gridded() {
		return "(x, t)"
	}
	return "(t)"
}

func plural(count int, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", count, noun)
}
