"""From a Meep simulation to a spectrum, checked against Meep's own flux.

    python3 examples/meep_slab.py FOLDER

The device is a grating slab with a Fano line. A Harminv on each side gives
the sharp modes. Harminv cannot see the slab's broad modes, so a dozen values
of the flux stand in for them. The other values are kept back, to judge the
result by. The command is `qnmfast`, or $QNMFAST.
"""
import contextlib
import csv
import os
import subprocess
import sys
from pathlib import Path

import meep as mp
import numpy as np
from numpy.typing import NDArray

LOW, HIGH, POINTS, SAMPLES = 0.3, 0.7, 401, 12
CENTER, WIDTH = (LOW + HIGH) / 2, HIGH - LOW
THICKNESS, AIR, PML = 0.5, 2.0, 1.0
TOLERANCE = 0.01


def transmitted_flux(with_slab: bool) -> NDArray[np.float64]:
    """Sends a plane pulse along x. With the slab, Harminv prints its modes."""
    period = mp.Vector3(0, 1)
    bars = mp.Block(
        mp.Vector3(THICKNESS, 0.7, mp.inf), material=mp.Medium(epsilon=6))
    pulse = mp.Source(
        mp.GaussianSource(CENTER, fwidth=1.5 * WIDTH),
        mp.Ez, center=mp.Vector3(-AIR), size=period)
    simulation = mp.Simulation(
        cell_size=mp.Vector3(THICKNESS + 2 * AIR + 2 * PML, 1),
        resolution=20,
        geometry=[bars] if with_slab else [],
        sources=[pulse],
        boundary_layers=[mp.PML(PML, direction=mp.X)],
        k_point=mp.Vector3(),
        # With real fields, Meep may print the conjugate of an amplitude.
        force_complex_fields=True,
    )
    behind = mp.FluxRegion(center=mp.Vector3(AIR), size=period)
    flux = simulation.add_flux(CENTER, WIDTH, POINTS, behind)

    steps = []
    for side in (-1, 1) if with_slab else ():
        # A point stands for a port only where the near field has died away.
        point = mp.Vector3(side * 0.9 * AIR)
        monitor = mp.Harminv(mp.Ez, point, CENTER, WIDTH)
        # The default of 50 would drop this slab's line, whose Q is 30.
        monitor.Q_thresh = 20
        steps.append(mp.after_sources(monitor))
    simulation.run(*steps, until_after_sources=600 if with_slab else 50)
    return np.array(mp.get_fluxes(flux))


def save_transmission(path: Path, rows: NDArray[np.float64]) -> None:
    np.savetxt(path, rows, delimiter=",", header="frequency,T", comments="")


def qnmfast(*arguments: object) -> str:
    command = [os.environ.get("QNMFAST", "qnmfast"), *map(str, arguments)]
    return subprocess.check_output(command, text=True)


def main(folder: Path) -> int:
    folder.mkdir(parents=True, exist_ok=True)
    log, table = folder / "meep.log", folder / "modes.csv"
    samples, others = folder / "samples.csv", folder / "flux.csv"
    incident = transmitted_flux(with_slab=False)
    with log.open("w") as text, contextlib.redirect_stdout(text):
        transmitted = transmitted_flux(with_slab=True)

    frequencies = np.linspace(LOW, HIGH, POINTS)
    rows = np.column_stack([frequencies, transmitted / incident])
    chosen = np.linspace(0, POINTS - 1, SAMPLES).round().astype(int)
    save_transmission(samples, rows[chosen])
    save_transmission(others, np.delete(rows, chosen, axis=0))

    qnmfast("tune", log, "--samples", samples, "-o", table)
    qnmfast("sweep", table, "--from", LOW, "--to", HIGH,
            "-o", folder / "spectrum.csv")
    report = qnmfast("compare", table, others,
                     "--show", 21, "--plot", folder / "spectrum.png")
    largest = float(next(csv.DictReader(report.splitlines()))["largest_power"])
    print(f"|S21|^2 is within {largest:.2g} of Meep's flux "
          f"at {POINTS - SAMPLES} other frequencies.")
    return 0 if largest <= TOLERANCE else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])) if len(sys.argv) == 2 else __doc__)
