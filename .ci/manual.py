"""Runs the manual's commands as they are written, a page to a folder.

It also checks every link between pages.

Usage: manual.py TOOL, with the path of the built command line.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# Commands that need a cluster, a compiler or the checkout, with the script
# that runs each and the text that shows it there.
ELSEWHERE = {
    "sbatch ": (".ci/cluster", 'sbatch "$examples/study.sbatch"'),
    "mpirun ": (".ci/cluster", "mpi=(mpirun"),
    "qnmfast study examples/yield-study.json -o yield.csv --merge":
        (".ci/cluster", "--merge"),
    "native/build": (".ci/wheels", "native/build arm64"),
    "cmake ": (".ci/embed", 'cmake -S "$root/native/examples"'),
    "python3 examples/meep_slab.py": (".ci/run", "examples/meep_slab.py"),
    "dotnet run --project docs/figures": (".ci/run", "docs/figures"),
    "bench/run": (".ci/run", "--project bench/QnmFast.Benchmarks"),
}


def is_run_elsewhere(line: str) -> bool:
    for start, (script, text) in ELSEWHERE.items():
        if line.startswith(start):
            if text not in text_of(ROOT / script):
                sys.exit(f"{script} no longer runs: {line}")
            return True
    return False


def script_of(page: Path) -> str:
    """Its shell blocks; and a check of each structure that it shows."""
    text = text_of(page)
    lines = [
        line.replace("dotnet run --project src/QnmFast.Cli --", "qnmfast")
        for block in re.findall(r"```sh\n(.*?)```", text, re.S)
        for line in block.splitlines() if not is_run_elsewhere(line)]
    for block in re.findall(r"```json\n(.*?)```", text, re.S):
        lines += [f"cat > shown.json <<'END'\n{block}END",
                  "qnmfast check shown.json"]
    return "\n".join(lines)


def check_links(page: Path) -> None:
    for link in re.findall(r'(?:\]\(|src=")([^):"]+)[)"]', text_of(page)):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            sys.exit(f"{page.name} has a dead link: {link}")


def anchors(page: Path) -> list[str]:
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
            for heading in re.findall(r"^#+ (.*)", text_of(page), re.M)]


def text_of(page: Path) -> str:
    return page.read_text(encoding="utf-8")


def run(page: Path, tool: Path) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shutil.copytree(ROOT / "examples", folder / "examples")
        (folder / "qnmfast").symlink_to(tool.resolve())
        (folder / "python3").symlink_to(sys.executable)
        path = f"{folder}{os.pathsep}{os.environ['PATH']}"
        result = subprocess.run(
            ["bash", "-exc", script_of(page)], cwd=folder, text=True,
            env={**os.environ, "PATH": path}, capture_output=True)
    if result.returncode or re.search("^error:", result.stderr, re.M):
        sys.exit(f"{page.name}:\n{result.stderr}")
    print(f"{page.name}: {result.stderr.count('+ qnmfast')} commands")


if __name__ == "__main__":
    for manual_page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]:
        check_links(manual_page)
        run(manual_page, Path(sys.argv[1]))
    check_links(ROOT / "examples/README.md")
