"""The model of S that a set of modes gives."""

import importlib
import json
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _library as c
from . import _long_call as long_call
from ._library import Complexes, Reals, address, check, library, reals, sized
from ._modes import Modes
from ._warnings import Diagnostic

# Pickles name a class by the module that held it when they were written.
__all__ = ["Model", "Modes"]


class Model:
    """S of some modes as they stand: it never tunes. Thread-safe."""

    def __init__(self, modes: Modes) -> None:
        self.modes = modes
        create = library.qnmfast_model_create
        if 100 * len(modes.poles) ** 2 < long_call.LONG:
            self._handle = c.create(self, create, modes._handle)
            c.warn()
        else:
            self._handle = long_call.create(self, create, modes._handle)

    def sweep(self, frequencies: ArrayLike, out: Complexes | None = None,
              threads: int = 1) -> Complexes:
        """S[..., output, input] at each frequency; threads=0 is every core."""
        f, ports = reals(frequencies), self.modes.ports
        if out is None:
            out = np.empty((*np.shape(frequencies), ports, ports), complex)
        elif out.dtype != complex or not out.flags.carray:
            raise ValueError("out must be a writable C array of complex128.")
        arguments = (
            self._handle, address(f), f.size, address(out), out.size, threads)
        if out.size * len(self.modes.poles) >= long_call.LONG:
            long_call.LongCall().run(library.qnmfast_model_sweep, *arguments)
            return out
        check(library.qnmfast_model_sweep(*arguments))
        if self.modes.band:
            c.warn()
        return out

    def group_delay(self, frequencies: ArrayLike,
                    pulse_width: float | None = None) -> Reals:
        """Each entry's delay in 1/(frequency unit); NaN at its zeros.

        With pulse_width, the delay of a Gaussian pulse whose power spectrum
        has that standard deviation, which is finite through a zero.
        """
        f, ports = reals(frequencies), self.modes.ports
        delays = np.empty((*np.shape(frequencies), ports, ports))
        rows = delays.reshape(-1, ports, ports)

        # In pieces, between which Ctrl-C is seen.
        step = 1 + 10**7 // (ports * ports * (len(self.modes.poles) + 1))
        lines: list[Diagnostic] = []
        for first in range(0, f.size, step):
            piece = slice(first, first + step)
            check(library.qnmfast_model_group_delay(
                self._handle, *sized(f.ravel()[piece]), pulse_width or 0,
                *sized(rows[piece])))
            if self.modes.band:
                lines = lines or c.last_warnings()
        c.warn(lines)
        return delays

    def to_network(self, frequencies: Any,
                   hertz_per_unit: float | None = None) -> Any:
        """A scikit-rf Network, conjugated to its exp(+jwt).

        frequencies are in the modes' unit, or are a scikit-rf Frequency.
        """
        scale, ohms = self._hertz(hertz_per_unit), self.modes.references
        skrf = importlib.import_module("skrf")
        if not isinstance(frequencies, skrf.Frequency):
            hertz = reals(frequencies) * scale
            frequencies = skrf.Frequency.from_f(hertz, unit="hz")
        f = frequencies.f / scale
        return skrf.Network(
            frequency=frequencies, s=self.sweep(f).conj(),
            z0=np.tile(ohms, (f.size, 1)) if ohms.size else 50)

    def to_spice(self, name: str = "device",
                 hertz_per_unit: float | None = None,
                 references: ArrayLike | None = None) -> str:
        """The text of ".subckt name p1 ... pP", with ports against node 0.

        references are the ohms that S is on: by default the modes', or 50.
        """
        ohms = self.modes.references if references is None else reals(
            np.broadcast_to(references, self.modes.ports))
        return long_call.text(
            library.qnmfast_model_spice, self._handle, name.encode(),
            self._hertz(hertz_per_unit), *sized(ohms))

    def to_state_space(self) -> dict[str, Any]:
        """A, B, C and D of a real system, with its unit and port delays."""
        system: dict[str, Any] = json.loads(long_call.text(
            library.qnmfast_model_state_space, self._handle,
            (self.modes.unit or "").encode()))
        return system | {name: np.array(system[name]) for name in "ABCD"}

    def __reduce__(self) -> tuple[Any, ...]:
        return Model, (self.modes,)

    def _hertz(self, given: float | None) -> float:
        scale = given or self.modes.hertz_per_unit
        if scale is None:
            raise ValueError("The unit is not in hertz; give hertz_per_unit.")
        return scale
