"""NumPy's side of the benchmarks.

Usage: numpy_peer.py TASK FOLDER. The inputs are raw arrays in FOLDER. Each
line on standard input asks for that many repeats, or for "save", which writes
the answer there; each is acknowledged with a line.
"""

import os
import runpy
import sys
from pathlib import Path
from typing import Callable

import numpy as np
from numpy.typing import NDArray

import line_fit
import vector_fit

Array = NDArray[np.complex128]
Reals = NDArray[np.float64]


def load(folder: Path, name: str) -> Array:
    return np.fromfile(folder / name, dtype=np.complex128)


def sweep(folder: Path) -> Callable[[], Array]:
    """One division per pole and point, then one matrix product."""
    poles, f = load(folder, "poles"), load(folder, "frequencies")
    residues = load(folder, "residues").reshape(-1, 4)
    identity = np.eye(2).ravel()
    h = np.empty((f.size, poles.size), dtype=np.complex128)
    s = np.empty((f.size, 4), dtype=np.complex128)

    def run() -> Array:
        np.subtract(f[:, None], poles, out=h)
        np.reciprocal(h, out=h)
        np.matmul(h, residues, out=s)
        np.subtract(s, identity, out=s)
        return s

    return run


def fold(poles: Array, residues: Array) -> tuple[Reals, Reals]:
    """The weights of U and then V in Re S and in Im S / f; see PoleTable."""
    width = -2 * poles.imag * poles.real
    odd = 2 * residues
    even = odd * poles
    return (np.concatenate([even.real, width * even.imag], axis=-1),
            np.concatenate([odd.imag, -width * odd.real], axis=-1))


def fill_basis(poles: Array, squares: Reals, u: Reals, v: Reals) -> None:
    """U = z V and V = 1 / (z^2 + width^2), with z = f^2 - Re w^2."""
    squared = (poles * poles)[..., None]
    np.subtract(squares, squared.real, out=u)
    np.multiply(u, u, out=v)
    v += squared.imag ** 2
    np.divide(1, v, out=v)
    u *= v


def folded_sweep(folder: Path) -> Callable[[], Array]:
    """Mirrors folded, real arithmetic, and one real matrix product."""
    poles, f = load(folder, "poles")[::2], load(folder, "frequencies").real
    residues = load(folder, "residues").reshape(-1, 4)[::2]
    count = len(poles)
    weights = np.zeros((2 * count + 1, 8))
    weights[:-1, 0::2], weights[:-1, 1::2] = (
        part.T for part in fold(poles, residues.T))
    weights[-1, 0::2] = -np.eye(2).ravel()
    f = f.copy()
    basis = np.ones((2 * count + 1, f.size))
    parts = np.empty((f.size, 8))
    s = parts.view(np.complex128)

    def run() -> Array:
        fill_basis(poles, f * f, basis[:count], basis[count:-1])
        np.matmul(basis.T, weights, out=parts)
        for entry in range(1, 8, 2):
            parts[:, entry] *= f
        return s

    return run


def folded_objective(folder: Path) -> Callable[[], Array]:
    """The objective with mirrors folded, in the solve and in the sum."""
    f = load(folder, "frequencies").real.copy()
    target = load(folder, "target").real.copy()
    poles = load(folder, "poles").reshape(-1, 10)
    couplings = load(folder, "couplings").reshape(-1, 10, 2)
    squares, step = f * f, 32
    basis = np.empty((2, step, 10, f.size))
    m = np.empty((20, 20, step))

    def residues(w: Array, d: Array) -> Array:
        # A mirror's solution is the conjugate, so A k + B conj k = conj d
        # is a real system of the same order. The designs run along the last
        # axis, so that NumPy's inner loops are long.
        w, d = w.T.copy(), d.T.copy()
        left, rates = d.conj(), 1j * w
        a = left[0, :, None] * d[0] + left[1, :, None] * d[1]
        a /= rates + rates.conj()[:, None]
        b = left[0, :, None] * left[0] + left[1, :, None] * left[1]
        b /= rates.conj() + rates.conj()[:, None]
        np.add(a.real, b.real, out=m[:10, :10])
        np.subtract(b.imag, a.imag, out=m[:10, 10:])
        np.add(a.imag, b.imag, out=m[10:, :10])
        np.subtract(a.real, b.real, out=m[10:, 10:])
        given = np.concatenate([d[0].real, -d[0].imag]).T[:, :, None]
        k = np.linalg.solve(m.transpose(2, 0, 1), given)[:, :, 0]
        return np.asarray(1j * d[1].T * (k[:, :10] + 1j * k[:, 10:]))

    def run() -> Array:
        values = np.empty(len(poles), dtype=np.complex128)
        for first in range(0, len(poles), step):
            part = slice(first, first + step)
            w = poles[part]
            weights = np.stack(fold(w, residues(w, couplings[part])), axis=1)
            fill_basis(w, squares, basis[0], basis[1])
            s = weights[:, :, :10] @ basis[0]
            s += weights[:, :, 10:] @ basis[1]
            s *= s
            misses = s[:, 0] + squares * s[:, 1] - target
            values[part] = np.einsum("df,df->d", misses, misses)
        return values

    return run


def objective(folder: Path) -> Callable[[], Array]:
    """From modes to the squared error in |S21|^2, a batch at a time."""
    f, target = load(folder, "frequencies"), load(folder, "target").real
    listed_poles = load(folder, "poles").reshape(-1, 10)
    listed = load(folder, "couplings").reshape(-1, 10, 2)

    def part(w: Array, d: Array) -> Array:
        w = np.concatenate([w, -w.conj()], axis=1)
        d = np.concatenate([d, d.conj()], axis=1)
        m = d.conj() @ d.transpose(0, 2, 1)
        m /= 1j * (w[:, None, :] - w.conj()[:, :, None])
        residues = 1j * d[:, :, 1:] * np.linalg.solve(m, d[:, :, :1].conj())
        h = f[:, None] - w[:, None, :]
        s = (np.reciprocal(h, out=h) @ residues)[:, :, 0]
        misses = s.real ** 2 + s.imag ** 2 - target
        return np.asarray((misses ** 2).sum(axis=1), dtype=np.complex128)

    def run() -> Array:
        # Sixteen designs at a time stay in the cache.
        return np.concatenate([
            part(listed_poles[i:i + 16], listed[i:i + 16])
            for i in range(0, len(listed), 16)])

    return run


def package(folder: Path) -> Callable[[], Array]:
    """The same sweep through the qnmfast package."""
    import qnmfast

    couplings = load(folder, "couplings").reshape(-1, 2)
    model = qnmfast.Model(qnmfast.Modes(load(folder, "poles"), couplings))
    f = load(folder, "frequencies").real.copy()
    s = np.empty((f.size, 2, 2), dtype=np.complex128)
    return lambda: model.sweep(f, out=s)


def vector_fitting(folder: Path) -> Callable[[], Array]:
    f = load(folder, "frequencies").real
    traces = load(folder, "traces").reshape(len(f), -1)
    order = int(load(folder, "order")[0].real)
    return lambda: vector_fit.fit(f, traces, order)


def lines(folder: Path) -> Callable[[], Array]:
    f = load(folder, "frequencies").real
    traces = load(folder, "traces").reshape(-1, len(f))
    return lambda: np.array(
        [q for s in traces for q in line_fit.loaded_qs(f, s)], complex)


def periodic(folder: Path) -> Callable[[], Array]:
    """One frequency of an outside solver, at its published settings."""
    solver = runpy.run_path(os.environ["QNMFAST_BENCH_PERIODIC"])
    name, settings = [
        ("slab", {"M": 8}),
        ("four-port", {"n": 4, "K": 16}),
        ("metasurface", {"n": 6, "M": 8}),
    ][int(load(folder, "example")[0].real)]
    solve = solver["Solver"](**{**solver["CASES"][name], **settings})
    f = float(load(folder, "frequency")[0].real)
    return lambda: np.ascontiguousarray(solve(f))


def main() -> None:
    folder = Path(sys.argv[2])
    tasks = (sweep, folded_sweep, objective, folded_objective, package,
             vector_fitting, lines, periodic)
    run = next(task for task in tasks if task.__name__ == sys.argv[1])(folder)
    for request in sys.stdin:
        if request.strip() == "save":
            run().tofile(folder / "answer")
        else:
            for _ in range(int(request)):
                run()
        print("done", flush=True)


if __name__ == "__main__":
    main()
