"""Stands for your own solver: prints a slab's S at the given frequencies."""

import cmath
import sys

INDEX = 3.0


def slab(frequency: float) -> list[complex]:
    """S11, S12, S21 and S22 of a slab one unit thick, by Airy's formulas."""
    face = (1 - INDEX) / (1 + INDEX)
    phase = cmath.exp(2j * cmath.pi * INDEX * frequency)
    loop = 1 - (face * phase) ** 2
    reflection = face * (1 - phase**2) / loop
    transmission = (1 - face**2) * phase / loop
    return [reflection, transmission, transmission, reflection]


if __name__ == "__main__":
    if len(sys.argv) == 1:
        print("frequency,s11_re,s11_im,s12_re,s12_im,"
              "s21_re,s21_im,s22_re,s22_im")
    for word in sys.argv[1:]:
        parts = [f"{s.real!r},{s.imag!r}" for s in slab(float(word))]
        print(",".join([word, *parts]))
