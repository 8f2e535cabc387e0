"""Keeping, in a sweep's folder, its config and the files that it read."""

import glob
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from ptas import InputError
from ptas.files.writing import write_atomically
from ptas_bench.algorithms import algorithm_named
from ptas_bench.families import family_named
from ptas_bench.plug_ins.module_lookup import OWN_PACKAGES, source_of, written_name
from ptas_bench.plug_ins.yaml_text import yaml_text
from ptas_bench.programs.program import Program
from ptas_bench.registry import Entry
from ptas_bench.sweep.planning.cases import matching_files
from ptas_bench.sweep.planning.dependencies import files_in
from ptas_bench.sweep.planning.entrants import entrant_from
from ptas_bench.sweep.planning.fingerprints import digest, is_installed, modules_beside, sha256_of, sources_of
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
    read_manifest,
)

LARGEST_KEPT = 2**20
MOST_KEPT = 50 * 2**20
"""Bytes of one file, and of all together. A plug-in's source is kept whatever its size."""
Json = dict[str, Any]


def keep_inputs(plan: Plan) -> None:
    """The kept config names each file, so that a pattern cannot match others on another machine."""
    keeper = _Keeper(plan)
    config = plan.config.model_dump(mode="json", exclude_none=True, exclude={"data"})
    for experiment in config["experiments"]:
        keeper.add_experiment(experiment)
    for search in config["adversaries"]:
        keeper.add_search(search)
    if "shrinking" in config:
        keeper.add_family(config["shrinking"]["family"])
    keeper.write(config)


class _Keeper:
    """Each `add_…` notes the files of one part of the config, and puts their kept names into that part."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._paths: dict[str, Path] = {}
        self._inputs: dict[str, Input] = {}
        self._installed: dict[str, Installed] = {}
        self._kept_bytes = 0

    def add_experiment(self, experiment: Json) -> None:
        for choice in experiment["algorithms"]:
            self._add_algorithm(choice)
        for choice in experiment.get("families", ()):
            self.add_family(choice)
        if "known" in experiment:
            experiment["known"] = self._add_matches(glob.escape(experiment["known"]), "known values")[0]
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
            self.add_source(algorithm_named(search["against"]))
        if "start" in search:
            search["start"] = self._add_matches(glob.escape(search["start"]), "jobs")[0]

    def add_family(self, choice: Json) -> None:
        self.add_source(family_named(choice["name"]))
        if given := choice["options"].get("file"):
            files = given if isinstance(given, list) else [given]
            choice["options"]["file"] = [
                self._add_matches(glob.escape(str(one)), "jobs", str(one))[0] for one in files
            ]

    def add_source(self, entry: Entry) -> None:
        if not entry.is_plug_in:
            return
        for module, path in sources_of(entry.module).items():
            if module.partition(".")[0] in OWN_PACKAGES:
                continue
            if is_installed(path):
                if module == entry.module:
                    self._installed[module] = Installed(name=module, role="plug-in", sha256=sha256_of(path))
                continue
            self._add_module(module, path)
            while "." in written_name(module):  # the packages around it
                module = module.rpartition(".")[0]
                if package := source_of(module):
                    self._add_module(module, package)

    def write(self, config: Json) -> None:
        folder = self._plan.folder
        earlier = None
        with suppress(InputError):
            earlier = read_manifest(folder)
        kept = {name for name, one in self._inputs.items() if one.kept}
        for name in kept:
            write_atomically(folder / FILES / name, self._paths[name].read_bytes())
        for name in {one.name for one in earlier.inputs} - kept if earlier else ():
            (folder / FILES / name).unlink(missing_ok=True)
        write_atomically(folder / CONFIG, yaml_text(config))
        manifest = Manifest(inputs=list(self._inputs.values()), installed=list(self._installed.values()))
        write_atomically(folder / MANIFEST, manifest.model_dump_json(indent=1) + "\n")

    def _add_algorithm(self, choice: Json) -> None:
        entrant = entrant_from(choice["name"], choice["options"])
        if "needs" in entrant.terms:
            choice["options"]["needs"] = [
                self._add(name, path, "program") for name, path in entrant.needs.items()
            ]
        if not isinstance(entrant.algorithm, Program):
            self.add_source(entrant.algorithm)
            return
        command = entrant.algorithm.command
        words = list(command.arguments)
        for place, (word, path) in enumerate(zip(command.arguments, command.paths, strict=True)):
            if path and place == 0 and self._belongs_to_the_machine(word, path):
                self._installed[word] = Installed(name=word, role="program", sha256=sha256_of(path))
            elif path and path not in entrant.unwatched:
                words[place] = self._add(word, path, "program")
                for module in modules_beside(path) if path in entrant.code else ():
                    below = module.relative_to(path.resolve().parent)
                    self._add(str(Path(words[place]).parent / below), module, "program")
        choice["options"]["command"] = words

    def _belongs_to_the_machine(self, word: str, program: Path) -> bool:
        """An interpreter in a virtual environment does too, though that may lie in the working folder."""
        is_near = any(program.is_relative_to(folder) for folder in (Path.cwd(), self._plan.config_folder))
        is_from_the_path = os.sep not in word and program.parent not in (Path.cwd(), self._plan.config_folder)
        return is_from_the_path or not is_near or (program.parents[1] / "pyvenv.cfg").exists()

    def _add_module(self, module: str, path: Path) -> None:
        stem = written_name(module).replace(".", "/")
        self._add(f"{stem}/__init__.py" if path.name == "__init__.py" else f"{stem}.py", path, "plug-in")

    def _add_matches(self, pattern: str, role: Role, written: str | None = None) -> list[str]:
        found = matching_files(pattern, self._plan.config_folder, self._plan.data)
        return [self._add(written or name, path, role) for name, path in found]

    def _add(self, original: str, path: Path, role: Role) -> str:
        """Note a file, or all in a folder. Return the name by which the kept config finds it."""
        path = Path(os.path.normpath(path))
        name = original
        taken_by = self._paths.get(os.path.normpath(name), path)
        if not is_portable(name) or taken_by.resolve() != path.resolve():
            name = f"outside/{digest(str(path.parent))[:8]}/{path.name}"
        for file in files_in(path):
            below = file.relative_to(path)
            place = os.path.normpath(Path(name, below))
            if place not in self._inputs and self._plan.written.digest_of(file):  # not made by a run
                size = file.stat().st_size
                is_kept = role == "plug-in" or (size <= LARGEST_KEPT and self._kept_bytes + size <= MOST_KEPT)
                self._kept_bytes += size if is_kept else 0
                self._paths[place] = file
                self._inputs[place] = Input(
                    name=place,
                    original=original if file == path else str(Path(original, below)),
                    role=role,
                    sha256=sha256_of(file),
                    bytes=size,
                    kept=is_kept,
                    executable=os.access(file, os.X_OK),
                )
        return name
