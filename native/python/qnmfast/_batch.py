"""Many designs of one shape: solves, sweeps, objectives and gradients.

poles has the shape (..., modes) and couplings (..., modes, ports). Results
keep the leading shape, and end with a Status for each design.
"""

import ctypes
import enum
from typing import Any, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _library as c
from ._library import Complexes, Reals, address, library, sized
from ._long_call import run

Entry = tuple[int, int]
Statuses = NDArray[np.int32]


class Status(enum.IntEnum):
    """How a design ended. From SINGULAR on, its results are NaN."""

    OK = 0
    ILL_CONDITIONED = 1
    SINGULAR = 2
    INVALID_INPUT = 3


def _designs(poles: ArrayLike, couplings: ArrayLike
             ) -> tuple[Complexes, Complexes, Statuses]:
    w, d = c.complexes(poles), c.complexes(couplings)
    if d.shape[:-1] != w.shape:
        raise ValueError(
            f"couplings has the shape {d.shape}, not {w.shape} + (ports,).")
    return w, d, np.empty(w.shape[:-1], np.int32)


def _lossy(lossy_poles: ArrayLike, poles: Complexes) -> Complexes:
    lossy = c.complexes(lossy_poles)
    if lossy.shape != poles.shape:
        raise ValueError(
            f"lossy_poles has the shape {lossy.shape}, not {poles.shape}.")
    return lossy


def solve(poles: ArrayLike, couplings: ArrayLike, threads: int = 1
          ) -> tuple[Complexes, Statuses]:
    """M^-1 D^H, shaped like the couplings. No mirrors are added."""
    w, d, status = _designs(poles, couplings)
    k = np.empty_like(d)
    run(d.size * d.shape[-2] ** 2, library.qnmfast_solve, *sized(w),
        *sized(d), *d.shape[-2:], *sized(k), *sized(status), threads)
    return k, status


class Objective:
    """One number from a spectrum. An entry is (output, input), from 0."""

    def __init__(self, function: Any, *arguments: object) -> None:
        self._handle = c.create(self, function, *arguments)

    @classmethod
    def least_squares(cls, entries: Entry | Sequence[Entry],
                      target: ArrayLike, weights: ArrayLike = 1
                      ) -> "Objective":
        """The sum of w |S - target|^2; target is (points, entries)."""
        return cls._fit(library.qnmfast_objective_least_squares, entries,
                        c.complexes(target), weights)

    @classmethod
    def power(cls, entries: Entry | Sequence[Entry], target: ArrayLike,
              weights: ArrayLike = 1) -> "Objective":
        """The sum of w (|S|^2 - target)^2, which leaves the phase free."""
        return cls._fit(library.qnmfast_objective_power, entries,
                        c.reals(target), weights)

    @classmethod
    def average(cls, entry: Entry, frequencies: ArrayLike, start: float,
                stop: float) -> "Objective":
        """The mean of |S|^2 over a band."""
        f = c.reals(frequencies)
        return cls(library.qnmfast_objective_average, *entry, *sized(f),
                   start, stop)

    @classmethod
    def mask(cls, entry: Entry, frequencies: ArrayLike, bands: Sequence[
            tuple[float, float, float | None, float | None]]) -> "Objective":
        """The worst margin in dB to bands (start, stop, min_db, max_db)."""
        f, limits = c.reals(frequencies), np.array(bands, float).reshape(-1, 4)
        return cls(library.qnmfast_objective_mask, *entry, *sized(f),
                   address(limits), len(limits))

    @classmethod
    def _fit(cls, function: Any, entries: Entry | Sequence[Entry],
             target: NDArray[Any], weights: ArrayLike) -> "Objective":
        pairs = np.array(entries, np.int32).reshape(-1, 2)
        if target.size != len(target) * len(pairs):
            raise ValueError("target needs the shape (points, entries).")
        w = c.reals(np.broadcast_to(weights, target.shape))
        return cls(function, address(pairs), len(pairs), address(target),
                   *sized(w))


class Batch:
    """A plan for untuned designs on one grid. Thread-safe.

    lossy_poles, shaped like the poles, add loss by the paper's formula.
    """

    def __init__(self, modes: int, ports: int, frequencies: ArrayLike,
                 mirror: bool = True, port_delays: ArrayLike = (),
                 direct: ArrayLike = ()) -> None:
        f = c.reals(frequencies)
        options = c.options(mirror, (), port_delays, direct)
        self._spectrum = f.size, ports, ports
        self._handle = c.create(self, library.qnmfast_batch_create, modes,
                                ports, *sized(f), ctypes.byref(options))

    def sweep(self, poles: ArrayLike, couplings: ArrayLike, threads: int = 1,
              *, lossy_poles: ArrayLike | None = None
              ) -> tuple[Complexes, Statuses]:
        """S[..., frequency, output, input]."""
        w, d, status = _designs(poles, couplings)
        s = np.empty(status.shape + self._spectrum, complex)
        rest = *sized(d), *sized(s), *sized(status), threads
        if lossy_poles is None:
            self._call(d, library.qnmfast_batch_sweep, *sized(w), *rest)
        else:
            lossy = _lossy(lossy_poles, w)
            self._call(d, library.qnmfast_batch_sweep_lossy, address(w),
                       *sized(lossy), *rest)
        return s, status

    def evaluate(self, objective: Objective, poles: ArrayLike,
                 couplings: ArrayLike, threads: int = 1,
                 *, lossy_poles: ArrayLike | None = None
                 ) -> tuple[Reals, Statuses]:
        """Each design's objective."""
        w, d, status = _designs(poles, couplings)
        if lossy_poles is None:
            return self._run(objective, w, d, status, 0, 0, threads), status
        lossy = _lossy(lossy_poles, w)
        return self._run_lossy(objective, w, lossy, d, status, (0, 0, 0),
                               threads), status

    def gradient(self, objective: Objective, poles: ArrayLike,
                 couplings: ArrayLike, threads: int = 1
                 ) -> tuple[Reals, Complexes, Complexes, Statuses]:
        """The objective, and dJ/dRe + 1j dJ/dIm for poles and couplings."""
        w, d, status = _designs(poles, couplings)
        by_pole, by_coupling = np.empty_like(w), np.empty_like(d)
        values = self._run(objective, w, d, status, address(by_pole),
                           address(by_coupling), threads)
        return values, by_pole, by_coupling, status

    def gradient_lossy(
            self, objective: Objective, poles: ArrayLike,
            lossy_poles: ArrayLike, couplings: ArrayLike, threads: int = 1
    ) -> tuple[Reals, Complexes, Complexes, Complexes, Statuses]:
        """The objective, and its gradients for the three arrays in turn."""
        w, d, status = _designs(poles, couplings)
        lossy = _lossy(lossy_poles, w)
        by_pole, by_lossy = np.empty_like(w), np.empty_like(w)
        by_coupling = np.empty_like(d)
        gradients = address(by_pole), address(by_lossy), address(by_coupling)
        values = self._run_lossy(objective, w, lossy, d, status, gradients,
                                 threads)
        return values, by_pole, by_lossy, by_coupling, status

    def _run_lossy(self, objective: Objective, w: Complexes, lossy: Complexes,
                   d: Complexes, status: Statuses,
                   gradients: tuple[int, int, int], threads: int) -> Reals:
        values = np.empty(status.shape)
        self._call(d, library.qnmfast_batch_evaluate_lossy, objective._handle,
                   address(w), *sized(lossy), *sized(d), address(values),
                   *sized(status), *gradients, threads)
        return values

    def _run(self, objective: Objective, w: Complexes, d: Complexes,
             status: Statuses, by_pole: int, by_coupling: int, threads: int
             ) -> Reals:
        values = np.empty(status.shape)
        self._call(d, library.qnmfast_batch_evaluate, objective._handle,
                   *sized(w), *sized(d), address(values), *sized(status),
                   by_pole, by_coupling, threads)
        return values

    def _call(self, d: Complexes, function: Any, *arguments: object) -> None:
        run(d.size * self._spectrum[0], function, self._handle, *arguments)
