"""One run, from the call of its algorithm to its record."""

import base64
import math
import traceback
from pathlib import Path
from typing import NamedTuple

from ptas import Instance, InvalidResult, Result, Schedule, check
from ptas.budget import Budget
from ptas.errors import DoesNotApply, LimitReached, TooLarge
from ptas.result import OPTIMALITY_TOLERANCE
from ptas_bench.plug_ins.seeding import seed_globals
from ptas_bench.programs.process_tree import ProgramFailed
from ptas_bench.runner.algorithm import Algorithm
from ptas_bench.runner.checked_run import run_algorithm
from ptas_bench.runner.curves import Curve
from ptas_bench.runner.isolation import BUDGETED_MEMORY, Record, hand_in
from ptas_bench.runner.processes import deadline_of, seconds_of_ended_children
from ptas_bench.runner.reasons import LATE, late_reason
from ptas_bench.sweep.execution.references import certified, reference_of
from ptas_bench.sweep.planning.plan import Run
from ptas_bench.sweep.results.library_records import keep_if_record

RESULT_FIELDS = (
    *("status", "cost", "lower_bound", "proof", "precision", "loss", "items", "states"),
    *("flow_time", "flow_bound", "found_by"),
)
LONGEST_REASON = 500


class Trial(NamedTuple):
    """A run with its instance."""

    run: Run
    key: str
    instance: Instance
    folder: Path
    """That of the sweep."""
    stem: str
    """For the names of its own files."""


def measured(trial: Trial, algorithm: Algorithm) -> Record:
    """What the run says of itself, with its schedule under `pieces`."""
    run, block, instance = trial.run, trial.run.block, trial.instance
    is_users_function = algorithm.is_plug_in and not algorithm.is_program
    if is_users_function:
        seed_globals(run.seed)
    children_before = seconds_of_ended_children()

    def clock() -> float:
        if is_users_function:  # a program's time is in the budget
            return budget.elapsed + seconds_of_ended_children() - children_before
        return budget.elapsed

    def record_of(result: Result) -> Record:
        points = curve.ending_at(clock(), result.cost, result.lower_bound)
        reason, schedule = result.stopped_by, result.schedule
        first_at, deadline = points[0][0], deadline_of(block.time_limit)
        if not algorithm.is_plug_in and block.role != "reference" and first_at > deadline:
            reason = late_reason(first_at, deadline)
        return {field: getattr(result, field) for field in RESULT_FIELDS} | {
            "reason": reason,
            "late": (reason or "").startswith(LATE),
            "curve": points,
            "pieces": (schedule.job, schedule.machine, schedule.start, schedule.end),
        }

    def on_best(result: Result) -> None:
        if is_users_function:
            hand_in(record_of(result))

    reports_flow = algorithm.is_hybrid and block.objective == "flow"
    curve = Curve(clock, float(instance.w @ instance.r) if reports_flow else 0.0)
    wall = Budget(megabytes=block.memory_limit)
    megabytes = block.memory_limit if algorithm.is_program else BUDGETED_MEMORY * block.memory_limit
    budget = Budget(block.time_limit, megabytes, cpu=True, on_progress=curve.note)
    record: Record
    try:
        if block.role == "reference":
            result, added = reference_of(run, instance, budget)
        else:
            options, added = run.contestant.options, {}
            result = run_algorithm(
                algorithm, instance, run.eps, budget, run.seed, options, block.objective, on_best, clock
            )
        with budget.paused():
            record = record_of(result) | added
        if block.with_certificate:
            record["seconds"] = budget.elapsed
            certificate = trial.folder / "certificates" / f"{trial.stem}.json.gz"
            record |= certified(block, instance, result, certificate, added["eps"] or 0.0)
    except Exception as error:
        record = _record_of_failure(error)
    return {"seconds": budget.elapsed, "wall_seconds": wall.elapsed} | record


def accepted(trial: Trial, record: Record) -> Record:
    """The record as it is saved. This runs in the batch's own process, which no plug-in has touched."""
    run, instance, algorithm = trial.run, trial.instance, trial.run.contestant.algorithm
    has_equal_weights = bool((instance.w == instance.w[0]).all())
    proven = algorithm.ratio(instance.problem, run.eps, run.block.objective, has_equal_weights)
    record = {"proven_ratio": proven} | record
    if "pieces" not in record:
        return record
    schedule = Schedule(*record.pop("pieces"))
    if algorithm.is_plug_in:
        try:
            _require_its_cost(instance, schedule, record["cost"])
        except InvalidResult as error:
            return {key: record[key] for key in ("seconds", "wall_seconds")} | _record_of_failure(error)
    record["preemptions"] = schedule.preemptions
    if run.block.keeps_completions(instance.n):
        times = schedule.completion_times(instance.n).astype("<f8")
        record["completions"] = base64.b64encode(times.tobytes()).decode()
    if file := keep_if_record(trial.folder, run, trial.key, instance, schedule, record["cost"]):
        record["schedule"] = file
    return record


def _require_its_cost(instance: Instance, schedule: Schedule, stated: float) -> None:
    if not math.isclose(cost := check(instance, schedule), stated, rel_tol=OPTIMALITY_TOLERANCE):
        raise InvalidResult(f"it reports the cost {stated!r}, but its schedule costs {cost!r}")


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
