"""Hashes of data, of files, and of our code with its libraries."""

import hashlib
import json
import os
import platform
import stat
import sysconfig
from functools import cache
from importlib.metadata import version
from pathlib import Path

import numpy as np

import baselines
import ptas

KEY_LENGTH = 16
COMPUTING = "numpy", "scipy", "numba", "llvmlite", "pulp", "highspy", "ortools"
"""The libraries on which the result of a run depends."""
READING_AND_DRAWING = "pandas", "chardet", "python-calamine", "matplotlib", "seaborn", "snakemake"
OUR_FOLDERS = ptas.__path__[0], baselines.__path__[0], str(Path(__file__).parents[2])
_INSTALLED = [sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")]
_as_json = json.JSONEncoder(sort_keys=True).encode
Stamp = tuple[int, ...]


def digest(*parts: object) -> str:
    return hashlib.sha256(_as_json(parts).encode()).hexdigest()[:KEY_LENGTH]


def digest_of_jobs(instance: ptas.Instance) -> str:
    """Of the numbers that the optimum depends on, so without names and predictions."""
    hashed = hashlib.sha256(repr((instance.p.shape, instance.machines, instance.preemptive)).encode())
    for values in instance.p, instance.r, instance.w:
        hashed.update(np.abs(values).astype("<f8").tobytes())  # so that -0 is 0
    return hashed.hexdigest()[:KEY_LENGTH]


def stamp_of(path: str | Path) -> Stamp | None:
    """It changes whenever the file is written, even if that is undone. None unless it is a regular file."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    marks = status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
    return marks if stat.S_ISREG(status.st_mode) else None


def sha256_of(path: str | Path) -> str | None:
    """None if there is no file that can be read."""
    stamp = stamp_of(path)
    return _sha256_at(os.path.abspath(path), stamp) if stamp else None


@cache
def _sha256_at(path: str, _: Stamp) -> str | None:
    try:
        with open(path, "rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


def code_digest() -> str:
    """Of the three packages, as they are on disk now."""
    files = sorted(
        (f"{folder[len(root) :]}/{name}", sha256_of(f"{folder}/{name}"))
        for root in OUR_FOLDERS
        for folder, _, names in os.walk(root)
        for name in names
        if name.endswith((".py", ".html", ".js", "standard.yaml")) and not name.startswith(".")
    )
    return digest(files)


@cache
def versions() -> dict[str, str]:
    libraries = "ptas-bench", *COMPUTING, *READING_AND_DRAWING
    return {"python": platform.python_version()} | {name: version(name) for name in libraries}


def is_installed(path: Path) -> bool:
    return any(map(path.is_relative_to, _INSTALLED))
