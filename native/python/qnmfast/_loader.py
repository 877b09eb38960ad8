"""Loads the best build of the C library that this processor runs."""

import ctypes
import importlib
import sys
from pathlib import Path
from typing import Mapping

_FILES = {"win32": "QnmFast.Native.dll", "darwin": "libqnmfast.dylib"}

# The best first, each with the features that tell it, by NumPy's names.
_V3 = ["AVX2", "FMA3", "F16C"]
_V4 = _V3 + ["AVX512F", "AVX512BW", "AVX512CD", "AVX512DQ", "AVX512VL"]
_LEVELS = {"x86-64-v4": _V4, "x86-64-v3": _V3}


def _features() -> Mapping[str, bool]:
    """NumPy has asked the processor and the system, on every platform."""
    for core in ("numpy._core", "numpy.core"):
        try:
            module = importlib.import_module(f"{core}._multiarray_umath")
            return dict(module.__cpu_features__)
        except (ImportError, AttributeError):
            continue
    return {}


def best_build(folder: Path, platform: str,
               features: Mapping[str, bool]) -> Path:
    name = _FILES.get(platform, "libqnmfast.so")
    patterns = [f"**/{level}/{name}" for level, needs in _LEVELS.items()
                if all(map(features.get, needs))]
    for pattern in [*patterns, name]:
        for path in folder.glob(pattern):
            return path
    raise ImportError(
        f"{folder} has no {name} that this processor runs. Install qnmfast "
        "with pip, from a wheel or from the repository's root.")


def load() -> ctypes.CDLL:
    path = best_build(Path(__file__).parent / "lib", sys.platform, _features())
    try:
        return ctypes.CDLL(str(path))
    except OSError as error:
        raise ImportError(
            f"{error}. qnmfast may have been built for a newer system than "
            "this; build it here, or take a manylinux wheel.") from error
