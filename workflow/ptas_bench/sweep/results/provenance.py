"""sweep.json: how, where and with what a sweep was made."""

import json
import os
import platform
import subprocess
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from ptas import InputError

RESULTS_FORMAT = 1


def provenance(versions: dict[str, str]) -> dict[str, Any]:
    return {
        "format": RESULTS_FORMAT,
        "made": datetime.now(UTC).isoformat(timespec="seconds"),
        "commit": _commit(),
        "cpu": _processor(),
        "cores": os.cpu_count(),
        "system": f"{platform.system()} {platform.machine()}",
        "versions": versions,
    }


def facts_of(folder: Path) -> dict[str, Any]:
    """What a sweep's sweep.json holds. Empty if there is none that can be read."""
    with suppress(OSError, ValueError):
        if isinstance(facts := json.loads((folder / "sweep.json").read_text(encoding="utf-8")), dict):
            return facts
    return {}


def require_readable(folder: Path) -> None:
    if (facts := facts_of(folder)) and (found := facts.get("format")) != RESULTS_FORMAT:
        raise InputError(f"{folder} has format {found!r}, and this release reads format {RESULTS_FORMAT}")


def _commit() -> str | None:
    """None unless the code runs from a checkout of the project."""
    root = Path(__file__).parents[4]
    if not (root / ".git").exists() or not (root / "Snakefile").exists():
        return None
    try:
        command = ["git", "describe", "--always", "--dirty", "--abbrev=12"]
        return subprocess.run(command, cwd=root, capture_output=True, text=True, check=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return None


def _processor() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor()
