package diagnosis

// This is the one table of limits. docs/validation.md says how often each is passed, and what
// that catches.
const (
	// exponentialGrowth is the logarithm of a growth that only chaos gives. Regular motion
	// stretches a perturbation by a power of the time at most.
	exponentialGrowth = 12
	// enoughGrowth is the same for the least growth over which shadowing has anything to do.
	enoughGrowth = 3
	// noExpansion is the logarithm of a change of volumes, in a segment, that counts as none.
	noExpansion = 1e-3

	// roundingShare is a share of a push that rounding alone can make.
	roundingShare = 1e-9

	// stepLimit is how far halving a time step of fourth order may move a sample, against the largest
	// change from one sample to the next. One of lower order is allowed more, since it is only used on
	// stiff flows, whose damping wipes its errors out.
	stepLimit = 5e-4
	// GridLimit is how far halving a stated dx may move an average or its slope. The engine's own
	// dx is chosen to ResolvedWithin.
	GridLimit, ResolvedWithin = 0.03, 0.02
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
	// A refined choice moves a slope if it does so by movedErrors of the comparison's standard
	// errors, and by MovedShare of the slope or of the curve's steepness.
	movedErrors, MovedShare = 3.5, 0.01
	// SlowShare is how much a variable's response must grow in a run twice as long, to show a slow mode.
	SlowShare = 0.25

	// A method differs from the true slope if it is so many standard errors and this share of the slope away.
	significance, negligible = 2.5, 0.03
	// It agrees only if a difference of this share of the slope would have counted.
	resolution = 0.3
)

// StepLimit returns the stepLimit of a scheme of the given order.
func StepLimit(order int) float64 { return stepLimit * 16 / float64(order*order) }
