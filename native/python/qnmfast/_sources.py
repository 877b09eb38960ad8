"""Modes from samples of S, from your own solver, and from a filter's terms."""

import ctypes
from typing import Any, Callable, Literal

from numpy.typing import ArrayLike

from . import _library as c
from ._library import Reals, library, sized
from ._long_call import LongCall
from ._modes import Modes
from ._warnings import Diagnostic

_METHODS = ("auto", "least-squares", "interpolation")
_FAMILIES = ("butterworth", "chebyshev1", "chebyshev2", "elliptic")


def _options(band: ArrayLike | None, accuracy: float | None,
             cutoffs: Reals, **fields: int) -> Any:
    start, stop = c.ends(band)
    struct = c.FitOptions(
        ctypes.sizeof(c.FitOptions), accuracy=accuracy or 0,
        band_from=start, band_to=stop,
        cutoffs=c.address(cutoffs), cutoffs_length=cutoffs.size, **fields)
    setattr(struct, "arrays", cutoffs)
    return ctypes.byref(struct)


def _stated(choice: bool | None) -> int:
    if choice is None:
        return 0
    return 1 if choice else -1


def fit_options(*, method: str = "auto", band: ArrayLike | None = None,
                accuracy: float | None = None, cutoffs: ArrayLike = (),
                order: int | None = None, relative: bool = False,
                delays: bool = True, passive: bool | None = None,
                reciprocal: bool | None = None, mirror: bool | None = None,
                for_circuit: bool | None = None) -> Any:
    """The keywords of fit, as C takes them."""
    return _options(
        band, accuracy, c.reals(cutoffs),
        method=c.index_of(method, _METHODS, "method"), order=order or 0,
        relative=bool(relative), no_delays=not delays,
        passive=_stated(passive), reciprocal=_stated(reciprocal),
        mirror=_stated(mirror), for_circuit=_stated(for_circuit))


def fit(frequencies: ArrayLike, s: ArrayLike, *,
        method: Literal["auto", "least-squares", "interpolation"] = "auto",
        band: ArrayLike | None = None,
        accuracy: float | None = None, cutoffs: ArrayLike = (),
        order: int | None = None, relative: bool = False, delays: bool = True,
        passive: bool | None = None, reciprocal: bool | None = None,
        mirror: bool | None = None, for_circuit: bool = False,
        unit: str | None = None) -> Modes:
    """Modes fitted to s[frequency, output, input] in exp(-iwt), or to a trace.

    Clean samples are interpolated, and noisy ones are fitted by least squares.
    cutoffs are for the first; order to mirror are for the second, which finds
    from the data whatever is None. An unknown entry is NaN throughout.
    """
    f, values = c.reals(frequencies), c.complexes(s)
    ports = c.ports_of(f, values)
    options = fit_options(
        method=method, band=band, accuracy=accuracy, cutoffs=cutoffs,
        order=order, relative=relative, delays=delays, passive=passive,
        reciprocal=reciprocal, mirror=mirror, for_circuit=for_circuit or None)
    return Modes._fitted_by(library.qnmfast_fit_samples, *sized(f),
                            *sized(values), ports, options, unit=unit)


def fit_network(network: Any, **options: Any) -> Modes:
    """Modes in hertz, fitted to a scikit-rf Network with the options of fit.

    They keep its reference impedances, unless those are complex or change
    with frequency; then S is first renormalized to 50 ohms.
    """
    if (network.z0 != network.z0[0].real).any():
        network = network.copy()
        network.renormalize(50)
        c.warn([Diagnostic(
            "note-converted",
            "The network is renormalized to 50 ohms, since its own "
            "references are complex or change with frequency.")])
    options.setdefault("for_circuit", "accuracy" not in options)
    modes = fit(network.f, network.s.conj(), unit="Hz", **options)
    modes.references = c.reals(network.z0[0].real)
    return modes


def fit_solver(solver: Callable[[Reals], ArrayLike], ports: int,
               band: ArrayLike, *, accuracy: float | None = None,
               cutoffs: ArrayLike = (), max_solves: int | None = None,
               batch_size: int | None = None, unit: str | None = None
               ) -> Modes:
    """Modes fitted to your own solver, at frequencies that the fit chooses.

    solver takes an array of frequencies, and returns s[frequency, output,
    input] in exp(-iwt). It runs on the calling thread, and whatever it raises
    is raised here. batch_size is the fewest frequencies to ask for at once.
    """
    call, edges = LongCall(), c.reals(cutoffs)

    def solve(frequencies: int, points: int, destination: int) -> None:
        f = c.read_only(frequencies, points, float).copy()
        s, shape = c.complexes(solver(f)), (points, ports, ports)
        if s.shape != shape and (ports, s.shape) != (1, f.shape):
            raise ValueError(
                f"The solver gave the shape {s.shape}, not {shape}.")
        ctypes.memmove(destination, c.address(s), s.nbytes)

    def callback(context: int, frequencies: int, points: int, s: int) -> int:
        return not call.on_caller(lambda: solve(frequencies, points, s))

    options = _options(band, accuracy, edges, max_solves=max_solves or 0,
                       batch_size=batch_size or 0)
    return Modes._made_by(library.qnmfast_fit_solver, c.Callback(callback),
                          None, ports, options, 1, unit=unit, call=call)


def standard_filter(
        family: Literal["butterworth", "chebyshev1", "chebyshev2", "elliptic"],
        order: int, center: float, bandwidth: float, *,
        ripple: float | None = None, attenuation: float | None = None,
        band_stop: bool = False, negate: bool = False, unit: str | None = None,
        zeros: ArrayLike = ()
) -> Modes:
    """The modes of a textbook filter.

    bandwidth is a fraction of center; ripple and attenuation are in dB.
    zeros are the frequencies that a chebyshev1 band-pass blocks.
    """
    terms = c.Filter(
        ctypes.sizeof(c.Filter), c.index_of(family, _FAMILIES, "family"),
        bool(band_stop), order, center, bandwidth, ripple or 0,
        attenuation or 0, bool(negate))
    blocked = c.reals(zeros)
    return Modes._made_by(
        library.qnmfast_filter_modes_with_zeros, ctypes.byref(terms),
        *c.sized(blocked), unit=unit)
