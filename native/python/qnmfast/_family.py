"""S over a band and a box of parameters."""

import ctypes
import json
import os
import tempfile
from pathlib import Path
from typing import Any, Callable, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _library as c
from . import _long_call as long_call
from ._batch import Objective
from ._design import Design, Target, design_options
from ._library import Complexes, Ranges, Reals, check, library, sized
from ._modes import Modes

Cutoffs = Sequence[Callable[[Reals], float]]
Samples = list[tuple[Reals, Complexes]]

_ROW = np.dtype([
    ("step", np.int32), ("mode", np.int32), ("frequency", float),
    ("decay", float), ("q", float), ("error", float), ("slope", complex)])


def family_options(ranges: Ranges, band: ArrayLike, accuracy: float | None,
                   max_solves: int | None, ports: int = 0,
                   unit: str | None = None, points: ArrayLike = (),
                   s: ArrayLike = (), cutoffs: Cutoffs = ()) -> Any:
    """The struct holds on to all that it points into."""
    ends = c.range_ends(ranges)
    at, values = c.reals(points), c.complexes(s)
    count = at.size // (len(ranges) + 1)
    if (at.size, values.size) != (count * (len(ranges) + 1), count * ports**2):
        raise ValueError("Each sample needs its parameters, frequency and S.")

    def cutoff(context: int, index: int, design: int) -> float:
        try:
            return float(
                cutoffs[index](c.read_only(design, len(ranges), float)))
        except Exception:
            return np.nan

    # An exception cannot cross the library, so it is given its chance here.
    for function in cutoffs:
        function(ends.mean(axis=1))
    struct = c.FamilyOptions(
        ctypes.sizeof(c.FamilyOptions), len(ranges),
        "\n".join(ranges).encode(), c.address(ends), *c.ends(band),
        accuracy or 0, max_solves or 0, ports, (unit or "").encode(),
        c.address(at), c.address(values), count, c.Cutoff(cutoff), None,
        len(cutoffs))
    setattr(struct, "arrays", (ends, at, values))
    return ctypes.byref(struct)


class Family:
    """A model of S over a band and some parameters; immutable.

    A design is an array of the parameters' values, in their order. A point is
    a design and then a frequency. Use outside the ranges is a ValueError.
    """

    def __init__(self, function: Any, *arguments: object,
                 call: long_call.LongCall | None = None) -> None:
        """Use Structure.family, from_solver, from_samples or read."""
        self._handle = long_call.create(self, function, *arguments, call=call)
        text = ctypes.c_char_p()
        check(library.qnmfast_family_describe(
            self._handle, ctypes.byref(text)))
        head = json.loads(text.value or b"")
        self.ranges: dict[str, tuple[float, float]] = {
            each["name"]: (each["from"], each["to"])
            for each in head["parameters"]}
        self.band: tuple[float, float] = (head["band"][0], head["band"][1])
        self.ports: int = head["ports"]
        self.unit: str | None = head["unit"] or None
        self.error: float = head["error"]
        """The largest in S, at parameters that it was not fitted to."""
        self.solves: int = head["solves"]

    @classmethod
    def from_solver(cls, solver: Callable[[Reals], ArrayLike], ports: int,
                    band: ArrayLike, ranges: Ranges, *,
                    accuracy: float | None = None,
                    max_solves: int | None = None, cutoffs: Cutoffs = (),
                    samples: Samples | None = None,
                    unit: str | None = None) -> "Family":
        """The family of your own solver, at points that the fit chooses.

        solver takes rows of points, and returns s[point, output, input] in
        exp(-iwt). It runs on the calling thread, and whatever it raises is
        raised here. Every (point, S) is appended to samples, and those that
        the list already holds are used, so a failure loses none. A cutoff
        takes a design to the frequency at which a further wave opens.
        """
        call, kept = long_call.LongCall(), [] if samples is None else samples

        def keep(points: Reals, s: Complexes) -> None:
            kept.extend(pair for pair in zip(points, s)
                        if np.isfinite(pair[1]).all())

        callback = long_call.point_callback(
            call, solver, len(ranges), ports, keep)
        options = family_options(
            ranges, band, accuracy, max_solves, ports, unit,
            [point for point, _ in kept], [s for _, s in kept], cutoffs)
        return cls(library.qnmfast_family_from_solver, callback, None,
                   options, 1, call=call)

    @classmethod
    def from_samples(cls, points: ArrayLike, s: ArrayLike, band: ArrayLike,
                     ranges: Ranges, *, accuracy: float | None = None,
                     cutoffs: Cutoffs = (),
                     unit: str | None = None) -> "Family":
        """The family of s[point, output, input], in any order."""
        return cls(library.qnmfast_family_from_samples, family_options(
            ranges, band, accuracy, None, _ports_of(s), unit, points, s,
            cutoffs))

    @staticmethod
    def next_points(points: ArrayLike, s: ArrayLike, count: int,
                    band: ArrayLike, ranges: Ranges, *,
                    accuracy: float | None = None,
                    cutoffs: Cutoffs = ()) -> Reals:
        """Rows to solve next; none once from_samples meets its accuracy."""
        rows, found = np.empty((count, len(ranges) + 1)), ctypes.c_int64()
        options = family_options(ranges, band, accuracy, None, _ports_of(s),
                                 None, points, s, cutoffs)
        long_call.LongCall().run(library.qnmfast_family_next, options,
                                 *sized(rows), ctypes.byref(found))
        return rows[:found.value]

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> "Family":
        return cls(library.qnmfast_family_read, os.fsencode(path))

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes the .json file that the command line takes."""
        check(library.qnmfast_family_write(self._handle, os.fsencode(path)))

    def sweep(self, designs: ArrayLike, frequencies: ArrayLike,
              threads: int = 1) -> Complexes:
        """S[..., frequency, output, input] for designs[..., parameter]."""
        p, f = self._designs(designs), c.reals(frequencies)
        s = np.empty((*p.shape[:-1], *np.shape(frequencies), self.ports,
                      self.ports), complex)
        long_call.run(20 * s.size, library.qnmfast_family_sweep, self._handle,
                      *sized(p), *sized(f), *sized(s), threads)
        return s

    def evaluate(self, objective: Objective, designs: ArrayLike,
                 frequencies: ArrayLike, threads: int = 1) -> Reals:
        """One value for each design, without storing its spectrum."""
        p, f = self._designs(designs), c.reals(frequencies)
        values = np.empty(p.shape[:-1])
        long_call.run(
            20 * values.size * f.size, library.qnmfast_family_evaluate,
            self._handle, objective._handle, *sized(p), *sized(f),
            *sized(values), threads)
        return values

    def derivative(self, design: ArrayLike, name: str,
                   frequencies: ArrayLike) -> Complexes:
        """The derivative of one design's S in a parameter."""
        p, f = self._designs(design), c.reals(frequencies)
        slopes = np.empty(
            (*np.shape(frequencies), self.ports, self.ports), complex)
        check(library.qnmfast_family_derivative(
            self._handle, *sized(p), self._index(name), *sized(f),
            *sized(slopes)))
        return slopes

    def modes(self, design: ArrayLike) -> Modes:
        """One design's table."""
        p = self._designs(design)
        return Modes._made_by(
            library.qnmfast_family_modes, self._handle, *sized(p))

    def track(self, name: str, values: ArrayLike,
              design: ArrayLike | None = None) -> NDArray[np.void]:
        """A record for each resonance as a parameter takes each value.

        Its fields are step, mode, frequency, decay, q, error and slope. The
        other parameters are the design's, or in the middle of their ranges.
        """
        middle = [sum(ends) / 2 for ends in self.ranges.values()]
        p = self._designs(middle if design is None else design)
        steps, found = c.reals(values), ctypes.c_int64(4 * np.size(values))
        while True:
            rows = np.empty(found.value, _ROW)
            check(library.qnmfast_family_track(
                self._handle, *sized(p), self._index(name), *sized(steps),
                *sized(rows), ctypes.byref(found)))
            if found.value <= rows.size:
                return rows[:found.value]

    def resonances(self, design: ArrayLike) -> NDArray[np.void]:
        """Such records for one design, with slopes in its first parameter."""
        p = self._designs(design)
        return self.track(next(iter(self.ranges)), p[:1], p)

    def design(self, target: Target, bounds: Ranges | None = None,
               start: ArrayLike | None = None, *, threads: int = 0,
               **options: Any) -> Design:
        """As Structure.design, with no solve; by default over its whole box.

        The start has a value for each of its parameters.
        """
        settings = design_options(
            target, bounds or self.ranges,
            start=() if start is None else self._designs(start), **options)
        return Design(
            library.qnmfast_family_design, self._handle, settings, threads)

    def __reduce__(self) -> tuple[Any, ...]:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "family.json")
            self.write(path)
            return _from_bytes, (path.read_bytes(),)

    def _designs(self, designs: ArrayLike) -> Reals:
        if isinstance(designs, Mapping):
            raise ValueError("A design lists the values of "
                             f"{list(self.ranges)}, in that order.")
        p = c.reals(designs)
        if p.shape[-1] != len(self.ranges):
            raise ValueError(
                f"A design has a value for each of {list(self.ranges)}.")
        return p

    def _index(self, name: str) -> int:
        return c.index_of(name, tuple(self.ranges), "parameter")


def _ports_of(s: ArrayLike) -> int:
    return np.shape(s)[-1] if np.ndim(s) == 3 else 1


def _from_bytes(text: bytes) -> Family:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "family.json")
        path.write_bytes(text)
        return Family.read(path)
