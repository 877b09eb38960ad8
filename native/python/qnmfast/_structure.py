"""Stacks, gratings and metasurfaces: their modes and their direct S."""

import contextlib
import ctypes
import json
import os
from typing import Any, Callable, Iterator, Mapping

import numpy as np
from numpy.typing import ArrayLike

from . import _library as c
from . import _long_call as long_call
from ._design import Design, Target, design_options
from ._family import Family, family_options
from ._library import Complexes, Ranges, Reals, check, library, sized
from ._modes import Modes
from ._pieces import Pieces
from ._solution import Flows, Grid

_Typed = Mapping[str, tuple[float | str, float | str]]


def _options(harmonics: int | None, tolerance: float | None,
             accuracy: float | None = None) -> Any:
    return ctypes.byref(c.SolverOptions(
        ctypes.sizeof(c.SolverOptions), harmonics or 0, tolerance or 0,
        accuracy or 0))


class Structure:
    """Layers under a plane wave; immutable.

    The description has the keys of a structure's file. Frequencies are in c
    over its unit of length, so a wavelength L in that unit is 1 / L.
    """

    def __init__(self, description: Mapping[str, Any]) -> None:
        text = json.dumps(dict(description), default=c.for_json)
        self._handle = c.create(
            self, library.qnmfast_structure_parse, text.encode())
        c.warn()

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> "Structure":
        """Reads a structure's JSON file."""
        structure = cls.__new__(cls)
        structure._handle = c.create(
            structure, library.qnmfast_structure_read, os.fsencode(path))
        c.warn()
        return structure

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes its JSON file, which keeps its parameters and formulas."""
        check(library.qnmfast_structure_write(self._handle, os.fsencode(path)))

    def to_dict(self) -> dict[str, Any]:
        """Its description, to change and to make another structure from."""
        text = ctypes.c_char_p()
        check(library.qnmfast_structure_json(self._handle, ctypes.byref(text)))
        description: dict[str, Any] = json.loads(text.value or b"")
        return description

    @property
    def parameters(self) -> dict[str, float]:
        """Those that it names, and then every other number by its path."""
        text = ctypes.c_char_p()
        check(library.qnmfast_structure_parameters(
            self._handle, ctypes.byref(text)))
        lines = (text.value or b"").decode().splitlines()
        return {name: float(value)
                for name, value in (line.split("=") for line in lines)}

    def with_parameters(self, values: Mapping[str, float | str] | None = None,
                        /, **named: float | str) -> "Structure":
        """The structure with other values of some of its parameters.

        A length may be a text with a unit, such as "1.2um".
        """
        lines = [
            f"{name}={value if isinstance(value, str) else float(value)}"
            for name, value in [*(values or {}).items(), *named.items()]]
        changed = Structure.__new__(Structure)
        changed._handle = c.create(changed, library.qnmfast_structure_set,
                                   self._handle, "\n".join(lines).encode())
        return changed

    def frequency(self, place: float | str) -> float:
        """The frequency of a text such as "1550nm" or "2.4 GHz"."""
        if not isinstance(place, str):
            return float(place)
        frequency = ctypes.c_double()
        check(library.qnmfast_structure_frequency(
            self._handle, place.encode(), ctypes.byref(frequency)))
        return frequency.value

    def modes(self, start: float | str, stop: float | str, *,
              accuracy: float | None = None, tolerance: float | None = None,
              harmonics: int | None = None, threads: int = 0) -> Modes:
        """The modes that give S on a band, from a few dozen direct solves."""
        band = sorted(self._frequencies([end])[0] for end in (start, stop))
        find = self._in_unit_of(stop, library.qnmfast_structure_modes)
        return Modes._made_by(
            find, self._handle, *band,
            _options(harmonics, tolerance, accuracy), threads)

    def pieces(self, start: float | str, stop: float | str, *,
               accuracy: float | None = None, tolerance: float | None = None,
               harmonics: int | None = None, threads: int = 0) -> Pieces:
        """The same in pieces, as the command line sweeps a band.

        That is quicker, and the band may hold any number of modes.
        """
        band = sorted(self._frequencies([end])[0] for end in (start, stop))
        find = self._in_unit_of(stop, library.qnmfast_structure_pieces)
        return Pieces(self._frequencies, find, self._handle, *band,
                      _options(harmonics, tolerance, accuracy), threads)

    def family(self, start: float | str, stop: float | str, ranges: _Typed, *,
               accuracy: float | None = None, tolerance: float | None = None,
               harmonics: int | None = None, max_solves: int | None = None,
               threads: int = 0) -> Family:
        """Its S over a band and over ranges such as {"angle": (0, 20)}."""
        band = sorted(self._frequencies([end])[0] for end in (start, stop))
        build = self._in_unit_of(stop, library.qnmfast_structure_family)
        return Family(build, self._handle,
                      family_options(
                          self._in_numbers(ranges), band, accuracy,
                          max_solves),
                      _options(harmonics, tolerance), threads)

    def design(self, target: Target, bounds: _Typed, *,
               band: tuple[float | str, float | str] | None = None,
               tolerance: float | None = None, harmonics: int | None = None,
               threads: int = 0, **options: Any) -> tuple["Structure", Design]:
        """The structure that comes nearest to a target, and how near that is.

        The target is a Modes, a file, a mapping with a study's "grid" and
        "measure", or a curve (frequencies, power) of the entry (1, 0). Bounds
        are such as {"layers[*].thickness": (5, 200)}. The options are entry,
        within, max_solves, starts, seed and robust. Ctrl-C ends the search
        with the best design so far.
        """
        part = band and sorted(self._frequencies([end])[0] for end in band)
        found = Design(library.qnmfast_structure_design, self._handle,
                       design_options(target, self._in_numbers(bounds),
                                      band=part, **options),
                       _options(harmonics, tolerance), threads)
        designed = Structure.__new__(Structure)
        designed._handle = c.create(
            designed, library.qnmfast_design_structure, found._handle)
        return designed, found

    def simulate(self, frequencies: ArrayLike, *,
                 tolerance: float | None = None, harmonics: int | None = None,
                 threads: int = 0) -> Complexes:
        """S[..., output, input], solved directly at each frequency.

        A frequency is a number, or a text such as "1550nm".
        """
        f = self._frequencies(frequencies)
        options = _options(harmonics, tolerance)
        with self._solver(f, frequencies, options, threads) as (solver, ports):
            s = np.empty((*np.shape(frequencies), ports, ports), complex)
            long_call.LongCall().run(
                self._in_unit_of(frequencies, library.qnmfast_solver_sweep),
                solver, *sized(f), *sized(s), threads)
        return s

    def absorption(self, frequencies: ArrayLike, *,
                   tolerance: float | None = None,
                   harmonics: int | None = None, threads: int = 0) -> Reals:
        """A[..., input], the share of the power that the materials absorb.

        What is diffracted, or changes its polarization, is not absorbed.
        """
        f = self._frequencies(frequencies)
        options = _options(harmonics, tolerance)
        solve = self._in_unit_of(
            frequencies, library.qnmfast_solver_absorption)
        with self._solver(f, frequencies, options, threads) as (solver, ports):
            absorbed = np.empty((*np.shape(frequencies), ports))
            long_call.LongCall().run(
                solve, solver, *sized(f), *sized(absorbed), threads)
        return absorbed

    def power(self, frequencies: ArrayLike, *, tolerance: float | None = None,
              harmonics: int | None = None, threads: int = 0) -> Reals:
        """|S|^2, which a structure with an incoherent layer has too."""
        f = self._frequencies(frequencies)
        options = _options(harmonics, tolerance)
        solve = self._in_unit_of(frequencies, library.qnmfast_solver_power)
        with self._solver(f, frequencies, options, threads) as (solver, ports):
            power = np.empty((*np.shape(frequencies), ports, ports))
            long_call.LongCall().run(
                solve, solver, *sized(f), *sized(power), threads)
        return power

    def flows(self, frequencies: ArrayLike, *, tolerance: float | None = None,
              harmonics: int | None = None, threads: int = 0) -> Flows:
        """The power in each diffraction order, and in each layer."""
        f = self._frequencies(frequencies)
        solve = self._in_unit_of(frequencies, library.qnmfast_structure_flows)
        return Flows(np.shape(frequencies), solve, self._handle, *sized(f),
                     _options(harmonics, tolerance), threads)

    def fields(self, frequency: float | str, x: ArrayLike = 0,
               y: ArrayLike = 0, z: ArrayLike = 0, *, port: int = 0,
               tolerance: float | None = None, harmonics: int | None = None,
               threads: int = 0) -> Complexes:
        """F[x, y, z, component]: E and then Z0 H, for |E| = 1 into a port.

        An axis that is one number has no dimension. z is 0 on the front face.
        """
        grid = Grid(x, y, z)
        long_call.LongCall().run(
            self._in_unit_of(frequency, library.qnmfast_structure_fields),
            self._handle, self._frequencies([frequency])[0], port, grid.view,
            _options(harmonics, tolerance), threads, *sized(grid.fields))
        return grid.fields

    def mode_fields(self, near: float | str, x: ArrayLike = 0,
                    y: ArrayLike = 0, z: ArrayLike = 0, *,
                    tolerance: float | None = None,
                    harmonics: int | None = None,
                    threads: int = 0) -> tuple[complex, Complexes]:
        """The nearest resonance's pole, and its fields with a peak E of 1."""
        grid, pole = Grid(x, y, z), np.empty(1, complex)
        long_call.LongCall().run(
            self._in_unit_of(near, library.qnmfast_structure_mode_fields),
            self._handle, self._frequencies([near])[0], c.address(pole),
            grid.view, _options(harmonics, tolerance), threads,
            *sized(grid.fields))
        return complex(pole[0]), grid.fields

    @contextlib.contextmanager
    def _solver(self, f: Reals, typed: ArrayLike, options: Any,
                threads: int) -> Iterator[tuple[ctypes.c_void_p, int]]:
        """A solver for some frequencies, and its number of ports."""
        solver = ctypes.c_void_p()
        ports, in_use = ctypes.c_int32(), ctypes.c_int32()
        try:
            long_call.LongCall().run(
                self._in_unit_of(typed, library.qnmfast_solver_create),
                self._handle, f.min(), f.max(), options, threads,
                ctypes.byref(solver))
            check(library.qnmfast_solver_get(
                solver, ctypes.byref(ports), ctypes.byref(in_use)))
            yield solver, ports.value
        finally:
            library.qnmfast_free(solver)

    def _in_unit_of(self, typed: ArrayLike,
                    function: Callable[..., int]) -> Callable[..., int]:
        """The function, with its messages in the unit of what was typed."""
        places = np.ravel(typed)
        if places.dtype.kind != "U":
            return function

        def reworded(*arguments: object) -> int:
            code = function(*arguments)
            library.qnmfast_structure_reword(
                self._handle, str(places[0]).encode())
            return code

        return reworded

    def _frequencies(self, places: ArrayLike) -> Reals:
        """Converts texts, and points out numbers that look like lengths."""
        if np.asarray(places).dtype.kind == "U":
            texts = np.ravel(places).tolist()
            return c.reals([self.frequency(text) for text in texts])
        f = c.reals(places)
        if f.size:
            check(library.qnmfast_structure_check_frequency(
                self._handle, f.max()))
            c.warn()
        return f

    def _in_numbers(self, ranges: _Typed) -> Ranges:
        """Converts the ends that are texts, such as "5nm", by setting them."""
        def number(name: str, end: float | str) -> float:
            if not isinstance(end, str):
                return end
            one = name.replace("*", "0")
            return self.with_parameters({one: end}).parameters[one]

        if not all(np.shape(ends) == (2,) for ends in ranges.values()):
            raise ValueError("Each parameter needs two ends, from and to.")
        return {name: (number(name, low), number(name, high))
                for name, (low, high) in ranges.items()}

    def __reduce__(self) -> tuple[Any, ...]:
        return Structure, (self.to_dict(),)
