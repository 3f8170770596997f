package system

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

// Validate reports sizes, names or time scales that do not fit together.
func (in Info) Validate() error {
	t := in.Times
	switch {
	case in.Size < 1:
		return fmt.Errorf("system: %s has size %d; it must be at least 1", in.Name, in.Size)
	case in.Bandwidth < 0 || in.Bandwidth >= in.Size:
		return fmt.Errorf("system: %s has bandwidth %d; it must be from 0 to its size less one, %d", in.Name, in.Bandwidth, in.Size-1)
	case in.Start != nil && len(in.Start) != in.Size:
		return fmt.Errorf("system: %s has size %d but a Start of length %d", in.Name, in.Size, len(in.Start))
	case len(in.Parameters) == 0 || len(in.Objectives) == 0:
		return fmt.Errorf("system: %s needs at least one parameter and one objective", in.Name)
	case !(min(t.T, t.Sample, t.Cutoff, t.Segment, t.Average) > 0 && t.Spinup >= 0):
		return fmt.Errorf("system: the Times of %s must be positive, and are %+v", in.Name, t)
	case !(in.Spread >= 0):
		return fmt.Errorf("system: the Spread of %s is %g; it cannot be negative", in.Name, in.Spread)
	}
	var parameters []string
	for _, parameter := range in.Parameters {
		parameters = append(parameters, parameter.Name)
	}
	for _, names := range [][]string{parameters, in.Objectives} {
		for i, name := range names {
			if name == "" || slices.Contains(names[:i], name) {
				return fmt.Errorf("system: each parameter and objective of %s needs a name of its own; got %q", in.Name, names)
			}
		}
	}
	return nil
}

// Check compares a system's derivatives with central differences at a few
// random states near its Start, and returns an error that names the first
// entry that differs. It also finds a bandwidth that is too small, a NaN and a
// panic.
func Check(sys System) (err error) {
	if sys == nil {
		return errors.New("system: the system is nil")
	}
	defer guard(&err)
	info := sys.Info()
	if err := info.Validate(); err != nil {
		return err
	}
	rng := rand.New(rand.NewPCG(1, 1))
	for range 3 {
		if err := checkAt(sys, info, nearStart(info, rng)); err != nil {
			return fmt.Errorf("system: %s: %w", info.Name, err)
		}
	}
	return nil
}

func guard(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("system: a function panicked: %v; check its sizes and indices", cause)
	}
}

func nearStart(info Info, rng *rand.Rand) []float64 {
	u := make([]float64, info.Size)
	copy(u, info.Start)
	for i := range u {
		u[i] += 2 * info.DefaultSpread() * (rng.Float64() - 0.5)
	}
	return u
}

// checkBandwidth moves each component, or a sample of them and those at the ends,
// and looks for a change of f outside the band.
func checkBandwidth(sys System, info Info) (err error) {
	defer guard(&err)
	n, p, u := info.Size, info.Defaults(), nearStart(info, rand.New(rand.NewPCG(1, 1)))
	before, after := make([]float64, n), make([]float64, n)
	sys.RHS(before, u, p)
	for j, x := range u {
		if min(j, n-1-j) > 100 && j%(n/100) != 0 {
			continue
		}
		u[j] = x + 0.01*unit(sys, j)
		sys.RHS(after, u, p)
		u[j] = x
		for i := range after {
			if apart := max(i-j, j-i); apart > info.Bandwidth && math.Abs(after[i]-before[i]) > 1e-12*(1+math.Abs(before[i])) {
				return fmt.Errorf("system: %s has bandwidth %d, but f[%d] depends on u[%d]; raise it, or leave it zero", info.Name, info.Bandwidth, i, j)
			}
		}
	}
	return nil
}

func checkAt(sys System, info Info, u []float64) error {
	n, p := info.Size, info.Defaults()
	got, want := make([]float64, n), make([]float64, n)
	sys.RHS(got, u, p)
	if i := slices.IndexFunc(got, func(v float64) bool { return math.IsNaN(v - v) }); i >= 0 {
		return fmt.Errorf("the right-hand side f[%d] is %g near Start", i, got[i])
	}
	band, full := NewBand(n, info.Bandwidth), NewBand(n, n-1)
	sys.Jacobian(band, u, p)
	differenceJacobian(sys, full, u, p)
	for i := range n {
		for j := range n {
			got[j], want[j] = band.At(i, j), full.At(i, j)
		}
		if err := compare(got, want, fmt.Sprintf("with bandwidth %d, the Jacobian's ∂f[%d]/∂u", info.Bandwidth, i)); err != nil {
			return err
		}
	}
	for s, parameter := range info.Parameters {
		sys.Forcing(got, u, p, s)
		differenceForcing(sys, want, u, p, s)
		if err := compare(got, want, "the forcing ∂f/∂"+parameter.Name); err != nil {
			return err
		}
	}
	gotP, wantP := make([]float64, len(p)), make([]float64, len(p))
	for objective, name := range info.Objectives {
		sys.Gradient(got, gotP, u, p, objective)
		differenceGradient(sys, want, wantP, u, p, objective)
		if err := errors.Join(compare(got, want, "the gradient ∂"+name+"/∂u"), compare(gotP, wantP, "the gradient ∂"+name+"/∂p")); err != nil {
			return err
		}
	}
	return nil
}

func compare(got, want []float64, name string) error {
	tolerance := 1e-7 + 1e-5*max(slices.Max(want), -slices.Min(want))
	for i := range got {
		if !(math.Abs(got[i]-want[i]) <= tolerance) {
			return fmt.Errorf("%s[%d] is %.6g, but finite differences give %.6g", name, i, got[i], want[i])
		}
	}
	return nil
}
