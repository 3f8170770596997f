// Package dynamics groups what follows a flow through time.
//
// Package scheme describes the time steppers, and trajectory makes a seed's samples with one.
// Package probe measures a flow by stepping it, and two packages use it: pilot finds a system's
// scales, and survey gathers the evidence about one trajectory. Package grid checks a grid's
// settings, and testflow makes trajectories for tests.
package dynamics
