"""The files on which a result depends, each with the state in which it was used."""

import os
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path
from typing import Literal, NamedTuple

from ptas_bench.sweep.freshness.fingerprints import digest, sha256_of

Aspect = Literal["content", "listing", "presence"]
CHANGED = "changed"
"""The state of a file that changed while it was in use. No later state equals it."""
_NOT_INPUT = {"__pycache__", ".git", ".snakemake"}


class Input(NamedTuple):
    aspect: Aspect
    """What of it counted: all that it holds, the names in a folder, or only whether it exists."""
    path: str
    """From the working folder, so that a copy of a project depends on the copied files."""
    state: str | None
    name: str | None = None
    """Where a repeat must find it, if it is a file that a user's code read."""


def content_of(path: Path) -> Input:
    return Input("content", os.path.relpath(path), sha256_of(path))


def state_of(aspect: Aspect, path: Path, logs: Collection[Path] = ()) -> str | None:
    """None if nothing is there. `logs` count as absent."""
    if aspect == "presence":
        return "present" if path.exists() else None
    if aspect == "listing":
        is_listed = path.is_dir() and os.access(path, os.R_OK)
        return digest(sorted(set(os.listdir(path)) - _NOT_INPUT)) if is_listed else None
    if not path.is_dir():
        return None if path in logs else sha256_of(path)
    files = [file for file in files_in(path) if file not in logs]
    return digest([(str(file.relative_to(path)), sha256_of(file)) for file in files])


def outdated(inputs: Iterable[Input], logs: Collection[Path] = ()) -> Iterator[Input]:
    return (one for one in inputs if one.state != state_of(one.aspect, absolute(one.path), logs))


def absolute(path: str | Path) -> Path:
    return Path(os.path.abspath(path))


def files_in(path: Path) -> Iterator[Path]:
    """Without caches, histories, virtual environments and the results of sweeps."""
    if not path.is_dir():
        yield from filter(Path.is_file, [path])
        return
    passed = {Path("results").resolve()}
    for folder, folders, files in os.walk(path, followlinks=True):
        passed.add(Path(folder).resolve())  # a link may lead back
        folders[:] = [
            name
            for name in sorted(set(folders) - _NOT_INPUT)
            if Path(folder, name).resolve() not in passed and not Path(folder, name, "pyvenv.cfg").exists()
        ]
        yield from filter(Path.is_file, (Path(folder, name) for name in sorted(files)))
