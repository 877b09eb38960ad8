"""Other programs read what qnmfast writes. QNMFAST names the command."""

import io
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np

# This scikit-rf predates the removal of these aliases from NumPy.
for alias in (bool, complex, float, int, object):
    setattr(np, alias.__name__, alias)

import skrf  # noqa: E402

ROOT = Path(__file__).resolve().parents[2]
GRID = ["--from", "0.1", "--to", "0.7", "--points", "13"]


def command(*arguments):
    return [os.environ["QNMFAST"], *map(str, arguments)]


def run(*arguments):
    return subprocess.run(
        command(*arguments), check=True, capture_output=True, text=True).stdout


class FileTests(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def device(self, ports):
        """A non-reciprocal table, with its frequencies and S from the CSV."""
        table = self.folder / "table.csv"
        d = np.random.default_rng(ports).normal(size=(3, ports, 2)) @ [1, 1j]
        header = ",".join(f"d{p + 1}" for p in range(ports))
        table.write_text(
            f"# unit: MHz\n# reciprocal: false\nfrequency,decay,{header}\n"
            + "".join(f"{0.2 * n + 0.2},0.05,{','.join(map(str, row))}\n"
                      for n, row in enumerate(d)))
        text = io.StringIO(run("sweep", table, *GRID))
        rows = np.loadtxt(text, delimiter=",", skiprows=1)
        s = (rows[:, 1::2] + 1j * rows[:, 2::2]).reshape(-1, ports, ports)
        self.assertGreater(abs(s - s.transpose(0, 2, 1)).max(), 0.1)
        return table, rows[:, 0], s

    def test_scikit_rf_reads_touchstone(self):
        for ports in (2, 5):
            table, f, s = self.device(ports)
            for number_format in ("ri", "ma", "db"):
                path = self.folder / f"s.s{ports}p"
                run("sweep", table, *GRID, "--format", number_format,
                    "-o", path)
                network = skrf.Network(str(path))
                self.assertLess(abs(network.f / 1e6 - f).max(), 1e-15)
                self.assertLess(abs(network.s - s.conj()).max(), 1e-14)

    def test_npz_is_read_however_numpy_holds_it(self):
        _, f, s = self.device(3)
        single = s.astype(np.complex64)
        for saved, save in ((np.asfortranarray(s), np.savez),
                            (s.astype(">c16"), np.savez_compressed),
                            (np.asfortranarray(single), np.savez)):
            save(self.folder / "in.npz", frequency=f, s=saved, other=f)
            run("convert", self.folder / "in.npz", "-o", self.folder / "s.npy")
            read = np.load(self.folder / "s.npy")
            self.assertTrue(np.array_equal(read, saved))

    def test_renormalizing_agrees_with_scikit_rf(self):
        table, _, _ = self.device(5)
        first, second = self.folder / "a.s5p", self.folder / "b.s5p"
        run("sweep", table, *GRID, "--reference", 20, "-o", first)
        run("convert", first, "--renormalize", 75, "-o", second)
        a, b = skrf.Network(str(first)), skrf.Network(str(second))
        self.assertTrue((b.z0 == 75).all())
        expected = skrf.network.renormalize_s(a.s, a.z0, b.z0)
        self.assertLess(abs(b.s - expected).max(), 1e-9)

    def test_numpy_loads_npy_and_npz(self):
        table, f, s = self.device(3)
        run("sweep", table, *GRID, "-o", self.folder / "s.npy")
        run("sweep", table, *GRID, "-o", self.folder / "s.npz")
        run("sweep", table, *GRID, "--quantity", "absorption",
            "-o", self.folder / "a.npy")
        self.assertTrue(np.array_equal(np.load(self.folder / "s.npy"), s))
        self.assertEqual(np.load(self.folder / "a.npy").shape, (13, 3))
        with np.load(self.folder / "s.npz") as archive:
            self.assertTrue(np.array_equal(archive["s"], s))
            self.assertTrue(np.array_equal(archive["frequency"], f))

    def test_convert_reads_what_numpy_saves(self):
        table, f, s = self.device(2)
        np.savez_compressed(self.folder / "n.npz", frequency=f, s=s)
        self.assertEqual(
            run("convert", self.folder / "n.npz"), run("sweep", table, *GRID))


class ProcessTests(unittest.TestCase):
    endless = ("sweep", ROOT / "examples/metasurface.csv", "--points", "1e11")

    def test_closed_pipe_ends_quietly(self):
        with subprocess.Popen(command(*self.endless), stdout=subprocess.PIPE,
                              stderr=subprocess.PIPE, text=True) as sweep:
            sweep.stdout.readline()
            sweep.stdout.close()
            self.assertEqual(sweep.wait(timeout=60), 0)
            self.assertNotIn("error", sweep.stderr.read())

    def test_full_disk_is_one_line_and_exit_1(self):
        with open("/dev/full", "wb") as full:
            sweep = subprocess.run(command(*self.endless), stdout=full,
                                   stderr=subprocess.PIPE, timeout=60)
        self.assertEqual(sweep.returncode, 1)
        self.assertIn(b"written: No space left", sweep.stderr.splitlines()[-1])

    def test_interrupted_run_leaves_the_old_file(self):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (folder / "s.csv").write_text("old")
        with subprocess.Popen(command(*self.endless, "-o", folder / "s.csv"),
                              stderr=subprocess.DEVNULL) as sweep:
            while sweep.poll() is None and len(os.listdir(folder)) < 2:
                pass
            sweep.terminate()
        self.assertEqual([p.read_text() for p in folder.iterdir()], ["old"])
