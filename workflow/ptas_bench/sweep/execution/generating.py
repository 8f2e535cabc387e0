"""The rule `generate`: each instance is made once, and all later steps read its file."""

import hashlib
import json
import os
import tempfile
import warnings
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ptas import InputError, Instance
from ptas.errors import InputNote
from ptas.files.writing import jobs_as_json, write_atomically
from ptas.result import Objective
from ptas_bench.families import family_named
from ptas_bench.families.noise import with_noise
from ptas_bench.plug_ins.module_lookup import open_to_plug_ins
from ptas_bench.plug_ins.seeding import seed_globals
from ptas_bench.runner.processes import in_a_fork
from ptas_bench.sweep.execution.instance_properties import properties_of
from ptas_bench.sweep.freshness.fingerprints import digest_of_jobs, sha256_of
from ptas_bench.sweep.freshness.inputs import Input
from ptas_bench.sweep.freshness.observing import observe, observed
from ptas_bench.sweep.layout import Work
from ptas_bench.sweep.outputs import Basis, results_in, write_output
from ptas_bench.sweep.planning.cases import Case, FromFile, Generated, is_of_a_users_family, saved_as
from ptas_bench.sweep.planning.known_table import Known
from ptas_bench.sweep.planning.known_values import Candidate, JobFile
from ptas_bench.sweep.planning.plan import Plan


class Made(NamedTuple):
    """An instance as it was written."""

    file: str
    sha256: str
    """Of the file, with the names of the jobs and any predictions."""
    digest: str
    """Of the numbers that the optimum depends on."""
    problem: str
    narrowest_problem: str
    """Its numbers may make it a special case of the problem that it was drawn for."""
    n: int
    m: int
    cost_of_releases: float
    least_flow_time: float
    """If no job had to wait."""
    properties: tuple[float | None, ...]
    """Those of `columns.PROPERTIES`."""


class _Instances(NamedTuple):
    made: dict[str, Made]
    notes: list[str]


def generate(plan: Plan, work: Work) -> list[str]:
    """Returns the readers' notes."""
    ours = _made([case for case in plan.cases.values() if not is_of_a_users_family(case)], plan.folder)
    theirs, inputs = _of_users_families(plan, plan.folder)
    made = ours.made | theirs.made
    inputs += [Input("content", os.path.relpath(plan.folder / one.file), one.sha256) for one in made.values()]
    _, on_known_values = known_by_case(plan, made)  # which refuses an unclear table before any run
    notes = list(dict.fromkeys(ours.notes + theirs.notes + on_known_values))
    write_output(work.instances, Basis(inputs=inputs, notes=notes), made.items())
    return notes


def known_by_case(plan: Plan, made: dict[str, Made]) -> tuple[dict[tuple[str, str], Known], list[str]]:
    """The known values by experiment and the key of the case without noise, and notes on their tables."""
    found: dict[tuple[str, str], Known] = {}
    notes = []
    for experiment, table in plan.known.items():
        block = next(block for block in plan.blocks if block.experiment == experiment)  # all have its files
        keys = {plan.cases[key].plain_key: None for key in block.cases}
        candidates = {key: _candidate(plan.cases[key], made[key], block.objective) for key in keys}
        rows, own_notes = table.matched(candidates)
        found |= {(experiment, key): row for key, row in rows.items()}
        notes += own_notes
    return found, notes


def _candidate(case: Case, made: Made, objective: Objective) -> Candidate:
    assert isinstance(case, FromFile)
    least_value = made.least_flow_time + (0.0 if objective == "flow" else made.cost_of_releases)
    return Candidate(JobFile(case.name, case.path), made.n, made.m, made.digest, least_value)


def users_families_have_changed(plan: Plan, work: Work) -> bool:
    """A user's family may depend on anything, so only making its instances again can tell."""
    again = _of_users_families(plan, None)[0].made
    return bool(again) and not again.items() <= instances_of(work).items()


def instances_of(work: Work) -> dict[str, Made]:
    """By the key of their case."""
    return {
        key: Made._make([*fields, tuple(properties)])
        for key, (*fields, properties) in results_in(work.instances)
    }


def read_instance(folder: Path, made: Made) -> Instance:
    content = b""
    with suppress(OSError):
        content = (folder / made.file).read_bytes()
    if hashlib.sha256(content).hexdigest() != made.sha256:
        raise InputError(f"{folder / made.file} changed while the sweep ran; start it again")
    stored = json.loads(content)
    jobs = stored["jobs"]

    def numbers(field: str) -> np.ndarray:
        values = np.array([job[field] for job in jobs], float)
        return np.where(np.isnan(values), np.inf, values)  # null, where a job cannot run

    predicted = numbers("predicted") if "predicted" in jobs[0] else None
    ids = [job["id"] for job in jobs]
    return Instance(
        numbers("p"), numbers("r"), numbers("w"), stored["machines"], stored["preemptive"], ids, predicted
    )


def _of_users_families(plan: Plan, folder: Path | None) -> tuple[_Instances, list[Input]]:
    cases = list(filter(is_of_a_users_family, plan.cases.values()))
    if not cases:
        return _Instances({}, []), []
    with tempfile.TemporaryDirectory() as scratch:
        notes = Path(scratch, "notes")
        return in_a_fork(_made_under_observation, plan, cases, folder, notes), observed(notes)


def _made_under_observation(plan: Plan, cases: list[Case], folder: Path | None, notes: Path) -> _Instances:
    open_to_plug_ins(plan.config_folder)
    observe(notes, plan.folder)
    for name in dict.fromkeys(case.family.name for case in cases if isinstance(case, Generated)):
        seed_globals(0)  # its module may draw when it is imported
        family_named(name).function  # noqa: B018
    return _made(cases, folder)


def _made(cases: list[Case], folder: Path | None) -> _Instances:
    """Without a folder nothing is written."""
    levels: dict[str, list[Case]] = {}
    for case in cases:
        levels.setdefault(case.plain_key, []).append(case)
    made: dict[str, Made] = {}
    with warnings.catch_warnings(record=True, action="always", category=InputNote) as caught:
        for plain, *noisy in levels.values():
            made |= dict(_made_at_each_level(plain, noisy, folder))
    return _Instances(made, [str(note.message) for note in caught or () if note.category is InputNote])


def _made_at_each_level(plain: Case, noisy: list[Case], folder: Path | None) -> Iterable[tuple[str, Made]]:
    instance = plain.build()
    for path, planned in plain.files.items():
        if sha256_of(path) != planned:
            raise InputError(f"{path} changed while the sweep ran; start it again")
    problem = instance.problem if isinstance(plain, FromFile) else plain.problem
    facts = digest_of_jobs(instance), problem.value, instance.problem.value, instance.n, instance.machines
    least_flow_time = float(instance.w @ instance.p.reshape(instance.n, -1).min(axis=1))
    properties, plain_sha256 = properties_of(instance), ""
    for case in plain, *noisy:
        jobs = with_noise(instance, case.noise.model, case.noise.sigma) if case.noise else instance
        content = jobs_as_json(jobs).encode()
        sha256 = hashlib.sha256(content).hexdigest()
        plain_sha256 = plain_sha256 or sha256
        file = saved_as(case, plain_sha256)
        if folder and sha256_of(folder / file) != sha256:
            write_atomically(folder / file, content)
        yield (
            case.key,
            Made(file, sha256, *facts, float(instance.w @ instance.r), least_flow_time, properties),
        )
