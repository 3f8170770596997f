package job

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/app/internal/runfile"
	"example.com/shadowlab/core/study"
)

// A factorisation stays beside another seed's only if it takes under one part in keptShare of the memory.
const keptShare = 16

// Executor answers one request at a time. It keeps the last trajectory that it
// was asked about, with its factorisation.
type Executor struct {
	session *study.Session
	holds   Request
	// file holds the trajectory with the number fileID.
	file   study.Case
	fileID int
}

// File opens the trajectory that a request's File stands for.
type File func() (r io.Reader, name string)

// Do answers a request, and reports the fraction done. file may be nil if the
// request has none.
func (e *Executor) Do(ctx context.Context, r Request, file File, report func(float64)) *Reply {
	reply := &Reply{}
	if err := e.answer(ctx, r, file, reply, report); err != nil {
		return &Reply{Error: err.Error()}
	}
	return reply
}

func (e *Executor) resolve(r Request, file File) (study.Case, error) {
	state, faults := link.Parse(r.Case)
	if faults != nil {
		return study.Case{}, errors.New(faults[0])
	}
	c := state.Case
	c.Seed, c.Runs, c.Workers, c.MemoryLimit = r.Seed, 1, 1, cmp.Or(r.Memory, link.MemoryLimit)
	c.Methods = r.MethodList()
	if r.File == 0 {
		return c, nil
	}
	if r.File != e.fileID || r.Kind == Read {
		read := c
		if err := read.ReadTrajectory(file()); err != nil {
			return c, err
		}
		if e.file, e.fileID = read, r.File; r.Kind == Read {
			return read, nil // with the settings that the file has brought
		}
	}
	return c.WithTrajectoryOf(e.file), nil
}

func (e *Executor) answer(ctx context.Context, r Request, file File, reply *Reply, report func(float64)) (err error) {
	c, err := e.resolve(r, file)
	if err != nil {
		return err
	}
	within := func(lo, hi float64) context.Context {
		return study.WithProgress(ctx, func(fraction float64) { report(lo + fraction*(hi-lo)) })
	}
	switch r.Kind {
	case Pilot:
		if c, err = c.WithScales(within(0, 1)); err == nil {
			reply.Scales = c.Get(link.Scales)
		}
		return err
	case Read:
		reply.Case = link.CaseText(c)
		return c.Validate()
	case Numbers:
		// A session of its own would push out the one that is on show. Large factors must go even
		// so, since a worker's share of the memory has room for one case.
		if bytes, _ := c.Cost(); e.session != nil && bytes > c.MemoryLimit/keptShare {
			e.session.Close()
		}
		result, err := study.Run(within(0, 1), c)
		if result == nil || len(result.Runs) == 0 {
			return err
		}
		reply.Seed = result.Runs[0]
		return nil
	}
	if e.session == nil || e.holds != r.Trajectory() {
		if e.session != nil {
			e.session.Close()
		}
		if e.session, err = study.Open(within(0, 0.15), c); err != nil {
			return err
		}
		e.holds = r.Trajectory()
	}
	if r.Kind == Fields || r.Kind == Means {
		return e.solve(r, c, reply, within)
	}
	return e.inspect(within(0.15, 1), r, c, reply)
}

func (e *Executor) solve(r Request, c study.Case, reply *Reply, within func(lo, hi float64) context.Context) error {
	reply.Seed, reply.Solutions = e.session.Seed(), map[string]Solution{}
	methods := r.MethodList()
	for i, method := range methods {
		share := 0.85 / float64(len(methods))
		ctx := within(0.15+float64(i)*share, 0.15+float64(i+1)*share)
		result, _ := e.session.Solve(ctx, method) // the result holds the error
		if err := ctx.Err(); err != nil {
			return err
		}
		if result.Fields != nil {
			reply.Solutions[method] = newSolution(c, result.Fields)
		}
		result.Fields = nil
		reply.Seed.Methods[method] = result
	}
	u := e.session.Trajectory()
	if r.Kind == Fields {
		reply.Grids[U], reply.Last = newPanels(c, u), mat.Row(nil, u.RawMatrix().Rows-1, u)
		return nil
	}
	forcing, err := e.session.Forcing()
	if err != nil {
		return err
	}
	reply.Means = &Profiles{U: timeMean(u), Forcing: timeMean(forcing), V: map[string][]float64{}}
	floats.Mul(u.RawMatrix().Data, u.RawMatrix().Data)
	reply.Means.Square = timeMean(u)
	for method, solution := range reply.Solutions {
		reply.Means.V[method] = solution.Mean
	}
	reply.Solutions = nil
	return nil
}

func (e *Executor) inspect(ctx context.Context, r Request, c study.Case, reply *Reply) (err error) {
	s := e.session
	switch r.Kind {
	case Forcing:
		var forcing *mat.Dense
		if forcing, err = s.Forcing(); err == nil {
			reply.Grids[Force] = newPanels(c, forcing)
		}
	case Spectra:
		reply.Spectra, err = s.Spectra(ctx)
	case Lyapunov:
		reply.Lyapunov, err = s.Lyapunov(ctx, r.Count, r.Length)
	case Modes:
		reply.Modes, err = s.HarmonicModes(ctx, r.Count)
	case Shape:
		modes, err := s.HarmonicModes(ctx, r.Count)
		if err != nil {
			return err
		}
		forcing, response := modes.Fields(r.Mode - 1)
		if forcing == nil {
			return fmt.Errorf("mode %d is beyond the %d that were computed; raise count", r.Mode, r.Count)
		}
		reply.Grids[Force], reply.Grids[Response] = newPanels(c, forcing), newPanels(c, response)
	case Gains:
		reply.Gains, err = s.GainCurve(ctx, r.Count, r.Nu)
	case Resolvent:
		reply.Resolvent, err = s.ResolventModes(ctx, r.Omega, r.Count, r.Nu)
	case Ranks:
		reply.Ranks, err = s.ByRank(ctx, r.Count)
	case Adjoint:
		if reply.Adjoint, err = s.Adjoint(ctx, r.Methods, r.Objective); err == nil {
			reply.Grids[Response], reply.Adjoint.Field = newPanels(c, reply.Adjoint.Field), nil
		}
	case Predict:
		reply.Prediction = new(s.Predict(ctx, r.Methods, 0))
	case Probe:
		reply.Seed = s.Seed()
		reply.Probed, err = s.Probe(ctx, r.Probe)
	case Shadow, Follow:
		var shadow *study.Shadow
		if shadow, err = s.Shadow(ctx, r.Delta); err == nil {
			reply.Runs = newRuns(c, s.Trajectory(), shadow, r.Kind == Shadow)
		}
	case Run:
		var states *mat.Dense
		if states, err = s.RunFrom(ctx, r.Start[:], r.Delta); err == nil {
			reply.Grids[Response] = newPanels(c, states)
		}
	case Archive:
		reply.Bytes, err = runfile.NPZ(ctx, s, c)
	}
	return err
}
