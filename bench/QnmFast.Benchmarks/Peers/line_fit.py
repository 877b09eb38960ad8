"""Notches by SciPy's least squares, a line at a time.

It takes the cable out, finds the dips, and fits each within three widths by
one pole on a sloping complex baseline, with MINPACK and an exact Jacobian.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares
from scipy.signal import find_peaks

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]


def fit_line(x: Reals, s: Complexes) -> tuple[float, float, float]:
    """A centre, a decay and its error, for x in rough decays."""
    def residuals(p: Reals) -> Reals:
        level, slope, height = p[2:].view(complex)
        line = 1 / (1 - 1j * (x - p[0]) / p[1])
        return np.asarray(level + slope * x + height * line - s).view(float)

    def jacobian(p: Reals) -> Reals:
        y = (x - p[0]) / p[1]
        line = 1 / (1 - 1j * y)
        shift = -1j * complex(p[6], p[7]) / p[1] * line * line
        rows[0], rows[1], rows[6], rows[7] = shift, shift * y, line, 1j * line
        return rows.view(float).T

    rows = np.empty((8, len(x)), complex)
    rows[2], rows[3], rows[4], rows[5] = 1, 1j, x, 1j * x
    level = (s[0] + s[-1]) / 2
    start = np.array([1j, level, 0, s[np.argmin(abs(x))] - level]).view(float)
    fit = least_squares(residuals, start, jacobian, method="lm", ftol=1e-3)
    variance = 2 * fit.cost / (2 * len(x) - len(start))
    error = np.sqrt(variance * np.linalg.inv(fit.jac.T @ fit.jac)[1, 1])
    return fit.x[0], fit.x[1], error


def loaded_qs(f: Reals, s: Complexes) -> list[float]:
    turn = np.median(np.angle(s[8:] * s[:-8].conj())) / 8
    s = s * np.exp(-1j * turn * np.arange(len(s)))
    power = abs(s)**2
    dips, found = find_peaks(-power, prominence=0.2 * power.max(), width=1)
    qs = []
    for dip, width in zip(dips, found["widths"]):
        near = slice(max(0, int(dip - 3 * width)), int(dip + 3 * width) + 1)
        rough = width * (f[1] - f[0]) / 2
        center, decay, _ = fit_line((f[near] - f[dip]) / rough, s[near])
        qs.append((f[dip] + center * rough) / (2 * decay * rough))
    return qs
