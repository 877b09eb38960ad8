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


def main() -> None:
    folder = Path(sys.argv[2])
    run = {"sweep": sweep}[sys.argv[1]](folder)
    for request in sys.stdin:
        if request.strip() == "save":
            run().tofile(folder / "answer")
        else:
            for _ in range(int(request)):
                run()
        print("done", flush=True)


if __name__ == "__main__":
    main()
