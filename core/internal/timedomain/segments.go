package timedomain

import "example.com/shadowlab/core/internal/kernel"

// segmentMaps applies Φ_i, the tangent map of segment i followed by the
// projection normal to f, and its transpose. Both work in place on a padded
// vector.
type segmentMaps interface {
	apply(i int, v []float64) error
	applyTransposed(i int, w []float64) error
}

// storesMaps says whether a system is so small, or its Jacobian so full, that
// each Φ_i is kept as a matrix. Forming it then takes no more sweeps than
// finding its singular vectors, or less memory than one step's jacobians.
func storesMaps(n, bandwidth int) bool { return n <= 16 || 8*bandwidth >= n }

// newSegmentMaps keeps jacobians up to a total size of budget bytes.
func (m *marcher) newSegmentMaps(bounds []int, budget float64, stage span) (segmentMaps, error) {
	if storesMaps(len(m.u), m.tr.Info.Bandwidth) {
		return m.newStoredMaps(bounds, stage)
	}
	return m.newSweptMaps(bounds, budget, stage)
}

// storedMaps holds the transpose of each Φ_i.
type storedMaps struct {
	pace       *pacer
	transposes kernel.Matrix
	input      []float64
}

func (m *marcher) newStoredMaps(bounds []int, stage span) (*storedMaps, error) {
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
			if _, err := m.cross(j, block, unforced, nil); err != nil {
				return nil, err
			}
		}
		if _, err := m.heading(heading, bounds[i+1]); err != nil {
			return nil, err
		}
		for k := range n {
			reject(block.Padded(k), heading)
		}
	}
	return s, nil
}

func (s *storedMaps) block(i int) kernel.Matrix {
	return s.transposes.RowRange(i*s.transposes.Cols, (i+1)*s.transposes.Cols)
}

// take moves v to s.input, and counts the work of one product.
func (s *storedMaps) take(v []float64) error {
	copy(s.input, v)
	clear(v)
	return s.pace.spend(len(v)*len(v) + 1000)
}

func (s *storedMaps) apply(i int, v []float64) error {
	err := s.take(v)
	kernel.MulTransVecAdd(v, 1, s.block(i), s.input)
	return err
}

func (s *storedMaps) applyTransposed(i int, w []float64) error {
	err := s.take(w)
	kernel.MulVecAdd(w, 1, s.block(i), s.input)
	return err
}

// jacobianBudget is the memory, in bytes, for jacobians that are kept from one
// sweep to the next.
const jacobianBudget = 64 << 20

// sweptMaps integrates the tangent or the adjoint for every product.
type sweptMaps struct {
	*marcher
	bounds []int
	// Row i of headings is f/|f| at the end of segment i.
	headings kernel.Matrix
	// kept holds the jacobians of the first steps. The others are recomputed.
	kept kernel.Matrix
	// The first known rows of states are u at the start of the steps that follow
	// the given sample.
	states        kernel.Matrix
	sample, known int
}

func (m *marcher) newSweptMaps(bounds []int, budget float64, stage span) (*sweptMaps, error) {
	n, substeps := len(m.u), m.tr.Substeps
	steps := int(min(float64(m.tr.U.Rows)*float64(substeps), budget/jacobiansBytes(n, m.tr.Info.Bandwidth)))
	s := &sweptMaps{
		marcher: m, bounds: bounds, headings: kernel.New(len(bounds)-1, n),
		kept: kernel.New(steps, len(m.latest)), states: kernel.New(substeps+1, n), sample: -1,
	}
	for step := range steps {
		m.fraction = stage.at(step, steps)
		if step%substeps == 0 {
			copy(m.u, m.tr.U.Row(step/substeps))
		}
		m.record(s.kept.Row(step), m.u, unforced)
		if err := m.spend(m.recordWork); err != nil {
			return nil, err
		}
	}
	// The last heading is at the state after the last sample.
	if _, err := m.cross(m.tr.U.Rows-1, kernel.Matrix{}, unforced, nil); err != nil {
		return nil, err
	}
	for i := range s.headings.Rows {
		if _, err := m.heading(s.headings.Padded(i), bounds[i+1]); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// at returns the jacobians of a step, counted from the trajectory's start, and
// counts the work of using them.
func (s *sweptMaps) at(step int) (jacobians, error) {
	if step < s.kept.Rows {
		return s.kept.Row(step), s.spend(s.tangentWork)
	}
	sample, substep := step/s.tr.Substeps, step%s.tr.Substeps
	if sample != s.sample {
		s.sample, s.known = sample, 1
		copy(s.states.Row(0), s.tr.U.Row(sample))
	}
	for k := min(substep, s.known-1); k <= substep; k++ {
		copy(s.states.Row(k+1), s.states.Row(k))
		s.record(s.latest, s.states.Row(k+1), unforced)
		if err := s.spend(s.recordWork); err != nil {
			return nil, err
		}
	}
	s.known = max(s.known, substep+2)
	return s.latest, s.spend(s.tangentWork)
}

func (s *sweptMaps) apply(i int, v []float64) error {
	for step := s.bounds[i] * s.tr.Substeps; step < s.bounds[i+1]*s.tr.Substeps; step++ {
		a, err := s.at(step)
		if err != nil {
			return err
		}
		s.tangent(v, a, false)
	}
	reject(v, s.headings.Padded(i))
	return nil
}

func (s *sweptMaps) applyTransposed(i int, w []float64) error {
	reject(w, s.headings.Padded(i))
	for step := s.bounds[i+1]*s.tr.Substeps - 1; step >= s.bounds[i]*s.tr.Substeps; step-- {
		a, err := s.at(step)
		if err != nil {
			return err
		}
		s.adjoint(w, a)
	}
	return nil
}
