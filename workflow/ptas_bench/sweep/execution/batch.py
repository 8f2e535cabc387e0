"""The rules `run` and `reference`. Each run is saved as it ends, so a kill loses only those under way."""

import gc
import importlib
import re
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path

from ptas import InputError, Instance, Schedule, check, solve
from ptas.problems import Problem
from ptas_bench.plug_ins.seeding import seed_globals
from ptas_bench.programs.program import Program
from ptas_bench.programs.supervision import Account
from ptas_bench.runner.checked_run import serves_problem
from ptas_bench.runner.fresh_processes import in_fresh_processes
from ptas_bench.runner.isolation import Record, Task, isolated
from ptas_bench.runner.processes import BY_A_SIGNAL
from ptas_bench.runner.reasons import with_warnings
from ptas_bench.sweep.execution.generating import instances_of, read_instance
from ptas_bench.sweep.execution.measuring import Trial, accepted, measured
from ptas_bench.sweep.freshness.fingerprints import Stamp, digest, stamp_of
from ptas_bench.sweep.freshness.given_files import GivenFiles, Logs
from ptas_bench.sweep.freshness.inputs import Input, content_of
from ptas_bench.sweep.freshness.journal import Journal, Saved
from ptas_bench.sweep.freshness.observing import observe, observed
from ptas_bench.sweep.layout import Work
from ptas_bench.sweep.outputs import Basis, write_output
from ptas_bench.sweep.planning.plan import RULE_OF, Plan, Run
from ptas_bench.warmup import load_kernels

JOBS_PER_PROCESS = 1000
"""Built-in algorithms share a process on instances of so many jobs in all. A new one costs some 20 ms."""
SECONDS_BETWEEN_COUNTS = 0.5
BUILT_IN = "built in"
Outcome = tuple[Trial, Record, list[Input]]


def run_batch(plan: Plan, work: Work, rule: str, number: int) -> None:
    batch = _Batch(plan, work)
    runs = [
        run
        for run in plan.runs()
        if RULE_OF[run.block.role] == rule and plan.batch_of[run.case.key] == number
    ]
    keys = list(map(batch.key_of, runs))
    journal = Journal(work.saved(rule) / plan.environment, str(number))
    results = journal.current(set(keys), batch.logs.files())
    waiting = {key: run for key, run in zip(keys, runs, strict=True) if key not in results}
    spared, counted_at = len(runs) - len(waiting), 0.0
    work.progress(rule, number).write_text(f"{spared} 0")
    for done, (key, saved) in enumerate(batch.results_of(waiting), 1):
        results[key] = saved
        if _is_final(saved.record):
            journal.add(key, saved)
        if done == len(waiting) or time.monotonic() > counted_at + SECONDS_BETWEEN_COUNTS:
            work.progress(rule, number).write_text(f"{spared} {done}")
            counted_at = time.monotonic()
    inputs = dict.fromkeys(one for saved in results.values() for one in saved.inputs)
    basis = Basis(inputs=list(inputs), has_errors=not all(_is_final(one.record) for one in results.values()))
    rows = ([run.number, results[key].record] for key, run in zip(keys, runs, strict=True))
    write_output(work.rows(rule, number), basis, rows)


def _is_final(record: Record) -> bool:
    """An error may pass, and a signal that is not ours may be that of someone who stops the sweep."""
    return record["status"] != "error" and BY_A_SIGNAL not in (record.get("reason") or "")


class _Batch:
    def __init__(self, plan: Plan, work: Work) -> None:
        self._plan, self._made = plan, instances_of(work)
        self._instance = lru_cache(1)(partial(read_instance, plan.folder))
        self.logs = Logs(work.logs_of_programs)

    def key_of(self, run: Run) -> str:
        """Runs with one key are made only once, as those of an algorithm that sees no noise are."""
        block, contestant = run.block, run.contestant
        jobs = self._made[run.case.key if contestant.sees_noise else run.case.plain_key].sha256
        limits = block.time_limit, block.memory_limit
        kept = block.with_certificate, block.keeps_completions(self._made[run.case.key].n)
        return digest(jobs, contestant.key, run.eps, run.seed, limits, block.objective, kept)

    def results_of(self, waiting: dict[str, Run]) -> Iterator[tuple[str, Saved]]:
        """The built-in algorithms go first, and then each plug-in or program in turn."""
        groups: dict[str, dict[str, Run]] = {BUILT_IN: {}}
        for key, run in sorted(waiting.items(), key=lambda item: item[1].case.key):
            contestant, problem = run.contestant, Problem(self._made[run.case.key].narrowest_problem)
            if serves_problem(contestant.algorithm, problem):
                group = contestant.entry_key if contestant.algorithm.is_plug_in else BUILT_IN
                groups.setdefault(group, {})[key] = run
            else:
                yield key, Saved({"status": "skipped", "reason": f"does not solve {problem}"}, [])
        if any(groups.values()):
            for module in {run.contestant.algorithm.module for run in groups[BUILT_IN].values()}:
                importlib.import_module(module)
            load_kernels()
            gc.freeze()  # or each child copies all pages when it first collects
        for runs in filter(None, groups.values()):
            algorithm = next(iter(runs.values())).contestant.algorithm
            outcomes = self._of_built_ins
            if algorithm.is_plug_in:
                outcomes = self._of_a_program if algorithm.is_program else self._of_a_plug_in
            for trial, record, inputs in outcomes(runs):
                record = accepted(trial, record)
                own_files = filter(None, [record.get("certificate"), record.get("schedule")])
                inputs = [*inputs, *(content_of(self._plan.folder / file) for file in own_files)]
                yield trial.key, Saved(record, inputs)

    def _trial(self, key: str, run: Run) -> Trial:
        made = self._made[run.case.key]
        return Trial(run, key, self._instance(made), self._plan.folder, f"{Path(made.file).stem}-{key[:8]}")

    def _of_built_ins(self, runs: dict[str, Run]) -> Iterator[Outcome]:
        for trials in self._in_handfuls(runs):
            with closing(isolated(list(map(_task, trials)), _warm_up)) as records:
                yield from ((trial, record, []) for trial, record in zip(trials, records, strict=True))

    def _in_handfuls(self, runs: dict[str, Run]) -> Iterator[list[Trial]]:
        trials: list[Trial] = []
        jobs = 0
        for key, run in runs.items():
            if not trials or run.case is not trials[-1].run.case:
                if jobs >= JOBS_PER_PROCESS:
                    yield trials
                    trials, jobs = [], 0
                jobs += self._made[run.case.key].n
            trials.append(self._trial(key, run))
        yield trials

    def _of_a_program(self, runs: dict[str, Run]) -> Iterator[Outcome]:
        given = GivenFiles(next(iter(runs.values())).contestant.given_files, self.logs)
        for key, run in runs.items():
            trial, program, account = self._trial(key, run), run.contestant.algorithm, Account()
            assert isinstance(program, Program)
            name = re.sub(r"[^\w.-]+", "-", program.name)[:60]
            log = self._plan.folder / "logs" / "programs" / f"{name}-{trial.stem}.log"
            record = measured(trial, replace(program, log=log, account=account))
            record |= {
                "reason": with_warnings(record["reason"], account.warnings),
                "peak_mb": account.peak_mb,
            }
            yield trial, record, given.after_a_run()

    def _of_a_plug_in(self, runs: dict[str, Run]) -> Iterator[Outcome]:
        contestant = next(iter(runs.values())).contestant
        given = GivenFiles(contestant.given_files, self.logs)
        with tempfile.TemporaryDirectory() as scratch:
            notes_on_the_import = Path(scratch, "import")

            @lru_cache(1)
            def of_the_import(_: Stamp | None) -> list[Input]:
                return observed(notes_on_the_import)

            def load() -> None:
                notes_on_the_import.unlink(missing_ok=True)
                observe(notes_on_the_import, self._plan.folder)
                seed_globals(0)
                with suppress(InputError):  # each run then fails with that message
                    contestant.algorithm.function  # noqa: B018

            def task_of(key: str, run: Run) -> Task:
                task = _task(self._trial(key, run))

                def observed_work() -> Record:
                    observe(Path(scratch, key), self._plan.folder)
                    return task.work()

                return task._replace(work=observed_work, may_start_processes=True)

            tasks = [partial(task_of, key, run) for key, run in runs.items()]
            with closing(in_fresh_processes(tasks, load, _warm_up_the_checker)) as records:
                for (key, run), record in zip(runs.items(), records, strict=True):
                    imported = of_the_import(stamp_of(notes_on_the_import))
                    inputs = given.after_a_run() + imported + observed(Path(scratch, key))
                    yield self._trial(key, run), record, list(dict.fromkeys(inputs))


def _task(trial: Trial) -> Task:
    work = partial(measured, trial, trial.run.contestant.algorithm)
    return Task(work, trial.run.block.seconds_in_all, trial.run.block.memory_limit)


def _warm_up() -> None:
    """A new process copies pages as it first touches them, which would count against its first run."""
    solve(Instance([1, 2], [0, 1]), eps=1)


def _warm_up_the_checker() -> None:
    """Of all our code, a plug-in is sure to use only this."""
    instance = Instance([1, 2], [0, 1])
    check(instance, Schedule.from_order(instance, [0, 1]))
