"""The values that bring a device nearest to a target."""

import ctypes
import json
import os
from typing import Any, Callable, Mapping, Union

import numpy as np
from numpy.typing import ArrayLike

from . import _library as c
from . import _long_call as long_call
from ._library import Ranges, Reals, check, library
from ._modes import Modes

Target = Union[Modes, str, "os.PathLike[str]", Mapping[str, Any],
               tuple[ArrayLike, ArrayLike]]


class Design:
    """What a search found. Use Structure.design, Family.design or design."""

    def __init__(self, function: Any, *arguments: object,
                 call: long_call.LongCall | None = None) -> None:
        self._handle = c.own(self, ctypes.c_void_p())
        call = call or long_call.LongCall()
        try:
            call.run(function, *arguments, ctypes.byref(self._handle))
        except KeyboardInterrupt:
            if not self._handle:
                raise
            call.warn()
        view = c.DesignView(ctypes.sizeof(c.DesignView))
        check(library.qnmfast_design_get(self._handle, ctypes.byref(view)))
        self.values: dict[str, float] = dict(
            zip(view.names.decode().split("\n"), view.values[:view.count]))
        self.reached = bool(view.reached)
        self.figures: list[float] = view.figures[:view.measures]
        """For each measure: a curve's miss, a margin in dB, or its value."""
        self.yield_: float = view.yield_
        """The share of made copies that pass; NaN unless it is robust."""
        self.solves: int = view.solves
        self.notes: list[str] = view.notes.decode().splitlines()


def design_options(target: Target, bounds: Ranges, *,
                   band: ArrayLike | None = None,
                   entry: tuple[int, int] = (1, 0),
                   within: float | None = None, max_solves: int | None = None,
                   starts: int | None = None, seed: int = 0,
                   robust: bool = False, difference: float | None = None,
                   ports: int = 0, unit: str | None = None,
                   start: ArrayLike = ()) -> Any:
    """The struct holds on to all that it points into."""
    ends, first = c.range_ends(bounds), c.reals(start)
    f = power = c.reals(())
    options = c.DesignOptions(
        ctypes.sizeof(c.DesignOptions), len(bounds),
        "\n".join(bounds).encode(), c.address(ends))
    if isinstance(target, Modes):
        options.modes = target._handle
    elif isinstance(target, Mapping):
        options.measures = json.dumps(
            dict(target), default=c.for_json).encode()
    elif isinstance(target, tuple):
        f, power = c.reals(target[0]), c.reals(target[1])
        if f.shape != power.shape or f.ndim != 1:
            raise ValueError("A curve has one power for each frequency.")
        options.frequencies, options.power = c.address(f), c.address(power)
        options.points, (options.output, options.input) = f.size, entry
    else:
        options.path = os.fsencode(target)
    options.band_from, options.band_to = c.ends(band)
    options.within, options.difference = within or 0, difference or 0
    options.max_solves, options.seed = max_solves or 0, seed
    options.starts = 0 if starts is None else starts or -1
    options.robust, options.ports = robust, ports
    options.unit = (unit or "").encode()
    options.start = c.address(first) if first.size else None
    setattr(options, "arrays", (ends, first, f, power, target))
    return ctypes.byref(options)


def design(solver: Callable[[Reals], ArrayLike], ports: int, target: Target,
           bounds: Ranges, start: ArrayLike | None = None,
           **options: Any) -> Design:
    """Searches over your own solver, as Structure.design does over ours.

    solver takes rows of points, each the parameters and then a frequency, and
    returns s[point, output, input] in exp(-iwt); NaN where there is no such
    device. It runs on the calling thread. Besides Structure.design's options
    there are unit, of its frequencies, and difference, the share of a range
    to differentiate over: raise that from 1e-5 for a noisy solver.
    """
    if start is not None and np.shape(start) != (len(bounds),):
        raise ValueError(f"The start has a value for each of {list(bounds)}.")
    call = long_call.LongCall()
    callback = long_call.point_callback(call, solver, len(bounds), ports)
    settings = design_options(target, bounds, ports=ports,
                              start=() if start is None else start, **options)
    return Design(library.qnmfast_design_from_solver, callback, None, settings,
                  1, call=call)
