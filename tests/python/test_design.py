"""Inverse design, against closed forms and the command line."""

import json
import signal
import subprocess
import unittest

import numpy as np
import qnmfast
from test_family import BAND, RANGES, slab
from test_files import ROOT, command

F = np.linspace(*BAND, 61)
CURVE = F, abs(slab(np.c_[np.tile([1.04, 2.6], (61, 1)), F])[:, 1, 0]) ** 2


class DesignTests(unittest.TestCase):
    def assert_finds_the_slab(self, found):
        self.assertTrue(found.reached)
        np.testing.assert_allclose(
            list(found.values.values()), [1.04, 2.6], rtol=2e-3)

    def test_a_solver_and_its_family_find_a_slab_from_its_curve(self):
        self.assert_finds_the_slab(qnmfast.design(slab, 2, CURVE, RANGES))
        family = qnmfast.Family.from_solver(slab, 2, BAND, RANGES)
        self.assert_finds_the_slab(family.design(CURVE))

    def test_bounds_take_units(self):
        def film(thickness, index):
            layer = {"thickness": thickness, "index": index}
            return qnmfast.Structure({"unit": "nm", "layers": [layer]})

        f = 1 / np.linspace(450, 900, 61)
        found, _ = film(400, 1.9).design(
            (f, film(737, 2).power(f)[:, 1, 0]),
            {"layers[*].thickness": ("0.1um", "1500nm"),
             "layers[0].index": (1.6, 2.4)})
        layer = found.to_dict()["layers"][0]
        np.testing.assert_allclose(
            [layer["thickness"], layer["epsilon"]], [737, 4], rtol=1e-3)

    def test_a_structure_gets_the_command_lines_design(self):
        start, mask = (ROOT / "examples" / name
                       for name in ("edge-filter.json", "edge-mask.json"))
        designed, found = qnmfast.Structure.read(start).design(
            json.loads(mask.read_text()), {"layers[*].thickness": (5, 200)})
        printed = subprocess.check_output(
            [*command("design"), start, mask,
             "--vary", "layers[*].thickness=5:200"], stderr=subprocess.DEVNULL)
        theirs = [each["thickness"] for each in json.loads(printed)["layers"]]
        np.testing.assert_allclose(list(found.values.values()), theirs, 1e-4)
        self.assertGreater(found.figures[0], 0)
        self.assertLess(abs(designed.simulate(["500nm"])[0, 1, 0]), 0.056)

    def test_centring_gives_the_middle_of_what_passes(self):
        """The slab is clear at a half wave, and as much less on each side."""
        target = {
            "grid": {"from": 0.2, "to": 0.2, "points": 1},
            "measure": [{"name": "clear", "at": 0.2, "at_least": 0.99}],
            "vary": [{"parameter": "thickness", "sigma": 0.02}]}
        found = qnmfast.design(
            lambda p: slab(np.insert(p, 1, 2.5, axis=1)), 2, target,
            {"thickness": (0.8, 1.3)}, robust=True)
        self.assertAlmostEqual(found.values["thickness"], 1, delta=0.003)
        self.assertAlmostEqual(found.yield_, 0.872, delta=0.03)

    def test_an_interrupt_keeps_the_design_and_an_error_is_raised(self):
        def failing(after, fail):
            calls = iter(range(10**6))
            return lambda p: fail() if next(calls) == after else slab(p)

        # A shell starts its background jobs with the signal ignored.
        before = signal.signal(signal.SIGINT, signal.default_int_handler)
        self.addCleanup(signal.signal, signal.SIGINT, before)
        interrupted = failing(3, lambda: signal.raise_signal(signal.SIGINT))
        with self.assertWarnsRegex(qnmfast.QnmFastWarning, "interrupted"):
            found = qnmfast.design(interrupted, 2, CURVE, RANGES)
        self.assertEqual(list(found.values), list(RANGES))
        with self.assertRaises(ZeroDivisionError):
            qnmfast.design(failing(3, lambda: 1 / 0), 2, CURVE, RANGES)
