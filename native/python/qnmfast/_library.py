"""The C library: its signatures, errors, handles and arrays."""

import ctypes
import os
import warnings
import weakref
from ctypes import c_char_p, c_double, c_int32, c_int64, c_void_p
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Complexes = NDArray[np.complex128]
Reals = NDArray[np.float64]


class NumericalError(ArithmeticError):
    """Valid input, but no result that can be trusted."""


class QnmFastWarning(UserWarning):
    """Something that was assumed, or a reason to doubt a result."""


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
}
_ERRORS = {3: NumericalError, 4: MemoryError, 6: RuntimeError}

library = ctypes.CDLL(str(Path(__file__).parent / "lib/libqnmfast_loader.so"))
for _name, _letters in _SIGNATURES.items():
    getattr(library, f"qnmfast_{_name}").argtypes = [
        _TYPES[letter] for letter in _letters]
for _name in ("version", "instruction_set", "last_error", "last_warning"):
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


os.register_at_fork(after_in_child=_refuse_calls)


def check(code: int) -> None:
    if code:
        message = library.qnmfast_last_error().decode()
        raise _ERRORS.get(code, ValueError)(message)


def warn() -> None:
    for line in library.qnmfast_last_warning().decode().splitlines():
        warnings.warn(line, QnmFastWarning, stacklevel=3)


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


def reals(values: ArrayLike) -> Reals:
    array = np.asarray(values)
    if array.dtype.kind == "c":
        raise ValueError("Real numbers are needed here, not complex ones.")
    return np.ascontiguousarray(array, dtype=np.float64)


def complexes(values: ArrayLike) -> Complexes:
    return np.ascontiguousarray(values, dtype=np.complex128)


def options(mirror: bool, lossy_poles: ArrayLike, port_delays: ArrayLike,
            direct: ArrayLike) -> Options:
    """The struct holds on to the arrays that it points into."""
    arrays = complexes(lossy_poles), reals(port_delays), complexes(direct)
    struct = Options(ctypes.sizeof(Options), not mirror, *sized(arrays[0]),
                     *sized(arrays[1]), *sized(arrays[2]))
    setattr(struct, "arrays", arrays)
    return struct
