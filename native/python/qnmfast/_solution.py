"""What a direct solve gives besides S: flows of power, and fields."""

import ctypes
import math
from ctypes import c_int32, c_int64, c_void_p
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _library as c
from . import _long_call as long_call
from ._library import Complexes, Reals, check, library

_ORDER = np.dtype([("point", "i4"), ("input", "i4"), ("transmitted", "i4"),
                   ("m", "i4"), ("n", "i4"), ("power", "f8")], align=True)
_COMPONENTS = 6
_MOST_POINTS = 10_000_000


class _FlowsView(ctypes.Structure):
    _fields_ = [("size", c_int32), ("ports", c_int32), ("layers", c_int32),
                ("shares", c_void_p), ("orders", c_void_p),
                ("order_count", c_int64)]


class _GridView(ctypes.Structure):
    _fields_ = [("size", c_int32), *((axis, c_void_p) for axis in "xyz"),
                *((f"{axis}_count", c_int64) for axis in "xyz")]


class Flows:
    """Where the power into each port goes, as shares of it.

    reflected and transmitted are [..., input], and absorbed is
    [..., input, layer]. orders has a record for each order that travels: its
    frequency's point, its input, whether it is transmitted, m, n and power.
    """

    def __init__(self, shape: tuple[int, ...], solve: Any,
                 *arguments: object) -> None:
        handle = long_call.create(self, solve, *arguments)
        view = _FlowsView(ctypes.sizeof(_FlowsView))
        check(library.qnmfast_flows_get(handle, ctypes.byref(view)))
        shape = (*shape, view.ports, 2 + view.layers)
        shares = c.read_only(view.shares, math.prod(shape), float)
        shares = shares.reshape(shape)
        self.reflected: Reals = shares[..., 0]
        self.transmitted: Reals = shares[..., 1]
        self.absorbed: Reals = shares[..., 2:]
        self.orders: NDArray[Any] = c.read_only(
            view.orders, view.order_count, _ORDER)

    def order(self, m: int, n: int = 0, *, transmitted: bool = True) -> Reals:
        """One order's power[..., input]; 0 where it does not travel."""
        rows = self.orders
        rows = rows[(rows["m"] == m) & (rows["n"] == n)
                    & (rows["transmitted"] == transmitted)]
        power = np.zeros(self.reflected.shape)
        by_point = power.reshape(-1, power.shape[-1])
        by_point[rows["point"], rows["input"]] = rows["power"]
        return power


class Grid:
    """Every combination of some x, y and z, and room for the fields there."""

    def __init__(self, x: ArrayLike, y: ArrayLike, z: ArrayLike) -> None:
        self._axes = [c.reals(axis) for axis in (x, y, z)]
        self.view = ctypes.byref(_GridView(
            ctypes.sizeof(_GridView), *map(c.address, self._axes),
            *(axis.size for axis in self._axes)))

        # The library refuses a grid that is too large before it writes.
        shape = (*np.shape(x), *np.shape(y), *np.shape(z), _COMPONENTS)
        fits = math.prod(shape) <= _COMPONENTS * _MOST_POINTS
        self.fields: Complexes = np.empty(shape if fits else 0, complex)
