// Package methods runs the ways to find a slope. Each is one [Method], in a file method_*.go,
// and a [Session] runs them on one trajectory.
//
// Their numerics are in the packages below this one. Package linear holds the tangent equation
// in the frequency domain, and hill its blocks. Packages harmonic, leastsquares and resolvent
// solve it. Package timedomain has the methods that march, and response fits long averages.
package methods
