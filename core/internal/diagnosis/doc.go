// Package diagnosis decides what can be trusted. It measures nothing and runs nothing: its
// rules are pure functions from evidence to findings, and limits.go has every limit that
// they use. docs/findings.md says what each finding means.
package diagnosis
