"""completions.npz: when each job ended in each run, on all but the largest instances.

The arrays RUN_KEYS name each run's row in runs.csv, and the array `jobs` has its number of jobs. The array
`times` holds their completion times, run after run, in the order of the instance's file.
"""

import base64
import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ptas.files.writing import write_atomically
from ptas_bench.sweep.columns import TEXTS
from ptas_bench.sweep.results.primal_integral import RUN_KEYS

COMPLETIONS_FORMAT = 1


def write_completions(path: Path, rows: Sequence[dict[str, Any]]) -> None:
    kept = [row for row in rows if "completions" in row]
    arrays: dict[str, Any] = {
        key: np.array([row[key] for row in kept], str if key in TEXTS else float) for key in RUN_KEYS
    }
    times = np.frombuffer(b"".join(base64.b64decode(row["completions"]) for row in kept), "<f8")
    jobs = np.array([row["n"] for row in kept], int)
    content = io.BytesIO()
    np.savez_compressed(content, format=COMPLETIONS_FORMAT, jobs=jobs, times=times, **arrays)
    write_atomically(path, content.getvalue())
