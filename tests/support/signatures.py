"""Plug-ins with every kind of option."""

from pathlib import Path
from typing import Literal


def takes_all(
    jobs,
    count: int = 1,
    late: "float | None" = None,
    tag: str = "",
    mode: Literal["a", 2] = "a",
    sizes: list[float] = (),
    either: float | str = 0,
    unknown: "Absent" = 0.5,  # noqa: F821
    size=1,
    on=True,
    word="x",
    free=None,
    where: Path = Path(),
):
    pass


def needs_one(instance, depth, seed, **rest: int):
    pass
