"""Moves three poles until they pass a band, by SciPy and our gradients."""

import numpy as np
import qnmfast
from numpy.typing import NDArray
from scipy.optimize import minimize

Reals = NDArray[np.float64]

# The target is a third-order Butterworth filter, 10% wide.
f = np.linspace(0.8, 1.2, 200)
objective = qnmfast.Objective.power((1, 0), 1 / (1 + ((f - 1 / f) / 0.1) ** 6))
batch = qnmfast.Batch(modes=3, ports=2, frequencies=f)
couplings = np.array([[1, 1], [1, -1], [1, 1]])


def value_and_gradient(x: Reals) -> tuple[float, Reals]:
    """x holds the real and imaginary part of each pole in turn."""
    value, by_pole, _, _ = batch.gradient(
        objective, x.view(complex), couplings)
    return float(value), by_pole.view(float)


start = np.array([0.97, -0.02, 1.0, -0.03, 1.03, -0.02])
result = minimize(
    value_and_gradient, start, jac=True, method="L-BFGS-B",
    bounds=[(0.8, 1.2), (-0.2, -0.005)] * 3)
print("poles:", result.x.view(complex).round(5))
print("squared error:", result.fun)
