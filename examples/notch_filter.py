"""From a specification to a design, its angle map, its field and its yield.

Usage: notch_filter.py [FOLDER]. It needs Matplotlib, and writes notch.json
and notch.png.
"""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import qnmfast

folder = Path(sys.argv[1] if len(sys.argv) > 1 else ".")
folder.mkdir(exist_ok=True)

# The specification: block 1310 nm by 10 dB over 1 nm, and pass what is 15 nm
# away.
specification = {
    "grid": {"from": "1280nm", "to": "1340nm", "points": 241},
    "measure": [{"name": "margin", "mask": [
        {"from": "1280nm", "to": "1295nm", "min_db": -1},
        {"from": "1309.5nm", "to": "1310.5nm", "max_db": -10},
        {"from": "1325nm", "to": "1340nm", "min_db": -1},
    ]}],
}

# A first guess: a grating in a film of silicon nitride on glass.
guess = qnmfast.Structure({
    "unit": "nm",
    "parameters": {"pitch": 780, "depth": 40, "film": 260},
    "period": "=pitch",
    "ambient": [1, {"material": "SiO2"}],
    "layers": [
        {"thickness": "=depth", "segments": [
            {"width": "=pitch/2", "material": "Si3N4"},
            {"width": "=pitch/2", "material": "air"}]},
        {"thickness": "=film", "material": "Si3N4"},
    ],
})

# 1. The design.
bounds = {"pitch": (760, 840), "depth": (20, 100), "film": (200, 320)}
notch, found = guess.design(specification, bounds)
notch.write(folder / "notch.json")
print({name: round(value, 1) for name, value in found.values.items()},
      f"meets the mask by {found.figures[0]:.2f} dB")
if not found.reached:
    sys.exit("The specification is not met.")

# 2. Its transmission against the angle. A frequency is 1 / wavelength.
wavelengths, angles = np.linspace(1280, 1340, 601), np.linspace(0, 2, 201)
tilted = notch.family("1280nm", "1340nm", {"angle": (0, 2)})
by_angle = abs(tilted.sweep(angles[:, None], 1 / wavelengths)[..., 1, 0])**2

# 3. Its field on the line, across one period.
x, z = np.linspace(0, found.values["pitch"], 81), np.linspace(-500, 900, 141)
field = np.linalg.norm(notch.fields("1310nm", x=x, z=z)[..., :3], axis=-1)

# 4. Its yield, if the etch and the film are off by 2 nm and 1 nm rms.
sigmas = {"depth": 2.0, "film": 1.0}
means = [found.values[name] for name in sigmas]
made = np.random.default_rng(1).normal(
    means, list(sigmas.values()), size=(20_000, 2))
box = {name: (each.min(), each.max()) for name, each in zip(sigmas, made.T)}
copies = notch.family("1280nm", "1340nm", box)
checked = np.linspace(1280, 1340, 121)
db = 20 * np.log10(abs(copies.sweep(made, 1 / checked)[..., 1, 0]))
is_stop, is_pass = abs(checked - 1310) <= 0.5, abs(checked - 1310) >= 15
margins = np.minimum(-10 - db[:, is_stop].max(1), db[:, is_pass].min(1) + 1)
print(f"{np.mean(margins >= 0):.0%} of {len(made)} copies pass, "
      f"from {copies.solves} solves")

# A check against a direct solution.
direct = notch.with_parameters(dict(zip(sigmas, made[0]))).power(1 / checked)
miss = abs(direct[:, 1, 0] - 10**(db[0] / 10)).max()
print(f"The first copy is within {miss:.1g} of its direct solution")
if not miss < 0.01:
    sys.exit("The family is off.")

figure, axes = plt.subplots(2, 2, figsize=(10, 7), layout="constrained")
spectrum, angle_map, section, spread = axes.flat
spectrum.plot(wavelengths, guess.power(1 / wavelengths)[:, 1, 0], "0.7")
spectrum.plot(wavelengths, by_angle[0])
spectrum.set(xlabel="wavelength (nm)", title="Transmission, before and after")
figure.colorbar(angle_map.pcolormesh(wavelengths, angles, by_angle))
angle_map.set(xlabel="wavelength (nm)", ylabel="angle (°)", title="Tilted")
figure.colorbar(section.pcolormesh(x, z, field.T, cmap="inferno"))
section.set(xlabel="x (nm)", ylabel="z (nm)", title="|E| at 1310 nm")
section.invert_yaxis()
spread.hist(margins, bins=60)
spread.axvline(0, color="black")
spread.set(xlabel="margin to the mask (dB)", title="Made copies")
figure.savefig(folder / "notch.png", dpi=90)
