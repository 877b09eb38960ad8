"""Studies, from their files to their results."""

import json
import os
from typing import Any

from . import _long_call as long_call
from ._library import library

_Path = str | os.PathLike[str]


def run_study(path: _Path, results: _Path, *, shard: str | None = None,
              threads: int = 0) -> dict[str, Any] | None:
    """Writes a row for each design to a CSV, and gives the summary.

    A stopped study resumes. shard is a share such as "2/8"; by default that
    of Slurm or mpirun, or else everything. One of several gives None.
    """
    text = long_call.text(
        library.qnmfast_study_run, os.fsencode(path), os.fsencode(results),
        (shard or "").encode(), threads)
    summary: dict[str, Any] | None = json.loads(text) if text else None
    return summary


def merge_study(path: _Path, results: _Path) -> dict[str, Any]:
    """Joins the finished shards into the results, and gives the summary."""
    summary: dict[str, Any] = json.loads(long_call.text(
        library.qnmfast_study_merge, os.fsencode(path), os.fsencode(results)))
    return summary
