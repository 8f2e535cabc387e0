"""Finding the schedules in the text that a program appends or prints, among its costs and other talk."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Literal

from ptas.files.schedules import is_name_of_a_column
from ptas.files.synonyms import machine_number

_NUMBER = r"[-+]?\d+(?:\.\d*)?(?:[eE][-+]?\d+)?"
_COST = re.compile(
    rf"(?i)[#;%\s]*(?:(?:best|total|final)[ _])?(?:cost|obj|objective|value|best|twct)\s*[:=,]?\s*({_NUMBER})"
)
_LINE_OF_A_MACHINE = re.compile(r"(?i)((?:m|machine)[ _]?\d{1,8})\s*(?:[:=,;\s]|$)[\d\s,;|>→\[\]()'\"-]*")
_ORDER = re.compile(
    r"(?i)(?:(?:order|sequence|schedule|solution)\s*[:=]\s*)?[\[(]?(\d+(?:[\s,;]+\d+)*)[\s,;]*[\])]?"
)
_JSON_START = re.compile(r'(?:\[\s*(?:[\[{]|$)|\{\s*(?:"|$))')
_SEPARATOR = re.compile(r"[\s,;|]+")
LONGEST_HEADER = 1000
BARE = "order:"
Kind = Literal["machines", "table", "json", "column"]


class Splitter:
    """Takes lines, and hands each version to `found`, as a text that `ptas check` could read.

    A version is lines such as `M1: 3 1 2` until a machine comes again, a table with its header, JSON, or on
    one machine a bare order. `stated_cost` is from the last line that gives nothing but a cost.
    """

    def __init__(self, jobs: int, found: Callable[[str], None]) -> None:
        self._jobs, self._found = jobs, found
        self._kind: Kind | None = None
        self._lines: list[str] = []
        self._machines: set[int | None] = set()
        self._depth = 0
        self.stated_cost: str | None = None
        self.short_order: str | None = None
        """The last line of numbers that were too few or too many for an order."""

    @property
    def open_version(self) -> str | None:
        """The version to which more lines may yet come."""
        if self._kind != "column":
            return "\n".join(self._lines) or None
        if len(self._lines) - self._jobs not in (0, 1):  # numbers that are not one per job are costs
            return None
        has_cost_first = len(self._lines) > self._jobs and not self._is_order(self._lines[:-1])
        return bare_order(self._lines[1:] if has_cost_first else self._lines[: self._jobs])

    def take(self, line: str) -> None:
        line = line.strip()
        if self._kind == "json" or _JSON_START.match(line):
            self._add("json", line)
            self._depth += sum(map(line.count, "[{")) - sum(map(line.count, "]}"))
            if self._depth <= 0:
                self.close()
        elif not line:
            return
        elif cost := _COST.fullmatch(line):
            self.stated_cost = cost[1]
        elif self._kind == "table" and _SEPARATOR.search(line) and _is_row(line):
            self._lines.append(line)
        elif match := _LINE_OF_A_MACHINE.fullmatch(line):
            self._take_machine(machine_number(match[1]), line)
        elif re.fullmatch(_NUMBER, line):
            self.stated_cost = line
            if self._kind != "machines":
                self._add("column", line)
        elif match := _ORDER.fullmatch(line):
            self._take_order(_SEPARATOR.split(match[1]), line)
        elif len(line) <= LONGEST_HEADER and _is_header(line):
            self.close()
            self._add("table", line)

    def close(self) -> None:
        if version := self.open_version:
            if self._kind == "column":
                self.stated_cost = None
            self._found(version)
        self._kind, self._lines, self._machines, self._depth = None, [], set(), 0

    def _add(self, kind: Kind, line: str) -> None:
        if kind != self._kind:
            self.close()
        self._kind = kind
        self._lines.append(line)

    def _take_machine(self, machine: int | None, line: str) -> None:
        """A version may leave out idle machines, so it also ends once it has every job."""
        listed = sum(len(re.findall(r"\d+", earlier)) - 1 for earlier in self._lines)
        has_jobs = len(re.findall(r"\d+", line)) > 1
        if machine in self._machines or (has_jobs and listed >= self._jobs):
            self.close()
        self._add("machines", line)
        self._machines.add(machine)

    def _take_order(self, jobs: list[str], line: str) -> None:
        if len(jobs) == self._jobs:
            self.close()
            self._found(bare_order(jobs))
        else:
            self.short_order = line

    def _is_order(self, words: list[str]) -> bool:
        with suppress(ValueError):
            return len(set(words)) == len(words) and max(map(int, words)) <= self._jobs
        return False


def bare_order(jobs: list[str]) -> str:
    return f"{BARE} {' '.join(jobs)}"


def _is_row(line: str) -> bool:
    return all(re.fullmatch(rf"(?i)m?{_NUMBER}|", cell.strip('"')) for cell in _SEPARATOR.split(line))


def _is_header(line: str) -> bool:
    """Stricter than for a file, as talk such as "job done" must not pass."""
    names = [name.strip('"') for name in _SEPARATOR.split(line.strip("|# ")) if name]
    return len(names) > 1 and all(is_name_of_a_column(name) for name in names)
