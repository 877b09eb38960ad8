"""Families, against closed forms and the command line."""

import pickle
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np
import qnmfast
from test_files import ROOT, command

BAND, RANGES = (0.2, 0.5), {"thickness": (0.9, 1.1), "index": (2.5, 3)}


def slab(points):
    """Airy's formulas, for rows of thickness, index and frequency."""
    thickness, index, f = np.moveaxis(points, -1, 0)
    face = (1 - index) / (1 + index)
    phase = np.exp(2j * np.pi * f * index * thickness)
    loop = 1 - (face * phase) ** 2
    r, t = face * (1 - phase**2) / loop, (1 - face**2) * phase / loop
    return np.moveaxis(np.array([[r, t], [t, r]]), (0, 1), (-2, -1))


def spectra(designs, f):
    return slab(np.array([[[*p, x] for x in f] for p in designs]))


class FamilyTests(unittest.TestCase):
    f = np.linspace(*BAND, 41)
    designs = np.array([[0.93, 2.9], [1.1, 2.5]])

    def test_a_callback_gives_spectra_slopes_and_poles(self):
        family = qnmfast.Family.from_solver(slab, 2, BAND, RANGES)
        family = pickle.loads(pickle.dumps(family))
        exact = spectra(self.designs, self.f)
        self.assertLess(
            abs(family.sweep(self.designs, self.f) - exact).max(), 1e-4)

        mean = qnmfast.Objective.average((1, 0), self.f, *BAND)
        np.testing.assert_allclose(
            family.evaluate(mean, self.designs, self.f),
            (abs(exact[..., 1, 0]) ** 2).mean(axis=1), atol=1e-4)

        above, below = spectra([[0.93, 2.900001], [0.93, 2.899999]], self.f)
        slopes = family.derivative(self.designs[0], "index", self.f)
        self.assertLess(abs(slopes - (above - below) / 2e-6).max(), 1e-2)

        rows = family.track("thickness", [0.9, 1.1], [1, 3])
        second = rows[rows["mode"] == rows["mode"][0]]
        np.testing.assert_allclose(
            second["frequency"], 1 / (3 * np.array([0.9, 1.1])), rtol=1e-3)
        table = qnmfast.Model(family.modes(self.designs[0]))
        self.assertLess(abs(table.sweep(self.f) - exact[0]).max(), 1e-3)
        with self.assertRaisesRegex(ValueError, "index is 3.1"):
            family.sweep([1, 3.1], self.f)

    def test_a_failure_comes_back_as_itself_and_loses_no_sample(self):
        samples = []

        def failing(points):
            if len(samples) > 40:
                raise KeyError("the licence ran out")
            return slab(points)

        with self.assertRaises(KeyError):
            qnmfast.Family.from_solver(
                failing, 2, BAND, RANGES, samples=samples)
        first = samples[0]
        family = qnmfast.Family.from_solver(
            slab, 2, BAND, RANGES, samples=samples)
        self.assertIs(samples[0], first)
        self.assertEqual(family.solves, len(samples))

    def test_a_loop_of_ones_own_ends(self):
        points = np.empty((0, 3))
        while len(more := qnmfast.Family.next_points(
                points, slab(points), 60, BAND, RANGES)):
            points = np.vstack([points, more])
        self.assertLess(len(points), 600)
        family = qnmfast.Family.from_samples(
            points, slab(points), BAND, RANGES)
        self.assertLess(abs(family.sweep(self.designs, self.f)
                            - spectra(self.designs, self.f)).max(), 2e-4)

    def test_a_structures_family_is_the_command_lines(self):
        notch = qnmfast.Structure.read(ROOT / "tests/families/notch.json")
        family = notch.family("1500nm", "1600nm", {"angle": (1, 2)},
                              harmonics=9)
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        family.write(folder / "family.json")
        subprocess.run(command(
            "map", folder / "family.json", "--vary", "angle=1:2:3", "--points",
            50, "-o", folder / "map.npz"), check=True, capture_output=True)
        arrays = np.load(folder / "map.npz")
        self.assertEqual(arrays["s"].shape, (3, 50, 2, 2))
        ours = family.sweep(arrays["angle"][:, None], arrays["frequency"])
        self.assertLess(abs(ours - arrays["s"]).max(), 1e-9)
        direct = notch.with_parameters(angle=1.5).simulate(
            arrays["frequency"], harmonics=9)
        self.assertLess(abs(ours[1] - direct).max(), 1e-4)
