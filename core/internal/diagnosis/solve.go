package diagnosis

// This file holds the rules about how a solve went.

// OfRefinement judges the residual of a direct solve, after it was refined.
func OfRefinement(residual float64) Findings {
	if residual <= SolveTolerance {
		return nil
	}
	return found("rounding", residual, SolveTolerance, nil, "Rounding stopped the solve at a residual of %.1g, "+
		"above 1e-10: the system is stiff or nearly singular.", residual)
}

// OfNormalEquations is [OfRefinement] for least squares.
func OfNormalEquations(residual float64) Findings {
	if residual <= normalTolerance {
		return nil
	}
	return found("rounding", residual, normalTolerance, nil,
		"Rounding stopped the solve at a residual of %.1g: the system is stiff. A coarser grid would help.", residual)
}

// OfIteration judges the residual that so many stationary iterations leave.
func OfIteration(residual float64, iterations int) Findings {
	if residual <= SolveTolerance {
		return nil
	}
	return found("not-converged", residual, SolveTolerance, nil,
		"Not converged: the residual is still %.2g after %d iterations.", residual, iterations)
}

// OfGMRES judges the true residual of GMRES, which may be twice its own estimate.
func OfGMRES(residual float64, iterations, krylov, coupled int) Findings {
	if !(residual > 2*SolveTolerance) {
		return nil
	}
	return found("gmres-short", residual, SolveTolerance, nil, "GMRES stopped short of its tolerance of 1e-10: the residual "+
		"is %.2g after %d iterations. Raise krylov (now %d) or coupled (now %d).", residual, iterations, krylov, coupled)
}

// OfShooting judges the gaps that so many iterations of multiple shooting leave between segments.
func OfShooting(gap float64, iterations int) Findings {
	if !(gap > GapLimit) {
		return nil
	}
	return found("shadow-jumps", gap, GapLimit, nil, "Conjugate gradients stopped short after %d iterations: the shadowing "+
		"direction still jumps between segments by %.1e of its size. Use segments of about one Lyapunov time, "+
		"or a shorter T.", iterations, gap)
}

// OfGaps judges the gaps of a method that does not iterate.
func OfGaps(gap float64) Findings {
	if !(gap > GapLimit) {
		return nil
	}
	return found("shadow-jumps", gap, GapLimit, nil,
		"Rounding errors make the shadowing direction jump between segments by %.1e of its size. Use a shorter segment.", gap)
}

// OfSegments judges how far apart an objective's slopes are, with long segments and with those suited.
func OfSegments(apart float64, objective string, long, short, suited float64) Findings {
	if !(apart > segmentLimit) {
		return nil
	}
	return found("long-segments", apart, segmentLimit, Set("segment", suited), "The segments are too long: the sensitivity "+
		"of %s is %.3g with them, and %.3g with segment = %g. Use that, which is about one Lyapunov time.",
		objective, long, short, suited)
}

// OfRaising judges how far a slope moved when the harmonics were last raised, to q. obstacle
// says why they were raised no further.
func OfRaising(change float64, q int, obstacle error) Findings {
	if change <= SettledWithin {
		return nil
	}
	return found("q-unsettled", change, SettledWithin, nil, "The answer has not settled by q = %d, and %v.", q, obstacle)
}

// OfShadow judges a shadow that was found at delta, where another may have been asked for.
func (c Case) OfShadow(asked, delta float64) Findings {
	list := c.OfTrajectory()
	if delta != asked {
		list = append(list, found("nearer-shadow", delta, asked, nil, "No shadow was found at δ = %g, so this is the one at "+
			"δ = %.3g, the largest that worked. Not every trajectory has a shadow that far; a shorter T or another seed may.",
			asked, delta)...)
	}
	if c.Rest != nil {
		list = append(list, found("steady-shadow", 0, 0, nil,
			"The flow is steady, so the run from the same start is the shadow too.")...)
	}
	return list
}

// OfSpectrum judges Lyapunov exponents from a run of the given length and time step. fault,
// unless empty, is the check that they fail.
func (c Case) OfSpectrum(fault string, length, step float64) Findings {
	list := c.OfTrajectory()
	if fault != "" {
		list = append(list, found("exponents-fail-check", 0, 0, nil, "Do not rely on these exponents: %s, even with the time step "+
			"cut to %.3g. Try a smaller dt or a greater length, and check the Jacobian.", fault, step)...)
	}
	if least := spectrumSegments * c.Segment; length < least {
		list = append(list, found("short-spectrum", length, least, nil,
			"A length of %g is too short for the exponents or their errors to settle. Use %g or more.", length, least)...)
	}
	return list
}
