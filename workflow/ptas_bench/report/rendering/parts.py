"""The parts of a report, saved so that a change to one table or figure draws none of the others again."""

import pickle
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from ptas.files.writing import write_atomically
from ptas_bench.sweep.freshness.fingerprints import digest


class Part(NamedTuple):
    files: Mapping[str, str | bytes]
    """By their places in the sweep's folder."""
    content: Any
    """What the page needs of it."""


class SavedParts:
    """`basis` is a hash of what goes into all parts. A part's `recipe` is whatever else goes into it."""

    def __init__(self, folder: Path, basis: str) -> None:
        self._folder, self._basis = folder, basis
        self._used: set[Path] = set()

    def get(self, recipe: object) -> Part | None:
        with suppress(OSError, pickle.UnpicklingError, EOFError):
            return Part(*pickle.loads(self._file_of(recipe).read_bytes()))
        return None

    def put(self, recipe: object, part: Part) -> Part:
        write_atomically(self._file_of(recipe), pickle.dumps(tuple(part)))
        return part

    def drop_the_unused(self) -> None:
        for file in set(self._folder.glob("*.pickle")) - self._used:
            file.unlink()

    def _file_of(self, recipe: object) -> Path:
        file = self._folder / f"{digest(self._basis, recipe)}.pickle"
        self._used.add(file)
        return file
