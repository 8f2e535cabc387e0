"""What the names in a header mean."""

import difflib
import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import NamedTuple

# Per field, groups of names. A group counts only if no column has a name of an earlier one.
NAMES = {
    "p": (
        "p pj pij duration processing processingtime proctime runtime",
        "length elapsedraw elapsed elapsedtime burst bursttime cpuburst cpubursttime burstduration bt "
        "executiontime exectime execution servicetime processtime processingtimes durations runtimes "
        "runningtime jobduration taskduration jobruntime actualruntime runduration joblength wallclock "
        "wallclocktime walltime pi cputime",
        "size",
    ),
    "r": (
        "r rj release releases releasedate releasetime arrival arrivaltime arrivaldate ready readytime",
        "submit submittime submitted submittedat submittedtime submittedon submitdate submittimestamp "
        "submission submissiontime submissiondate timesubmit subtime releasedates releasetimes released "
        "releasedat releaseday arrivals arrivaltimes arrivaltimestamp arrive arrivetime arrived arrivedat "
        "at readytimes readydate earlieststart earlieststarttime availablefrom availableat enqueuetime "
        "queuedat ri timeofarrival",
    ),
    "w": ("w wj weight weights", "jobweight jobweights taskweight wi"),
    "id": (
        "id jobid job j name jobname task taskid",
        "jobidraw process processid pid processno processname jobnumber jobno ids jobids jobs names",
    ),
}
VAGUE = 1
"""The group of each field whose names come from logs and textbooks, where they may also mean other things."""


class Rank(NamedTuple):
    """How well a name fits its field. A lower group is better, and among vague names a lower place."""

    field: str
    group: int
    place: int

    @property
    def is_vague(self) -> bool:
        return self.group == VAGUE


_RANKS = {
    name: Rank(field, group, place)
    for field, groups in NAMES.items()
    for group, names in enumerate(groups)
    for place, name in enumerate(names.split())
}
SECONDS_PER = {"nanoseconds": 1e-9, "microseconds": 1e-6, "milliseconds": 1e-3, "seconds": 1.0}
SECONDS_PER |= {"minutes": 60.0, "hours": 3600.0, "days": 86400.0, "weeks": 604800.0}
_SHORT = {"ns": "nanoseconds", "us": "microseconds", "μs": "microseconds", "ms": "milliseconds", "d": "days"}
_SHORT |= dict.fromkeys(["s", "sec", "secs"], "seconds") | dict.fromkeys(["min", "mins"], "minutes")
_SHORT |= dict.fromkeys(["h", "hr", "hrs"], "hours")
UNIT_OF = _SHORT | {word: unit for unit in SECONDS_PER for word in (unit, unit[:-1])}
_UNIT_SUFFIX = re.compile(rf"(?:[\s_/,-]+(?:in[\s_]+)?|(?<=[a-z])(?=[A-Z]))((?i:{'|'.join(UNIT_OF)}))\.?$")
_SACCT_UNITS = {"elapsedraw": "seconds", "cputimeraw": "seconds", "timelimitraw": "minutes"}
_PER_MACHINE = re.compile(r"(?:pj?|pij|durations?|processing|processingtimes?)?(?:m|machine)?(\d+)j?")
LAST_PLACE = 1000
MOST_DIGITS_OF_A_MACHINE = 8


def plain(name: object) -> str:
    """A header without case, punctuation, or a remark in brackets."""
    text = unicodedata.normalize("NFKC", str(name)).casefold()
    return re.sub(r"[\W_]", "", re.sub(r"\(.*\)|\[.*\]", "", text))


def stem(name: str) -> str:
    """What the numbered columns setup1, setup2, … have in common."""
    return name.rstrip("0123456789_ ")


def called(name: str, names: Sequence[str]) -> list[int]:
    """The positions of this name or, failing that, of this name but for case, or but for punctuation."""
    spellings: list[Callable[[str], str]] = [str, str.casefold, plain]
    for same in spellings:
        if found := [k for k, text in enumerate(names) if same(text) == same(name) != ""]:
            return found
    return []


def without_unit(name: object) -> str:
    """`duration` for duration_ms."""
    return _UNIT_SUFFIX.sub("", str(name))


def rank_of(name: object) -> Rank | None:
    """A time with a unit after it, such as duration_ms, ranks last among the vague names."""
    if known := _RANKS.get(plain(name)):
        return known
    bare = _RANKS.get(plain(without_unit(name)))
    return Rank(bare.field, max(bare.group, VAGUE), LAST_PLACE) if bare and bare.field in ("p", "r") else None


def field_of(name: object) -> str | None:
    rank = rank_of(name)
    return rank.field if rank else None


def field_named(word: str) -> str | None:
    """The field that a word in --columns stands for."""
    if (number := machine_number(word)) is not None:
        return f"p{number}"
    return plain(word) if plain(word) in ("start", "end", "predicted") else field_of(word)


def prediction_number(name: str) -> int | None:
    """0 for the one column of predictions, and i for that of machine i."""
    match = re.fullmatch(r"predict(?:ed|ion)(\d{0,8})", plain(without_unit(name)))
    return int(match[1] or 0) if match else None


def is_request(name: str) -> bool:
    """The time that a user asked a cluster for is a prediction too."""
    return plain(name) in ("requestedtime", "timelimit", "timelimitraw")


def machine_number(name: object) -> int | None:
    text = plain(name)
    match = _PER_MACHINE.fullmatch(text)
    is_one_number = match and match[1] in unicodedata.normalize("NFKC", str(name))  # unlike in P1,0,9
    if not match or not is_one_number or text[0].isdigit() or len(match[1]) > MOST_DIGITS_OF_A_MACHINE:
        return None
    return int(match[1])


def stated_unit(name: str) -> str | None:
    """The unit in a header such as 'duration (min)' or 'submit_time_ms'."""
    name = unicodedata.normalize("NFKC", name)
    if remark := re.search(r"[(\[]\s*(?:in )?(\w+)\.?\s*[)\]]", name.casefold()):
        return UNIT_OF.get(remark[1])
    suffix = _UNIT_SUFFIX.search(name)
    if not suffix or plain(name) == "releaseday":  # a day of release may be a date
        return _SACCT_UNITS.get(plain(name))
    return UNIT_OF.get(suffix[1].casefold())


def nearest_name(name: str) -> str | None:
    close = difflib.get_close_matches(plain(name), _RANKS, 1, 0.75)
    return close[0] if close and not field_of(name) else None
