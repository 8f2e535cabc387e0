"""Text whose columns are set apart by spaces."""

import re
from collections.abc import Callable, Iterator

from ptas.files.synonyms import field_of, machine_number
from ptas.files.table import HEADER_WITHIN, REMARK, IsHeader, LineError, Row

_RULE = re.compile(r"\s*[-=]{2,}(?:\s+[-=]+)+\s*")
_DATE_AND_TIME = r"\d{1,4}[-./]\d\d?[-./]\d{1,4} \d\d?:\S+"
_COUNTS = re.compile(r"[\d\s.,]+")
_WIDE_GAP = re.compile(r"\s{2,}|\t")


def spaced_rows(text: str, is_header: IsHeader) -> tuple[list[Row], list[int]]:
    """Under a header every row must be full, as nothing shows which field is missing."""
    numbered = [(k, line) for k, line in enumerate(text.splitlines(), 1) if line.strip()]
    for top, (_, line) in enumerate(numbered[:HEADER_WITHIN]):
        below = numbered[top + 1][1] if top + 1 < len(numbered) else ""
        if _RULE.fullmatch(below):  # as sacct prints it: the dashes show the columns
            starts = [match.start() for match in re.finditer(r"\S+", below)][1:]
            spans = list(zip([0, *starts], [*starts, None], strict=True))
            kept = [numbered[top], *numbered[top + 2 :]]
            return [tuple(row[a:b].strip() for a, b in spans) for _, row in kept], [k for k, _ in kept]
        headers = [header for header in _readings(line) if len(header) > 1 and is_header(header)]
        if headers:
            body = [
                (k, row) for k, row in numbered[top + 1 :] if row.strip(" -=\t") and not REMARK.match(row)
            ]
            above = [(k, title) for k, title in numbered[:top] if _COUNTS.fullmatch(title)]
            rows = [*(title.split() for _, title in above), *_under(headers, body)]
            return rows, [k for k, _ in (*above, numbered[top], *body)]
    return [tuple(line.split()) for _, line in numbered], [k for k, _ in numbered]


def has_ruled_columns(start: str) -> bool:
    """Whether dashes near the top mark fixed columns, in which commas and the like are only text."""
    return any(map(_RULE.fullmatch, start.splitlines()[:HEADER_WITHIN]))


def _readings(line: str) -> Iterator[Row]:
    """A name may have several words. Wide gaps tell them apart, or else the names that we know."""
    line = line.strip().removeprefix("#").strip()
    yield _WIDE_GAP.split(line)
    merged: list[str] = []
    for word in line.split():
        longer = f"{merged[-1]} {word}" if merged else ""
        if (
            merged
            and (word[0] in "([" or field_of(longer) or machine_number(longer) is not None)
            and len(word) > 1
        ):
            merged[-1] = longer
        else:
            merged.append(word)
    yield merged
    yield re.split(r"\s+(?![\s(\[])", line)
    yield line.split()


def _under(headers: list[Row], body: list[tuple[int, str]]) -> list[Row]:
    faults = []
    splits: list[Callable[[str], list[str]]] = [str.split, lambda line: _WIDE_GAP.split(line.strip())]
    if body and re.search(_DATE_AND_TIME, body[0][1]):
        splits.insert(0, re.compile(rf"{_DATE_AND_TIME}|\S+").findall)
    for split in splits:
        rows = [tuple(split(line)) for _, line in body]
        for header in headers:
            wrong = next((k for k, row in enumerate(rows) if len(row) != len(header)), None)
            if wrong is None:
                return [header, *rows]
            faults.append((wrong, f"it has {len(rows[wrong])} fields, and the header has {len(header)}"))
    row, cause = max(faults, key=lambda fault: fault[0])
    raise LineError(f"line {body[row][0]}: {cause}; with spaces between the columns, none may be empty")
