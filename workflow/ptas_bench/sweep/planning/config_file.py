"""Reading a config from its files and the command line.

Snakemake has read them already, but as YAML 1.1, in which 010 is 8 and 10:50 is 650.
"""

import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ptas import InputError
from ptas.files.formats.decoding import content_of, text_of
from ptas.files.sources import naming
from ptas_bench.plug_ins.yaml_text import read_yaml, value_in
from ptas_bench.sweep.layout import CONFIG_FILE_KEY, project_folder


class Request(NamedTuple):
    """How Snakemake was called."""

    files: list[str]
    assignments: list[str]
    """Those of `--config`."""
    handed_in: dict[str, Any] | None = None
    """The config from a workflow that uses ours as a module."""
    files_of_that_workflow: Sequence[str] = ()
    is_for_one_job: bool = False
    """As on the node of a cluster."""


def requested_config(request: Request) -> tuple[dict[str, Any], Path | None]:
    """The config and its file. Keys with neither a file nor experiments adjust the default config."""
    files = list(map(Path, request.files))
    source = files[-1] if files else None
    if request.handed_in is None:
        if named := config_from([], request.assignments).get(CONFIG_FILE_KEY):
            files.append(source := Path(named))
        given = config_from(files, request.assignments)
        given.pop(CONFIG_FILE_KEY, None)
    else:
        given = _as_typed(request.handed_in, request.files_of_that_workflow)
        source = source if "experiments" in given else None
    if source is None and "experiments" not in given:
        return read_config_file(default_config()) | given, default_config()
    return given, source


def described(source: Path | None) -> str:
    """Words that are the same in each start of one config, and hold no path of the machine."""
    if source is None:
        return "a config without a file"
    return "the quick sweep" if source.resolve() == default_config().resolve() else os.path.relpath(source)


def default_config() -> Path:
    return project_folder() / "config" / "config.yaml"


def _as_typed(handed_in: dict[str, Any], files: Sequence[str]) -> dict[str, Any]:
    """If it is a config file of the other workflow, or one of its keys, read that again."""
    import yaml  # to see the files as Snakemake did

    for file in filter(Path.is_file, map(Path, files)):
        theirs = json.loads(json.dumps(yaml.safe_load(file.read_bytes()), default=str))
        if theirs == handed_in:
            return read_config_file(file)
        for key in [key for key in theirs or () if theirs[key] == handed_in]:
            return dict(read_config_file(file)[key])
    return handed_in


def read_config_file(path: Path) -> dict[str, Any]:
    with naming(str(path)):
        content = read_yaml(text_of(content_of(path), "utf-8-sig", []))
        if not isinstance(content, dict):
            raise InputError("it must map keys such as name and experiments to values")
    return content


def config_from(files: Sequence[Path], assignments: Sequence[str]) -> dict[str, Any]:
    """What `--configfile FILES --config ASSIGNMENTS` ask for. Later keys win, as in Snakemake."""
    given: dict[str, Any] = {}
    for file in files:
        given = _merged(given, read_config_file(file))
    for key, _, text in (assignment.partition("=") for assignment in assignments):
        given = _merged(given, {key: value_in(text)})
    return given


def _merged(first: Any, later: Any) -> Any:
    if not (isinstance(first, dict) and isinstance(later, dict)):
        return later
    return first | {key: _merged(first.get(key), value) for key, value in later.items()}
