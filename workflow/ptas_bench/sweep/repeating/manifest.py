"""source/manifest.json: the files that a sweep depends on, kept or only known by their hashes."""

from pathlib import Path, PurePosixPath
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, ValidationError

from ptas import InputError

CONFIG = "source/config.yaml"
MANIFEST = "source/manifest.json"
FILES = "source/files"
Role = Literal["jobs", "known values", "plug-in", "program"]


def is_portable(name: str) -> bool:
    """Whether the name stays within whichever folder it is looked for in."""
    path = PurePosixPath(name)
    return not path.is_absolute() and ".." not in path.parts and not name.startswith("~")


def _within_the_folder(name: str) -> str:
    if not is_portable(name):
        raise ValueError(f"{name!r} leads out of the folder")
    return name


class Input(BaseModel):
    name: Annotated[str, AfterValidator(_within_the_folder)]
    """As the kept config has it, and its place below source/files."""
    original: str
    """As the sweep's own config led to it."""
    role: Role
    sha256: str
    bytes: int
    kept: bool
    executable: bool = False


class Installed(BaseModel):
    """A program or a plug-in that belongs to the machine, such as `python3`."""

    name: str
    role: Literal["plug-in", "program"]
    sha256: str


class Manifest(BaseModel):
    format: Literal[1] = 1
    inputs: list[Input] = []
    installed: list[Installed] = []


def read_manifest(folder: Path) -> Manifest | None:
    """None for a sweep of release 0.3.0 or earlier."""
    path = folder / MANIFEST
    try:
        return Manifest.model_validate_json(path.read_bytes()) if path.exists() else None
    except ValidationError as invalid:
        first = invalid.errors()[0]
        place = " ".join(map(str, first["loc"]))
        raise InputError(f"{path} is damaged or from a newer release: {place}: {first['msg']}") from None
