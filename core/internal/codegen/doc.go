// Package codegen groups what turns formulas into fast code with the same bits on every
// platform. Package expr holds and differentiates formulas, stencil makes loops of them over
// a grid, and vm runs those loops as AVX2, as WebAssembly or through an interpreter.
package codegen
