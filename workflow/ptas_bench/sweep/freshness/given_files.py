"""The files that a config gives to a program or a plug-in, which may read them unseen."""

import ast
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path

from ptas.files.writing import write_atomically
from ptas_bench.plug_ins.module_lookup import source_in
from ptas_bench.programs.command import Command
from ptas_bench.sweep.freshness.fingerprints import Stamp, digest, stamp_of
from ptas_bench.sweep.freshness.inputs import CHANGED, Input, absolute, files_in, state_of

MOST_FILES = 10_000
MOST_BYTES = 2**30
"""Of a folder that is only an argument, such as /tmp. What `needs` lists is watched whatever its size."""
LONGEST_FIRST_LINE = 512
Stamps = dict[Path, Stamp | None]


class Logs:
    """The files that programs write themselves, and that therefore make nothing run again.

    Nothing tells who has written to a file. So a log is one that a program's first run created, and that
    every run since has written to. Any other change counts as the user's.
    """

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def files(self) -> set[Path]:
        return {absolute(mark.read_text()) for mark in self._folder.glob("*.txt")}

    def add(self, file: Path) -> None:
        write_atomically(self._mark_of(file), os.path.relpath(file))

    def discard(self, file: Path) -> None:
        self._mark_of(file).unlink(missing_ok=True)

    def _mark_of(self, file: Path) -> Path:
        return self._folder / f"{digest(os.path.relpath(file))}.txt"


class GivenFiles:
    """Watches some files and folders, from now on, through the runs of one algorithm."""

    def __init__(self, places: Sequence[str], logs: Logs) -> None:
        self._places, self._logs = list(map(absolute, places)), logs
        self._first = self._last = self._stamps()

    def after_a_run(self) -> list[Input]:
        """Its inputs. None is trusted after any change, as a plug-in may have read it on its import."""
        if not self._places:
            return []
        now = self._stamps()
        for file in (self._logs.files() & now.keys()) - _differing(self._last, now):
            self._logs.discard(file)
        if self._last is self._first:
            for file in now.keys() - self._first.keys():
                self._logs.add(file)
        self._last = now
        logs = self._logs.files()
        changed = _differing(self._first, now) - logs

        def state_at(place: Path) -> str | None:
            has_changed = any(file.is_relative_to(place) for file in changed)
            return CHANGED if has_changed else state_of("content", place, logs)

        return [Input("content", os.path.relpath(place), state_at(place)) for place in self._places]

    def _stamps(self) -> Stamps:
        return {file: stamp_of(file) for place in self._places for file in files_in(place)}


def _differing(before: Stamps, after: Stamps) -> set[Path]:
    return {file for file in before.keys() | after.keys() if before.get(file) != after.get(file)}


def places_of(command: Command) -> list[Path]:
    """The program, the files and folders among its arguments, and what its Python scripts import."""
    named = zip(command.arguments, command.paths, strict=True)
    places = [path or Path(word) for word, path in named if path or _is_full_path(word)]
    modules = [module for file in command.files for module in modules_beside(file)]
    return [*(place for place in places if not is_too_large(place)), *modules]


def is_too_large(place: Path) -> bool:
    if not place.is_dir():
        return False
    files = list(islice(files_in(place), MOST_FILES + 1))
    return len(files) > MOST_FILES or sum(file.stat().st_size for file in files) > MOST_BYTES


def modules_beside(script: Path) -> list[Path]:
    """What a Python script imports from its own folder, however indirectly. Nothing for any other file."""
    found = {"__main__": script}
    waiting = ["__main__"] if _is_python(script) else []
    while waiting:
        importer = waiting.pop()
        with suppress(SyntaxError, ValueError, OSError):  # the run will say what is wrong with it
            for imported in _imports(importer, found[importer]):
                parts = imported.split(".")
                for name in (".".join(parts[:depth]) for depth in range(1, len(parts) + 1)):
                    if name not in found and (path := source_in(script.resolve().parent, name)):
                        found[name] = path
                        waiting.append(name)
    return list(found.values())[1:]


def _imports(module: str, path: Path) -> Iterator[str]:
    package = module.split(".")
    if path.name == "__init__.py":
        package.append("__init__")
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = [*(package[: -node.level] if node.level else []), *filter(None, [node.module])]
            yield from (".".join([*base, alias.name]) for alias in node.names)


def _is_full_path(word: str) -> bool:
    """Such an argument counts even if nothing is there, as something may be put there."""
    with suppress(OSError):  # a script that begins with a slash is too long for a name
        return word.startswith("/") and Path(word).parent.is_dir() and not Path(word).exists()
    return False


def _is_python(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        return path.suffix == ".py" or bool(re.match(rb"#![^\n]*python", file.read(LONGEST_FIRST_LINE)))
    return False
