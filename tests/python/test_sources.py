"""Modes from structures, samples, callbacks and filters, and their uses."""

import os
import pickle
import signal
import subprocess
import tempfile
import threading
import unittest
import warnings

import numpy as np
import qnmfast
import scipy.signal
import skrf
from test_files import ROOT


def slab(f, index=3.0, thickness=1.0):
    """Airy's formulas."""
    r = (1 - index) / (1 + index)
    phase = np.exp(2j * np.pi * index * thickness * np.asarray(f))
    loop = 1 - (r * phase) ** 2
    s11, s21 = r * (1 - phase**2) / loop, (1 - r * r) * phase / loop
    return np.moveaxis(np.array([[s11, s21], [s21, s11]]), -1, 0)


def reference(name):
    rows = np.loadtxt(ROOT / f"tests/reference/{name}.csv", delimiter=",",
                      skiprows=1)
    return rows[:, 0], rows[:, 1:]


class SourceTests(unittest.TestCase):
    def near(self, a, b, tolerance):
        self.assertLessEqual(abs(np.asarray(a) - b).max(), tolerance)

    def test_diffracted_power_is_not_absorbed(self):
        blaze = qnmfast.Structure.read(ROOT / "tests/faults/wide-blaze.json")
        self.near(blaze.absorption(["610nm"], harmonics=21), [[0, 0]], 1e-9)
        film = qnmfast.Structure({"layers": [
            {"thickness": 1, "index": 3 + 0.02j}]})
        kept = 1 - (abs(slab([0.4], 3 + 0.02j)) ** 2).sum(axis=1)
        self.near(film.absorption([0.4]), kept, 1e-12)

    def test_assumptions_and_missed_fringes_are_warnings(self):
        table = ROOT / "tests/faults/bare-epsilon.txt"
        with self.assertWarnsRegex(qnmfast.QnmFastWarning, "index n and k"):
            qnmfast.Structure({"unit": "nm", "layers": [
                {"thickness": 50, "material": table}]})
        thick = qnmfast.Structure({"layers": [{"thickness": 900, "index": 2}]})
        with self.assertWarnsRegex(qnmfast.QnmFastWarning, "false beats"):
            thick.simulate(np.linspace(0.4, 0.6, 101))

    def test_parameters_are_set_and_survive_a_pickle(self):
        film = qnmfast.Structure({
            "unit": "nm", "parameters": {"t": 300, "n": 2},
            "layers": [{"thickness": "=2*t", "index": "=n"}]})
        copy = pickle.loads(pickle.dumps(film.with_parameters(t="0.5um")))
        changed = copy.with_parameters({"angle": 0}, n=np.float64(3))
        self.assertEqual(changed.parameters["layers[0].thickness"], 1000)
        self.near(changed.simulate([4e-4]), slab([4e-4], 3, 1000), 1e-12)
        with self.assertRaisesRegex(ValueError, 'no parameter "m"'):
            film.with_parameters(m=1)

    def test_warnings_have_codes_and_speak_as_the_caller_did(self):
        notch = qnmfast.Structure.read(ROOT / "tests/families/notch.json")
        category = qnmfast.QnmFastWarning.of("diffraction")
        with self.assertWarnsRegex(category, "Past 1377.5 nm") as caught:
            notch.modes("1300nm", "1310nm", harmonics=5)
        self.assertEqual(
            pickle.loads(pickle.dumps(caught.warning)).code, "diffraction")
        with warnings.catch_warnings():
            warnings.simplefilter("error", qnmfast.QnmFastWarning)
            warnings.simplefilter("ignore", category)
            notch.simulate([1 / 1300], harmonics=5)
        with self.assertRaisesRegex(ValueError, r"Give harmonics=\d+ or more"):
            notch.simulate(["10nm"])

    def test_plain_modes_are_all_resonances(self):
        poles = [1 - 0.1j, 2 - 0.2j]
        modes = qnmfast.Modes(poles, [[1, 1], [1, -1]], band=np.array([0, 3]))
        self.assertEqual(modes.resonances.tolist(), poles)

    def test_copies_keep_their_marks(self):
        table = qnmfast.Modes.read(ROOT / "tests/faults/uncompleted.csv")
        completed = table.complete()
        marks = [False] * 8 + [True] * 2
        for copy in (completed.lossless(),
                     pickle.loads(pickle.dumps(completed))):
            self.assertEqual(copy.tune().background.tolist(), marks)
        with tempfile.NamedTemporaryFile("w", suffix=".csv") as file:
            file.write("# reciprocal: false\nfrequency,decay,d1\n1,0.1,1\n")
            file.flush()
            one_way = qnmfast.Modes.read(file.name)
        for copy in one_way.lossless(), pickle.loads(pickle.dumps(one_way)):
            self.assertFalse(copy.passive().reciprocal)

    def test_numpy_and_scikit_rf_values_serve_as_options(self):
        f = np.linspace(1, 1.2, 60)
        modes = qnmfast.fit(
            f, 0.9 * slab(f), band=np.array([1, 1.15]), relative=np.True_,
            for_circuit=np.False_, unit="GHz")
        self.assertIn("The model is passive.", modes.notes)
        grid = skrf.Frequency(1, 1.15, 7, "GHz")
        network = qnmfast.Model(modes).to_network(grid)
        self.near(network.s.conj(), 0.9 * slab(grid.f / 1e9), 1e-4)
        qnmfast.standard_filter("butterworth", 2, 1, 0.1, band_stop=np.True_)

    def test_a_dict_in_nanometres_gives_airys_spectrum(self):
        index = 3 + 0.02j
        film = qnmfast.Structure({"unit": "nm", "layers": [
            {"thickness": np.int64(900), "index": index}]})
        f = 1 / np.linspace(1200, 1700, 77)
        modes = pickle.loads(pickle.dumps(film)).modes("1.2um", "1700 nm")
        self.near(qnmfast.Model(modes).sweep(f), slab(f, index, 900), 1e-6)
        self.near(film.simulate(f), slab(f, index, 900), 1e-12)
        self.assertLess(modes.error, 1e-6)
        self.near(modes.hertz_per_unit / 299792458e9, 1, 1e-15)
        with self.assertRaisesRegex(ValueError, r"layers\[0\].thicknes"):
            qnmfast.Structure({"layers": [{"thicknes": 1, "epsilon": 2}]})

    def test_texts_are_converted_and_bare_wavelengths_pointed_out(self):
        film = qnmfast.Structure({"unit": "nm", "layers": [
            {"thickness": 900, "index": 3}]})
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            s = film.simulate(["1550nm", "1.3 um"])
            modes = film.modes("1100nm", "1700nm")
        self.near(s, slab(1 / np.array([1550, 1300]), 3, 900), 1e-12)
        # Its only resonance there has four half waves in the film.
        self.near(modes.resonances.real * 2 * 3 * 900, [4], 1e-4)
        with self.assertWarnsRegex(Warning, "probably a wavelength"):
            film.simulate([1200, 1700])

    def test_a_formula_for_a_thickness_takes_any_frequency(self):
        film = qnmfast.Structure({"parameters": {"d": 0.1}, "layers": [
            {"thickness": "=2*d", "index": 3}]})
        self.near(film.simulate([1.6]), slab(np.array([1.6]), 3, 0.2), 1e-12)

    def test_a_metasurface_file_gives_its_poles_with_errors(self):
        modes = qnmfast.Structure.read(ROOT / "examples/slab.json").modes(
            0.25, 0.6)
        known = qnmfast.Modes.read(ROOT / "tests/reference/slab.poles.csv")
        for pole in known.poles:
            nearest = abs(modes.poles - pole).argmin()
            self.near(modes.poles[nearest], pole, 5e-4)
            self.assertFalse(modes.background[nearest])
            self.assertLess(modes.pole_errors[nearest].real, 1e-3)
        self.assertIn("harmonics", " ".join(modes.notes))

    def test_a_callback_runs_on_this_thread_and_is_fitted(self):
        threads, f = set(), np.linspace(0.1, 0.9, 333)

        def solver(frequencies):
            threads.add(threading.get_ident())
            return slab(frequencies)

        modes = qnmfast.fit_solver(solver, 2, (0.1, 0.9))
        self.near(qnmfast.Model(modes).sweep(f), slab(f), 1e-6)
        self.assertEqual(threads, {threading.get_ident()})
        self.assertLess(modes.solves, 40)

    def test_a_callbacks_exception_comes_back_as_itself(self):
        for failure in (LookupError("no licence"), KeyboardInterrupt()):
            def solver(frequencies):
                raise failure

            with self.assertRaises(type(failure)) as caught:
                qnmfast.fit_solver(solver, 2, (0.1, 0.9))
            self.assertIs(caught.exception, failure)
        with self.assertRaisesRegex(ValueError, "gave the shape"):
            qnmfast.fit_solver(lambda f: f, 2, (0.1, 0.9))
        with self.assertRaises(qnmfast.NumericalError):
            qnmfast.fit_solver(lambda f: f * np.nan, 1, (0.1, 0.9))

    def test_ctrl_c_stops_a_call_that_would_take_hours(self):
        cell = qnmfast.Structure.read(ROOT / "examples/slab.json")
        previous = signal.signal(signal.SIGINT, signal.default_int_handler)
        self.addCleanup(signal.signal, signal.SIGINT, previous)
        timer = threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT))
        before = threading.active_count()
        with self.assertRaises(KeyboardInterrupt):
            timer.start()
            cell.simulate(np.linspace(0.3, 0.5, 200_000), harmonics=25)
        timer.join()
        self.assertEqual(threading.active_count(), before)

    def test_clean_and_noisy_arrays_are_each_fitted_their_own_way(self):
        f, dense = np.linspace(0.1, 0.6, 60), np.linspace(0.1, 0.6, 500)
        clean = qnmfast.fit(f, slab(f))
        self.near(qnmfast.Model(clean).sweep(dense), slab(dense), 1e-6)
        self.assertEqual(clean.input_couplings.size, 0)

        exact = slab(dense, 3 + 0.01j)
        noise = np.random.default_rng(1).normal(0, 1e-3, (2, *exact.shape))
        noisy = qnmfast.fit(dense, exact + noise[0] + 1j * noise[1])
        self.near(qnmfast.Model(noisy).sweep(dense), exact, 2e-3)
        self.near(noisy.error, 1.41e-3, 1e-4)
        with self.assertRaisesRegex(ValueError, "least squares"):
            qnmfast.fit(f, slab(f), order=4, cutoffs=[0.3])

    def test_a_network_comes_back_from_its_fit_and_from_ngspice(self):
        def series(f):
            w = 2 * np.pi * f
            z = 5 + 1j * w * 40e-9 + 1 / (1j * w * 0.5e-12)
            matrix = np.array([[z, 150 + 0 * z], [150 + 0 * z, z]])
            return np.moveaxis(matrix / (z + 150), -1, 0)

        f = np.linspace(0.5e9, 2e9, 201)
        network = skrf.Network(frequency=skrf.Frequency.from_f(f, unit="hz"),
                               s=series(f), z0=75)
        model = qnmfast.Model(qnmfast.fit_network(network))
        again = model.to_network(f)
        self.near(again.s, network.s, 1e-5)
        self.near(again.z0, 75, 0)

        with tempfile.TemporaryDirectory() as folder:
            deck = "\n".join([
                "test", model.to_spice("rlc"), "V1 in 0 AC 2", "R1 in a 75",
                "X1 a b rlc", "R2 b 0 75", ".control", "ac lin 3 1G 1.4G",
                f"wrdata {folder}/b.txt v(b)", "quit", ".endc", ".end"])
            subprocess.run(["ngspice", "-b"], input=deck, text=True,
                           check=True, capture_output=True)
            at, real, imaginary = np.loadtxt(f"{folder}/b.txt").T
        self.near(real + 1j * imaginary, series(at)[:, 1, 0], 1e-5)

    def test_completion_beats_tuning_and_passive_loss_has_no_gain(self):
        table = qnmfast.Modes.read(ROOT / "tests/reference/grating.modes.csv")
        f, rows = reference("grating.direct")
        direct = np.ascontiguousarray(rows).view(complex).reshape(-1, 2, 2)

        def error(modes):
            s = qnmfast.Model(modes.lossless()).sweep(f)
            return np.mean((abs(s) ** 2 - abs(direct) ** 2) ** 2)

        completed = table.complete()
        self.assertLess(error(completed), error(table.tune()))
        sampled = table.lossless().complete(f[::40], direct[::40])
        self.assertLess(error(sampled), error(table.tune()))
        lossy = qnmfast.Modes.read(ROOT / "examples/grating.csv").complete()
        s = qnmfast.Model(lossy.passive()).sweep(np.linspace(0, 2, 4001))
        gains = np.linalg.svd(s, compute_uv=False)
        self.assertLessEqual(gains.max(), 1 + 1e-12)
        self.assertLess(gains.min(), 0.9)

    def test_group_delay_is_the_references(self):
        table = qnmfast.Modes.read(ROOT / "examples/metasurface.csv")
        model = qnmfast.Model(table.lossless())
        f, delays = reference("metasurface.delay")
        self.near(model.group_delay(f).reshape(len(f), 4), delays, 1e-8)
        self.near(model.group_delay(0.4, pulse_width=1e-5),
                  model.group_delay(0.4), 1e-4)

    def test_a_filter_is_scipys(self):
        modes = qnmfast.standard_filter("elliptic", 4, 2, 0.1, ripple=0.5,
                                        attenuation=40)
        f, half = np.linspace(1.5, 2.5, 101), np.hypot(2, 0.1)
        design = scipy.signal.ellip(4, 0.5, 40, [half - 0.1, half + 0.1],
                                    "bandpass", analog=True, output="zpk")
        _, response = scipy.signal.freqs_zpk(*design, f)
        self.near(abs(qnmfast.Model(modes).sweep(f)[:, 1, 0]), abs(response),
                  1e-9)

    def test_a_warning_from_a_long_call_points_at_the_caller(self):
        grating = qnmfast.Structure.read(ROOT / "examples/grating.json")
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            grating.simulate([0.7], harmonics=11)
        self.assertIn("diffracts", str(caught[0].message))
        self.assertEqual(caught[0].filename, __file__)
