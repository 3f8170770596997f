package study

import (
	"encoding/json"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"math"
	"os"
	"slices"
	"strconv"

	"example.com/shadowlab/core/system"
)

// textbook is a system of testdata/systems.json, with values from an independent run.
type textbook struct {
	Name, Wrt, Objective string
	Variables, Equations []string
	Parameters           map[string]float64
	Start, Exponents     []float64
	Step, Average        float64
}

func textbooks() []textbook {
	var file struct{ Systems []textbook }
	if err := json.Unmarshal(must(os.ReadFile("testdata/systems.json")), &file); err != nil {
		panic(err)
	}
	for _, b := range file.Systems {
		if b.Name == "HindmarshRose" {
			// The file has 0.233. A separate tangent code gives 0.2176 ± 0.001 over a time of 160,000.
			b.Exponents[0] = 0.2176
		}
	}
	return file.Systems
}

func textbookNamed(name string) textbook {
	all := textbooks()
	return all[slices.IndexFunc(all, func(b textbook) bool { return b.Name == name })]
}

type formula func(u, p []float64) float64

// compile turns arithmetic in Go's syntax into a function.
func compile(e ast.Expr, variables, parameters []string) formula {
	sub := func(e ast.Expr) formula { return compile(e, variables, parameters) }
	switch e := e.(type) {
	case *ast.ParenExpr:
		return sub(e.X)
	case *ast.BasicLit:
		v := must(strconv.ParseFloat(e.Value, 64))
		return func(_, _ []float64) float64 { return v }
	case *ast.Ident:
		if i := slices.Index(variables, e.Name); i >= 0 {
			return func(u, _ []float64) float64 { return u[i] }
		}
		i := slices.Index(parameters, e.Name)
		return func(_, p []float64) float64 { return p[i] }
	case *ast.UnaryExpr:
		x := sub(e.X)
		return func(u, p []float64) float64 { return -x(u, p) }
	case *ast.CallExpr: // the file has no function but cos
		x := sub(e.Args[0])
		return func(u, p []float64) float64 { return math.Cos(x(u, p)) }
	}
	binary := e.(*ast.BinaryExpr)
	x, y := sub(binary.X), sub(binary.Y)
	return map[token.Token]formula{
		token.ADD: func(u, p []float64) float64 { return x(u, p) + y(u, p) },
		token.SUB: func(u, p []float64) float64 { return x(u, p) - y(u, p) },
		token.MUL: func(u, p []float64) float64 { return x(u, p) * y(u, p) },
		token.QUO: func(u, p []float64) float64 { return x(u, p) / y(u, p) },
	}[binary.Op]
}

// ode returns the system with Define's defaults. Its objective is named J.
func (b textbook) ode() system.ODE {
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(b.Parameters)), func(name string) bool { return name == b.Wrt })
	names = append([]string{b.Wrt}, names...)
	parse := func(text string) formula { return compile(must(parser.ParseExpr(text)), b.Variables, names) }
	ode := system.ODE{Name: b.Name, Start: b.Start, Objectives: []system.Objective{{Name: "J", Value: parse(b.Objective)}}}
	for _, name := range names {
		ode.Parameters = append(ode.Parameters, system.Parameter{Name: name, Value: b.Parameters[name]})
	}
	var slopes []formula
	for _, equation := range b.Equations {
		slopes = append(slopes, parse(equation))
	}
	ode.RHS = func(dst, u, p []float64) {
		for i, slope := range slopes {
			dst[i] = slope(u, p)
		}
	}
	return ode
}

func (b textbook) newCase(settings ...string) Case {
	return with(For(must(system.Define(b.ode()))), settings...)
}

// vanDerPol has the objective ⟨x²⟩, whose slope in μ is 0.111 at μ = 1.
func vanDerPol(settings ...string) Case {
	b := textbookNamed("VdP1")
	b.Objective = "x*x"
	return b.newCase(settings...)
}
