package timedomain

import "example.com/shadowlab/core/internal/algebra/kernel"

// segmentMaps applies Φ_i, the tangent map of segment i followed by the
// projection normal to f, and its transpose. Both work in place on a padded
// vector.
type segmentMaps interface {
	apply(i int, v []float64)
	applyTransposed(i int, w []float64)
}

// storesMaps says whether a system is so small, or its Jacobian so full, that
// each Φ_i is kept as a matrix. Forming it then takes no more sweeps than
// finding its singular vectors, or less memory than one step's jacobians.
func storesMaps(n, bandwidth int) bool { return n <= 16 || 8*bandwidth >= n }

func (m *marcher) newSegmentMaps(bounds []int, stage span) segmentMaps {
	if storesMaps(len(m.u), m.tr.Info.Bandwidth) {
		return m.newStoredMaps(bounds, stage)
	}
	return m.newSweptMaps(bounds, jacobianBudget)
}

// storedMaps holds the transpose of each Φ_i.
type storedMaps struct {
	pace       *pacer
	transposes kernel.Matrix
	input      []float64
}

func (m *marcher) newStoredMaps(bounds []int, stage span) *storedMaps {
	n, count := len(m.u), len(bounds)-1
	s := &storedMaps{pace: &m.pacer, transposes: kernel.New(count*n, n), input: make([]float64, m.width)}
	heading := make([]float64, m.width)
	for i := range count {
		block := s.block(i)
		for k := range n {
			block.Row(k)[k] = 1
		}
		for j := bounds[i]; j < bounds[i+1]; j++ {
			m.fraction = stage.at(j, m.tr.U.Rows)
			m.cross(j, block, unforced, nil)
		}
		m.heading(heading, bounds[i+1])
		for k := range n {
			reject(block.Padded(k), heading)
		}
	}
	return s
}

func (s *storedMaps) block(i int) kernel.Matrix {
	return s.transposes.RowRange(i*s.transposes.Cols, (i+1)*s.transposes.Cols)
}

// take moves v to s.input, and counts the work of one product.
func (s *storedMaps) take(v []float64) {
	copy(s.input, v)
	clear(v)
	s.pace.spend(len(v)*len(v) + 1000)
}

func (s *storedMaps) apply(i int, v []float64) {
	s.take(v)
	kernel.MulTransVecAdd(v, 1, s.block(i), s.input)
}

func (s *storedMaps) applyTransposed(i int, w []float64) {
	s.take(w)
	kernel.MulVecAdd(w, 1, s.block(i), s.input)
}

// jacobianBudget is the memory, in bytes, for the jacobians of one segment.
const jacobianBudget = 64 << 20

// sweptMaps integrates the tangent or the adjoint for every product.
type sweptMaps struct {
	*marcher
	bounds []int
	// Row i of ends is f/|f| at the end of segment i.
	ends kernel.Matrix
	// kept holds the jacobians of the first steps of the segment used last. Those
	// that do not fit are recomputed for every product.
	kept    kernel.Matrix
	segment int
	// The first known rows of states are u at the start of the steps that follow
	// the given sample.
	states        kernel.Matrix
	sample, known int
}

// newSweptMaps keeps at most budget bytes of jacobians.
func (m *marcher) newSweptMaps(bounds []int, budget float64) *sweptMaps {
	n, count := len(m.u), len(bounds)-1
	longest := (m.tr.U.Rows + count - 1) / count
	steps := int(min(float64(longest*m.tr.Substeps), budget/jacobiansBytes(m.tr.Flow)))
	s := &sweptMaps{
		marcher: m, bounds: bounds,
		kept: kernel.New(steps, len(m.latest)), segment: -1, states: kernel.New(m.tr.Substeps+1, n), sample: -1,
	}
	s.ends, _ = m.headings(bounds)
	return s
}

// load makes a segment the current one, and returns its number of steps.
func (s *sweptMaps) load(segment int) int {
	steps := (s.bounds[segment+1] - s.bounds[segment]) * s.tr.Substeps
	if segment == s.segment {
		return steps
	}
	s.segment = segment
	for step := range min(steps, s.kept.Rows) {
		s.compute(s.kept.Row(step), step)
	}
	return steps
}

// compute sets a to the jacobians of a step of the current segment.
func (s *sweptMaps) compute(a jacobians, step int) {
	sample, substep := s.bounds[s.segment]+step/s.tr.Substeps, step%s.tr.Substeps
	if sample != s.sample {
		s.sample, s.known = sample, 1
		copy(s.states.Row(0), s.tr.U.Row(sample))
	}
	for k := min(substep, s.known-1); k <= substep; k++ {
		copy(s.states.Row(k+1), s.states.Row(k))
		s.record(a, s.states.Row(k+1), unforced)
		s.spend(s.recordWork)
	}
	s.known = max(s.known, substep+2)
}

// at returns the jacobians of a step of the current segment, and counts the work
// of using them.
func (s *sweptMaps) at(step int) jacobians {
	s.spend(s.tangentWork)
	if step < s.kept.Rows {
		return s.kept.Row(step)
	}
	s.compute(s.latest, step)
	return s.latest
}

func (s *sweptMaps) apply(i int, v []float64) {
	for step := range s.load(i) {
		s.tangent(v, s.at(step), false)
	}
	reject(v, s.ends.Padded(i))
}

func (s *sweptMaps) applyTransposed(i int, w []float64) {
	reject(w, s.ends.Padded(i))
	for step := s.load(i) - 1; step >= 0; step-- {
		s.adjoint(w, s.at(step))
	}
}
