"""From a path to bytes within the size limit, and from bytes to text."""

import codecs
import gzip
import math
import zlib
from pathlib import Path

from charset_normalizer import CharsetMatch, from_bytes

from ptas.errors import InputError

MAX_BYTES = 512 * 2**20
MAX_JOBS = 5_000_000
_WINDOWS_CODE_PAGES = [f"cp{number}" for number in (1252, 1250, 1251, *range(1253, 1259), 874, 932, 949, 950)]
_WIDE = ["utf_16", "utf_16_le", "utf_16_be", "utf_32"]
_ENCODINGS = ["utf_8", *_WINDOWS_CODE_PAGES, "gb18030", *_WIDE]
"""Those that spreadsheets write, the commonest first. Rarer ones fit short texts by chance."""
_NOT_TEXT = "it is not a text file in one encoding; give CSV, TSV, xlsx, JSON, Parquet or SWF"
ROWS_BESIDE_THE_JOBS = 1000
"""Room for a title, a header and comments."""


def require_size(size: int, verb: str = "holds") -> None:
    if size > MAX_BYTES:
        raise InputError(f"the file {verb} more than the limit of {MAX_BYTES // 2**20} MB")


def require_rows(rows: int) -> None:
    if rows > MAX_JOBS + ROWS_BESIDE_THE_JOBS:
        raise InputError(f"the file has more rows than the limit of {MAX_JOBS:,} jobs")


def content_of(path: Path) -> bytes:
    """The bytes of a file, unpacked if it is gzipped."""
    try:
        require_size(path.stat().st_size)
        with path.open("rb") as file:
            if file.peek(2)[:2] != b"\x1f\x8b":
                content = file.read(MAX_BYTES + 1)
            else:
                content = gzip.GzipFile(fileobj=file).read(MAX_BYTES + 1)
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(f"the compressed data is damaged ({error})") from None
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from None
    require_size(len(content), "unpacks to")
    return content


def text_of(content: bytes, encoding: str | None, notes: list[str]) -> str:
    """The text in the given encoding, or else in the likeliest one. A guess is added to `notes`."""
    encoding = encoding or _likeliest_encoding(content, notes)
    try:
        text = content.decode(encoding)
    except LookupError:
        raise InputError(f"there is no encoding called {encoding!r}") from None
    except UnicodeError as error:
        raise InputError(f"it is not valid {encoding}: {error}") from None
    if "\0" in text:
        raise InputError(_NOT_TEXT)
    require_rows(max(text.count("\n"), text.count("\r")) if text.lstrip()[:1] not in "{[" else 0)
    return text.lstrip("\ufeff").rstrip("\x1a")


def _likeliest_encoding(content: bytes, notes: list[str]) -> str:
    is_wide = content.count(0) > len(content) / 4  # in UTF-16, every second byte of Latin text is 0

    def rank(match: CharsetMatch) -> tuple[bool, bool, float, int]:
        """The library's own ranking may take valid UTF-8 for a code page, and breaks ties by the alphabet."""
        name = match.encoding
        return (name in _WIDE) != is_wide, name != "utf_8", match.chaos, _ENCODINGS.index(name)

    matches = from_bytes(
        content,
        cp_isolation=["utf_8"] if content.startswith(codecs.BOM_UTF8) else _ENCODINGS,
        threshold=math.inf,  # a table has more signs than prose may have
        language_threshold=math.inf,  # the header's language says nothing about that of the ids
        preemptive_behaviour=False,
    )
    best = min(matches, key=rank, default=None)
    if best is None:
        raise InputError(_NOT_TEXT)
    if best.encoding != "utf_8" and not best.bom:
        notes.append(f"it is not UTF-8 and was read as {best.encoding}; if ids look wrong, give --encoding")
    return best.encoding
