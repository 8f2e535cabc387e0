"""What a file may leave open."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from ptas.errors import InputError
from ptas.files.synonyms import called, field_named, stem

SECONDS_IN = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86400}
Names = str | Sequence[str]


@dataclass(frozen=True)
class Options:
    unit: str | None = None
    decimal: str | None = None
    day_first: bool | None = None
    encoding: str | None = None
    sheet: str | None = None
    columns: Names | Mapping[str, str] | None = None
    first_line: Names | None = None
    transposed: bool = False
    from_first_release: bool = False
    ignore: Names | None = None

    def __post_init__(self) -> None:
        if self.unit is not None and self.unit not in SECONDS_IN:
            raise InputError(f"the unit is {self.unit!r}; it must be one of {', '.join(SECONDS_IN)}")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"the decimal mark is {self.decimal!r}; it must be '.' or ','")
        if self.mapped and self.fields:
            raise InputError("--columns is either pairs, as in p=Elapsed,r=Submit, or a list, as in p,r,w")

    @cached_property
    def mapped(self) -> dict[str, str]:
        """The column that `columns` names for each field. An empty name asks for the field's default."""
        if isinstance(self.columns, Mapping):
            pairs = [(str(key), str(name or "")) for key, name in self.columns.items()]
        else:
            pairs = [
                (item.partition("=")[0], item.partition("=")[2])
                for item in _items(self.columns)
                if "=" in item
            ]
        found: dict[str, str] = {}
        for key, name in pairs:
            if not (field := field_named(key)):
                raise InputError(
                    f"--columns has the field {key!r}; the fields are id, p, p1 … pm, r, w, start, end "
                    "and predicted"
                )
            if field in found:
                raise InputError(f"--columns names {field} twice")
            found[field] = name.strip()
        return found

    @cached_property
    def fields(self) -> list[str]:
        """The names that `columns` gives to the fields of a file with no header."""
        if isinstance(self.columns, Mapping):
            return []
        return [item for item in _items(self.columns) if "=" not in item]

    @property
    def first_fields(self) -> list[str]:
        return _items(self.first_line)

    def ignored_among(self, names: Sequence[str]) -> dict[str, list[str]]:
        """For each name in `ignore`, those of `names` that it stands for."""
        stems = list(map(stem, names))
        return {
            given: [names[k] for k in called(given, names) or called(given, stems)]
            for given in _items(self.ignore)
            if given
        }

    def ignores(self, name: str) -> bool:
        return any(self.ignored_among([name]).values())


def _items(names: Names | None) -> list[str]:
    if not names:
        return []
    if isinstance(names, str):
        names = names.split(",")
    return [str(name).strip() for name in names]
