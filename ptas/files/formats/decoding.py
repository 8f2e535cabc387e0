"""From a path to bytes within the size limit, and from bytes to text."""

import codecs
import gzip
import io
import re
import zlib
from itertools import filterfalse, islice
from pathlib import Path

from ptas.errors import InputError

MAX_BYTES = 512 * 2**20
MAX_JOBS = 5_000_000
_PAGES_WITH_MICRO_SIGN = [f"cp{number}" for number in range(1250, 1259)]
_CODE_PAGES = [*_PAGES_WITH_MICRO_SIGN, "cp874", "cp932", "cp949", "cp950", "gb18030"]
"""Those that spreadsheets write. Rarer ones fit short texts by chance, and need --encoding."""
_WIDE_ENCODINGS = ["utf-16", "utf-16-le", "utf-16-be", "utf-32"]
_WESTERN = "cp1252"
_NOT_WESTERN = re.compile(r"[^\0-\x7f]{4}|[^\0-\x7f\xa0À-ÿŒœ€°§µ²ºª«»–—‘’“”„…]")
"""Four special characters in a row, or one that is rare in the languages of Western Europe."""
_SAMPLE_LINES = 1000
_SAMPLE_BYTES = 200_000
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
    try:
        text = content.decode(encoding) if encoding else _decoded(content, notes)
    except LookupError:
        raise InputError(f"there is no encoding called {encoding!r}") from None
    except UnicodeError as error:
        raise InputError(f"it is not valid {encoding}: {error}" if encoding else _NOT_TEXT) from None
    if "\0" in text:
        raise InputError(_NOT_TEXT)
    require_rows(max(text.count("\n"), text.count("\r")) if text.lstrip()[:1] not in "{[" else 0)
    return text.lstrip("\ufeff").rstrip("\x1a")


def _decoded(content: bytes, notes: list[str]) -> str:
    if b"\0" in content:  # UTF-16 has zeros, and may be valid UTF-8 too
        return content.decode(_likeliest_of(_WIDE_ENCODINGS, content) or "utf-8")
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        if content.startswith(codecs.BOM_UTF8):
            raise
    encoding = _code_page(content)
    notes.append(f"it is not UTF-8 and was read as {encoding}; if ids look wrong, give --encoding")
    return content.decode(encoding, errors="backslashreplace")


def _code_page(content: bytes) -> str:
    telling_lines = filterfalse(bytes.isascii, io.BytesIO(content))
    sample = b"".join(islice(telling_lines, _SAMPLE_LINES))[:_SAMPLE_BYTES]
    # A few accents fit many code pages, and chardet cannot be told that the Western one is the commonest.
    if not _NOT_WESTERN.search(sample.decode(_WESTERN, errors="replace")):
        return _WESTERN
    # A page without µ would garble this unit in a header, and the column's times would not be converted.
    pages = _PAGES_WITH_MICRO_SIGN if "µs".encode(_WESTERN) in sample else _CODE_PAGES
    return _likeliest_of(pages, sample) or _WESTERN


def _likeliest_of(encodings: list[str], content: bytes) -> str | None:
    import chardet  # slow to load, and UTF-8 does not need it

    guess = chardet.detect(content, include_encodings=encodings, no_match_encoding=None, compat_names=False)
    return guess["encoding"]
