// Package dynamics groups what follows a flow through time.
package dynamics
