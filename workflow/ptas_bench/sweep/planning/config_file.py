"""Reading a config from its files and the command line.

Snakemake has read them already, but as YAML 1.1, in which 010 is 8 and 10:50 is 650.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ptas import InputError
from ptas.files.formats.decoding import content_of, text_of
from ptas.files.sources import naming
from ptas_bench.plug_ins.yaml_text import read_yaml, value_in


def project_folder() -> Path:
    """Where the Snakefile, the configs and the profiles are: inside the wheel, or in the checkout."""
    package = Path(__file__).parents[2]
    return package / "bundle" if (package / "bundle").is_dir() else package.parents[1]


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
