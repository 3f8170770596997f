// Package equation reads a system that is typed as on a blackboard, and makes a
// system.System of it. docs/equations.md describes the language.
//
// A text goes through package spelling, parse.go and statements.go to statements, and through
// resolve.go and equation.go to a Model of formulas. difference.go puts those on a grid,
// and package stencil compiles them with their derivatives. The text is only ever data.
package equation
