package diagnosis

// This is the one table of limits. docs/validation.md says how often each is passed, and what
// that catches.
const (
	// exponentialGrowth is the logarithm of a growth that only chaos gives. Regular motion
	// stretches a perturbation by a power of the time at most.
	exponentialGrowth = 12
	// enoughGrowth is the same for the least growth over which shadowing has anything to do.
	enoughGrowth = 3
	// noExpansion is the logarithm of a change of volumes, in a segment or a turn, that counts as none.
	noExpansion = 1e-3

	// StepLimit is how far halving the time step may move a sample, against the largest change
	// from one sample to the next.
	StepLimit = 5e-4
	// defectLimit is how far a step from one sample of a file may miss the next, against their difference.
	defectLimit = 0.1
	// SpacingLimit is the share by which a file's grid spacing may differ from dx.
	SpacingLimit = 1e-3

	// brokenPeriod is how far from a whole number of periods T may be, for a periodic v.
	brokenPeriod = 1e-3
	// Any other method needs so many of a cycle's periods, and of its relaxation times.
	enoughPeriods, enoughRelaxations = 4, 12

	// tailLimit is the share of the fluctuations' energy that q may cut off.
	tailLimit = 0.01
	// riskLimit is the estimated error, against the slope, that q may cause through η.
	riskLimit = 0.02
	// SettledWithin is how far a slope may move when q is raised, for q = auto to stop.
	SettledWithin = 0.01
	// amplificationLimit bounds v over the forcing. That is a time, so it counts default segments.
	amplificationLimit = 5

	// segmentLimit is how far shorter segments may move a slope of multiple shooting.
	segmentLimit = 0.02
	// GapLimit is how far a shadowing direction may jump between segments, against its size.
	GapLimit = 1e-4
	// SolveTolerance is the relative residual at which a solve is exact. The normal equations of
	// least squares square the condition number, and are allowed normalTolerance.
	SolveTolerance, normalTolerance = 1e-10, 1e-8

	// BendLimit is how far an average may leave the chord of a finite difference, against its rise.
	BendLimit = 0.15
	// batchSegments is how many segments a batch must last, for batches to be independent.
	batchSegments = 2
	// spectrumSegments is the same for a run that gives Lyapunov exponents.
	spectrumSegments = 100
	// An average is rough if a cubic misses it by RoughRatio times its noise, and by RoughShare of its range.
	RoughRatio, RoughShare = 3, 0.01

	// A method differs from the true slope if it is so many standard errors and this share of the slope away.
	significance, negligible = 2.5, 0.03
	// It agrees only if a difference of this share of the slope would have counted.
	resolution = 0.3
)
