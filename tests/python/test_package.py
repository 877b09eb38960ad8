"""The installed wheel."""

import contextlib
import io
import multiprocessing
import pickle
import re
import runpy
import threading
import unittest
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import qnmfast
from test_files import ROOT

TABLE = ROOT / "examples/metasurface.csv"
ROWS = np.loadtxt(ROOT / "tests/reference/metasurface.lossy.csv",
                  delimiter=",", skiprows=1)
F, S = ROWS[:, 0], (ROWS[:, 1::2] + 1j * ROWS[:, 2::2]).reshape(-1, 2, 2)


class PackageTests(unittest.TestCase):
    def setUp(self):
        self.modes = qnmfast.Modes.read(TABLE)
        self.model = qnmfast.Model(self.modes)

    def near(self, a, b, tolerance=1e-12):
        self.assertLessEqual(abs(np.asarray(a) - b).max(), tolerance)

    def test_sweep_fills_the_callers_array_with_the_reference(self):
        out = np.empty_like(S)
        self.assertIs(self.model.sweep(F, out=out), out)
        self.near(out, S)
        self.near(self.model.sweep(F[3]), S[3])

    def test_tuned_model_is_symmetric_and_travels_to_a_worker(self):
        model = qnmfast.Model(self.modes.tune())
        s = model.sweep(F)
        self.near(s, s.transpose(0, 2, 1))
        self.assertGreater(model.modes.angles.max(), 0.01)
        spawn = multiprocessing.get_context("spawn")
        with ProcessPoolExecutor(1, mp_context=spawn) as pool:
            self.near(pool.submit(model.sweep, F).result(), s, 0)

    def test_general_modes_keep_their_form_and_warn_off_their_band(self):
        pole, d, k = 0.4 - 0.02j, np.array([1, 0.5j]), np.array([0.01, 0.02])
        direct = np.array([[0.1, 0.7], [0.2j, 0]])
        modes = qnmfast.Modes([pole], [d], mirror=False, direct=direct,
                              input_couplings=[k], band=(0.01, 0.79))
        model = pickle.loads(pickle.dumps(qnmfast.Model(modes)))
        line = np.outer(d, k) / (1j * (F - pole))[:, None, None]
        self.near(model.sweep(F), direct - line)
        with self.assertWarnsRegex(qnmfast.QnmFastWarning, "0.01 to 0.79"):
            model.sweep([0.5, 0.9])
        self.assertRaisesRegex(ValueError, "unitarity", modes.tune)

    def test_a_forked_worker_is_refused(self):
        child = multiprocessing.get_context("fork").Process(
            target=self.assertRaises,
            args=(RuntimeError, self.model.sweep, F))
        child.start()
        child.join()
        self.assertEqual(child.exitcode, 0)

    def test_the_gil_is_released(self):
        # The main thread can see the output half written only without it.
        f = np.random.default_rng(1).random(400_000)
        poles = np.linspace(0.1, 1, 500) - 1e-4j
        model = qnmfast.Model(qnmfast.Modes(poles, np.ones((500, 1))))
        out, seen = np.zeros((f.size, 1, 1), complex), False
        worker = threading.Thread(target=model.sweep, args=(f, out))
        worker.start()
        while worker.is_alive() and not seen:
            seen = bool(out[0, 0, 0] != 0 and out[-1, 0, 0] == 0)
        worker.join()
        self.assertTrue(seen)

    def test_network_is_in_hertz_and_conjugated(self):
        self.assertRaises(ValueError, self.model.to_network, F)
        network = self.model.to_network(F, hertz_per_unit=2e10)
        self.near(network.f, 2e10 * F, 1e-5)
        self.near(network.s, S.conj())

    def test_solve_matches_numpy(self):
        w, d = self.modes.poles, self.modes.couplings
        m = d.conj() @ d.T / (1j * (w - w.conj()[:, None]))
        k, status = qnmfast.solve([w, w.conj()], [d, d])
        self.near(k[0], np.linalg.solve(m, d.conj()))
        self.assertEqual(
            list(status), [qnmfast.Status.OK, qnmfast.Status.INVALID_INPUT])

    def test_objectives_follow_from_the_sweep(self):
        design = self.modes.poles, self.modes.couplings
        batch = qnmfast.Batch(10, 2, F)
        s = qnmfast.Model(self.modes.lossless()).sweep(F)
        self.near(batch.sweep(*design)[0], s)
        power, make = abs(s[:, 1, 0]) ** 2, qnmfast.Objective
        for objective, expected in [
            (make.least_squares([(0, 0), (1, 0)], S[:, :, 0], 2),
             2 * (abs(s - S)[:, :, 0] ** 2).sum()),
            (make.power((1, 0), F), ((power - F) ** 2).sum()),
            (make.average((1, 0), F, 0, 0.2), power[:10].mean()),
            (make.mask((1, 0), F, [(0, 0.2, -9, None)]),
             10 * np.log10(power[:10].min()) + 9),
        ]:
            self.near(batch.evaluate(objective, *design)[0], expected)

    def test_lossy_batches_follow_from_the_model(self):
        w, d = self.modes.poles, self.modes.couplings
        lossy, batch = self.modes.lossy_poles, qnmfast.Batch(10, 2, F)
        s = qnmfast.Model(self.modes).sweep(F)
        self.near(batch.sweep(w, d, lossy_poles=lossy)[0], s)
        average = qnmfast.Objective.average((1, 0), F, 0, 0.2)

        def value(shift):
            return batch.evaluate(average, w, d, lossy_poles=lossy + shift)[0]

        self.near(value(0), (abs(s[:10, 1, 0]) ** 2).mean())
        by_lossy = batch.gradient_lossy(average, w, lossy, d)[2]
        slope = (value(1e-7j) - value(-1e-7j)) / 2e-7
        self.assertLess(abs(by_lossy.imag.sum() / slope - 1), 1e-6)

    def test_errors_are_exceptions(self):
        with self.assertRaisesRegex(ValueError, "Mode 1: its decay"):
            qnmfast.Modes([1 - 1j, 2 + 1j], [[1], [1]])
        with self.assertRaisesRegex(ValueError, "s holds 4 values"):
            self.model.sweep(F, out=np.empty(4, complex))

    def test_the_optimizer_example_finds_the_butterworth_filter(self):
        with contextlib.redirect_stdout(io.StringIO()):
            example = runpy.run_path(str(ROOT / "native/examples/optimize.py"))
        self.assertLess(example["result"].fun, 1e-6)

    def test_the_manuals_samples_run(self):
        for page, points in (("README.md", 1001), ("docs/python.md", 501)):
            text, names = (ROOT / page).read_text(encoding="utf-8"), {}
            with contextlib.chdir(ROOT):
                exec(re.search(r"```python\n(.*?)```", text, re.S)[1], names)
            self.assertEqual(names["s"].shape, (points, 2, 2))
