package spectral

// Taper returns the weight of sample i of n in a mean. The weights vanish at both ends, so
// that a broken period hardly counts, and their sum is 1 but for 1/n⁴.
func Taper(i, n int) float64 {
	x := (float64(i) + 0.5) / float64(n)
	return 30 * x * x * (1 - x) * (1 - x) / float64(n)
}
