"""A lock on the folder of records, so that submitters take turns. It ends with a process that is killed."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from ptas import InputError

MOST_SECONDS_TO_WAIT = 60
"""A turn takes a fraction of a second, so only a stopped process holds the lock this long."""


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    try:
        with FileLock(folder / ".lock", timeout=MOST_SECONDS_TO_WAIT):
            yield
    except Timeout:
        raise InputError(f"another submission still holds the lock on {folder}; try again later") from None
    except OSError as error:
        raise InputError(f"cannot write {folder}: {error.strerror}") from None
