// Package scheme describes explicit time-stepping schemes. gonum has no ODE solver.
//
// A [Scheme] is data: where f is evaluated, and which sums follow. Every form of a step comes
// from that. [Stepper] is the plain form, package stencil generates machine code with the same
// bits, and [Scheme.Tangent] and [Scheme.Adjoint] are the linear forms.
package scheme

// Register names one of the vectors that a step works on.
type Register int

// State is the register that holds u before a step, and the new u after it.
const State Register = 0

// Term is a register times a Weight and, unless Parts is zero, times dt/Parts. The division is
// part of the description because it decides the last bit.
type Term struct {
	Of            Register
	Weight, Parts float64
}

// Factor returns what the register is multiplied by in a step of dt.
func (t Term) Factor(dt float64) float64 {
	if t.Parts == 0 {
		return t.Weight
	}
	return float64(t.Weight * (dt / t.Parts))
}

// Sum sets a register to two or more terms, added from left to right. Only the first two may
// read that register.
type Sum struct {
	To    Register
	Terms []Term
}

// Stage sets the register Slope to f of the register At, and then takes some sums. None of
// them may write to At, and the slope must have a part in where the next stage starts.
type Stage struct {
	At, Slope Register
	Then      []Sum
}

// Scheme is one time step.
type Scheme struct {
	Stages    []Stage
	Registers int
	// Order is the power of dt that the error falls with.
	Order int
	// Faithful is the largest |λ| dt at which a rate λ that the steps show is the equation's.
	Faithful float64
}

// Link is one part of a sum in a linear form.
type Link struct {
	Of     int
	Weight float64
}

// Row gives one vector of a linear form: Σ Weight · (vector Of) + Beta · dt · (a product with A).
type Row struct {
	Links []Link
	Beta  float64
}

// Tangent returns the step as a recurrence that stores no slope. With x_0 = v, and A_i and g_i
// the Jacobian and the forcing at stage i, row i gives
//
//	x_(i+1) = Σ_j α_ij x_j + β_i dt (A_i x_i + g_i),
//
// and the last x is the new v. It follows each register as a sum of the x_j and of the latest
// slope, and then solves the new row for that slope.
func (s *Scheme) Tangent() []Row {
	slope := len(s.Stages) + 1
	unit := func(i int) []float64 { v := make([]float64, slope+1); v[i] = 1; return v }
	registers, rows := make([][]float64, s.Registers), make([]Row, len(s.Stages))
	registers[State] = unit(0)
	for i, stage := range s.Stages {
		registers[stage.Slope] = unit(slope)
		for _, sum := range stage.Then {
			total := make([]float64, slope+1)
			for _, term := range sum.Terms {
				for j, share := range registers[term.Of] {
					total[j] += term.Factor(1) * share
				}
			}
			registers[sum.To] = total
		}
		next := registers[State]
		if i+1 < len(s.Stages) {
			next = registers[s.Stages[i+1].At]
		}
		rows[i].Beta = next[slope]
		for j, weight := range next[:i+1] {
			if weight != 0 {
				rows[i].Links = append(rows[i].Links, Link{j, weight})
			}
		}
		for _, r := range registers {
			if r == nil || r[slope] == 0 {
				continue
			}
			share := r[slope] / rows[i].Beta
			r[slope], r[i+1] = 0, share
			for _, link := range rows[i].Links {
				r[link.Of] -= share * link.Weight
			}
		}
	}
	return rows
}

// Adjoint returns the transpose of [Scheme.Tangent]. With the last y the adjoint w, row j gives
//
//	y_j = Σ_i α_ij y_(i+1) + β_j dt A_jᵀ y_(j+1),
//
// from the last row to the first, and y_0 is the new w.
func (s *Scheme) Adjoint() []Row {
	columns := make([]Row, len(s.Stages))
	for i, row := range s.Tangent() {
		columns[i].Beta = row.Beta
		for _, link := range row.Links {
			columns[link.Of].Links = append(columns[link.Of].Links, Link{i + 1, link.Weight})
		}
	}
	return columns
}

// Weights returns Butcher's b: a step adds dt Σ b_i f_i to u, where f_i is the slope of stage i.
func (s *Scheme) Weights() []float64 {
	columns := s.Adjoint()
	weights, y := make([]float64, len(columns)), make([]float64, len(columns)+1)
	y[len(columns)] = 1
	for j := len(columns) - 1; j >= 0; j-- {
		for _, link := range columns[j].Links {
			y[j] += link.Weight * y[link.Of]
		}
		weights[j] = columns[j].Beta * y[j+1]
	}
	return weights
}
