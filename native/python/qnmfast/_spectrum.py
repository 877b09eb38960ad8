"""Samples of S, to and from files."""

import ctypes
import os
from typing import Any, Literal, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _library as c
from . import _long_call as long_call
from ._library import Complexes, Reals, check, library, read_only
from ._modes import Modes
from ._sources import fit_options

_QUANTITIES = ("s", "power", "db", "phase", "absorption")
_FORMATS = ("ri", "ma", "db")
_RESONATORS = ("auto", "reflection", "transmission", "notch")
_LINE = np.dtype([(name, float) for name in """
    frequency frequency_error q_loaded q_loaded_error q_internal
    q_internal_error q_coupling q_coupling_error misfit other_q_internal
    other_q_coupling""".split()])


class Spectrum:
    """s[frequency, output, input] in exp(-iwt), or one trace; immutable.

    An entry that was not measured is NaN. references are the ohms that each
    port's waves are on.
    """

    def __init__(self, frequencies: ArrayLike, s: ArrayLike,
                 unit: str | None = None, references: ArrayLike = ()) -> None:
        f, values = c.reals(frequencies), c.complexes(s)
        ports, ohms = c.ports_of(f, values), c.reals(references)
        if ohms.size not in (0, ports):
            raise ValueError(f"references needs {ports} impedances, or none.")
        view = c.SpectrumView(
            ctypes.sizeof(c.SpectrumView), ports, f.size, c.address(f),
            c.address(values), None, c.address(ohms) if ohms.size else None,
            (unit or "").encode())
        self._take(c.create(
            self, library.qnmfast_spectrum_create, ctypes.byref(view)))

    @classmethod
    def of_power(cls, frequencies: ArrayLike, power: ArrayLike,
                 unit: str | None = None) -> "Spectrum":
        """One trace of |S|^2 with no phase, as a ring is measured."""
        f, values = c.reals(frequencies), c.reals(power)
        if values.size != f.size:
            raise ValueError("power needs one value for each frequency.")
        unknown = np.full(f.size, np.nan, complex)
        view = c.SpectrumView(
            ctypes.sizeof(c.SpectrumView), 1, f.size, c.address(f),
            c.address(unknown), c.address(values), None, (unit or "").encode())
        data = cls.__new__(cls)
        data._take(c.create(
            data, library.qnmfast_spectrum_create, ctypes.byref(view)))
        return data

    @classmethod
    def read(cls, path: str | os.PathLike[str], *,
             convention: Literal["physics", "engineering"] | None = None,
             unit: str | None = None, decimal: Literal[".", ","] | None = None,
             select: Mapping[str, object] | None = None,
             columns: Sequence[str] = ()) -> "Spectrum":
        """Reads Touchstone, CSV, .npz or one trace; see Modes.read.

        columns name those of a lone trace, as ("frequency", "db", "degrees").
        """
        trace = {"trace": ",".join(columns)} if columns else None
        options = c.read_options(convention, unit, decimal, trace, select)
        data = cls.__new__(cls)
        data._take(c.create(
            data, library.qnmfast_spectrum_read, os.fsencode(path), options))
        c.warn()
        return data

    def write(self, path: str | os.PathLike[str], *,
              quantity: Literal[
                  "s", "power", "db", "phase", "absorption"] = "s",
              touchstone: Literal[1, 2] | None = None,
              format: Literal["ri", "ma", "db"] = "ri",
              renormalize: ArrayLike = (),
              hertz_per_unit: float | None = None) -> None:
        """Writes .csv, .sNp, .ts, .npy or .npz, as the extension says.

        touchstone is that format's version, and renormalize the ohms to move
        S to. hertz_per_unit is for Touchstone, if the unit does not tell.
        """
        ohms = c.reals(renormalize)
        options = c.WriteOptions(
            ctypes.sizeof(c.WriteOptions),
            c.index_of(quantity, _QUANTITIES, "quantity"), touchstone or 0,
            c.index_of(format, _FORMATS, "format"), hertz_per_unit or 0,
            *c.sized(ohms))
        check(library.qnmfast_spectrum_write(
            self._handle, os.fsencode(path), ctypes.byref(options)))
        c.warn()

    def fit(self, *, resonator: Literal[
            "auto", "reflection", "transmission", "notch"] = "auto",
            **options: Any) -> Modes:
        """Modes in its unit and on its references; see their report.

        The options are those of qnmfast.fit. resonator says how the
        resonances were measured, for their internal and coupling Q.
        """
        return Modes._fitted_by(
            library.qnmfast_spectrum_fit, self._handle, fit_options(**options),
            c.index_of(resonator, _RESONATORS, "resonator"))

    def resonances(self, *, resonator: Literal[
            "auto", "reflection", "transmission", "notch"] = "auto",
            count: int | None = None, threads: int = 0) -> NDArray[Any]:
        """A record for each line, with the command line's columns.

        A lone trace may be in either time convention. Powers alone leave a
        second choice, in other_q_internal and other_q_coupling.
        """
        found, lines = ctypes.c_void_p(), ctypes.c_void_p()
        length = ctypes.c_int64()
        try:
            long_call.LongCall().run(
                library.qnmfast_spectrum_resonances, self._handle,
                c.index_of(resonator, _RESONATORS, "resonator"), count or 0,
                threads, ctypes.byref(found))
            check(library.qnmfast_resonances_get(
                found, ctypes.byref(lines), ctypes.byref(length)))
            return read_only(lines.value, length.value, _LINE)
        finally:
            library.qnmfast_free(found)

    def __reduce__(self) -> tuple[Any, ...]:
        return Spectrum, (self.frequencies, self.s, self.unit, self.references)

    def _take(self, handle: ctypes.c_void_p) -> None:
        view = c.SpectrumView(ctypes.sizeof(c.SpectrumView))
        check(library.qnmfast_spectrum_get(handle, ctypes.byref(view)))
        shape = (-1, view.ports, view.ports)
        values = view.points * view.ports**2
        self._handle = handle
        self.frequencies: Reals = read_only(
            view.frequencies, view.points, float)
        self.s: Complexes = read_only(view.s, values, complex).reshape(shape)
        self.power: Reals = read_only(view.power, values, float).reshape(shape)
        """|S|^2, if the file has entries with no phase; otherwise empty."""
        self.references: Reals = read_only(view.references, view.ports, float)
        self.unit: str | None = view.unit.decode() or None
