"""Signs that a file holds another problem than ours: jobs on several processors, or dependencies.

Both only add constraints. So a lower bound of ours holds for the real problem, but our plan need not fit it.
"""

import re
from collections.abc import Mapping
from typing import Any

from ptas.files.messages import WARNING
from ptas.files.synonyms import plain
from ptas.files.table import Table, id_text
from ptas.instance import Instance

_UNITS = r"(?:cpu|core|proc|processor|node|host|gpu|slot|thread|resource)"
_GRANTED = r"alloc(?:ated)?|req(?:uest(?:ed|s)?|uired?)?|used|provisioned|reserved|assigned"
_COUNTS_PROCESSORS = re.compile(
    rf"(?:{_GRANTED}|total)?"
    rf"(?:(?:n|nb|num|no|numberof|numof)(?:allocated|requested|exec)?{_UNITS}s?|{_UNITS}(?:s|count|num))"
    rf"(?:{_GRANTED}|needed)?|res|ntasks|np"
)
_SEVERAL_IN_A_LIST = re.compile(r"\b(?:cpu|ncpus|nodes?|ppn)=(?!0*[01]\b)\d+")
_NAMES_DEPENDENCIES = re.compile(
    r"(?:job|task|immediate)?(?:depend\w*|deps?|pred(?:s|ecessor\w*)?|succ(?:s|essor\w*)?|prec(?:ed\w*)?"
    r"|prereq\w*|parent(?:s|ids?|jobs?|tasks?)?|children|(?:run|start)?after|blockedby|waits?for|upstream"
    r"|requires|edges|dag)\d*"
)
_NOTHING = re.compile(r"(?i)[\W_]*(?:none|null|nan|n/?a|no|false)?[\W_]*|-1")
_CONSEQUENCE = "the plan cannot run as it is, and only its lower bound carries over"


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


def dependencies(table: Table, instance: Instance, beside: Mapping[str, Any]) -> str | None:
    """The warning, if a column or something `beside` the table says that a job must wait for another."""
    found = [name for name, value in beside.items() if names_dependencies(name) and value]
    for name, cells in zip(table.header, table.columns, strict=True):
        if names_dependencies(name):
            named = {text for text in map(id_text, cells) if not _NOTHING.fullmatch(text)}
            if named - {"0"} or (named and "0" in instance.ids):  # 0 stands for none, unless it is a job
                found.append(name)
    if not found:
        return None
    return f"{WARNING}the dependencies between jobs in {found[0]!r} were left out; {_CONSEQUENCE}"


def is_about_another_problem(name: str) -> bool:
    return bool(_COUNTS_PROCESSORS.fullmatch(plain(name))) or names_dependencies(name)


def names_dependencies(name: str) -> bool:
    return bool(_NAMES_DEPENDENCIES.fullmatch(plain(name)))


def _is_several(cell: object) -> bool:
    """sacct shortens 2,048 to 2K."""
    count = re.fullmatch(r"(\d+(?:\.\d+)?)([KM]?)", id_text(cell))
    return bool(count and (count[2] or float(count[1]) > 1))
