"""Signs that a file holds another problem than ours.

Without its dependencies, deadlines, set-up times or speeds, or with its instances mixed, a file has another
optimum, so it is refused. A cluster log, and jobs on several processors, have a model of their own in
docs/files.md, and get a warning.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ptas.errors import InputError
from ptas.files.messages import WARNING, ignore_flag
from ptas.files.synonyms import plain, stem
from ptas.files.table import ErrorValue, Row, Table, id_text, is_blank

_UNITS = r"(?:cpu|core|proc|processor|node|host|gpu|slot|thread|resource)"
_GRANTED = r"alloc(?:ated)?|req(?:uest(?:ed|s)?|uired?)?|used|provisioned|reserved|assigned"
_COUNTS_PROCESSORS = re.compile(
    rf"(?:{_GRANTED}|total)?"
    rf"(?:(?:n|nb|num|no|numberof|numof)(?:allocated|requested|exec)?{_UNITS}s?|{_UNITS}(?:s|count|num))"
    rf"(?:{_GRANTED}|needed)?|res|ntasks|np"
)
_SEVERAL_IN_A_LIST = re.compile(r"\b(?:cpu|ncpus|nodes?|ppn)=(?!0*[01]\b)\d+")

DEPENDENCIES = "dependencies between jobs"
SPEEDS = "machine speeds"
INSTANCES = "several instances"
_NAMES = {
    "set-up times": r".*(?:setup|changeover|switchover|transitiontime|rüstzeit).*|sijk?|sjk|sdst",
    "deadlines": r"(?!soft).*deadline.*|ddl|dbar|hardduedates?|latest(?:start|finish|end|completion).*"
    r"|(?:must)?(?:finish|end|complete)(?:by|before)|timewindows?",
    DEPENDENCIES: r".*(?:(?<!in)depend|predecessor|successor|preced|prereq|vorgänger).*"
    r"|(?:job|task|immediate)?(?:deps?|preds?|succs?|precs?|parent(?:s|ids?|jobs?|tasks?)?|children"
    r"|(?:must)?(?:run|start)?after|blockedby|blockers|waits?(?:for|on)|upstream|downstream|requires|needs"
    r"|follows|edges|arcs|dag)",
    SPEEDS: r".*speed.*|velocit(?:y|ies)|(?:machine|processing)rates?",
    INSTANCES: r"(?:(?:problem|test)?inst(?:ance)?|problem|scenario|testcase|replication)s?"
    r"(?:id|idx|index|no|nr|num|number|name|file)?",
}
"""For names without case and punctuation, and without a number at their end."""
_NOTHING = re.compile(r"(?i)[\W_]*(?:none|null|nan|nat|n/?a|no|false)?[\W_]*|-1(?:\.0*)?")
_ZERO = r"0+(?:[.,:]0+)*(?: ?[a-z]+)?|0 days 00:00:00"
_NEUTRAL = {"set-up times": _ZERO, "deadlines": rf"{_ZERO}|inf(?:inity)?", SPEEDS: r"1(?:[.,]0*)?|100 ?%"}
WORDS_IN_A_LABEL = 3
"""More are a title or a remark."""
_CONSEQUENCE = "the plan cannot run as it is, and only its lower bound carries over"


def kind_named(name: object) -> str | None:
    """Which of the things that our problems lack a column, key or sheet is named for."""
    text = stem(plain(name))
    return next((kind for kind, names in _NAMES.items() if re.fullmatch(names, text)), None)


def is_about_another_problem(name: str) -> bool:
    return bool(_COUNTS_PROCESSORS.fullmatch(plain(name)) or kind_named(name))


def labelled_rows(rows: Iterable[Row]) -> dict[str, list[Any]]:
    """The rows such as `speeds, 1, 4` that stand outside a table of jobs, by their labels."""
    filled = ([cell for cell in row if not is_blank(cell)] for row in rows)
    return {
        id_text(row[0]): row[1:]
        for row in filled
        if row
        and kind_named(row[0]) not in (None, INSTANCES)
        and len(str(row[0]).split()) <= WORDS_IN_A_LABEL
    }


def refuse_other_problems(
    table: Table, used: Collection[int], beside: Mapping[str, Any], ids: Sequence[Any], notes: list[str]
) -> None:
    """For the unused columns, and the keys and sheets `beside` them. A cluster log only gets a warning."""
    unused = [
        (name, table.columns[k]) for k, name in enumerate(table.header) if k not in used and name != "_"
    ]
    found = {
        name: kind
        for name, cells in [*unused, *((key, _as_cells(value)) for key, value in beside.items())]
        if (kind := _kind_held(name, cells, ids))
    }
    if table.is_log:
        notes += [f"{WARNING}the {found[name]} in {name!r} were left out; {_CONSEQUENCE}" for name in found]
    elif found:
        stems = list(map(stem, found))  # setup1, setup2, … are named once
        named = {stem(name) if stems.count(stem(name)) > 1 else name: found[name] for name in found}
        causes = " and ".join(f"{name!r} holds {kind}" for name, kind in named.items())
        if INSTANCES in named.values():
            remedy = f"save each instance in a file of its own, or give {ignore_flag(named)} to mix them"
        else:
            remedy = f"to solve the jobs without them, give {ignore_flag(named)}"
        raise InputError(f"{causes}, which none of the eight problems has; {remedy}")


def require_a_machine_per_speed(beside: Mapping[str, Any], machines: int) -> None:
    """Speeds that are all 1 still say how many machines there are."""
    for name, value in beside.items():
        if kind_named(name) == SPEEDS and (count := len(_texts_in(value))) > 1 and count != machines:
            raise InputError(
                f"{name!r} holds {count} machine speeds, but machines is {machines}; "
                f"give --machines {count}, or {ignore_flag([name])}"
            )


def several_processors(table: Table) -> str | None:
    """The warning, if a column shows a job that needs more than one processor."""
    for name, cells in zip(table.header, table.columns, strict=True):
        if plain(name).endswith(("tres", "resourcelist")):  # as in billing=4,cpu=4,node=1
            is_parallel = any(_SEVERAL_IN_A_LIST.search(str(cell)) for cell in cells)
        elif plain(name) == "nodelist":  # as in node[01-04]
            is_parallel = any(re.search(r"\d[-,]\d+.*\]|\w,\w", str(cell)) for cell in cells)
        else:
            is_parallel = bool(_COUNTS_PROCESSORS.fullmatch(plain(name))) and any(map(_is_several, cells))
        if is_parallel:
            cause = f"some jobs used several processors, by {name!r}, and each was given one machine"
            return f"{WARNING}{cause}; {_CONSEQUENCE}"
    return None


def _kind_held(name: str, cells: Sequence[Any], ids: Sequence[Any]) -> str | None:
    """By the name, or by a key of the JSON objects in the cells, as in "machines": [{"speed": 2}]."""
    if (kind := kind_named(name)) and _constrains(kind, cells, ids):
        return kind
    inner: dict[str, list[Any]] = defaultdict(list)
    for cell in cells if dict in set(map(type, cells)) else ():
        for key, value in cell.items() if isinstance(cell, dict) else ():
            inner[key] += _as_cells(value)
    return next(filter(None, (_kind_held(key, values, ids) for key, values in inner.items())), None)


def _constrains(kind: str, cells: Sequence[Any], ids: Sequence[Any]) -> bool:
    if kind == INSTANCES:
        return len(set(map(id_text, cells)) - {""}) > 1
    texts = set(_texts_in(cells))
    if kind != DEPENDENCIES:
        return not all(re.fullmatch(_NEUTRAL[kind], text, re.IGNORECASE) for text in texts)
    # 0 stands for none, unless it is a job's id or, in a list, its position.
    return bool(texts - {"0"}) or (bool(texts) and ("0" in map(id_text, ids) or "[0]" in str(list(cells))))


def _texts_in(value: object) -> list[str]:
    """All values at any depth, but for those that stand for none."""
    return [
        id_text(leaf)
        for leaf in _leaves(value)
        if isinstance(leaf, ErrorValue) or not _NOTHING.fullmatch(id_text(leaf))
    ]


def _leaves(value: object) -> Iterator[object]:
    if isinstance(value, dict | list | tuple | set | np.ndarray):
        for part in value.values() if isinstance(value, dict) else value:
            yield from _leaves(part)
    else:
        yield value


def _as_cells(value: object) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _is_several(cell: object) -> bool:
    """sacct shortens 2,048 to 2K."""
    count = re.fullmatch(r"(\d+(?:\.\d+)?)([KM]?)", id_text(cell))
    return bool(count and (count[2] or float(count[1]) > 1))
