"""One file gives one S and the same warnings, whichever way it is taken.

PARITY names the program of tests/c/parity.c. C# is held against the command
line in ParityTests.
"""

import os
import re
import subprocess
import tempfile
import unittest
import warnings

import numpy as np
import qnmfast
from test_files import ROOT, command


def output(arguments):
    return subprocess.run(
        arguments, check=True, capture_output=True, text=True)


def matrices(rows, skip):
    numbers = np.loadtxt(rows, delimiter=",")[:, skip:]
    return np.ascontiguousarray(numbers).view(complex).reshape(-1, 2, 2)


class ParityTests(unittest.TestCase):
    def agree(self, kind, path, band, code, modes_of, tolerance):
        """The command line's S and codes are C's and Python's."""
        messages, table = "", path
        if kind == "spectrum":
            folder = self.enterContext(tempfile.TemporaryDirectory())
            table = f"{folder}/fitted.csv"
            messages = output(command("fit", path, "-o", table)).stderr
        swept = output(command(
            "sweep", table, "--from", band[0], "--to", band[1], "--points", 9))
        s = matrices(swept.stdout.splitlines()[1:], skip=1)
        codes = re.findall(r"^warning: .* \[(.+)]$",
                           messages + swept.stderr, re.M)
        self.assertEqual(set(codes), {code})

        in_c = output([os.environ["PARITY"], kind, path, *map(str, band)])
        in_c_codes, *rows = in_c.stdout.splitlines()
        self.assertEqual(set(in_c_codes.split()) - {"note"}, {code})
        self.assertLessEqual(abs(matrices(rows, 0) - s).max(), tolerance)

        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            ours = qnmfast.Model(modes_of(path)).sweep(np.linspace(*band, 9))
        self.assertEqual(
            {each.message.code for each in caught} - {"note"}, {code})
        self.assertLessEqual(abs(ours - s).max(), tolerance)

    def test_a_table(self):
        self.agree("table", ROOT / "tests/faults/short-lossy.csv", (0.1, 0.4),
                   "not-completed",
                   lambda path: qnmfast.Modes.read(path).prepare(), 1e-9)

    def test_a_structure(self):
        """The command line sweeps in pieces, each good to 1e-6."""
        self.agree("structure", ROOT / "examples/grating.json", (0.68, 0.7),
                   "diffraction",
                   lambda path: qnmfast.Structure.read(path).modes(0.68, 0.7),
                   2e-6)

    def test_a_touchstone_file(self):
        self.agree("spectrum", ROOT / "examples/filter.s2p", (1.9, 2.8),
                   "outside-band",
                   lambda path: qnmfast.Spectrum.read(path).fit(), 1e-6)
