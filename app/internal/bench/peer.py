"""The benchmark's peer: the harmonic method for KS on LAPACK's banded LU.

Usage: peer.py FIELDS.npz C Q. It prints the median seconds to factor and solve,
and du/dc. Assembly is not timed.
"""
import sys
import time

import numpy as np
from scipy.linalg import lapack


def assemble(t: np.ndarray, u: np.ndarray, c: float, q: int):
    """Return the real system ordered by node: band, border and right-hand side."""
    count, n = u.shape
    m, omega = 2 * q + 1, 2 * np.pi / (count * t[1])
    phase = omega * np.outer(t, np.arange(1, q + 1))
    basis = np.hstack([np.ones((count, 1)), np.sqrt(2) * np.cos(phase), np.sqrt(2) * np.sin(phase)])

    def times(signal: np.ndarray) -> np.ndarray:
        """The matrix that multiplies by the signal's harmonics up to q."""
        kept = basis @ (basis.T @ signal) / count
        return basis.T @ (kept[:, None] * basis) / count

    eye = np.eye
    d1 = (eye(n, k=1) - eye(n, k=-1)) / 2
    d2 = eye(n, k=1) + eye(n, k=-1) - 2 * eye(n)
    d4 = eye(n, k=2) + eye(n, k=-2) - 4 * (eye(n, k=1) + eye(n, k=-1)) + 6 * eye(n)
    d4[0, 0] = d4[-1, -1] = 7
    linear = c * d1 + d2 + d4
    f = -(u * u / 2) @ d1.T - u @ linear.T
    derivative = np.zeros((m, m))
    derivative[1 : q + 1, q + 1 :] = omega * np.diag(np.arange(1, q + 1))
    derivative -= derivative.T.copy()

    width = 2 * m  # the outer blocks are diagonal
    band = np.zeros((3 * width + 1, n * m), order="F")
    row, column = np.indices((m, m))
    for j in range(n):
        advection = times(u[:, j])
        for i in range(max(0, j - 2), min(n, j + 3)):
            block = linear[i, j] * eye(m) + d1[i, j] * advection + (i == j) * derivative
            offset = (i - j) * m + row - column
            inside = abs(offset) <= width
            band[2 * width + offset[inside], j * m + column[inside]] = block[inside]
    border = -np.vstack([times(f[:, i]) for i in range(n)])
    forcing = ((-u @ d1.T).T @ basis / count).ravel()
    return band, width, border, forcing, basis


def main() -> None:
    fields, c, q = np.load(sys.argv[1]), float(sys.argv[2]), int(sys.argv[3])
    u = fields["u"]
    band, width, border, forcing, basis = assemble(fields["t"], u, c, q)
    seconds = []
    for _ in range(5):
        factors, sides = band.copy(order="F"), np.asfortranarray(np.column_stack([forcing, border]))
        start = time.perf_counter()
        factors, pivots, _ = lapack.dgbtrf(factors, width, width, overwrite_ab=True)
        solved, _ = lapack.dgbtrs(factors, width, width, sides, pivots, overwrite_b=True)
        schur = border.T @ solved
        eta = np.linalg.solve(schur[:, 1:], schur[:, 0])
        v = solved[:, 0] - solved[:, 1:] @ eta
        seconds.append(time.perf_counter() - start)
    cells = u.shape[1] + 1
    objective = basis.T @ u.sum(axis=1) / len(u) / cells
    print(np.median(seconds), v[:: 2 * q + 1].sum() / cells + eta[1:] @ objective[1:])


main()
