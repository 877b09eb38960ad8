"""Orders, layers and fields, against closed forms and against Meep."""

import contextlib
import io
import unittest

import meep as mp
import numpy as np
import qnmfast

SLAB = qnmfast.Structure({"layers": [{"thickness": 0.5, "index": 3}]})
STEPS = [(0.3, 0.8), (0.3, 1.5)]
PERIOD, EPSILON = 2.3, 2.25


def meep_orders(with_grating):
    """The incident flux, and the power in each transmitted order."""
    depth, blocks = 0, []
    for thickness, width in STEPS if with_grating else ():
        blocks.append(mp.Block(
            mp.Vector3(thickness, width, mp.inf),
            center=mp.Vector3(depth + thickness / 2, (width - PERIOD) / 2),
            material=mp.Medium(epsilon=EPSILON)))
        depth += thickness
    line = mp.Vector3(0, PERIOD)
    simulation = mp.Simulation(
        cell_size=mp.Vector3(8, PERIOD), resolution=40, geometry=blocks,
        boundary_layers=[mp.PML(2, direction=mp.X)], k_point=mp.Vector3(),
        sources=[mp.Source(mp.GaussianSource(1, fwidth=0.05), mp.Ez,
                           center=mp.Vector3(-1.5), size=line)])
    behind = simulation.add_mode_monitor(
        1, 0, 1, mp.FluxRegion(center=mp.Vector3(1.6), size=line))
    simulation.run(until_after_sources=150)
    waves = [mp.DiffractedPlanewave((0, m, 0), mp.Vector3(0, 1, 0), 1, 0)
             for m in range(-2, 3)]
    return mp.get_fluxes(behind)[0], np.array([
        abs(simulation.get_eigenmode_coefficients(behind, w).alpha[0, 0, 0])**2
        for w in waves])


class SolutionTests(unittest.TestCase):
    def test_a_staircase_has_the_orders_that_meep_finds(self):
        mp.verbosity(0)
        with contextlib.redirect_stdout(io.StringIO()):
            expected = meep_orders(True)[1] / meep_orders(False)[0]
        flows = qnmfast.Structure({"period": PERIOD, "layers": [
            {"thickness": thickness, "segments": [
                {"width": width, "epsilon": EPSILON},
                {"width": PERIOD - width, "epsilon": 1}]}
            for thickness, width in STEPS]}).flows(1)
        ours = [flows.order(m)[0] for m in range(-2, 3)]
        np.testing.assert_allclose(ours, expected, atol=0.005, rtol=0)
        self.assertGreater(abs(ours[1] - ours[3]), 0.1)
        np.testing.assert_allclose(flows.reflected + flows.transmitted, 1)

    def test_an_incoherent_slide_has_powers_and_no_s(self):
        slide = qnmfast.Structure({"unit": "nm", "layers": [
            {"thickness": 1e6, "index": 1.5, "incoherent": True}]})
        self.assertAlmostEqual(slide.power("500nm")[1, 0], 12 / 13)
        self.assertEqual(slide.flows(["500nm"] * 3).absorbed.shape, (3, 2, 1))
        with self.assertRaisesRegex(ValueError, "incoherent"):
            slide.simulate("500nm")

    def test_the_field_in_front_is_the_wave_and_its_reflection(self):
        z = np.linspace(-1, -0.1, 5)
        wave = np.exp(2j * np.pi * 0.4 * z)
        expected = wave + SLAB.simulate(0.4)[0, 0] / wave
        np.testing.assert_allclose(SLAB.fields(0.4, z=z)[:, 1], expected)

    def test_a_slab_rings_as_a_cosine(self):
        z = np.linspace(0, 0.5, 9)
        pole, fields = SLAB.mode_fields(2, z=z)
        np.testing.assert_allclose(
            pole, 2 - 1j * np.log(2) / (3 * np.pi), atol=1e-5)
        cosine = np.cos(2 * np.pi * 3 * pole * (z - 0.25))
        np.testing.assert_allclose(
            fields[:, 1] / fields[4, 1], cosine, atol=1e-3)

    def test_a_grid_that_is_too_large_is_refused(self):
        axis = np.arange(10_000.0)
        with self.assertRaisesRegex(ValueError, "over the limit"):
            SLAB.fields(0.4, axis, axis, axis)
