"""Running a batch. Each run is saved as it ends, so a killed sweep loses only the runs under way."""

import gc
import importlib
import json
import random
import tempfile
import traceback
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ptas import Instance, InvalidResult, Result, solve
from ptas.budget import Budget
from ptas.errors import DoesNotApply, LimitReached, TooLarge
from ptas.files.writing import write_atomically, write_jobs
from ptas_bench.programs.process_tree import ProgramFailed
from ptas_bench.programs.program import Program
from ptas_bench.programs.supervision import Account
from ptas_bench.runner.algorithm import Algorithm
from ptas_bench.runner.checked_run import run_algorithm, serves
from ptas_bench.runner.curves import Curve
from ptas_bench.runner.isolation import BUDGETED_MEMORY, Record, Task, hand_in, isolated
from ptas_bench.runner.processes import deadline_of, seconds_of_ended_children
from ptas_bench.runner.reasons import LATE, late_reason, with_warnings
from ptas_bench.runner.stateless import is_stateless
from ptas_bench.sweep.execution.references import certificate_of, certified, reference_of
from ptas_bench.sweep.planning.cases import Case, FromFile, FromLibrary, Generated, saved_as
from ptas_bench.sweep.planning.dependencies import stamps_of
from ptas_bench.sweep.planning.fingerprints import digest
from ptas_bench.sweep.planning.plan import Plan, Run
from ptas_bench.sweep.results.library_records import keep_if_record
from ptas_bench.warmup import load_cached_kernels, load_kernels

RESULT_FIELDS: tuple[str, ...] = (
    "status",
    "cost",
    "lower_bound",
    "proof",
    "precision",
    "loss",
    "items",
    "states",
)
RESULT_FIELDS += ("flow_time", "flow_bound", "found_by")
LONGEST_REASON = 500
JOBS_PER_PROCESS = 1000
"""Runs share a process on instances of so many jobs in all. A new one costs some 20 ms."""


class Trial(NamedTuple):
    """A run with all that it needs."""

    run: Run
    algorithm: Algorithm
    case: Case
    instance: Instance
    company: str | None
    """Runs of the same company may share a process. With None it has one to itself."""

    @property
    def instance_seed(self) -> int | None:
        if isinstance(self.case, Generated):
            return self.case.seed
        return self.case.entry.seed if isinstance(self.case, FromLibrary) else None

    @property
    def seed(self) -> int:
        return seed_of_run(self.instance_seed or 0, self.run.repetition)


def preload() -> None:
    """For the fork server."""
    importlib.import_module("ptas_bench.sweep.steps")
    load_cached_kernels()


def run_batch(plan: Plan, number: int) -> None:
    waiting: dict[str, dict[str, Run]] = {}
    taken = plan.saved_keys()
    for run in plan.batch(number):
        if run.key not in taken:
            waiting.setdefault(run.case, {})[run.key] = run
            taken.add(run.key)
        elif run.case not in waiting and not (plan.folder / saved_as(plan.cases[run.case])).exists():
            waiting[run.case] = {}
    if not waiting:
        return
    for module in {plan.algorithm_of(run).module for runs in waiting.values() for run in runs.values()}:
        importlib.import_module(module)
    load_kernels()
    gc.freeze()  # or each child copies all pages when it first collects
    for trials in _in_handfuls(plan, waiting):
        for trial, record in _records(plan, trials):
            has_failed = record["status"] in ("error", "killed")
            path = plan.failure_of(trial.run.key) if has_failed else plan.record_of(trial.run.key)
            write_atomically(path, json.dumps(_facts_of(trial) | record, default=float))


def _in_handfuls(plan: Plan, waiting: dict[str, dict[str, Run]]) -> Iterator[list[Trial]]:
    """Build and save the instances, and give the runs on as many of them as may share a process."""
    trials: list[Trial] = []
    jobs = 0
    for key, runs in waiting.items():
        case = plan.cases[key]
        instance = case.build()
        if not (plan.folder / saved_as(case)).exists():
            write_jobs(plan.folder / saved_as(case), instance)
        trials += [
            Trial(run, plan.algorithm_of(run), case, instance, _company_of(plan, run))
            for run in runs.values()
        ]
        jobs += instance.n
        # Beside lone runs sharing saves little, and a sweep that is stopped should have whole instances.
        if jobs >= JOBS_PER_PROCESS or not all(trial.company for trial in trials):
            yield trials
            trials, jobs = [], 0
    yield trials


def _company_of(plan: Plan, run: Run) -> str | None:
    """All built-in algorithms are one company, and the runs of a stateless plug-in another."""
    algorithm, entrant = plan.algorithm_of(run), plan.entrant_of(run)
    if not algorithm.is_plug_in:
        return "built in"
    if algorithm.is_program or (entrant and entrant.needs):
        return None
    options = tuple(run.algorithm.options.values())
    return algorithm.name if is_stateless(algorithm.function, options) else None


def _facts_of(trial: Trial) -> Record:
    case, instance = trial.case, trial.instance
    problem = instance.problem if isinstance(case, FromFile) else case.problem
    return {"problem": problem, "n": instance.n, "m": instance.machines, "seed": trial.instance_seed}


def _records(plan: Plan, trials: list[Trial]) -> Iterator[tuple[Trial, Record]]:
    groups: dict[str, list[Trial]] = {}
    for trial in trials:
        if serves(trial.algorithm, trial.instance):
            groups.setdefault(trial.company or trial.run.key, []).append(trial)
        else:
            yield trial, {"status": "skipped", "reason": f"does not solve {trial.instance.problem}"}
    for group in groups.values():
        # The folder is made here, as a killed run cannot clean up.
        with (
            tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch,
            _noting_writes(plan, group[0].run),
        ):
            tasks = [_task(plan, trial, Path(scratch)) for trial in group]
            with closing(isolated(tasks, first=_warm_up)) as records:
                for trial, record in zip(group, records, strict=True):
                    yield trial, _terms_of(trial) | record


def _terms_of(trial: Trial) -> Record:
    run, algorithm, instance = trial.run, trial.algorithm, trial.instance
    has_equal_weights = bool((instance.w == instance.w[0]).all())
    own_seed = run.algorithm.options.get("seed")
    return {
        "proven_ratio": algorithm.ratio(instance.problem, run.eps, run.objective, has_equal_weights),
        "threads": run.threads,
        "run_seed": own_seed if isinstance(own_seed, int) else trial.seed,
        "online": algorithm.is_online,
    }


@contextmanager
def _noting_writes(plan: Plan, run: Run) -> Iterator[None]:
    """What changes among the files of a program or a plug-in while it runs is taken for its own output."""
    entrant = plan.entrant_of(run)
    if not entrant or not entrant.terms:
        yield
        return
    before = stamps_of(entrant.data())
    plan.written.open(before)
    digests = {file: plan.written.digest_of(file) for file in before}
    try:
        yield
    finally:
        plan.written.close(digests, before, stamps_of(entrant.data()))


def seed_of_run(instance_seed: int, repetition: int) -> int:
    """The first repetition has the instance's seed. The others are scattered, and fit a C program's int."""
    if repetition == 0:
        return instance_seed
    return int(digest(instance_seed, repetition), 16) % 2**31


def _task(plan: Plan, trial: Trial, scratch: Path) -> Task:
    run, algorithm, instance = trial.run, trial.algorithm, trial.instance
    if isinstance(algorithm, Program):
        algorithm = replace(algorithm, log=plan.log_of(run), scratch=scratch, account=Account())
    work = partial(_measure, plan, run, algorithm, instance, trial.seed)
    return Task(work, run.seconds_in_all, run.memory_limit, trial.company is None, algorithm.is_program)


def _warm_up() -> None:
    """A new process copies pages as it first touches them, which would count against its first run."""
    solve(Instance([1, 2], [0, 1]), eps=1)


def _measure(plan: Plan, run: Run, algorithm: Algorithm, instance: Instance, seed: int) -> Record:
    random.seed(seed)  # for plug-ins that draw from the global generators
    np.random.seed(seed % 2**32)
    children_before = seconds_of_ended_children()

    def clock() -> float:
        if algorithm.is_plug_in and not algorithm.is_program:  # a program's time is in the budget
            return budget.elapsed + seconds_of_ended_children() - children_before
        return budget.elapsed

    def record_of(result: Result) -> Record:
        record = {field: getattr(result, field) for field in RESULT_FIELDS}
        points = curve.ending_at(clock(), result.cost, result.lower_bound)
        keep_if_record(plan, run, instance, result)
        reason = result.stopped_by
        first_at, deadline = points[0][0], deadline_of(run.time_limit)
        if not algorithm.is_plug_in and not run.is_reference and first_at > deadline:
            reason = late_reason(first_at, deadline)
        return record | {
            "reason": reason,
            "late": (reason or "").startswith(LATE),
            "preemptions": result.schedule.preemptions,
            "curve": points,
        }

    def on_best(result: Result) -> None:
        hand_in(record_of(result))

    reports_flow = algorithm.is_hybrid and run.objective == "flow"
    curve = Curve(clock, float(instance.w @ instance.r) if reports_flow else 0.0)
    wall = Budget(megabytes=run.memory_limit)
    megabytes = run.memory_limit if algorithm.is_program else BUDGETED_MEMORY * run.memory_limit
    budget = Budget(run.time_limit, megabytes, cpu=True, on_progress=curve.note)
    record: Record
    try:
        if run.is_reference:
            result, added = reference_of(run, instance, budget)
        else:
            options, added = run.algorithm.options, {}
            result = run_algorithm(
                algorithm, instance, run.eps, budget, seed, options, run.objective, on_best, clock
            )
        with budget.paused():
            record = record_of(result) | added
        if run.with_certificate:
            record["seconds"] = budget.elapsed
            certificate = plan.folder / certificate_of(plan.cases[run.case], run)
            record |= certified(run, instance, result, certificate, added["eps"] or 0.0)
    except Exception as error:
        record = _record_of_failure(error)
    if isinstance(algorithm, Program) and (account := algorithm.account):
        record |= {"reason": with_warnings(record["reason"], account.warnings), "peak_mb": account.peak_mb}
    return {"seconds": budget.elapsed, "wall_seconds": wall.elapsed} | record


def _record_of_failure(error: Exception) -> Record:
    match error:
        case TooLarge() | DoesNotApply():
            return {"status": "skipped", "reason": str(error)}
        case LimitReached():
            return {"status": "limit", "reason": str(error)}
        case MemoryError():
            return {"status": "killed", "reason": "out of memory"}
        case InvalidResult():
            return {"status": "error", "reason": str(error), "violation": str(error)}
        case ProgramFailed():
            return {"status": "killed" if error.was_stopped else "error", "reason": str(error)}
    traceback.print_exception(error)
    return {"status": "error", "reason": f"{type(error).__name__}: {error}"[:LONGEST_REASON]}
