"""Builds the C library, its CMake package and the Python wheel.

Usage: builder.py [x64|arm64]. They go to artifacts/native/ARCH.
QNMFAST_LEVELS names the builds to make, if not all, and QNMFAST_SYSROOT the
folder of an older Linux's libraries to link against.
"""

import os
import platform
import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

BUILT = "QNMFAST_BUILT_FOR"
"""The variable that tells setup.py of a library that is built already."""

SDK = 10
MANYLINUX_GLIBC = 28
MACOS = "12_0"

# Ahead-of-time code has one vector width, so x64 has a build for each.
LEVELS = {"x64": ["baseline", "x86-64-v3", "x86-64-v4"], "arm64": ["baseline"]}

# Each system's name in .NET, and the library's file there.
SYSTEMS = {
    "Linux": ("linux", "libqnmfast.so"),
    "Darwin": ("osx", "libqnmfast.dylib"),
    "Windows": ("win", "QnmFast.Native.dll"),
}
MACHINES = {
    "x86_64": "x64", "amd64": "x64", "aarch64": "arm64", "arm64": "arm64"}


class Target:
    """This operating system, on its own processor or on another."""

    def __init__(self, arch: str | None = None) -> None:
        host = MACHINES.get(platform.machine().lower())
        self.arch = arch or host or platform.machine()
        if platform.system() not in SYSTEMS or self.arch not in LEVELS:
            sys.exit("QnmFast builds for Linux, macOS and Windows on x64 and "
                     f"arm64, not {platform.system()} on {self.arch}.")
        self.system, self.file = SYSTEMS[platform.system()]
        self.machine = "x86_64" if self.arch == "x64" else "aarch64"
        is_cross = self.system == "linux" and self.arch != host
        self.tools = f"{self.machine}-linux-gnu-" if is_cross else ""
        self.prefix = ROOT / "artifacts/native" / self.arch

    def require_tools(self) -> None:
        """Exits with the names of all that are missing."""
        missing = self._missing_toolchain()
        sdks = _output("dotnet", "--list-sdks")
        if not any(int(n) >= SDK for n in re.findall(r"^\d+", sdks, re.M)):
            missing.insert(0, f"the .NET {SDK} SDK, with dotnet on the path "
                              "(https://dotnet.microsoft.com/download)")
        if missing:
            sys.exit("QnmFast's library cannot be built here. It needs:\n- "
                     + "\n- ".join(missing))

    def compile(self) -> None:
        known = LEVELS[self.arch]
        levels = os.environ.get("QNMFAST_LEVELS", "").split() or known
        if not set(levels) <= set(known):
            sys.exit(f"QNMFAST_LEVELS may hold only {' '.join(known)}.")
        shutil.rmtree(self.prefix, ignore_errors=True)
        for level in levels:
            self._compile_level(level)

    def libraries(self) -> list[Path]:
        return sorted(self.prefix.glob(f"lib/**/{self.file}"))

    def add_c_package(self) -> None:
        native = ROOT / "native"
        shutil.copytree(native / "include", self.prefix / "include")
        shutil.copytree(native / "cmake", self.prefix / "lib/cmake/QnmFast")

        # glibc picks a level only for a library that it finds by name. So a
        # program that loads by path loads this, which depends on it by name.
        if self.system == "linux":
            linked = self.libraries()[-1].parent
            _run(self._linker() if not self.tools else f"{self.tools}gcc",
                 "-shared", "-nostdlib", "-xc", os.devnull,
                 "-o", str(self.prefix / "lib/libqnmfast_loader.so"),
                 f"-L{linked}", "-Wl,--no-as-needed", "-lqnmfast",
                 "-Wl,-rpath,$ORIGIN")

    def wheel_tag(self) -> str:
        """On Linux it follows from the versions of glibc's symbols."""
        is_x64 = self.arch == "x64"
        if self.system == "win":
            return "win_amd64" if is_x64 else "win_arm64"
        if self.system == "osx":
            return f"macosx_{MACOS}_{'x86_64' if is_x64 else 'arm64'}"
        versions = [
            int(minor) for library in self.libraries()
            for minor in re.findall(rb"GLIBC_2\.(\d+)", library.read_bytes())]
        if versions and max(versions) <= MANYLINUX_GLIBC:
            return f"manylinux_2_{MANYLINUX_GLIBC}_{self.machine}"
        return f"linux_{self.machine}"

    def _linker(self) -> str:
        """Only clang links for another processor, or against a sysroot."""
        needs_clang = self.tools or os.environ.get("QNMFAST_SYSROOT")
        has_only_gcc = shutil.which("gcc") and not shutil.which("clang")
        return "gcc" if has_only_gcc and not needs_clang else "clang"

    def _missing_toolchain(self) -> list[str]:
        if self.system == "osx":
            found = _output("xcrun", "--find", "clang")
            return [] if found else ["Xcode's tools: xcode-select --install"]
        if self.system == "win":
            programs = os.environ.get("ProgramFiles(x86)", "")
            found = _output(
                rf"{programs}\Microsoft Visual Studio\Installer\vswhere.exe",
                "-products", "*", "-find", r"VC\Tools\MSVC\**\link.exe")
            return [] if found else ["Visual Studio's C++ build tools"]
        needed = {self._linker(): "a C toolchain: gcc or clang",
                  f"{self.tools}objcopy": f"{self.tools}objcopy, of binutils"}
        if self.tools:
            needed[f"{self.tools}gcc"] = f"{self.tools}gcc"
        if self.tools or os.environ.get("QNMFAST_SYSROOT"):
            needed["clang"] = "clang"
        return [words for program, words in needed.items()
                if not shutil.which(program)]

    def _compile_level(self, level: str) -> None:
        # The levels share their managed code, so only its translation repeats.
        work = ROOT / "artifacts/aot" / self.arch
        is_baseline = level == "baseline"
        settings = {"IlcInstructionSet": "" if is_baseline else level,
                    "RunAnalyzers": "false", "NuGetAudit": "false"}
        if self.system == "linux":
            settings["ObjCopyName"] = f"{self.tools}objcopy"
            settings["SysRoot"] = os.environ.get("QNMFAST_SYSROOT", "")
        for binaries in work.glob("bin/QnmFast.Native/*/native"):
            shutil.rmtree(binaries)
        _run("dotnet", "publish", str(ROOT / "native/QnmFast.Native"),
             "-r", f"{self.system}-{self.arch}", "--verbosity", "quiet",
             "--artifacts-path", str(work), "-o", str(work / "out"),
             *(f"-p:{name}={value}" for name, value in settings.items()))

        # glibc 2.33 and later take the best of these folders by themselves.
        levels = "lib/glibc-hwcaps" if self.system == "linux" else "lib"
        folder = self.prefix / ("lib" if is_baseline else f"{levels}/{level}")
        folder.mkdir(parents=True, exist_ok=True)
        built = work / f"out/QnmFast.Native{Path(self.file).suffix}"
        shutil.copy(built, folder / self.file)
        for imports in work.glob("bin/QnmFast.Native/*/native/*.lib"):
            shutil.copy(imports, folder)


def _output(*command: str) -> str:
    """Empty if the program is missing or fails."""
    try:
        return subprocess.run(
            command, capture_output=True, text=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        return ""


def _run(*command: str) -> None:
    """Shows what it printed only if it fails."""
    result = subprocess.run(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if result.returncode:
        printed = result.stdout.decode(errors="replace")
        sys.exit(f"{printed}\nThis failed: {' '.join(command)}")


def main() -> None:
    target = Target(*sys.argv[1:2])
    target.require_tools()
    target.compile()
    target.add_c_package()
    os.environ[BUILT] = target.arch
    _run(sys.executable, "-m", "build", "--wheel", "--no-isolation",
         "--outdir", str(target.prefix), str(ROOT))
    print(*target.prefix.glob("*.whl"))


if __name__ == "__main__":
    main()
