"""One file gives one S and the same warnings, whichever way it is taken.

PARITY names the program of tests/c/parity.c. C# is held against the command
line in ParityTests.
"""

import json
import os
import re
import subprocess
import tempfile
import unittest
import warnings
from pathlib import Path

import numpy as np
import qnmfast
from test_files import ROOT, command


def output(arguments):
    return subprocess.run(
        arguments, check=True, capture_output=True, text=True)


def matrices(rows, skip):
    numbers = np.loadtxt(rows, delimiter=",")[:, skip:]
    return np.ascontiguousarray(numbers).view(complex).reshape(-1, 2, 2)


def doubts(codes):
    return {code for code in codes if not code.startswith("note")}


class ParityTests(unittest.TestCase):
    def agree(self, kind, path, band, code, model_of, tolerance):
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
        self.assertEqual(doubts(in_c_codes.split()), {code})
        self.assertLessEqual(abs(matrices(rows, 0) - s).max(), tolerance)

        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            ours = model_of(path).sweep(np.linspace(*band, 9))
        self.assertEqual(doubts(each.message.code for each in caught), {code})
        self.assertLessEqual(abs(ours - s).max(), tolerance)

    def test_a_table(self):
        def model_of(path):
            return qnmfast.Model(qnmfast.Modes.read(path).prepare())

        self.agree("table", ROOT / "tests/faults/short-lossy.csv", (0.1, 0.4),
                   "not-completed", model_of, 1e-9)

    def test_a_structure(self):
        def model_of(path):
            return qnmfast.Structure.read(path).pieces(0.68, 0.7)

        self.agree("structure", ROOT / "examples/grating.json", (0.68, 0.7),
                   "diffraction", model_of, 1e-9)

    def test_a_touchstone_file(self):
        def model_of(path):
            return qnmfast.Model(qnmfast.Spectrum.read(path).fit())

        self.agree("spectrum", ROOT / "examples/filter.s2p", (1.9, 2.8),
                   "outside-band", model_of, 1e-6)


class SameFileTests(unittest.TestCase):
    """Python writes and reads the files that the command line does."""

    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def printed(self, *arguments):
        return output(command(*arguments)).stdout

    def test_a_table_is_written_and_read_with_options(self):
        table, copy = ROOT / "examples/grating.csv", self.folder / "t.csv"
        qnmfast.Modes.read(table).write(copy)
        self.assertEqual(copy.read_text(), self.printed("convert", table))

        copy.write_text("w;frequency;decay;V;d2\n1;1,5;0,1;1;1\n2;2,5;0,1;2;1")
        modes = qnmfast.Modes.read(
            copy, unit="GHz", decimal=",", columns={"d1": "V"},
            select={"w": 2})
        self.assertEqual((modes.unit, *modes.poles), ("GHz", 2.5 - 0.1j))
        self.assertEqual(modes.couplings[0, 0] / modes.couplings[0, 1], 2)

    def test_a_spectrum_is_written_in_every_format(self):
        source = ROOT / "examples/filter.s2p"
        data = qnmfast.Spectrum.read(source)
        made = qnmfast.Spectrum(
            data.frequencies, data.s, data.unit, data.references)
        for name in ("s.csv", "s.npz", "s.s2p", "s.ts"):
            ours, theirs = self.folder / name, self.folder / f"cli-{name}"
            made.write(ours, renormalize=75)
            self.printed("convert", source, "--renormalize", 75, "-o", theirs)
            np.testing.assert_array_equal(qnmfast.Spectrum.read(ours).s,
                                          qnmfast.Spectrum.read(theirs).s)
        with self.assertRaisesRegex(ValueError, "extension"):
            made.write(self.folder / "s.mat")

    def test_a_fit_has_the_same_report(self):
        source, report = ROOT / "examples/filter.s2p", self.folder / "r.json"
        self.printed("fit", source, "--report", report)
        theirs = json.loads(report.read_text())
        ours = qnmfast.Spectrum.read(source).fit(method="least-squares").report
        self.assertEqual(ours.keys(), theirs.keys())
        np.testing.assert_allclose(
            *([line["loaded_q"] for line in each["resonances"]]
              for each in (ours, theirs)), rtol=1e-6)

    def test_a_structure_keeps_its_formulas(self):
        copy = self.folder / "s.json"
        qnmfast.Structure({
            "parameters": {"d": 1},
            "layers": [{"thickness": "=2*d", "index": 2}],
        }).with_parameters(d=3).write(copy)
        again = qnmfast.Structure.read(copy).with_parameters(d=4)
        self.assertEqual(again.parameters["layers[0].thickness"], 8)

    def test_an_error_speaks_in_the_unit_that_was_typed(self):
        film = qnmfast.Structure(
            {"unit": "nm", "layers": [{"thickness": 20, "material": "SiO2"}]})
        with self.assertRaisesRegex(ValueError, "needed at 10 nm"):
            film.simulate(["10nm"])

    def test_a_state_space_is_the_same(self):
        table = ROOT / "examples/grating.csv"
        theirs = json.loads(self.printed("state-space", table))
        model = qnmfast.Model(qnmfast.Modes.read(table).prepare())
        np.testing.assert_allclose(
            np.sort_complex(np.linalg.eigvals(model.to_state_space()["A"])),
            np.sort_complex(np.linalg.eigvals(theirs["A"])), rtol=1e-6)

    def test_a_study_runs_whole_or_in_shards(self):
        study = self.folder / "study.json"
        study.write_text(json.dumps({
            "table": str(ROOT / "examples/chebyshev.csv"),
            "grid": {"from": 0.99, "to": 1.01, "points": 11}, "samples": 20,
            "vary": [{"parameter": "modes[*].frequency", "sigma": 1e-3}],
            "measure": [{"name": "t", "mask": [
                {"from": 0.998, "to": 1.002, "min_db": -1}]}]}))
        whole, parts = self.folder / "whole.csv", self.folder / "parts.csv"
        theirs = json.loads(self.printed("study", study, "-o", whole))
        for shard in ("1/2", "2/2"):
            self.assertIsNone(qnmfast.run_study(study, parts, shard=shard))
        self.assertEqual(
            qnmfast.merge_study(study, parts)["passed"], theirs["passed"])
        self.assertEqual(qnmfast.run_study(study, whole)["designs"], 20)
