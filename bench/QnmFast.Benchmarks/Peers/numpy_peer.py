"""NumPy's side of the benchmarks.

Usage: numpy_peer.py TASK FOLDER. The inputs are raw arrays in FOLDER. Each
line on standard input asks for that many repeats, or for "save", which writes
the answer there; each is acknowledged with a line.
"""

import sys
from pathlib import Path
from typing import Callable

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.complex128]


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


def main() -> None:
    folder = Path(sys.argv[2])
    tasks = {"sweep": sweep, "objective": objective, "package": package}
    run = tasks[sys.argv[1]](folder)
    for request in sys.stdin:
        if request.strip() == "save":
            run().tofile(folder / "answer")
        else:
            for _ in range(int(request)):
                run()
        print("done", flush=True)


if __name__ == "__main__":
    main()
