"""Samples of S from a file."""

import ctypes
import os
from typing import Any

from . import _library as c
from ._library import Complexes, Reals, check, library, read_only
from ._modes import Modes
from ._sources import fit


class Spectrum:
    """S[frequency, output, input] in exp(-iwt); NaN where not measured.

    It is read from Touchstone, CSV, .npz or one trace, as the command line
    reads it.
    """

    frequencies: Reals
    s: Complexes
    power: Reals
    """|S|^2, if the file has entries with no phase; otherwise empty."""
    references: Reals
    """The ohms that each port's waves are on, if they are real and fixed."""
    unit: str | None

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> "Spectrum":
        handle = ctypes.c_void_p()
        view = c.SpectrumView(ctypes.sizeof(c.SpectrumView))
        check(library.qnmfast_spectrum_read(
            os.fsencode(path), ctypes.byref(handle)))
        try:
            check(library.qnmfast_spectrum_get(handle, ctypes.byref(view)))
            data, shape = cls(), (-1, view.ports, view.ports)
            values = view.points * view.ports**2
            data.frequencies = read_only(view.frequencies, view.points, float)
            data.s = read_only(view.s, values, complex).reshape(shape)
            data.power = read_only(view.power, values, float).reshape(shape)
            data.references = read_only(view.references, view.ports, float)
            data.unit = view.unit.decode() or None
        finally:
            library.qnmfast_free(handle)
        c.warn()
        return data

    def fit(self, **options: Any) -> Modes:
        """Modes in its unit and on its references; see qnmfast.fit."""
        is_circuit = self.references.size > 0 and "accuracy" not in options
        options.setdefault("for_circuit", is_circuit)
        modes = fit(self.frequencies, self.s, unit=self.unit, **options)
        modes.references = self.references
        return modes
