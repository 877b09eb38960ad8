"""Lists of resonances and coupling matrices, against closed forms."""

import unittest
from pathlib import Path

import numpy as np
import qnmfast

TRACES = Path(__file__).parent.parent / "faults/traces"
F = np.linspace(4.999, 5.001, 801)
NOISE = 1e-3 * np.random.default_rng(1).normal(size=(801, 2)) @ [1, 1j]
NOTCH = 1 - 0.6 / (1 - 2j * 3e4 * (F / 5 - 1))


class MeasurementTests(unittest.TestCase):
    def test_a_trace_may_be_in_either_convention(self):
        trace = 0.4 * np.exp(900j * F) * (NOTCH + NOISE)
        for s in (trace, trace.conj()):
            (line,) = qnmfast.Spectrum(F, s).resonances(resonator="notch")
            np.testing.assert_allclose(
                [line["q_loaded"], line["q_internal"], line["q_coupling"]],
                [3e4, 7.5e4, 5e4], rtol=0.01)

    def test_powers_leave_two_choices(self):
        power = abs(NOTCH + NOISE)**2
        (line,) = qnmfast.Spectrum.of_power(F, power).resonances()
        np.testing.assert_allclose(
            [line["q_coupling"], line["other_q_coupling"]],
            [3e4 / 0.3, 3e4 / 0.7], rtol=0.01)

    def test_columns_can_be_named(self):
        data = qnmfast.Spectrum.read(
            TRACES / "db-degrees.csv", columns=("frequency", "db", "degrees"))
        (line,) = data.resonances(resonator="notch")
        self.assertAlmostEqual(line["q_internal"] / 4e5, 1, delta=0.01)

    def test_a_detuned_filter_shows_what_is_off(self):
        measured = qnmfast.CouplingMatrix(
            qnmfast.Spectrum.read(TRACES / "detuned.s2p"), 4, 2e9, 40e6)
        target = qnmfast.CouplingMatrix(qnmfast.standard_filter(
            "chebyshev1", 4, 2e9, 0.02, ripple=0.04365), 4, 2e9, 40e6)
        np.testing.assert_allclose(
            measured.matrix - target.matrix,
            np.diag([0, 0, 0.4, -0.15, 0, 0]), atol=1e-3)
        np.testing.assert_allclose(
            measured.frequencies - target.frequencies, [0, -8e6, 3e6, 0],
            atol=3e4)
        self.assertAlmostEqual(measured.unloaded_q, 3000, delta=10)

    def test_a_filter_blocks_at_its_zeros(self):
        modes = qnmfast.standard_filter(
            "chebyshev1", 4, 1, 0.02, ripple=0.1, zeros=[1.02])
        self.assertLess(abs(qnmfast.Model(modes).sweep([1.02])[0, 1, 0]), 1e-4)
