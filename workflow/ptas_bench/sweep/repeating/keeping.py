"""The rule `archive`: keeping, in a sweep's folder, its config and the files that repeating it needs."""

import copy
import glob
import json
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ptas.files.writing import write_atomically
from ptas_bench.plug_ins.module_lookup import import_name, open_to_plug_ins, source_of
from ptas_bench.plug_ins.yaml_text import yaml_text
from ptas_bench.programs.command import Command
from ptas_bench.sweep.freshness import inputs as seen
from ptas_bench.sweep.freshness.fingerprints import digest, is_installed, sha256_of
from ptas_bench.sweep.freshness.given_files import Logs, is_too_large, modules_beside
from ptas_bench.sweep.layout import Work
from ptas_bench.sweep.outputs import basis_of
from ptas_bench.sweep.planning.cases import matching_files
from ptas_bench.sweep.planning.entrants import needs_of
from ptas_bench.sweep.planning.plan import Plan
from ptas_bench.sweep.repeating.manifest import (
    CONFIG,
    FILES,
    MANIFEST,
    Input,
    Installed,
    Manifest,
    Role,
    is_portable,
)
from ptas_bench.sweep.results.provenance import provenance

LARGEST_KEPT = 2**20
MOST_KEPT = 50 * 2**20
"""Bytes of one file, and of all together. A plug-in's source is kept whatever its size."""
Json = dict[str, Any]


def archive(plan: Plan, work: Work, config: Json) -> None:
    """The kept config names each file, so that a pattern cannot match others on another machine."""
    open_to_plug_ins(plan.config_folder)
    bases = [basis_of(path) for path in (work.collected, *(work.study(name) for name in plan.studies))]
    keeper = _Keeper(plan, Logs(work.logs_of_programs).files())
    kept = copy.deepcopy({key: value for key, value in config.items() if key != "data"})
    for experiment in kept["experiments"]:
        keeper.add_experiment(experiment)
    for search in kept["adversaries"]:
        keeper.add_search(search)
    if "shrinking" in kept:
        keeper.add_family(kept["shrinking"]["family"])
    keeper.add_what_was_read(one for basis in bases for one in basis.inputs)
    keeper.write(kept)
    facts = provenance(plan.versions) | {"config_file": plan.config_file, "config": config}
    facts["notes"] = bases[0].notes
    write_atomically(plan.folder / "sweep.json", json.dumps(facts, indent=1, ensure_ascii=False) + "\n")


class _Keeper:
    """Each `add_…` notes the files of one part of the config, and puts their kept names into that part."""

    def __init__(self, plan: Plan, logs: set[Path]) -> None:
        self._plan, self._logs = plan, logs
        self._as_planned = {
            path: sha256 for case in plan.cases.values() for path, sha256 in case.files.items()
        }
        self._paths: dict[str, Path] = {}
        self._inputs: dict[str, Input] = {}
        self._installed: dict[str, Installed] = {}
        self._kept_bytes = 0

    def add_experiment(self, experiment: Json) -> None:
        for choice in experiment["algorithms"]:
            self._add_algorithm(choice)
        for choice in experiment.get("families", ()):
            self.add_family(choice)
        if known := experiment.get("known"):
            known["file"] = self._add_matches(glob.escape(known["file"]), "known values")[0]
        if "files" in experiment:
            names = [name for pattern in experiment["files"] for name in self._add_matches(pattern, "jobs")]
            experiment["files"] = list(dict.fromkeys(names))

    def add_search(self, search: Json) -> None:
        options = search["options"] | ({"command": search["command"]} if "command" in search else {})
        self._add_algorithm({"name": search["algorithm"], "options": options})
        if "command" in search:
            search["command"] = options.pop("command")
        search["options"] = options
        if "against" in search:
            self._add_if_installed(search["against"])
        if "start" in search:
            search["start"] = self._add_matches(glob.escape(search["start"]), "jobs")[0]

    def add_family(self, choice: Json) -> None:
        self._add_if_installed(choice["name"])
        if given := choice["options"].get("file"):
            files = given if isinstance(given, list) else [given]
            choice["options"]["file"] = [
                self._add_matches(glob.escape(str(one)), "jobs", str(one))[0] for one in files
            ]

    def add_what_was_read(self, inputs: Iterable[seen.Input]) -> None:
        """By plug-ins and families. A repeat would look for a file outside their folders in its own place."""
        for one in inputs:
            if one.name and one.state and is_portable(one.name) and not _is_hidden(one.name):
                self._add_file(one.name, one.name, seen.absolute(one.path), "plug-in")

    def write(self, config: Json) -> None:
        folder = self._plan.folder
        kept = {folder / FILES / name: self._paths[name] for name, one in self._inputs.items() if one.kept}
        for copied, original in kept.items():
            write_atomically(copied, original.read_bytes())
        for earlier in set(seen.files_in(folder / FILES)) - kept.keys():
            earlier.unlink()
        write_atomically(folder / CONFIG, yaml_text(config))
        manifest = Manifest(inputs=list(self._inputs.values()), installed=list(self._installed.values()))
        write_atomically(folder / MANIFEST, manifest.model_dump_json(indent=1) + "\n")

    def _add_algorithm(self, choice: Json) -> None:
        name, keys = choice["name"], choice["options"]
        if name in self._plan.with_needs and "needs" in keys:
            keys["needs"] = [
                self._add(found, path, "program") for found, path in needs_of(name, keys).items()
            ]
        self._add_if_installed(name)
        if ":" in name or "command" not in keys:
            return
        words = list(map(str, keys["command"] if isinstance(keys["command"], list) else [keys["command"]]))
        for place, (word, path) in enumerate(zip(list(words), Command(words, keys).paths, strict=True)):
            if path and place == 0 and self._belongs_to_the_machine(word, path):
                self._installed[word] = Installed(name=word, role="program", sha256=sha256_of(path) or "")
            elif path and not is_too_large(path):
                words[place] = self._add(word, path, "program", may_copy=not path.is_dir())
                for module in modules_beside(path):
                    below = module.relative_to(path.resolve().parent)
                    self._add(str(Path(words[place]).parent / below), module, "program")
        keys["command"] = words

    def _add_if_installed(self, name: str) -> None:
        """The source of any other plug-in is among what was read."""
        module, is_plug_in, _ = name.partition(":")
        if is_plug_in and (path := source_of(import_name(module))) and is_installed(path):
            self._installed[module] = Installed(name=module, role="plug-in", sha256=sha256_of(path) or "")

    def _belongs_to_the_machine(self, word: str, program: Path) -> bool:
        """An interpreter in a virtual environment does too, though that may lie in the working folder."""
        is_near = any(program.is_relative_to(folder) for folder in (Path.cwd(), self._plan.config_folder))
        is_from_the_path = os.sep not in word and program.parent not in (Path.cwd(), self._plan.config_folder)
        return is_from_the_path or not is_near or (program.parents[1] / "pyvenv.cfg").exists()

    def _add_matches(self, pattern: str, role: Role, written: str | None = None) -> list[str]:
        found = matching_files(pattern, self._plan.config_folder, self._plan.data)
        return [self._add(written or name, path, role) for name, path in found]

    def _add(self, original: str, path: Path, role: Role, may_copy: bool = True) -> str:
        """Note a file, or a folder's files but for hidden ones. Return its name in the kept config."""
        path = Path(os.path.normpath(path))
        name = original
        taken_by = self._paths.get(os.path.normpath(name), path)
        if not is_portable(name) or taken_by.resolve() != path.resolve():
            folder = path.parent.name if role == "jobs" else ""  # a table of known values may name it
            name = Path("outside", digest(str(path.parent))[:8], folder, path.name).as_posix()
        for file in seen.files_in(path):
            below = file.relative_to(path)
            if not _is_hidden(str(below)) and file not in self._logs:
                own = original if file == path else str(Path(original, below))
                self._add_file(os.path.normpath(Path(name, below)), own, file, role, may_copy)
        return name

    def _add_file(self, name: str, original: str, file: Path, role: Role, may_copy: bool = True) -> None:
        sha256 = sha256_of(file)
        if not sha256 or (name in self._inputs and self._inputs[name].kept):
            return
        used = self._as_planned.get(str(file)) or sha256  # it may have been edited since
        size = file.stat().st_size
        is_source = role == "plug-in" and file.suffix == ".py"
        fits = is_source or (size <= LARGEST_KEPT and self._kept_bytes + size <= MOST_KEPT)
        is_kept = may_copy and fits and used == sha256
        self._kept_bytes += size if is_kept else 0
        self._paths[name] = file
        self._inputs[name] = Input(
            name=name,
            original=original,
            role=role,
            sha256=used,
            bytes=size,
            kept=is_kept,
            executable=os.access(file, os.X_OK),
        )


def _is_hidden(name: str) -> bool:
    return any(part.startswith(".") for part in Path(name).parts)
