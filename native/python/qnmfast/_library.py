"""The C library: its signatures, errors, handles and arrays."""

import ctypes
import os
import weakref
from ctypes import c_char_p, c_double, c_int32, c_int64, c_void_p
from typing import Any, Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _loader
from ._warnings import Diagnostic, emit, in_python
from ._warnings import QnmFastWarning as QnmFastWarning  # noqa: F401

Complexes = NDArray[np.complex128]
Reals = NDArray[np.float64]
Ranges = Mapping[str, tuple[float, float]]


class NumericalError(ArithmeticError):
    """Valid input, but no result that can be trusted."""


class Options(ctypes.Structure):
    _fields_ = [
        ("size", c_int32), ("no_mirror", c_int32),
        ("lossy_poles", c_void_p), ("lossy_poles_length", c_int64),
        ("port_delays", c_void_p), ("port_delays_length", c_int64),
        ("direct", c_void_p), ("direct_length", c_int64),
    ]


class ModesView(ctypes.Structure):
    _fields_ = [
        ("size", c_int32), ("ports", c_int32), ("count", c_int32),
        ("reciprocal", c_int32), ("poles", c_void_p), ("couplings", c_void_p),
        ("unit", c_char_p), ("options", ctypes.POINTER(Options)),
    ]


class Form(ctypes.Structure):
    _fields_ = [
        ("size", c_int32), ("input_couplings", c_void_p),
        ("input_couplings_length", c_int64),
        ("band_from", c_double), ("band_to", c_double),
    ]


class Report(ctypes.Structure):
    _fields_ = [
        ("size", c_int32), ("solves", c_int32), ("error", c_double),
        ("hertz_per_unit", c_double), ("background", c_void_p),
        ("pole_errors", c_void_p), ("references", c_void_p),
        ("notes", c_char_p),
    ]


class SpectrumView(ctypes.Structure):
    _fields_ = [
        ("size", c_int32), ("ports", c_int32), ("points", c_int64),
        ("frequencies", c_void_p), ("s", c_void_p), ("power", c_void_p),
        ("references", c_void_p), ("unit", c_char_p),
    ]


class ReadOptions(ctypes.Structure):
    _fields_ = [
        ("size", c_int32), ("convention", c_int32), ("decimal_mark", c_int32),
        ("unit", c_char_p), ("columns", c_char_p), ("select", c_char_p),
    ]


class WriteOptions(ctypes.Structure):
    _fields_ = [
        ("size", c_int32), ("quantity", c_int32),
        ("touchstone_version", c_int32), ("touchstone_format", c_int32),
        ("hertz_per_unit", c_double), ("renormalize", c_void_p),
        ("renormalize_length", c_int64),
    ]


class SolverOptions(ctypes.Structure):
    _fields_ = [
        ("size", c_int32), ("harmonics", c_int32), ("tolerance", c_double),
        ("accuracy", c_double),
    ]


class FitOptions(ctypes.Structure):
    _fields_ = [
        ("size", c_int32), ("method", c_int32), ("accuracy", c_double),
        ("band_from", c_double), ("band_to", c_double),
        ("cutoffs", c_void_p), ("cutoffs_length", c_int64),
        ("max_solves", c_int32), ("batch_size", c_int32), ("order", c_int32),
        ("relative", c_int32), ("no_delays", c_int32), ("passive", c_int32),
        ("reciprocal", c_int32), ("mirror", c_int32), ("for_circuit", c_int32),
    ]


class Filter(ctypes.Structure):
    _fields_ = [
        ("size", c_int32), ("family", c_int32), ("band_stop", c_int32),
        ("order", c_int32), ("center", c_double), ("bandwidth", c_double),
        ("ripple", c_double), ("attenuation", c_double), ("negate", c_int32),
    ]


Callback = ctypes.CFUNCTYPE(
    ctypes.c_int, c_void_p, c_void_p, c_int64, c_void_p)
Cutoff = ctypes.CFUNCTYPE(c_double, c_void_p, c_int32, c_void_p)


class FamilyOptions(ctypes.Structure):
    _fields_ = [
        ("size", c_int32), ("parameters", c_int32), ("names", c_char_p),
        ("ranges", c_void_p), ("band_from", c_double), ("band_to", c_double),
        ("accuracy", c_double), ("max_solves", c_int32), ("ports", c_int32),
        ("unit", c_char_p), ("points", c_void_p), ("s", c_void_p),
        ("samples", c_int64), ("cutoff", Cutoff), ("cutoff_context", c_void_p),
        ("cutoffs", c_int32),
    ]


class DesignOptions(ctypes.Structure):
    _fields_ = [
        ("size", c_int32), ("parameters", c_int32), ("names", c_char_p),
        ("ranges", c_void_p), ("modes", c_void_p), ("path", c_char_p),
        ("measures", c_char_p), ("frequencies", c_void_p), ("power", c_void_p),
        ("points", c_int64), ("output", c_int32), ("input", c_int32),
        ("band_from", c_double), ("band_to", c_double), ("within", c_double),
        ("difference", c_double), ("max_solves", c_int64), ("starts", c_int32),
        ("seed", c_int32), ("robust", c_int32), ("ports", c_int32),
        ("unit", c_char_p), ("start", c_void_p),
    ]


class DesignView(ctypes.Structure):
    _fields_ = [
        ("size", c_int32), ("reached", c_int32), ("count", c_int32),
        ("measures", c_int32), ("values", ctypes.POINTER(c_double)),
        ("figures", ctypes.POINTER(c_double)), ("names", c_char_p),
        ("notes", c_char_p), ("yield_", c_double), ("solves", c_int64),
    ]


# The arguments in qnmfast.h: pointer, length, int32, double.
_TYPES = {"p": c_void_p, "l": c_int64, "i": c_int32, "d": c_double}
_SIGNATURES = {
    "modes_create_form": "plplippp", "modes_read": "pp", "modes_get": "pp",
    "modes_get_form": "pp",
    "modes_tune": "pippl", "model_create": "pp", "model_sweep": "pplpli",
    "solve": "plpliiplpli", "batch_create": "iiplpp",
    "batch_sweep": "pplplplpli", "batch_evaluate": "ppplplpplppi",
    "batch_sweep_lossy": "ppplplplpli",
    "batch_evaluate_lossy": "pppplplpplpppi",
    "objective_least_squares": "plpplp", "objective_power": "plpplp",
    "objective_average": "iiplddp", "objective_mask": "iiplplp", "free": "p",
    "stop_create": "p", "stop_watch": "p", "stop_request": "p",
    "modes_get_report": "pp", "modes_complete": "pplplplp",
    "modes_passive": "pp", "filter_modes": "pp",
    "structure_read": "pp", "structure_parse": "pp", "structure_json": "pp",
    "structure_frequency": "ppp", "structure_modes": "pddpip",
    "solver_create": "pddpip", "solver_get": "ppp", "solver_sweep": "pplpli",
    "structure_parameters": "pp", "structure_set": "ppp",
    "structure_reword": "pp", "structure_check_frequency": "pd",
    "modes_prepare": "piip",
    "spectrum_read": "ppp", "spectrum_get": "pp", "spectrum_create": "pp",
    "spectrum_write": "ppp", "spectrum_fit": "ppip", "modes_fit_report": "pp",
    "modes_read_with": "ppp", "modes_read_fields": "pp",
    "modes_write": "ppppl", "structure_write": "pp",
    "structure_pieces": "pddpip", "pieces_count": "pp", "pieces_modes": "pip",
    "pieces_sweep": "pplpli", "model_state_space": "ppp",
    "structure_family": "pppip", "family_from_solver": "pppip",
    "family_next": "pplp", "family_from_samples": "pp", "family_read": "pp",
    "family_write": "pp", "family_describe": "pp", "family_sweep": "pplplpli",
    "family_evaluate": "ppplplpli", "family_derivative": "ppliplpl",
    "family_modes": "pplp", "family_track": "ppliplplp",
    "structure_design": "pppip", "family_design": "ppip",
    "design_from_solver": "pppip", "design_get": "pp",
    "design_structure": "pp",
    "study_run": "pppip", "study_merge": "ppp",
    "solver_absorption": "pplpli", "modes_mark": "piplp",
    "solver_power": "pplpli", "structure_flows": "pplpip", "flows_get": "pp",
    "structure_fields": "pdippipl", "structure_mode_fields": "pdpppipl",
    "spectrum_resonances": "piiip", "resonances_get": "ppp",
    "spectrum_coupling_matrix": "pp", "modes_coupling_matrix": "pp",
    "filter_modes_with_zeros": "pplp",
    "fit_samples": "plplipp", "fit_solver": "ppipip",
    "model_group_delay": "ppldpl", "model_spice": "ppdplp",
}
_ERRORS = {3: NumericalError, 4: MemoryError, 6: RuntimeError}

library = _loader.load()
for _name, _letters in _SIGNATURES.items():
    getattr(library, f"qnmfast_{_name}").argtypes = [
        _TYPES[letter] for letter in _letters]
for _name in ("version", "instruction_set", "last_error", "last_warning",
              "last_warning_codes"):
    getattr(library, f"qnmfast_{_name}").restype = c_char_p


def _refuse_calls() -> None:
    """The runtime's threads are gone in a forked child, so it could hang."""
    def refuse(*arguments: object) -> int:
        raise RuntimeError(
            "qnmfast cannot run in a forked process; use "
            "multiprocessing.get_context('spawn').")

    for name in _SIGNATURES:
        setattr(library, f"qnmfast_{name}", refuse)
    setattr(library, "qnmfast_free", lambda handle: None)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_refuse_calls)


def check(code: int) -> None:
    if code:
        message = library.qnmfast_last_error().decode()
        raise _ERRORS.get(code, ValueError)(in_python(message))


def last_warnings() -> list[Diagnostic]:
    """Those of the calling thread."""
    lines = library.qnmfast_last_warning().decode().splitlines()
    if not lines:
        return []
    codes = library.qnmfast_last_warning_codes().decode().splitlines()
    return list(map(Diagnostic, codes, lines))


def warn(diagnostics: list[Diagnostic] | None = None) -> None:
    """By default, the calling thread's last ones."""
    diagnostics = last_warnings() if diagnostics is None else diagnostics
    if diagnostics:
        emit(diagnostics)


def index_of(choice: str, choices: tuple[str, ...], what: str) -> int:
    if choice not in choices:
        raise ValueError(f"The {what} must be one of {choices}.")
    return choices.index(choice)


def read_options(convention: str | None, unit: str | None,
                 decimal: str | None, columns: Mapping[str, str] | None,
                 select: Mapping[str, object] | None) -> Any:
    def lines(pairs: Mapping[str, object] | None) -> bytes:
        items = (pairs or {}).items()
        return "\n".join(f"{key}={value}" for key, value in items).encode()

    conventions = ("auto", "physics", "engineering")
    return ctypes.byref(ReadOptions(
        ctypes.sizeof(ReadOptions),
        index_of(convention or "auto", conventions, "convention"),
        ord(decimal) if decimal else 0, (unit or "").encode(), lines(columns),
        lines(select)))


def own(owner: object, handle: c_void_p) -> c_void_p:
    """Frees the handle when its owner is collected."""
    weakref.finalize(owner, lambda: library.qnmfast_free(handle))
    return handle


def create(owner: object, function: Any, *arguments: object) -> c_void_p:
    handle = c_void_p()
    check(function(*arguments, ctypes.byref(handle)))
    return own(owner, handle)


def address(array: Any) -> int:
    """The quick way needs a writable array that is not empty."""
    try:
        return ctypes.addressof(ctypes.c_char.from_buffer(array))
    except (TypeError, ValueError):
        return int(array.ctypes.data)


def sized(array: NDArray[Any]) -> tuple[int, int]:
    return address(array), array.size


def read_only(pointer: int | None, count: int, dtype: Any) -> NDArray[Any]:
    """A copy of the library's array; empty if there is none."""
    size = count * np.dtype(dtype).itemsize if pointer else 0
    return np.frombuffer(ctypes.string_at(pointer or 0, size), dtype)


def reals(values: ArrayLike) -> Reals:
    array = np.asarray(values)
    if array.dtype.kind == "c":
        raise ValueError("Real numbers are needed here, not complex ones.")
    try:
        return np.ascontiguousarray(array, dtype=np.float64)
    except ValueError as error:
        raise ValueError(
            f"Numbers are needed here ({error}). Only a Structure knows its "
            'unit: its frequency("1550nm") converts.') from None


def ends(band: ArrayLike | None) -> tuple[float, float]:
    """A band's two ends; zeros, as C wants them, if there is none."""
    pair = reals(() if band is None else band)
    if pair.shape not in ((0,), (2,)):
        raise ValueError("A band is two frequencies, from and to.")
    return (pair[0], pair[1]) if pair.size else (0, 0)


def complexes(values: ArrayLike) -> Complexes:
    return np.ascontiguousarray(values, dtype=np.complex128)


def ports_of(f: Reals, s: Complexes) -> int:
    """The ports of s[frequency, output, input]; 1 for a trace."""
    ports = s.shape[-1] if s.ndim == 3 else 1
    if s.shape not in (f.shape, (f.size, ports, ports)) or f.ndim != 1:
        raise ValueError(
            f"s has the shape {s.shape}, not ({f.size}, ports, ports).")
    return int(ports)


def options(mirror: bool, lossy_poles: ArrayLike, port_delays: ArrayLike,
            direct: ArrayLike) -> Options:
    """The struct holds on to the arrays that it points into."""
    arrays = complexes(lossy_poles), reals(port_delays), complexes(direct)
    struct = Options(ctypes.sizeof(Options), not mirror, *sized(arrays[0]),
                     *sized(arrays[1]), *sized(arrays[2]))
    setattr(struct, "arrays", arrays)
    return struct


def range_ends(ranges: Ranges) -> Reals:
    pairs = reals(list(ranges.values()))
    if pairs.shape != (len(ranges), 2):
        raise ValueError("Each parameter needs two ends, from and to.")
    return pairs


def for_json(value: object) -> object:
    if isinstance(value, (np.ndarray, np.generic)):
        return value.tolist()
    if isinstance(value, complex):
        return f"{value.real!r}{value.imag:+}i"
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    raise TypeError(f"A description cannot hold a {type(value).__name__}.")
