"""The output of a job: a first line that says what it rests on, and then a line per result."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from ptas.files.writing import write_atomically
from ptas_bench.sweep.freshness.inputs import Input


class Basis(BaseModel):
    inputs: list[Input] = []
    has_errors: bool = False
    """Some run is to be tried again."""
    notes: list[str] = []


def write_output(path: Path, basis: Basis, results: Iterable[object] = ()) -> None:
    lines = [basis.model_dump(), *results]
    write_atomically(path, "".join(f"{json.dumps(line, default=float)}\n" for line in lines))


def basis_of(path: Path) -> Basis:
    with path.open() as lines:
        return Basis.model_validate(json.loads(next(lines)))


def results_in(path: Path) -> Iterator[Any]:
    with path.open() as lines:
        next(lines)
        yield from map(json.loads, lines)
