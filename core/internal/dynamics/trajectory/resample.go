package trajectory

import "example.com/shadowlab/core/system"

// Resample returns a state on another grid of the same domain, joined by straight lines. Between
// the last node and a wall it stays level, which the flow soon mends.
func Resample(u []float64, from, to system.Layout) []float64 {
	resampled, first := make([]float64, to.Size()), from.Positions()[0]
	for node, x := range to.Positions() {
		at := max(0, (x-first)/from.Spacing)
		left := min(int(at), from.Nodes-1)
		right, share := min(left+1, from.Nodes-1), at-float64(left)
		if from.Shape == system.Periodic {
			right = (left + 1) % from.Nodes
		}
		for field := range to.Fields {
			a, b := u[from.Index(field, left)], u[from.Index(field, right)]
			resampled[to.Index(field, node)] = a + float64(share*(b-a))
		}
	}
	return resampled
}
