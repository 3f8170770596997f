// Package progress follows a computation to its end. It carries a progress callback in a context, so that
// one call both reports how far a computation is and learns whether it should stop. It also runs
// tasks side by side under one such report, and turns their panics into errors.
package progress
