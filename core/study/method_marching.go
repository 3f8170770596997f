package study

import (
	"context"
	"fmt"

	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/internal/methods/timedomain"
)

// This file holds the methods that take tangents along the trajectory.

var mssMethod = Method{
	Name: "mss", Title: "Multiple shooting", Color: "#8c6d31", Kind: Exact,
	Help:      "multiple shooting shadowing",
	HasFields: true, march: marchMSS, cost: mssCost, verify: verifyMSS,
}

var nilssMethod = Method{
	Name: "nilss", Title: "NILSS", Color: "#8a9a1b", Kind: Exact,
	Help:      "non-intrusive least squares shadowing",
	HasFields: true, march: marchNILSS, cost: nilssCost,
}

var tangentMethod = Method{
	Name: "tangent", Title: "Plain tangent", Color: "#c23b53", Kind: Reference,
	Help:      "the plain tangent equation, which explodes",
	Caption:   "The plain tangent. In chaos it grows until only its last moments show.",
	HasFields: true, Unbounded: true, march: marchTangent, cost: tangentCost,
}

var segmentSetting = number(Setting{
	Name: "segment", Label: "Length of a segment",
	Help: "segment length of mss and nilss", Min: shortest, Max: longest,
}, func(c *Case) *float64 { return &c.Segment })

func marchMSS(ctx context.Context, s setup, tr *trajectory.Trajectory, parameter int) (*timedomain.Result, error) {
	return timedomain.MSS(ctx, tr, parameter, s.Segment)
}

// verifyMSS solves again with shorter segments, if they are long. The method keeps v
// small only at their ends, so the answer drifts as they grow.
func verifyMSS(ctx context.Context, s *Session, r *MethodResult) error {
	c, suited := s.setup, s.setup.info.Times.Segment
	if s.seed.Flow.Kind == Chaotic && s.found.Rate > 0 {
		suited = min(suited, 1.5/s.found.Rate)
	}
	if min(c.Segment, c.T) <= 1.5*suited {
		return nil
	}
	suited = significant(suited, 1)
	again, err := timedomain.MSS(ctx, s.tr, c.wrt, suited)
	if err != nil {
		return err
	}
	shorter := c.values(again.Sensitivity)
	if apart, objective := s.disagreement(r.Sensitivity, shorter); apart > 0.02 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("The segments are too long: the sensitivity of %s is %.3g with them, "+
			"and %.3g with segment = %g. Use that, which is about one Lyapunov time.",
			objective, r.Sensitivity[objective], shorter[objective], suited))
	}
	return nil
}

func marchNILSS(ctx context.Context, s setup, tr *trajectory.Trajectory, parameter int) (*timedomain.Result, error) {
	return timedomain.NILSS(ctx, tr, parameter, s.Segment, uint64(s.Seed))
}

func marchTangent(ctx context.Context, _ setup, tr *trajectory.Trajectory, parameter int) (*timedomain.Result, error) {
	return timedomain.Tangent(ctx, tr, parameter)
}

// sweepCost is that of taking so many tangents along the trajectory.
func (s setup) sweepCost(bytes, tangents float64) cost {
	return cost{bytes: bytes, seconds: tangents * s.plan.Samples * s.plan.Substeps * s.secondsPerStep(), remedy: "T or L"}
}

func (s setup) segments() float64 { return max(1, min(s.plan.Samples, s.T/s.Segment)) }

func mssCost(s setup) cost {
	bytes := timedomain.MSSBytes(s.info.Size, s.info.Bandwidth, s.plan.Samples, s.plan.Substeps, s.segments())
	return s.sweepCost(bytes, 20+float64(s.info.Size))
}

func nilssCost(s setup) cost {
	bytes := timedomain.NILSSBytes(s.info.Size, s.info.Bandwidth, s.plan.Samples, s.plan.Substeps, s.segments())
	return s.sweepCost(bytes, 10+0.4*float64(s.info.Size))
}

func tangentCost(s setup) cost { return s.sweepCost(s.fieldBytes(), 3) }
