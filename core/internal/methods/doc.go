// Package methods groups the ways to find a slope.
package methods
