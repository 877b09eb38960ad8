"""A band-pass filter's coupling matrix."""

import ctypes
from ctypes import c_double, c_int32, c_void_p

import numpy as np

from . import _library as c
from . import _long_call as long_call
from ._library import Reals, library
from ._modes import Modes
from ._spectrum import Spectrum

_MOST_ORDER = 24


class _View(ctypes.Structure):
    _fields_ = [("size", c_int32), ("order", c_int32), ("center", c_double),
                ("bandwidth", c_double), ("entries", c_void_p),
                ("frequencies", c_void_p), ("unloaded_qs", c_void_p),
                ("unloaded_q", c_double), ("miss", c_double),
                ("feed_losses", c_double * 2)]


class CouplingMatrix:
    """The real, folded matrix of a two-port, with its feed lines taken out.

    matrix runs from the source to the load; frequencies and unloaded_qs have
    each resonator's own. Subtract a target's to see what is off.
    """

    def __init__(self, data: Spectrum | Modes, order: int, center: float,
                 bandwidth: float) -> None:
        """center and bandwidth are in the data's unit."""
        # The library refuses any other order before it writes.
        room = min(max(order, 1), _MOST_ORDER)
        self.matrix: Reals = np.empty((room + 2, room + 2))
        self.frequencies: Reals = np.empty(room)
        self.unloaded_qs: Reals = np.empty(room)
        view = _View(ctypes.sizeof(_View), order, center, bandwidth,
                     c.address(self.matrix), c.address(self.frequencies),
                     c.address(self.unloaded_qs))
        extract = (library.qnmfast_spectrum_coupling_matrix
                   if isinstance(data, Spectrum)
                   else library.qnmfast_modes_coupling_matrix)
        long_call.LongCall().run(extract, data._handle, ctypes.byref(view))
        self.unloaded_q: float = view.unloaded_q
        self.miss: float = view.miss
        """The largest difference from the data in any |S|."""
        self.feed_losses: Reals = np.array(view.feed_losses)
        """What each port's line loses on one passage, in dB."""
