// Package algebra groups the linear algebra, which knows nothing of flows. Package kernel has
// the SIMD products, blocklu and cholesky factor block-banded matrices, krylov has GMRES and
// Lanczos, and spectral has the Fourier transforms.
package algebra
