"""Has setuptools put the C library in the package; see native/builder.py."""

import os
import shutil
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:
    from wheel.bdist_wheel import bdist_wheel

sys.path.insert(0, str(Path(__file__).resolve().parent / "native"))
from builder import BUILT, Target  # noqa: E402

target = Target(os.environ.get(BUILT))
if BUILT not in os.environ:
    target.require_tools()


class BuildLibrary(build_ext):  # type: ignore[misc]
    def run(self) -> None:
        if BUILT not in os.environ:
            target.compile()
        in_place = self.inplace or self.editable_mode
        folder = Path("native/python" if in_place else self.build_lib)
        shutil.rmtree(folder / "qnmfast/lib", ignore_errors=True)
        for library in target.libraries():
            copy = folder / "qnmfast" / library.relative_to(target.prefix)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(library, copy)


class AnyPython(bdist_wheel):  # type: ignore[misc]
    """The library is loaded by ctypes, so it suits every version."""

    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", target.wheel_tag()


setup(
    ext_modules=[Extension("qnmfast.lib", sources=[])],
    cmdclass={"build_ext": BuildLibrary, "bdist_wheel": AnyPython},
    options={"build": {"build_base": "artifacts/python"}})
