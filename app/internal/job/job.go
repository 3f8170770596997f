// Package job is the unit of work behind a view: a Request, the Executor that
// answers it, and a Store of the replies. In a browser the executors are in
// workers; on the command line they are in goroutines.
package job

import (
	"strings"

	"example.com/shadowlab/core/study"
)

// Kind says what a Request asks for.
type Kind int

// The kinds of request, each with the fields of Reply that it sets.
const (
	Numbers   Kind = iota // Seed
	Fields                // Seed, Grids[U], Last, Solutions
	Means                 // Means
	Forcing               // Grids[Force]
	Spectra               // Spectra
	Lyapunov              // Lyapunov
	Modes                 // Modes
	Shape                 // Grids[Force], Grids[Response]
	Gains                 // Gains
	Resolvent             // Resolvent
	Ranks                 // Ranks
	Adjoint               // Adjoint, Grids[Response]
	Archive               // Bytes
	Read                  // Case
	Probe                 // Seed, Probed
	Shadow                // Runs
	Pilot                 // Scales
	Follow                // Runs, with the three runs alone
	Run                   // Grids[Response]
	Predict               // Prediction
)

// Request is comparable, so that it is its own key in a Store.
type Request struct {
	Kind Kind
	// Case is the case as link.CaseText writes it, without what Seed and Methods
	// (a comma list) say.
	Case    string
	Seed    int
	Methods string
	// File, unless zero, stands for a trajectory that the user opened.
	File             int
	Count, Mode      int
	Omega, Nu, Delta float64
	// Length is that of a Lyapunov run.
	Length    float64
	Objective string
	// Start is that of a Run.
	Start [3]float64
	Probe study.Probe
	// Memory, unless zero, takes the place of link.MemoryLimit.
	Memory int64
}

// Trajectory returns what requests on the same trajectory have in common.
func (r Request) Trajectory() Request {
	return Request{Case: r.Case, Seed: r.Seed, File: r.File, Memory: r.Memory}
}

// As returns a request of another kind for the same trajectory and methods.
func (r Request) As(kind Kind) Request {
	other := r.Trajectory()
	other.Kind, other.Methods = kind, r.Methods
	return other
}

// Background says whether a request is one of many small ones, whose replies are
// not each worth a redraw.
func (r Request) Background() bool {
	return r.Kind == Numbers || r.Kind == Probe || r.Kind == Follow || r.Kind == Predict
}

// Pictures says whether a request's reply is the main picture of its view.
func (r Request) Pictures() bool { return r.Kind == Run || r.Kind == Fields || r.Kind == Shadow }

// MethodList returns the methods as a list.
func (r Request) MethodList() []string {
	return strings.FieldsFunc(r.Methods, func(c rune) bool { return c == ',' })
}

// The indices of Reply.Grids.
const (
	U = iota
	Force
	Response
)

// Reply is the answer to a Request, or its Error.
type Reply struct {
	Error string
	// Size is that of the message in which the reply came from a worker, if it did.
	Size int

	Seed      study.SeedResult
	Grids     [3]Panels
	Solutions map[string]Solution
	Means     *Profiles
	Spectra   *study.Spectra
	Lyapunov  *study.Lyapunov
	Modes     *study.HarmonicModes
	Gains     *study.GainCurve
	Resolvent *study.ResolventModes
	Ranks     map[string][]float64
	Adjoint   *study.Adjoint
	Probed    *study.Probed
	Runs      *Runs
	Bytes     []byte
	// Prediction is one method's map, and Last the trajectory's last state.
	Prediction *study.Prediction
	Last       []float64
	// Case is the request's case with what a file has fixed.
	Case string
	// Scales is the setting of that name.
	Scales string
}

// Solution is one method's fields, made ready to plot.
type Solution struct {
	V Panels
	// Mean is the time mean of v, as a state.
	Mean []float64
	// Size is v's root mean square, and Eta is η, at each of the Times.
	Times, Size, Eta      []float64
	Integrand, ByHarmonic map[string][]float64
}

// Profiles holds time means, each as a state.
type Profiles struct {
	U, Square, Forcing []float64
	V                  map[string][]float64
}
