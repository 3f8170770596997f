package methods

import (
	"context"

	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/internal/methods/timedomain"
)

// This file holds the methods that take tangents along the trajectory.

var mssMethod = &Method{
	Name: "mss", Title: "Multiple shooting", Color: "#8c6d31", Kind: exact,
	Help:      "multiple shooting shadowing",
	HasFields: true, march: marchMSS, Cost: mssCost, verify: verifyMSS,
}

var nilssMethod = &Method{
	Name: "nilss", Title: "NILSS", Color: "#8a9a1b", Kind: exact,
	Help:      "non-intrusive least squares shadowing",
	HasFields: true, march: marchNILSS, Cost: nilssCost,
}

var tangentMethod = &Method{
	Name: "tangent", Title: "Plain tangent", Color: "#c23b53", Kind: reference,
	Help:      "the plain tangent equation, which explodes",
	Caption:   "The plain tangent. In chaos it grows until only its last moments show.",
	HasFields: true, Unbounded: true, march: marchTangent, Cost: tangentCost,
}

func marchMSS(ctx context.Context, s Setup, tr *trajectory.Trajectory, parameter int) (*timedomain.Result, error) {
	return timedomain.MSS(ctx, tr, parameter, s.Segment)
}

// verifyMSS solves again with shorter segments, if they are long. The method keeps v
// small only at their ends, so the answer drifts as they grow.
func verifyMSS(ctx context.Context, s *Session, a *Answer) (diagnosis.Findings, error) {
	suited := s.Info.Times.Segment
	if rate := s.Facts.Rate(); s.Facts.Kind() == diagnosis.Chaos && rate > 0 {
		suited = min(suited, 1.5/rate)
	}
	if min(s.Segment, s.T) <= 1.5*suited {
		return nil, nil
	}
	suited = diagnosis.Round(suited, 1)
	again, err := timedomain.MSS(ctx, s.Trajectory, s.Wrt, suited)
	if err != nil {
		return nil, err
	}
	apart, i := s.disagreement(a.Slope, again.Sensitivity)
	return diagnosis.OfSegments(apart, s.Info.Objectives[i], a.Slope[i], again.Sensitivity[i], suited), nil
}

func marchNILSS(ctx context.Context, s Setup, tr *trajectory.Trajectory, parameter int) (*timedomain.Result, error) {
	return timedomain.NILSS(ctx, tr, parameter, s.Segment, uint64(s.Seed))
}

func marchTangent(ctx context.Context, _ Setup, tr *trajectory.Trajectory, parameter int) (*timedomain.Result, error) {
	return timedomain.Tangent(ctx, tr, parameter)
}

// sweepCost is that of taking so many tangents along the trajectory.
func (s Setup) sweepCost(bytes, tangents float64) Cost {
	return Cost{Bytes: bytes, Seconds: tangents * s.Plan.Samples * s.Plan.Substeps * s.secondsPerStep(), remedy: "T or L"}
}

func (s Setup) segments() float64 { return max(1, min(s.Plan.Samples, s.T/s.Segment)) }

func mssCost(s Setup) Cost {
	bytes := timedomain.MSSBytes(s.Flow, s.Plan.Samples, s.Plan.Substeps, s.segments())
	return s.sweepCost(bytes, 20+float64(s.Info.Size))
}

func nilssCost(s Setup) Cost {
	bytes := timedomain.NILSSBytes(s.Flow, s.Plan.Samples, s.Plan.Substeps, s.segments())
	return s.sweepCost(bytes, 10+0.4*float64(s.Info.Size))
}

func tangentCost(s Setup) Cost { return s.sweepCost(s.fieldBytes(), 3) }
