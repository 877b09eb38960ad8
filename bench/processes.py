"""Wall time and peak memory of whole runs of the installed tool."""

import json
import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "examples"
SIX_RANGES = ("depth=50:70 fill=0.46:0.54 film=270:290 core=3.94:4.06 "
              "ridge=3.94:4.06 a=947:953")


def measure(label: str, *arguments: object, lapack: str = "openblas") -> None:
    command = [os.environ["QNMFAST_BENCH_TOOL"], *map(str, arguments)]
    done = subprocess.run(
        ["/usr/bin/time", "-f", "%e %M", *command], check=True, text=True,
        capture_output=True, env={**os.environ, "QNMFAST_LAPACK": lapack})
    seconds, kilobytes = done.stderr.split()[-2:]
    print(f"{label}: {seconds} s, {int(kilobytes) // 1024} MB", flush=True)


def sweeps() -> None:
    table = EXAMPLES / "metasurface.csv"
    measure("sweep, 1e7 points", "sweep", table, "--points", 10**7,
            "-o", "s.csv")
    for name in ("s.csv", "s.s2p", "s.npz"):
        measure(f"sweep, 1e6 points to {name}", "sweep", table, "--points",
                10**6, "--unit-length", "15mm", "-o", name)
        measure(f"convert {name}", "convert", name, "-o", "copy.npz")


def studies() -> None:
    study = json.loads((EXAMPLES / "yield-study.json").read_text())
    study["table"] = str(EXAMPLES / study["table"])
    for samples in (10**6, 10**7):
        Path("study.json").write_text(json.dumps(study | {"samples": samples}))
        measure(f"study, {samples} designs", "study", "study.json",
                "-o", f"{samples}.csv")


def structures() -> None:
    bands = {"slab": (0.25, 0.6), "four-port": (0.2, 0.72),
             "metasurface": (0.005, 0.8)}
    for name, (start, stop) in bands.items():
        for lapack in ("openblas", "managed"):
            measure(f"modes of {name}, {lapack}", "modes",
                    EXAMPLES / f"{name}.json", "--from", start, "--to", stop,
                    "-o", "modes.csv", lapack=lapack)
    ranges = [word for each in SIX_RANGES.split() for word in ("--vary", each)]
    measure("a family of six parameters, one thread", "family",
            ROOT / "tests/families/notch.json", *ranges, "--from", "1500nm",
            "--to", "1600nm", "--harmonics", 15, "--threads", 1,
            "-o", "family.json")


def fits() -> None:
    random = np.random.default_rng(0)

    def fit(label: str, points: int, ports: int, noise: float) -> None:
        """Twelve lossy modes over an octave, by coupled-mode theory."""
        f = np.linspace(1, 2, points)
        poles = np.linspace(1.05, 1.95, 12) - 0.003j
        d = random.normal(scale=0.15 / np.sqrt(ports), size=(ports, 12))
        system = 1j * (np.diag(poles) - f[:, None, None] * np.eye(12))
        s = d @ np.linalg.inv(system + d.T @ d / 2) @ d.T - np.eye(ports)
        s = s + noise * random.normal(size=(*s.shape, 2)) @ [1, 1j]
        np.savez("data.npz", frequency=f, s=s)
        measure(label, "fit", "data.npz", "-o", "fit.csv")

    fit("fit, 1e5 noisy points", 10**5, 2, 1e-3)
    fit("fit, 20 clean ports", 400, 20, 0)
    fit("fit, 20 noisy ports", 400, 20, 1e-3)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for group in (sweeps, studies, structures, fits):
            group()
