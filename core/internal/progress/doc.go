// Package progress carries a progress callback in a context, so that one call
// both reports how far a computation is and learns whether it should stop.
package progress
