package methods

import "slices"

// ownSettings names the settings that a method reads, of those that only some methods do.
// A trajectory file leaves no use for seed and spinup, except to the methods that have them here.
var ownSettings = map[*Method][]string{
	harmonicMethod:     {"q", "diagonals"},
	leastSquaresMethod: {"q", "segment", "span"},
	rbsMethod:          {"q", "iterations", "rank"},
	coupledMethod:      {"q", "iterations", "rank"},
	dampedMethod:       {"q", "iterations", "rank", "nu"},
	gmresMethod:        {"q", "krylov", "coupled"},
	mssMethod:          {"segment"},
	nilssMethod:        {"segment", "seed"},
	responseMethod:     {"averaging", "seed", "spinup"},
	differenceMethod:   {"fdlength", "fdstep", "fdruns", "spinup"},
}

// Uses says whether the method reads a setting that only some methods do. banded says that the
// Hill matrix is cut to fewer than q diagonals, without which the harmonic method does not iterate.
func (m *Method) Uses(setting string, banded bool) bool {
	if m == harmonicMethod && setting == "iterations" {
		return banded
	}
	return slices.Contains(ownSettings[m], setting)
}
