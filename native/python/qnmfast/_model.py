"""Modes, and the model of S that they give."""

import ctypes
import importlib
import os
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _library as c
from ._library import Complexes, Reals, address, check, library, reals

_METHODS = ("auto", "angle", "couplings", "residues")
_HERTZ = {"Hz": 1, "kHz": 1e3, "MHz": 1e6, "GHz": 1e9, "THz": 1e12}


def _read_only(pointer: int | None, count: int, dtype: Any) -> NDArray[Any]:
    size = count * np.dtype(dtype).itemsize
    return np.frombuffer(ctypes.string_at(pointer or 0, size), dtype)


class Modes:
    """A device's resonances; immutable.

    couplings has a row per mode and a column per port, at any scale. Mirror
    modes are implied unless mirror is false. direct is a constant background
    in place of -I. With input_couplings K, shaped like the couplings D, the
    modes have the general form S = C - sum D K^t / (i (f - pole)). band is
    where they hold, if only there.
    """

    def __init__(self, poles: ArrayLike, couplings: ArrayLike,
                 mirror: bool = True, lossy_poles: ArrayLike = (),
                 port_delays: ArrayLike = (), direct: ArrayLike = (),
                 unit: str | None = None, input_couplings: ArrayLike = (),
                 band: tuple[float, float] | None = None) -> None:
        w, d = c.complexes(poles), c.complexes(couplings)
        k = c.complexes(input_couplings)
        if w.ndim != 1 or d.ndim != 2 or len(d) != len(w):
            raise ValueError("couplings needs one row for each pole.")
        options = c.options(mirror, lossy_poles, port_delays, direct)
        if k.size and k.shape != d.shape:
            raise ValueError("input_couplings needs the shape of couplings.")
        form = c.Form(ctypes.sizeof(c.Form), *c.sized(k), *(band or (0, 0)))
        self._take(c.create(
            self, library.qnmfast_modes_create_form, *c.sized(w), *c.sized(d),
            d.shape[1], ctypes.byref(options), ctypes.byref(form)), unit)
        c.warn()

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> "Modes":
        """Reads a mode table, a Meep log or a Palace folder."""
        modes = cls.__new__(cls)
        modes._take(c.create(
            modes, library.qnmfast_modes_read, os.fsencode(path)), None)
        c.warn()
        return modes

    def tune(self, method: Literal[
            "auto", "angle", "couplings", "residues"] = "auto") -> "Modes":
        """The nearest modes with a symmetric S; see their angles."""
        if method not in _METHODS:
            raise ValueError(f"The method must be one of {_METHODS}.")
        handle, angles = ctypes.c_void_p(), np.zeros(len(self.poles))
        check(library.qnmfast_modes_tune(
            self._handle, _METHODS.index(method), ctypes.byref(handle),
            *c.sized(angles)))
        tuned = Modes.__new__(Modes)
        tuned._take(c.own(tuned, handle), self.unit)
        tuned.angles = angles
        c.warn()
        return tuned

    def lossless(self) -> "Modes":
        """The same modes without their lossy poles."""
        if self.input_couplings.size:
            raise ValueError("General modes have their loss in their poles.")
        return Modes(self.poles, self.couplings, self.mirror, (),
                     self.port_delays, self.direct, self.unit, (), self.band)

    def __reduce__(self) -> tuple[Any, ...]:
        return Modes, (
            self.poles, self.couplings, self.mirror, self.lossy_poles,
            self.port_delays, self.direct, self.unit, self.input_couplings,
            self.band,
        ), {"angles": self.angles, "reciprocal": self.reciprocal}

    def _take(self, handle: ctypes.c_void_p, unit: str | None) -> None:
        view = c.ModesView(ctypes.sizeof(c.ModesView))
        check(library.qnmfast_modes_get(handle, ctypes.byref(view)))
        options = view.options.contents
        self._handle = handle
        self.ports: int = view.ports
        self.unit: str | None = unit or view.unit.decode() or None
        self.mirror = not options.no_mirror
        self.reciprocal = bool(view.reciprocal)
        self.poles: Complexes = _read_only(view.poles, view.count, complex)
        self.couplings: Complexes = _read_only(
            view.couplings, view.count * view.ports, complex
        ).reshape(-1, view.ports)
        self.lossy_poles: Complexes = _read_only(
            options.lossy_poles, options.lossy_poles_length, complex)
        self.port_delays: Reals = _read_only(
            options.port_delays, view.ports, float)
        self.direct: Complexes = _read_only(
            options.direct, options.direct_length, complex
        ).reshape(-1, view.ports)
        form = c.Form(ctypes.sizeof(c.Form))
        check(library.qnmfast_modes_get_form(handle, ctypes.byref(form)))
        self.input_couplings: Complexes = _read_only(
            form.input_couplings, form.input_couplings_length, complex
        ).reshape(-1, view.ports)
        self.band: tuple[float, float] | None = (
            (form.band_from, form.band_to)
            if form.band_from < form.band_to else None)
        self.angles: Reals = np.zeros(view.count)
        """How far tuning turned each mode, in radians."""


class Model:
    """S of some modes as they stand: it never tunes. Thread-safe."""

    def __init__(self, modes: Modes) -> None:
        self.modes = modes
        self._handle = c.create(
            self, library.qnmfast_model_create, modes._handle)
        c.warn()

    def sweep(self, frequencies: ArrayLike, out: Complexes | None = None,
              threads: int = 1) -> Complexes:
        """S[..., output, input] at each frequency; threads=0 is every core."""
        f, ports = reals(frequencies), self.modes.ports
        if out is None:
            out = np.empty((*np.shape(frequencies), ports, ports), complex)
        elif out.dtype != complex or not out.flags.carray:
            raise ValueError("out must be a writable C array of complex128.")
        check(library.qnmfast_model_sweep(
            self._handle, address(f), f.size, address(out), out.size, threads))
        if self.modes.band:
            c.warn()
        return out

    def to_network(self, frequencies: ArrayLike,
                   hertz_per_unit: float | None = None) -> Any:
        """A scikit-rf Network, conjugated to its exp(+jwt)."""
        scale = hertz_per_unit or _HERTZ.get(self.modes.unit or "")
        if scale is None:
            raise ValueError("The unit is not in hertz; give hertz_per_unit.")
        skrf, f = importlib.import_module("skrf"), reals(frequencies)
        return skrf.Network(
            frequency=skrf.Frequency.from_f(f * scale, unit="hz"),
            s=self.sweep(f).conj(), z0=50)

    def __reduce__(self) -> tuple[Any, ...]:
        return Model, (self.modes,)
