"""Successes, solves and time of a design from random starts, beside SciPy's.

SciPy's least_squares fits |S21|^2 over our own solver. Like our search, it
stops as soon as it is near enough, and starts again at random when it is not.
Both get the same starts and the same limit, and are judged on a finer grid.
"""

import sys
import time
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import qnmfast
from numpy.typing import NDArray
from scipy.optimize import least_squares

ROOT = Path(__file__).parent.parent
STARTS, MOST_SOLVES = 8, 10_000
Reals = NDArray[np.float64]


@dataclass
class Case:
    path: str
    bounds: dict[str, tuple[float, float]]
    target: qnmfast.Modes
    band: tuple[float, float]
    harmonics: int
    within: float
    points: int
    """SciPy's frequencies: about the fewest that pin the curve."""

    def error(self, values: Reals, points: int) -> Reals:
        f = np.linspace(*self.band, points)
        s = self.structure(values).simulate(
            f, harmonics=self.harmonics, threads=1)
        wanted = qnmfast.Model(self.target).sweep(f)
        return np.asarray(abs(s[:, 1, 0]) ** 2 - abs(wanted[:, 1, 0]) ** 2)

    def is_met(self, values: Reals) -> bool:
        return bool(abs(self.error(values, 101)).max() <= self.within)

    def structure(self, values: Reals) -> qnmfast.Structure:
        return qnmfast.Structure.read(ROOT / self.path).with_parameters(
            dict(zip(self.bounds, values)))


class Stop(Exception):
    """SciPy is near enough, or out of solves."""


def ours(case: Case, start: Reals, seed: int) -> tuple[bool, int]:
    _, found = case.structure(start).design(
        case.target, case.bounds, harmonics=case.harmonics, threads=1,
        within=case.within, max_solves=MOST_SOLVES, seed=seed)
    return case.is_met(np.array(list(found.values.values()))), found.solves


def scipy(case: Case, start: Reals, seed: int) -> tuple[bool, int]:
    low, high = np.transpose(list(case.bounds.values()))
    random = np.random.default_rng(1000 + seed)
    solves, last = 0, start

    def residuals(scaled: Reals) -> Reals:
        nonlocal solves, last
        if solves + case.points > MOST_SOLVES:
            raise Stop
        solves, last = solves + case.points, low + scaled * (high - low)
        error = case.error(last, case.points)
        if abs(error).max() <= case.within and case.is_met(last):
            raise Stop
        return error

    first = (start - low) / (high - low)
    try:
        while True:
            least_squares(residuals, first, bounds=(0, 1), ftol=1e-2)
            first = random.uniform(0.05, 0.95, len(low))
    except Stop:
        return case.is_met(last), solves


def cases() -> dict[str, Case]:
    ghz = 1 / 299.792458
    screens = {"length": (6, 11.5), "width": (0.2, 3.0), "gap": (1.0, 8.0),
               "cover": (0.2, 5.0)}
    inner = {"inner_length": (6, 11.5), "inner_width": (0.2, 3.0)}

    def chebyshev(order: int) -> qnmfast.Modes:
        return qnmfast.standard_filter(
            "chebyshev1", order, 10 * ghz, 0.06, ripple=0.25)

    return {
        "notch": Case(
            "tests/families/notch.json",
            {"a": (820, 960), "depth": (5, 120), "fill": (0.2, 0.8),
             "film": (280, 460)},
            qnmfast.standard_filter(
                "butterworth", 1, 1 / 1550, 1 / 1550, band_stop=True),
            (1 / 1554, 1 / 1546), 15, 0.035, 15),
        "two-screens": Case(
            "examples/two-screens.json", screens, chebyshev(2),
            (9 * ghz, 11 * ghz), 9, 0.005, 11),
        "three-screens": Case(
            "tests/families/three-screens.json", screens | inner, chebyshev(3),
            (9 * ghz, 11 * ghz), 9, 0.01, 15),
    }


def main() -> None:
    warnings.simplefilter("ignore", qnmfast.QnmFastWarning)
    for name in sys.argv[1:] or cases():
        case = cases()[name]
        low, high = np.transpose(list(case.bounds.values()))
        starts = np.random.default_rng(0).uniform(
            low, high, (STARTS, len(low)))
        for search in (ours, scipy):
            began = time.perf_counter()
            met, solves = zip(*(search(case, start, seed)
                                for seed, start in enumerate(starts)))
            seconds = (time.perf_counter() - began) / STARTS
            print(f"{name}, {search.__name__}: {sum(met)} of {STARTS}; solves "
                  f"{np.mean(solves):.0f}, from {min(solves)} to "
                  f"{max(solves)}; {seconds:.2f} s", flush=True)


if __name__ == "__main__":
    main()
