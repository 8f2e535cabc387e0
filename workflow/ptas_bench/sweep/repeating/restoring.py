"""From a sweep's folder to a new working folder in which it can run again. Nothing here runs its code."""

import os
import shlex
import shutil
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any

from ptas import InputError
from ptas.files.writing import write_atomically
from ptas_bench.plug_ins.module_lookup import source_of
from ptas_bench.plug_ins.yaml_text import yaml_text
from ptas_bench.sweep.freshness.fingerprints import sha256_of
from ptas_bench.sweep.planning.config_file import read_config_file
from ptas_bench.sweep.repeating.manifest import (
    CONFIG,
    FILES,
    Input,
    Installed,
    Manifest,
    read_manifest,
)
from ptas_bench.sweep.results.old_formats import upgraded_config
from ptas_bench.sweep.results.provenance import facts_of, require_readable

CONFIG_NAME = "ptas-repeat.yaml"
Json = dict[str, Any]


class Repeat:
    """`faults` lists the inputs that are missing or differ, and `notes` what else is not as it was."""

    def __init__(self, folder: Path, data: Path | None) -> None:
        if not (facts := facts_of(folder)) or "config" not in facts:
            raise InputError(f"{folder} is not the folder of a sweep: it has no sweep.json that can be read")
        require_readable(folder)
        self.folder, self._data = folder.resolve(), data
        self._first_data = facts["config"].get("data")
        manifest = read_manifest(folder)
        self.keeps_its_source = manifest is not None
        self.manifest = manifest or Manifest()
        self.config: Json = (
            upgraded_config(read_config_file(folder / CONFIG)) if manifest else facts["config"]
        )
        self.faults: list[str] = []
        self.notes: list[str] = []

    def code(self) -> list[str]:
        """The plug-ins and the commands that the config would run."""
        choices = [choice for one in self.config["experiments"] for choice in _choices(one)]
        choices += filter(None, [self.config.get("shrinking", {}).get("family")])
        choices += map(_as_choice, self.config.get("adversaries", ()))
        names = [choice["name"] for choice in choices]
        names += [one.get("against") or "" for one in self.config.get("adversaries", ())]
        commands = [shlex.join(_words(choice, "command")) for choice in choices if ":" not in choice["name"]]
        return list(dict.fromkeys([*(name for name in names if ":" in name), *filter(None, commands)]))

    def new_folder(self, wanted: Path | None) -> Path:
        """An empty place that is not within the results."""
        if wanted is None:
            parent = self.folder.parent if Path.cwd().is_relative_to(self.folder) else Path()
            places = (parent / f"{self.folder.name}-repeat-{number}" for number in count(1))
            return next(place for place in places if not place.exists())
        if wanted.resolve().is_relative_to(self.folder):
            raise InputError(f"{wanted} lies within the results that are to be repeated; name another folder")
        if wanted.exists() and (not wanted.is_dir() or any(wanted.iterdir())):
            raise InputError(f"{wanted} exists already; name a new folder")
        return wanted

    def restore(self, target: Path) -> Path:
        """Fill the working folder, and return its config. What needs a missing file is left out of it."""
        missing = {one.name for one in self.manifest.inputs if not self._restored(one, target)}
        missing |= {one.name for one in self.manifest.installed if not self._is_here(one)}
        config = _without(self.config, missing) if missing else dict(self.config)
        if not config["experiments"]:
            raise InputError("\n  ".join(["nothing of the sweep can be repeated:", *self.faults]))
        if not self.keeps_its_source:
            config["data"] = str((self._data or Path(self._first_data or "")).expanduser().absolute())
        write_atomically(target / CONFIG_NAME, yaml_text(config))
        return target / CONFIG_NAME

    def _restored(self, wanted: Input, target: Path) -> bool:
        """Files are copied and not linked, so that no run can write to the originals."""
        present = [path for path in self._places_of(wanted) if path.is_file()]
        found = next((path for path in present if sha256_of(path) == wanted.sha256), None)
        if not found:
            advice = "" if self._data else " --data FOLDER names a place to look for it."
            outcome = f"differs from {present[0]}" if present else "is missing"
            self.faults.append(
                f"The file {wanted.original} ({wanted.role}, {wanted.bytes:,} bytes, SHA-256 "
                f"{wanted.sha256[:12]}…) {outcome}, so what needs it is left out.{advice}"
            )
            return False
        copy = target / wanted.name
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(found, copy)
        copy.chmod(0o755 if wanted.executable else 0o644)
        return True

    def _places_of(self, wanted: Input) -> Iterator[Path]:
        yield self.folder / FILES / wanted.name
        first_working_folder = self.folder.parent.parent
        for root in filter(None, [self._data, Path(), self._first_data, first_working_folder]):
            yield Path(root).expanduser() / os.path.expanduser(wanted.original)
        if self._data:
            yield self._data / Path(wanted.name).name

    def _is_here(self, wanted: Installed) -> bool:
        path = (
            shutil.which(os.path.expanduser(wanted.name))
            if wanted.role == "program"
            else source_of(wanted.name)
        )
        if not path:
            self.faults.append(f"The {wanted.role} {wanted.name} is not installed, so its runs are left out.")
            return False
        if sha256_of(path) != wanted.sha256:
            self.notes.append(f"The installed {wanted.role} {wanted.name} differs from that of the sweep.")
        return True


def _choices(experiment: Json) -> list[Json]:
    return [*experiment["algorithms"], *experiment.get("families", ())]


def _as_choice(search: Json) -> Json:
    files = {"command": search.get("command") or [], "file": search.get("start") or []}
    return {"name": search["algorithm"], "options": search.get("options", {}) | files}


def _words(choice: Json, key: str) -> list[str]:
    given = choice.get("options", {}).get(key, [])
    return list(map(str, given if isinstance(given, list) else [given]))


def _without(config: Json, missing: set[str]) -> Json:
    """Tables and figures of the user's own go too, as they may name what is left out."""
    lacking = {*missing, *(parent.as_posix() for name in missing for parent in Path(name).parents[:-1])}

    def is_lacking(name: str) -> bool:
        return name in lacking or os.path.normpath(name) in lacking

    def has_its_module(name: str) -> bool:
        module = name.partition(":")[0]
        return ":" not in name or not {module, f"{module.replace('.', '/')}.py"} & lacking

    def is_whole(choice: Json) -> bool:
        words = [word for key in ("command", "needs", "file") for word in _words(choice, key)]
        return has_its_module(choice["name"]) and not any(map(is_lacking, words))

    experiments = []
    for given in config["experiments"]:
        left = {key: list(filter(is_whole, given[key])) for key in ("algorithms", "families") if key in given}
        if "files" in given:
            left["files"] = [name for name in given["files"] if not is_lacking(name)]
        if all(left.values()):
            known = given.get("known", "")
            table = known["file"] if isinstance(known, dict) else known
            is_smaller = any(left[key] != given[key] for key in left) or is_lacking(table)
            dropped = ("baseline", "known") if is_smaller else ()
            experiments.append({key: value for key, value in given.items() if key not in dropped} | left)
    searches = [
        search
        for search in config.get("adversaries", ())
        if is_whole(_as_choice(search)) and has_its_module(search.get("against") or "")
    ]
    rest = {key: value for key, value in config.items() if key not in ("tables", "figures")}
    return rest | {"experiments": experiments, "adversaries": searches}
