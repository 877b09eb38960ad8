"""A structure's S on a band of any width."""

import ctypes
from typing import Any, Callable

import numpy as np
from numpy.typing import ArrayLike

from . import _library as c
from . import _long_call as long_call
from ._library import Complexes, Reals, check, library, sized
from ._modes import Modes


class Pieces:
    """A table for each piece of a band; from Structure.pieces. Immutable."""

    def __init__(self, frequencies_of: Callable[[ArrayLike], Reals],
                 find: Any, *arguments: object) -> None:
        self._frequencies_of = frequencies_of
        self._handle = long_call.create(self, find, *arguments)
        count = ctypes.c_int32()
        check(library.qnmfast_pieces_count(self._handle, ctypes.byref(count)))
        self.tables: list[Modes] = [self._table(i) for i in range(count.value)]
        """By rising frequency."""
        self.error: float = self.tables[0].error
        """The largest in S, over the whole band."""

    def sweep(self, frequencies: ArrayLike, threads: int = 1) -> Complexes:
        """S[..., output, input], at numbers or at texts such as "1550nm"."""
        f, ports = self._frequencies_of(frequencies), self.tables[0].ports
        s = np.empty((*np.shape(frequencies), ports, ports), complex)
        work = s.size * max(len(table.poles) for table in self.tables)
        long_call.run(work, library.qnmfast_pieces_sweep, self._handle,
                      *sized(f), *sized(s), threads)
        return s

    def _table(self, index: int) -> Modes:
        modes = Modes.__new__(Modes)
        modes._take(c.create(
            modes, library.qnmfast_pieces_modes, self._handle, index), None)
        return modes
