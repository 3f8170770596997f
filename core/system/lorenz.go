package system

func lorenzEntry() Entry {
	return Entry{
		Description: Description{
			Name: "lorenz63", Title: "Lorenz 63",
			Equation: []string{"x' = sigma (y - x)", "y' = x (rho - z) - y", "z' = x y - beta z"},
			Source: "# Lorenz 63\nx' = sigma (y - x)\ny' = x (rho - z) - y\nz' = x y - beta z\n" +
				"rho = 28 in [10, 60]; sigma = 10; beta = 8/3\nz(0) = 25\naverage x, y, z",
			Layout: Layout{Shape: Variables, Fields: []string{"x", "y", "z"}},
			Parameters: []ParameterRange{
				{Name: "rho", Meaning: "Rayleigh number", Min: 0, Max: 1000, Slider: [3]float64{10, 60, 0.1}},
				{Name: "sigma", Meaning: "Prandtl number", Min: 0.01, Max: 1000},
				{Name: "beta", Meaning: "aspect factor", Min: 0.01, Max: 100},
			},
			Captions: []Caption{{
				Of: "seeds", Methods: []string{"rbs", "rbs-coupled"},
				Text: "One iteration of RbS fails on this system, whose mean Jacobian says little about a flow that " +
					"switches between two wings.",
			}},
		},
		Build: func(Layout, [2]float64) (System, error) { return Lorenz63(), nil },
	}
}

// Lorenz63 returns the Lorenz system
//
//	x′ = σ (y − x),   y′ = x (ρ − z) − y,   z′ = x y − β z,
//
// with the parameters rho = 28, sigma = 10 and beta = 8/3, and the objectives
// x, y and z.
func Lorenz63() System { return lorenz{} }

type lorenz struct{}

func (lorenz) Info() Info {
	return Info{
		Name:       "lorenz63",
		Size:       3,
		Bandwidth:  2,
		Parameters: []Parameter{{"rho", 28}, {"sigma", 10}, {"beta", 8.0 / 3}},
		Objectives: []string{"x", "y", "z"},
		Start:      []float64{0, 0, 25},
		Times:      Times{T: 20, Spinup: 50, Sample: 0.02, Cutoff: 10, Segment: 0.5, Average: 20000},
	}
}

// RHS wraps its products in float64 for the reason given at ks.terms.
func (lorenz) RHS(dst, u, p []float64) {
	x, y, z := u[0], u[1], u[2]
	dst[0] = p[1] * (y - x)
	dst[1] = float64(x*(p[0]-z)) - y
	dst[2] = float64(x*y) - float64(p[2]*z)
}

func (lorenz) Jacobian(dst *Band, u, p []float64) {
	x, y, z := u[0], u[1], u[2]
	copy(dst.Diagonal(-2), []float64{0, 0, y})
	copy(dst.Diagonal(-1), []float64{0, p[0] - z, x})
	copy(dst.Diagonal(0), []float64{-p[1], -1, -p[2]})
	copy(dst.Diagonal(1), []float64{p[1], -x, 0})
}

func (lorenz) Forcing(dst, u, _ []float64, parameter int) {
	clear(dst)
	switch parameter {
	case 0:
		dst[1] = u[0]
	case 1:
		dst[0] = u[1] - u[0]
	default:
		dst[2] = -u[2]
	}
}

func (lorenz) Objective(u, _ []float64, objective int) float64 { return u[objective] }

func (lorenz) Gradient(du, dp, _, _ []float64, objective int) {
	clear(du)
	clear(dp)
	du[objective] = 1
}

// MaxStep is 0.01 near the classical parameters, and shrinks with their sum,
// which bounds the rates of the flow.
func (lorenz) MaxStep(p []float64) float64 {
	return min(0.01, 0.6/(max(p[0], -p[0])+max(p[1], -p[1])+max(p[2], -p[2])))
}
