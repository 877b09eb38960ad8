"""A device's resonances, and the corrections that give new ones."""

import ctypes
import json
import os
from typing import Any, Literal, Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _library as c
from . import _long_call as long_call
from ._library import Complexes, Reals, check, library, read_only

_METHODS = ("auto", "angle", "couplings", "residues")
_SYMMETRIES = ("auto", "none", "complete", "tune")
_LOSSES = ("auto", "passive", "paper")
_FINDINGS = ("angles", "reciprocal", "background", "pole_errors", "error",
             "solves", "notes", "references", "hertz_per_unit", "report")
_HERTZ = {"Hz": 1, "kHz": 1e3, "MHz": 1e6, "GHz": 1e9, "THz": 1e12}


class Modes:
    """A device's resonances; immutable.

    couplings has a row per mode and a column per port, at any scale. Mirror
    modes are implied unless mirror is false. direct is a constant background
    in place of -I. With input_couplings K, shaped like the couplings D, the
    modes have the general form S = C - sum D K^t / (i (f - pole)). band is
    where they hold, if only there.
    """

    _handle: ctypes.c_void_p
    mirror: bool
    reciprocal: bool
    background: NDArray[np.bool_]
    """True for a pole that only stands for the background."""
    report: dict[str, Any] | None = None
    """Of a fit to samples: its errors, and each resonance with its Qs."""

    def __init__(self, poles: ArrayLike, couplings: ArrayLike,
                 mirror: bool = True, lossy_poles: ArrayLike = (),
                 port_delays: ArrayLike = (), direct: ArrayLike = (),
                 unit: str | None = None, input_couplings: ArrayLike = (),
                 band: ArrayLike | None = None) -> None:
        w, d = c.complexes(poles), c.complexes(couplings)
        k = c.complexes(input_couplings)
        if w.ndim != 1 or d.ndim != 2 or len(d) != len(w):
            raise ValueError("couplings needs one row for each pole.")
        options = c.options(mirror, lossy_poles, port_delays, direct)
        if k.size and k.shape != d.shape:
            raise ValueError("input_couplings needs the shape of couplings.")
        form = c.Form(ctypes.sizeof(c.Form), *c.sized(k), *c.ends(band))
        self._take(c.create(
            self, library.qnmfast_modes_create_form, *c.sized(w), *c.sized(d),
            d.shape[1], ctypes.byref(options), ctypes.byref(form)), unit)
        c.warn()

    @classmethod
    def read(cls, path: str | os.PathLike[str], *,
             convention: Literal["physics", "engineering"] | None = None,
             unit: str | None = None, decimal: Literal[".", ","] | None = None,
             columns: Mapping[str, str] | None = None,
             select: Mapping[str, object] | None = None) -> "Modes":
        """Reads a mode table, a Meep log or a Palace folder.

        The options are for what the file does not say. columns takes a column
        from another heading, and select picks one set from a parameter sweep.
        """
        options = c.read_options(convention, unit, decimal, columns, select)
        modes = cls.__new__(cls)
        modes._take(c.create(modes, library.qnmfast_modes_read_with,
                             os.fsencode(path), options), None)
        c.warn()
        return modes

    @classmethod
    def read_fields(cls, path: str | os.PathLike[str]) -> "Modes":
        """The modes of a file of fields that were sampled on the ports."""
        return cls._made_by(
            library.qnmfast_modes_read_fields, os.fsencode(path))

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes the table as CSV, with digits that read back exactly."""
        check(library.qnmfast_modes_write(
            self._handle, os.fsencode(path), (self.unit or "").encode(),
            *c.sized(c.reals(self.references))))

    @property
    def resonances(self) -> Complexes:
        """The poles that are the device's own, within the band if any."""
        start, stop = self.band or (-np.inf, np.inf)
        inside = (start <= self.poles.real) & (self.poles.real <= stop)
        return self.poles[inside & ~self.background]

    def prepare(self, *,
                symmetry: Literal["auto", "none", "complete", "tune"] = "auto",
                loss: Literal["auto", "passive", "paper"] = "auto") -> "Modes":
        """The modes that the command line would sweep; see their notes.

        By default they are completed, unless they are not reciprocal, and
        given a passive loss, unless they have gain.
        """
        return self._derived(
            library.qnmfast_modes_prepare, self._handle,
            c.index_of(symmetry, _SYMMETRIES, "symmetry"),
            c.index_of(loss, _LOSSES, "loss"))

    def tune(self, method: Literal[
            "auto", "angle", "couplings", "residues"] = "auto") -> "Modes":
        """The nearest modes with a symmetric S; see their angles."""
        number = c.index_of(method, _METHODS, "method")
        angles = np.zeros(len(self.poles))

        def tune(handle: object) -> Any:
            return library.qnmfast_modes_tune(
                self._handle, number, handle, *c.sized(angles))

        tuned = self._derived(tune)
        tuned.angles = angles
        return tuned

    def complete(self, frequencies: ArrayLike = (), s: ArrayLike = (),
                 power: ArrayLike = ()) -> "Modes":
        """Adds broad modes for those that an eigensolver left out.

        The result has a symmetric S. A few direct samples are optional: s or
        power, shaped (points, ports, ports), with NaN for what is not known.
        """
        f, known, powers = c.reals(frequencies), c.complexes(s), c.reals(power)
        return self._derived(library.qnmfast_modes_complete, self._handle,
                             *c.sized(f), *c.sized(known), *c.sized(powers))

    def passive(self) -> "Modes":
        """The same loss with no gain anywhere. Tune or complete first."""
        return self._derived(library.qnmfast_modes_passive, self._handle)

    def lossless(self) -> "Modes":
        """The same modes without their lossy poles."""
        if self.input_couplings.size:
            raise ValueError("General modes have their loss in their poles.")
        modes = Modes(self.poles, self.couplings, self.mirror, (),
                      self.port_delays, self.direct, self.unit, (), self.band)
        modes._mark(self.reciprocal, self.background)
        modes.references = self.references
        modes.hertz_per_unit = self.hertz_per_unit
        return modes

    def __reduce__(self) -> tuple[Any, ...]:
        return Modes, (
            self.poles, self.couplings, self.mirror, self.lossy_poles,
            self.port_delays, self.direct, self.unit, self.input_couplings,
            self.band,
        ), {name: getattr(self, name) for name in _FINDINGS}

    def __setstate__(self, findings: dict[str, Any]) -> None:
        vars(self).update(findings)
        self._mark(self.reciprocal, self.background)

    def _mark(self, reciprocal: bool, background: NDArray[np.bool_]) -> None:
        """Tells the library too, since its corrections read these."""
        marks = np.array(background if background.any() else (), bool)
        self._handle = c.create(self, library.qnmfast_modes_mark, self._handle,
                                reciprocal, *c.sized(marks))
        self.reciprocal = reciprocal
        self.background = np.resize(marks, len(self.poles))
        self.background.flags.writeable = False

    @classmethod
    def _made_by(cls, function: Any, *arguments: object,
                 unit: str | None = None,
                 call: long_call.LongCall | None = None) -> "Modes":
        modes = cls.__new__(cls)
        handle = long_call.create(modes, function, *arguments, call=call)
        modes._take(handle, unit)
        return modes

    @classmethod
    def _fitted_by(cls, function: Any, *arguments: object,
                   unit: str | None = None) -> "Modes":
        modes = cls._made_by(function, *arguments, unit=unit)
        text = ctypes.c_char_p()
        check(library.qnmfast_modes_fit_report(
            modes._handle, ctypes.byref(text)))
        modes.report = json.loads(text.value or b"") | {"unit": modes.unit}
        return modes

    def _derived(self, function: Any, *arguments: object) -> "Modes":
        modes = Modes._made_by(function, *arguments, unit=self.unit)
        modes.references = self.references
        modes.hertz_per_unit = self.hertz_per_unit
        return modes

    def _take(self, handle: ctypes.c_void_p, unit: str | None) -> None:
        view = c.ModesView(ctypes.sizeof(c.ModesView))
        check(library.qnmfast_modes_get(handle, ctypes.byref(view)))
        options = view.options.contents
        self._handle = handle
        self.ports: int = view.ports
        self.unit: str | None = unit or view.unit.decode() or None
        self.mirror = not options.no_mirror
        self.reciprocal = bool(view.reciprocal)
        self.poles: Complexes = read_only(view.poles, view.count, complex)
        self.couplings: Complexes = read_only(
            view.couplings, view.count * view.ports, complex
        ).reshape(-1, view.ports)
        self.lossy_poles: Complexes = read_only(
            options.lossy_poles, options.lossy_poles_length, complex)
        self.port_delays: Reals = read_only(
            options.port_delays, view.ports, float)
        self.direct: Complexes = read_only(
            options.direct, options.direct_length, complex
        ).reshape(-1, view.ports)
        form = c.Form(ctypes.sizeof(c.Form))
        check(library.qnmfast_modes_get_form(handle, ctypes.byref(form)))
        self.input_couplings: Complexes = read_only(
            form.input_couplings, form.input_couplings_length, complex
        ).reshape(-1, view.ports)
        self.band: tuple[float, float] | None = (
            (form.band_from, form.band_to)
            if form.band_from < form.band_to else None)
        self.angles: Reals = np.zeros(view.count)
        """How far tuning turned each mode, in radians."""
        self._take_report()

    def _take_report(self) -> None:
        report, count = c.Report(ctypes.sizeof(c.Report)), len(self.poles)
        check(library.qnmfast_modes_get_report(
            self._handle, ctypes.byref(report)))
        self.background = read_only(report.background, count, bool)
        self.pole_errors: Complexes = read_only(
            report.pole_errors, count, complex)
        """Of each frequency (real) and decay (imaginary), if known."""
        self.error: float = report.error
        """In S: the largest, or the rms of least squares; NaN if no fit."""
        self.solves: int = report.solves
        self.notes: list[str] = report.notes.decode().splitlines()
        self.references: Reals = read_only(
            report.references, self.ports, float)
        """The ohms that each port's waves are on, if stated."""
        self.hertz_per_unit: float | None = (
            _HERTZ.get(self.unit or "") or report.hertz_per_unit or None)
