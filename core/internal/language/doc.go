// Package language groups what turns a user's text into a system. Package equation reads
// the text, and puts its formulas on a grid.
package language
