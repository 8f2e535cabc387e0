"""An algorithm as a config enters it: with `command`, `needs` and `problems` beside its options."""

import glob
import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from ptas import InputError
from ptas.problems import Problem
from ptas_bench.algorithms import ALGORITHMS, algorithm_named
from ptas_bench.plug_ins.module_lookup import find_path, search_folders
from ptas_bench.programs.program import Program, program_from, settings_among
from ptas_bench.registry import problem_named
from ptas_bench.runner.algorithm import Algorithm
from ptas_bench.sweep.freshness.given_files import places_of

TERMS = "command", "needs", "problems"
_SPECIAL_CASE = {Problem.SINGLE: Problem.SINGLE_UNWEIGHTED, Problem.UNRELATED: Problem.UNRELATED_NO_RELEASES}


class Entrant(NamedTuple):
    algorithm: Algorithm
    terms: dict[str, Any]
    """Those of its keys that are no options, as they were written."""
    needs: dict[str, Path]

    @property
    def given_files(self) -> list[str]:
        """The files and folders that its config names, from the working folder."""
        places = places_of(self.algorithm.command) if isinstance(self.algorithm, Program) else []
        return list(dict.fromkeys(map(os.path.relpath, [*places, *self.needs.values()])))


def entrant_from(name: str, keys: Mapping[str, Any]) -> Entrant:
    """A plug-in that has a parameter called like one of the terms gets that key as its option."""
    is_program = "command" in keys and ":" not in name
    if is_program:
        if name in ALGORITHMS or "(" in name:
            raise InputError(f"a program cannot be called {name!r}; give it a name of its own")
        command = _texts(keys, "command")
        settings = settings_among(keys, command)
        terms = {key: keys[key] for key in TERMS if key in keys} | settings
        algorithm: Algorithm = program_from(
            command, name, [key for key in keys if key not in terms], **settings
        )
    else:
        algorithm = algorithm_named(name)
        own = algorithm.parameters if algorithm.is_plug_in else {}
        terms = {key: keys[key] for key in ("needs", "problems") if key in keys and key not in own}
    return on_terms(algorithm, terms)


def on_terms(algorithm: Algorithm, terms: dict[str, Any]) -> Entrant:
    needs = needs_of(algorithm.name, terms)
    if isinstance(algorithm, Program):
        algorithm = replace(algorithm, needs=needs)
    if "problems" in terms and _texts(terms, "problems") != ["all"]:
        listed = set(map(problem_named, _texts(terms, "problems")))
        listed |= {_SPECIAL_CASE[problem] for problem in listed & _SPECIAL_CASE.keys()}
        algorithm = replace(
            algorithm,
            problems=algorithm.problems & listed,
            with_predictions=algorithm.with_predictions & listed,
        )
    return Entrant(algorithm, terms, needs)


def _texts(keys: Mapping[str, Any], key: str) -> list[str]:
    given = keys.get(key, [])
    values = given if isinstance(given, list) else [given]
    for value in values:
        if isinstance(value, dict):  # YAML reads a bare {jobs} as a mapping
            raise InputError(f'{key} holds a mapping; put a placeholder in quotes, as in "{{jobs}}"')
        if isinstance(value, bool | list | None):
            raise InputError(f"{key} holds {value!r}; put it in quotes if it is meant as text")
    return list(map(str, values))


def needs_of(name: str, terms: Mapping[str, Any]) -> dict[str, Path]:
    return {found: path for pattern in _texts(terms, "needs") for found, path in _matches(pattern, name)}


def _matches(pattern: str, name: str) -> list[tuple[str, Path]]:
    if path := find_path(pattern):
        return [(pattern, path)]
    for folder in search_folders():
        if found := sorted(glob.glob(pattern, root_dir=folder, recursive=True)):
            return [(one, folder / one) for one in found]
    raise InputError(f"{name} needs {pattern!r}, which is not in the working folder or beside the config")
