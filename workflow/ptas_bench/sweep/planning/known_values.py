"""Which row of a table of known values is about which instance."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from itertools import product
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from pydantic import BaseModel

from ptas import InputError
from ptas.files.options import Options
from ptas.files.reader import reading_of
from ptas.result import SLACK
from ptas.wording import counted
from ptas_bench.sweep.planning.known_table import Known

Name = tuple[str, ...]
"""A file's name, after any of its folders."""
Size = tuple[int | None, int | None]
"""The numbers of jobs and of machines, as far as a row gives them."""
_TELLING_APART = "tell them apart by a column n or m, or by their folders, as in small/1.csv"


class JobFile(NamedTuple):
    name: str
    """As the config's pattern found it."""
    path: Path


class Candidate(NamedTuple):
    """The instance that a file gave."""

    file: JobFile
    n: int
    m: int
    digest: str
    least_value: float
    """Of the experiment's objective, if no job had to wait."""

    def __str__(self) -> str:
        return f"{self.file.name} ({counted(self.n, 'job')} on {counted(self.m, 'machine')})"


class KnownValues(BaseModel):
    """The table of one experiment."""

    file: str
    rows: list[Known]
    notes: list[str]

    @cached_property
    def _by_name(self) -> dict[Name, dict[Size, list[Known]]]:
        index: dict[Name, dict[Size, list[Known]]] = {}
        for row in self.rows:
            name = PurePosixPath(row.file.replace("\\", "/")).parts
            index.setdefault(name, {}).setdefault((row.n, row.machines), []).append(row)
        return index

    def machines_for(self, files: Iterable[JobFile], options: Options) -> dict[JobFile, list[int | None]]:
        """The numbers of machines for which each file has a row. None leaves the number to the file."""
        names = {file: self._names_of(file) for file in files}
        uses = Counter(name for own in names.values() for name in own)
        chosen = {}
        for file, own in names.items():
            sizes = [size for name in own for size in self._by_name[name]]
            listed = list(dict.fromkeys(m for _, m in sizes))
            has_namesakes = any(uses[name] > 1 for name in own)
            if any(listed) and (has_namesakes or len(listed) > 1):  # some rows may be about other files
                reading = reading_of(file.path, None, None, options)
                instance = reading.instance
                listed = list(dict.fromkeys(m for n, m in sizes if n in (None, instance.n)))
                states_its_own = instance.unrelated or "machines" in reading.stated
                if states_its_own and (has_namesakes or instance.machines in listed):
                    listed = [instance.machines]
            chosen[file] = listed or [None]
        return chosen

    def matched(self, instances: Mapping[str, Candidate]) -> tuple[dict[str, Known], list[str]]:
        """The row of each instance that has a value, and notes. It refuses a table that leaves a doubt."""
        rows = {key: row for key, instance in instances.items() if (row := self._row_about(instance))}
        valued = {key: row for key, row in rows.items() if row.value is not None}
        lacking = [instance for key, instance in instances.items() if key not in rows]
        if not rows:
            first = f"; its first row is about {_described(self.rows[0])}" if self.rows else ""
            raise InputError(f"{self.file} has a value for none of the files, such as {lacking[0]}{first}")
        users: dict[Known, Candidate] = {}
        for key, row in valued.items():
            _require_possible(self.file, row, instances[key])
            if (other := users.setdefault(row, instances[key])).digest != instances[key].digest:
                raise InputError(
                    f"{self.file}, {row.line}: it fits both {other} and {instances[key]}; {_TELLING_APART}"
                )
        notes = [*self.notes]
        if lacking:
            notes.append(f"it has no row for {counted(len(lacking), 'instance')}, such as {lacking[0]}")
        return valued, [f"{self.file}: {note}" for note in notes]

    def _row_about(self, instance: Candidate) -> Known | None:
        """Of the rows that fit, those count that name the most folders."""
        fitting = [
            (len(name), row)
            for name in self._names_of(instance.file)
            for size in product([instance.n, None], [instance.m, None])
            for row in self._by_name[name].get(size, ())
        ]
        if not fitting:
            return None
        most = max(parts for parts, _ in fitting)
        first, *others = (row for parts, row in fitting if parts == most)
        for other in others:
            if (other.value, other.is_optimal) != (first.value, first.is_optimal):
                raise InputError(
                    f"{self.file}: {first.line} and {other.line} differ, and both fit {instance}; "
                    f"{_TELLING_APART}"
                )
        if first.value is not None and first.machines is None and self._gives_machines:
            raise InputError(
                f"{self.file}, {first.line}: the number of machines is missing; other rows have one"
            )
        return first

    @cached_property
    def _gives_machines(self) -> bool:
        return any(row.machines for row in self.rows)

    def _names_of(self, file: JobFile) -> list[Name]:
        """Those that the table has. It may leave out folders and the extension, and a link has two paths."""
        paths = [short for path in (Path(file.name), file.path) for short in _shortened(path)]
        names = (path.parts[first:] for path in paths for first in range(len(path.parts)))
        return [name for name in dict.fromkeys(names) if name in self._by_name]


def _require_possible(table: str, row: Known, instance: Candidate) -> None:
    """This finds a column of gaps or counts, a 0 for an open instance, and values of another objective."""
    if row.value is not None and (row.value + row.rounding) * SLACK < instance.least_value:
        raise InputError(
            f"{table}, {row.line}: {row.value:.12g} cannot be a value of {instance}, whose jobs cost "
            f"{instance.least_value:.12g} even if none waits. Are the column and the objective right? "
            "For an open instance, write -"
        )


def _shortened(path: Path) -> Iterator[Path]:
    """As it is, and without each extension. The .5 of rho1.5 is none."""
    yield path
    if path.suffix.lower() == ".gz":
        yield (path := path.with_suffix(""))
    if path.suffix[1:2].isalpha():
        yield path.with_suffix("")


def _described(row: Known) -> str:
    sizes = [f"{name} = {size}" for name, size in {"n": row.n, "m": row.machines}.items() if size]
    return ", ".join([repr(row.file), *sizes])
