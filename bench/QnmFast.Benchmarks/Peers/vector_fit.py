"""Relaxed, fast vector fitting, as an expert would write it in NumPy.

The method is Gustavsen's (2006) with the reduction of Deschrijver and others
(2008). The basis is factored once for all entries, a symmetric S is fitted by
its triangle, and the iteration stops when it stalls. Passivity is not
enforced.
"""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.complex128]
Reals = NDArray[np.float64]


def basis(s: Array, real: Reals, pairs: Array) -> Array:
    """The columns with real coefficients, and last the constant."""
    upper, lower = 1 / (s - pairs), 1 / (s - pairs.conj())
    return np.hstack([1 / (s - real), upper + lower, 1j * (upper - lower),
                      np.ones_like(s)])


def stacked(a: Array) -> Reals:
    return np.concatenate([a.real, a.imag], axis=-2)


def relocate(columns: Array, q: Reals, traces: Array, real: Reals,
             pairs: Array) -> tuple[Reals, Array]:
    """The zeros of the denominator that fits best, made stable."""
    products = stacked(traces.T[:, :, None] * columns)
    products -= q @ (q.T @ products)
    size = np.linalg.norm(traces) / len(traces)
    rows = np.vstack([products.reshape(-1, columns.shape[1]),
                      size * columns.real.sum(axis=0)])
    side = np.zeros((len(rows), 1))
    side[-1] = size * len(traces)
    r = np.asarray(np.linalg.qr(np.hstack([rows, side]), mode="r"))
    weights = np.linalg.solve(r[:-1, :-1], r[:-1, -1])

    a = np.diag(np.concatenate([real, pairs.real, pairs.real]))
    first = len(real) + np.arange(len(pairs))
    a[first, first + len(pairs)] = pairs.imag
    a[first + len(pairs), first] = -pairs.imag
    b = np.repeat([1, 2, 0], [len(real), len(pairs), len(pairs)])
    zeros = np.linalg.eigvals(a - np.outer(b, weights[:-1]) / weights[-1])
    zeros = -np.abs(zeros.real) + 1j * zeros.imag
    return zeros[zeros.imag == 0].real, zeros[zeros.imag > 0]


def fit(f: Reals, traces: Array, order: int) -> Array:
    """The best model's values; a trace in exp(+jwt) to each column."""
    s = 1j * f[:, None] / f[-1]
    real = -np.ones(order % 2)
    pairs = (1j - 0.01) * np.linspace(f[0] / f[-1], 1, order // 2)
    data = stacked(traces)
    best, least, stalls = data, np.inf, 0
    for _ in range(100):
        columns = basis(s, real, pairs)
        q = np.linalg.qr(stacked(columns))[0]
        model = q @ (q.T @ data)
        error = float(np.linalg.norm(model - data))
        stalls = 0 if error < 0.99 * least else stalls + 1
        if error < least:
            best, least = model, error
        if stalls == 3:
            break
        real, pairs = relocate(columns, q, traces, real, pairs)
    return best[:len(f)] + 1j * best[len(f):]
