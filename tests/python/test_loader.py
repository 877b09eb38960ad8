"""The choice among the library's builds, for systems other than this one."""

import tempfile
import unittest
from pathlib import Path

import qnmfast
from qnmfast._loader import _V3, _V4, _features, best_build


class LoaderTests(unittest.TestCase):
    def choice(self, files, platform, features):
        with tempfile.TemporaryDirectory() as name:
            for file in files:
                Path(name, file).parent.mkdir(parents=True, exist_ok=True)
                Path(name, file).touch()
            has = dict.fromkeys(features, True)
            path = best_build(Path(name), platform, has)
            return path.relative_to(name).as_posix()

    def test_each_processor_gets_the_best_build_that_it_runs(self):
        for platform, folder, name in [
                ("linux", "glibc-hwcaps/", "libqnmfast.so"),
                ("darwin", "", "libqnmfast.dylib"),
                ("win32", "", "QnmFast.Native.dll")]:
            files = [name] + [f"{folder}x86-64-v{n}/{name}" for n in (3, 4)]
            chosen = [self.choice(files, platform, features)
                      for features in (["AVX2"], _V3 + ["AVX512F"], _V4)]
            self.assertEqual(chosen, files)

    def test_a_build_for_a_newer_processor_is_refused(self):
        with self.assertRaisesRegex(ImportError, "this processor runs"):
            self.choice(["x86-64-v4/libqnmfast.so"], "linux", _V3)

    def test_this_processor_is_recognized(self):
        features = _features()
        self.assertTrue(features)
        self.assertEqual(qnmfast.instruction_set.startswith("AVX"),
                         features["AVX2"])
